//! The native half of the `hunt_arena` Python package. `hunt_arena/_native.pyi` declares it.

mod batch;
mod described;
#[path = "../../cli/bundled/folder.rs"]
mod folder;
#[path = "../../cli/bundled/games.rs"]
mod games;
#[path = "../../cli/bundled/mazes.rs"]
mod mazes;
mod observation;

use std::sync::Mutex;

use arena_agents::hunt::ROSTER;
use arena_client::{
    Message,
    hunt::{Action, Percept},
};
use arena_games::{
    MAX_AGENTS, MAX_TURNS, Problem, Setup, Source, Spec,
    hunt::{self, Blueprint, HuntSetup},
    settings::Settings,
};
use batch::{Batch, Terms};
use numpy::{PyArray1, PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2, PyReadwriteArray3};
use observation::SIZE;
use pyo3::{exceptions::PyValueError, prelude::*};

fn value_error(problem: Problem) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

fn terms(
    mazes: &[(String, Vec<u8>)],
    settings: &str,
    agents: usize,
    opponents: Vec<String>,
) -> Result<Terms, Problem> {
    let names = || ROSTER.agents.iter().map(|agent| agent.name);
    if let Some(stranger) = opponents.iter().find(|name| !names().any(|known| known == *name)) {
        return Err(Problem::unknown("bundled agent", stranger, names()));
    }
    let count = agents.saturating_add(opponents.len());
    if agents == 0 || count > MAX_AGENTS || mazes.is_empty() {
        return Err(Problem::new(
            "that is no match",
            format!("give a maze, and from 1 to {MAX_AGENTS} agents"),
        ));
    }
    let json = serde_json::from_str(settings)
        .map_err(|error| Problem::new(error.to_string(), "use finite numbers"))?;
    let settings = Settings::from_json(&json, "settings");
    let turns = settings.root().whole("turns", 1..=MAX_TURNS)?.unwrap_or(1000);
    let venue = |(name, bytes): &(String, Vec<u8>)| {
        let setup = HuntSetup::new(Spec {
            turns,
            maze: Some(Source::decode(name, bytes)),
            settings: settings.root(),
        })?;
        setup.admits(count).map(|()| setup)
    };
    let venues = mazes.iter().map(venue).collect::<Result<_, _>>()?;
    settings.finish()?;
    Ok(Terms { venues, opponents, agents })
}

/// Python may hand an object to any thread, and a bundled agent is only `Send`.
#[pyclass]
struct Matches(Mutex<Batch>);

impl Matches {
    fn batch(&mut self) -> &mut Batch {
        self.0.get_mut().expect("it is never locked, so never poisoned")
    }
}

#[pymethods]
impl Matches {
    #[new]
    fn new(
        mazes: Vec<(String, Vec<u8>)>,
        settings: &str,
        agents: usize,
        opponents: Vec<String>,
    ) -> PyResult<Self> {
        Ok(Self(Mutex::new(Batch::new(
            terms(&mazes, settings, agents, opponents).map_err(value_error)?,
        ))))
    }

    fn reset(&mut self, seed: u64, mut observations: PyReadwriteArray3<'_, u8>) -> PyResult<()> {
        self.batch().reset(seed, observations.as_slice_mut()?.as_chunks_mut().0);
        Ok(())
    }

    fn step(
        &mut self,
        actions: PyReadonlyArray2<'_, i64>,
        restart: bool,
        mut observations: PyReadwriteArray3<'_, u8>,
        mut rewards: PyReadwriteArray2<'_, f32>,
        mut dones: PyReadwriteArray1<'_, bool>,
    ) -> PyResult<()> {
        let (batch, actions) = (self.batch(), actions.as_slice()?);
        if batch.matches() == 0 {
            return Err(pyo3::exceptions::PyRuntimeError::new_err("call reset() before step()"));
        }
        // Checked first, so that a bad action leaves every match as it was.
        if let Some(index) =
            actions.iter().position(|&action| action as u64 >= Action::ALL.len() as u64)
        {
            let (agents, last) = (batch.terms.agents, Action::ALL.len() - 1);
            let place = format!("match {}, agent {}", index / agents, index % agents);
            return Err(PyValueError::new_err(format!(
                "{} is not an action ({place}); use 0 to {last}",
                actions[index]
            )));
        }
        let observations = observations.as_slice_mut()?.as_chunks_mut().0;
        batch.step(actions, restart, observations, rewards.as_slice_mut()?, dones.as_slice_mut()?);
        Ok(())
    }
}

/// Turns the messages of one match, in order, into the observations that the environments give.
#[pyclass]
#[derive(Default)]
struct Encoder {
    percept: Percept,
    encoder: observation::Encoder,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The observation for one whole message, with its NUL bytes.
    fn encode<'py>(
        &mut self,
        py: Python<'py>,
        message: &[u8],
    ) -> PyResult<Bound<'py, PyArray1<u8>>> {
        if !message.ends_with(b"#E\0") {
            return Err(PyValueError::new_err(
                "that is not a whole message; read up to and including b'#E\\0'",
            ));
        }
        let mut bytes = [0; SIZE];
        self.percept.read(Message::new(message));
        self.encoder.encode(&self.percept, &mut bytes);
        Ok(PyArray1::from_slice(py, &bytes))
    }
}

/// The text of the maze that `arena maze new` makes from this seed.
#[pyfunction]
#[pyo3(signature = (seed, width = 25, height = 19))]
fn generate_maze(seed: u64, width: usize, height: usize) -> PyResult<String> {
    let maze = hunt::generate(&Blueprint { width, height, ..Blueprint::default() }, seed)
        .map_err(value_error)?;
    Ok(maze.rows().join("\n") + "\n")
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Matches>()?;
    module.add_class::<Encoder>()?;
    module.add_class::<described::Rules>()?;
    module.add_class::<described::Position>()?;
    module.add_class::<described::Games>()?;
    module.add("GAMES", games::FILES)?;
    module.add_function(wrap_pyfunction!(generate_maze, module)?)?;
    module.add("ACTIONS", Action::ALL.map(|action| action.to_string()))?;
    module.add("LAYOUT", observation::FIELDS)?;
    module.add("MAZES", mazes::FILES)
}
