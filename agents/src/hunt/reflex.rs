//! A simple reflex agent: a list of condition-action rules, and no memory.

use arena_client::hunt::{Action, Cell, Item, Percept};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Agent;

/// Shoots whoever is ahead, reloads when it finds ammunition, and otherwise wanders.
#[derive(Clone, Debug)]
pub struct Reflex(ChaCha8Rng);

impl Reflex {
    /// The agent for this seed.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn wander(&mut self, percept: &Percept) -> Action {
        let open = |cell| matches!(cell, Cell::Empty | Cell::Item(_));
        // Without the occasional side turn it would circle the same walls for ever.
        if open(percept.next_cell()) && self.0.random_ratio(3, 4) {
            return Action::Forward;
        }
        match (open(percept.left), open(percept.right)) {
            (true, false) => Action::TurnLeft,
            (false, true) => Action::TurnRight,
            (false, false) if open(percept.next_cell()) => Action::Forward,
            _ if self.0.random() => Action::TurnLeft,
            _ => Action::TurnRight,
        }
    }
}

impl Agent for Reflex {
    fn act(&mut self, percept: &Percept) -> Action {
        // After a failed shot it may be out of rounds, or too far away.
        if percept.enemy.is_some() && percept.failed != Some('S') {
            return Action::Shoot;
        }
        match (percept.picked_up, percept.left, percept.right) {
            (Some(Item::Ammo), ..) => Action::Use(Item::Ammo),
            (_, Cell::Item(_), _) => Action::StepLeft,
            (_, _, Cell::Item(_)) => Action::StepRight,
            _ if percept.ahead.iter().any(|cell| matches!(cell, Cell::Item(_)))
                && percept.failed.is_none() =>
            {
                Action::Forward
            }
            _ => self.wander(percept),
        }
    }
}
