//! Points for the mean lead over an opponent, and how many games that takes.
//!
//! The leads of two reference agents set the scale, so one rubric fits any maze and any length of match.

use arena_games::Problem;
use arena_host::Status;

use super::{
    interval::Mean,
    rubric::{Criterion, Level, Rubric},
};
use crate::{Fixture, Plan, result::SeatResult};

/// The standard deviation at which a grade needs no more games, as a share of the points.
const SURE_ENOUGH: f64 = 0.0125;
/// How much of all the games may have been played after each round but the first.
pub(crate) const ROUNDS: [f64; 2] = [0.6, 1.0];

/// In a described game, a reference agent first plays this many games.
pub(crate) const FIRST_REFERENCE_GAMES: usize = 96;
/// It may go on to this many, or to the rubric's `games` if those are more.
pub(crate) const MOST_REFERENCE_GAMES: usize = 384;
/// The standard error at which it needs no more games, as a share of the scale.
const KNOWN_WELL: f64 = 0.025;

/// One criterion, with the leads at which its share is 0 and 1.
pub(crate) struct Ramp<'a> {
    pub criterion: &'a Criterion,
    pub from: Mean,
    pub to: Mean,
}

impl Ramp<'_> {
    pub fn share(&self, lead: f64) -> f64 {
        let (above, span) = (lead - self.from.value, self.to.value - self.from.value);
        // Without a scale there is nothing to earn, whatever the thresholds.
        if span > 0.0 { above / span } else { -1.0 }
    }

    pub fn lead_at(&self, share: f64) -> f64 {
        self.from.value + share * (self.to.value - self.from.value).max(0.0)
    }

    /// Whether `to` is clearly better than `from` under these settings.
    pub fn is_sound(&self) -> bool {
        self.to.value - self.from.value > 2.0 * self.error()
    }

    /// Fails if it is clearly worse.
    pub fn check_order(&self) -> Result<(), Problem> {
        let (name, from, to) = (&self.criterion.name, self.from.value, self.to.value);
        if from - to <= 4.0 * self.error() {
            return Ok(());
        }
        Err(Problem::new(
            format!("in \"{name}\", `from` leads by {from:.1}, and `to` by only {to:.1}"),
            "make `to` the stronger one, or change the settings",
        ))
    }

    /// Whether one of its ends is known well enough.
    pub fn knows(&self, end: &Mean) -> bool {
        end.error() <= KNOWN_WELL * (self.to.value - self.from.value).abs()
    }

    /// For a described game: fails unless `to` clearly scores more.
    pub fn check_scores(&self) -> Result<(), Problem> {
        let (name, from, to) = (&self.criterion.name, self.from.value, self.to.value);
        if to - from > 3.0 * self.error() {
            return Ok(());
        }
        let (verdict, fix) = match from - to > 3.0 * self.error() {
            true => ("`to` is the weaker", "make `to` the stronger agent".to_owned()),
            false => (
                "they cannot be told apart",
                format!("give the criterion more `games` than {}", self.most_games()),
            ),
        };
        Err(Problem::new(
            format!(
                "in \"{name}\", `from` scores {from:.1} and `to` scores {to:.1}: {verdict}, so no grade would be fair"
            ),
            format!(
                "{fix}, make `mcts` stronger with --set rules.effort=N, or write scores as numbers for `from` and `to`"
            ),
        ))
    }

    /// For a described game: a warning, if chance may have moved the scale by much of its length.
    pub fn doubt(&self) -> Option<String> {
        let (name, from, to) = (&self.criterion.name, self.from.value, self.to.value);
        let [below, above] = [self.from, self.to].map(|end| end.interval().high - end.value);
        (self.error() > 3.0 * KNOWN_WELL * (to - from)).then(|| format!(
            "the scale of \"{name}\" is rough: `from` scores {from:.1} ± {below:.1}, and `to` scores {to:.1} ± {above:.1}. That moves the whole class's points, and is not in the intervals. Give it more `games` than {}, or write numbers for `from` and `to`",
            self.most_games()
        ))
    }

    fn most_games(&self) -> usize {
        self.from.games.max(self.to.games).max(MOST_REFERENCE_GAMES)
    }

    fn error(&self) -> f64 {
        self.from.error().hypot(self.to.error())
    }
}

