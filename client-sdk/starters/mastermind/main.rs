//! A MasterMind agent. It keeps its best guess so far, and changes one place of it at random.
//!
//! So it wastes most of what the pegs say. To improve it, keep every guess with its pegs, and play only
//! a code that would have given all of them. Find one by trying every code, or by evolution.

use arena_client::{
    draw,
    mastermind::{self, Colour, Percept},
};

#[derive(Default)]
struct Agent {
    chance: u64,
    guess: Vec<Colour>,
    best: Vec<Colour>,
    best_fitness: u32,
}

impl Agent {
    /// Called once a turn. What you print or report here shows beside that turn in a replay.
    fn act(&mut self, percept: &Percept) -> Vec<Colour> {
        if self.best.is_empty() {
            self.best = (0..percept.length).map(|_| self.random_colour()).collect();
        }
        if let Some(pegs) = percept.pegs {
            let fitness = 2 * pegs.black + pegs.white;
            draw::number("fitness", fitness);
            if fitness >= self.best_fitness {
                (self.best, self.best_fitness) = (self.guess.clone(), fitness);
            }
        }
        let place = self.roll(percept.length);
        self.guess = self.best.clone();
        self.guess[place] = self.random_colour();
        self.guess.clone()
    }

    fn random_colour(&mut self) -> Colour {
        Colour::ALL[self.roll(Colour::ALL.len())]
    }

    /// A random number below `sides`.
    fn roll(&mut self, sides: usize) -> usize {
        self.chance = self.chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.chance >> 33) as usize % sides
    }
}

fn main() -> Result<(), arena_client::Error> {
    let mut agent = Agent { chance: arena_client::agent_seed(), ..Agent::default() };
    mastermind::run("", |percept| agent.act(percept))
}
