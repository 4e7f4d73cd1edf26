//! The rules of the arena's games, as pure and deterministic code.
//!
//! Nothing here opens a socket or a file or reads a clock. The rest of the arena knows a game only
//! through [`Game`], [`Setup`] and [`Match`].

mod chance;
mod compass;
mod drill;
pub mod frame;
mod game;
pub mod hunt;
mod mastermind;
mod pilot;
mod problem;
pub mod settings;
mod snake;
mod source;
mod text;
mod wire;
mod wumpus;

pub use chance::{Chance, agent_seed, nth_seed};
pub use drill::{Drill, Script};
pub use game::{Answer, Game, MAX_AGENTS, MAX_TURNS, Match, Prompt, Seat, Setup, Spec, Tally};
pub use pilot::{Cockpit, Key, Pilot};
pub use problem::{Place, Problem, nearest};
pub use source::Source;
pub use text::{plain_text, visible_lines, visible_text};

/// Every game. The first is the default.
pub static GAMES: &[&dyn Game] =
    &[&hunt::Hunt, &snake::Snake, &wumpus::Wumpus, &mastermind::Mastermind];

/// The game with this name.
pub fn find(name: &str) -> Result<&'static dyn Game, Problem> {
    let found = GAMES.iter().copied().find(|game| game.name() == name);
    found.ok_or_else(|| Problem::unknown("game", name, GAMES.iter().map(|game| game.name())))
}
