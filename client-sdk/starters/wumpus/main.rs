//! A Wumpus agent. It explores, and steps back when a new room has a breeze or a stench.
//!
//! But it forgets the warning, and takes the risk when it comes again. To improve it, remember what
//! each room told you, and work out which rooms must be safe. When none is left, take the least risk.

use std::collections::BTreeSet;

use arena_client::{
    draw::{self, Colour},
    wumpus::{self, Direction, Percept},
};

struct Agent {
    chance: u64,
    visited: BTreeSet<(i32, i32)>,
}

impl Agent {
    /// Called once a turn. What you print or draw here shows beside that turn in a replay.
    fn act(&mut self, percept: &Percept) -> Direction {
        let is_new = self.visited.insert(percept.room);
        let is_scared = (percept.breeze || percept.stench) && is_new;
        draw::mark(&self.visited, Colour::Green);
        let is_known = |&way: &Direction| self.visited.contains(&wumpus::step(percept.room, way));
        let (known, unknown) = Direction::ALL.into_iter().partition(is_known);
        let mut choices: Vec<Direction> = if is_scared { known } else { unknown };
        // It has met the cave's edge, or has no such room.
        if percept.failed.is_some() || choices.is_empty() {
            choices = Direction::ALL.to_vec();
        }
        choices[self.roll(choices.len())]
    }

    /// A random number below `sides`.
    fn roll(&mut self, sides: usize) -> usize {
        self.chance = self.chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.chance >> 33) as usize % sides
    }
}

fn main() -> Result<(), arena_client::Error> {
    let mut agent = Agent { chance: arena_client::agent_seed(), visited: BTreeSet::new() };
    wumpus::run("", |percept| agent.act(percept))
}
