//! The percept of a turn in which little happens, read in a few loads. Batches of matches spend most
//! of their time on such turns.

use arena_client::hunt::{Cell, Heading};

use super::{World, agent::Effect, board::Ground};
use crate::Seat;

/// The bytes of one load. A margin of this length keeps every load inside its array.
const LOAD: usize = 16;
/// A cell's byte is its [code](Glance::code), and these flags.
const CODE: u8 = 0x0f;
const WALL: u8 = 0x10;
/// It holds an agent, or a trap that its owner would see.
const NOTABLE: u8 = 0x20;

/// All of a percept that has no agent, trap, radar or map in it, and no event but a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glance {
    /// The [code](Self::code) of each cell of `#F`, and then zeros.
    pub ahead: [u8; Self::AHEAD],
    /// The codes of `#L`, `#R`, `#l` and `#r`.
    pub sides: [u8; 4],
    /// `#H`
    pub health: u32,
    /// `#A`
    pub armor: u32,
    /// Whether there is an `#f`.
    pub failed: bool,
    /// `#C`
    pub confused: bool,
}

impl Glance {
    /// The most cells ahead.
    pub const AHEAD: usize = 12;

    /// A number from 1 to 13 for a cell.
    pub const fn code(cell: Cell) -> u8 {
        match cell {
            Cell::Empty => 1,
            Cell::Wall => 2,
            Cell::Item(item) => 3 + item as u8,
            Cell::Trap(trap) => 11 + trap as u8,
            Cell::Agent(_) => 13,
        }
    }
}

/// A byte for each cell of a board, row by row and again column by column, so that a line of sight in
/// any direction is one load.
#[derive(Clone, Debug)]
pub(super) struct Sightlines {
    rows: Vec<u8>,
    columns: Vec<u8>,
    width: u32,
    height: u32,
}

impl Sightlines {
    /// A board that is all wall.
    pub fn new(width: u32, height: u32) -> Self {
        let rows = vec![WALL | Glance::code(Cell::Wall); (width * height) as usize + 2 * LOAD];
        Self { columns: rows.clone(), rows, width, height }
    }

    /// Notes what a floor cell holds.
    pub fn set(&mut self, cell: u32, ground: Ground, is_occupied: bool) {
        let is_notable = is_occupied || matches!(ground, Ground::Trap(_, Some(_)));
        let byte = Glance::code(ground.seen_by(None)) | if is_notable { NOTABLE } else { 0 };
        let in_columns = self.in_columns(cell);
        (self.rows[LOAD + cell as usize], self.columns[in_columns]) = (byte, byte);
    }

    pub fn is_wall(&self, cell: u32) -> bool {
        self.byte(cell) & WALL != 0
    }

    fn byte(&self, cell: u32) -> u8 {
        self.rows[LOAD + cell as usize]
    }

    fn in_columns(&self, cell: u32) -> usize {
        LOAD + (cell % self.width * self.height + cell / self.width) as usize
    }

    /// The bytes of the cells beyond this one, with the nearest lowest.
    fn line(&self, cell: u32, heading: Heading) -> u128 {
        use std::hint::select_unpredictable as select;
        let (bytes, at) = select(
            matches!(heading, Heading::East | Heading::West),
            (&self.rows, LOAD + cell as usize),
            (&self.columns, self.in_columns(cell)),
        );
        let is_backwards = matches!(heading, Heading::North | Heading::West);
        let start = select(is_backwards, at - LOAD, at + 1);
        let line = u128::from_le_bytes(*bytes[start..].first_chunk().expect("there is a margin"));
        select(is_backwards, line.swap_bytes(), line)
    }
}

const fn in_each_byte(byte: u8) -> u128 {
    u128::from_ne_bytes([byte; LOAD])
}

impl World {
    /// What [`perceive`](Self::perceive) would give after the first message, if a glance holds it all.
    /// An agent that has been given one need not be [marked as told](crate::Match::mark_told).
    #[inline]
    pub fn glance(&mut self, seat: Seat) -> Option<Glance> {
        let (agent, lines) = (self.agent(seat), self.board.sightlines());
        let (life, events, next_turn) = (&agent.life, &agent.events, self.clock + 1);
        let line = lines.line(life.spot.index(), life.heading);
        let walls = line & in_each_byte(WALL) & u128::MAX >> (8 * (LOAD - Glance::AHEAD));
        let up_to_a_wall = line & (walls ^ walls.wrapping_sub(1));
        let sides = self.flanks(life).map(|spot| lines.byte(spot.index()));
        // One branch for all, since each is rare.
        let is_more = (walls == 0)
            | (up_to_a_wall & in_each_byte(NOTABLE) != 0)
            | (u32::from_ne_bytes(sides) & in_each_byte(NOTABLE) as u32 != 0)
            | life.has(Effect::Radar, next_turn)
            | life.has(Effect::Map, next_turn)
            | events.trap.is_some()
            | events.picked_up.is_some()
            | events.used.is_some()
            | !events.kills.is_empty();
        if is_more {
            return None;
        }
        let codes = (up_to_a_wall & in_each_byte(CODE)).to_le_bytes();
        Some(Glance {
            ahead: *codes.first_chunk().expect("a load is longer"),
            sides: sides.map(|byte| byte & CODE),
            health: life.health,
            armor: life.armor,
            confused: life.has(Effect::Confusion, next_turn),
            failed: self.agent_mut(seat).events.failed.take().is_some(),
        })
    }
}
