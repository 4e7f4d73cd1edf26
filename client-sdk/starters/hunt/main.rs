//! A HUNT agent. Change `act` to make it better.

use arena_client::hunt::{self, Action, Cell, Percept};

struct Agent {
    chance: u64,
}

impl Agent {
    /// Called once a turn. What you print here shows beside that turn in a replay.
    fn act(&mut self, percept: &Percept) -> Action {
        if let (Some(enemy), Some(distance)) = (percept.enemy, percept.enemy_distance())
            && percept.failed != Some('S')
        {
            println!("I see agent {} at distance {distance}", enemy.id);
            return Action::Shoot;
        }
        if let Some(item) = percept.picked_up {
            return Action::Use(item);
        }
        if percept.next_cell() != Cell::Wall && self.roll(10) < 8 {
            return Action::Forward;
        }
        if self.roll(2) == 0 { Action::TurnLeft } else { Action::TurnRight }
    }

    /// A random number below `sides`.
    fn roll(&mut self, sides: u64) -> u64 {
        self.chance = self.chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.chance >> 33) % sides
    }
}

fn main() -> Result<(), arena_client::Error> {
    let mut agent = Agent { chance: arena_client::agent_seed() };
    hunt::run("", |percept| agent.act(percept))
}
