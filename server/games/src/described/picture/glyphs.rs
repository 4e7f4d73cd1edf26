//! The usual pictures of pieces whose names everyone knows.

use crate::frame::Piece;

/// Each kind, for white and for black.
const FIGURES: [(&str, [&str; 2]); 7] = [
    ("king", ["♔", "♚"]),
    ("queen", ["♕", "♛"]),
    ("rook", ["♖", "♜"]),
    ("bishop", ["♗", "♝"]),
    ("knight", ["♘", "♞"]),
    ("pawn", ["♙", "♟"]),
    ("head", ["◆", "◇"]),
];

/// What fills a square, with its glyph for a view that has no colour.
const FILLINGS: [(&str, &str, [u8; 3]); 12] = [
    ("block", "█", [135, 135, 175]),
    ("active", "▒", [255, 175, 0]),
    ("black", "■", [0, 0, 0]),
    ("white", "□", [215, 215, 215]),
    ("gray", "░", [135, 135, 135]),
    ("grey", "░", [135, 135, 135]),
    ("red", "r", [255, 95, 95]),
    ("green", "g", [95, 215, 95]),
    ("blue", "b", [95, 135, 255]),
    ("yellow", "y", [255, 255, 95]),
    ("orange", "o", [255, 135, 0]),
    ("purple", "p", [175, 95, 255]),
];

/// A kind of piece that belongs to one of two roles.
pub(super) fn figure(kind: &str, role: usize, roles: &[String]) -> Option<&'static str> {
    let (_, glyphs) = FIGURES.iter().find(|(known, _)| *known == kind && roles.len() <= 2)?;
    let is_swapped = roles[0] == "black" || roles.get(1).is_some_and(|second| second == "white");
    Some(glyphs[role ^ usize::from(is_swapped)])
}

/// A piece that is nobody's. Among letters, a number is the small label of a square.
pub(super) fn unowned(value: &str, is_among_letters: bool) -> Option<Piece> {
    const SMALL_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    if let Some(&(name, glyph, fill)) = FILLINGS.iter().find(|(name, ..)| *name == value) {
        return Some(Piece {
            glyph: glyph.into(),
            name: name.into(),
            owner: None,
            fill: Some(fill),
        });
    }
    let small = |digit: char| Some(SMALL_DIGITS[digit.to_digit(10)? as usize]);
    let glyph: String = match value {
        _ if !is_among_letters || value.len() > 3 => return None,
        _ if is_a_letter(value) => value.to_uppercase(),
        _ => value.chars().map(small).collect::<Option<_>>()?,
    };
    Some(Piece { name: glyph.clone(), glyph, owner: None, fill: None })
}

pub(super) fn is_a_letter(value: &str) -> bool {
    value.chars().count() == 1 && value.chars().all(char::is_alphabetic)
}
