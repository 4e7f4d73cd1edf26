//! What became of one seat, and how that compares with another.

use std::cmp::Ordering;

use arena_host::Status;
use serde::Deserialize;

/// What is kept in memory of one seat's result. The rest is read from the ledger when it is wanted.
#[derive(Clone, Copy, Debug, Deserialize)]
pub(crate) struct SeatResult {
    pub rank: u16,
    pub status: Status,
    pub missed_turns: u32,
    #[serde(default)]
    pub refused_moves: u32,
    pub score: i64,
}

impl SeatResult {
    pub fn against(&self, other: &Self) -> GameResult {
        GameResult::of_ranks(self.rank, other.rank)
    }
}

/// How one agent did against one other in one match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GameResult {
    Loss,
    Draw,
    Win,
}

impl GameResult {
    /// The lower rank is the better one.
    pub fn of_ranks<T: Ord>(own: T, other: T) -> Self {
        match own.cmp(&other) {
            Ordering::Less => Self::Win,
            Ordering::Equal => Self::Draw,
            Ordering::Greater => Self::Loss,
        }
    }

    pub fn half_points(self) -> u32 {
        match self {
            Self::Loss => 0,
            Self::Draw => 1,
            Self::Win => 2,
        }
    }
}

/// A count of results.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WinsDrawsLosses {
    pub wins: u32,
    pub draws: u32,
    pub losses: u32,
}

impl WinsDrawsLosses {
    pub fn add(&mut self, result: GameResult) {
        match result {
            GameResult::Win => self.wins += 1,
            GameResult::Draw => self.draws += 1,
            GameResult::Loss => self.losses += 1,
        }
    }

    pub fn games(&self) -> u32 {
        self.wins + self.draws + self.losses
    }
}
