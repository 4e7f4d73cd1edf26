//! Agents for HUNT.

mod chart;
mod explorer;
mod geometry;
mod grid;
mod hunter;
mod kit;
pub mod learner;
mod reflex;
mod simple;
mod sketch;

use std::fmt::Write;

use arena_client::{
    Message,
    draw::Drawing,
    hunt::{Action, Percept},
};
pub use explorer::Explorer;
pub use hunter::Hunter;
pub use learner::Learner;
pub use reflex::Reflex;
pub use simple::{Idle, Random};

use crate::{Bot, Bundled, Make, Roster};

/// A HUNT agent.
pub trait Agent: Send {
    /// Chooses the answer to one percept.
    fn act(&mut self, percept: &Percept) -> Action;

    /// Adds what it believed when it chose its last action.
    fn draw(&self, _drawing: &mut Drawing) {}
}

/// Lists each agent once, for both the roster and [`by_name`].
macro_rules! agents {
    ($($name:literal, $about:literal, $make:expr;)+) => {
        const AGENTS: &[Bundled] = &[$(Bundled { name: $name, about: $about, make: Make::FromSeed(|seed| bot($make(seed)))}),+];

        /// The bundled agent with this name, for a caller that has percepts rather than messages.
        pub fn by_name(name: &str, seed: u64) -> Option<Box<dyn Agent>> {
            match name {
                $($name => Some(Box::new($make(seed))),)+
                _ => None,
            }
        }
    };
}

agents! {
    "idle", "does nothing", |_| Idle;
    "random", "moves and shoots at random", Random::new;
    "reflex", "reacts to what it sees now", Reflex::new;
    "learner", "follows a policy found by evolution", |_| Learner::default();
    "explorer", "maps the maze and plans routes", Explorer::new;
    "hunter", "tracks enemies, and searches for the best odds", Hunter::new;
}

/// HUNT's agents.
pub const ROSTER: Roster = Roster {
    game: "hunt",
    agents: AGENTS,
    first_rival: "reflex",
    demo: &["hunter", "explorer", "learner", "explorer"],
};

fn bot(agent: impl Agent + 'static) -> Box<dyn Bot> {
    Box::new(Wired { agent, percept: Percept::default() })
}

struct Wired<A> {
    agent: A,
    percept: Percept,
}

impl<A: Agent> Bot for Wired<A> {
    fn answer(&mut self, message: Message<'_>, action: &mut String) {
        self.percept.read(message);
        write!(action, "{}", self.agent.act(&self.percept)).expect("writing to memory cannot fail");
    }

    fn draw(&self, drawing: &mut Drawing) {
        self.agent.draw(drawing);
    }
}
