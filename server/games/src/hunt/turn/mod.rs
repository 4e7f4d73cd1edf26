//! One turn, as a list of stages.
//!
//! Each stage judges everyone before it changes anything that another agent's outcome depends on.
//! Chance is drawn in order of position, never of ID, so renumbering the agents changes nothing.

mod items;
mod moves;
mod renewal;
mod shots;
mod traps;

use super::{World, board::Spot, order::Order};
use crate::{
    Seat,
    frame::{Beam, News},
};

/// What the stages of a turn hand to each other and to the views. It is reused from turn to turn.
#[derive(Clone, Debug, Default)]
pub(super) struct Turn {
    /// One for each seat.
    orders: Vec<Order>,
    /// The agents that the current stage concerns, each with its cell.
    actors: Vec<(Spot, Seat)>,
    hits: Vec<shots::Hit>,
    steps: Vec<moves::Step>,
    /// For each seat, the cell that it steps for.
    goals: Vec<Option<Spot>>,
    /// Who died, and where.
    pub fallen: Vec<(Spot, Seat)>,
    pub beams: Vec<Beam>,
    pub news: Vec<News>,
}

impl World {
    pub(super) fn play_orders(&mut self, orders: impl Iterator<Item = Order>) {
        self.clock += 1;
        self.turn.orders.clear();
        self.turn.orders.extend(orders);
        assert_eq!(self.turn.orders.len(), self.agents.len(), "one order for each seat");
        self.turn.fallen.clear();
        self.turn.beams.clear();
        self.turn.news.clear();

        self.fire_shots();
        self.use_items();
        self.make_moves();
        self.spring_traps();
        self.revive_the_dead();
        self.return_items();
    }

    /// Lists in `turn.actors`, by position, the agents in the maze whose order is `wanted`.
    fn call_actors(&mut self, wanted: impl Fn(Order) -> bool) {
        self.turn.actors.clear();
        for (seat, agent) in self.seats().zip(&self.agents) {
            if agent.is_in_maze() && wanted(self.turn.orders[seat.index()]) {
                self.turn.actors.push((agent.life.spot, seat));
            }
        }
        self.turn.actors.sort_unstable();
    }
}
