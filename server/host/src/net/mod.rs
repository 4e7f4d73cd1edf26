//! Sockets: listening, admitting, and one agent's connection.

mod connection;
mod listener;
mod lobby;

pub(crate) use connection::Connection;
pub use listener::{BindError, Listener, Network};
pub use lobby::{Lobby, Password, WaitingAgent};
