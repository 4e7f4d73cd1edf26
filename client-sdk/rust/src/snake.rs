//! Snake: what an agent perceives and what it can do. A cell is `(x, y)`, from 0 at the top left.

use std::collections::BTreeMap;

use crate::{
    Error, Message,
    native::{self, number},
};
pub use crate::{direction::Direction, hunt::End};

/// What you know in one turn.
///
/// ```
/// use arena_client::{Message, snake::{self, Direction, Percept}};
///
/// let mut percept = Percept::default();
/// percept.read(Message::new(b"#I 1 20 15 15 1 1000\0#v 3 4\0#s 1 0 0 0 1\0#E\0"));
/// assert_eq!(percept.body(), [(0, 0), (0, 1)]);
/// assert!(percept.is_free(snake::step((0, 0), Direction::East)));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Percept {
    /// Your ID.
    pub id: u16,
    /// The number of columns.
    pub width: i32,
    /// The number of rows.
    pub height: i32,
    /// The first snake of this length wins.
    pub target_length: usize,
    /// How many agents play.
    pub agents: u16,
    /// The most turns that the match may last.
    pub turns: u32,
    /// The vitamin, unless no cell is free.
    pub vitamin: Option<(i32, i32)>,
    /// Each snake by its ID, from the head to the tail.
    pub snakes: BTreeMap<u16, Vec<(i32, i32)>>,
    /// The letter of the direction that failed, or `?`.
    pub failed: Option<char>,
    /// The result, in the last message only.
    pub end: Option<End>,
}

impl Percept {
    /// Reads the next message. The settings stay from the first one.
    pub fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            (self.id, self.width, self.height) =
                (number(line, 0), number(line, 1), number(line, 2));
            (self.target_length, self.agents, self.turns) =
                (number(line, 3), number(line, 4), number(line, 5));
        }
        self.snakes.clear();
        for line in message.lines().filter(|line| line.tag() == 's') {
            let mut numbers = line.fields().skip(1);
            let cells = std::iter::from_fn(|| numbers.next().zip(numbers.next()));
            self.snakes.insert(number(line, 0), cells.collect());
        }
        self.vitamin = native::pair(message, 'v');
        (self.failed, self.end) = (native::letter(message, 'f'), native::end(message));
    }

    /// Your cells, from the head to the tail. There are none once you are out.
    pub fn body(&self) -> &[(i32, i32)] {
        self.snakes.get(&self.id).map_or(&[], Vec::as_slice)
    }

    /// Whether a cell is in the grid, and no snake is on it.
    pub fn is_free(&self, (x, y): (i32, i32)) -> bool {
        let is_inside = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        is_inside && !self.snakes.values().any(|snake| snake.contains(&(x, y)))
    }
}

/// The next cell in a direction. North subtracts 1 from y.
pub fn step((x, y): (i32, i32), direction: Direction) -> (i32, i32) {
    let (right, down) = direction.delta();
    (x + right, y + down)
}

/// Plays one match of Snake, in the way that [`hunt::run`](crate::hunt::run) plays HUNT.
pub fn run(name: &str, mut agent: impl FnMut(&Percept) -> Direction) -> Result<(), Error> {
    let mut percept = Percept::default();
    native::run("Snake", name, |message| {
        percept.read(message);
        agent(&percept)
    })
}
