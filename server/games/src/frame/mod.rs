//! A picture of a match, made for one viewer, from panels that every view can draw.

mod field;
mod panels;
mod pegs;

use std::borrow::Cow;

use arena_rules::Time;
pub use field::{Audience, Axes, Beam, Field, Heading, Kind, Pos, Sight, Terrain, Thing, Token};
pub use panels::{Card, Content, Grid, Mark, Panel, Piece, Row, Square, Suit, Table};
pub use pegs::{Guess, PegBoard, Pegs};
use serde::Serialize;

use crate::Seat;

/// A quantity to show beside an agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Gauge {
    /// What it is called.
    pub name: &'static str,
    /// One terminal column that stands for the name.
    pub symbol: char,
    /// How much there is.
    pub value: u32,
    /// The value of a full bar, or `None` for a plain count.
    pub full: Option<u32>,
}

/// Things of one kind that an agent carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carried {
    /// Their index in the game's [legend](crate::Game::legend).
    pub kind: usize,
    /// One word for them, where the legend's name is too long.
    pub word: &'static str,
    /// How many there are.
    pub count: u32,
    /// The key with which a person uses one.
    pub key: char,
}

/// What is shown beside an agent's name.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Vitals {
    /// Its quantities.
    pub gauges: Vec<Gauge>,
    /// Short remarks, such as what it senses.
    pub badges: Vec<String>,
    /// What it carries.
    pub items: Vec<Carried>,
}

/// A match at one moment, as one viewer may see it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// What to draw, with the most important first.
    pub panels: Vec<Panel>,
    /// One for each seat.
    pub vitals: Vec<Vitals>,
    /// In real time, the time of the game.
    pub time: Option<Time>,
    /// The viewer may not know the scores, the ranks or the statistics.
    pub hides_scores: bool,
}

impl Frame {
    /// A frame whose only panel is a field.
    pub(crate) fn of_field(title: &str, field: Field, vitals: Vec<Vitals>) -> Self {
        Self { panels: vec![Panel::new(title, Content::Field(field))], vitals, ..Self::default() }
    }

    /// Its first field, if it has one.
    pub fn field(&self) -> Option<&Field> {
        self.panels.iter().find_map(Panel::field)
    }

    /// Its first grid, if it has one.
    pub fn grid(&self) -> Option<&Grid> {
        self.panels.iter().find_map(Panel::grid)
    }

    /// In real time, shows the same state this much later.
    pub fn age(&mut self, by: Time) {
        self.time = self.time.map(|time| time + by);
        for panel in &mut self.panels {
            if let Content::Table(table) = &mut panel.content {
                table.rows.iter_mut().for_each(|row| row.left = row.left.map(|left| left - by));
            }
        }
    }
}

/// A line for the feed: "actor verb target".
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct News {
    /// Who did it, unless that was chance or time.
    pub actor: Option<Seat>,
    /// What, such as `killed`.
    pub verb: Cow<'static, str>,
    /// To whom.
    pub target: Option<Seat>,
    /// Whether it is worth jumping to in a replay.
    pub major: bool,
    /// Who is shown it when a spectator looks through an agent's eyes.
    pub audience: Audience,
}

impl News {
    /// Something that an agent did.
    pub fn minor(actor: Seat, verb: &'static str) -> Self {
        let (actor, audience) = (Some(actor), Audience::Everyone);
        Self { actor, verb: verb.into(), target: None, major: false, audience }
    }

    /// Something that an agent did, and that is worth jumping to.
    pub fn major(actor: Seat, verb: &'static str, target: Option<Seat>) -> Self {
        Self { target, major: true, ..Self::minor(actor, verb) }
    }
}
