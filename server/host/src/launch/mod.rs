//! Starting agents, hearing from them, and leaving nothing behind.

pub mod keeper;
mod output;
mod process;
mod seating;

pub use output::Output;
pub(crate) use process::Process;
pub use seating::{Contender, Program, seat_all};
