//! What every game provides.

use std::{fmt, sync::Arc};

use arena_rules::{Fault, Rules, Time};
use serde::{Deserialize, Serialize};

use crate::{
    KeyboardAgent, Problem, ProtocolCheck, Source,
    described::Reply,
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

/// An action that has been read, in a form that only its game understands. Whether it can be played is
/// for [`Match::allows`] to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer(Form);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Code(u32),
    Described(Arc<Reply>),
}

impl Answer {
    pub(crate) fn from_code(code: u32) -> Self {
        Self(Form::Code(code))
    }

    pub(crate) fn code(&self) -> u32 {
        if let Form::Code(code) = self.0 { code } else { 0 }
    }

    pub(crate) fn from_reply(reply: Reply) -> Self {
        Self(Form::Described(Arc::new(reply)))
    }

    pub(crate) fn reply(&self) -> Option<&Reply> {
        if let Form::Described(reply) = &self.0 { Some(reply) } else { None }
    }
}

/// What kind of game it is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The role of each seat. There are none if the seats are alike, and any number can play.
    pub roles: Vec<String>,
    /// Whether the seed matters.
    pub has_chance: bool,
    /// Whether agents are told less than the whole state.
    pub is_hidden: bool,
    /// Whether agents choose when to move.
    pub is_real_time: bool,
}

impl Outline {
    /// A game of turns and chance for any number of agents.
    pub(crate) const fn for_any_number(is_hidden: bool) -> Self {
        Self { roles: Vec::new(), has_chance: true, is_hidden, is_real_time: false }
    }

    /// The number of seats, if that is fixed.
    pub fn seats(&self) -> Option<usize> {
        Some(self.roles.len()).filter(|&count| count > 0)
    }
}

/// Something that a game counts for each agent, beside the score.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Statistic {
    /// A plural noun, such as `kills`.
    pub name: &'static str,
    /// How many.
    pub value: u32,
}

/// What an agent has achieved. A higher score ranks higher.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The points.
    pub score: i64,
    /// Kills made, in a game that has them.
    pub kills: u32,
    /// Deaths suffered, in a game that has them.
    pub deaths: u32,
    /// Moves that were not legal when their time came, in a game in real time.
    pub refused_moves: u32,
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
pub trait Game: Send + Sync {
    /// What it is called in results. For a game in a file, that is the file's name without its end.
    fn name(&self) -> &str;

    /// What kind of game it is.
    fn outline(&self) -> &Outline;

    /// The description, unless the game is written in Rust.
    fn rules(&self) -> Option<&Arc<dyn Rules>> {
        None
    }

    /// The length of a match when none is set.
    fn default_turns(&self) -> u32 {
        1000
    }

    /// What becomes of a turn without a good answer, as a clause about the agent.
    fn without_an_answer(&self) -> &'static str {
        "it did nothing"
    }

    /// The bundled maze to play in when none is named, or `None` if the game has no maze.
    fn default_maze(&self) -> Option<&'static str> {
        None
    }

    /// What the things on this game's [fields](crate::frame::Field) are.
    fn legend(&self) -> &'static [Kind] {
        &[]
    }

    /// Answers that are always valid under the default settings, for a starter.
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
    fn game(&self) -> &dyn Game;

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
    fn start(&self, agents: usize, seed: u64) -> Result<Box<dyn Match>, Fault>;

    /// Reads the text after `#T`. Returns `None` if it names no action.
    fn parse(&self, text: &[u8]) -> Option<Answer>;

    /// Appends the usual spelling of an answer, which [`parse`](Self::parse) reads back.
    fn spell(&self, answer: &Answer, out: &mut Vec<u8>);

    /// About how many nanoseconds a bundled agent that searches may spend on a move. It counts steps to
    /// that end, and reads no clock.
    fn effort(&self) -> u64 {
        0
    }

    /// Something to answer one agent's questions, if this game takes any. This may take some seconds.
    fn look_ahead(&self, _seed: u64) -> Result<Option<Box<dyn LookAhead>>, Fault> {
        Ok(None)
    }
}

/// A question that got an error for its reply.
#[derive(Debug)]
pub struct Unanswered {
    /// The reason that the agent was given.
    pub why: String,
    /// To meet a limit is no mistake, since no message tells an agent the limits.
    pub is_mistake: bool,
}

/// Tells one agent what would follow a move. It is given only that agent's messages, and never the match.
pub trait LookAhead: Send {
    /// Takes in bytes that the agent is sent.
    fn hear(&mut self, bytes: &[u8]);

    /// Appends the reply to the text after `#Q`. Says so if that is an error.
    fn reply(&mut self, question: &[u8], out: &mut Vec<u8>) -> Result<Option<Unanswered>, Fault>;

    /// The agent has answered, and needs no more the states that it has asked about.
    fn forget(&mut self);
}

/// A match in progress.
pub trait Match: Send {
    /// Whether the rules have ended the match.
    fn is_over(&self) -> bool;

    /// Whether it is over though its rules, which can end it, have not.
    fn is_cut_short(&self) -> bool {
        false
    }

    /// Whether this agent is asked for an action in the next turn.
    fn must_act(&self, seat: Seat) -> bool;

    /// The answers that this agent can give now. In real time they have no delay.
    fn moves(&self, seat: Seat) -> Box<dyn Iterator<Item = Answer> + '_>;

    /// Whether this agent can give this answer now.
    fn allows(&self, _seat: Seat, _answer: &Answer) -> bool {
        true
    }

    /// Appends this agent's lines, up to but without `#G` and `#E`. The match does not change.
    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>);

    /// Forgets the events that this agent has now been told of. Until then they are kept.
    fn mark_told(&mut self, seat: Seat);

    /// Takes an agent out of the match for good.
    fn withdraw(&mut self, seat: Seat);

    /// Plays one turn. `answers` has one element for each seat. After a fault the match cannot go on.
    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault>;

    /// In real time, the time now and when something is next due.
    fn times(&self) -> Option<(Time, Time)> {
        None
    }

    /// In real time, plays one turn in which the answers come at this time, and that goes no further.
    fn step_at(&mut self, answers: &[Option<Answer>], _time: Time) -> Result<(), Fault> {
        self.step(answers)
    }

    /// What this agent has achieved so far.
    fn tally(&self, seat: Seat) -> Tally;

    /// What else this game counts for the agent. The names are the same throughout a match.
    fn statistics(&self, seat: Seat) -> Vec<Statistic>;

    /// A digest of the state. Replays store it, so its value for a state must never change.
    fn digest(&self) -> u64;

    /// What happened in the last turn that a spectator would want to read.
    fn news(&self) -> Vec<News>;

    /// The state as a spectator sees it, or with only what one seat perceives.
    fn frame(&self, viewer: Option<Seat>) -> Frame;

    /// An independent copy.
    fn fork(&self) -> Box<dyn Match>;
}
