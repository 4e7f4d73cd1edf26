//! A match as a frame.

use std::sync::Arc;

use arena_client::hunt::{Cell, Item};

use super::{
    World,
    agent::{Agent, Effect, Life},
    board::Ground,
    rules::FULL_ARMOR,
};
use crate::{
    Seat,
    frame::{Audience, Carried, Field, Frame, Gauge, Kind, Pos, Sight, Thing, Token, Vitals},
};

/// The items in the order of [`Item::ALL`], then the two armed traps. Each glyph ends in the
/// letter that the protocol uses.
pub(super) static LEGEND: [Kind; 10] = [
    Kind { name: "first aid", glyph: "+H", colour: [255, 95, 95] },
    Kind { name: "armor repair", glyph: "◊A", colour: [95, 175, 255] },
    Kind { name: "ammunition", glyph: "≡a", colour: [255, 215, 95] },
    Kind { name: "acuity pill", glyph: "°V", colour: [135, 255, 135] },
    Kind { name: "map", glyph: "□M", colour: [215, 175, 135] },
    Kind { name: "radar", glyph: "○R", colour: [95, 255, 215] },
    Kind { name: "teleport trap", glyph: "·T", colour: [175, 135, 255] },
    Kind { name: "confusion trap", glyph: "·C", colour: [255, 135, 215] },
    Kind { name: "armed teleport", glyph: "^t", colour: [135, 95, 215] },
    Kind { name: "armed confusion", glyph: "^c", colour: [215, 95, 175] },
];

/// The item or armed trap in a cell, as a thing to draw.
pub(super) fn thing(at: Pos, cell: Cell, owner: Option<Seat>) -> Option<Thing> {
    let (kind, audience) = match cell {
        Cell::Item(item) => (item as usize, Audience::Everyone),
        Cell::Trap(trap) => {
            (Item::ALL.len() + trap as usize, owner.map_or(Audience::Nobody, Audience::Only))
        }
        _ => return None,
    };
    Some(Thing { at, kind, audience })
}

/// What is carried, from the count of each of [`Item::ALL`].
pub(super) fn carried(counts: [u32; 8]) -> Vec<Carried> {
    const WORDS: [&str; 8] =
        ["aid", "armor", "ammo", "acuity", "map", "radar", "teleport", "confusion"];
    let held = counts.into_iter().zip('1'..).enumerate().filter(|&(_, (count, _))| count > 0);
    held.map(|(kind, (count, key))| Carried { kind, word: WORDS[kind], count, key }).collect()
}

impl World {
    pub(super) fn draw(&self, viewer: Option<Seat>) -> Frame {
        let board = &self.board;
        let things = board.floor().iter().filter_map(|&spot| match board.ground(spot) {
            Ground::Item(item) => thing(board.pos(spot), Cell::Item(item), None),
            Ground::Trap(trap, owner) => thing(board.pos(spot), Cell::Trap(trap), owner),
            Ground::Wall | Ground::Bare => None,
        });
        let tokens = self.seats().filter(|&seat| self.agent(seat).is_in_maze()).map(|seat| {
            let life = &self.agent(seat).life;
            Token { seat, at: board.pos(life.spot), heading: Some(life.heading) }
        });
        let hits = self.turn.beams.iter().filter(|beam| beam.hit);
        let field = Field {
            things: things.collect(),
            tokens: tokens.collect(),
            beams: self.turn.beams.clone(),
            bursts: self.turn.fallen.iter().map(|&(spot, _)| board.pos(spot)).collect(),
            hits: hits.map(|beam| beam.from.towards(beam.heading, beam.length)).collect(),
            sights: self.agents.iter().map(|agent| self.sight(agent)).collect(),
            ..Field::empty(Arc::clone(&board.terrain))
        };
        let vitals = self.agents.iter().map(|agent| self.vitals(agent)).collect();
        Frame::of_field("", field.seen_by(viewer), vitals)
    }

    fn vitals(&self, agent: &Agent) -> Vitals {
        if !agent.is_in_maze() {
            return Vitals::default();
        }
        let life = &agent.life;
        let gauges = vec![
            Gauge {
                name: "health",
                symbol: '♥',
                value: life.health,
                full: Some(self.rules.health),
            },
            Gauge { name: "armor", symbol: '◊', value: life.armor, full: Some(FULL_ARMOR) },
            Gauge { name: "rounds", symbol: '≡', value: life.ammo, full: None },
        ];
        Vitals { gauges, badges: self.badges(life), items: carried(life.inventory) }
    }

    fn badges(&self, life: &Life) -> Vec<String> {
        let effects = ["aim", "map", "radar", "confused"].into_iter().zip(life.effect_ends);
        effects
            .filter(|&(_, end)| end > self.clock)
            .map(|(name, end)| format!("{name} {}", end - self.clock))
            .collect()
    }

    fn sight(&self, agent: &Agent) -> Sight {
        if !agent.is_in_maze() {
            return Sight::default();
        }
        let life = &agent.life;
        let here = self.board.pos(life.spot);
        let to_wall = self.board.ray(life.spot, life.heading).count() as i32 + 1;
        let line = (0..=to_wall).map(|steps| here.towards(life.heading, steps));
        Sight {
            cells: line.chain(self.flanks(life).map(|spot| self.board.pos(spot))).collect(),
            whole_board: life.has(Effect::Map, self.clock + 1),
            all_tokens: life.has(Effect::Radar, self.clock + 1),
        }
    }
}
