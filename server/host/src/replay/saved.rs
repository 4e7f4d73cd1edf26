//! A replay that a person can go on playing.

use std::io::BufRead;

use arena_games::Seat;
use serde::{Deserialize, Serialize};

use super::{
    Flaw, ReplayError,
    reader::{Reader, Record},
};
use crate::{SeatStart, Terms, Turn};

/// Who sat where, in a match that a person played. It is part of the replay's first line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sitting {
    /// The version of this record.
    pub version: u32,
    /// The person's seat.
    pub seat: Seat,
    /// The AGENT argument of each other seat.
    pub opponents: Vec<String>,
}

impl Sitting {
    /// The version that this release writes, and the latest that it reads.
    pub const VERSION: u32 = 1;
}

/// A match as far as it was played.
pub struct Saved {
    /// Its terms.
    pub terms: Terms,
    /// Who had each seat at the start.
    pub seats: Vec<SeatStart>,
    /// Its turns.
    pub turns: Vec<Turn>,
    /// `None` in a replay that was not saved to be resumed.
    pub sitting: Option<Sitting>,
    /// Whether it has ended, and not just been interrupted.
    pub has_ended: bool,
}

impl Saved {
    /// Reads and checks a replay. It may stop anywhere after its first line, as after a crash.
    pub fn load(input: impl BufRead) -> Result<Self, ReplayError> {
        let mut reader = Reader::open(input)?;
        let (mut turns, mut has_ended) = (Vec::new(), reader.referee.is_over());
        loop {
            match reader.read() {
                Ok(Record::Turn(turn)) => turns.push(turn),
                Ok(Record::End { .. }) | Err(ReplayError::Flawed(Flaw::Unfinished(_))) => break,
                Err(error) => return Err(error),
            }
            has_ended = reader.referee.is_over();
        }
        let (terms, header) = (reader.referee.terms().clone(), reader.header);
        Ok(Self { terms, seats: header.agents, turns, sitting: header.sitting, has_ended })
    }
}
