//! The lines of a replay file, and the check that ends each.

use arena_games::{MAX_AGENTS, Problem, Seat};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::Sitting;
use crate::{AnswerTime, Note, Outcome, SeatStart, StoredTerms, Terms, drawing::Change};

/// How every replay starts, up to the digits of its version.
pub(super) const MAGIC: &str = r#"{"format":"hunt-arena replay","version":"#;
/// Only a replay with a description has the second version.
pub(super) const VERSION: u32 = 2;

/// The first line.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Header {
    format: String,
    version: u32,
    #[serde(flatten)]
    terms: StoredTerms,
    pub agents: Vec<SeatStart>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sitting: Option<Sitting>,
}

impl Header {
    pub fn new(terms: &Terms, agents: &[SeatStart], sitting: Option<Sitting>) -> Self {
        Self {
            format: "hunt-arena replay".to_owned(),
            version: if terms.setup.game().rules().is_some() { VERSION } else { 1 },
            terms: terms.stored(),
            agents: agents.to_vec(),
            sitting,
        }
    }

    pub fn terms(&self) -> Result<Terms, Problem> {
        let terms = self.terms.open()?;
        if !(1..=MAX_AGENTS).contains(&self.agents.len()) {
            return Err(Problem::new(
                "it has no agents, or too many",
                "use the file as it was recorded",
            ));
        }
        terms.setup.admits(self.agents.len())?;
        Ok(terms)
    }
}

/// Any later line: a turn, or the result.
#[derive(Debug, Deserialize)]
pub(super) struct Body {
    #[serde(default)]
    pub play: Vec<String>,
    #[serde(default)]
    pub notes: Vec<Note>,
    pub time: Option<String>,
    #[serde(default)]
    pub ms: Vec<Option<AnswerTime>>,
    #[serde(default)]
    pub drew: Vec<(Seat, Change)>,
    pub result: Option<Outcome>,
}

/// The length of `,"check":"01234567"}`, which ends each line.
pub(super) const SEAL_LENGTH: usize = 20;

/// A hash of every line so far, and of the state of the match after each.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Chain(u64);

impl Chain {
    /// The end of a line that starts with `unsealed`, after which the match has this digest.
    pub fn seal(&mut self, unsealed: &[u8], digest: u64) -> [u8; SEAL_LENGTH] {
        self.0 = xxh3_64_with_seed(unsealed, self.0 ^ digest);
        let mut seal = *br#","check":"--------"}"#;
        for (index, digit) in seal[10..18].iter_mut().enumerate() {
            *digit = b"0123456789abcdef"[(self.0 >> (28 - 4 * index)) as usize & 15];
        }
        seal
    }
}
