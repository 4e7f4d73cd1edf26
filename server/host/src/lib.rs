//! Running matches: the lobby, the turn barrier, the clock and replays.
//!
//! Nothing here knows any game except through [`arena_games::Setup`] and [`arena_games::Match`].

mod barrier;
mod clock;
mod inbox;
mod net;
mod observer;
mod outcome;
mod player;
mod record;
mod referee;
pub mod replay;
mod run;

pub use clock::Clock;
pub use net::{BindError, Guest, Listener, Lobby, Network, Password};
pub use observer::{Broadcast, Event, Observer};
pub use outcome::{Exit, Outcome, Standing, Status};
pub use player::{Player, Responder};
pub use record::{Entrant, Note, Play, Terms, Turn};
pub use referee::Referee;
pub use run::{Controls, play};
