//! Many matches of a native game, stepped together.

mod crew;
mod series;
mod table;
mod terms;

use std::sync::{Mutex, PoisonError};

use arena_games::Seat;
use crew::Crew;
use numpy::{PyReadonlyArrayDyn, PyReadwriteArray1, PyReadwriteArray2, PyReadwriteArray3};
use pyo3::{
    exceptions::{PyRuntimeError, PyValueError},
    prelude::*,
    types::PyTuple,
};
use series::{Outputs, Plan, Series};
use terms::{Terms, Wishes};

use crate::{render::Picture, value_error};

/// The seed, and the number and the actions of the match in each row.
type Record = (u64, Vec<(u64, Vec<u8>)>);

/// The arrays that a step writes, in the order of [`Outputs`].
type Arrays<'py> = (
    PyReadwriteArray3<'py, u8>,
    PyReadwriteArray3<'py, u8>,
    PyReadwriteArray2<'py, f32>,
    PyReadwriteArray1<'py, bool>,
    PyReadwriteArray2<'py, bool>,
    PyReadwriteArray2<'py, bool>,
);

#[pyclass(module = "hunt_arena._native")]
pub struct Matches {
    wishes: Wishes,
    terms: Terms,
    restart: bool,
    threads: usize,
    seed: u64,
    /// Python may hand an object to any thread, and a bundled agent is only `Send`.
    rows: Mutex<Vec<Series>>,
    crew: Crew,
}

fn unlocked(rows: &mut Mutex<Vec<Series>>) -> &mut Vec<Series> {
    rows.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl Matches {
    /// Makes each row from one of `parts`, without the GIL.
    fn fill<P: Send>(
        &mut self,
        py: Python<'_>,
        parts: Vec<P>,
        make: impl Fn(Plan<'_>, P) -> Series + Sync,
    ) {
        let Self { terms, restart, seed, crew, .. } = self;
        let plan = Plan { terms, seed: *seed, rows: parts.len(), restart: *restart };
        let mut rows: Vec<_> = parts.iter().map(|_| None).collect();
        let shares = rows.iter_mut().zip(parts).collect();
        py.detach(|| crew.run(shares, |(row, part)| *row = Some(make(plan, part))));
        self.rows = Mutex::new(rows.into_iter().flatten().collect());
    }

    /// Checked first, so that a bad action leaves every match as it was.
    fn checked(&self, actions: &[i64]) -> PyResult<Vec<u8>> {
        let choices = self.terms.encoder.choices() as i64;
        // Either term is negative for a bad action. This needs no branch, nor a wide comparison.
        let signs =
            actions.iter().fold(0, |signs, &it| signs | it | (choices - 1).wrapping_sub(it));
        if signs >= 0 {
            return Ok(actions.iter().map(|&action| action as u8).collect());
        }
        let index = actions.iter().take_while(|action| (0..choices).contains(action)).count();
        let (seat, agents) = (index / self.terms.pegs.unwrap_or(1), self.terms.agents);
        Err(PyValueError::new_err(format!(
            "{} is not {} (match {}, agent {}); use 0 to {}",
            actions[index],
            if self.terms.pegs.is_some() { "a colour" } else { "an action" },
            seat / agents,
            seat % agents,
            choices - 1
        )))
    }
}

#[pymethods]
impl Matches {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are those of the Python class")]
    fn new(
        game: String,
        mazes: Vec<(String, Vec<u8>)>,
        settings: String,
        agents: usize,
        opponents: Option<Vec<String>>,
        bonus: f64,
        restart: bool,
        threads: usize,
    ) -> PyResult<Self> {
        let wishes = Wishes { game, mazes, settings, agents, opponents, bonus };
        let terms = Terms::new(&wishes).map_err(value_error)?;
        let (rows, crew) = (Mutex::default(), Crew::new(threads.max(1)));
        Ok(Self { wishes, terms, restart, threads, seed: 0, rows, crew })
    }

    #[getter]
    fn pegs(&self) -> Option<usize> {
        self.terms.pegs
    }

    /// Starts as many matches as there is room for. The first has this very seed.
    fn reset(&mut self, seed: u64, mut observations: PyReadwriteArray3<'_, u8>) -> PyResult<()> {
        let py = observations.py();
        let parts = (0..).zip(observations.as_slice_mut()?.chunks_mut(self.terms.bytes()));
        self.seed = seed;
        self.fill(py, parts.collect(), |plan, (number, out)| Series::new(plan, number, out));
        Ok(())
    }

    /// Plays one turn of each match.
    fn step(&mut self, actions: PyReadonlyArrayDyn<'_, i64>, mut out: Arrays<'_>) -> PyResult<()> {
        match &unlocked(&mut self.rows)[..] {
            [] => return Err(PyRuntimeError::new_err("call reset() before step()")),
            rows if rows.iter().all(Series::is_over) => {
                return Err(PyRuntimeError::new_err("the match is over; call reset()"));
            }
            _ => {}
        }
        let (py, actions) = (actions.py(), self.checked(actions.as_slice()?)?);
        let mut outputs = Outputs {
            observations: out.0.as_slice_mut()?,
            final_observations: out.1.as_slice_mut()?,
            rewards: out.2.as_slice_mut()?,
            dones: out.3.as_slice_mut()?,
            terminated: out.4.as_slice_mut()?,
            truncated: out.5.as_slice_mut()?,
        };
        let (rows, terms) = (unlocked(&mut self.rows), &self.terms);
        let plan = Plan { terms, seed: self.seed, rows: rows.len(), restart: self.restart };
        let (agents, bytes, numbers) = (terms.agents, terms.bytes(), terms.numbers());
        let share = rows.len().div_ceil(self.crew.shares());
        let shares = rows.chunks_mut(share).zip(actions.chunks(share * numbers));
        let shares = shares
            .map(|(rows, actions)| (outputs.split_off(rows.len(), agents, bytes), rows, actions))
            .collect();
        py.detach(|| {
            self.crew
                .run(shares, |(out, rows, actions)| Series::step_all(rows, plan, actions, out));
        });
        Ok(())
    }

    /// The first match, as a spectator sees it.
    fn picture(&mut self) -> PyResult<Picture> {
        let Some(row) = unlocked(&mut self.rows).first() else {
            return Err(PyRuntimeError::new_err("call reset() before render()"));
        };
        let own = (1..=self.terms.agents).map(|id| format!("agent_{id}"));
        let names = own.chain(self.terms.opponents.iter().map(|it| it.name.to_owned()));
        let (game, turn) = (row.game(), row.record().1.len() / self.terms.numbers());
        let score = |index| Some(game.tally(Seat::from_index(index)).score);
        let seats = names.enumerate().map(|(index, name)| (name, score(index)));
        let title = format!("{}, turn {turn}", self.terms.game.name());
        Ok(Picture::new(title, &game.frame(None), &*self.terms.game, seats))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let Wishes { game, mazes, settings, agents, opponents, bonus } = &self.wishes;
        (game, mazes, settings, agents, opponents, bonus, self.restart, self.threads)
            .into_pyobject(py)
    }

    fn __getstate__(&mut self) -> Record {
        let records = unlocked(&mut self.rows).iter().map(Series::record);
        (self.seed, records.map(|(number, actions)| (number, actions.to_vec())).collect())
    }

    fn __setstate__(&mut self, py: Python<'_>, state: Record) {
        self.seed = state.0;
        self.fill(py, state.1, |plan, (number, actions)| Series::replay(plan, number, actions));
    }
}
