//! Games that are described in a file. Roles are known by their index, and terms by their text.

mod games;
mod history;
mod luck;
mod one_by_one;
mod picture;
mod position;
mod stepping;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use arena_games::{Game, Problem, Setup, Source, Spec, read_parameters, settings::Settings};
use arena_rules::{Fault, Term, Time, Timeline};
pub use games::Games;
pub use position::Position;
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use vocabulary::Vocabulary;

use crate::{folder::Beside, value_error};

/// A fault that shows only in play.
fn rules_error(fault: Fault) -> PyErr {
    PyRuntimeError::new_err(format!("the rules have a fault: {fault}"))
}

fn texts(terms: &[Term]) -> Vec<String> {
    terms.iter().map(Term::to_string).collect()
}

fn seconds(time: Time) -> f64 {
    if time == Time::NEVER { f64::INFINITY } else { time.0 as f64 / 1e6 }
}

/// The game with the values that a JSON object gives its parameters.
fn configure(game: &dyn Game, json: &str) -> Result<Arc<dyn Setup>, Problem> {
    let json = serde_json::from_str(json)
        .map_err(|error| Problem::new(error.to_string(), "give whole numbers, True or False"))?;
    let (settings, rules) = (Settings::from_json(&json, "settings"), rules_of(game));
    // A match has more settings than these, which mean nothing here.
    read_parameters(rules.parameters(), &settings.root().section("rules")?)?;
    settings.finish()?;
    game.configure(Spec { turns: game.default_turns(), maze: None, settings: settings.root() })
}

fn rules_of(game: &dyn Game) -> &Arc<dyn arena_rules::Rules> {
    game.rules().expect("a described game has rules")
}

/// A description that has been read and checked.
#[pyclass(frozen)]
pub struct Rules {
    setup: Arc<dyn Setup>,
    /// The file's name, its text with all that it imports, and the settings.
    #[pyo3(get)]
    origin: (String, String, String),
    rules: Arc<dyn arena_rules::Rules>,
    #[pyo3(get)]
    name: String,
    vocabulary: OnceLock<Result<Arc<Vocabulary>, Fault>>,
}

impl Rules {
    fn load(source: Arc<Source>, settings: &str) -> Result<Self, Problem> {
        let origin = (source.name.clone(), source.text.clone(), settings.to_owned());
        let setup = configure(&*arena_games::describe(source)?, settings)?;
        let (rules, name) = (rules_of(setup.game()).clone(), setup.game().name().to_owned());
        Ok(Self { setup, origin, rules, name, vocabulary: OnceLock::new() })
    }

    fn start(&self) -> Result<Timeline, Fault> {
        Ok(Timeline::new(self.rules.clone(), self.rules.start_for_search()?, Time::ZERO))
    }

    fn vocabulary(&self) -> PyResult<&Arc<Vocabulary>> {
        let made = self.vocabulary.get_or_init(|| Vocabulary::of(&self.start()?).map(Arc::new));
        made.as_ref().map_err(|fault| rules_error(fault.clone()))
    }
}

#[pymethods]
impl Rules {
    #[new]
    fn new(file: &str, bytes: &[u8], is_bundled: bool, settings: &str) -> PyResult<Self> {
        let folder = if is_bundled { Beside(None) } else { Beside::file(file.as_ref()) };
        let source = arena_languages::gather(Source::decode(file, bytes), &folder);
        source.and_then(|source| Self::load(source, settings)).map_err(value_error)
    }

    /// The rules that have this `origin`. No file is read.
    #[staticmethod]
    fn restore(name: String, text: String, settings: &str) -> PyResult<Self> {
        Self::load(Arc::new(Source { name, text }), settings).map_err(value_error)
    }

    #[getter]
    fn roles(&self) -> Vec<String> {
        self.rules.roles().iter().map(|role| role.name.to_string()).collect()
    }

    #[getter]
    fn players(&self) -> Vec<usize> {
        self.rules.players()
    }

    #[getter]
    fn parameters(&self) -> Vec<(String, i64, bool)> {
        self.rules.parameters().iter().map(|it| (it.name.clone(), it.value, it.is_flag)).collect()
    }

    #[getter]
    fn is_hidden(&self) -> bool {
        self.rules.nature().is_hidden
    }

    #[getter]
    fn is_real_time(&self) -> bool {
        self.rules.nature().is_real_time
    }

    fn actions(&self, role: usize) -> PyResult<Vec<Option<String>>> {
        Ok(self.vocabulary()?.moves[role].texts())
    }

    fn features(&self, role: usize) -> PyResult<Vec<Option<String>>> {
        Ok(self.vocabulary()?.features[role].texts())
    }
}
