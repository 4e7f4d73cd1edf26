//! Phase 3: turns and steps.

use arena_client::hunt::Action;

use crate::{
    Seat,
    hunt::{World, agent::Effect, board::Ground, order::Order, turn_state::Step, world::Taken},
    settings::Millionths,
};

const MOTIONS: [Action; 5] =
    [Action::TurnLeft, Action::TurnRight, Action::StepLeft, Action::StepRight, Action::Forward];

impl World {
    /// Leaves the steps that succeeded in `turn.steps`, in order of destination.
    pub(super) fn make_moves(&mut self) {
        self.call_actors(|order| matches!(order, Order::Do(action) if MOTIONS.contains(&action)));
        self.turn.steps.clear();
        self.turn.goals.clear();
        self.turn.goals.resize(self.agents.len(), None);
        for index in 0..self.turn.actors.len() {
            let (_, seat) = self.turn.actors[index];
            if let Order::Do(asked) = self.turn.orders[seat.index()] {
                self.turn_or_plan_step(seat, asked);
            }
        }
        self.turn.steps.sort_unstable_by_key(|step| step.to);
        self.judge_steps();
        self.take_steps();
    }

    fn turn_or_plan_step(&mut self, seat: Seat, asked: Action) {
        let done = self.apply_confusion(seat, asked);
        let life = &mut self.agents[seat.index()].life;
        let direction = match done {
            Action::TurnLeft | Action::StepLeft => life.heading.left(),
            Action::TurnRight | Action::StepRight => life.heading.right(),
            _ => life.heading,
        };
        if matches!(done, Action::TurnLeft | Action::TurnRight) {
            life.heading = direction;
        } else {
            let (from, to) = (life.spot, self.board.beside(life.spot, direction));
            self.turn.goals[seat.index()] = Some(to);
            self.turn.steps.push(Step { seat, from, to, asked: asked.letter(), blocked: false });
        }
    }

    /// The motion that an agent really makes.
    fn apply_confusion(&mut self, seat: Seat, asked: Action) -> Action {
        let confused = self.agent(seat).life.has(Effect::Confusion, self.clock);
        let chance = &mut self.chance.confusion;
        if !confused
            || chance.happens(self.rules.confusion_success.0 as u32, Millionths::ONE as u32)
        {
            return asked;
        }
        let mut others = MOTIONS.into_iter().filter(|&motion| motion != asked);
        others.nth(chance.below(4) as usize).expect("there are four other motions")
    }

    fn judge_steps(&mut self) {
        for index in 0..self.turn.steps.len() {
            if !self.is_blocked_outright(index) {
                continue;
            }
            // Whoever is blocked keeps its cell, which blocks the one behind it, and so on.
            let steps = &mut self.turn.steps;
            let mut next = Some(index);
            while let Some(index) = next.filter(|&index| !steps[index].blocked) {
                steps[index].blocked = true;
                next = steps.binary_search_by_key(&steps[index].from, |step| step.to).ok();
            }
        }
    }

    /// Whether a step fails whatever becomes of the other steps.
    fn is_blocked_outright(&self, index: usize) -> bool {
        let steps = &self.turn.steps;
        let Step { from, to, .. } = steps[index];
        let shares_goal = |other: usize| steps.get(other).is_some_and(|step| step.to == to);
        if self.board.ground(to) == Ground::Wall
            || shares_goal(index.wrapping_sub(1))
            || shares_goal(index + 1)
        {
            return true;
        }
        // An occupant that stays, or that would swap with this agent, is in the way.
        let occupant_goal = self.board.occupant(to).map(|seat| self.turn.goals[seat.index()]);
        occupant_goal.is_some_and(|goal| goal.is_none_or(|goal| goal == from))
    }

    fn take_steps(&mut self) {
        self.turn.steps.retain(|step| {
            if step.blocked {
                self.agents[step.seat.index()].events.failed = Some(step.asked);
            } else {
                self.board.vacate(step.from);
            }
            !step.blocked
        });
        for &Step { seat, to, .. } in &self.turn.steps {
            self.board.occupy(to, seat);
            let agent = &mut self.agents[seat.index()];
            agent.life.spot = to;
            if let Ground::Item(item) = self.board.ground(to) {
                self.board.lay(to, Ground::Bare);
                agent.life.inventory[item as usize] += 1;
                agent.events.picked_up = Some(item);
                if self.rules.item_respawn_turns > 0 {
                    let due = self.clock + self.rules.item_respawn_turns;
                    self.taken.push_back(Taken { due, spot: to, item });
                }
            }
        }
    }
}
