//! One match: the lobby, the seats, the turn barrier, the clock and the replay.
//!
//! Nothing here knows any game except through [`arena_games::Setup`] and [`arena_games::Match`].

mod agent;
mod barrier;
pub mod check;
mod clock;
pub mod drawing;
mod inbox;
mod net;
mod observer;
mod outcome;
mod recap;
mod record;
mod referee;
mod relay;
pub mod replay;
mod run;
mod seated;
mod shared_core;
mod usage;
mod wall_clock;

pub use agent::{Agent, MakeResponder, NamedAgent, seat_all};
pub use clock::Clock;
pub use net::{BindError, Listener, Lobby, Network, Password, WaitingAgent};
pub use observer::{Broadcast, Event, Observer, TurnCounter};
pub use outcome::{Exit, Outcome, Standing, Status};
pub use record::{AnswerTime, Note, Play, SeatStart, StoredDescription, StoredTerms, Terms, Turn};
pub use referee::Referee;
pub use run::{Controls, Played, play, play_on};
pub use seated::{Responder, SeatedAgent, Trouble};
pub use shared_core::{SharedCore, Sleepers};
pub use usage::AgentUsage;
