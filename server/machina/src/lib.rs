//! Machĭna, a language of abstract state machines, as a game behind [`arena_rules::Rules`], as a player
//! of one, or as a machine that just runs.
//!
//! A file goes through `syntax`, `check` and `compile`, and its bytecode runs in `vm`. `schedule` says
//! whose step is next. Nothing here opens a socket or a file or reads a clock.

mod check;
mod compile;
mod files;
mod game;
mod literal;
mod modules;
mod player;
mod program;
mod reading;
mod run;
mod schedule;
mod spelling;
mod syntax;
mod tree;
mod types;
mod vm;

use std::sync::Arc;

use arena_input::{Place, Problem, Source};
use arena_rules::{Parameter, Rules};
pub use files::{Folder, base_name, join, split};
pub use modules::{LIBRARIES, gather};
pub use player::{Player, Playing};
pub use run::{Run, Step};
pub use syntax::is_keyword;

use crate::{files::File, modules::Modules, program::Program};

/// What another language has been compiled to.
#[derive(Clone)]
pub struct Translation {
    /// The name of that language.
    pub language: &'static str,
    /// What to tell its author when a step outgrows its budget.
    pub runaway: &'static str,
    /// The text in Machĭna.
    pub text: String,
    /// Where each of its lines comes from.
    pub origins: Vec<Place>,
    /// The rules in words, as Markdown.
    pub prose: String,
    /// What the original says that is allowed, but probably a slip.
    pub doubts: Vec<Problem>,
}

/// A description that has been checked and compiled.
pub struct Machine {
    source: Arc<Source>,
    translation: Option<Arc<Translation>>,
    program: Program,
}

impl Machine {
    /// Reads a description, which has been [gathered](gather) if it needs other files.
    pub fn read(source: Arc<Source>) -> Result<Self, Problem> {
        Self::new(modules::files_of(&source), source, None)
    }

    /// Reads what `source` has been compiled to. Every fault then points into `source`.
    pub fn translated(source: Arc<Source>, translation: Translation) -> Result<Self, Problem> {
        let text = Arc::new(Source { name: source.name.clone(), text: translation.text.clone() });
        let file = File {
            origins: translation.origins.as_slice().into(),
            runaway: Some(translation.runaway),
            ..File::new(text)
        };
        Self::new(vec![file], source, Some(translation.into()))
    }

    fn new(
        files: Vec<File>,
        source: Arc<Source>,
        translation: Option<Arc<Translation>>,
    ) -> Result<Self, Problem> {
        let mut modules = Modules::default();
        modules.add(files, &())?;
        Ok(Self { source, translation, program: compile::compile(modules, None, &[])? })
    }

    /// The external functions that the settings can change.
    pub fn parameters(&self) -> &[Parameter] {
        &self.program.parameters
    }

    /// The same machine, with a value for each of the [parameters](Self::parameters).
    pub fn with_parameters(&self, values: &[i64]) -> Result<Self, Problem> {
        let program = compile::compile(self.program.modules.clone(), None, values)?;
        Ok(Self { source: self.source.clone(), translation: self.translation.clone(), program })
    }

    /// What the files say that is allowed, but probably a slip.
    pub fn doubts(&self) -> Vec<Problem> {
        let own = self
            .program
            .checked
            .doubts
            .iter()
            .map(|doubt| self.program.modules.files.problem(doubt.clone()));
        self.translation.iter().flat_map(|it| it.doubts.clone()).chain(own.take(20)).collect()
    }

    /// The game, if it has seats.
    pub fn into_game(self) -> Result<Arc<dyn Rules>, Problem> {
        Ok(Arc::new(game::Game::new(self)?))
    }
}
