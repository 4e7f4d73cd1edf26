//! How far chance may have moved a measurement, at 95%.

const Z: f64 = 1.959_964;

/// A value with its interval.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub value: f64,
    pub high: f64,
}

impl Interval {
    pub fn exactly(value: f64) -> Self {
        Self { low: value, value, high: value }
    }

    /// `rising` must never fall.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { low: rising(self.low), value: rising(self.value), high: rising(self.high) }
    }

    /// The sum of independent parts. Each side's distances add as variances do, so a part that is
    /// stuck at its limit on one side adds nothing there. (Zou and Donner's MOVER.)
    pub fn sum(parts: &[Self]) -> Self {
        let value = parts.iter().map(|part| part.value).sum::<f64>();
        let distance = |end: fn(&Self) -> f64| {
            parts.iter().map(|part| (end(part) - part.value).powi(2)).sum::<f64>().sqrt()
        };
        Self { low: value - distance(|it| it.low), value, high: value + distance(|it| it.high) }
    }

    /// Wilson's interval for the mean of results from 0 to 1. Games on one seed tend to agree, so
    /// they count for between one and all of them, by how much the seeds differ.
    pub fn of_share(seeds: &[Vec<f64>]) -> Self {
        let games = seeds.iter().map(Vec::len).sum::<usize>() as f64;
        if games == 0.0 {
            return Self::default();
        }
        let (count, share) = (seeds.len() as f64, seeds.iter().flatten().sum::<f64>() / games);
        let residual =
            |seed: &Vec<f64>| seed.iter().map(|result| result - share).sum::<f64>().powi(2);
        let variance = seeds.iter().map(residual).sum::<f64>() / games.powi(2) * count
            / (count - 1.0).max(1.0);
        let spread = share * (1.0 - share);
        let n = match (variance > 1e-12, spread > 1e-12) {
            (true, _) => (spread / variance).clamp(count, games),
            (false, true) => games,
            (false, false) => count,
        };
        let pull = Z * Z / n;
        let centre = (share + pull / 2.0) / (1.0 + pull);
        let half = Z * (spread / n + pull / (4.0 * n)).sqrt() / (1.0 + pull);
        Self {
            low: (centre - half).clamp(0.0, share),
            value: share,
            high: (centre + half).clamp(share, 1.0),
        }
    }
}

/// The mean of some games' leads, with each maze counting alike.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Mean {
    pub value: f64,
    /// The standard deviation of one game within its maze.
    pub scatter: f64,
    pub games: usize,
    freedom: usize,
}

impl Mean {
    /// Each lead comes with its maze.
    pub fn of(leads: &[(usize, f64)]) -> Self {
        let mut sorted = leads.to_vec();
        sorted.sort_by_key(|&(maze, _)| maze);
        let (mut sum, mut squares, mut mazes) = (0.0, 0.0, 0);
        for games in sorted.chunk_by(|a, b| a.0 == b.0) {
            let mean = games.iter().map(|game| game.1).sum::<f64>() / games.len() as f64;
            squares += games.iter().map(|game| (game.1 - mean).powi(2)).sum::<f64>();
            (sum, mazes) = (sum + mean, mazes + 1);
        }
        let freedom = (leads.len() - mazes).max(1);
        let scatter = (squares / freedom as f64).sqrt();
        Self { value: sum / mazes.max(1) as f64, scatter, games: leads.len(), freedom }
    }

    pub fn error(&self) -> f64 {
        self.scatter / (self.games.max(1) as f64).sqrt()
    }

    /// Student's interval, by the first terms of Fisher's series for its quantile.
    pub(super) fn interval(&self) -> Interval {
        let n = self.freedom.max(1) as f64;
        let half = self.error() * (Z + 2.372 / n + 2.822 / n.powi(2) + 2.556 / n.powi(3));
        Interval { low: self.value - half, value: self.value, high: self.value + half }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_intervals_are_those_of_the_tables() {
        let ends = |it: Interval| [it.low, it.high].map(|end| (1000.0 * end).round() / 1000.0);
        let leads: Vec<_> = (1..=11).map(|lead| (0, f64::from(lead))).collect();
        assert_eq!(ends(Mean::of(&leads).interval()), [3.772, 8.228]);
        assert_eq!(ends(Interval::of_share(&vec![vec![1.0, 1.0]; 10])), [0.722, 1.0]);
        let two_mazes = Mean::of(&[(0, 1.0), (1, 101.0), (0, 3.0), (1, 103.0), (0, 2.0)]);
        assert_eq!((two_mazes.value, two_mazes.scatter), (52.0, (4.0f64 / 3.0).sqrt()));
    }
}
