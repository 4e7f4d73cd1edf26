//! Showing what an agent believes. The viewers show a drawing beside the answer that it went with.
//!
//! The functions here add to the next answer, in any game. With no connection they do nothing.
//!
//! ```no_run
//! use arena_client::{draw::{self, Colour}, hunt::{self, Action}};
//!
//! hunt::run("surveyor", |percept| {
//!     draw::mark([(percept.ahead.len() as i32, 0)], Colour::Grey);
//!     draw::number("health", percept.health);
//!     Action::TurnLeft
//! })?;
//! # Ok::<(), arena_client::Error>(())
//! ```

mod drawing;

use std::{borrow::Borrow, fmt};

pub use drawing::{Colour, Drawing};

use crate::connection;

/// Sends all of a drawing with the next answer.
pub fn add(drawing: &Drawing) {
    connection::with_current(|connection| connection.drawing.append(drawing));
}

/// In HUNT, says where you stand and face, as [`Drawing::at`] does.
pub fn at(x: i32, y: i32, dx: i32, dy: i32, y_up: bool) {
    add_new(|drawing| drawing.at(x, y, dx, dy, y_up));
}

/// Marks these cells.
pub fn mark(cells: impl IntoIterator<Item: Borrow<(i32, i32)>>, colour: Colour) {
    add_new(|drawing| drawing.mark(cells, colour));
}

/// Draws a line through these cells, in order.
pub fn path(cells: impl IntoIterator<Item: Borrow<(i32, i32)>>, colour: Colour) {
    add_new(|drawing| drawing.path(cells, colour));
}

/// Writes up to 32 characters at a cell.
pub fn label(x: i32, y: i32, text: impl fmt::Display) {
    add_new(|drawing| drawing.label(x, y, text));
}

/// Shades each cell by its value. It takes pairs such as `((3, 4), 0.25)`, or a map.
pub fn heat(values: impl IntoIterator<Item = (impl Borrow<(i32, i32)>, impl Borrow<f64>)>) {
    add_new(|drawing| drawing.heat(values));
}

/// Reports a number, which the page plots over the match.
pub fn number(name: &str, value: impl Into<f64>) {
    add_new(|drawing| drawing.number(name, value));
}

/// The caller's iterators run before the connection is locked, so they may use the kit too.
fn add_new(draw: impl FnOnce(&mut Drawing)) {
    let mut drawing = Drawing::default();
    draw(&mut drawing);
    add(&drawing);
}
