//! One turn, as a list of stages.
//!
//! Each stage judges everyone before it changes anything that another agent's outcome depends on.
//! Chance is drawn in order of position, never of ID, so renumbering the agents changes nothing.

mod items;
mod moves;
mod renewal;
mod shots;
mod traps;

use super::{World, order::Order};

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
