//! One student's grade, and the words that explain it.

use arena_games::visible_lines;
use arena_host::{Status, check::Finding};
use serde::Serialize;

use super::rubric::{Criterion, Measure, Rubric};
use crate::{
    Fixture, Ledger, Plan, Result,
    result::{SeatResult, WinsDrawsLosses},
};

/// One student's grade.
#[derive(Clone, Debug, Serialize)]
pub struct Grade {
    /// The entry's name.
    pub name: String,
    /// The number that Canvas or Moodle gave the student.
    pub student_id: Option<String>,
    /// Whether Canvas marked it as late. No points are taken for that.
    pub late: bool,
    /// The points earned.
    pub score: f64,
    /// The most points.
    pub max_score: f64,
    /// Why it could not be run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub forfeit: Option<String>,
    pub(super) tests: Vec<Test>,
}

/// One criterion's result, with Gradescope's names for the fields.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Test {
    pub name: String,
    pub score: f64,
    pub max_score: f64,
    output: String,
}

impl Grade {
    /// What to tell the student. It holds no seed.
    pub(super) fn feedback(&self) -> String {
        let indented =
            |text: &str| text.lines().map(|line| format!("    {line}\n")).collect::<String>();
        let mut text = format!("{}: {} of {} points\n", self.name, self.score, self.max_score);
        if let Some(reason) = &self.forfeit {
            text += &format!("\nIt could not be run:\n{}", indented(reason));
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
            "output": self.forfeit.as_ref().map_or(String::new(), |reason| format!("It could not be run:\n{reason}")),
            "output_format": "text",
            "tests": self.tests.iter().map(test).collect::<Vec<_>>(),
            "leaderboard": [{ "name": "Score", "value": self.score }],
        })
    }
}

/// All that is known of one student's agent.
pub(super) struct Evidence<'a> {
    pub plan: &'a Plan,
    pub ledger: &'a Ledger,
    pub entry: usize,
    pub games: Vec<&'a Fixture>,
    pub findings: Vec<Finding>,
}

impl Evidence<'_> {
    pub fn grade(&self, rubric: &Rubric) -> Result<Grade> {
        let entry = &self.plan.entries[self.entry];
        let tests: Vec<Test> =
            rubric.criteria.iter().map(|criterion| self.test(criterion)).collect::<Result<_>>()?;
        Ok(Grade {
            name: entry.name.clone(),
            student_id: entry.student_id.clone(),
            late: entry.late,
            score: (100.0 * tests.iter().map(|test| test.score).sum::<f64>()).round() / 100.0,
            max_score: rubric.total(),
            forfeit: entry.broken.as_ref().map(|exit| visible_lines(&exit.detail)),
            tests,
        })
    }

    fn test(&self, criterion: &Criterion) -> Result<Test> {
        let Criterion { name, points, zero_at, full_at, .. } = criterion;
        if self.plan.entries[self.entry].broken.is_some() {
            return Ok(Test {
                name: name.clone(),
                score: 0.0,
                max_score: *points,
                output: "Not run.".into(),
            });
        }
        let (share, summary, details) = match &criterion.measure {
            Measure::Check => self.check(),
            Measure::Finishes => self.finishes()?,
            Measure::Wins { opponent, games, draw } => self.wins(opponent, *games, *draw),
        };
        let [percent, zero_at, full_at] =
            [share, *zero_at, *full_at].map(|share| (1000.0 * share).round() / 10.0);
        let output = format!(
            "{summary}: {percent}%. Points start at {zero_at}% and are full at {full_at}%.\n{details}"
        );
        Ok(Test {
            name: name.clone(),
            score: criterion.award(share),
            max_score: *points,
            output: visible_lines(&output),
        })
    }

    /// Its own result and its opponent's, in each game that has been played.
    fn results(&self) -> impl Iterator<Item = (&Fixture, usize, SeatResult, SeatResult)> {
        self.games.iter().filter_map(|&fixture| {
            let results = self.ledger.results(fixture)?;
            let (own, other) = fixture.sides_of(self.entry);
            Some((fixture, own, results[own], results[other]))
        })
    }

    fn check(&self) -> (f64, String, String) {
        let (passed, count) =
            (self.findings.iter().filter(|finding| finding.passed).count(), self.findings.len());
        let failures = self
            .findings
            .iter()
            .filter_map(|finding| Some((&finding.title, finding.fault.as_ref()?)));
        let details = failures.map(|(title, fault)| {
            format!("Failed \"{title}\": {}\nFix: {}\n", fault.fault, fault.fix)
        });
        (
            ratio(passed as f64, count),
            format!("It passed {passed} of {count} checks of `arena check`"),
            details.collect(),
        )
    }

    fn finishes(&self) -> Result<(f64, String, String)> {
        let count = self.results().count();
        let finished =
            self.results().filter(|(_, _, own, _)| own.status == Status::Finished).count();
        let details = match self.results().find(|(_, _, own, _)| own.status != Status::Finished) {
            Some((fixture, seat, own, _)) => {
                let detail = self
                    .ledger
                    .line(fixture.id)?
                    .outcome
                    .agents
                    .swap_remove(seat)
                    .detail
                    .unwrap_or_default();
                format!("The first fault was \"{}\", in match {}: {detail}", own.status, fixture.id)
            }
            None => String::new(),
        };
        Ok((
            ratio(finished as f64, count),
            format!("It finished {finished} of {count} matches"),
            details,
        ))
    }

    fn wins(&self, opponent: &str, games: u32, draw: f64) -> (f64, String, String) {
        let against = self.results().filter(|(fixture, seat, ..)| {
            self.plan.entries[fixture.seats[1 - seat]].name == opponent
        });
        let mut record = WinsDrawsLosses::default();
        for (_, _, own, other) in against.take(games as usize) {
            record.add(own.against(&other));
        }
        let WinsDrawsLosses { wins: won, draws: drew, losses: lost } = record;
        let share = ratio(f64::from(won) + draw * f64::from(drew), games as usize);
        (
            share,
            format!("Against {opponent} it won {won}, drew {drew} and lost {lost}"),
            String::new(),
        )
    }
}

fn ratio(part: f64, whole: usize) -> f64 {
    part / whole.max(1) as f64
}
