//! The rules of the arena's games, as pure and deterministic code.
//!
//! Nothing here opens a socket or a file or reads a clock. The rest of the arena knows a game only
//! through [`Game`], [`Setup`] and [`Match`].

mod chance;
mod check;
mod compass;
pub mod frame;
mod game;
pub mod hunt;
mod keyboard;
mod mastermind;
mod snake;
mod wire;
mod wumpus;

pub use arena_input::{
    Place, Problem, Source, nearest, plain_text, settings, visible_lines, visible_text,
};
pub use chance::{Chance, agent_seed, nth_seed};
pub use check::{ProtocolCheck, Script};
pub use game::{Answer, Game, MAX_AGENTS, MAX_TURNS, Match, Prompt, Seat, Setup, Spec, Tally};
pub use keyboard::{Key, KeyboardAgent, KeyboardView};

/// Every game. The first is the default.
pub static GAMES: &[&dyn Game] =
    &[&hunt::Hunt, &snake::Snake, &wumpus::Wumpus, &mastermind::Mastermind];

/// The game with this name.
pub fn find(name: &str) -> Result<&'static dyn Game, Problem> {
    let found = GAMES.iter().copied().find(|game| game.name() == name);
    found.ok_or_else(|| Problem::unknown("game", name, GAMES.iter().map(|game| game.name())))
}
