//! A match of MasterMind as a frame.

use super::{code::Code, race::Row};
use crate::{
    Seat,
    frame::{Content, Frame, Gauge, Guess, Kind, Panel, PegBoard, Pegs, Vitals},
};

/// In the order of [`COLOURS`](super::code::COLOURS). None is black or white, as the key pegs are.
pub(super) static LEGEND: [Kind; 6] = [
    Kind { name: "colour B", glyph: " B", colour: [95, 255, 215] },
    Kind { name: "colour A", glyph: " A", colour: [95, 175, 255] },
    Kind { name: "colour L", glyph: " L", colour: [255, 175, 95] },
    Kind { name: "colour V", glyph: " V", colour: [135, 215, 0] },
    Kind { name: "colour M", glyph: " M", colour: [255, 95, 95] },
    Kind { name: "colour P", glyph: " P", colour: [215, 135, 255] },
];

pub(super) fn board(seat: Seat, rows: &[Row], length: usize) -> PegBoard {
    let guess = |row: &Row| {
        let (code, [black, white]) = (*row)?;
        Some(Guess { colours: code.colours(length).collect(), black, white })
    };
    PegBoard { seat, guesses: rows.iter().map(guess).collect(), draft: Vec::new() }
}

/// A seat sees only its own board, and the code once it has found that.
pub(super) fn frame(
    length: usize,
    guesses: u32,
    code: Option<Code>,
    mut boards: Vec<PegBoard>,
    viewer: Option<Seat>,
) -> Frame {
    let vitals = |board: &PegBoard| {
        let value = guesses.saturating_sub(board.guesses.len() as u32);
        let left = Gauge { name: "guesses left", symbol: '?', value, full: Some(guesses) };
        Vitals { gauges: vec![left], ..Vitals::default() }
    };
    let vitals = boards.iter().map(vitals).collect();
    boards.retain(|board| viewer.is_none_or(|seat| seat == board.seat));
    let mut made = boards.iter().flat_map(|board| board.guesses.iter().flatten());
    let found = made.find(|guess| guess.black == length).map(|guess| guess.colours.clone());
    let code = code.filter(|_| viewer.is_none()).map(|it| it.colours(length).collect()).or(found);
    let pegs = Pegs { length, rows: guesses as usize, code, boards };
    Frame { panels: vec![Panel::new("", Content::Pegs(pegs))], vitals, ..Frame::default() }
}
