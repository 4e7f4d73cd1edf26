//! Running matches: the lobby, the turn barrier, the clock, launching agents, and replays.
//!
//! Nothing here knows any game except through [`arena_games::Setup`] and [`arena_games::Match`].

mod barrier;
pub mod batch;
pub mod check;
mod clock;
mod inbox;
mod launch;
mod net;
mod observer;
mod outcome;
mod player;
mod record;
mod referee;
pub mod replay;
mod run;
pub mod submission;
mod sys;

pub use clock::Clock;
pub use launch::{Caps, Contender, Output, Program, Sandbox, keeper, seat_all};
pub use net::{BindError, Listener, Lobby, Network, Password, WaitingAgent};
pub use observer::{Broadcast, Event, Observer};
pub use outcome::{Exit, Outcome, Standing, Status};
pub use player::{Player, Responder};
pub use record::{Note, Play, SeatStart, StoredTerms, Terms, Turn};
pub use referee::Referee;
pub use run::{Controls, Played, play};
pub use sys::{cores, current_core, raise_file_limit};
