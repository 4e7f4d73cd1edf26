//! One student's grade.

use arena_games::visible_lines;
use serde::Serialize;

use super::{Change, Lateness, Override, Rubric, hundredths, interval::Interval, points::Test};
use crate::{Entry, words::illegal_moves};

/// One student's grade.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Grade {
    /// An index into the plan's entries.
    #[serde(skip)]
    pub entry: usize,
    /// The entry's name.
    pub name: String,
    /// The number or the login that the download has for the student.
    pub student_id: Option<String>,
    /// Whether it is known to be late.
    pub late: bool,
    /// The grade: the criteria's points, and then the adjustments.
    pub score: f64,
    /// The most points.
    pub max_score: f64,
    /// The start of the 95% interval for what endless games would give.
    pub score_low: f64,
    /// Its end.
    pub score_high: f64,
    /// Why it could not be run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forfeit: Option<String>,
    /// Each criterion's result.
    pub tests: Vec<Test>,
    /// What lateness and the teacher changed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub adjustments: Vec<Adjustment>,
    /// How many matches it played.
    pub matches: usize,
    /// How many of them it did not finish.
    pub faults: usize,
    /// In a described game, its answers that were not legal moves.
    #[serde(skip_serializing_if = "is_zero")]
    pub refused_moves: u64,
    /// How late it was, in words.
    #[serde(skip)]
    pub lateness: String,
    /// The last words of its first fault.
    #[serde(skip)]
    pub fault: String,
    /// Whether time ran out before all its games were played.
    #[serde(skip)]
    pub is_partial: bool,
    /// Whether the teacher has an override for it.
    #[serde(skip)]
    pub is_overridden: bool,
}

/// Points that were added or taken after the criteria.
#[derive(Clone, Debug, Serialize)]
pub struct Adjustment {
    /// Why.
    pub reason: String,
    /// How many.
    pub points: f64,
}

impl Grade {
    pub(super) fn new(entry: &Entry, rubric: &Rubric, tests: Vec<Test>, earned: Interval) -> Self {
        Self {
            name: entry.name.clone(),
            student_id: entry.student_id.clone(),
            score: earned.value,
            max_score: rubric.total(),
            score_low: earned.low,
            score_high: earned.high,
            forfeit: entry.broken.as_ref().map(|exit| visible_lines(&exit.detail)),
            tests,
            ..Self::default()
        }
    }

    /// Applies the late policy, and then the overrides.
    pub(super) fn adjust(&mut self, rubric: &Rubric, lateness: Lateness, overrides: &[Override]) {
        (self.late, self.lateness) = (lateness.is_late(), lateness.to_string());
        self.is_overridden = !overrides.is_empty();
        let penalty = rubric.late.as_ref().map_or(0.0, |policy| policy.penalty(lateness));
        if penalty > 0.0 {
            self.change(format!("Handed in {lateness}"), |score| score - penalty);
        }
        for Override { change, reason, .. } in overrides {
            match *change {
                Change::Set(points) => {
                    self.change(format!("Set by the teacher: {reason}"), |_| points)
                }
                Change::Add(points) => {
                    self.change(format!("Changed by the teacher: {reason}"), |it| it + points)
                }
                Change::DaysLate(0) => {
                    self.change(format!("Counted as on time: {reason}"), |it| it)
                }
                Change::DaysLate(_) => {
                    self.change(format!("Counted as {lateness}: {reason}"), |it| it)
                }
                Change::Remove => {}
            }
        }
    }

    fn change(&mut self, reason: String, new: impl Fn(f64) -> f64) {
        let before = self.score;
        for value in [&mut self.score, &mut self.score_low, &mut self.score_high] {
            *value = hundredths(new(*value).clamp(0.0, self.max_score));
        }
        self.adjustments.push(Adjustment { reason, points: hundredths(self.score - before) });
    }

    /// The interval in words, rounded outwards.
    pub fn interval(&self) -> String {
        let (low, high) =
            ((10.0 * self.score_low + 1e-6).floor(), (10.0 * self.score_high - 1e-6).ceil());
        format!("{:.1} to {:.1}", low / 10.0, high / 10.0 + 0.0)
    }

    /// What the teacher should know, in one line.
    pub fn note(&self) -> String {
        let faults = (self.faults > 0 && self.forfeit.is_none()).then(|| {
            format!("faults in {} of {} matches: {}", self.faults, self.matches, self.fault)
        });

        let parts = [
            self.late.then(|| self.lateness.clone()),
            self.is_overridden.then(|| "overridden".to_owned()),
            self.is_partial.then(|| "not all played".to_owned()),
            self.forfeit.as_ref().and_then(|reason| reason.lines().next()).map(str::to_owned),
            illegal_moves(self.refused_moves),
            faults,
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }

    fn preface(&self) -> String {
        let mut text = String::new();
        if let Some(reason) = &self.forfeit {
            text += &format!("It could not be run:\n{}", indented(reason));
        }
        if self.is_partial {
            text += "Time ran out, so this is for the games that finished. A faster agent gets through them all.\n";
        }
        for Adjustment { reason, points } in &self.adjustments {
            text += &format!("{reason} ({points:+} points)\n");
        }
        text
    }

    /// What to tell the student. It holds no seed.
    pub(crate) fn feedback(&self) -> String {
        let Self { name, score, max_score, score_low, score_high, .. } = self;
        let mut text = format!("{name}: {score} of {max_score} points\n");
        if score_low < score_high {
            text += &format!("Chance plays a part: the 95% interval is {}.\n", self.interval());
        }
        let preface = self.preface();
        if !preface.is_empty() {
            text += &format!("\n{preface}");
        }
        for Test { name, score, max_score, output } in &self.tests {
            text += &format!("\n{name}: {score} of {max_score}\n{}", indented(output));
        }
        text
    }

    pub(super) fn for_gradescope(&self) -> serde_json::Value {
        let test = |test: &Test| {
            let mut json = serde_json::json!(test);
            (json["visibility"], json["output_format"]) = ("visible".into(), "text".into());
            json
        };
        serde_json::json!({
            "score": self.score,
            "output": self.preface().trim_end(),
            "output_format": "text",
            "tests": self.tests.iter().map(test).collect::<Vec<_>>(),
            "leaderboard": [{ "name": "Score", "value": self.score }],
        })
    }
}

fn is_zero(count: &u64) -> bool {
    *count == 0
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}
