//! The evaluator that is compiled for speed.
//!
//! `ground` takes the variables out of the rules, and `logic` makes gates of what is left. Those are
//! run for one game in `single`, and for hundreds at once in `lanes`.

mod budget;
mod cost;
mod game;
mod ground;
mod instructions;
mod lanes;
mod literal;
mod logic;
mod order;
mod playouts;
mod position;
mod single;

pub use game::Game;
pub use position::Position;
