//! Grading against a rubric.

pub mod autograder;
mod checks;
mod faults;
mod files;
mod interval;
mod late;
pub(crate) mod margin;
mod marking;
mod overrides;
mod points;
mod record;
pub(crate) mod rubric;
mod scale;

pub(crate) use checks::{check_all, import_checks, unchecked};
pub(crate) use faults::require_sound_opponent;
pub(crate) use files::write;
pub(crate) use interval::Mean;
pub(crate) use late::Lateness;
pub use marking::Marking;
pub(crate) use marking::Settled;
pub use overrides::{Change, Override};
pub use points::Test;
pub use record::{Adjustment, Grade};
pub use rubric::Rubric;

use crate::{Ledger, Plan, Result, Role, Schedule, Session};

/// Points are kept to two decimal places. Adding 0 turns -0 into 0.
fn hundredths(points: f64) -> f64 {
    (100.0 * points).round() / 100.0 + 0.0
}

/// Grades every student on what has been played.
pub(crate) fn grade_all(
    session: &Session<'_>,
    plan: &Plan,
    rubric: &Rubric,
    (schedule, ledger): (&Schedule, &Ledger),
    settled: &Settled,
) -> Result<Vec<Grade>> {
    faults::require_sound_opponents(plan, schedule, ledger)?;
    let results = ledger.lookup();
    let curves = scale::checked(session, plan, rubric, schedule, &results)?;
    let unchecked = unchecked(session.folder, plan);
    let students = plan.entries.iter().enumerate().filter(|(_, entry)| entry.role == Role::Student);
    let mut grades = Vec::new();
    for ((index, entry), &lateness) in students.zip(&settled.lateness) {
        let faults = faults::Faults::of(index, schedule, ledger)?;
        let evidence = points::Evidence {
            plan,
            schedule,
            results: &results,
            curves: &curves,
            entry: index,
            findings: checks::load_findings(session.folder, plan, entry).unwrap_or_default(),
            first_fault: faults.story,
        };
        let (tests, earned) = evidence.earn(rubric);
        let mut grade = Grade {
            entry: index,
            matches: faults.matches,
            faults: faults.count,
            fault: faults.gist,
            refused_moves: faults.refused_moves,
            is_partial: faults.matches < schedule.of_entry(index).count()
                || unchecked.contains(&index),
            ..Grade::new(entry, rubric, tests, earned)
        };
        grade.adjust(rubric, lateness, &settled.overrides.of(entry));
        if let Some(excuse) = faults.excuse.filter(|_| entry.broken.is_none()) {
            let name = shlex::try_quote(&entry.name).unwrap_or_default();
            session.progress.warn(&format!(
                "{}: {excuse}. If the machine was at fault, fix that, and add --again {name}",
                entry.name
            ));
        }
        grades.push(grade);
    }
    Ok(grades)
}

#[cfg(test)]
mod simulation;
