//! Faults that may not be the student's.

use arena_games::{Problem, visible_lines, visible_text};
use arena_host::{Outcome, Status};

use crate::{Error, Fixture, Ledger, Plan, Result, Role, Schedule};

/// What each language says when something is not installed.
const NOT_INSTALLED: [&str; 7] = [
    "ModuleNotFoundError",
    "ImportError",
    "Cannot find module",
    "ERR_MODULE_NOT_FOUND",
    "NoClassDefFoundError",
    "UnsupportedClassVersionError",
    "error while loading shared libraries",
];

/// Fails if one of the teacher's agents did not play the whole of a graded match, since that gives
/// points away.
pub(crate) fn require_sound_opponent(plan: &Plan, fixture: &Fixture, outcome: &Outcome) -> Result {
    let seats = fixture.seats.iter().map(|&entry| &plan.entries[entry]).zip(&outcome.agents);
    let mut teachers =
        seats.filter(|(entry, _)| plan.format.is_grading() && entry.role == Role::Yardstick);
    let Some((entry, standing)) = teachers.find(|(_, it)| {
        it.status != Status::Finished || it.missed_turns > 0 || plan.stood_in(it.refused_moves)
    }) else {
        return Ok(());
    };
    let what = match standing.status {
        Status::Finished if standing.missed_turns == 0 => "played an illegal move".to_owned(),
        Status::Finished => {
            format!("was too slow for clock.turn_ms in {} of its turns", standing.missed_turns)
        }
        status => format!("had a fault ({status})"),
    };
    let other =
        fixture.seats.iter().map(|&it| &plan.entries[it].name).find(|name| **name != entry.name);
    let detail = visible_lines(standing.detail.as_deref().unwrap_or_default());
    Err(Error::Failed(Problem::new(
        format!(
            "your agent {} {what} against {}, on seed {}, so no grade would be fair",
            entry.name,
            other.unwrap_or(&entry.name),
            outcome.seed
        ),
        format!("fix it or the machine, and run the same command; it carries on\n{detail}")
            .trim_end(),
    )))
}

/// The same for the results in a folder. The first release kept such matches.
pub(super) fn require_sound_opponents(plan: &Plan, schedule: &Schedule, ledger: &Ledger) -> Result {
    for fixture in &schedule.fixtures {
        let mut seats = fixture.seats.iter().zip(ledger.results(fixture).unwrap_or_default());
        let failed = seats.find(|(entry, result)| {
            plan.entries[**entry].role == Role::Yardstick && result.status != Status::Finished
        });
        if let Some((&entry, result)) = failed {
            let name = &plan.entries[entry].name;
            return Err(Error::Failed(Problem::new(
                format!(
                    "your agent {name} had a fault ({}) in match {}, so these grades are not fair",
                    result.status, fixture.id
                ),
                format!("fix it or the machine, and grade with --again {name:?}"),
            )));
        }
    }
    Ok(())
}

/// What went wrong in one student's matches.
#[derive(Default)]
pub(super) struct Faults {
    pub count: usize,
    pub matches: usize,
    pub refused_moves: u64,
    /// The first, for the student.
    pub story: String,
    /// Its most telling line.
    pub gist: String,
    /// Why the machine may be to blame.
    pub excuse: Option<String>,
}

impl Faults {
    pub fn of(entry: usize, schedule: &Schedule, ledger: &Ledger) -> Result<Self> {
        let mut faults = Self::default();
        for fixture in schedule.of_entry(entry) {
            let seat = fixture.seat_of(entry);
            let Some(own) = ledger.results(fixture).map(|results| results[seat]) else { continue };
            faults.matches += 1;
            faults.refused_moves += u64::from(own.refused_moves);
            if own.missed_turns > 0 || own.status == Status::Timeout {
                faults.excuse.get_or_insert_with(|| "it was too slow, as on a busy machine".into());
            } else if own.status == Status::NoShow {
                faults.excuse.get_or_insert_with(|| "it did not connect to a match".into());
            }
            faults.count += usize::from(own.status != Status::Finished);
            if own.status != Status::Finished && faults.count == 1 {
                let detail = ledger.detail(fixture.id, seat)?;
                let lacking = detail
                    .lines()
                    .rev()
                    .find(|line| NOT_INSTALLED.iter().any(|it| line.contains(it)));
                let gist =
                    lacking.or_else(|| detail.lines().rev().find(|line| !line.trim().is_empty()));
                faults.gist =
                    visible_text(gist.map_or(&own.status.to_string(), |line| line.trim()));
                faults.gist = faults.gist.chars().take(160).collect();
                faults.story = format!(
                    "The first fault was \"{}\", in match {}: {detail}",
                    own.status, fixture.id
                );
                if lacking.is_some() {
                    faults.excuse =
                        Some(format!("something may not be installed here ({})", faults.gist));
                }
            }
        }
        Ok(faults)
    }
}
