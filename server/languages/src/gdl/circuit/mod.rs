//! The evaluator that is compiled for speed.
//!
//! `ground` takes the variables out of the rules, and `logic` makes `and` gates of what is left. Their
//! inputs are the facts and the moves, and their outputs are the legal moves, the end, the next facts,
//! the percepts and the scores. Recursion over the state becomes a loop of gates, which is run until
//! nothing changes. If some facts go round in a cycle, as turns do, each phase of that cycle gets a
//! smaller circuit of its own.
//!
//! `single` runs the gates for one game, and passes on only what changes. `lanes` runs every gate for
//! 512 games at once, one in each bit of a wide word, for random playouts and for batches.
//!
//! Compiling has a `budget` of work and memory, beyond which the game is left to Datalog. That and the
//! `cost` of a step are counted and never timed, so a seed gives the same play on every machine.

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
