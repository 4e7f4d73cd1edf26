//! The evaluator that plays any valid game at once.
//!
//! It works from a question down, as Prolog does, so it derives only what is asked for. Every answer
//! is kept in a table, so nothing is derived twice and any recursion ends. Each way of calling a
//! relation gets its own index, and its own copy of the rules.

mod compile;
mod engine;
mod explain;
mod position;
mod solve;
mod tables;
mod whole;

pub use compile::{UNBOUND, all_match};
pub use position::Position;
