//! The percept of a turn in which little happens, read in a few loads. Batches of matches spend most
//! of their time on such turns.

use arena_client::hunt::{Cell, Enemy};

use super::{
    World,
    agent::{Agent, Effect},
    board::Look,
};
use crate::Seat;

/// All of a percept that has no trap, radar or map in it, and no event but a failure. Of a long
/// line of sight it has only the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Glance {
    /// The [code](Self::code) of each of the first cells of `#F`, and then zeros.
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
    /// `#e`, and how far away it is.
    pub enemy: Option<(Enemy, u32)>,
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
        let Agent { life, events, .. } = self.agent(seat);
        if life.has(Effect::Radar, next_turn)
            || life.has(Effect::Map, next_turn)
            || events.trap.is_some()
            || events.picked_up.is_some()
            || events.used.is_some()
            || !events.kills.is_empty()
        {
            return None;
        }
        // All the looks in one word: the sides in its highest bytes, and the next cell in its lowest.
        let reach = board.reach(life.spot, life.heading);
        let mut looks = u128::from(Look::WALL.0);
        for steps in (1..reach.min(Glance::AHEAD + 1)).rev() {
            looks =
                looks << 8 | u128::from(board.look(board.ahead(life.spot, life.heading, steps)).0);
        }
        let sides = board.flanks(life.spot, life.heading).map(|spot| board.look(spot).0);
        looks = looks & (u128::MAX >> 32) | u128::from(u32::from_le_bytes(sides)) << 96;
        let (mut codes, mut enemy) = (looks & in_each_byte(Look::CODE), None);
        if reach > Glance::AHEAD || looks & in_each_byte(Look::OCCUPIED | Look::OWNED) != 0 {
            if looks & in_each_byte(Look::OWNED) != 0 && !self.agent(seat).traps.is_empty() {
                return None;
            }
            let occupied = (looks & in_each_byte(Look::OCCUPIED)) / u128::from(Look::OCCUPIED);
            let agent = u128::from(const { Glance::code(Cell::Agent(0)) });
            codes = codes & !(occupied * 0xff) | (occupied * agent);
            enemy = self.enemy_ahead(life);
        }
        let codes = codes.to_le_bytes();
        Some(Glance {
            ahead: *codes.first_chunk().expect("the word has both"),
            sides: *codes.last_chunk().expect("the word has both"),
            health: life.health,
            armor: life.armor,
            confused: life.has(Effect::Confusion, next_turn),
            enemy,
            failed: self.agent_mut(seat).events.failed.take().is_some(),
        })
    }
}

const fn in_each_byte(byte: u8) -> u128 {
    u128::from_le_bytes([byte; 16])
}
