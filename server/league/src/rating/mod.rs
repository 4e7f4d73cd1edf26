//! Bradley-Terry ratings, fitted to all results at once, so that their order cannot matter.
//!
//! A match of several agents counts as its pairs, each with a share of the weight. That gives the
//! strengths of the Plackett-Luce model. A weak prior keeps a perfect score finite.

mod matrix;

use matrix::Matrix;

use crate::result::GameResult;

/// Elo points for one unit of log-odds.
const ELO: f64 = 400.0 / std::f64::consts::LN_10;
/// The standard deviation of the prior, in Elo.
const PRIOR: f64 = 600.0;
/// Half the width of a 95% interval, in standard deviations.
const Z: f64 = 1.96;

/// One entry against another in one match.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bout {
    /// Bouts with the same table and seed are not independent, and must be adjacent.
    pub cluster: u32,
    pub sides: [u32; 2],
    /// What the first side took: 0, ½ or 1.
    pub share: f32,
    pub weight: f32,
}

impl Bout {
    /// The bouts of a match, from each entry's rank.
    pub fn of_match(cluster: u32, ranked: &[(u32, u16)]) -> impl Iterator<Item = Self> {
        let weight = 2.0 / ranked.len() as f32;
        ranked.iter().enumerate().flat_map(move |(index, &(first, own))| {
            ranked[index + 1..].iter().filter(move |(second, _)| *second != first).map(
                move |&(second, other)| {
                    let share = GameResult::of_ranks(own, other).half_points() as f32 / 2.0;
                    Self { cluster, sides: [first, second], share, weight }
                },
            )
        })
    }

    fn sides(&self) -> [usize; 2] {
        self.sides.map(|side| side as usize)
    }

    /// The slope and the curvature of its log-likelihood in the first side's lead.
    fn derivatives(&self, strengths: &[f64]) -> (f64, f64) {
        let [a, b] = self.sides();
        let (expected, weight) =
            (1.0 / (1.0 + (strengths[b] - strengths[a]).exp()), f64::from(self.weight));
        (weight * (f64::from(self.share) - expected), weight * expected * (1.0 - expected))
    }
}

/// Ratings in Elo, whose mean is 0.
#[derive(Debug)]
pub(crate) struct Ratings {
    strengths: Vec<f64>,
    /// By the model, and by the observed scatter of the clusters. The first is too small if games on
    /// one seed go alike, and the second if there are few games, so the larger is used.
    covariances: [Matrix; 2],
}

impl Ratings {
    pub fn fit(entries: usize, bouts: &[Bout]) -> Self {
        let precision = (ELO / PRIOR).powi(2);
        let mut strengths = vec![0.0; entries];
        let mut rounds = 0..100;
        let factors = loop {
            let mut slope: Vec<f64> =
                strengths.iter().map(|strength| -precision * strength).collect();
            let mut curvature = Matrix::diagonal(entries, precision);
            for bout in bouts {
                let ([a, b], (first, second)) = (bout.sides(), bout.derivatives(&strengths));
                slope[a] += first;
                slope[b] -= first;
                curvature[(a, a)] += second;
                curvature[(b, b)] += second;
                curvature[(a, b)] -= second;
                curvature[(b, a)] -= second;
            }
            // The prior makes it positive definite.
            let factors = curvature.cholesky();
            let step = factors.solve(&slope);
            let longest = step.iter().map(|change| change.abs()).fold(0.0, f64::max);
            if longest < 1e-9 || rounds.next().is_none() {
                break factors;
            }
            // Newton's method can overshoot from far away.
            for (strength, change) in strengths.iter_mut().zip(step) {
                *strength += change / longest.max(1.0);
            }
        };
        let inverse = factors.inverse();
        let scatter = inverse.times(&scatter(entries, bouts, &strengths)).times(&inverse);
        // The games say nothing of the mean, which is fixed at 0, so its variance is taken out.
        Self {
            strengths,
            covariances: [inverse.plus(-1.0 / (precision * entries as f64)), scatter],
        }
    }

    pub fn elo(&self, entry: usize) -> f64 {
        ELO * self.strengths[entry]
    }

    /// Half the width of an entry's 95% interval.
    pub fn margin(&self, entry: usize) -> f64 {
        self.widest(|covariance| covariance[(entry, entry)])
    }

    /// Whether the 95% interval of the difference between two entries leaves out 0.
    pub fn tells_apart(&self, a: usize, b: usize) -> bool {
        (self.elo(a) - self.elo(b)).abs() > self.widest(|c| c[(a, a)] + c[(b, b)] - 2.0 * c[(a, b)])
    }

    fn widest(&self, variance: impl Fn(&Matrix) -> f64) -> f64 {
        Z * ELO * self.covariances.iter().map(variance).fold(0.0, f64::max).sqrt()
    }
}

/// The sum over clusters of the outer product of each one's slope.
fn scatter(entries: usize, bouts: &[Bout], strengths: &[f64]) -> Matrix {
    let (mut sum, mut slopes) = (Matrix::diagonal(entries, 0.0), Vec::<(usize, f64)>::new());
    for cluster in bouts.chunk_by(|one, next| one.cluster == next.cluster) {
        slopes.clear();
        for bout in cluster {
            let ([a, b], (slope, _)) = (bout.sides(), bout.derivatives(strengths));
            for (entry, slope) in [(a, slope), (b, -slope)] {
                match slopes.iter_mut().find(|(known, _)| *known == entry) {
                    Some((_, total)) => *total += slope,
                    None => slopes.push((entry, slope)),
                }
            }
        }
        for &(row, one) in &slopes {
            for &(column, other) in &slopes {
                sum[(row, column)] += one * other;
            }
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_wins_in_four_are_191_elo_in_any_order() {
        let bouts = |order: fn(u32) -> u32| -> Vec<Bout> {
            (0..4000)
                .flat_map(|n| {
                    Bout::of_match(
                        n,
                        &[(0, 1), (1, if order(n).is_multiple_of(4) { 0 } else { 2 })],
                    )
                    .collect::<Vec<_>>()
                })
                .collect()
        };
        let (mixed, sorted) =
            (Ratings::fit(2, &bouts(|n| n)), Ratings::fit(2, &bouts(|n| n / 1000)));
        assert!(
            (mixed.elo(0) - mixed.elo(1) - 190.85).abs() < 0.1
                && (mixed.elo(0) - sorted.elo(0)).abs() < 1e-6
        );
        // The standard error of the log-odds is 1/√(n p q), and each side has half of it.
        assert!((mixed.margin(0) - Z * ELO / 750f64.sqrt() / 2.0).abs() < 0.01);
        assert!(mixed.tells_apart(0, 1));
    }

    #[test]
    fn a_perfect_score_and_no_games_both_stay_finite() {
        let ratings = Ratings::fit(
            3,
            &Vec::from_iter((0..50).flat_map(|n| Bout::of_match(n, &[(0, 1), (1, 2)]))),
        );
        assert!((300.0..1000.0).contains(&ratings.elo(0)) && ratings.elo(2).abs() < 1e-6);
        assert!(ratings.margin(2) > 900.0 && !ratings.tells_apart(0, 2));
    }
}
