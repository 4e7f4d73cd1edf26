//! A drawing as the lines that carry it.

use std::{borrow::Borrow, fmt, io::Write};

/// So many of the longest cells, with their values, fit into a line.
const CELLS_IN_A_LINE: usize = 80;
const MAX_TEXT: usize = 32;
/// This is more than the arena keeps of one drawing.
const MAX_BYTES: usize = 1 << 20;

/// The colour of a mark or a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Colour {
    Red,
    Orange,
    Yellow,
    Green,
    Blue,
    Purple,
    White,
    Grey,
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const NAMES: [&str; 8] =
            ["red", "orange", "yellow", "green", "blue", "purple", "white", "grey"];
        f.write_str(NAMES[*self as usize])
    }
}

/// The `#D` lines for one answer. [`add`](super::add) sends them.
///
/// No call fails. Values that are not finite are left out, text is cut to 32 characters, and a
/// drawing stops growing at about 1 MiB.
///
/// ```
/// use arena_client::draw::{Colour, Drawing};
///
/// let mut drawing = Drawing::default();
/// drawing.mark([(5, 0), (3, 1)], Colour::Grey);
/// drawing.number("rounds", 7);
/// assert_eq!(drawing.as_bytes(), b"#D mark grey 5 0 3 1\0#D number 7 rounds\0");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Drawing(Vec<u8>);

impl Drawing {
    /// In HUNT, says that you stand at `x`, `y`, and that a step forward adds `dx`, `dy`.
    ///
    /// With x to the right, y grows downwards as in a map, unless `y_up`.
    pub fn at(&mut self, x: i32, y: i32, dx: i32, dy: i32, y_up: bool) {
        self.line(format_args!("at {x} {y} {dx} {dy}{}", if y_up { " up" } else { "" }));
    }

    /// Marks these cells.
    pub fn mark(&mut self, cells: impl IntoIterator<Item: Borrow<(i32, i32)>>, colour: Colour) {
        self.lines(format_args!("mark {colour}"), cells.into_iter().map(Entry::plain), false);
    }

    /// Draws a line through these cells, in order.
    pub fn path(&mut self, cells: impl IntoIterator<Item: Borrow<(i32, i32)>>, colour: Colour) {
        self.lines(format_args!("path {colour}"), cells.into_iter().map(Entry::plain), true);
    }

    /// Writes up to 32 characters at a cell.
    pub fn label(&mut self, x: i32, y: i32, text: impl fmt::Display) {
        if let Some(text) = clean(&text.to_string()) {
            self.line(format_args!("label {x} {y} {text}"));
        }
    }

    /// Shades each cell by its value. It takes pairs such as `((3, 4), 0.25)`, or a map.
    pub fn heat(
        &mut self,
        values: impl IntoIterator<Item = (impl Borrow<(i32, i32)>, impl Borrow<f64>)>,
    ) {
        let entries = values.into_iter().filter_map(|(cell, value)| {
            Some(Entry(*cell.borrow(), Some(Value::new(*value.borrow())?)))
        });
        self.lines(format_args!("heat"), entries, false);
    }

    /// Reports a number, which the page plots over the match.
    pub fn number(&mut self, name: &str, value: impl Into<f64>) {
        if let Some((name, value)) = clean(name).zip(Value::new(value.into())) {
            self.line(format_args!("number {value} {name}"));
        }
    }

    /// The lines, each ended by NUL. They go before `#T`.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Empties the drawing, and keeps its memory for the next one.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn append(&mut self, other: &Self) {
        if !self.is_full() {
            self.0.extend_from_slice(&other.0);
        }
    }

    fn is_full(&self) -> bool {
        self.0.len() >= MAX_BYTES
    }

    fn line(&mut self, text: fmt::Arguments<'_>) {
        if !self.is_full() {
            let _ = write!(self.0, "#D {text}\0");
        }
    }

    /// If the cells are `joined`, each line starts with the last cell of the one before.
    fn lines(
        &mut self,
        head: fmt::Arguments<'_>,
        entries: impl Iterator<Item = Entry>,
        joined: bool,
    ) {
        let (mut entries, mut last) = (entries.peekable(), None);
        while entries.peek().is_some() && !self.is_full() {
            let _ = write!(self.0, "#D {head}");
            let repeated = last.filter(|_| joined);
            for entry in repeated.into_iter().chain(&mut entries).take(CELLS_IN_A_LINE) {
                let Entry((x, y), value) = entry;
                let _ = match value {
                    Some(value) => write!(self.0, " {x} {y} {value}"),
                    None => write!(self.0, " {x} {y}"),
                };
                last = Some(entry);
            }
            self.0.push(0);
        }
    }
}

#[derive(Clone, Copy)]
struct Entry((i32, i32), Option<Value>);

impl Entry {
    fn plain(cell: impl Borrow<(i32, i32)>) -> Self {
        Self(*cell.borrow(), None)
    }
}

/// A finite number, which is written in at most 24 characters.
#[derive(Clone, Copy)]
struct Value(f64);

impl Value {
    fn new(value: f64) -> Option<Self> {
        value.is_finite().then_some(Self(value))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.abs() {
            0.0 => f.write_str("0"),
            1e-4..1e15 => write!(f, "{}", self.0),
            _ => write!(f, "{:e}", self.0),
        }
    }
}

/// Text that cannot end its line, unless nothing is left of it.
fn clean(text: &str) -> Option<String> {
    let safe = |letter: char| match letter {
        ';' => ',',
        _ if letter.is_ascii_control() => ' ',
        _ => letter,
    };
    let text: String = text.chars().take(MAX_TEXT).map(safe).collect();
    text.contains(|letter| letter != ' ').then_some(text)
}
