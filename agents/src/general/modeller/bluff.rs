//! Drawing a move by its value, so that a move does not give away what the agent knows.
//!
//! Moves are compared in states that agree with the percepts, up to the next payout: the first step that
//! raises a player's score. A bluff is a move that is not the best by value, but can still win that payout.

use std::cmp::Ordering;

use arena_rules::{Chance, Fault, Knowledge, Move, State, nth_combination};

use crate::general::search::Search;

const FIRST_BLUFF: f64 = 2.0;
const BLUFF_STEP: f64 = 0.25;
const BLUFF_RANGE: [f64; 2] = [1.0, 4.0];
/// The most moves that can be valued, and the most of those that the draw is among.
const MOST_MOVES: usize = 64;
const MOST_DRAWN: usize = 3;
/// The most replies of a rival among which the worst is sought.
const MOST_REPLIES: usize = 3;
/// How many steps a payout is waited for.
const LONGEST_WAIT: usize = 100;
const MOST_SAMPLES: usize = 4096;

pub struct Bluffer {
    bluff: f64,
    /// The scores at the last bluff, until it is known how that ended.
    pending: Option<Vec<f64>>,
}

impl Default for Bluffer {
    fn default() -> Self {
        Self { bluff: FIRST_BLUFF, pending: None }
    }
}

/// A move, with the role's score at the payout in each sample.
struct Tried {
    made: Move,
    results: Vec<f64>,
}

impl Bluffer {
    pub fn choose(
        &mut self,
        search: &mut Search<'_>,
        knowledge: &mut Knowledge,
        root: &mut dyn State,
        legal: &[Move],
    ) -> Result<Option<Move>, Fault> {
        let scores = search.shares(root)?;
        self.learn(search.role, &scores);
        if legal.len() > MOST_MOVES {
            return Ok(None);
        }
        let tried = best_few(search, knowledge, legal)?;
        let weights: Vec<f64> = values(&tried)
            .into_iter()
            .map(|value| power(value * value, 1.0 / self.bluff))
            .collect();
        let place = draw(search.chance, &weights);
        let Some(Tried { made, results }) = tried.get(place) else { return Ok(None) };
        if place > 0 && results.iter().any(|&result| result > scores[search.role]) {
            self.pending = Some(scores);
        }
        Ok(Some(*made))
    }

    /// A bluff has worked if the agent's score is the one to rise.
    fn learn(&mut self, role: usize, scores: &[f64]) {
        if let Some(before) = self.pending.take_if(|before| is_paid(before, scores)) {
            let step = if scores[role] > before[role] { BLUFF_STEP } else { -BLUFF_STEP };
            self.bluff = (self.bluff + step).clamp(BLUFF_RANGE[0], BLUFF_RANGE[1]);
        }
    }
}

fn is_paid(before: &[f64], now: &[f64]) -> bool {
    now.iter().zip(before).any(|(now, before)| now > before)
}

/// The moves with the best mean results, best first.
fn best_few(
    search: &mut Search<'_>,
    knowledge: &mut Knowledge,
    legal: &[Move],
) -> Result<Vec<Tried>, Fault> {
    let mut tried: Vec<_> = legal.iter().map(|&made| Tried { made, results: Vec::new() }).collect();
    search.chance.shuffle(&mut tried);
    for sample in 0..MOST_SAMPLES {
        let Some(mut world) = knowledge.sample()? else { break };
        let (before, seed) = (search.shares(&mut *world.state)?, search.chance.word());
        // A rival that always knew best could never be bluffed.
        let replies = if sample % 3 == 0 { 1 } else { MOST_REPLIES };
        let trial = Trial { before, seed, replies };
        for (place, Tried { made, results }) in tried.iter_mut().enumerate() {
            if place >= MOST_DRAWN && search.is_spent() {
                break;
            }
            results.push(trial.result(search, &mut *world.state, *made)?);
        }
        if search.is_spent() {
            break;
        }
    }
    // Moves are compared only in samples that all of them have had.
    tried.retain(|it| !it.results.is_empty());
    let samples = tried.last().map_or(0, |it| it.results.len());
    tried.iter_mut().for_each(|it| it.results.truncate(samples));
    let total = |tried: &Tried| tried.results.iter().sum::<f64>();
    tried.sort_by(|a, b| total(b).partial_cmp(&total(a)).unwrap_or(Ordering::Equal));
    tried.truncate(MOST_DRAWN);
    Ok(tried)
}

