//! MasterMind: what an agent perceives and what it can do.

pub use crate::hunt::End;
use crate::{
    Error, Message,
    native::{self, number},
};

/// One place of a code or a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the rules know a colour only by its letter")]
pub enum Colour {
    B,
    A,
    L,
    V,
    M,
    P,
}

impl Colour {
    /// Every colour. `colour as usize` is its index here.
    pub const ALL: [Self; 6] = [Self::B, Self::A, Self::L, Self::V, Self::M, Self::P];

    /// Its letter in the protocol.
    pub fn letter(self) -> char {
        char::from(b"BALVMP"[self as usize])
    }
}

/// How near a guess was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Pegs {
    /// The right colours in the right place.
    pub black: u32,
    /// The right colours in a wrong place.
    pub white: u32,
}

/// What you know in one turn.
///
/// ```
/// use arena_client::{Message, mastermind::{Pegs, Percept}};
///
/// let mut percept = Percept::default();
/// percept.read(Message::new(b"#p 1 2\0#E\0"));
/// assert_eq!(percept.pegs, Some(Pegs { black: 1, white: 2 }));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Percept {
    /// Your ID.
    pub id: u16,
    /// The length of the code.
    pub length: usize,
    /// How many guesses you have for the whole match.
    pub guesses: u32,
    /// How many agents play.
    pub agents: u16,
    /// The pegs for your last guess, if it was played.
    pub pegs: Option<Pegs>,
    /// Set if your last answer was late, or not a guess.
    pub failed: Option<char>,
    /// The result, in the last message only.
    pub end: Option<End>,
}

impl Percept {
    /// Reads the next message. The settings stay from the first one.
    pub fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            (self.id, self.length) = (number(line, 0), number(line, 1));
            (self.guesses, self.agents) = (number(line, 2), number(line, 3));
        }
        self.pegs = native::pair(message, 'p').map(|(black, white)| Pegs { black, white });
        (self.failed, self.end) = (native::letter(message, 'f'), native::end(message));
    }
}

/// Plays one match of MasterMind, in the way that [`hunt::run`](crate::hunt::run) plays HUNT.
///
/// `agent` returns a guess of [`Percept::length`] colours.
pub fn run(name: &str, mut agent: impl FnMut(&Percept) -> Vec<Colour>) -> Result<(), Error> {
    let mut percept = Percept::default();
    native::run("MasterMind", name, |message| {
        percept.read(message);
        agent(&percept).into_iter().map(Colour::letter).collect::<String>()
    })
}
