//! Starting agents, hearing from them, and leaving nothing behind.

pub mod keeper;
mod output;
mod process;
pub(crate) mod sandbox;
mod scratch;
mod seating;

pub use output::Output;
pub(crate) use process::Process;
pub use sandbox::{Caps, Sandbox};
pub(crate) use scratch::remove_tree;
pub use seating::{Contender, Program, seat_all};
