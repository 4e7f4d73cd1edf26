//! The lines of a replay file, and the check that ends each.

use std::sync::Arc;

use arena_games::{MAX_AGENTS, MAX_TURNS, Problem, Source, Spec, settings::Settings};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::{Clock, Entrant, Note, Outcome, Terms};

/// How every replay starts, up to the digits of its version.
pub(super) const MAGIC: &str = r#"{"format":"hunt-arena replay","version":"#;
pub(super) const VERSION: u32 = 1;

/// The first line.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Header {
    format: String,
    version: u32,
    game: String,
    seed: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maze_name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    maze: Option<Vec<String>>,
    /// As in a configuration file, with every default filled in.
    settings: serde_json::Value,
    pub agents: Vec<Entrant>,
}

impl Header {
    pub fn new(terms: &Terms, agents: &[Entrant]) -> Self {
        Self {
            format: "hunt-arena replay".to_owned(),
            version: VERSION,
            game: terms.setup.game().name().to_owned(),
            seed: terms.seed.to_string(),
            maze_name: terms.maze_name.clone(),
            maze: terms.setup.maze(),
            settings: terms.settings(),
            agents: agents.to_vec(),
        }
    }

    /// Checks everything again, as for a file that a person wrote.
    pub fn terms(&self) -> Result<Terms, Problem> {
        let broken = |cause: &str| Problem::new(cause, "use the file as it was recorded");
        let settings = Settings::from_json(&self.settings, "its settings");
        let root = settings.root();
        let turns =
            root.whole("turns", 1..=MAX_TURNS)?.ok_or_else(|| broken("it has no length"))?;
        let clock = Clock::TIMED.read(&root)?;
        let maze = self
            .maze
            .as_ref()
            .map(|rows| Arc::new(Source { name: "its maze".into(), text: rows.join("\n") }));
        let setup =
            arena_games::find(&self.game)?.configure(Spec { turns, maze, settings: root })?;
        settings.finish()?;
        if !(1..=MAX_AGENTS).contains(&self.agents.len()) {
            return Err(broken("it has no agents, or too many"));
        }
        setup.admits(self.agents.len())?;
        let seed = self.seed.parse().map_err(|_| broken("its seed is not a number"))?;
        Ok(Terms {
            setup,
            maze_name: self.maze_name.as_deref().map(arena_games::plain_text),
            seed,
            clock,
        })
    }
}

/// Any later line: a turn, or the result.
#[derive(Debug, Deserialize)]
pub(super) struct Body {
    #[serde(default)]
    pub play: Vec<String>,
    #[serde(default)]
    pub notes: Vec<Note>,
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
