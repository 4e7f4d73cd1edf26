//! A list for the teacher to look at: copies, untouched starters, and our own agents handed in.
//!
//! Nothing here changes a grade.

mod likeness;
mod play;
mod sources;
mod tokens;

use serde::Serialize;
pub use sources::{Given, SourceFile};
pub(crate) use sources::{begin, keep_sources};

use crate::{Ledger, Plan, Result, Schedule, Session, words::some_of};

/// What was noticed. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// It holds or runs the arena's own program.
    OwnProgram,
    /// It plays move for move like a bundled agent.
    PlaysLikeBundled,
    /// The sources differ at most in names, numbers, texts and layout.
    SameSource,
    /// Much of one source is in the other.
    SimilarSource,
    /// They play move for move like each other.
    SamePlay,
    /// It adds nothing to the code that was given.
    Starter,
}

/// One item of the list.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    /// What was noticed.
    pub kind: Kind,
    /// The names of the entries.
    pub entries: Vec<String>,
    /// The same in a sentence.
    pub summary: String,
    /// What to show side by side.
    #[serde(skip)]
    pub(crate) evidence: Vec<Side>,
}

/// One column of evidence.
#[derive(Clone, Debug)]
pub(crate) struct Side {
    pub title: String,
    pub parts: Vec<Part>,
}

/// A file, or the moves of a match.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub title: String,
    /// Each with whether the other side has it too.
    pub lines: Vec<(String, bool)>,
}

impl Finding {
    fn new(kind: Kind, entries: Vec<String>, what: &str, evidence: Vec<Side>) -> Self {
        Self { kind, summary: format!("{}: {what}", some_of(&entries)), entries, evidence }
    }
}

/// Reviews a graded class.
pub(crate) fn find(
    session: &Session<'_>,
    plan: &Plan,
    schedule: &Schedule,
    ledger: &Ledger,
) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    match sources::load(session.folder, plan) {
        Some((given, class)) => {
            findings.extend(class.iter().filter_map(sources::Sources::own_program));
            findings.extend(likeness::compare(&given, &class));
        }
        None => session.progress.warn("the sources are not in this folder, so only the play is reviewed; `arena grade` reads them again"),
    }
    let is_known = |entries: &[String]| {
        let with = |name: &String| {
            findings.iter().filter(|it| it.entries.contains(name)).collect::<Vec<_>>()
        };
        let are_one = |it: &&Finding| {
            it.kind == Kind::SameSource && entries.iter().all(|name| it.entries.contains(name))
        };
        with(&entries[0]).iter().any(are_one)
            || entries.iter().all(|name| with(name).iter().any(|it| it.kind == Kind::Starter))
    };
    let mut by_play = play::compare(session, plan, schedule, ledger)?;
    by_play.retain(|finding| finding.kind != Kind::SamePlay || !is_known(&finding.entries));
    findings.extend(by_play);
    findings.sort_by_key(|finding| finding.kind);
    Ok(findings)
}
