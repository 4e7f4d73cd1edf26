//! What reading the source from its entry point showed.

use std::collections::BTreeSet;

use serde::Deserialize;

use super::{
    Severity, Topic, Warning,
    languages::{self, JAVASCRIPT, PYTHON},
    sources::Sources,
    start::Start,
};

/// Whether the agent gets to a line. The weakest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Reach {
    /// Nothing leads there, or the agent is ready for it to fail.
    Spare,
    /// It depends on what happens.
    Maybe,
    /// Always, and before the first turn.
    Sure,
}

/// A Python module that is neither in the submission nor in the standard library.
#[derive(Debug, Deserialize)]
pub(super) struct Import {
    /// Its name, up to the first dot.
    pub module: String,
    pub file: String,
    pub line: usize,
    pub reach: Reach,
    /// Whether this machine's Python has it.
    pub is_installed: bool,
    /// Whether the agent's own virtual environment has it.
    pub is_in_environment: bool,
}

#[derive(Debug, Default)]
pub(super) struct Survey {
    /// The source files that the agent may use.
    pub used: BTreeSet<String>,
    pub imports: Vec<Import>,
    pub warnings: Vec<Warning>,
}

impl Survey {
    /// Where imports are not followed, every source file may be used.
    pub fn of_other_languages(sources: &Sources<'_>, start: &Start) -> Self {
        let is_used = |name: &&str| {
            languages::of_extension(name)
                .is_some_and(|found| start.uses(found) && found != PYTHON && found != JAVASCRIPT)
        };
        let named = start.named.iter().map(|entrance| entrance.file.as_str());
        let used = sources.own().filter(is_used).chain(named).map(str::to_owned).collect();
        Self { used, ..Self::default() }
    }

    pub fn add(&mut self, other: Self) {
        self.used.extend(other.used);
        self.imports.extend(other.imports);
        self.warnings.extend(other.warnings);
    }
}

/// `parser` is what refused the file, with its version where that often is the cause.
pub(super) fn does_not_parse(reach: Reach, parser: &str, error: &str) -> Warning {
    let (severity, fix) = match reach {
        Reach::Sure => (Severity::Forfeit, "the agent cannot start until that is fixed"),
        Reach::Maybe => (Severity::Warning, "fix that, since the agent may load this file"),
        Reach::Spare => (Severity::Note, "the agent does not seem to need this file"),
    };
    Warning::new(severity, Topic::Syntax, &format!("{parser} cannot parse this ({error})"), fix)
}

/// The parser ended or took too long, which proves nothing about the source.
pub(super) fn unread(parser: &str) -> Warning {
    let cause = format!("{parser} gave no answer, so the source was not inspected");
    Warning::new(Severity::Note, Topic::Syntax, &cause, "only a match will show its faults")
}
