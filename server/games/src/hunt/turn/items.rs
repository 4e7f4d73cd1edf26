//! Phase 2: items. Each touches only its user and its user's cell, so order cannot matter.

use std::hint::select_unpredictable;

use arena_client::hunt::{Item, Trap};

use crate::{
    Seat,
    hunt::{World, agent::Effect, board::Ground},
};

const ITEMS: usize = Item::ALL.len();

impl World {
    pub(super) fn use_items(&mut self) {
        self.turn.actors.clear();
        for (index, (agent, order)) in self.agents.iter_mut().zip(&self.turn.orders).enumerate() {
            let (is_trying, item) = (agent.is_in_maze() & order.is_use(), order.item_index());
            // An agent seldom has what a random order names, so one test of all is easy to predict.
            let count = agent.life.inventory[item % ITEMS];
            if select_unpredictable(is_trying & (item < ITEMS), count, 0) > 0 {
                self.turn.actors.push((agent.life.spot, Seat::from_index(index)));
            } else {
                agent.events.fail_if(is_trying, 'U');
            }
        }
        while let Some((_, seat)) = self.turn.actors.pop() {
            let item = Item::ALL[self.turn.orders[seat.index()].item_index()];
            match self.try_using(seat, item) {
                true => self.agent_mut(seat).events.used = Some(item),
                false => self.agent_mut(seat).events.failed = Some('U'),
            }
        }
    }

    /// Uses an item that the agent has.
    fn try_using(&mut self, seat: Seat, item: Item) -> bool {
        let (rules, now) = (&self.rules, self.clock);
        let agent = &mut self.agents[seat.index()];
        let life = &mut agent.life;
        match item {
            Item::FirstAid => life.health = top_up(life.health, rules.first_aid, rules.health),
            Item::ArmorRepair => life.armor = top_up(life.armor, rules.armor_repair, rules.armor),
            Item::Ammo => life.ammo = life.ammo.saturating_add(rules.ammo_pack),
            Item::Acuity => life.begin(Effect::Acuity, now, rules.acuity_turns),
            Item::Map => life.begin(Effect::Map, now, rules.map_turns),
            Item::Radar => life.begin(Effect::Radar, now, rules.radar_turns),
            Item::TeleportTrap | Item::ConfusionTrap => {
                if self.board.ground(life.spot) != Ground::Bare {
                    return false;
                }
                let trap =
                    if item == Item::TeleportTrap { Trap::Teleport } else { Trap::Confusion };
                self.board.lay(life.spot, Ground::Trap(trap, Some(seat)));
                agent.traps.push(life.spot);
            }
        }
        life.inventory[item as usize] -= 1;
        true
    }
}

/// Adds up to `ceiling`. A first life may start above it, and then keeps what it has.
fn top_up(value: u32, amount: u32, ceiling: u32) -> u32 {
    (value + amount).min(ceiling).max(value)
}
