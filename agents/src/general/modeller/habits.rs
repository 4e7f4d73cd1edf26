//! A hidden Markov model of a rival that chooses again and again from the same options.
//!
//! The hidden state is the habit that it follows. An option is known by its place among the legal moves.

/// The chance, in each round, that a rival draws a new habit.
const SWITCH: f64 = 0.05;
/// The chance that it strays from its habit for one round.
const SLIP: f64 = 0.05;
/// How many of its last moves are tested for a bias.
const BIAS_WINDOW: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Habit {
    Random,
    Repeat,
    NeverRepeat,
    /// What people do when they try to be random.
    NeverThreeAlike,
    /// It plays what this role played last.
    TitForTat(usize),
    Bias,
}

pub struct Habits {
    /// Each habit, with the chance that it gives the next move.
    belief: Vec<(Habit, f64)>,
    options: usize,
    made: Vec<usize>,
    /// Each role's last move, if it is among the rival's options.
    last_round: Vec<Option<usize>>,
}

impl Habits {
    /// `others` are the roles that it might copy.
    pub fn new(options: usize, others: impl Iterator<Item = usize>) -> Self {
        use Habit::{Bias, NeverRepeat, NeverThreeAlike, Random, Repeat, TitForTat};
        let alone = [Random, Repeat, NeverRepeat, NeverThreeAlike, Bias];
        let habits: Vec<Habit> = alone.into_iter().chain(others.map(TitForTat)).collect();
        let belief = habits.iter().map(|&habit| (habit, 1.0 / habits.len() as f64)).collect();
        Self { belief, options, made: Vec::new(), last_round: Vec::new() }
    }

    /// The chance of each option in the next round.
    pub fn predict(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.options];
        for &(habit, belief) in &self.belief {
            sums.iter_mut().zip(self.chances(habit)).for_each(|(sum, it)| *sum += belief * it);
        }
        sums
    }

    /// One step of the forward algorithm. `round` has every role's move.
    pub fn observe(&mut self, made: usize, round: Vec<Option<usize>>) {
        let fit = |&(habit, belief): &(Habit, f64)| belief * self.chances(habit)[made];
        let fits: Vec<f64> = self.belief.iter().map(fit).collect();
        let total: f64 = fits.iter().sum();
        for ((_, belief), fit) in self.belief.iter_mut().zip(&fits) {
            *belief = (1.0 - SWITCH) * fit / total + SWITCH / fits.len() as f64;
        }
        self.made.push(made);
        self.last_round = round;
    }

    /// The chance of each option under one habit.
    fn chances(&self, habit: Habit) -> Vec<f64> {
        let each = |is_allowed: &dyn Fn(usize) -> bool| {
            Some((0..self.options).map(|option| f64::from(is_allowed(option))).collect())
        };
        let weights: Option<Vec<f64>> = match (habit, &self.made[..]) {
            (Habit::Repeat, &[.., last]) => each(&|option| option == last),
            (Habit::NeverRepeat, &[.., last]) => each(&|option| option != last),
            (Habit::NeverThreeAlike, &[.., before, last]) if before == last => {
                each(&|option| option != last)
            }
            (Habit::TitForTat(role), _) => {
                let copied = self.last_round.get(role).copied().flatten();
                copied.and_then(|copied| each(&|option| option == copied))
            }
            (Habit::Bias, _) => self.bias(),
            _ => None,
        };
        let weights = weights.unwrap_or_else(|| vec![1.0; self.options]);
        let (total, stray) = (weights.iter().sum::<f64>(), SLIP / self.options as f64);
        weights.iter().map(|weight| (1.0 - SLIP) * weight / total + stray).collect()
    }

    /// How often each option was played, if a chi-square test at 0.05 says that this is no accident.
    fn bias(&self) -> Option<Vec<f64>> {
        let recent = &self.made[self.made.len().saturating_sub(BIAS_WINDOW)..];
        let mut counts = vec![0.0; self.options];
        recent.iter().for_each(|&made| counts[made] += 1.0);
        let expected = recent.len().max(1) as f64 / self.options as f64;
        let squares: f64 = counts.iter().map(|count| (count - expected) * (count - expected)).sum();
        (!recent.is_empty() && squares / expected > critical_value(self.options - 1))
            .then_some(counts)
    }
}

/// What chi-square exceeds with a chance of 0.05. Beyond the table it is Wilson and Hilferty's estimate.
fn critical_value(degrees: usize) -> f64 {
    const TABLE: [f64; 4] = [3.841, 5.991, 7.815, 9.488];
    let spread = 2.0 / (9.0 * degrees as f64);
    let root = 1.0 - spread + 1.645 * spread.sqrt();
    TABLE.get(degrees - 1).copied().unwrap_or(degrees as f64 * root * root * root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn five_to_two_to_two_is_a_bias_after_27_rounds_and_not_after_18() {
        let mut habits = Habits::new(3, [].into_iter());
        let mut nine_more = || {
            [0, 1, 0, 2, 0, 0, 1, 0, 2].into_iter().for_each(|made| habits.observe(made, vec![]));
            habits.bias()
        };
        assert_eq!([nine_more(), nine_more(), nine_more()], [None, None, Some(vec![15., 6., 6.])]);
    }

    #[test]
    fn critical_values_are_near_the_published_ones() {
        for (degrees, published) in [(5, 11.070), (10, 18.307), (30, 43.773)] {
            assert!((critical_value(degrees) - published).abs() < 0.03, "{degrees}");
        }
    }
}
