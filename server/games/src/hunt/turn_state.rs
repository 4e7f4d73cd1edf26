//! The data of one turn. The world keeps it, and the stages of a turn fill it in.

use super::{board::Spot, order::Order};
use crate::{
    Seat,
    frame::{Beam, News},
};

/// What the stages of a turn hand to each other and to the views. It is reused from turn to turn.
#[derive(Clone, Debug, Default)]
pub(super) struct TurnState {
    /// One for each seat.
    pub orders: Vec<Order>,
    /// The agents that the current stage concerns, each with its cell.
    pub actors: Vec<(Spot, Seat)>,
    pub hits: Vec<Hit>,
    pub steps: Vec<Step>,
    /// Who died, and where.
    pub fallen: Vec<(Spot, Seat)>,
    pub beams: Vec<Beam>,
    pub news: Vec<News>,
}

/// A shot that hit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    pub shooter: Seat,
    pub target: Seat,
    /// From the armor that the target had before any hit of this turn.
    pub injury: u32,
}

/// A step that an agent tries to take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub seat: Seat,
    pub from: Spot,
    pub to: Spot,
    /// The letter of the action asked for, which confusion may have replaced.
    pub asked: char,
    pub blocked: bool,
}
