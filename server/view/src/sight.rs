//! Which parts of a frame one agent perceives.

use std::collections::HashSet;

use arena_games::{
    Seat,
    frame::{Audience, Frame, Pos, Sight, Thing, Token},
};

pub(crate) struct Eyes<'a> {
    seat: Seat,
    sight: &'a Sight,
    cells: HashSet<Pos>,
}

impl<'a> Eyes<'a> {
    pub fn new(frame: &'a Frame, seat: Seat) -> Option<Self> {
        let sight = &frame.cards.get(seat.index())?.sight;
        Some(Self { seat, sight, cells: sight.cells.iter().copied().collect() })
    }

    pub fn looks_at(&self, at: Pos) -> bool {
        self.cells.contains(&at)
    }

    pub fn knows_cell(&self, at: Pos) -> bool {
        self.sight.whole_board || self.looks_at(at)
    }

    pub fn sees_thing(&self, thing: &Thing) -> bool {
        let shown =
            thing.audience == Audience::Everyone || thing.audience == Audience::Only(self.seat);
        shown && self.knows_cell(thing.at)
    }

    pub fn sees_token(&self, token: &Token) -> bool {
        token.seat == self.seat || self.sight.all_tokens || self.looks_at(token.at)
    }
}
