//! Phase 4: traps.

use arena_client::hunt::Trap;

use crate::{
    frame::News,
    hunt::{World, agent::Effect, board::Ground},
};

impl World {
    pub(super) fn spring_traps(&mut self) {
        self.turn.actors.clear();
        for step in &self.turn.steps {
            let Ground::Trap(trap, owner) = self.board.ground(step.to) else { continue };
            self.board.lay(step.to, Ground::Bare);
            if let Some(owner) = owner {
                self.agents[owner.index()].traps.retain(|&spot| spot != step.to);
            }
            let victim = &mut self.agents[step.seat.index()];
            victim.events.trap = Some(trap);
            let verb = match trap {
                Trap::Teleport => {
                    self.turn.actors.push((step.to, step.seat));
                    "was teleported"
                }
                Trap::Confusion => {
                    victim.life.begin(Effect::Confusion, self.clock, self.rules.confusion_turns);
                    "was confused"
                }
            };
            self.turn.news.push(News::minor(step.seat, verb));
        }
        self.teleport_actors();
    }

    fn teleport_actors(&mut self) {
        // When free cells run short, nobody has first pick.
        self.chance.teleports.shuffle(&mut self.turn.actors);
        for &(_, seat) in &self.turn.actors {
            if let Some(to) = self.board.draw_free(&mut self.chance.teleports) {
                self.board.occupy(to, seat);
                self.agents[seat.index()].life.spot = to;
            }
        }
        // They all leave at once, so none lands where another stood.
        for &(from, seat) in &self.turn.actors {
            if self.agents[seat.index()].life.spot != from {
                self.board.vacate(from);
            }
        }
    }
}
