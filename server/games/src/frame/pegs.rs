//! Boards on which agents guess at a code. A colour is an index in the game's
//! [legend](crate::Game::legend).

use serde::Serialize;

use crate::Seat;

/// A code, and the boards of those who look for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Pegs {
    /// How many pegs the code has.
    pub length: usize,
    /// How many rows a board has.
    pub rows: usize,
    /// The code's colours, unless the viewer may not know them.
    pub code: Option<Vec<usize>>,
    /// The boards that the viewer may see.
    pub boards: Vec<PegBoard>,
}

/// One agent's guesses.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct PegBoard {
    /// Whose.
    pub seat: Seat,
    /// The rows that are used up. A turn without a guess leaves one empty.
    pub guesses: Vec<Option<Guess>>,
    /// The colours that a person has put into the next row.
    #[serde(skip)]
    pub draft: Vec<usize>,
}

/// A guess, with its key pegs.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Guess {
    /// Its colours.
    pub colours: Vec<usize>,
    /// How many are in the right place.
    pub black: usize,
    /// How many more are in the code, but in another place.
    pub white: usize,
}
