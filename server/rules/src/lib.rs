//! The interface to a game that is described in a file, and what follows from it alone: random play,
//! real time, and what a role can know.
//!
//! Nothing here knows a language, opens a socket or a file, or reads a clock.

mod batch;
mod chance;
mod count;
mod display;
mod faults;
mod graph;
mod in_turns;
mod interface;
mod knowledge;
mod playout;
pub mod survey;
mod term;
mod time;
mod timeline;
mod trial;
mod update;

pub use batch::{Batch, IllegalMove};
pub use chance::Chance;
pub use count::{count_sequences, nth_combination};
pub use display::Display;
pub use graph::components;
pub use in_turns::{InTurns, Timing};
pub use interface::{Fault, Goal, Move, Nature, Parameter, Role, Rules, State, Topic};
pub use knowledge::Knowledge;
pub use playout::{LONGEST_GAME, OneByOne, Playouts, Totals, random_moves};
pub use term::Term;
pub use time::Time;
pub use timeline::{Event, Timeline};
pub use trial::NotPlayed;
pub use update::{Introduction, Step, Update, write_line, write_timed};
