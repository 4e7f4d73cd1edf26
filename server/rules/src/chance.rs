//! Chance that is the same on every platform and in every release.
//!
//! Only raw ChaCha words come from a library. Ranges and shuffles are derived here, because
//! libraries change theirs between versions, and a stored replay depends on every draw.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{Rng, SeedableRng},
};

/// One stream of a seed's random draws.
#[derive(Clone, Debug)]
pub struct Chance(ChaCha8Rng);

impl Chance {
    /// The stream numbered `stream` of `seed`. Streams are independent of each other.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        let mut rng = ChaCha8Rng::from_seed(key);
        rng.set_stream(stream);
        Self(rng)
    }

    /// Moves to the 32-bit word of the stream that has this number.
    pub fn skip_to(&mut self, position: u128) {
        self.0.set_word_pos(position);
    }

    /// The number of the next 32-bit word, as [`skip_to`](Self::skip_to) takes it.
    pub fn position(&self) -> u128 {
        self.0.get_word_pos()
    }

    /// 64 random bits.
    pub fn word(&mut self) -> u64 {
        u64::from(self.0.next_u32()) | u64::from(self.0.next_u32()) << 32
    }

    /// A uniform number in `0..bound`.
    ///
    /// # Panics
    /// If `bound` is 0.
    pub fn below(&mut self, bound: u32) -> u32 {
        // Words in the last, incomplete run of `bound` values would favour small results.
        let complete = (1 << 32) / u64::from(bound) * u64::from(bound);
        loop {
            let word = self.0.next_u32();
            if u64::from(word) < complete {
                return word % bound;
            }
        }
    }

    /// True with probability min(1, `favourable` / `total`). A certain outcome draws nothing.
    pub fn happens(&mut self, favourable: u32, total: u32) -> bool {
        favourable >= total || self.below(total) < favourable
    }

    /// A uniform choice, or `None` from an empty slice.
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> Option<T> {
        (!options.is_empty()).then(|| options[self.below(options.len() as u32) as usize])
    }

    /// Puts a slice in a uniformly random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last as u32 + 1) as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seed_zero_gives_the_published_chacha8_keystream() {
        let first_bytes = Chance::new(0, 0).word().to_le_bytes();
        assert_eq!(first_bytes, [0x3e, 0x00, 0xef, 0x2f, 0x89, 0x5f, 0x40, 0xd6]);
    }

    #[test]
    fn derived_draws_never_change() {
        let mut chance = Chance::new(7, 1);
        let ranges = [6, 100, 3_000_000_000, 3_000_000_000, 1].map(|bound| chance.below(bound));
        let mut order = [0, 1, 2, 3, 4, 5, 6, 7];
        chance.shuffle(&mut order);
        assert_eq!(ranges, [2, 13, 2892808201, 1209557083, 0]);
        assert_eq!(order, [1, 0, 5, 3, 7, 4, 2, 6]);
    }

    #[test]
    fn a_large_range_is_not_biased_towards_small_numbers() {
        let mut chance = Chance::new(1, 0);
        // Taking a word modulo this bound would land in the first third half of the time.
        let low = (0..30_000).filter(|_| chance.below(3 << 30) < 1 << 30).count();
        assert!((9_700..10_300).contains(&low), "{low}");
    }

    #[test]
    fn every_order_of_a_shuffle_is_as_likely() {
        let mut chance = Chance::new(2, 0);
        let mut counts = std::collections::BTreeMap::new();
        for _ in 0..6_000 {
            let mut order = [0, 1, 2];
            chance.shuffle(&mut order);
            *counts.entry(order).or_insert(0) += 1;
        }
        assert_eq!(counts.len(), 6);
        assert!(counts.values().all(|count| (890..1_110).contains(count)), "{counts:?}");
    }
}
