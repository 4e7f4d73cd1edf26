//! The percept of a turn in which little happens, read in a few loads. Batches of matches spend most
//! of their time on such turns.

use arena_client::hunt::Cell;

use super::{World, agent::Effect, board::Look};
use crate::Seat;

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
        // Most cells are one of these two, in an order that the processor cannot predict.
        if matches!(cell, Cell::Empty | Cell::Wall) {
            return 1 + matches!(cell, Cell::Wall) as u8;
        }
        Self::rare_code(cell)
    }

    #[cold]
    #[inline(never)]
    const fn rare_code(cell: Cell) -> u8 {
        match cell {
            Cell::Item(item) => 3 + item as u8,
            Cell::Trap(trap) => 11 + trap as u8,
            _ => 13,
        }
    }
}

impl World {
    /// What [`perceive`](Self::perceive) would give after the first message, if a glance holds it all.
    /// An agent that has been given one need not be [marked as told](crate::Match::mark_told).
    #[inline]
    pub fn glance(&mut self, seat: Seat) -> Option<Glance> {
        let (board, next_turn) = (&self.board, self.clock + 1);
        let agent = &mut self.agents[seat.index()];
        let (life, events) = (&agent.life, &mut agent.events);
        let reach = board.reach(life.spot, life.heading);
        // One branch for all, since each is rare.
        let is_more = (reach > Glance::AHEAD)
            | life.has(Effect::Radar, next_turn)
            | life.has(Effect::Map, next_turn)
            | events.trap.is_some()
            | events.picked_up.is_some()
            | events.used.is_some()
            | !events.kills.is_empty();
        if is_more {
            return None;
        }
        let mut line = u128::from(Look::WALL.0);
        for steps in (1..reach).rev() {
            line =
                line << 8 | u128::from(board.look(board.ahead(life.spot, life.heading, steps)).0);
        }
        let flanks = board.flanks(life.spot, life.heading);
        let sides = u32::from_le_bytes(flanks.map(|spot| board.look(spot).0));
        let all = line | u128::from(sides);
        (all & u128::from_le_bytes([Look::NOTABLE; 16]) == 0).then(|| Glance {
            ahead: *(line & u128::from_le_bytes([Look::CODE; 16]))
                .to_le_bytes()
                .first_chunk()
                .expect("it has room for more"),
            sides: (sides & u32::from_le_bytes([Look::CODE; 4])).to_le_bytes(),
            health: life.health,
            armor: life.armor,
            confused: life.has(Effect::Confusion, next_turn),
            failed: events.failed.take().is_some(),
        })
    }
}
