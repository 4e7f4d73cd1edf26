//! Many games of turns that are stepped together, as learning programs want them.

use crate::Term;

/// A step was refused, and no game has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IllegalMove {
    /// The first game with a move that is not legal.
    pub game: usize,
    /// The role whose move it is.
    pub role: usize,
}

/// Games in which moves, facts and percepts are known by their index in fixed, sorted lists.
/// A list has all that can occur, and may have more. Chance is a role like any other.
///
/// Every slice has one row for each game, one after the other. A slice of another length is a panic.
pub trait Batch: Send + Sync {
    /// How many games there are.
    fn games(&self) -> usize;

    /// The moves that a role may ever have.
    fn moves(&self, role: usize) -> &[Term];

    /// The facts that may ever hold.
    fn facts(&self) -> &[Term];

    /// What a role may ever be shown.
    fn percepts(&self, role: usize) -> &[Term];

    /// Puts the chosen games back to the state that they began in.
    fn reset(&mut self, chosen: &[bool]);

    /// Plays a row with one move for each role. A game that is over stays so, and its row is ignored.
    fn step(&mut self, moves: &[u32]) -> Result<(), IllegalMove>;

    /// Writes which of a role's [moves](Self::moves) are legal. None is in a game that is over.
    fn write_legal(&self, role: usize, out: &mut [bool]);

    /// Writes which [facts](Self::facts) hold.
    fn write_facts(&self, out: &mut [bool]);

    /// Writes which of a role's [percepts](Self::percepts) the last step showed it.
    fn write_percepts(&self, role: usize, out: &mut [bool]);

    /// Writes whether each game has ended, or has a role with no legal move.
    fn write_over(&self, out: &mut [bool]);

    /// Writes each role's score, whether or not the game is over. One that is not defined is 0.
    fn write_scores(&mut self, out: &mut [i64]);
}
