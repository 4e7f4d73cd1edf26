//! The parts of a frame. All their text may come from a stranger's file.

use std::{collections::BTreeSet, sync::Arc};

use arena_rules::Time;

use super::{Field, Pegs, Pos};
use crate::Seat;

/// One part of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Panel {
    /// What it shows, or nothing.
    pub title: String,
    /// What is in it.
    pub content: Content,
}

/// The kinds of panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// A grid on which the agents move about.
    Field(Field),
    /// A grid on which they place pieces.
    Grid(Grid),
    /// Guesses at a code of coloured pegs.
    Pegs(Pegs),
    /// Playing cards, side by side.
    Cards(Vec<Card>),
    /// Rows and columns of text.
    Table(Table),
    /// Paragraphs.
    Text(Vec<String>),
}

impl Panel {
    /// A panel with a title.
    pub fn new(title: impl Into<String>, content: Content) -> Self {
        Self { title: title.into(), content }
    }

    /// Its field, if it is one.
    pub fn field(&self) -> Option<&Field> {
        if let Content::Field(field) = &self.content { Some(field) } else { None }
    }

    /// Its grid, if it is one.
    pub fn grid(&self) -> Option<&Grid> {
        if let Content::Grid(grid) = &self.content { Some(grid) } else { None }
    }
}

/// A board with named columns and rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grid {
    /// The columns' names, from the left.
    pub columns: Vec<String>,
    /// The rows' names, from the top.
    pub rows: Vec<String>,
    /// How many columns and rows make one block, if it is divided as a sudoku is.
    pub block: Option<(usize, usize)>,
    /// The positions that are no part of the board.
    pub holes: Vec<Pos>,
    /// The squares that have a piece or a mark.
    pub squares: Vec<Square>,
    /// Every kind of piece that may stand on it, so that a view can keep its size.
    pub pieces: Arc<[Piece]>,
}

impl Grid {
    /// Gives these squares a mark, in place of any that they have.
    pub(crate) fn mark(&mut self, squares: impl IntoIterator<Item = Pos>, mark: Mark) {
        let (mut left, mark) = (BTreeSet::from_iter(squares), Some(mark));
        self.squares.iter_mut().filter(|it| left.remove(&it.at)).for_each(|it| it.mark = mark);
        self.squares.extend(left.into_iter().map(|at| Square { at, piece: None, mark }));
    }
}

/// A kind of piece.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// A few characters that tell it apart even without colour.
    pub glyph: String,
    /// What it is called.
    pub name: String,
    /// Whose colour it has.
    pub owner: Option<Seat>,
    /// The red, green and blue that fill its square. A view with colour then needs no glyph.
    pub fill: Option<[u8; 3]>,
}

/// One square of a grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Square {
    /// Where.
    pub at: Pos,
    /// What stands there, as an index in [`Grid::pieces`].
    pub piece: Option<usize>,
    /// Why it stands out.
    pub mark: Option<Mark>,
}

/// Why a square stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// The last move changed it.
    Changed,
    /// The move that a person is about to make names it, or the cursor is on it.
    Chosen,
    /// A person has picked it as a part of a move.
    Picked,
    /// That move can go on to it.
    Offered,
}

/// A playing card.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Card {
    /// Only its back shows.
    FaceDown,
    /// Its face shows.
    FaceUp {
        /// Such as `A` or `10`.
        rank: String,
        /// Its suit, in a game that has them.
        suit: Option<Suit>,
    },
}

/// The suit of a playing card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suit {
    /// ♣
    Clubs,
    /// ♦
    Diamonds,
    /// ♥
    Hearts,
    /// ♠
    Spades,
}

impl Suit {
    /// The character that stands for it.
    pub fn symbol(self) -> char {
        ['♣', '♦', '♥', '♠'][self as usize]
    }

    /// Whether it is printed in red.
    pub fn is_red(self) -> bool {
        matches!(self, Self::Diamonds | Self::Hearts)
    }
}

/// Rows and columns of text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table {
    /// The rows.
    pub rows: Vec<Row>,
    /// How many more rows there would be.
    pub left_out: usize,
}

/// One row of a table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Row {
    /// The text of each column. The first says what the row is about.
    pub cells: Vec<String>,
    /// In real time, how long it still holds.
    pub left: Option<Time>,
    /// The last move made it so.
    pub is_new: bool,
}
