/// A compass direction, for keeping a map. The server never tells an agent its heading.
///
/// ```
/// # use arena_client::hunt::Heading;
/// // From (3, 3), facing north: turn right and step forward.
/// let (dx, dy) = Heading::North.right().delta();
/// assert_eq!((3 + dx, 3 + dy), (4, 3));
/// ```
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
    ///
    /// ```
    /// # use arena_client::hunt::Heading;
    /// assert_eq!(Heading::ALL[1], Heading::East);
    /// ```
    pub const ALL: [Self; 4] = [Self::North, Self::East, Self::South, Self::West];

    /// The heading after a left turn.
    ///
    /// ```
    /// # use arena_client::hunt::Heading;
    /// assert_eq!(Heading::North.left(), Heading::West);
    /// ```
    pub const fn left(self) -> Self {
        Self::ALL[(self as usize + 3) % 4]
    }

    /// The heading after a right turn.
    ///
    /// ```
    /// # use arena_client::hunt::Heading;
    /// assert_eq!(Heading::North.right(), Heading::East);
    /// ```
    pub const fn right(self) -> Self {
        Self::ALL[(self as usize + 1) % 4]
    }

    /// The heading after two turns.
    ///
    /// ```
    /// # use arena_client::hunt::Heading;
    /// assert_eq!(Heading::North.opposite(), Heading::South);
    /// ```
    pub const fn opposite(self) -> Self {
        Self::ALL[(self as usize + 2) % 4]
    }

    /// The change in x and y of one step.
    ///
    /// ```
    /// # use arena_client::hunt::Heading;
    /// assert_eq!(Heading::North.delta(), (0, -1));
    /// ```
    pub const fn delta(self) -> (i32, i32) {
        [(0, -1), (1, 0), (0, 1), (-1, 0)][self as usize]
    }
}
