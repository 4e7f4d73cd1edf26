//! A match of Snake as a frame.

use std::sync::Arc;

use super::Rules;
use crate::{
    Seat,
    frame::{
        Audience, Axes, Field, Frame, Gauge, Heading, Kind, Pos, Sight, Terrain, Thing, Token,
        Vitals,
    },
};

pub(super) static LEGEND: [Kind; 1] =
    [Kind { name: "vitamin", glyph: "+v", colour: [135, 255, 135] }];

pub(super) const FULL_SIGHT: Sight =
    Sight { cells: Vec::new(), whole_board: true, all_tokens: true };

/// `lengths` has one element for each seat, and `snakes` one for each that is left.
pub(super) fn frame(
    rules: Rules,
    vitamin: Option<Pos>,
    snakes: impl Iterator<Item = (Seat, Vec<Pos>, Heading)>,
    lengths: impl Iterator<Item = usize>,
    viewer: Option<Seat>,
) -> Frame {
    let all: Vec<Vitals> = lengths.map(|length| vitals(length, rules.target_length)).collect();
    let sights = vec![FULL_SIGHT; all.len()];
    let field = Field { sights, ..field(rules.width, rules.height, vitamin, snakes) };
    Frame::of_field("", field.seen_by(viewer), all)
}

pub(super) fn vitals(length: usize, target: usize) -> Vitals {
    let (value, full) = (length as u32, Some(target as u32));
    Vitals {
        gauges: vec![Gauge { name: "length", symbol: '↔', value, full }], ..Vitals::default()
    }
}

pub(super) fn field(
    width: i32,
    height: i32,
    vitamin: Option<Pos>,
    snakes: impl Iterator<Item = (Seat, Vec<Pos>, Heading)>,
) -> Field {
    let mut field = Field::empty(Arc::new(Terrain::open(width, height)));
    field.axes = Some(Axes { origin: Pos { x: 0, y: 0 }, is_y_up: false });
    field.things.extend(vitamin.map(|at| Thing { at, kind: 0, audience: Audience::Everyone }));
    for (seat, body, heading) in snakes {
        let part = |(index, at)| Token { seat, at, heading: (index == 0).then_some(heading) };
        field.tokens.extend(body.into_iter().enumerate().map(part));
    }
    field
}
