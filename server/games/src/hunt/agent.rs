//! One agent's state.

use arena_client::hunt::{Heading, Item, Kill, Trap};

use super::{board::Spot, rules::Rules};
use crate::Tally;

/// Something that lasts for a number of turns.
#[derive(Clone, Copy, Debug)]
pub(super) enum Effect {
    Acuity,
    Map,
    Radar,
    Confusion,
}

/// What an agent loses when it dies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Life {
    pub spot: Spot,
    pub heading: Heading,
    pub health: u32,
    pub armor: u32,
    pub ammo: u32,
    /// How many of each [`Item`].
    pub inventory: [u32; 8],
    /// For each [`Effect`], the last turn that it governs.
    pub effect_ends: [u32; 4],
}

impl Life {
    pub fn new(spot: Spot, heading: Heading, rules: &Rules) -> Self {
        let Rules { health, armor, ammo, .. } = *rules;
        Self { spot, heading, health, armor, ammo, inventory: [0; 8], effect_ends: [0; 4] }
    }

    /// Whether an effect governs the action of this turn.
    pub fn has(&self, effect: Effect, turn: u32) -> bool {
        turn <= self.effect_ends[effect as usize]
    }

    /// Starts or restarts an effect during `turn`, to govern the `length` turns after it.
    pub fn begin(&mut self, effect: Effect, turn: u32, length: u32) {
        self.effect_ends[effect as usize] = turn + length;
    }
}

/// What an agent has not been told yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Events {
    pub failed: Option<char>,
    pub trap: Option<Trap>,
    pub kills: Vec<Kill>,
    pub picked_up: Option<Item>,
    pub used: Option<Item>,
}

impl Events {
    pub fn fail_if(&mut self, has_failed: bool, letter: char) {
        self.failed = std::hint::select_unpredictable(has_failed, Some(letter), self.failed);
    }

    pub fn clear(&mut self) {
        self.kills.clear();
        (self.failed, self.trap, self.picked_up, self.used) = (None, None, None, None);
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Presence {
    InMaze,
    /// Killed in this turn, and revived at its end.
    Dead,
    /// Out of the match.
    Gone,
}

#[derive(Clone, Debug)]
pub(super) struct Agent {
    pub presence: Presence,
    pub life: Life,
    pub tally: Tally,
    pub events: Events,
    /// Where its traps are armed.
    pub traps: Vec<Spot>,
}

impl Agent {
    pub fn new(life: Life) -> Self {
        let (tally, events, traps) = Default::default();
        Self { presence: Presence::InMaze, life, tally, events, traps }
    }

    pub fn is_in_maze(&self) -> bool {
        self.presence == Presence::InMaze
    }
}
