//! The teacher's own decisions on single grades, which are kept in the folder.

use std::{fmt, str::FromStr};

use arena_games::{Problem, plain_text};
use serde::{Deserialize, Serialize};

use crate::Entry;

/// What an override does.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    /// This is the grade, whatever the matches and the late policy say.
    Set(f64),
    /// These points are added.
    Add(f64),
    /// It counts as this many days late.
    DaysLate(u16),
    /// The entry's overrides are taken back.
    Remove,
}

impl FromStr for Change {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        let points = text.parse().ok().filter(|points: &f64| points.is_finite());
        let change = match text {
            "none" => Some(Self::Remove),
            "on-time" => Some(Self::DaysLate(0)),
            _ if text.starts_with(['+', '-']) => points.map(Self::Add),
            _ => match text.strip_prefix("late:") {
                Some(days) => days.parse().ok().map(Self::DaysLate),
                None => points.map(Self::Set),
            },
        };
        change.ok_or("write the entry's name, =, and one of 85, +5, -5, on-time, late:2 or none")
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Set(points) => write!(f, "{points}"),
            Self::Add(points) => write!(f, "{points:+}"),
            Self::DaysLate(0) => f.write_str("on-time"),
            Self::DaysLate(days) => write!(f, "late:{days}"),
            Self::Remove => f.write_str("none"),
        }
    }
}

/// One decision.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Override {
    /// The entry's name. In a new one, its `student_id` will do.
    pub name: String,
    /// What it does.
    pub change: Change,
    /// Why. The student is told.
    pub reason: String,
    /// The entry's number and files when it was made.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    student_id: Option<String>,
    #[serde(default)]
    fingerprint: String,
    /// The rubric's total then.
    out_of: f64,
}

impl Override {
    /// A new one.
    pub fn new(name: &str, change: Change, reason: &str) -> Self {
        let (name, reason) = (name.to_owned(), plain_text(reason));
        Self { name, change, reason, student_id: None, fingerprint: String::new(), out_of: 0.0 }
    }

    /// A name changes when a namesake hands in, and a number does not.
    fn is_for(&self, entry: &Entry) -> bool {
        entry.student_id == self.student_id
            && (self.student_id.is_some() || entry.name == self.name)
    }
}

/// Every override that holds.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Overrides {
    pub overrides: Vec<Override>,
}

impl Overrides {
    /// It replaces an earlier one of its sort: on the points, or on lateness. Returns a warning of that.
    pub fn add(
        &mut self,
        new: &Override,
        entries: &[&Entry],
        total: f64,
    ) -> Result<Option<String>, Problem> {
        if new.change == Change::Remove && self.overrides.iter().any(|old| old.name == new.name) {
            self.overrides.retain(|old| old.name != new.name);
            return Ok(None);
        }
        let entry = Entry::find(entries, &new.name).map_err(|problem| Problem {
            fix: problem.fix
                + ". For a student with no entry, enter the mark in the gradebook itself",
            ..problem
        })?;
        if matches!(new.change, Change::Set(points) if points > total) {
            let cause =
                format!("the override for {} is above the rubric's {total} points", entry.name);
            return Err(Problem::new(
                cause,
                "give it in the rubric's points, and not the gradebook's",
            ));
        }
        if new.change != Change::Remove && new.reason.trim().is_empty() {
            return Err(Problem::new(
                "an override needs a reason",
                "add --reason \"TEXT\"; the student sees it",
            ));
        }
        let is_on_lateness = |change| matches!(change, Change::DaysLate(_));
        let is_replaced = |old: &Override| {
            new.change == Change::Remove || is_on_lateness(old.change) == is_on_lateness(new.change)
        };
        let replaced =
            self.overrides.extract_if(.., |old| old.is_for(entry) && is_replaced(old)).last();
        let warning = replaced
            .filter(|old| old.change != new.change && new.change != Change::Remove)
            .map(|old| {
                format!(
                    "for {}, {} replaces {} ({})",
                    entry.name, new.change, old.change, old.reason
                )
            });
        self.overrides.extend((new.change != Change::Remove).then(|| Override {
            name: entry.name.clone(),
            student_id: entry.student_id.clone(),
            fingerprint: entry.fingerprint.clone(),
            out_of: total,
            ..new.clone()
        }));
        Ok(warning)
    }

    /// Fails if points were given on another scale than the rubric has now.
    pub fn check_total(&self, entries: &[&Entry], total: f64) -> Result<(), Problem> {
        let is_outdated = |one: &&Override| {
            !matches!(one.change, Change::DaysLate(_))
                && (one.out_of - total).abs() > 1e-6
                && entries.iter().any(|entry| one.is_for(entry))
        };
        let outdated = self.overrides.iter().filter(is_outdated);
        let outdated: Vec<String> =
            outdated.map(|it| format!("{}={} of {}", it.name, it.change, it.out_of)).collect();
        if outdated.is_empty() {
            return Ok(());
        }
        Err(Problem::new(
            format!(
                "the rubric now has {total} points, and these overrides were for another total: {}",
                outdated.join(", ")
            ),
            "give each again with --override, or take it back with --override NAME=none",
        ))
    }

    pub fn of(&self, entry: &Entry) -> Vec<Override> {
        self.overrides.iter().filter(|it| it.is_for(entry)).cloned().collect()
    }

    /// Those that may not mean what they did.
    pub fn doubts(&self, entries: &[&Entry]) -> Vec<String> {
        let doubt = |one: &Override| {
            let what = match entries.iter().find(|entry| one.is_for(entry)) {
                None => "has no entry now, and does nothing",
                Some(entry)
                    if entry.fingerprint.is_empty() || entry.fingerprint == one.fingerprint =>
                {
                    return None;
                }
                Some(_) => "still holds, though the entry has been graded again since",
            };
            let name = shlex::try_quote(&one.name).unwrap_or_default();
            Some(format!(
                "the override {name}={} {what}; --override {name}=none takes it back",
                one.change
            ))
        };
        self.overrides.iter().filter_map(doubt).collect()
    }
}
