//! What one student's matches and checks earn, and the words that explain it.

use arena_games::visible_lines;
use arena_host::{Status, check::Finding};
use serde::Serialize;

use super::{
    hundredths,
    interval::{Interval, Mean},
    margin::{self, Curve},
    rubric::{Criterion, Measure, Rubric},
};
use crate::{
    Fixture, Plan, Schedule,
    result::{GameResult, SeatResult, WinsDrawsLosses},
    schedule::Results,
    standings::tenths,
    words::illegal_moves,
};

/// One criterion's result, with Gradescope's names for the fields.
#[derive(Clone, Debug, Serialize)]
pub struct Test {
    /// The criterion's name.
    pub name: String,
    /// The points earned.
    pub score: f64,
    /// The most points.
    pub max_score: f64,
    /// What was measured, for the student.
    pub output: String,
}

/// All that is known of one student's agent.
pub(super) struct Evidence<'a> {
    pub plan: &'a Plan,
    pub schedule: &'a Schedule,
    pub results: Results<'a>,
    pub curves: &'a [Curve<'a>],
    pub entry: usize,
    /// There are none if the checks have not been run.
    pub findings: Vec<Finding>,
    /// The words for its first fault.
    pub first_fault: String,
}

/// A share, with what to say of it.
struct Measured {
    share: Interval,
    summary: String,
    details: String,
}

