//! A Snake agent. It goes to the vitamin only if it sees it in a straight line, and else wanders.
//!
//! To improve it, search for a route around the snakes, with breadth-first search or A*. Then think
//! about the others: who reaches the vitamin first, and whose tail can you bite?

use arena_client::{
    draw::{self, Colour},
    snake::{self, Direction, Percept},
};

struct Agent {
    chance: u64,
}

impl Agent {
    /// Called once a turn. What you print or draw here shows beside that turn in a replay.
    fn act(&mut self, percept: &Percept) -> Direction {
        // A snake that is out of the match has no head.
        let Some(&head) = percept.body().first() else { return Direction::North };
        let mut safe = Vec::new();
        for direction in Direction::ALL {
            let line = look(percept, head, direction);
            if let Some(found) = line.iter().position(|&cell| Some(cell) == percept.vitamin) {
                draw::path(&line[..=found], Colour::Green);
                return direction;
            }
            if line.len() > 1 {
                safe.push(direction);
            }
        }
        let choices = if safe.is_empty() { Direction::ALL.to_vec() } else { safe };
        choices[self.roll(choices.len())]
    }

    /// A random number below `sides`.
    fn roll(&mut self, sides: usize) -> usize {
        self.chance = self.chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.chance >> 33) as usize % sides
    }
}

/// The head, and the free cells in a straight line from it.
fn look(percept: &Percept, head: (i32, i32), direction: Direction) -> Vec<(i32, i32)> {
    let next = |&cell: &_| Some(snake::step(cell, direction)).filter(|&it| percept.is_free(it));
    std::iter::successors(Some(head), next).collect()
}

fn main() -> Result<(), arena_client::Error> {
    let mut agent = Agent { chance: arena_client::agent_seed() };
    snake::run("", |percept| agent.act(percept))
}
