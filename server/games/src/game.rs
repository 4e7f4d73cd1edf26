//! What every game provides.

use std::{fmt, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    KeyboardAgent, Problem, ProtocolCheck, Source,
    frame::{Frame, Kind, News},
    settings::Section,
};

/// The most agents in one match.
pub const MAX_AGENTS: usize = 256;
/// The most turns in one match.
pub const MAX_TURNS: u32 = 10_000_000;

/// An agent's place in a match. It is shown and stored as its ID, which counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Seat(std::num::NonZeroU16);

impl Seat {
    /// The seat at this index, counting from 0.
    pub fn from_index(index: usize) -> Self {
        debug_assert!(index < MAX_AGENTS);
        Self(std::num::NonZeroU16::MIN.saturating_add(index as u16))
    }

    /// The seat with an ID that a server has sent, or the nearest that can exist.
    pub fn nearest(id: u16) -> Self {
        Self::from_index(usize::from(id).clamp(1, MAX_AGENTS) - 1)
    }

    /// The seats of a match of `count` agents.
    pub fn all(count: usize) -> impl Iterator<Item = Self> + Clone {
        (0..count).map(Self::from_index)
    }

    /// The seat's index, counting from 0.
    pub fn index(self) -> usize {
        usize::from(self.id() - 1)
    }

    /// The agent's ID, counting from 1.
    pub fn id(self) -> u16 {
        self.0.get()
    }
}

impl fmt::Display for Seat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An action, in a code that only its game understands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Answer(pub(crate) u32);

/// What an agent has achieved. A higher score ranks higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The points.
    pub score: i64,
    /// Kills made, in a game that has them.
    pub kills: u32,
    /// Deaths suffered, in a game that has them.
    pub deaths: u32,
}

/// What the host knows about a message and the rules do not.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prompt<'a> {
    /// This is the agent's first message, so it starts with `#I`.
    pub first: bool,
    /// What to name in `#f` for an answer that was not played.
    pub refused: Option<&'a [u8]>,
}

/// Unchecked settings for a game.
pub struct Spec<'a> {
    /// The length of a match.
    pub turns: u32,
    /// The maze, for a game that has a [default one](Game::default_maze).
    pub maze: Option<Arc<Source>>,
    /// The top of the configuration, from which the game reads its own tables.
    pub settings: Section<'a>,
}

/// A game, before any settings.
pub trait Game: Sync {
    /// The name given to `--game`.
    fn name(&self) -> &'static str;

    /// The bundled maze to play in when none is named, or `None` if the game has no maze.
    fn default_maze(&self) -> Option<&'static str> {
        None
    }

    /// What the things in this game's frames are.
    fn legend(&self) -> &'static [Kind];

    /// Answers that are valid under the default settings, for a starter and for random play.
    fn sample_answers(&self) -> &'static [&'static str];

    /// Scripts for `arena check`, with the lines that a short match may not bring.
    fn checks(&self) -> Vec<ProtocolCheck>;

    /// A way for a person to play.
    fn keyboard(&self) -> Box<dyn KeyboardAgent>;

    /// Checks the settings.
    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem>;
}

/// A game with valid settings, from which any number of matches can start.
pub trait Setup: Send + Sync {
    /// The game.
    fn game(&self) -> &'static dyn Game;

    /// The greatest length of a match.
    fn turns(&self) -> u32;

    /// The game's own tables with every default filled in, as [`Game::configure`] reads them.
    fn settings(&self) -> serde_json::Value;

    /// The rows of the maze, if the game has one.
    fn maze(&self) -> Option<Vec<String>> {
        None
    }

    /// The rules in Markdown, with these settings' numbers.
    fn rule_sheet(&self) -> String;

    /// Checks that this many agents can play.
    fn admits(&self, _agents: usize) -> Result<(), Problem> {
        Ok(())
    }

    /// Starts a match for a number of agents that [`admits`](Self::admits) accepted.
    fn start(&self, agents: usize, seed: u64) -> Box<dyn Match>;

    /// Reads the text after `#T`. Returns `None` if it names no action.
    fn parse(&self, text: &[u8]) -> Option<Answer>;

    /// Appends the usual spelling of an answer, which [`parse`](Self::parse) reads back.
    fn spell(&self, answer: Answer, out: &mut Vec<u8>);
}

/// A match in progress.
pub trait Match: Send {
    /// Whether the rules have ended the match.
    fn is_over(&self) -> bool;

    /// Whether this agent is asked for an action in the next turn.
    fn must_act(&self, seat: Seat) -> bool;

    /// Appends this agent's lines, up to but without `#G` and `#E`. The match does not change.
    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>);

    /// Forgets the events that this agent has now been told of. Until then they are kept.
    fn mark_told(&mut self, seat: Seat);

    /// Takes an agent out of the match for good.
    fn withdraw(&mut self, seat: Seat);

    /// Plays one turn. `answers` has one element for each seat; `None` does nothing.
    fn step(&mut self, answers: &[Option<Answer>]);

    /// What this agent has achieved so far.
    fn tally(&self, seat: Seat) -> Tally;

    /// A digest of the state. Replays store it, so its value for a state must never change.
    fn digest(&self) -> u64;

    /// What happened in the last turn that a spectator would want to read.
    fn news(&self) -> Vec<News>;

    /// The state, for drawing.
    fn frame(&self) -> Frame;

    /// An independent copy.
    fn fork(&self) -> Box<dyn Match>;
}
