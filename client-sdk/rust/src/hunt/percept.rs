use super::{Cell, Item, Trap};

/// Everything in one HUNT message.
///
/// ```
/// use arena_client::{Message, hunt::{Cell, Percept}};
///
/// let mut percept = Percept::default();
/// percept.read(Message::new(b"#F 2x\0#Lx\0#H 92\0#e 2 100 80 T\0#E\0"));
/// assert_eq!(percept.left, Cell::Wall);
/// assert_eq!(percept.enemy_distance(), Some(2));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Percept {
    /// This agent's ID, kept from the first message.
    pub id: u16,
    /// `#I`: the settings of the match, in the first message only.
    pub start: Option<Start>,
    /// `#F`: the cells straight ahead, from the next one to the first wall.
    pub ahead: Vec<Cell>,
    /// `#L`: the cell to the left.
    pub left: Cell,
    /// `#R`: the cell to the right.
    pub right: Cell,
    /// `#l`: the cell one ahead and one to the left.
    pub ahead_left: Cell,
    /// `#r`: the cell one ahead and one to the right.
    pub ahead_right: Cell,
    /// `#H`: this agent's health.
    pub health: u32,
    /// `#A`: this agent's armor.
    pub armor: u32,
    /// `#f`: the [letter](super::Action::letter) of the action that failed, or `?`.
    pub failed: Option<char>,
    /// `#T`: the trap that this agent just stepped on.
    pub trap: Option<Trap>,
    /// `#C`: whether a turn or a step may become a different one.
    pub confused: bool,
    /// `#K`: the kills in which this agent was killer or victim.
    pub kills: Vec<Kill>,
    /// `#P`: the item just picked up.
    pub picked_up: Option<Item>,
    /// `#U`: the item just used.
    pub used: Option<Item>,
    /// `#e`: the nearest agent straight ahead.
    pub enemy: Option<Enemy>,
    /// `#o`: every other agent, while the radar is on.
    pub radar: Vec<Blip>,
    /// `#M`, `#a` and `#m`: the maze, while the map is on.
    pub map: Option<Map>,
    /// `#G`: the result, in the last message only.
    pub end: Option<End>,
}

impl Percept {
    /// The cell that a step forward would enter. It is a wall if nothing has been read.
    ///
    /// ```
    /// # use arena_client::{Message, hunt::{Cell, Percept}};
    /// # let mut percept = Percept::default();
    /// percept.read(Message::new(b"#F x\0#E\0"));
    /// assert_eq!(percept.next_cell(), Cell::Empty);
    /// ```
    pub fn next_cell(&self) -> Cell {
        self.ahead.first().copied().unwrap_or(Cell::Wall)
    }

    /// How far away [`enemy`](Self::enemy) is: 1 for the next cell, and `None` if there is none.
    ///
    /// ```
    /// # use arena_client::{Message, hunt::Percept};
    /// # let mut percept = Percept::default();
    /// percept.read(Message::new(b"#F  2x\0#E\0"));
    /// assert_eq!(percept.enemy_distance(), Some(3));
    /// ```
    pub fn enemy_distance(&self) -> Option<usize> {
        self.ahead.iter().position(|cell| matches!(cell, Cell::Agent(_))).map(|index| index + 1)
    }

    /// Whether this agent was just killed, and so now stands somewhere new with nothing.
    ///
    /// ```
    /// # use arena_client::{Message, hunt::Percept};
    /// # let mut percept = Percept::default();
    /// percept.id = 1;
    /// percept.read(Message::new(b"#K 2 1\0#E\0"));
    /// assert!(percept.died());
    /// ```
    pub fn died(&self) -> bool {
        self.kills.iter().any(|kill| kill.victim == self.id)
    }
}

