//! A match of Wumpus as a frame.

use std::sync::Arc;

use super::cave::RoomFeature;
use crate::{
    Seat,
    frame::{
        Audience, Axes, Field, Frame, Heading, Kind, Pos, Sight, Terrain, Thing, Token, Vitals,
    },
};

/// In the order of [`RoomFeature`].
pub(super) static LEGEND: [Kind; 6] = [
    Kind { name: "Wumpus", glyph: "!W", colour: [255, 95, 95] },
    Kind { name: "pit", glyph: "○P", colour: [175, 135, 255] },
    Kind { name: "treasure", glyph: "$g", colour: [255, 215, 95] },
    Kind { name: "stench", glyph: " s", colour: [215, 135, 95] },
    Kind { name: "breeze", glyph: " b", colour: [95, 175, 215] },
    Kind { name: "stench and breeze", glyph: "sb", colour: [215, 175, 215] },
];

/// An agent in the cave. Its rooms have the coordinates of the messages.
pub(super) struct Explorer {
    pub seat: Seat,
    pub room: Pos,
    pub heading: Option<Heading>,
    /// Whether there is a stench, and whether there is a breeze.
    pub senses: [bool; 2],
    pub is_dead: bool,
    pub is_gone: bool,
    pub visited: Vec<Pos>,
}

impl Explorer {
    fn vitals(&self) -> Vitals {
        let [stench, breeze] = self.senses;
        let facts = [("stench", stench), ("breeze", breeze), ("dead", self.is_dead)];
        let words = facts.into_iter().filter(|&(_, holds)| holds).map(|(word, _)| word.to_owned());
        let badges = [format!("({}, {})", self.room.x, self.room.y)].into_iter().chain(words);
        Vitals { badges: badges.collect(), ..Vitals::default() }
    }
}

/// Through its own eyes, an agent has what it found in every room that it has been in.
pub(super) fn frame(
    title: &str,
    (width, height): (i32, i32),
    features: impl Iterator<Item = (Pos, RoomFeature)>,
    explorers: impl Iterator<Item = Explorer>,
    viewer: Option<Seat>,
) -> Frame {
    let axes = Axes { origin: Pos { x: -1, y: height }, is_y_up: true };
    let mut field = Field::empty(Arc::new(Terrain::open(width, height)));
    (field.axes, field.shows_visits) = (Some(axes), true);
    field.things.extend(features.map(|(room, feature)| Thing {
        at: axes.position(room),
        kind: feature as usize,
        audience: Audience::Everyone,
    }));
    let mut vitals = Vec::new();
    for explorer in explorers {
        let Explorer { seat, room, heading, is_dead, is_gone, .. } = explorer;
        // Agents do not sense each other, even in one room.
        if !is_dead && !is_gone && viewer.is_none_or(|viewer| viewer == seat) {
            field.tokens.push(Token { seat, at: axes.position(room), heading });
        }
        let cells = explorer.visited.iter().map(|&room| axes.position(room)).collect();
        field.sights.resize(seat.index(), Sight::default());
        field.sights.push(Sight { cells, ..Sight::default() });
        vitals.push(explorer.vitals());
    }
    Frame::of_field(title, field.seen_by(viewer), vitals)
}
