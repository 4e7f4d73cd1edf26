//! Is A stronger than B? A sequential test on pairs of games.
//!
//! The two games of a pair share a seed with the seats swapped, so they are not independent, and the
//! pair is the unit: A scores 0, ½, 1, 1½ or 2. Two generalised sequential probability ratio tests
//! run side by side, each of "equal" against a lead of the margin for one side. Each hypothesis is
//! given the distribution over the five scores that fits the data best, so no draw rate is assumed.

use serde::Serialize;

/// How often two equal agents are called unequal, and how often a lead of the margin is missed.
const FALSE_LEAD: f64 = 0.05;
const MISSED_LEAD: f64 = 0.05;
/// How much log-likelihood an interval spans. The usual 1.92 covers too rarely when the data decide
/// where to stop; with this, simulation gives 95% or more.
const INTERVAL_DROP: f64 = 3.0;

/// What a comparison has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// A is stronger.
    AStronger,
    /// B is stronger.
    BStronger,
    /// Any difference is smaller than the margin.
    Similar,
    /// It takes more games to tell.
    Undecided,
}

/// A's lead in Elo, with an interval that holds the truth at least 95% of the time. A value is
/// infinite when the games set no bound on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The best guess.
    pub elo: f64,
    /// The least that is plausible.
    pub low: f64,
    /// The most that is plausible.
    pub high: f64,
}

/// The state of a comparison.
#[derive(Clone, Debug)]
pub struct Sprt {
    /// A's expected score with a lead of the margin, and with B leading by it.
    alternatives: [f64; 2],
    /// Which of the two has been ruled out.
    rejected: [bool; 2],
    pairs: [u32; 5],
    verdict: Verdict,
}

/// The share of points that goes with a lead in Elo.
pub fn expected_score(elo: f64) -> f64 {
    1.0 / (1.0 + 10f64.powf(-elo / 400.0))
}

fn elo(score: f64) -> f64 {
    400.0 * (score / (1.0 - score)).log10()
}

impl Sprt {
    /// A test that finds leads of `margin` Elo or more.
    pub fn new(margin: f64) -> Self {
        let alternatives = [margin, -margin].map(expected_score);
        Self { alternatives, rejected: [false; 2], pairs: [0; 5], verdict: Verdict::Undecided }
    }

    /// Adds a pair in which A took this many half points, from 0 to 4.
    pub fn add(&mut self, half_points: usize) -> Verdict {
        self.pairs[half_points] += 1;
        let accept = ((1.0 - MISSED_LEAD) / (FALSE_LEAD / 2.0)).ln();
        let reject = (MISSED_LEAD / (1.0 - FALSE_LEAD / 2.0)).ln();
        let equal = self.log_likelihood(0.5);
        for (side, verdict) in [Verdict::AStronger, Verdict::BStronger].into_iter().enumerate() {
            if !self.rejected[side] {
                let ratio = self.log_likelihood(self.alternatives[side]) - equal;
                self.rejected[side] = ratio <= reject;
                if ratio >= accept {
                    self.verdict = verdict;
                }
            }
        }
        if self.rejected == [true; 2] {
            self.verdict = Verdict::Similar;
        }
        self.verdict
    }

    /// What has been found so far.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// How many pairs gave A 0, 1, 2, 3 and 4 half points.
    pub fn pairs(&self) -> [u32; 5] {
        self.pairs
    }

    /// A's share of the points.
    pub fn score(&self) -> f64 {
        let total = f64::from(self.pairs.iter().sum::<u32>());
        if total == 0.0 {
            0.5
        } else {
            self.outcomes().map(|(score, count)| score * count).sum::<f64>() / total
        }
    }

    /// A's lead, by profile likelihood.
    pub fn estimate(&self) -> Estimate {
        let best = self.score();
        // At the best guess the observed shares themselves fit, and the value there is 0.
        let edge = |bound: f64| {
            let edge = bisect(best, bound, |mean| self.log_likelihood(mean) > -INTERVAL_DROP);
            elo(if (edge - bound).abs() < 1e-6 { bound } else { edge })
        };
        Estimate { elo: elo(best), low: edge(0.0), high: edge(1.0) }
    }

    fn outcomes(&self) -> impl Iterator<Item = (f64, f64)> {
        (0..)
            .zip(self.pairs)
            .filter(|&(_, count)| count > 0)
            .map(|(n, count)| (f64::from(n) / 4.0, f64::from(count)))
    }

