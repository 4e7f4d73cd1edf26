//! How a description asks to be drawn.
//!
//! A display names facts, and is never given a state. So a role is shown just what it has been told.

use std::sync::Arc;

/// One panel, or one for each value of the arguments that come before those that it draws.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Display {
    /// Facts `(NAME X Y PIECE...)`, where (1, 1) is at the lower left.
    Grid {
        /// The facts' name.
        name: Arc<str>,
        /// The number of columns.
        width: u32,
        /// The number of rows.
        height: u32,
        /// The pieces that are known ahead, each with spaces between its words.
        pieces: Vec<String>,
    },
    /// Facts `(NAME CARD...)`. A card is `(ANY RANK SUIT)` or `(ANY RANK)`, or `undef` if it is face down.
    Cards(Arc<str>),
    /// Facts whose arguments are text, with `_` for a space.
    Text(Arc<str>),
}
