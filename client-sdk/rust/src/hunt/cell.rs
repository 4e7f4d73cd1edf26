/// Something to pick up, and to use later with [`Action::Use`](super::Action::Use).
///
/// ```
/// # use arena_client::{Message, hunt::{Action, Item, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#P a\0#E\0"));
/// assert_eq!(percept.picked_up.map(Action::Use), Some(Action::Use(Item::Ammo)));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// `H`: restores health.
    FirstAid,
    /// `A`: restores armor.
    ArmorRepair,
    /// `a`: adds rounds.
    Ammo,
    /// `V`: improves aim for a while.
    Acuity,
    /// `M`: shows the maze for a while.
    Map,
    /// `R`: shows where the others are for a while.
    Radar,
    /// `T`: arms a trap that moves its victim.
    TeleportTrap,
    /// `C`: arms a trap that confuses its victim.
    ConfusionTrap,
}

impl Item {
    /// Every item; `item as usize` is its index here.
    ///
    /// ```
    /// # use arena_client::hunt::Item;
    /// let mut carried = [0; Item::ALL.len()];
    /// carried[Item::Radar as usize] += 1;
    /// ```
    pub const ALL: [Self; 8] = [
        Self::FirstAid,
        Self::ArmorRepair,
        Self::Ammo,
        Self::Acuity,
        Self::Map,
        Self::Radar,
        Self::TeleportTrap,
        Self::ConfusionTrap,
    ];

    /// The item's letter on the wire and in maze files.
    ///
    /// ```
    /// # use arena_client::hunt::Item;
    /// assert_eq!(Item::Acuity.letter(), 'V');
    /// ```
    pub const fn letter(self) -> char {
        b"HAaVMRTC"[self as usize] as char
    }

    /// The item with this letter, or `None` if there is none. Letter case matters.
    ///
    /// ```
    /// # use arena_client::hunt::Item;
    /// assert_eq!(Item::from_letter('a'), Some(Item::Ammo));
    /// assert_eq!(Item::from_letter('x'), None);
    /// ```
    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.into_iter().find(|item| item.letter() == letter)
    }
}

/// An armed trap.
///
/// ```
/// # use arena_client::{Message, hunt::{Percept, Trap}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#T T\0#E\0"));
/// assert_eq!(percept.trap, Some(Trap::Teleport));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trap {
    /// Moves its victim to a random free cell.
    Teleport,
    /// Makes its victim's motions unreliable for a while.
    Confusion,
}

/// What an agent sees in one cell.
///
/// ```
/// # use arena_client::{Message, hunt::{Cell, Item, Percept}};
/// # let mut percept = Percept::default();
/// percept.read(Message::new(b"#F Hx\0#E\0"));
/// assert_eq!(percept.ahead, [Cell::Empty, Cell::Item(Item::FirstAid), Cell::Wall]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cell {
    /// Floor, or a trap that someone else armed.
    #[default]
    Empty,
    /// A wall.
    Wall,
    /// An item lying on the floor.
    Item(Item),
    /// A trap that this agent armed.
    Trap(Trap),
    /// Another agent: its ID if that is 1 to 9, else 0.
    Agent(u8),
}

impl Cell {
    /// The cell that a character stands for. An unknown character is [`Cell::Empty`].
    ///
    /// ```
    /// # use arena_client::hunt::Cell;
    /// assert_eq!(Cell::from_byte(b'2'), Cell::Agent(2));
    /// ```
    pub fn from_byte(byte: u8) -> Self {
        match byte {
            b' ' => Self::Empty,
            b'x' => Self::Wall,
            b't' => Self::Trap(Trap::Teleport),
            b'c' => Self::Trap(Trap::Confusion),
            b'0'..=b'9' => Self::Agent(byte - b'0'),
            _ => Item::from_letter(char::from(byte)).map_or(Self::Empty, Self::Item),
        }
    }

    /// The cell's character on the wire.
    ///
    /// ```
    /// # use arena_client::hunt::Cell;
    /// assert_eq!(Cell::Wall.to_byte(), b'x');
    /// ```
    pub const fn to_byte(self) -> u8 {
        match self {
            Self::Empty => b' ',
            Self::Wall => b'x',
            Self::Item(item) => item.letter() as u8,
            Self::Trap(Trap::Teleport) => b't',
            Self::Trap(Trap::Confusion) => b'c',
            Self::Agent(id @ 1..=9) => b'0' + id,
            Self::Agent(_) => b'0',
        }
    }
}