/// The settings of a match.
///
/// ```
/// # use arena_client::{Message, hunt::Percept};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#I 1 10 -5 2 1000\0#E\0"));
/// assert_eq!(percept.start.unwrap().turns, 1000);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Start {
    /// Points for a kill.
    pub kill_points: i32,
    /// Points for a death, usually negative.
    pub death_points: i32,
    /// How many agents play.
    pub agents: u16,
    /// How many turns the match lasts.
    pub turns: u32,
}

/// One agent killed another.
///
/// ```
/// # use arena_client::{Message, hunt::{Kill, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#K 1 2\0#E\0"));
/// assert_eq!(percept.kills, [Kill { killer: 1, victim: 2 }]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kill {
    /// The killer's ID.
    pub killer: u16,
    /// The victim's ID.
    pub victim: u16,
}

/// The nearest agent straight ahead.
///
/// ```
/// # use arena_client::{Message, hunt::Percept};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#e 2 20 40 L\0#E\0"));
/// let enemy = percept.enemy.unwrap();
/// assert_eq!((enemy.id, enemy.health, enemy.armor), (2, 20, 40));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Enemy {
    /// Its ID.
    pub id: u16,
    /// Its health.
    pub health: u32,
    /// Its armor.
    pub armor: u32,
    /// Which way it faces.
    pub facing: Facing,
}

/// Which way an enemy faces, as the observer sees it.
///
/// ```
/// # use arena_client::{Message, hunt::{Facing, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#e 2 20 40 T\0#E\0"));
/// assert_eq!(percept.enemy.unwrap().facing, Facing::Towards);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facing {
    /// `T`: at the observer.
    Towards,
    /// `A`: the same way as the observer.
    Away,
    /// `L`: to the observer's left.
    Left,
    /// `R`: to the observer's right.
    Right,
}

/// Another agent on the radar.
///
/// ```
/// # use arena_client::{Message, hunt::{Blip, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#o 2 -3 4\0#E\0"));
/// // Agent 4 is 2 cells ahead and 3 to the right.
/// assert_eq!(percept.radar, [Blip { forward: 2, left: -3, id: 4 }]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blip {
    /// Cells ahead of the observer; negative is behind.
    pub forward: i32,
    /// Cells to the observer's left; negative is to its right.
    pub left: i32,
    /// Its ID.
    pub id: u16,
}

/// The whole maze, north up, without agents.
///
/// ```
/// # use arena_client::{Message, hunt::Percept};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#M 3 1\0#a 1 0\0#mx H\0#E\0"));
/// let map = percept.map.unwrap();
/// assert_eq!((map.width, map.height, map.x, map.y), (3, 1, 1, 0));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Map {
    /// The number of columns.
    pub width: i32,
    /// The number of rows.
    pub height: i32,
    /// This agent's column, from 0 at the left.
    pub x: i32,
    /// This agent's row, from 0 at the top.
    pub y: i32,
    /// The characters of the rows, one row after another.
    pub cells: Vec<u8>,
}

impl Map {
    /// The cell in column `x` and row `y`. Outside the maze is wall.
    ///
    /// ```
    /// # use arena_client::hunt::{Cell, Map};
    /// let map = Map { width: 2, height: 1, x: 1, y: 0, cells: b"x ".to_vec() };
    /// assert_eq!(map.cell(1, 0), Cell::Empty);
    /// assert_eq!(map.cell(2, 0), Cell::Wall);
    /// ```
    pub fn cell(&self, x: i32, y: i32) -> Cell {
        if !(0..self.width).contains(&x) || !(0..self.height).contains(&y) {
            return Cell::Wall;
        }
        let index = y as usize * self.width as usize + x as usize;
        self.cells.get(index).map_or(Cell::Wall, |&byte| Cell::from_byte(byte))
    }
}

/// How the match ended for this agent.
///
/// ```
/// # use arena_client::{Message, hunt::{End, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#G 1 10\0#E\0"));
/// assert_eq!(percept.end, Some(End { rank: 1, score: 10 }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct End {
    /// 1 is best; equal scores share a rank.
    pub rank: u16,
    /// The final score.
    pub score: i64,
}
