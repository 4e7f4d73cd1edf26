//! Observations as bytes. Each is made from nothing but one agent's messages and its own answers.

/// Declares the fields of a game's observation.
macro_rules! layout {
    ($($name:ident: $length:expr, up to $most:expr;)+) => {
        pub const FIELDS: super::Layout = &[$((stringify!($name), $length, $most)),+];
        pub const SIZE: usize = 0 $(+ $length)+;

        struct Fields<'a> { $($name: &'a mut [u8; $length]),+ }

        impl<'a> Fields<'a> {
            /// Every field starts as zeros.
            fn new(bytes: &'a mut [u8]) -> Self {
                let rest: &mut [u8; SIZE] = bytes.try_into().expect("it is one observation");
                *rest = [0; SIZE];
                $(let ($name, rest) = rest.split_first_chunk_mut().expect("the fields fill the observation");)+
                debug_assert!(rest.is_empty());
                Self { $($name),+ }
            }
        }
    };
}

pub mod hunt;
mod mastermind;
mod snake;
mod wumpus;

use arena_client::{Message, hunt::Action};
use arena_games::Problem;
use serde::{Deserialize, Serialize};

/// Each field's name, length and greatest value, in order.
pub type Layout = &'static [(&'static str, usize, u8)];

const COMPASS: [char; 4] = ['N', 'E', 'S', 'W'];

/// What one agent of any game knows.
#[derive(Clone, Serialize, Deserialize)]
pub enum Encoder {
    Hunt(hunt::Reader),
    Snake(snake::Encoder),
    Wumpus(wumpus::Encoder),
    Mastermind(mastermind::Encoder),
}

impl Encoder {
    pub fn new(game: &str) -> Result<Self, Problem> {
        match game {
            "hunt" => Ok(Self::Hunt(Default::default())),
            "snake" => Ok(Self::Snake(Default::default())),
            "wumpus" => Ok(Self::Wumpus(Default::default())),
            "mastermind" => Ok(Self::Mastermind(Default::default())),
            _ => Err(Problem::unknown("game", game, ["hunt", "snake", "wumpus", "mastermind"])),
        }
    }

    pub fn layout(&self) -> Layout {
        match self {
            Self::Hunt(_) => hunt::FIELDS,
            Self::Snake(_) => snake::FIELDS,
            Self::Wumpus(_) => wumpus::FIELDS,
            Self::Mastermind(_) => mastermind::FIELDS,
        }
    }

    /// The bytes of an observation.
    pub fn size(&self) -> usize {
        self.layout().iter().map(|(_, length, _)| length).sum()
    }

    /// Each number of an action is below this.
    pub fn choices(&self) -> usize {
        match self {
            Self::Hunt(_) => Action::ALL.len(),
            Self::Snake(_) | Self::Wumpus(_) => COMPASS.len(),
            Self::Mastermind(_) => mastermind::COLOURS.len(),
        }
    }

    /// How many numbers make an action, in a game where that is a list. The first message says.
    pub fn pegs(&self) -> Option<usize> {
        if let Self::Mastermind(encoder) = self { Some(encoder.length()) } else { None }
    }

    pub fn read(&mut self, message: Message<'_>) {
        match self {
            Self::Hunt(encoder) => encoder.read(message),
            Self::Snake(encoder) => encoder.read(message),
            Self::Wumpus(encoder) => encoder.read(message),
            Self::Mastermind(encoder) => encoder.read(message),
        }
    }

    /// Writes the observation that follows the last message.
    pub fn write(&self, bytes: &mut [u8]) {
        match self {
            Self::Hunt(encoder) => encoder.write(bytes),
            Self::Snake(encoder) => encoder.write(bytes),
            Self::Wumpus(encoder) => encoder.write(bytes),
            Self::Mastermind(encoder) => encoder.write(bytes),
        }
    }

    /// Takes note of an action that has been checked, and appends the text that follows `#T`.
    pub fn answer(&mut self, action: &[u8], text: &mut String) {
        match self {
            Self::Hunt(_) => *text += &Action::ALL[usize::from(action[0])].to_string(),
            Self::Snake(_) | Self::Wumpus(_) => text.push(COMPASS[usize::from(action[0])]),
            Self::Mastermind(encoder) => encoder.answer(action, text),
        }
    }

    /// Whether the message has the pegs for a guess that this encoder was not told of.
    pub fn lacks_the_guess_for(&self, message: Message<'_>) -> bool {
        matches!(self, Self::Mastermind(it) if !it.has_guessed() && message.line('p').is_some())
    }

    /// How much the agent has found out, in a game whose score comes only at the end.
    pub fn discoveries(&self) -> Option<f64> {
        match self {
            Self::Hunt(_) | Self::Snake(_) => None,
            Self::Wumpus(encoder) => Some(encoder.rooms_visited() as f64),
            Self::Mastermind(encoder) => Some(-encoder.doubt()),
        }
    }

    /// Whether a match that is over, with this best score, would be over with more turns too.
    pub fn is_decided(&self, best_score: i64) -> bool {
        match self {
            Self::Hunt(_) => false,
            Self::Snake(encoder) => best_score >= encoder.target().into(),
            Self::Wumpus(_) => best_score > 0,
            // The guesses that are left are a part of the game, and of the observation.
            Self::Mastermind(_) => true,
        }
    }
}

fn byte(value: usize) -> u8 {
    value.min(255) as u8
}

/// The offsets of a square of cells around one, row by row from the top left.
fn window(reach: i32) -> impl Iterator<Item = (i32, i32)> {
    (-reach..=reach).flat_map(move |down| (-reach..=reach).map(move |right| (right, down)))
}
