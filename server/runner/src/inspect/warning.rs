//! One thing that an inspection found.

use std::fmt;

use arena_input::visible_text;
use serde::{Deserialize, Serialize};

use super::sources::Sources;
use crate::submission::Recipe;

/// How much a finding matters. The gravest sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    /// A tournament does not play the entry.
    Forfeit,
    /// The agent cannot start with only what the course offers. A tournament still tries it.
    Error,
    /// It may go wrong.
    Warning,
    /// It does not affect a match.
    Note,
}

/// What a finding is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    /// A language that the course does not offer.
    Language,
    /// Source that does not parse.
    Syntax,
    /// An import or a declared dependency.
    Package,
    /// A file that will not be there at grading.
    Path,
    /// The files that a single file uses.
    Companions,
    /// A limit or a cap.
    Limit,
    /// The game that the agent was written for.
    Game,
    /// How the agent is started.
    Start,
}

/// Something that would or might go wrong at grading. Its texts are one line each, and safe to show.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Warning {
    /// How much it matters.
    pub severity: Severity,
    /// What it is about.
    pub topic: Topic,
    /// The file, from the top of the submission.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The line in that file, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: String,
    /// What to do about it.
    pub fix: String,
}

impl Warning {
    /// A warning that is in no one file.
    pub fn new(severity: Severity, topic: Topic, cause: &str, fix: &str) -> Self {
        Self { severity, topic, file: None, line: None, cause: shown(cause), fix: shown(fix) }
    }

    pub(super) fn at(self, file: &str, line: Option<usize>) -> Self {
        Self { file: Some(shown(file)), line, ..self }
    }

    /// The line numbers of a notebook's script mean nothing to its author, so the line is quoted.
    fn point_into_notebook(&mut self, sources: &Sources<'_>) -> Option<()> {
        let script = self.file.clone()?;
        self.file = Some(sources.notebook_of(&script)?);
        let line =
            sources.rewritten.get(&script)?.lines().nth(self.line.take()?.checked_sub(1)?)?;
        let line = line.trim().trim_start_matches(Recipe::SKIPPED);
        self.cause = shown(&format!("at `{line:.80}`, {}", self.cause));
        Some(())
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}:{line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, _) => {}
        }
        write!(f, "{}; {}", self.cause, self.fix)
    }
}

fn shown(text: &str) -> String {
    const LONGEST: usize = 400;
    let mut characters = text.chars();
    let start: String = characters.by_ref().take(LONGEST).collect();
    visible_text(&start) + if characters.next().is_some() { "…" } else { "" }
}

/// Puts the gravest first, and keeps one submission from filling the teacher's screen.
pub(super) fn tidy(warnings: &mut Vec<Warning>, sources: &Sources<'_>) {
    const MOST: usize = 12;
    for warning in warnings.iter_mut() {
        warning.point_into_notebook(sources);
    }
    warnings.sort();
    warnings.dedup();
    if let Some(&Warning { severity, topic, .. }) = warnings.get(MOST) {
        let cause = format!("there are {} more findings", warnings.len() - MOST);
        warnings.truncate(MOST);
        warnings.push(Warning::new(severity, topic, &cause, "fix those above to see them"));
    }
}

/// "a", "a and b", "a, b and c", or the first few and how many more there are.
pub(super) fn list(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const MOST: usize = 8;
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.len() > MOST {
        let more = items.drain(MOST - 1..).count();
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}
