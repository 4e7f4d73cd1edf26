//! Random play on a circuit: in lanes, or one game at a time if there are too few to pay for those.

use std::{any::Any, sync::Arc};

use arena_rules::{Chance, Fault, OneByOne, Playouts, State, Totals};

use super::{
    Position,
    game::Game,
    instructions::Instructions,
    lanes::{LANES, Lanes},
    single::{Player, Snapshot},
};

pub struct RandomPlay {
    game: Arc<Game>,
    instructions: Instructions,
    /// Each is made when it is first needed.
    single: Option<(Player, Snapshot)>,
    lanes: Option<Box<Lanes>>,
}

impl RandomPlay {
    pub fn new(game: Arc<Game>, instructions: Instructions) -> Self {
        Self { game, instructions, single: None, lanes: None }
    }

    fn snapshot<'a>(&self, state: &'a dyn State) -> Option<&'a Snapshot> {
        let position: &Position = (state as &dyn Any).downcast_ref()?;
        Arc::ptr_eq(position.game(), &self.game).then_some(&position.snapshot)
    }
}

impl Playouts for RandomPlay {
    fn width(&self) -> u32 {
        LANES as u32
    }

    fn step_cost(&self) -> Option<u64> {
        Some(1 << (3 * self.game.least_step_cost() / 2).ilog2())
    }

    fn run(
        &mut self,
        starts: &[&dyn State],
        each: u32,
        longest: u32,
        chance: &mut Chance,
    ) -> Result<Vec<Totals>, Fault> {
        let own: Option<Vec<&Snapshot>> = starts.iter().map(|&it| self.snapshot(it)).collect();
        let game = &*self.game;
        let Some(starts) = own else {
            return OneByOne::new(game.roles()).run(starts, each, longest, chance);
        };
        let mut totals = vec![Totals { steps: 0, points: vec![0; game.roles()] }; starts.len()];
        let games = (starts.len() as u64 * u64::from(each)).min(LANES as u64);
        // Lanes run until their longest game ends.
        if games > 1 && 3 * games * game.costs.single > 4 * game.costs.lanes {
            let lanes =
                self.lanes.get_or_insert_with(|| Lanes::new(game, self.instructions).into());
            lanes.play(game, &starts, (each, longest), chance, &mut totals);
            return Ok(totals);
        }
        let (player, state) = self
            .single
            .get_or_insert_with(|| (Player::new(game, self.instructions), game.start.clone()));
        for (start, totals) in starts.iter().zip(&mut totals) {
            for _ in 0..each {
                state.phase = start.phase;
                state.bits.copy_from_slice(&start.bits);
                player.play(game, state, longest, chance, totals);
            }
        }
        Ok(totals)
    }
}

#[cfg(test)]
mod tests {
    use arena_input::Source;

    use super::*;
    use crate::gdl::Gdl;

    #[test]
    fn a_seed_gives_the_same_totals_with_any_instructions() {
        let games = [
            (include_str!("../../../tests/games/noughts.kif"), [23043, 180506, 83806]),
            (include_str!("../../../tests/games/flood.kif"), [22181, 55100, 147100]),
        ];
        for (text, expected) in games {
            let rules = Gdl::read(Source::decode("game.kif", text.as_bytes())).unwrap();
            let game = rules.compile().unwrap();
            let start = Position::start(&game);
            for instructions in Instructions::available() {
                let mut playouts = RandomPlay::new(game.clone(), instructions);
                let mut chance = Chance::new(5, 0);
                let mut sums = [0; 3];
                for each in [3000, 1, 40] {
                    let totals = &playouts.run(&[&start], each, 100, &mut chance).unwrap()[0];
                    let parts = [totals.steps as i64, totals.points[0], totals.points[1]];
                    sums = [0, 1, 2].map(|at| sums[at] + parts[at]);
                }
                assert_eq!(sums, expected, "{instructions:?}");
            }
        }
    }
}
