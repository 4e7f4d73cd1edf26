//! Many games at once, one in each bit of a wide word. Every gate is run in every step.

mod advance;
mod batch;
mod choice;
mod code;
mod plan;
mod playouts;
mod schedule;
mod word;

pub use batch::Games;
pub use plan::{Plan, Scoring, plan};
pub use playouts::Lanes;
pub use word::{LANES, read};
