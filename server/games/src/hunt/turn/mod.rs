//! One turn, as a list of stages.
//!
//! Each stage judges everyone before it changes anything that another agent's outcome depends on.
//! Chance is drawn in order of position, never of ID, so renumbering the agents changes nothing.
//!
//! A processor cannot predict the orders, so the common ones are played without a branch on them.

mod items;
mod moves;
mod renewal;
mod shots;
mod traps;

use super::{World, agent::Life, order::Order};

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
        if !self.turn.steps.is_empty() {
            self.spring_traps();
        }
        if !self.turn.fallen.is_empty() {
            self.revive_the_dead();
        }
        if self.next_due <= self.clock {
            self.return_items();
        }
    }

    /// Lists in `turn.actors`, by position, the agents in the maze whose life and order are `wanted`.
    fn call_actors(&mut self, wanted: impl Fn(&Life, Order) -> bool) {
        self.turn.actors.clear();
        for (seat, agent) in self.seats().zip(&self.agents) {
            if agent.is_in_maze() && wanted(&agent.life, self.turn.orders[seat.index()]) {
                self.turn.actors.push((agent.life.spot, seat));
            }
        }
        self.turn.actors.sort_unstable();
    }
}
