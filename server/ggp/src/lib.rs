//! The protocol of general game playing, in which a player is an HTTP server and each message is a `POST`.
//!
//! An existing player can take a [seat](seat()) in our matches, and one of our agents can be
//! [served](serve) to an existing game manager.

mod http;
mod lists;
mod player;
mod seat;

pub use player::serve;
pub use seat::{PREFIX, seat};
