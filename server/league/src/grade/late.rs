//! How late an entry was, and what that costs.

use std::fmt;

use arena_games::Problem;
use serde::{Deserialize, Serialize};

use crate::{Entry, Moment, intake::Layout};

pub(super) const DAY: i64 = 24 * 60;

/// What is known of when an entry came, from the least blame to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Lateness {
    #[default]
    OnTime,
    Minutes(i64),
    /// Canvas says only that it was late.
    Marked,
    /// Moodle says something in a language that is not known here.
    Unreadable,
}

impl Lateness {
    pub fn is_late(self) -> bool {
        matches!(self, Self::Minutes(_) | Self::Marked)
    }
}

impl fmt::Display for Lateness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Minutes(minutes) = *self else {
            return f.write_str(if self.is_late() { "late" } else { "" });
        };
        let parts =
            [(minutes / DAY, "day"), (minutes % DAY / 60, "hour"), (minutes % 60, "minute")];
        for (count, unit) in parts.into_iter().filter(|part| part.0 > 0) {
            write!(f, "{count} {unit}{} ", if count == 1 { "" } else { "s" })?;
        }
        f.write_str("late")
    }
}

/// The rubric's `[late]`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct LatePolicy {
    pub deadline: Option<Moment>,
    pub grace_minutes: u32,
    pub points: f64,
    /// For each day that has begun.
    pub points_per_day: f64,
    pub most: Option<f64>,
}

impl LatePolicy {
    /// Fails where the policy needs more than is known. `worksheet` is what Moodle's says.
    pub fn judge(&self, entry: &Entry, worksheet: Option<Lateness>) -> Result<Lateness, Problem> {
        let origin = entry.origin.clone().unwrap_or_default();
        let unknown = |cause: &str, fix: &str| {
            Err(Problem::new(
                format!("the rubric has [late], but for {} {cause}", entry.name),
                format!("{fix}, or say it with --override NAME=on-time or NAME=late:DAYS"),
            ))
        };
        let lateness = match (origin.layout, origin.handed_in, self.deadline) {
            (_, Some(time), Some(deadline)) => match time.minutes_after(deadline) {
                Some(minutes) => Lateness::Minutes(minutes),
                None => {
                    return unknown(
                        "the time has a zone, and the deadline has none",
                        "add one, as in \"2026-11-02 23:59 -05:00\"",
                    );
                }
            },
            (_, Some(_), None) => {
                return unknown("there is only a time", "add `deadline` to [late]");
            }
            (Layout::Moodle, ..) if worksheet.is_none() => {
                return unknown(
                    "only Moodle's grading worksheet says how late it was",
                    "give that with --gradebook",
                );
            }
            (Layout::Blackboard | Layout::Brightspace | Layout::Gradescope, ..) => {
                return unknown("the time cannot be read", "download it with dates in English");
            }
            _ if entry.late => Lateness::Marked,
            _ => worksheet.unwrap_or_default(),
        };
        match lateness {
            Lateness::Minutes(minutes) if minutes <= self.grace_minutes.into() => {
                Ok(Lateness::OnTime)
            }
            Lateness::Marked if self.points_per_day > 0.0 || self.grace_minutes > 0 => unknown(
                "Canvas says only that it was late",
                "keep only `points` in [late], or use Canvas's own late policy",
            ),
            Lateness::Unreadable => {
                unknown("the worksheet's status cannot be read", "download it in English")
            }
            _ => Ok(lateness),
        }
    }

    /// The points to take off.
    pub fn penalty(&self, lateness: Lateness) -> f64 {
        let days = match lateness {
            Lateness::Minutes(minutes) => (minutes + DAY - 1) / DAY,
            Lateness::Marked => 0,
            Lateness::OnTime | Lateness::Unreadable => return 0.0,
        };
        (self.points + self.points_per_day * days as f64).min(self.most.unwrap_or(f64::MAX))
    }
}
