//! Where the draws of a game come from.
//!
//! Each `choose` is a move of `random`, so that a replay shows it and a search can weigh it. A step that
//! meets one is run again from its start, with the draws so far. Where there could be very many draws,
//! `random` gives the bytes of a seed instead, and the rest of the step draws from that.

use arena_rules::Chance;

use crate::vm::Host;

/// After this many draws in one step, the rest come from a seed.
const MOST_NAMED: usize = 64;
const SEED_BYTES: usize = 4;

#[derive(Default)]
pub(super) struct Dice<'a> {
    /// What `random` has played for this step.
    pub picks: Vec<u32>,
    used: usize,
    seeded: Option<Box<Chance>>,
    /// In a random game, this makes the draws that have not been played.
    chance: Option<&'a mut Chance>,
    /// The draw that had no answer needs a byte of a seed.
    pub wants_a_byte: bool,
}

impl<'a> Dice<'a> {
    pub fn new(picks: Vec<u32>, chance: Option<&'a mut Chance>) -> Self {
        Self { picks, chance, ..Self::default() }
    }

    #[inline]
    pub fn next_step(&mut self) {
        self.picks.clear();
        (self.used, self.seeded) = (0, None);
    }
}

impl Host for Dice<'_> {
    fn draw(&mut self, count: u32, is_in_loop: bool) -> Option<u32> {
        let rest = &self.picks[self.used..];
        self.wants_a_byte = is_in_loop || self.used >= MOST_NAMED;
        if let (true, None, Some(bytes)) =
            (self.wants_a_byte, &self.seeded, rest.first_chunk::<SEED_BYTES>())
        {
            self.seeded = Some(
                Chance::new(bytes.iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte)), 0)
                    .into(),
            );
        }
        if let Some(seeded) = &mut self.seeded {
            return Some(seeded.below(count));
        }
        if let (false, Some(&pick)) = (self.wants_a_byte, rest.first()) {
            self.used += 1;
            return Some(pick % count);
        }
        let chance = self.chance.as_mut()?;
        self.used = self.picks.len();
        Some(chance.below(count))
    }
}
