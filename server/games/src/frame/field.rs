//! A board with walls, on which the agents themselves move about.

use std::{collections::HashSet, sync::Arc};

pub use arena_client::hunt::Heading;
use serde::Serialize;

use crate::Seat;

/// A column and a row, from 0 at the top left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Pos {
    /// The column.
    pub x: i32,
    /// The row.
    pub y: i32,
}

impl Pos {
    /// The position `steps` cells away.
    #[must_use]
    pub fn towards(self, heading: Heading, steps: i32) -> Self {
        let (dx, dy) = heading.delta();
        Self { x: self.x + dx * steps, y: self.y + dy * steps }
    }
}

/// The part of the board that never changes.
#[derive(Debug, PartialEq, Eq)]
pub struct Terrain {
    /// The number of columns.
    pub width: i32,
    /// The number of rows.
    pub height: i32,
    /// Whether each cell is a wall, row by row.
    pub walls: Vec<bool>,
}

impl Terrain {
    /// A board with no walls.
    pub fn open(width: i32, height: i32) -> Self {
        Self { width, height, walls: vec![false; (width * height) as usize] }
    }

    /// A floor of this size, inside a ring of wall.
    pub fn walled(width: i32, height: i32) -> Self {
        let board = Self::open(width + 2, height + 2);
        let walls = board
            .positions()
            .map(|at| at.x % (width + 1) == 0 || at.y % (height + 1) == 0)
            .collect();
        Self { walls, ..board }
    }

    /// The index of a position in [`walls`](Self::walls), if it is on the board.
    pub fn index(&self, at: Pos) -> Option<usize> {
        let inside = (0..self.width).contains(&at.x) && (0..self.height).contains(&at.y);
        inside.then(|| (at.y * self.width + at.x) as usize)
    }

    /// Whether a position is a wall or off the board.
    pub fn is_wall(&self, at: Pos) -> bool {
        self.index(at).is_none_or(|index| self.walls[index])
    }

    /// Every position, row by row.
    pub fn positions(&self) -> impl Iterator<Item = Pos> + use<> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| Pos { x, y }))
    }
}

/// One entry of a game's legend.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Kind {
    /// What it is called.
    pub name: &'static str,
    /// Two terminal columns that tell it apart even without colour.
    pub glyph: &'static str,
    /// Its red, green and blue.
    pub colour: [u8; 3],
}

/// Which agents may know of something. A thing must also lie in a cell that they are looking at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    /// All of them.
    Everyone,
    /// Only this one.
    Only(Seat),
    /// None: only spectators see it.
    Nobody,
}

impl Audience {
    /// Whether this agent is one of them.
    pub fn includes(self, seat: Seat) -> bool {
        self == Self::Everyone || self == Self::Only(seat)
    }
}

/// Something that lies in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thing {
    /// Where.
    pub at: Pos,
    /// Its index in the game's [legend](crate::Game::legend).
    pub kind: usize,
    /// Who can see it.
    pub audience: Audience,
}

/// An agent, or a part of one, on the board. A body is a token with a heading, and then those of the
/// same seat with none, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    /// Whose.
    pub seat: Seat,
    /// Where.
    pub at: Pos,
    /// Which way it faces, if that means anything.
    pub heading: Option<Heading>,
}

/// A shot fired in the last turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Beam {
    /// Who fired.
    pub seat: Seat,
    /// From where.
    pub from: Pos,
    /// In which direction.
    pub heading: Heading,
    /// How many cells it crossed, the target's included.
    pub length: i32,
    /// Whether it hit.
    pub hit: bool,
}

/// What an agent perceives now.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sight {
    /// The cells in view.
    pub cells: Vec<Pos>,
    /// It also knows the terrain and the things everywhere else.
    pub whole_board: bool,
    /// It also knows where every token is.
    pub all_tokens: bool,
}

/// The coordinates that a game's messages give to the cells of its field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Axes {
    /// The position of their 0 0, which may be off the board.
    pub origin: Pos,
    /// Whether y grows upwards.
    pub is_y_up: bool,
}

impl Axes {
    /// The position of the cell with these coordinates.
    pub fn position(self, cell: Pos) -> Pos {
        let down = if self.is_y_up { -cell.y } else { cell.y };
        Pos { x: self.origin.x + cell.x, y: self.origin.y + down }
    }

    /// The coordinates of the cell at this position.
    pub fn coordinates(self, at: Pos) -> Pos {
        let down = at.y - self.origin.y;
        Pos { x: at.x - self.origin.x, y: if self.is_y_up { -down } else { down } }
    }
}

/// A board at one moment. A game leaves empty what it does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The walls.
    pub terrain: Arc<Terrain>,
    /// The views write these on its edges, and agents draw in them. Without any, an agent draws
    /// around its own token.
    pub axes: Option<Axes>,
    /// What lies on it.
    pub things: Vec<Thing>,
    /// Who stands on it.
    pub tokens: Vec<Token>,
    /// The shots of the last turn.
    pub beams: Vec<Beam>,
    /// Where they hit.
    pub hits: Vec<Pos>,
    /// Where someone died in the last turn.
    pub bursts: Vec<Pos>,
    /// What each seat perceives.
    pub sights: Vec<Sight>,
    /// Each sight is the cells that its agent has been in, and the views mark them as such.
    pub shows_visits: bool,
    /// If set, the field holds only what this seat perceives.
    pub viewer: Option<Seat>,
}

impl Field {
    /// A board with nothing on it.
    pub fn empty(terrain: Arc<Terrain>) -> Self {
        let (things, tokens, beams, hits, bursts, sights) = Default::default();
        let (axes, shows_visits, viewer) = (None, false, None);
        Self { terrain, axes, things, tokens, beams, hits, bursts, sights, shows_visits, viewer }
    }

    /// The tokens of each agent, from its head to its tail.
    pub fn bodies(&self) -> impl Iterator<Item = &[Token]> {
        let runs = self.tokens.chunk_by(|last, it| it.seat == last.seat && it.heading.is_none());
        runs.flat_map(|run| run.chunks(if run[0].heading.is_some() { run.len() } else { 1 }))
    }

    /// Drops all that a seat does not perceive. A spectator perceives everything.
    #[must_use]
    pub(crate) fn seen_by(mut self, viewer: Option<Seat>) -> Self {
        let Some(seat) = viewer else { return self };
        let sight = std::mem::take(&mut self.sights[seat.index()]);
        self.known_to(seat, sight)
    }

    /// Drops all that is beyond this sight of a seat.
    #[must_use]
    pub(crate) fn known_to(mut self, seat: Seat, sight: Sight) -> Self {
        let in_view: HashSet<Pos> = sight.cells.iter().copied().collect();
        if !sight.whole_board {
            let mut known = Terrain::open(self.terrain.width, self.terrain.height);
            for index in in_view.iter().filter_map(|&at| self.terrain.index(at)) {
                known.walls[index] = self.terrain.walls[index];
            }
            self.terrain = Arc::new(known);
        }
        self.things.retain(|thing| {
            thing.audience.includes(seat) && (sight.whole_board || in_view.contains(&thing.at))
        });
        self.tokens
            .retain(|token| token.seat == seat || sight.all_tokens || in_view.contains(&token.at));
        self.beams.retain(|beam| beam.seat == seat);
        self.hits.retain(|&at| self.tokens.iter().any(|token| token.at == at));
        self.bursts.clear();
        self.sights = vec![Sight::default(); seat.index()];
        self.sights.push(sight);
        Self { viewer: Some(seat), ..self }
    }
}
