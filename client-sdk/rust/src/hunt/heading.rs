/// A compass direction, for keeping a map. The server never tells an agent its heading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Heading {
    /// Up: towards smaller y.
    North,
    /// Right: towards greater x.
    East,
    /// Down: towards greater y.
    South,
    /// Left: towards smaller x.
    West,
}

impl Heading {
    /// Clockwise from north; `heading as usize` is its index here.
    pub const ALL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];

    /// The heading after a left turn.
    pub const fn left(self) -> Self {
        Self::ALL[(self as usize + 3) % 4]
    }

    /// The heading after a right turn.
    pub const fn right(self) -> Self {
        Self::ALL[(self as usize + 1) % 4]
    }

    /// The heading after two turns.
    pub const fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    /// The change in x and y of one step.
    pub const fn delta(self) -> (i32, i32) {
        [(0, -1), (1, 0), (0, 1), (-1, 0)][self as usize]
    }
}
