//! Write a hunt-arena agent in Rust: one function from percept to action.
//!
//! ```no_run
//! use arena_client::hunt::{self, Action, Cell};
//!
//! fn main() -> Result<(), arena_client::Error> {
//!     hunt::run("wanderer", |percept| {
//!         if percept.enemy.is_some() {
//!             Action::Shoot
//!         } else if percept.next_cell() == Cell::Wall {
//!             Action::TurnRight
//!         } else {
//!             Action::Forward
//!         }
//!     })
//! }
//! ```
//!
//! [`snake`], [`wumpus`] and [`mastermind`] have the same for those games.
//! [`described`] plays any game that is described in a file, such as tic-tac-toe.
//! [`Client`] and [`Message`] give plain access to the lines of any game.
//! In every game, [`draw`] shows what an agent believes, and [`time_left`] says how long it may think.

mod client;
#[cfg(feature = "codec")]
pub mod codec;
mod connection;
pub mod described;
mod direction;
pub mod draw;
mod endpoint;
pub mod hunt;
pub mod mastermind;
mod message;
mod native;
pub mod snake;
mod time;
pub mod wumpus;

pub use client::{Client, Error};
pub use endpoint::{DEFAULT_PORT, Endpoint, agent_seed};
pub use message::{Line, Message};
pub use time::{Clock, clock, time_left};

#[cfg(feature = "source")]
#[doc(hidden)]
pub mod source;
