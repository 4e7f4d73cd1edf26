//! Games that are described in a file, such as tic-tac-toe.
//!
//! Roles, moves, facts and percepts are terms, and a term is its text: `noop` or `(mark 1 2)`. Times
//! are seconds of the game.
//!
//! ```no_run
//! use arena_client::described::{self, Answer};
//!
//! // Takes a win if one move gives it.
//! let last = described::run("greedy", |turn| {
//!     if let Some(state) = turn.now()? {
//!         for made in &turn.legal {
//!             if state.next(&[(&turn.role, made)])?.scores.get(&turn.role) == Some(&100.0) {
//!                 return Ok(Answer::Move(made.clone()));
//!             }
//!         }
//!     }
//!     Ok(Answer::Move(turn.legal[0].clone()))
//! })?;
//! println!("{:?}", last.end);
//! # Ok::<(), described::Error>(())
//! ```

mod link;
mod state;
mod terms;
mod turn;

use std::fmt;

pub use state::{Playouts, State};
use terms::Seconds;
pub use terms::parts;
pub use turn::{Step, Turn};

use crate::{Client, Endpoint};

/// The lifetime of a fact that never expires, and the longest wait.
pub const FOREVER: f64 = f64::INFINITY;

/// What an agent does with its turn.
///
/// ```
/// use arena_client::described::{Answer, FOREVER};
///
/// assert_eq!(Answer::MoveAfter("jump".into(), 0.5).to_string(), "jump after 0.500000");
/// assert_eq!(Answer::WaitFor(FOREVER).to_string(), "wait infinity");
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    /// Plays one of [`Turn::legal`] now.
    Move(String),
    /// In real time, plays a move this long after your last message.
    MoveAfter(String, f64),
    /// In real time, does nothing until something happens, or for this long.
    WaitFor(f64),
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Move(made) => f.write_str(made),
            Self::MoveAfter(made, delay) => write!(f, "{made} after {}", Seconds(*delay)),
            Self::WaitFor(delay) => write!(f, "wait {}", Seconds(*delay)),
        }
    }
}

/// Why a question got no answer, or why the match could not be played to its end.
///
/// It prints as a sentence, so `main` can simply return it.
#[non_exhaustive]
pub enum Error {
    /// The question was wrong or the settings forbid it, for this reason.
    LookAhead(String),
    /// The last message came in place of the reply. Pass it on with `?`, and [`run`] ends as usual.
    MatchOver,
    /// There is no connection.
    Connection(crate::Error),
    /// The match is not a described game.
    NotDescribed,
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Connection(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LookAhead(reason) => f.write_str(reason),
            Self::MatchOver => f.write_str("the match is over"),
            Self::Connection(error) => error.fmt(f),
            Self::NotDescribed => f.write_str(
                "this agent is for a described game, but this match is of another kind, such as HUNT: \
                 add `--game GAME` to the command, or set `game` in agent.toml",
            ),
        }
    }
}

// `main` prints the error that it returns with `Debug`, and a student should get the sentence.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// Plays one match on the server that [`Endpoint::discover`] finds, and returns its end, which
/// `agent` does not see.
///
/// On the wall clock, the messages that come while `agent` thinks are joined into its next turn.
///
/// Fails if the connection does, if the match is not a described game, or if `agent` returns an
/// error other than [`Error::MatchOver`].
pub fn run(
    name: &str,
    mut agent: impl FnMut(&Turn) -> Result<Answer, Error>,
) -> Result<Turn, Error> {
    let mut turn = Turn::new(Client::connect(&Endpoint::discover(), name)?);
    loop {
        turn.receive()?;
        if turn.roles.is_empty() {
            return Err(Error::NotDescribed);
        }
        if turn.end.is_some() {
            return Ok(turn);
        }
        match agent(&turn) {
            Ok(answer) => turn.link.get_mut().answer(&answer)?,
            Err(Error::MatchOver) => {}
            Err(error) => return Err(error),
        }
    }
}