impl Evidence<'_> {
    /// Each criterion's result, and their sum.
    pub fn earn(&self, rubric: &Rubric) -> (Vec<Test>, Interval) {
        let test = |criterion: &Criterion, score: f64, output: &str| Test {
            name: criterion.name.clone(),
            score: hundredths(score),
            max_score: criterion.points,
            output: visible_lines(output),
        };
        if self.plan.entries[self.entry].broken.is_some() {
            let tests = rubric.criteria.iter().map(|criterion| test(criterion, 0.0, "Not run."));
            return (tests.collect(), Interval::default());
        }
        let leads: Vec<(&Curve<'_>, Mean)> =
            self.curves.iter().map(|it| (it, self.lead(it))).collect();
        let mut parts: Vec<Interval> = leads
            .iter()
            .map(|(curve, mean)| mean.interval().map(|lead| curve.points(lead)))
            .collect();
        // Criteria that count the same wins rise and fall together.
        let (mut by_opponent, mut tests) = (std::collections::BTreeMap::new(), Vec::new());
        for criterion in &rubric.criteria {
            let (Measured { share, summary, details }, games_of) = match &criterion.measure {
                Measure::Check => (self.check(), None),
                Measure::Finishes => (self.finishes(), None),
                Measure::Wins { opponent, games, draw } => {
                    (self.wins(opponent, *games, *draw), Some(opponent))
                }
                Measure::Margin { .. } => {
                    let (points, output) = self.explain_lead(criterion, &leads);
                    tests.push(test(criterion, points, &output));
                    continue;
                }
            };
            let points = share.map(|share| criterion.award(share));
            let sum: &mut Interval = by_opponent.entry(games_of).or_default();
            *sum = Interval {
                low: sum.low + points.low,
                value: sum.value + points.value,
                high: sum.high + points.high,
            };
            let [percent, zero_at, full_at] =
                [share.value, criterion.zero_at, criterion.full_at].map(|it| tenths(100.0 * it));
            let output = format!(
                "{summary}: {percent}%. Points start at {zero_at}% and are full at {full_at}%.\n{details}"
            );
            tests.push(test(criterion, points.value, &output));
        }
        parts.extend(by_opponent.into_values());
        // The grade is the sum of what the student is shown.
        let (sum, shown) =
            (Interval::sum(&parts), tests.iter().map(|test| test.score).sum::<f64>());
        (
            tests,
            sum.map(|end| {
                hundredths((end - sum.value + shown).clamp(0.0, rubric.total().max(shown)))
            }),
        )
    }

    /// Its own result and its opponent's, if the match has been played.
    fn sides(&self, fixture: &Fixture) -> Option<(SeatResult, SeatResult)> {
        Some(fixture.sides(self.entry, &(self.results)(fixture)?))
    }

    fn check(&self) -> Measured {
        let (passed, count) =
            (self.findings.iter().filter(|finding| finding.passed).count(), self.findings.len());
        let failures = self.findings.iter().filter_map(|it| Some((&it.title, it.fault.as_ref()?)));
        let details = failures.map(|(title, fault)| {
            format!("Failed \"{title}\": {}\nFix: {}\n", fault.fault, fault.fix)
        });
        Measured {
            share: Interval::exactly(passed as f64 / count.max(1) as f64),
            summary: format!("It passed {passed} of {count} checks of `arena check`"),
            details: details.collect(),
        }
    }

    fn finishes(&self) -> Measured {
        let played =
            self.schedule.of_entry(self.entry).filter_map(|it| Some((it.seed, self.sides(it)?.0)));
        let mut played: Vec<(u64, f64)> = played
            .map(|(seed, own)| (seed, u8::from(own.status == Status::Finished).into()))
            .collect();
        played.sort_by_key(|&(seed, _)| seed);
        let finished = played.iter().filter(|game| game.1 > 0.0).count();
        Measured {
            share: share_by_seed(&played),
            summary: format!("It finished {finished} of {} matches", played.len()),
            details: self.refusals(self.schedule.of_entry(self.entry), "") + &self.first_fault,
        }
    }

    /// A line on its illegal moves in these games, if it had any. `cost` is what it means for the points
    /// when the arena played in its place.
    fn refusals<'f>(&self, fixtures: impl Iterator<Item = &'f Fixture>, cost: &str) -> String {
        let counts = fixtures.filter_map(|it| Some(self.sides(it)?.0.refused_moves));
        let counts: Vec<u32> = counts.filter(|&count| count > 0).collect();
        let Some(moves) = illegal_moves(counts.iter().copied().map(u64::from).sum()) else {
            return String::new();
        };
        let outcome = match self.plan.stood_in(counts[0]) {
            true => format!("A random move was played for each.{cost}"),
            false => "Nothing was played for them.".to_owned(),
        };
        format!("It sent {moves}, in {} of them. {outcome}\n", counts.len())
    }

    fn wins(&self, opponent: &str, games: u32, draw: f64) -> Measured {
        let mut record = WinsDrawsLosses::default();
        let mut worth = |fixture: &Fixture| {
            let sides = self.sides(fixture);
            let result = sides.map(|(own, other)| own.against(&other));
            result.inspect(|&result| record.add(result));
            match result.filter(|_| sides.is_some_and(|it| !self.plan.stood_in(it.0.refused_moves)))
            {
                Some(GameResult::Win) => (fixture.seed, 1.0),
                Some(GameResult::Draw) => (fixture.seed, draw),
                Some(GameResult::Loss) | None => (fixture.seed, 0.0),
            }
        };
        let fixtures = self.schedule.for_wins(self.plan, self.entry, opponent);
        let results: Vec<(u64, f64)> =
            fixtures.iter().take(games as usize).map(&mut worth).collect();
        let WinsDrawsLosses { wins: won, draws: drew, losses: lost } = record;
        let refusals =
            self.refusals(fixtures.iter().take(games as usize), " Those games earn nothing.");
        Measured {
            share: share_by_seed(&results),
            summary: format!("Against {opponent} it won {won}, drew {drew} and lost {lost}"),
            details: match games - record.games() {
                0 => refusals,
                left => {
                    format!("{refusals}Time ran out before {left} more games, which earn nothing.")
                }
            },
        }
    }

    /// If time ran out, a game of the first round earns nothing, and a later one is left out.
    fn lead(&self, curve: &Curve<'_>) -> Mean {
        let fixtures = self.schedule.for_margin(self.plan, self.entry, curve.opponent);
        let first_round = margin::first_round(curve.games, self.plan.block());
        let lead = |(game, fixture): (usize, &Fixture)| match (self.results)(fixture) {
            Some(results) => {
                Some(margin::lead(self.plan, fixture, &results, self.entry, curve.floor()))
            }
            None => (game < first_round).then(|| (fixture.stratum(), curve.floor())),
        };
        Mean::of(&fixtures.iter().enumerate().filter_map(lead).collect::<Vec<_>>())
    }

    fn explain_lead(&self, criterion: &Criterion, leads: &[(&Curve<'_>, Mean)]) -> (f64, String) {
        let mut ramps = leads
            .iter()
            .flat_map(|(curve, mean)| curve.ramps.iter().map(move |it| (curve, mean, it)));
        let (curve, mean, ramp) = ramps
            .find(|it| std::ptr::eq(it.2.criterion, criterion))
            .expect("each margin has a ramp");
        let [lead, zero_at, full_at, floor] = [
            mean.value,
            ramp.lead_at(criterion.zero_at),
            ramp.lead_at(criterion.full_at),
            curve.floor(),
        ]
        .map(hundredths);
        let fixtures = self.schedule.for_margin(self.plan, self.entry, curve.opponent);
        let played: Vec<Status> =
            fixtures.iter().filter_map(|it| Some(self.sides(it)?.0.status)).collect();
        let (measure, noun) = match self.plan.seats() {
            None => {
                (format!("lead over {} (its score less the opponent's)", curve.opponent), "lead")
            }
            Some(1) => ("mean score".to_owned(), "score"),
            Some(_) => (format!("mean score against {}, over all roles,", curve.opponent), "score"),
        };
        let scale = match ramp.to.value > ramp.from.value {
            true => format!("Points start at {zero_at} and are full at {full_at}."),
            false => {
                "Under these settings the rubric gives no points for any result; tell your teacher."
                    .to_owned()
            }
        };
        let mut output =
            format!("Its {measure} counts as {lead}, from {} games. {scale}\n", played.len());
        if let faults @ 1.. = played.iter().filter(|&&status| status != Status::Finished).count() {
            output += &format!(
                "It had a fault in {faults} of them, where the {noun} counts as at most {floor}.\n"
            );
        }
        output += &self.refusals(
            fixtures.iter(),
            &format!(" In those games the {noun} counts as at most {floor}."),
        );
        if let unplayed @ 1.. = mean.games - played.len() {
            output += &format!(
                "Time ran out before {unplayed} more, where the {noun} counts as {floor}.\n"
            );
        }
        (criterion.award(ramp.share(mean.value)), output)
    }
}

/// The games of one seed must stand together.
fn share_by_seed(games: &[(u64, f64)]) -> Interval {
    let seeds = games.chunk_by(|a, b| a.0 == b.0).map(|seed| seed.iter().map(|it| it.1).collect());
    Interval::of_share(&seeds.collect::<Vec<_>>())
}
