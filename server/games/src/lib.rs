//! The rules of the arena's games, as pure and deterministic code.
//!
//! Nothing here opens a socket or a file or reads a clock. The rest of the arena knows a game only
//! through [`Game`], [`Setup`] and [`Match`].

mod chance;
mod check;
mod compass;
mod described;
pub mod frame;
mod game;
pub mod hunt;
mod keyboard;
mod mastermind;
mod snake;
mod wire;
mod wumpus;

use std::sync::{Arc, LazyLock};

pub use arena_input::{
    Place, Problem, Source, nearest, plain_text, settings, visible_lines, visible_text,
};
pub use arena_rules::{Fault, Time};
pub use chance::{Chance, agent_seed, nth_seed};
pub use check::{Halt, ProtocolCheck, Script};
pub use described::{describe, is_description, name_of_description, read_parameters};
pub use game::{
    Answer, Game, LookAhead, MAX_AGENTS, MAX_TURNS, Match, Outline, Prompt, Seat, Setup, Spec,
    Statistic, Tally, Unanswered,
};
pub use keyboard::{Key, KeyboardAgent, KeyboardView, Menu};

/// The games that are written in Rust. The first is the default.
pub static GAMES: LazyLock<[Arc<dyn Game>; 4]> = LazyLock::new(|| {
    [
        Arc::new(hunt::Hunt),
        Arc::new(snake::Snake),
        Arc::new(wumpus::Wumpus),
        Arc::new(mastermind::Mastermind),
    ]
});

/// The one of [`GAMES`] that has this name.
pub fn find(name: &str) -> Result<Arc<dyn Game>, Problem> {
    let found = GAMES.iter().find(|game| game.name() == name).cloned();
    found.ok_or_else(|| Problem::unknown("game", name, GAMES.iter().map(|game| game.name())))
}
