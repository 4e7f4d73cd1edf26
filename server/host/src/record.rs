//! All that is needed to play a match again: its terms, its entrants and its turns.

use std::sync::Arc;

use arena_games::{Answer, Seat, Setup};
use serde::{Deserialize, Serialize};

use crate::{Clock, Exit};

/// What is settled before anyone connects.
#[derive(Clone)]
pub struct Terms {
    /// The game and its settings.
    pub setup: Arc<dyn Setup>,
    /// What to call the maze, if the game has one.
    pub maze_name: Option<String>,
    /// The seed.
    pub seed: u64,
    /// The clock.
    pub clock: Clock,
}

impl Terms {
    /// The settings as a configuration file has them, with every default filled in.
    /// The game, the maze and the seed are not among them.
    pub fn settings(&self) -> serde_json::Value {
        let mut settings = self.setup.settings();
        settings["turns"] = self.setup.turns().into();
        settings["clock"] = serde_json::json!(self.clock);
        settings
    }
}

/// Who has a seat when the match starts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entrant {
    /// Its display name so far.
    pub name: String,
    /// Why it does not play at all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub absent: Option<Exit>,
}

/// What became of one seat in one turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Play {
    /// It answered in time.
    Acted(Answer),
    /// It answered in time, but named no action.
    Invalid,
    /// The turn went ahead without its answer.
    Missed,
    /// It is out, or was not asked.
    Absent,
}

impl Play {
    /// Appends the answer as its game spells it, or else `?`, `-` or `.`.
    pub fn spell(self, setup: &dyn Setup, out: &mut Vec<u8>) {
        match self {
            Self::Acted(answer) => setup.spell(answer, out),
            Self::Invalid => out.push(b'?'),
            Self::Missed => out.push(b'-'),
            Self::Absent => out.push(b'.'),
        }
    }

    /// Reads what [`spell`](Self::spell) wrote.
    pub fn parse(text: &str, setup: &dyn Setup) -> Option<Self> {
        match text {
            "?" => Some(Self::Invalid),
            "-" => Some(Self::Missed),
            "." => Some(Self::Absent),
            _ => setup.parse(text.as_bytes()).map(Self::Acted),
        }
    }
}

/// Something about a seat that does not happen every turn.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Note {
    /// It set its display name.
    Name(Seat, String),
    /// Its answer to an earlier turn came, and was refused under this name in `#f`.
    Late(Seat, String),
    /// It is out: after this turn if it [missed](Play::Missed) it, else before.
    Left(Seat, Exit),
    /// The lines that it sent in this turn, and in each later one until the next such note.
    /// `None` stands for the usual spelling of that turn's answer.
    Sent(Seat, Vec<Option<String>>),
    /// What its process printed.
    Printed(Seat, String),
}

impl Note {
    /// Whom the note is about.
    pub fn seat(&self) -> Seat {
        match self {
            Self::Name(seat, _)
            | Self::Late(seat, _)
            | Self::Left(seat, _)
            | Self::Sent(seat, _)
            | Self::Printed(seat, _) => *seat,
        }
    }
}

/// One turn as it was played.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Turn {
    /// One for each seat.
    pub plays: Vec<Play>,
    /// In the order that they happened.
    pub notes: Vec<Note>,
}
