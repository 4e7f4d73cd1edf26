//! The two agents that do not look.

use arena_client::hunt::{Action, Percept};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Agent;

/// Does nothing: a target to practise on.
#[derive(Clone, Copy, Debug)]
pub struct Idle;

impl Agent for Idle {
    fn act(&mut self, _: &Percept) -> Action {
        Action::Wait
    }
}

/// Waits, moves or shoots, each action as likely as any other.
#[derive(Clone, Debug)]
pub struct Random(ChaCha8Rng);

impl Random {
    /// The agent for this seed.
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }
}

impl Agent for Random {
    fn act(&mut self, _: &Percept) -> Action {
        const WITHOUT_ITEMS: usize = 7;
        Action::ALL[self.0.random_range(..WITHOUT_ITEMS)]
    }
}