/// All the points that depend on the lead over one opponent.
pub(crate) struct Curve<'a> {
    pub opponent: &'a str,
    /// The rubric's share of the games for it.
    pub games: usize,
    pub ramps: Vec<Ramp<'a>>,
}

impl<'a> Curve<'a> {
    /// `measure` gives a reference agent's lead over an opponent, once that has been played.
    pub fn all(
        rubric: &'a Rubric,
        measure: impl Fn(&str, &str) -> Option<Mean>,
    ) -> Option<Vec<Self>> {
        let curve = |(opponent, games): (&'a str, u32)| {
            let lead = |level: &Level| match level {
                Level::Lead(lead) => Some(Mean::of(&[(0, *lead)])),
                Level::Agent(agent) => measure(agent, opponent),
            };
            let ramp = |(criterion, [from, to]): (&'a Criterion, [&Level; 2])| {
                Some(Ramp { criterion, from: lead(from)?, to: lead(to)? })
            };
            let ramps =
                rubric.margins_against(opponent).into_iter().map(ramp).collect::<Option<_>>()?;
            Some(Self { opponent, games: games as usize, ramps })
        };
        rubric.margin_opponents().into_iter().map(curve).collect()
    }

    pub fn points(&self, lead: f64) -> f64 {
        self.ramps.iter().map(|ramp| ramp.criterion.award(ramp.share(lead))).sum()
    }

    /// The lead that earns nothing. Leaving a match must not be a way to escape a strong opponent.
    pub fn floor(&self) -> f64 {
        self.ramps.iter().map(|ramp| ramp.from.value).fold(f64::MAX, f64::min)
    }

    /// The variance of the points if there were this many games. It is 0 far from any slope.
    fn variance(&self, mean: &Mean, games: usize) -> f64 {
        const REACH: f64 = 2.5;
        let (step, here) = (REACH * mean.scatter / (games as f64).sqrt(), self.points(mean.value));
        let (up, down) =
            (self.points(mean.value + step) - here, here - self.points(mean.value - step));
        (up.max(down) / REACH).powi(2)
    }
}

/// An entry's lead in one match, with the match's maze or role. After a fault, or a random move in
/// place of an illegal one, it is no more than `floor`.
///
/// In a game with roles it is the score itself, since roles may have the same aim, or no rival.
pub(crate) fn lead(
    plan: &Plan,
    fixture: &Fixture,
    results: &[SeatResult],
    entry: usize,
    floor: f64,
) -> (usize, f64) {
    let (own, other) = match fixture.measured {
        Some(seat) => (results[seat], SeatResult { score: 0, ..results[seat] }),
        None => fixture.sides(entry, results),
    };
    let lead = (own.score - other.score) as f64;
    let is_own_work = own.status == Status::Finished && !plan.stood_in(own.refused_moves);
    (fixture.stratum(), if is_own_work { lead } else { lead.min(floor) })
}

/// The games of the first round, out of a criterion's. A `block` has each seat in each maze once.
pub(crate) fn first_round(games: usize, block: usize) -> usize {
    (games / 4).max(games.min(12)).next_multiple_of(block)
}

/// How many games to have played against each opponent after the next round. Each block goes where
/// it steadies the grade most. `part` is one of [`ROUNDS`].
pub(crate) fn next_round(
    curves: &[Curve<'_>],
    means: &[Mean],
    total: f64,
    part: f64,
    block: usize,
) -> Vec<usize> {
    let budget = part * curves.iter().map(|curve| curve.games).sum::<usize>() as f64;
    let mut games: Vec<usize> = means.iter().map(|mean| mean.games).collect();
    let variance = |index: usize, games: usize| curves[index].variance(&means[index], games);
    while (games.iter().sum::<usize>() + block) as f64 <= budget
        && (0..games.len()).map(|it| variance(it, games[it])).sum::<f64>()
            > (SURE_ENOUGH * total).powi(2)
    {
        // A variance falls as one over the games.
        let gain = |index: usize| variance(index, games[index]) / (games[index] + block) as f64;
        let best = (0..games.len()).max_by(|&a, &b| gain(a).total_cmp(&gain(b)));
        games[best.expect("a variance above 0 has a curve")] += block;
    }
    games
}
