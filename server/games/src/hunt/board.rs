//! What stands and lies in each cell.

use std::sync::Arc;

use arena_client::hunt::{Cell, Heading, Item, Trap};

use super::{Glance, Maze, prefetch::prefetch_line};
use crate::{
    Chance, Seat,
    chance::digest,
    frame::{Pos, Terrain},
};

/// A cell's index on a board that has a ring of wall around the maze, so that a step from any floor
/// cell needs no bounds check. Spots order as a page is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Spot(u32);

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

/// How a cell looks, in one byte: the [code](Glance::code) of its ground as all see it, and some flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Look(pub u8);

impl Look {
    pub const OCCUPIED: u8 = 0x10;
    /// It has a trap that only its owner sees.
    pub const OWNED: u8 = 0x20;
    /// It has a trap from the maze file, which nobody sees.
    const HIDDEN: u8 = 0x40;
    pub const CODE: u8 = 0x0f;
    const BARE: Self = Self(Glance::code(Cell::Empty));
    pub const WALL: Self = Self(Glance::code(Cell::Wall));

    fn is_occupied(self) -> bool {
        self.0 & Self::OCCUPIED != 0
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
    /// Only those of the cells that look occupied count.
    occupants: Vec<Seat>,
    /// Kept current, so that most turns touch no other part of the board.
    looks: Vec<Look>,
    /// For each floor cell and heading, the steps to the first wall, up to 255.
    reaches: Arc<[[u8; 4]]>,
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
            steps: Heading::ALL.map(Heading::delta).map(|(dx, dy)| dy * stride + dx),
            terrain,
            stride,
            floor: Arc::default(),
            ground: vec![Ground::Wall; area],
            occupants: vec![Seat::from_index(0); area],
            looks: vec![Look::WALL; area],
            reaches: Arc::default(),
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
        board.reaches = board.measure_reaches().into();
        board
    }

    fn measure_reaches(&self) -> Vec<[u8; 4]> {
        let mut reaches = vec![[0_u8; 4]; self.looks.len()];
        // Each cell comes after its neighbour in the direction that is measured.
        let forwards = self.floor.iter().map(|spot| (spot, [Heading::North, Heading::West]));
        let backwards = self.floor.iter().rev().map(|spot| (spot, [Heading::South, Heading::East]));
        for (&spot, headings) in forwards.chain(backwards) {
            for way in headings {
                let beyond = reaches[self.beside(spot, way).0 as usize][way as usize];
                reaches[spot.0 as usize][way as usize] = beyond.saturating_add(1);
            }
        }
        reaches
    }

    pub fn spot(&self, at: Pos) -> Spot {
        Spot(((at.y + 1) * self.stride + at.x + 1) as u32)
    }

    pub fn pos(&self, spot: Spot) -> Pos {
        Pos { x: spot.0 as i32 % self.stride - 1, y: spot.0 as i32 / self.stride - 1 }
    }

    /// The neighbour of a spot. Of a floor spot, the diagonal neighbours exist too.
    pub fn beside(&self, spot: Spot, heading: Heading) -> Spot {
        self.ahead(spot, heading, 1)
    }

    /// The spot that is this many steps away, and within [reach](Self::reach).
    pub fn ahead(&self, spot: Spot, heading: Heading, steps: usize) -> Spot {
        Spot(spot.0.wrapping_add_signed(self.steps[heading as usize] * steps as i32))
    }

    /// The steps from a floor spot to the first wall, up to 255.
    pub fn reach(&self, spot: Spot, heading: Heading) -> usize {
        self.reaches[spot.0 as usize][heading as usize].into()
    }

    /// The cells of `#L`, `#R`, `#l` and `#r`.
    #[inline]
    pub fn flanks(&self, spot: Spot, heading: Heading) -> [Spot; 4] {
        let to_the_right = self.steps[(heading as usize + 1) % 4];
        let [left, right] =
            [-to_the_right, to_the_right].map(|step| Spot(spot.0.wrapping_add_signed(step)));
        [left, right, self.beside(left, heading), self.beside(right, heading)]
    }

    /// The floor spots in a straight line from `from`, which is left out, up to the first wall.
    pub fn ray(&self, from: Spot, heading: Heading) -> impl Iterator<Item = Spot> {
        let next = move |spot: &Spot| Some(self.beside(*spot, heading));
        std::iter::successors(next(&from), next).take_while(|&spot| self.look(spot) != Look::WALL)
    }

    /// The nearest agent in a straight line from `from`, and its distance.
    pub fn first_agent(&self, from: Spot, heading: Heading) -> Option<(Seat, u32)> {
        self.ray(from, heading).zip(1..).find_map(|(spot, d)| Some((self.occupant(spot)?, d)))
    }

    pub fn floor(&self) -> &[Spot] {
        &self.floor
    }

    pub fn ground(&self, spot: Spot) -> Ground {
        // Most floor is bare, and then its look says so.
        let is_bare = self.look(spot).0 & !Look::OCCUPIED == Look::BARE.0;
        if is_bare { Ground::Bare } else { self.ground[spot.0 as usize] }
    }

    /// Changes what lies on a floor spot.
    pub fn lay(&mut self, spot: Spot, ground: Ground) {
        let at = self.pos(spot);
        let old = std::mem::replace(&mut self.ground[spot.0 as usize], ground);
        self.digest ^= cell_digest(at, old) ^ cell_digest(at, ground);
        self.public_map[(at.y * self.terrain.width + at.x) as usize] =
            ground.seen_by(None).to_byte();
        let trap = match ground {
            Ground::Trap(_, Some(_)) => Look::OWNED,
            Ground::Trap(_, None) => Look::HIDDEN,
            _ => 0,
        };
        let look = &mut self.looks[spot.0 as usize];
        look.0 = look.0 & Look::OCCUPIED | trap | Glance::code(ground.seen_by(None));
    }

    pub fn look(&self, spot: Spot) -> Look {
        self.looks[spot.0 as usize]
    }

    #[inline]
    pub fn prefetch_around(&self, spot: Spot) {
        let here = self.looks.as_ptr().wrapping_add(spot.0 as usize);
        prefetch_line(here.wrapping_sub(self.stride as usize));
        prefetch_line(here.wrapping_add(self.stride as usize));
    }

    /// What an agent sees in a cell.
    pub fn seen_by(&self, spot: Spot, viewer: Seat) -> Cell {
        let look = self.look(spot);
        if matches!(look, Look::BARE | Look::WALL) {
            return if look == Look::BARE { Cell::Empty } else { Cell::Wall };
        }
        match self.occupant(spot) {
            Some(seat) => Cell::Agent(if seat.id() <= 9 { seat.id() as u8 } else { 0 }),
            None => self.ground(spot).seen_by(Some(viewer)),
        }
    }

    pub fn occupant(&self, spot: Spot) -> Option<Seat> {
        self.look(spot).is_occupied().then(|| self.occupants[spot.0 as usize])
    }

    pub fn vacate(&mut self, spot: Spot) {
        self.looks[spot.0 as usize].0 &= !Look::OCCUPIED;
    }

    pub fn occupy(&mut self, spot: Spot, seat: Seat) {
        assert!(!self.look(spot).is_occupied(), "two agents in one cell");
        self.looks[spot.0 as usize].0 |= Look::OCCUPIED;
        self.occupants[spot.0 as usize] = seat;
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
