//! What an agent carries. The server never says, so it has to count.
//!
//! The numbers are the default rules', since the protocol does not tell those either.

use arena_client::hunt::{Action, Item, Percept};

pub(super) const FIRST_ROUNDS: u32 = 10;
pub(super) const ROUNDS_A_PACK: u32 = 10;
/// How long an item takes to return.
pub(super) const RESPAWN: u32 = 50;
const EFFECT_TURNS: u32 = 50;
/// Within this distance a shot cannot miss.
const SURE_RANGE: usize = 4;

#[derive(Clone, Debug)]
pub(super) struct Kit {
    pub rounds: u32,
    items: [u32; 8],
    /// How many more actions the acuity pill governs.
    pub acuity: u32,
}

/// The probability that a shot hits.
pub(super) fn hit_chance(distance: usize, has_acuity: bool) -> f32 {
    ((if has_acuity { 60.0 } else { 20.0 }) / (distance * distance) as f32).min(1.0)
}

impl Kit {
    pub const FRESH: Self = Self { rounds: FIRST_ROUNDS, items: [0; 8], acuity: 0 };

    pub fn count(&self, item: Item) -> u32 {
        self.items[item as usize]
    }

    pub fn has(&self, item: Item) -> bool {
        self.count(item) > 0
    }

    /// Takes in the percept that followed `last`.
    pub fn update(&mut self, last: Action, percept: &Percept) {
        if percept.died() {
            *self = Self::FRESH;
            return;
        }
        self.acuity = self.acuity.saturating_sub(1);
        if last == Action::Shoot {
            let sure = percept.enemy_distance().is_some_and(|distance| distance < SURE_RANGE);
            // Failing at a distance where nobody misses proves that the count was too high.
            let empty = sure && percept.failed.is_some();
            self.rounds = if empty { 0 } else { self.rounds.saturating_sub(1) };
        }
        if let Some(item) = percept.picked_up {
            self.items[item as usize] += 1;
        }
        if let Some(item) = percept.used {
            self.items[item as usize] = self.count(item).saturating_sub(1);
            match item {
                Item::Ammo => self.rounds += ROUNDS_A_PACK,
                Item::Acuity => self.acuity = EFFECT_TURNS,
                _ => {}
            }
        }
    }
}
