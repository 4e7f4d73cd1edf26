//! The end of a turn: the dead and the taken items come back.

use crate::hunt::{
    World,
    agent::{Life, Presence},
    board::Ground,
    world::{Taken, draw_heading},
};

impl World {
    pub(super) fn revive_the_dead(&mut self) {
        let chance = &mut self.chance.revivals;
        // When free cells run short, nobody has first pick.
        self.turn.fallen.sort_unstable();
        chance.shuffle(&mut self.turn.fallen);
        for &(_, seat) in &self.turn.fallen {
            let spot = self.board.draw_start(chance);
            self.board.occupy(spot, seat);
            let agent = &mut self.agents[seat.index()];
            agent.life = Life::new(spot, draw_heading(chance), &self.rules);
            agent.presence = Presence::InMaze;
        }
    }

    pub(super) fn return_items(&mut self) {
        let mut index = 0;
        while let Some(&Taken { spot, item, .. }) =
            self.taken.get(index).filter(|t| t.due <= self.clock)
        {
            if self.board.is_free(spot) {
                self.board.lay(spot, Ground::Item(item));
                self.taken.remove(index);
            } else {
                index += 1;
            }
        }
        self.next_due = self.taken.front().map_or(u32::MAX, |taken| taken.due);
    }
}