    /// The log-likelihood of the best distribution with this mean, less that of the best of all.
    ///
    /// That distribution divides each observed share by 1 + t (score − mean), for the t that makes
    /// the result least, among those that keep every divisor positive.
    fn log_likelihood(&self, mean: f64) -> f64 {
        let mean = mean.clamp(1e-9, 1.0 - 1e-9);
        let slope = |t: f64| {
            self.outcomes()
                .map(|(score, count)| count * (score - mean) / (1.0 + t * (score - mean)))
                .sum::<f64>()
        };
        let t = bisect(-1.0 / (1.0 - mean), 1.0 / mean, |t| slope(t) > 0.0);
        -self.outcomes().map(|(score, count)| count * (t * (score - mean)).ln_1p()).sum::<f64>()
    }
}

/// The point between `inside` and `outside` where `holds` stops holding.
fn bisect(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..32 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside.midpoint(outside)
}

#[cfg(test)]
mod tests {
    use arena_games::Chance;

    use super::*;

    const RUNS: u32 = 1000;

    /// How pairs of games go: the share of draws, and how much a seed favours one seat.
    const STYLES: [(f64, f64); 3] = [(0.0, 0.0), (0.4, 0.0), (0.1, 0.25)];

    /// The shares of runs that end in each verdict and that cover the truth, and their mean pairs.
    fn simulate(lead: f64, (draws, seat_bias): (f64, f64)) -> ([f64; 3], f64, f64) {
        let mut chance = Chance::new(lead.to_bits(), 0);
        let (mut verdicts, mut covered, mut pairs) = ([0.0; 3], 0.0, 0.0);
        for _ in 0..RUNS {
            let mut game = |bias: f64| {
                let (roll, win) = (
                    f64::from(chance.below(1 << 30)) / f64::from(1 << 30),
                    expected_score(lead) + bias - draws / 2.0,
                );
                usize::from(roll < win) + usize::from(roll < win + draws)
            };
            let mut test = Sprt::new(50.0);
            while test.add(game(seat_bias) + game(-seat_bias)) == Verdict::Undecided {}
            let Estimate { low, high, .. } = test.estimate();
            verdicts[test.verdict() as usize] += 1.0;
            covered += f64::from((low..=high).contains(&lead));
            pairs += f64::from(test.pairs().iter().sum::<u32>());
        }
        let share = |count: f64| count / f64::from(RUNS);
        let result = (verdicts.map(share), share(covered), share(pairs));
        println!("lead {lead}, draws {draws}, seat bias {seat_bias}: {result:.3?}");
        result
    }

    /// 5%, and two standard errors of the simulation.
    const ALLOWED: f64 = 0.064;

    #[test]
    fn equal_agents_are_called_unequal_once_in_twenty() {
        for style in STYLES {
            let ([a, b, _], covered, _) = simulate(0.0, style);
            assert!((0.02..ALLOWED).contains(&(a + b)) && 1.0 - covered < ALLOWED);
        }
    }

    #[test]
    fn a_lead_of_the_margin_is_missed_once_in_twenty() {
        for (lead, style) in [50.0, -50.0, 50.0].into_iter().zip(STYLES) {
            let (verdicts, covered, _) = simulate(lead, style);
            assert!(1.0 - verdicts[usize::from(lead < 0.0)] < ALLOWED && 1.0 - covered < ALLOWED);
        }
    }

    #[test]
    fn the_interval_covers_other_leads_too_and_a_large_one_is_found_sooner() {
        let [(_, near, slow), (_, far, quick)] =
            [25.0, 200.0].map(|lead| simulate(lead, STYLES[0]));
        assert!(1.0 - near.min(far) < ALLOWED && quick < slow / 3.0);
    }

    #[test]
    fn one_sided_and_all_drawn_series_end() {
        for (half_points, verdict, length) in
            [(4, Verdict::AStronger, 28), (0, Verdict::BStronger, 28), (2, Verdict::Similar, 20)]
        {
            let mut test = Sprt::new(50.0);
            assert_eq!((1..99).find(|_| test.add(half_points) != Verdict::Undecided), Some(length));
            assert_eq!(test.verdict(), verdict);
            assert_eq!(test.estimate().high.is_infinite(), half_points == 4);
        }
    }
}
