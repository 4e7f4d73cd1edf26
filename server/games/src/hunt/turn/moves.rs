//! Phase 3: turns and steps.

use std::hint::select_unpredictable;

use arena_client::hunt::{Action, Heading};

use crate::{
    Seat,
    hunt::{
        World,
        agent::{Agent, Effect},
        board::{Board, Ground},
        order::Order,
        turn_state::Step,
        world::Taken,
    },
    settings::Millionths,
};

const MOTIONS: [Action; 5] =
    [Action::TurnLeft, Action::TurnRight, Action::StepLeft, Action::StepRight, Action::Forward];

/// What an action does to an agent's place, in quarter turns to the right.
#[derive(Clone, Copy)]
struct Motion {
    turn: u8,
    is_step: bool,
    /// The direction of the step, from the agent's heading.
    towards: u8,
    /// The letter of the action.
    letter: u8,
}

impl Motion {
    fn of(order: Order) -> Self {
        const ALL: [Motion; Order::COUNT] = {
            let mut all = [Motion::of_action(Action::Wait); Order::COUNT];
            let mut index = 0;
            while index < Action::ALL.len() {
                all[index] = Motion::of_action(Action::ALL[index]);
                index += 1;
            }
            all
        };
        ALL[order.index()]
    }

    const fn of_action(action: Action) -> Self {
        let (turn, is_step, towards) = match action {
            Action::TurnLeft => (3, false, 0),
            Action::TurnRight => (1, false, 0),
            Action::StepLeft => (0, true, 3),
            Action::StepRight => (0, true, 1),
            Action::Forward => (0, true, 0),
            Action::Wait | Action::Shoot | Action::Use(_) => (0, false, 0),
        };
        Self { turn, is_step, towards, letter: action.letter() as u8 }
    }

    /// Turns the agent, or plans its step. A step into a wall fails at once.
    #[inline(always)]
    fn begin(self, seat: Seat, agent: &mut Agent, board: &Board, steps: &mut Vec<Step>) {
        let (from, heading) = (agent.life.spot, agent.life.heading);
        let turned = |by: u8| match (heading as u8 + by) % 4 {
            0 => Heading::North,
            1 => Heading::East,
            2 => Heading::South,
            _ => Heading::West,
        };
        agent.life.heading = turned(self.turn);
        let (way, asked) = (turned(self.towards), self.letter.into());
        let reach = select_unpredictable(self.is_step, board.reach(from, way), 0);
        agent.events.fail_if(reach == 1, asked);
        if reach > 1 {
            steps.push(Step { seat, from, to: board.beside(from, way), asked, blocked: false });
        }
    }
}

impl World {
    /// Leaves the steps that succeeded in `turn.steps`, in order of destination.
    pub(super) fn make_moves(&mut self) {
        self.turn.steps.clear();
        let now = self.clock;
        let mut is_anyone_confused = false;
        for (index, (agent, &order)) in self.agents.iter_mut().zip(&self.turn.orders).enumerate() {
            if agent.life.has(Effect::Confusion, now) {
                is_anyone_confused = true;
            } else if agent.is_in_maze() {
                let seat = Seat::from_index(index);
                Motion::of(order).begin(seat, agent, &self.board, &mut self.turn.steps);
            }
        }
        if is_anyone_confused {
            self.move_the_confused();
        }
        if !self.turn.steps.is_empty() {
            self.turn.steps.sort_unstable_by_key(|step| step.to);
            self.judge_steps();
            self.take_steps();
        }
    }

    fn move_the_confused(&mut self) {
        let now = self.clock;
        self.call_actors(|life, _| life.has(Effect::Confusion, now));
        for index in 0..self.turn.actors.len() {
            let (_, seat) = self.turn.actors[index];
            if let Some(asked) = self.turn.orders[seat.index()].action()
                && MOTIONS.contains(&asked)
            {
                let done = Motion::of_action(self.confuse(asked));
                let (done, agent) = (
                    Motion { letter: asked.letter() as u8, ..done },
                    &mut self.agents[seat.index()],
                );
                done.begin(seat, agent, &self.board, &mut self.turn.steps);
            }
        }
    }

    /// The motion that a confused agent really makes.
    fn confuse(&mut self, asked: Action) -> Action {
        let chance = &mut self.chance.confusion;
        if chance.happens(self.rules.confusion_success.0 as u32, Millionths::ONE as u32) {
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
        if shares_goal(index.wrapping_sub(1)) || shares_goal(index + 1) {
            return true;
        }
        // An occupant that stays, or that would swap with this agent, is in the way.
        let leaves = |seat| steps.iter().any(|step| step.seat == seat && step.to != from);
        self.board.occupant(to).is_some_and(|seat| !leaves(seat))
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
                    self.next_due = self.next_due.min(due);
                    self.taken.push_back(Taken { due, spot: to, item });
                }
            }
        }
    }
}
