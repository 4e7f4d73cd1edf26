//! The result of a match, as `--json` prints it.

use std::fmt;

use arena_games::Seat;
use arena_runner::Failure;
use serde::{Deserialize, Serialize};

/// How an agent's match ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It stayed to the end.
    Finished,
    /// It closed its connection.
    Disconnected,
    /// It missed too many turns in a row.
    Timeout,
    /// Its process failed.
    Crashed,
    /// It never connected.
    NoShow,
    /// It could not be built or started.
    BuildFailed,
    /// It broke a limit.
    OverLimit,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// Why an agent is out.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Exit {
    /// The kind of reason.
    pub status: Status,
    /// The reason, for a person. It may have several lines, and may quote the agent.
    pub detail: String,
}

impl Exit {
    /// An exit for this reason.
    pub fn new(status: Status, detail: impl Into<String>) -> Self {
        Self { status, detail: detail.into() }
    }
}

impl From<&Failure> for Exit {
    fn from(failure: &Failure) -> Self {
        let status = match failure {
            Failure::Unstartable(_) => Status::BuildFailed,
            Failure::Crashed(_) => Status::Crashed,
            Failure::OverLimit(_) => Status::OverLimit,
        };
        Self::new(status, failure.to_string())
    }
}

/// One agent's result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Standing {
    /// Its ID.
    pub id: Seat,
    /// Its display name.
    pub name: String,
    /// Its role, in a game that has roles.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    /// 1 is best. Equal results share a rank.
    pub rank: usize,
    /// Its points.
    pub score: i64,
    /// Its kills.
    pub kills: u32,
    /// Its deaths.
    pub deaths: u32,
    /// The turns that went ahead without its answer.
    pub missed_turns: u32,
    /// In a described game, its answers that were not legal moves.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub refused_moves: u32,
    /// How its match ended.
    pub status: Status,
    /// Why, unless it finished.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
}

/// The result of a match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    /// The game's name.
    pub game: String,
    /// The seed, as text because JSON readers round large numbers.
    pub seed: String,
    /// How many turns were played.
    pub turns: u32,
    /// The agents, by ID.
    pub agents: Vec<Standing>,
    /// Whether a person stopped the match early.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// Whether a described game was scored before its rules had ended it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cut_short: bool,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}
