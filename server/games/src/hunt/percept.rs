//! What an agent is told. Nothing else about the match may reach it.

use arena_client::hunt::{Blip, Cell, Enemy, Facing, Heading, Map, Percept, Start};

use super::{
    World,
    agent::{Agent, Effect, Life},
    board::Spot,
};
use crate::Seat;

impl World {
    /// Fills `percept` with what this agent would be told now, reusing its allocations.
    /// The first message of a match also holds its terms.
    pub fn perceive(&self, seat: Seat, first: bool, percept: &mut Percept) {
        let agent = self.agent(seat);
        let Agent { life, events, .. } = agent;
        let next_turn = self.clock + 1;
        percept.id = seat.id();
        percept.start = first.then(|| self.terms());

        let cell = |spot: Spot| self.board.seen_by(spot, seat);
        let mut sees_enemy = false;
        percept.ahead.clear();
        for seen in self.board.ray(life.spot, life.heading).map(cell) {
            sees_enemy |= matches!(seen, Cell::Agent(_));
            percept.ahead.push(seen);
        }
        percept.ahead.push(Cell::Wall);
        [percept.left, percept.right, percept.ahead_left, percept.ahead_right] =
            self.flanks(life).map(cell);
        percept.enemy =
            if sees_enemy { self.enemy_ahead(life).map(|(enemy, _)| enemy) } else { None };

        (percept.health, percept.armor) = (life.health, life.armor);
        percept.confused = life.has(Effect::Confusion, next_turn);
        (percept.failed, percept.trap) = (events.failed, events.trap);
        (percept.picked_up, percept.used) = (events.picked_up, events.used);
        percept.kills.clone_from(&events.kills);
        percept.kills.sort_unstable();

        percept.radar.clear();
        if life.has(Effect::Radar, next_turn) {
            percept.radar.extend(self.radar(seat));
        }
        if life.has(Effect::Map, next_turn) {
            self.fill_map(seat, percept.map.get_or_insert_default());
        } else {
            percept.map = None;
        }
    }

    fn terms(&self) -> Start {
        Start {
            kill_points: self.rules.kill_points,
            death_points: self.rules.death_points,
            agents: self.agents.len() as u16,
            turns: self.turns,
        }
    }

    /// The cells of `#L`, `#R`, `#l` and `#r`.
    pub(super) fn flanks(&self, life: &Life) -> [Spot; 4] {
        self.board.flanks(life.spot, life.heading)
    }

    /// The nearest agent straight ahead, and its distance.
    pub(super) fn enemy_ahead(&self, life: &Life) -> Option<(Enemy, u32)> {
        let (seat, distance) = self.board.first_agent(life.spot, life.heading)?;
        let other = &self.agent(seat).life;
        let facing = facing(life.heading, other.heading);
        Some((Enemy { id: seat.id(), health: other.health, armor: other.armor, facing }, distance))
    }

    fn radar(&self, observer: Seat) -> impl Iterator<Item = Blip> {
        let life = &self.agent(observer).life;
        let here = self.board.pos(life.spot);
        let others =
            self.seats().filter(move |&seat| seat != observer && self.agent(seat).is_in_maze());
        others.map(move |seat| {
            let there = self.board.pos(self.agent(seat).life.spot);
            let along = |heading: Heading| {
                let (dx, dy) = heading.delta();
                (there.x - here.x) * dx + (there.y - here.y) * dy
            };
            Blip { forward: along(life.heading), left: along(life.heading.left()), id: seat.id() }
        })
    }

    fn fill_map(&self, seat: Seat, map: &mut Map) {
        let agent = self.agent(seat);
        let here = self.board.pos(agent.life.spot);
        (map.width, map.height) = (self.board.terrain.width, self.board.terrain.height);
        (map.x, map.y) = (here.x, here.y);
        map.cells.clear();
        map.cells.extend_from_slice(self.board.public_map());
        for &spot in &agent.traps {
            let at = self.board.pos(spot);
            let trap = self.board.ground(spot).seen_by(Some(seat));
            map.cells[(at.y * map.width + at.x) as usize] = trap.to_byte();
        }
    }
}

fn facing(observer: Heading, other: Heading) -> Facing {
    if other == observer {
        Facing::Away
    } else if other == observer.left() {
        Facing::Left
    } else if other == observer.right() {
        Facing::Right
    } else {
        Facing::Towards
    }
}
