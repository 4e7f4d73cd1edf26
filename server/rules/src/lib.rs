//! The interface to a game that is described in a file, and what follows from it alone: random play,
//! real time, and what a role can know.
//!
//! Nothing here knows a language, opens a socket or a file, or reads a clock.

mod batch;
mod chance;
mod interface;
mod playout;
mod term;
mod time;
mod timeline;

pub use batch::{Batch, IllegalMove};
pub use chance::Chance;
pub use interface::{Fault, Goal, Move, Nature, Role, Rules, State, Topic};
pub use playout::{LONGEST_GAME, OneByOne, Playouts, Totals, random_moves};
pub use term::Term;
pub use time::Time;
pub use timeline::{Event, Timeline};
