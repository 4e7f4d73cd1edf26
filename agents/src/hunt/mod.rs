//! Agents for HUNT.

mod chart;
mod explorer;
mod geometry;
mod kit;
mod reflex;
mod simple;

use std::fmt::Write;

use arena_client::{
    Message,
    hunt::{Action, Percept},
};
pub use explorer::Explorer;
pub use reflex::Reflex;
pub use simple::{Idle, Random};

use crate::{Bot, Bundled, Roster};

/// A HUNT agent.
pub trait Agent: Send {
    /// Chooses the answer to one percept.
    fn act(&mut self, percept: &Percept) -> Action;
}

pub(crate) const ROSTER: Roster = Roster {
    game: "hunt",
    agents: &[
        Bundled { name: "idle", about: "does nothing", make: |_| bot(Idle) },
        Bundled {
            name: "random",
            about: "moves and shoots at random",
            make: |seed| bot(Random::new(seed)),
        },
        Bundled {
            name: "reflex",
            about: "reacts to what it sees now",
            make: |seed| bot(Reflex::new(seed)),
        },
        Bundled {
            name: "explorer",
            about: "maps the maze and plans routes",
            make: |seed| bot(Explorer::new(seed)),
        },
    ],
    first_rival: "reflex",
    demo: &["explorer", "explorer", "explorer", "reflex"],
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
}
