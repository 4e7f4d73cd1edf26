//! A frame as text or as pixels. Every kind of panel first becomes boards of tiles, or lines of text.

mod boards;
mod pixels;
mod text;

use arena_games::{
    Game, Seat,
    frame::{Content, Frame, Heading, Vitals},
    plain_text,
};
use numpy::{PyArray1, PyArray3, PyArrayMethods};
use pyo3::prelude::*;

type Colour = [u8; 3];

const PAGE: Colour = [18, 18, 24];
const FLOOR: Colour = [38, 38, 48];
const WALL: Colour = [98, 98, 120];
const INK: Colour = [228, 228, 228];

/// What is drawn on a tile's ground, in its colour.
#[derive(Clone, Copy, Default)]
enum Figure {
    #[default]
    Label,
    Disc,
    Card,
    /// An agent or a part of its body, joined to the tiles in these directions.
    Body {
        joins: [bool; 4],
        heading: Option<Heading>,
    },
    Beam(Heading),
    KeyPegs {
        black: usize,
        white: usize,
    },
    /// The ground says it all.
    None,
}

#[derive(Clone)]
struct Tile {
    ground: Colour,
    figure: Figure,
    colour: Colour,
    /// All that a terminal shows of it.
    glyph: String,
}

struct Board {
    title: String,
    /// The names of the columns and of the rows. They may be empty.
    columns: Vec<String>,
    rows: Vec<String>,
    /// Row by row.
    tiles: Vec<Tile>,
    /// Whether there is room between its tiles.
    is_ruled: bool,
}

/// A match at one moment.
#[pyclass(frozen)]
pub struct Picture {
    title: String,
    boards: Vec<Board>,
    /// The panels that are words.
    notes: Vec<String>,
    /// A line about each seat.
    seats: Vec<(Colour, String)>,
}

impl Picture {
    /// `seats` has each one's name, and its score if that is known.
    pub fn new(
        title: String,
        frame: &Frame,
        game: &dyn Game,
        seats: impl Iterator<Item = (String, Option<i64>)>,
    ) -> Self {
        let seats: Vec<_> = seats.collect();
        let names: Vec<_> = seats.iter().map(|(name, _)| plain_text(name)).collect();
        let maker = boards::Maker { legend: game.legend(), names: &names };
        let (mut boards, mut notes) = (Vec::new(), Vec::new());
        for panel in &frame.panels {
            let title = plain_text(&panel.title);
            match &panel.content {
                Content::Field(field) => boards.push(maker.field(title, field)),
                Content::Grid(grid) => boards.push(maker.grid(title, grid)),
                Content::Pegs(pegs) => boards.extend(maker.pegs(pegs)),
                Content::Cards(cards) => boards.push(boards::cards(title, cards)),
                Content::Table(table) => {
                    let rows = table.rows.iter().map(|row| row.cells.join(" "));
                    let more = (table.left_out > 0).then(|| format!("and {} more", table.left_out));
                    add_note(&mut notes, &title, rows.chain(more));
                }
                Content::Text(lines) => add_note(&mut notes, &title, lines.iter().cloned()),
            }
        }
        let line = |(seat, (_, score)): (Seat, &(String, Option<i64>))| {
            let mut parts = vec![format!("{seat} {}", names[seat.index()])];
            parts.extend(score.map(|score| format!("score {score}")));
            parts.extend(frame.vitals.get(seat.index()).into_iter().flat_map(in_words));
            (maker.colour(seat), parts.join("  "))
        };
        let seats = Seat::all(seats.len()).zip(&seats).map(line).collect();
        Self { title: plain_text(&title), boards, notes, seats }
    }
}

fn add_note(notes: &mut Vec<String>, title: &str, lines: impl Iterator<Item = String>) {
    notes.extend((!title.is_empty()).then(|| format!("{title}:")));
    notes.extend(lines.map(|line| format!("  {}", plain_text(&line))));
}

fn in_words(vitals: &Vitals) -> impl Iterator<Item = String> {
    let gauges = vitals.gauges.iter().map(|gauge| format!("{} {}", gauge.name, gauge.value));
    let items = vitals.items.iter().map(|item| format!("{}×{}", item.count, item.word));
    gauges.chain(vitals.badges.iter().map(|badge| plain_text(badge))).chain(items)
}

#[pymethods]
impl Picture {
    fn text(&self, in_colour: bool) -> String {
        text::write(self, in_colour)
    }

    /// Rows of red, green and blue. The size is always the same, as a video needs.
    fn pixels<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray3<u8>>> {
        let shape = [pixels::HEIGHT as usize, pixels::WIDTH as usize, 3];
        PyArray1::from_vec(py, pixels::paint(self).into_flattened()).reshape(shape)
    }
}
