//! The lines that `check`, `pack` and a dry run print about an agent.

use arena_games::{Problem, visible_text};
use arena_host::check::{Fault, Finding};
use arena_runner::inspect::{Severity, Warning};

use crate::output::hanging;

pub fn describe(finding: &Finding) -> String {
    let title = visible_text(&finding.title);
    let note = |note: &Problem| format!("      note:  {}\n", visible_text(&note.to_string()));
    let verdict = match &finding.fault {
        None => format!("ok    {title}\n"),
        Some(Fault { fault, fix }) => {
            let fault = hanging(fault).replace('\n', "\n      ");
            format!("FAIL  {title}\n      fault: {fault}\n      fix:   {}\n", visible_text(fix))
        }
    };
    verdict + &finding.notes.iter().map(note).collect::<String>()
}

pub fn label(warning: &Warning) -> &'static str {
    if warning.severity == Severity::Note { "note" } else { "warning" }
}

/// A paragraph for a student, or nothing.
pub fn warnings(warnings: &[Warning]) -> String {
    let lines = |warning: &Warning| {
        let consequence = match warning.severity {
            Severity::Forfeit => "\n      At grading it would forfeit every match.",
            Severity::Error => {
                "\n      It cannot start on a machine that has only what the course offers."
            }
            Severity::Warning | Severity::Note => "",
        };
        format!("{}: {warning}{consequence}\n", label(warning))
    };
    match warnings {
        [] => String::new(),
        _ => format!("\n{}", warnings.iter().map(lines).collect::<String>()),
    }
}
