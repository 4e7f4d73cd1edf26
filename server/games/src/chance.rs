//! The seeds that follow from a seed, and digests of states.

pub use arena_rules::Chance;

use crate::Seat;

/// Games number their own streams from 0, so the shared ones count down from the top.
const AGENT_SEED_STREAM: u64 = u64::MAX;
const SERIES_STREAM: u64 = u64::MAX - 1;

/// The seed handed to the agent in `seat`.
///
/// It is cipher output, so it gives away the match seed only to someone who can try every match
/// seed. It has 31 bits, which every language's generator accepts.
pub fn agent_seed(match_seed: u64, seat: Seat) -> u32 {
    let mut stream = Chance::new(match_seed, AGENT_SEED_STREAM);
    stream.skip_to(seat.index() as u128);
    stream.word() as u32 >> 1
}

/// The seed of a later match in a series whose first seed is `first`. None reveals another.
pub fn nth_seed(first: u64, n: u64) -> u64 {
    let mut stream = Chance::new(first, SERIES_STREAM);
    stream.skip_to(2 * u128::from(n));
    if n == 0 { first } else { stream.word() }
}

/// Folds one more number into a state digest.
pub(crate) fn digest(so_far: u64, value: u64) -> u64 {
    let mixed = (so_far.rotate_left(5) ^ value).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mixed ^ mixed >> 32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seeds_of_agents_never_change() {
        let seeds: Vec<u32> = Seat::all(2).map(|seat| agent_seed(7, seat)).collect();
        assert_eq!(seeds, [1362186775, 2067758507]);
    }
}
