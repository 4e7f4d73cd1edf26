//! Games that are described in a file. Roles are known by their index, and terms by their text.

mod games;
mod one_by_one;
mod position;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use arena_games::Source;
use arena_rules::{Fault, Term, Time, Timeline};
pub use games::Games;
pub use position::Position;
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use vocabulary::Vocabulary;

use crate::value_error;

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

/// A description that has been read and checked.
#[pyclass(frozen)]
pub struct Rules {
    rules: Arc<dyn arena_rules::Rules>,
    #[pyo3(get)]
    name: String,
    vocabulary: OnceLock<Result<Arc<Vocabulary>, Fault>>,
}

impl Rules {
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
    fn new(file: &str, bytes: &[u8]) -> PyResult<Self> {
        let game = arena_games::describe(Source::decode(file, bytes)).map_err(value_error)?;
        let rules = game.rules().expect("a described game has rules").clone();
        Ok(Self { rules, name: game.name().to_owned(), vocabulary: OnceLock::new() })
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
