//! What stands and lies in each cell.

use std::sync::Arc;

use arena_client::hunt::{Cell, Heading, Item, Trap};

use super::{Maze, glance::Sightlines};
use crate::{
    Chance, Seat,
    chance::digest,
    frame::{Pos, Terrain},
};

/// A cell's index on a board that has a ring of wall around the maze, so that a step from any floor
/// cell needs no bounds check. Spots order as a page is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot(u32);

impl Spot {
    pub fn index(self) -> u32 {
        self.0
    }
}

/// What lies in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ground {
    Wall,
    Bare,
    Item(Item),
    /// An armed trap and its owner; one from the maze file has none.
    Trap(Trap, Option<Seat>),
}

impl Ground {
    pub fn seen_by(self, viewer: Option<Seat>) -> Cell {
        match self {
            Self::Wall => Cell::Wall,
            Self::Item(item) => Cell::Item(item),
            Self::Trap(trap, owner @ Some(_)) if owner == viewer => Cell::Trap(trap),
            Self::Bare | Self::Trap(..) => Cell::Empty,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Board {
    pub terrain: Arc<Terrain>,
    stride: i32,
    /// What a step adds to a spot, for each heading.
    steps: [i32; 4],
    floor: Arc<[Spot]>,
    ground: Vec<Ground>,
    occupants: Vec<Option<Seat>>,
    /// How each cell looks to an agent that has no trap in it, kept current so that a glance is one load.
    looks: Vec<Cell>,
    sightlines: Sightlines,
    /// The `#m` rows without anyone's traps, kept current so that a map is one copy.
    public_map: Vec<u8>,
    /// The digests of the cells that are not bare, joined by XOR so that a change costs one step.
    digest: u64,
}

impl Board {
    pub fn new(maze: &Maze) -> Self {
        let terrain = Arc::clone(maze.terrain());
        let stride = terrain.width + 2;
        let area = (stride * (terrain.height + 2)) as usize;
        let mut board = Self {
            public_map: vec![b'x'; terrain.walls.len()],
            sightlines: Sightlines::new(stride as u32, terrain.height as u32 + 2),
            steps: Heading::ALL.map(Heading::delta).map(|(dx, dy)| dy * stride + dx),
            terrain,
            stride,
            floor: Arc::default(),
            ground: vec![Ground::Wall; area],
            occupants: vec![None; area],
            looks: vec![Cell::Wall; area],
            digest: 0,
        };
        let mut floor = Vec::new();
        for (at, cell) in maze.cells().filter(|&(_, cell)| cell != Cell::Wall) {
            let ground = match cell {
                Cell::Item(item) => Ground::Item(item),
                Cell::Trap(trap) => Ground::Trap(trap, None),
                _ => Ground::Bare,
            };
            floor.push(board.spot(at));
            board.lay(board.spot(at), ground);
        }
        board.floor = floor.into();
        board
    }

    pub fn spot(&self, at: Pos) -> Spot {
        Spot(((at.y + 1) * self.stride + at.x + 1) as u32)
    }

    pub fn pos(&self, spot: Spot) -> Pos {
        Pos { x: spot.0 as i32 % self.stride - 1, y: spot.0 as i32 / self.stride - 1 }
    }

    /// The neighbour of a spot. Of a floor spot, the diagonal neighbours exist too.
    pub fn beside(&self, spot: Spot, heading: Heading) -> Spot {
        Spot(spot.0.wrapping_add_signed(self.steps[heading as usize]))
    }

    /// The floor spots in a straight line from `from`, which is left out, up to the first wall.
    pub fn ray(&self, from: Spot, heading: Heading) -> impl Iterator<Item = Spot> {
        let next = move |spot: &Spot| Some(self.beside(*spot, heading));
        std::iter::successors(next(&from), next).take_while(|&spot| self.look(spot) != Cell::Wall)
    }

    /// The nearest agent in a straight line from `from`, and its distance.
    pub fn first_agent(&self, from: Spot, heading: Heading) -> Option<(Seat, u32)> {
        self.ray(from, heading).zip(1..).find_map(|(spot, d)| Some((self.occupant(spot)?, d)))
    }

    pub fn floor(&self) -> &[Spot] {
        &self.floor
    }

    pub fn ground(&self, spot: Spot) -> Ground {
        self.ground[spot.0 as usize]
    }

    /// Changes what lies on a floor spot.
    pub fn lay(&mut self, spot: Spot, ground: Ground) {
        let at = self.pos(spot);
        let old = std::mem::replace(&mut self.ground[spot.0 as usize], ground);
        self.digest ^= cell_digest(at, old) ^ cell_digest(at, ground);
        self.public_map[(at.y * self.terrain.width + at.x) as usize] =
            ground.seen_by(None).to_byte();
        if self.occupant(spot).is_none() {
            self.looks[spot.0 as usize] = ground.seen_by(None);
        }
        self.sightlines.set(spot.0, ground, self.occupant(spot).is_some());
    }

    pub fn is_wall(&self, spot: Spot) -> bool {
        self.sightlines.is_wall(spot.0)
    }

    pub fn sightlines(&self) -> &Sightlines {
        &self.sightlines
    }

    /// How a cell looks to an agent that has no trap in it.
    pub fn look(&self, spot: Spot) -> Cell {
        self.looks[spot.0 as usize]
    }

    pub fn occupant(&self, spot: Spot) -> Option<Seat> {
        self.occupants[spot.0 as usize]
    }

    pub fn vacate(&mut self, spot: Spot) {
        self.occupants[spot.0 as usize] = None;
        self.looks[spot.0 as usize] = self.ground(spot).seen_by(None);
        self.sightlines.set(spot.0, self.ground(spot), false);
    }

    pub fn occupy(&mut self, spot: Spot, seat: Seat) {
        let other = self.occupants[spot.0 as usize].replace(seat);
        assert_eq!(other, None, "two agents in one cell");
        self.looks[spot.0 as usize] = Cell::Agent(if seat.id() <= 9 { seat.id() as u8 } else { 0 });
        self.sightlines.set(spot.0, self.ground(spot), true);
    }

    /// Floor with no agent, item or armed trap.
    pub fn is_free(&self, spot: Spot) -> bool {
        self.ground(spot) == Ground::Bare && self.occupant(spot).is_none()
    }

    /// A uniformly drawn free cell.
    pub fn draw_free(&self, chance: &mut Chance) -> Option<Spot> {
        self.draw(chance, |spot| self.is_free(spot))
    }

    /// Where an agent enters the maze: a free cell, or failing that any floor without an agent.
    pub fn draw_start(&self, chance: &mut Chance) -> Spot {
        self.draw_free(chance)
            .or_else(|| self.draw(chance, |spot| self.occupant(spot).is_none()))
            .expect("a match has no more agents than floor cells")
    }

    fn draw(&self, chance: &mut Chance, fits: impl Fn(Spot) -> bool) -> Option<Spot> {
        // Guessing is uniform too, and does not depend on the size of the maze.
        const GUESSES: usize = 16;
        let guessed =
            (0..GUESSES).filter_map(|_| chance.pick(&self.floor)).find(|&spot| fits(spot));
        guessed.or_else(|| {
            let mut fitting = self.floor.iter().copied().filter(|&spot| fits(spot));
            let count = fitting.clone().count() as u32;
            (count > 0).then(|| fitting.nth(chance.below(count) as usize))?
        })
    }

    pub fn public_map(&self) -> &[u8] {
        &self.public_map
    }

    pub fn digest(&self) -> u64 {
        self.digest
    }
}

fn cell_digest(at: Pos, ground: Ground) -> u64 {
    let (cell, owner) = match ground {
        Ground::Wall | Ground::Bare => return 0,
        Ground::Item(item) => (Cell::Item(item), None),
        Ground::Trap(trap, owner) => (Cell::Trap(trap), owner),
    };
    let parts = [at.x as u64, at.y as u64, cell.to_byte().into(), owner.map_or(0, Seat::id).into()];
    parts.into_iter().fold(1, digest)
}
