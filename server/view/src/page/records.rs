//! The small records that a page holds many of.
//!
//! Each is written as an array of its fields, in order, because names would make the page larger.
//! `data.js` gives the fields their names again.

use arena_games::{Seat, frame};
use arena_host::Standing;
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
    }

    struct News {
        position: usize,
        actor: Seat,
        verb: &'static str,
        target: Option<Seat>,
        major: bool,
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
        kills: u32,
        deaths: u32,
    }

    struct Gauge {
        name: &'static str,
        value: u32,
        full: Option<u32>,
    }

    struct Sight {
        /// The indices of the cells in view.
        cells: Vec<usize>,
        whole_board: bool,
        all_tokens: bool,
    }
}

impl From<&(usize, frame::News)> for News {
    fn from(&(position, news): &(usize, frame::News)) -> Self {
        let frame::News { actor, verb, target, major } = news;
        Self { position, actor, verb, target, major }
    }
}

impl From<&frame::Thing> for Thing {
    fn from(thing: &frame::Thing) -> Self {
        let seen_by = match thing.audience {
            frame::Audience::Everyone => SEEN_BY_ALL,
            frame::Audience::Nobody => SEEN_BY_NOBODY,
            frame::Audience::Only(seat) => seat.id().into(),
        };
        Self { x: thing.at.x, y: thing.at.y, kind: thing.kind, seen_by }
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

impl From<&Standing> for Tally {
    fn from(&Standing { rank, score, kills, deaths, .. }: &Standing) -> Self {
        Self { rank, score, kills, deaths }
    }
}

impl From<&frame::Gauge> for Gauge {
    fn from(&frame::Gauge { name, value, full, .. }: &frame::Gauge) -> Self {
        Self { name, value, full }
    }
}
