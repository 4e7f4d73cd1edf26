//! Random games that draw as they go, and never spell a move.

use std::any::Any;

use arena_rules::{Chance, Fault, Playouts, State, Totals};

use super::{dice::Dice, engine::Waiting, position::Position};
use crate::{
    schedule::{Call, pick_calls},
    vm::Scratch,
};

#[derive(Default)]
pub(super) struct RandomGames {
    calls: Vec<Call>,
    scratch: Scratch,
}

impl RandomGames {
    fn play(
        &mut self,
        start: &Position,
        longest: u32,
        chance: &mut Chance,
        totals: &mut Totals,
    ) -> Result<(), Fault> {
        let (program, mut engine) = (start.game.program(), start.engine.borrow().clone());
        if let Some((picks, calls)) = engine.take_undrawn() {
            engine.run(program, &calls, &mut Dice::new(picks, Some(chance)), &mut self.scratch)?;
            totals.steps += 1;
        }
        for _ in 0..longest {
            if let Waiting::Over = engine.waiting {
                break;
            }
            pick_calls(program, &engine.memory.heap, &engine.offers, chance, &mut self.calls);
            engine.run(
                program,
                &self.calls,
                &mut Dice::new(Vec::new(), Some(chance)),
                &mut self.scratch,
            )?;
            totals.steps += 1;
        }
        for (role, points) in totals.points.iter_mut().enumerate() {
            *points = points.saturating_add(engine.score(program, role)?.unwrap_or(0));
        }
        Ok(())
    }
}

impl Playouts for RandomGames {
    fn width(&self) -> u32 {
        1
    }

    fn run(
        &mut self,
        starts: &[&dyn State],
        each: u32,
        longest: u32,
        chance: &mut Chance,
    ) -> Result<Vec<Totals>, Fault> {
        let from = |&start: &&dyn State| {
            let start: &Position =
                (start as &dyn Any).downcast_ref().expect("they have the same start");
            let mut totals = Totals { steps: 0, points: vec![0; start.game.0.roles.len()] };
            (0..each)
                .try_for_each(|_| self.play(start, longest, chance, &mut totals))
                .map(|()| totals)
        };
        starts.iter().map(from).collect()
    }
}
