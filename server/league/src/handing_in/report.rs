//! What a rehearsal showed.

use arena_host::{Outcome, check::Finding};
use arena_runner::{
    Confinement,
    inspect::{Severity, Warning},
};
use serde::Serialize;

/// Whether a rehearsal confined the agent.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "state", content = "reason", rename_all = "snake_case")]
pub enum Confined {
    /// It did, in this way and with the assignment's caps.
    #[serde(rename = "confined")]
    Yes(#[serde(skip)] Confinement),
    /// It was told not to.
    Declined,
    /// This system cannot, for this reason.
    Unavailable(String),
}

/// Whether to hand a zip in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// Nothing was found against it.
    Ready,
    /// It played here, and a warning says why it may not at grading.
    Doubtful,
    /// It would lose points or forfeit.
    Failed,
}

/// What a rehearsal showed.
#[derive(Debug, Serialize)]
pub struct Report {
    /// Whether to hand the zip in.
    pub verdict: Verdict,
    /// Whether the agent was confined.
    pub confinement: Confined,
    /// Intake, the build, each check and the match, as far as it got.
    pub checks: Vec<Finding>,
    /// What may go wrong at grading, beyond the faults in those.
    pub warnings: Vec<Warning>,
    /// The result of the match, if it got that far.
    #[serde(rename = "match")]
    pub outcome: Option<Outcome>,
}

pub(super) fn verdict(report: &Report) -> Verdict {
    match report.warnings.iter().map(|warning| warning.severity).min() {
        _ if report.checks.iter().any(|finding| !finding.passed) => Verdict::Failed,
        // This computer has what the course does not offer, so the rehearsal could not show it.
        Some(Severity::Forfeit | Severity::Error) => Verdict::Failed,
        Some(Severity::Warning) => Verdict::Doubtful,
        Some(Severity::Note) | None => Verdict::Ready,
    }
}
