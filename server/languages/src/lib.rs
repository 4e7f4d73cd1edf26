//! The languages that a game can be described in, each behind [`arena_rules::Rules`].
//!
//! Nothing here opens a socket or a file or reads a clock.

pub mod gdl;

use std::sync::Arc;

use arena_input::{Problem, Source};
pub use arena_machina as machina;
use arena_machina::{Folder, Machine};
use arena_rules::Rules;

/// How the names of descriptions end.
pub const EXTENSIONS: [&str; 5] = ["kif", "gdl", "hrf", "mc", "egg"];

/// The size of the largest description.
pub const MAX_BYTES: usize = 4 << 20;

/// A family of languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// GDL in any of its forms.
    Gdl,
    /// Machĭna.
    Machina,
    /// EGGG.
    Eggg,
}

impl Language {
    /// That of a file with this name. An editor may have added `.txt`.
    pub fn of(path: &str) -> Self {
        let path = path.to_lowercase();
        match path.trim_end_matches(".txt").rsplit_once('.') {
            Some((_, "mc")) => Self::Machina,
            Some((_, "egg")) => Self::Eggg,
            _ => Self::Gdl,
        }
    }
}

/// A description with all that it needs from its folder, as one text that the other functions take.
pub fn gather(source: Arc<Source>, folder: &dyn Folder) -> Result<Arc<Source>, Problem> {
    match language_of(&source)? {
        Language::Gdl => Ok(source),
        Language::Machina => arena_machina::gather(&source, folder),
        Language::Eggg => arena_eggg::gather(&source, folder),
    }
}

/// Reads and checks a description.
pub fn load(source: Arc<Source>) -> Result<Arc<dyn Rules>, Problem> {
    let rules = load_draft(source)?;
    rules.unfinished().map_or(Ok(rules), Err)
}

/// Like [`load`], but the game may be [unfinished](Rules::unfinished).
pub fn load_draft(source: Arc<Source>) -> Result<Arc<dyn Rules>, Problem> {
    match language_of(&source)? {
        Language::Gdl => Ok(Arc::new(gdl::Gdl::read(source)?)),
        _ => load_machine(source)?.into_game(),
    }
}

/// Reads a description in Machĭna or EGGG, which need not be a game.
pub fn load_machine(source: Arc<Source>) -> Result<Machine, Problem> {
    match language_of(&source)? {
        Language::Machina => Machine::read(source),
        Language::Eggg => arena_eggg::read(source),
        Language::Gdl => Err(Problem::new(
            format!("{} is not in Machĭna or EGGG", source.name),
            "give a file whose name ends in .mc or .egg",
        )),
    }
}

/// The text in Machĭna that a description in EGGG is compiled to.
pub fn expand(source: &Arc<Source>) -> Result<String, Problem> {
    if language_of(source)? != Language::Eggg {
        return Err(Problem::new(
            format!("{} is not in EGGG", source.name),
            "give a file whose name ends in .egg, or the name of a library",
        ));
    }
    let translation = arena_eggg::translate(source)?;
    Machine::translated(source.clone(), translation.clone()).map(|_| translation.text)
}

fn language_of(source: &Source) -> Result<Language, Problem> {
    if source.text.len() > MAX_BYTES {
        return Err(Problem::new(
            format!("{} is larger than {} MiB", source.name, MAX_BYTES >> 20),
            "write long tables of facts as rules",
        ));
    }
    Ok(Language::of(&source.name))
}
