//! Games that are described in a file. Roles are known by their index, and terms by their text.

mod games;
mod one_by_one;
mod position;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use arena_games::{Problem, Source, read_parameters, settings::Settings};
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

/// The rules with the values that a JSON object gives their parameters.
fn configure(
    rules: &Arc<dyn arena_rules::Rules>,
    json: &str,
) -> Result<Arc<dyn arena_rules::Rules>, Problem> {
    let json = serde_json::from_str(json)
        .map_err(|error| Problem::new(error.to_string(), "give whole numbers, True or False"))?;
    let settings = Settings::from_json(&json, "settings");
    let values = read_parameters(rules.parameters(), &settings.root().section("rules")?)?;
    settings.finish()?;
    values.map_or_else(|| Ok(rules.clone()), |values| rules.with_parameters(&values))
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
    fn new(file: &str, bytes: &[u8], is_bundled: bool, settings: &str) -> PyResult<Self> {
        let folder = if is_bundled { Beside(None) } else { Beside::file(file.as_ref()) };
        let source = arena_languages::gather(Source::decode(file, bytes), &folder);
        let game = source.and_then(arena_games::describe).map_err(value_error)?;
        let rules = game.rules().expect("a described game has rules");
        let rules = configure(rules, settings).map_err(value_error)?;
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
