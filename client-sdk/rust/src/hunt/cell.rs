/// Something to pick up, and to use later with [`Action::Use`](super::Action::Use).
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
    pub const fn letter(self) -> char {
        b"HAaVMRTC"[self as usize] as char
    }

    /// The item with this letter.
    pub fn from_letter(letter: char) -> Option<Self> {
        Self::ALL.into_iter().find(|item| item.letter() == letter)
    }
}

/// An armed trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trap {
    /// Moves its victim to a random free cell.
    Teleport,
    /// Makes its victim's motions unreliable for a while.
    Confusion,
}

/// What an agent sees in one cell.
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