/// What each move gains over the worst in the same sample, in all. One that never gains is worth 0.
fn values(tried: &[Tried]) -> Vec<f64> {
    let worst = |sample: usize| tried.iter().map(|it| it.results[sample]).fold(f64::MAX, f64::min);
    let gain = |(sample, result): (usize, &f64)| result - worst(sample);
    tried.iter().map(|it| it.results.iter().enumerate().map(gain).sum()).collect()
}

/// What all moves meet in one sample.
struct Trial {
    before: Vec<f64>,
    seed: u64,
    /// Of this many replies, the rivals pick the most harmful.
    replies: usize,
}

impl Trial {
    fn result(
        &self,
        search: &mut Search<'_>,
        root: &mut dyn State,
        own: Move,
    ) -> Result<f64, Fault> {
        let Some(mut legal) = search.legal(root)? else { return Ok(self.before[search.role]) };
        // Each role has draws of its own, so that a longer line is still dealt the same cards.
        let mut draws: Vec<Chance> =
            (0..legal.len()).map(|role| Chance::new(self.seed, role as u64)).collect();
        legal[search.role] = vec![own];
        let mut state = search.after(root, &at_random(&legal, &mut draws))?;
        let Some(mut legal) = self.unpaid(search, &mut *state)? else {
            return Ok(search.shares(&mut *state)?[search.role]);
        };
        for (role, (moves, draws)) in legal.iter_mut().zip(&mut draws).enumerate() {
            draws.shuffle(moves);
            if role == search.role || search.is_chance(role) {
                moves.truncate(1);
            }
        }
        let mut worst = f64::MAX;
        for reply in (0..self.replies).map_while(|number| nth_combination(&legal, number)) {
            let (mut state, mut draws) = (search.after(&*state, &reply)?, draws.clone());
            for _ in 0..LONGEST_WAIT {
                let Some(legal) = self.unpaid(search, &mut *state)? else { break };
                search.spend_a_step();
                state.step(&at_random(&legal, &mut draws))?;
            }
            worst = worst.min(search.shares(&mut *state)?[search.role]);
        }
        Ok(worst)
    }

    /// Each role's legal moves, if the payout is still to come.
    fn unpaid(
        &self,
        search: &Search<'_>,
        state: &mut dyn State,
    ) -> Result<Option<Vec<Vec<Move>>>, Fault> {
        if is_paid(&self.before, &search.shares(state)?) { Ok(None) } else { search.legal(state) }
    }
}

fn at_random(legal: &[Vec<Move>], draws: &mut [Chance]) -> Vec<Option<Move>> {
    let pick = |(moves, draws): (&Vec<Move>, &mut Chance)| match moves[..] {
        [only] => Some(only),
        _ => draws.pick(moves),
    };
    legal.iter().zip(draws).map(pick).collect()
}

/// A place, drawn by its weight. It is the first if all are 0.
fn draw(chance: &mut Chance, weights: &[f64]) -> usize {
    const STEPS: u32 = 1 << 30;
    let mut left = weights.iter().sum::<f64>() * f64::from(chance.below(STEPS)) / f64::from(STEPS);
    let is_drawn = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(is_drawn).unwrap_or(0)
}

/// For an exponent from 0 to 1. Square roots are the same on every platform, and `powf` is not.
// Inlined into a loop, this keeps the vectoriser of LLVM 22 busy for more than six minutes.
#[inline(never)]
fn power(base: f64, mut exponent: f64) -> f64 {
    let (mut root, mut product) = (base, 1.0);
    for _ in 0..24 {
        if exponent >= 1.0 {
            (product, exponent) = (product * root, exponent - 1.0);
        }
        (root, exponent) = (root.sqrt(), 2.0 * exponent);
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_those_of_the_library() {
        for (base, exponent) in [(100.0_f64, 1.0), (100.0, 0.5), (0.003, 1.0 / 2.75), (0.0, 0.25)] {
            assert!(
                (power(base, exponent) - base.powf(exponent)).abs() < 1e-6,
                "{base} {exponent}"
            );
        }
    }

    #[test]
    fn bluff_rises_after_one_that_works_and_falls_after_one_that_fails() {
        for (scores, bluff) in [([0.6, 0.4], 2.25), ([0.4, 0.6], 1.75), ([0.4, 0.5], 2.0)] {
            let mut bluffer = Bluffer { pending: Some(vec![0.5, 0.5]), ..Bluffer::default() };
            bluffer.learn(0, &scores);
            bluffer.learn(0, &scores);
            assert_eq!(bluffer.bluff, bluff);
        }
    }
}
