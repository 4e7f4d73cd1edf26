//! The small records that a page holds many of.
//!
//! Each is written as an array of its fields, in order, because names would make the page larger.
//! `data.js` gives the fields their names again.

use arena_games::{Seat, frame};
use serde::{Serialize, Serializer};

macro_rules! records {
    ($(struct $name:ident { $($(#[$doc:meta])* $field:ident: $type:ty,)+ })+) => {$(
        pub(super) struct $name {
            $($(#[$doc])* pub $field: $type,)+
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
                ($(&self.$field,)+).serialize(out)
            }
        }
    )+};
}

const SEEN_BY_ALL: i32 = -1;
const SEEN_BY_NOBODY: i32 = 0;
const NO_HEADING: i32 = -1;

records! {
    struct Agent {
        name: String,
        colour: [u8; 3],
        role: Option<String>,
    }

    struct News {
        position: usize,
        actor: Option<Seat>,
        verb: String,
        target: Option<Seat>,
        major: bool,
        /// An ID, [`SEEN_BY_ALL`] or [`SEEN_BY_NOBODY`].
        seen_by: i32,
    }

    struct Thing {
        x: i32,
        y: i32,
        /// Its index in the legend.
        kind: usize,
        /// An ID, [`SEEN_BY_ALL`] or [`SEEN_BY_NOBODY`].
        seen_by: i32,
    }

    struct Token {
        id: Seat,
        x: i32,
        y: i32,
        /// Quarter turns clockwise from north, or [`NO_HEADING`].
        heading: i32,
    }

    struct Beam {
        id: Seat,
        x: i32,
        y: i32,
        /// Quarter turns clockwise from north.
        heading: i32,
        length: i32,
        /// 1 for a hit, and 0 for a miss.
        hit: u8,
    }

    struct Burst {
        x: i32,
        y: i32,
    }

    struct Tally {
        rank: usize,
        score: i64,
        /// The value of each of the game's statistics.
        statistics: Vec<u32>,
    }

    struct Gauge {
        name: &'static str,
        value: u32,
        full: Option<u32>,
    }

    struct Carried {
        /// Its index in the legend.
        kind: usize,
        count: u32,
    }

    struct Square {
        x: i32,
        y: i32,
        /// Its index among the grid's pieces.
        piece: Option<usize>,
        is_marked: bool,
    }

    struct Piece {
        glyph: String,
        name: String,
        owner: Option<Seat>,
        fill: Option<[u8; 3]>,
    }

    struct Row {
        cells: Vec<String>,
        /// In seconds.
        left: Option<f64>,
        is_new: bool,
    }

    struct Card {
        /// Absent if it lies face down.
        face: Option<String>,
        is_red: bool,
    }

    struct Sight {
        /// The indices of the cells in view.
        cells: Vec<usize>,
        whole_board: bool,
        all_tokens: bool,
    }
}

fn seen_by(audience: frame::Audience) -> i32 {
    match audience {
        frame::Audience::Everyone => SEEN_BY_ALL,
        frame::Audience::Nobody => SEEN_BY_NOBODY,
        frame::Audience::Only(seat) => seat.id().into(),
    }
}

impl From<&(usize, frame::News)> for News {
    fn from((position, news): &(usize, frame::News)) -> Self {
        let &frame::News { actor, target, major, audience, .. } = news;
        let (position, verb) = (*position, news.verb.to_string());
        Self { position, actor, verb, target, major, seen_by: seen_by(audience) }
    }
}

impl From<&frame::Thing> for Thing {
    fn from(thing: &frame::Thing) -> Self {
        Self { x: thing.at.x, y: thing.at.y, kind: thing.kind, seen_by: seen_by(thing.audience) }
    }
}

impl From<&frame::Token> for Token {
    fn from(token: &frame::Token) -> Self {
        let heading = token.heading.map_or(NO_HEADING, |heading| heading as i32);
        Self { id: token.seat, x: token.at.x, y: token.at.y, heading }
    }
}

impl From<&frame::Beam> for Beam {
    fn from(beam: &frame::Beam) -> Self {
        Self {
            id: beam.seat,
            x: beam.from.x,
            y: beam.from.y,
            heading: beam.heading as i32,
            length: beam.length,
            hit: beam.hit.into(),
        }
    }
}

impl From<&frame::Gauge> for Gauge {
    fn from(&frame::Gauge { name, value, full, .. }: &frame::Gauge) -> Self {
        Self { name, value, full }
    }
}
