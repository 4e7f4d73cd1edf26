//! What an agent draws to show what it believes. The match never looks at it.

mod change;
mod easel;
mod history;
mod lines;

use std::collections::BTreeMap;

use arena_games::frame::Pos;
pub use change::Change;
pub(crate) use easel::{Advice, Easel};
pub(crate) use history::History;
use serde::{Deserialize, Serialize};

/// The hottest of the shades, which start at 1.
pub const HOTTEST: u8 = 16;
/// The most cells in one drawing.
const MAX_CELLS: usize = 20_000;
/// The most names of numbers in one match.
pub(crate) const MAX_NUMBERS: usize = 16;
const MAX_TEXT_CHARS: usize = 32;
/// No coordinate is further from 0, so that a view can add and subtract them.
const FURTHEST: i32 = 1_000_000;

/// What went with one answer. The cells are in the agent's own coordinates, and the text has no
/// control characters.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    /// Where it believes it is.
    pub stance: Option<Stance>,
    /// The marked cells.
    pub marks: BTreeMap<Pos, Colour>,
    /// Each shade, from 1 to [`HOTTEST`].
    pub heat: BTreeMap<Pos, u8>,
    /// The values of the coldest and the hottest shade, if there is any heat.
    pub heat_range: Option<[f64; 2]>,
    /// Lines through cells, which need not be neighbours.
    pub paths: Vec<(Colour, Vec<Pos>)>,
    /// Text at cells.
    pub labels: BTreeMap<Pos, String>,
    /// Finite numbers, each with its name.
    pub numbers: Vec<(String, f64)>,
}

impl Drawing {
    /// Whether it has anything to put on a board.
    pub fn has_cells(&self) -> bool {
        self.size() > 0
    }

    fn size(&self) -> usize {
        let on_paths: usize = self.paths.iter().map(|(_, cells)| cells.len()).sum();
        self.marks.len() + self.heat.len() + self.labels.len() + on_paths
    }
}

/// Where an agent stands in its own coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stance {
    /// Its cell.
    pub at: Pos,
    /// What a step forward adds: 1 or -1 to one coordinate.
    pub forward: (i32, i32),
    /// With x to the right, whether y grows upwards.
    pub is_y_up: bool,
}

impl Stance {
    /// That of HUNT's radar, for a drawing that has none.
    pub const RADAR: Self = Self { at: Pos { x: 0, y: 0 }, forward: (1, 0), is_y_up: true };

    fn new([x, y, dx, dy]: [i32; 4], is_y_up: bool) -> Option<Self> {
        let is_a_step = matches!((dx, dy), (1 | -1, 0) | (0, 1 | -1));
        cell(x, y).filter(|_| is_a_step).map(|at| Self { at, forward: (dx, dy), is_y_up })
    }
}

/// The colour of a mark or a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Colour {
    Red,
    Orange,
    Yellow,
    Green,
    Blue,
    Purple,
    White,
    #[serde(alias = "gray")]
    Grey,
}

fn cell(x: i32, y: i32) -> Option<Pos> {
    [x, y].iter().all(|it| (-FURTHEST..=FURTHEST).contains(it)).then_some(Pos { x, y })
}

fn short_text(text: &str) -> String {
    arena_games::plain_text(text).trim().chars().take(MAX_TEXT_CHARS).collect()
}
