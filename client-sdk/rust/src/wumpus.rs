//! Wumpus: what an agent perceives and what it can do. A room is `(x, y)`, and the entrance is `(1, 1)`.

use crate::{
    Error, Message,
    native::{self, number},
};
pub use crate::{direction::Direction, hunt::End};

/// What an agent can die of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Danger {
    /// The rooms beside it have a breeze.
    Pit,
    /// The rooms beside it have a stench.
    Wumpus,
}

/// What you know in one turn.
///
/// ```
/// use arena_client::{Message, wumpus::{self, Direction, Percept}};
///
/// let mut percept = Percept::default();
/// percept.read(Message::new(b"#a 1 2\0#b\0#E\0"));
/// assert!(percept.breeze && !percept.stench);
/// assert_eq!(wumpus::step(percept.room, Direction::South), (1, 1));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Percept {
    /// Your ID.
    pub id: u16,
    /// How many agents play.
    pub agents: u16,
    /// The most turns that the match may last.
    pub turns: u32,
    /// Where you are.
    pub room: (i32, i32),
    /// The Wumpus is in one of the four rooms beside this one.
    pub stench: bool,
    /// A pit is in one of the four rooms beside this one.
    pub breeze: bool,
    /// The treasure is here.
    pub glitter: bool,
    /// The letter of the direction that failed, or `?`.
    pub failed: Option<char>,
    /// What you died of.
    pub killed_by: Option<Danger>,
    /// The result, in the last message only.
    pub end: Option<End>,
}

impl Percept {
    /// Reads the next message. The settings stay from the first one.
    pub fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            (self.id, self.agents, self.turns) =
                (number(line, 0), number(line, 1), number(line, 2));
        }
        self.room = native::pair(message, 'a').unwrap_or(self.room);
        [self.stench, self.breeze, self.glitter] =
            ['s', 'b', 'g'].map(|tag| message.line(tag).is_some());
        self.killed_by = match native::letter(message, 'T') {
            Some('P') => Some(Danger::Pit),
            Some('W') => Some(Danger::Wumpus),
            _ => None,
        };
        (self.failed, self.end) = (native::letter(message, 'f'), native::end(message));
    }
}

/// The next room in a direction. North adds 1 to y.
pub fn step((x, y): (i32, i32), direction: Direction) -> (i32, i32) {
    let (right, down) = direction.delta();
    (x + right, y - down)
}

/// Plays one match of Wumpus, in the way that [`hunt::run`](crate::hunt::run) plays HUNT.
pub fn run(name: &str, mut agent: impl FnMut(&Percept) -> Direction) -> Result<(), Error> {
    let mut percept = Percept::default();
    native::run("Wumpus", name, |message| {
        percept.read(message);
        agent(&percept)
    })
}
