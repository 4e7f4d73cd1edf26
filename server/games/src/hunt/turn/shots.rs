//! Phase 1: shots.

use arena_client::hunt::Kill;

use crate::{
    Seat,
    frame::{Beam, News},
    hunt::{
        World,
        agent::{Effect, Presence},
        order::Order,
        turn_state::Hit,
    },
};

impl World {
    pub(super) fn fire_shots(&mut self) {
        let mut has_a_shot = false;
        for (agent, &order) in self.agents.iter_mut().zip(&self.turn.orders) {
            let (shoots, is_empty) =
                (agent.is_in_maze() & (order == Order::SHOOT), agent.life.ammo == 0);
            agent.events.fail_if(shoots & is_empty, 'S');
            has_a_shot |= shoots & !is_empty;
        }
        if !has_a_shot {
            return;
        }
        self.call_actors(|life, order| order == Order::SHOOT && life.ammo > 0);
        self.turn.hits.clear();
        for index in 0..self.turn.actors.len() {
            let (_, shooter) = self.turn.actors[index];
            match self.shoot(shooter) {
                Some(target) => {
                    let injury = self.rules.injury(self.agent(target).life.armor);
                    self.turn.hits.push(Hit { shooter, target, injury });
                }
                None => self.agent_mut(shooter).events.failed = Some('S'),
            }
        }
        for hit in &self.turn.hits {
            let life = &mut self.agents[hit.target.index()].life;
            life.health = life.health.saturating_sub(hit.injury);
            life.armor = life.armor.saturating_sub(self.rules.armor_damage);
        }
        for index in 0..self.turn.hits.len() {
            let Hit { shooter, target, .. } = self.turn.hits[index];
            if self.agent(target).life.health == 0 {
                self.score_kill(shooter, target);
            }
        }
    }

    /// Spends a round, and returns whom it hit.
    fn shoot(&mut self, seat: Seat) -> Option<Seat> {
        let life = &mut self.agents[seat.index()].life;
        life.ammo -= 1;
        let (spot, heading) = (life.spot, life.heading);
        let sharp = life.has(Effect::Acuity, self.clock);
        let k = if sharp { self.rules.hit_k_acuity } else { self.rules.hit_k };
        let target = self.board.first_agent(spot, heading);
        let hit = target.is_some_and(|(_, d)| self.chance.hits.happens(k, d * d));
        let length =
            target.map_or_else(|| self.board.ray(spot, heading).count() as u32, |(_, d)| d);
        let from = self.board.pos(spot);
        self.turn.beams.push(Beam { seat, from, heading, length: length as i32, hit });
        target.filter(|_| hit).map(|(target, _)| target)
    }

    fn score_kill(&mut self, killer: Seat, victim: Seat) {
        if self.agent(victim).is_in_maze() {
            self.remove(victim, Presence::Dead);
            let agent = &mut self.agents[victim.index()];
            agent.tally.deaths += 1;
            agent.tally.score += i64::from(self.rules.death_points);
            self.turn.fallen.push((agent.life.spot, victim));
        }
        let tally = &mut self.agents[killer.index()].tally;
        tally.kills += 1;
        tally.score += i64::from(self.rules.kill_points);
        for seat in [killer, victim] {
            self.agent_mut(seat)
                .events
                .kills
                .push(Kill { killer: killer.id(), victim: victim.id() });
        }
        self.turn.news.push(News::major(killer, "killed", Some(victim)));
    }
}
