//! All that is needed to play a match again: its terms, its seats and its turns.

use std::{num::NonZeroU32, sync::Arc, time::Duration};

use arena_games::{
    Answer, Game, MAX_TURNS, Problem, Seat, Setup, Source, Spec, Time, plain_text,
    settings::Settings,
};
use serde::{Deserialize, Serialize};

use crate::{Clock, Exit, drawing::Change};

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

    /// The terms as files hold them.
    pub fn stored(&self) -> StoredTerms {
        StoredTerms {
            game: self.setup.game().name().to_owned(),
            description: StoredDescription::of(self.setup.game()),
            seed: self.seed.to_string(),
            maze_name: self.maze_name.clone(),
            maze: self.setup.maze(),
            settings: self.settings(),
        }
    }
}

/// Unchecked terms, as a replay or a tournament's plan holds them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct StoredTerms {
    /// The game's name.
    pub game: String,
    /// The file that describes it, unless it is written in Rust.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub description: Option<StoredDescription>,
    /// The seed, in decimal.
    pub seed: String,
    /// What to call the maze.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub maze_name: Option<String>,
    /// Its rows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub maze: Option<Vec<String>>,
    /// See [`Terms::settings`].
    pub settings: serde_json::Value,
}

/// A copy of a game's file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredDescription {
    /// The file's name, without its folder. Its end tells the language.
    pub file: String,
    /// The role of each seat.
    pub roles: Vec<String>,
    /// All that is in the file.
    pub text: String,
}

impl StoredDescription {
    fn of(game: &dyn Game) -> Option<Self> {
        let source = game.rules()?.source();
        let file = source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        Some(Self { file, roles: game.outline().roles.clone(), text: source.text.clone() })
    }

    fn open(&self) -> Result<Arc<dyn Game>, Problem> {
        arena_games::describe(Arc::new(Source { name: self.file.clone(), text: self.text.clone() }))
    }
}

impl StoredTerms {
    /// Checks everything again, as for a file that a person wrote.
    pub fn open(&self) -> Result<Terms, Problem> {
        let broken = |cause: &str| Problem::new(cause, "use the file as the arena wrote it");
        let settings = Settings::from_json(&self.settings, "its settings");
        let root = settings.root();
        let turns =
            root.whole("turns", 1..=MAX_TURNS)?.ok_or_else(|| broken("it has no length"))?;
        let game = self
            .description
            .as_ref()
            .map_or_else(|| arena_games::find(&self.game), StoredDescription::open)?;
        let clock = Clock::TIMED.read(&root, &*game)?;
        let maze = self
            .maze
            .as_ref()
            .map(|rows| Arc::new(Source { name: "its maze".into(), text: rows.join("\n") }));
        let setup = game.configure(Spec { turns, maze, settings: root })?;
        settings.finish()?;
        if self.description.as_ref().is_some_and(|it| it.roles != setup.game().outline().roles) {
            return Err(broken("its roles are not those of its rules"));
        }
        let seed = self.seed.parse().map_err(|_| broken("its seed is not a number"))?;
        Ok(Terms { setup, maze_name: self.maze_name.as_deref().map(plain_text), seed, clock })
    }
}

/// Who has a seat when the match starts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SeatStart {
    /// Its display name so far.
    pub name: String,
    /// Why it does not play at all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub absent: Option<Exit>,
}

/// What became of one seat in one turn.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Play {
    /// It answered in time.
    Acted(Answer),
    /// It answered in time, but named no action that it could take.
    Invalid,
    /// The turn went ahead without its answer.
    Missed,
    /// It is out, or was not asked.
    Absent,
}

impl Play {
    /// Appends the answer as its game spells it, or else `?`, `-` or `.`.
    pub fn spell(&self, setup: &dyn Setup, out: &mut Vec<u8>) {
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

/// How long an answer took, to a tenth of a millisecond. A file has it in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(from = "f64")]
pub struct AnswerTime(NonZeroU32);

impl AnswerTime {
    fn of_tenths(tenths: u32) -> Self {
        Self(NonZeroU32::MIN.saturating_add(tenths))
    }

    pub(crate) fn tenths(self) -> u32 {
        self.0.get() - 1
    }
}

impl From<Duration> for AnswerTime {
    fn from(time: Duration) -> Self {
        Self::of_tenths(((time.as_micros() + 50) / 100).try_into().unwrap_or(u32::MAX))
    }
}

impl From<f64> for AnswerTime {
    fn from(ms: f64) -> Self {
        Self::of_tenths((10.0 * ms).round() as u32)
    }
}

impl From<AnswerTime> for Duration {
    fn from(time: AnswerTime) -> Self {
        Self::from_micros(100 * u64::from(time.tenths()))
    }
}

/// One turn as it was played.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Turn {
    /// One for each seat.
    pub plays: Vec<Play>,
    /// In the order that they happened.
    pub notes: Vec<Note>,
    /// On the wall clock, the game time at which it ended.
    pub time: Option<Time>,
    /// How long each seat kept it waiting. This is empty if none is timed.
    pub answer_times: Vec<Option<AnswerTime>>,
    /// The drawings that differ from their agent's last.
    pub drawn: Vec<(Seat, Change)>,
}
