//! Playing two agents until it is known which is stronger.

use std::{cmp::Reverse, ops::ControlFlow};

use arena_host::Status;
use tokio_util::sync::CancellationToken;

use crate::{
    Result,
    result::GameResult,
    series::{Series, SeriesGame, Totals},
    sprt::{Sprt, Verdict},
};

/// What a comparison of two agents has found so far.
#[derive(Debug)]
pub struct Comparison {
    /// The test, from the first agent's side.
    pub test: Sprt,
    /// Each agent's results.
    pub totals: [Totals; 2],
    /// How many games have counted. They count in pairs.
    pub games: usize,
}

impl Comparison {
    /// Plays a series of two agents until it shows whether one leads by `margin` Elo. `on_game` is
    /// called after each game.
    pub fn play(
        series: &Series<'_>,
        margin: f64,
        stop: &CancellationToken,
        mut on_game: impl FnMut(&Self),
    ) -> Result<Self> {
        let mut found = Self { test: Sprt::new(margin), totals: Default::default(), games: 0 };
        let mut first_of_pair = None;
        series.play(stop, |game| -> Result<_> {
            match first_of_pair.take() {
                None => first_of_pair = Some(game),
                Some(first) => {
                    found.add_pair([first, game]);
                }
            }
            on_game(&found);
            Ok(match found.test.verdict() {
                Verdict::Undecided => ControlFlow::Continue(()),
                _ => ControlFlow::Break(()),
            })
        })?;
        Ok(found)
    }

    /// Counts the two games of one seed. Unless the game is for two, each agent has had one role to itself
    /// in one of them, and the two scores in that role are compared.
    fn add_pair(&mut self, pair: [SeriesGame; 2]) {
        let rank = |game: &SeriesGame, agent| game.standing(agent).map(|standing| standing.rank);
        let merit = |agent: usize| {
            pair[agent].standing(agent).map(|it| Reverse((it.status == Status::Finished, it.score)))
        };
        let mut half_points = 0;
        for (own_game, game) in pair.iter().enumerate() {
            self.games += 1;
            let is_duel = game.seating.len() == 2;
            let result = match is_duel {
                true => GameResult::of_ranks(rank(game, 0), rank(game, 1)),
                false => GameResult::of_ranks(merit(0), merit(1)),
            };
            for agent in (0..2).filter(|&agent| is_duel || agent == own_game) {
                self.totals[agent].add_without_rank(game, agent, self.games);
            }
            match result {
                GameResult::Win => self.totals[0].wins += 1,
                GameResult::Loss => self.totals[1].wins += 1,
                GameResult::Draw => self.totals.iter_mut().for_each(|totals| totals.draws += 1),
            }
            half_points += result.half_points();
        }
        self.test.add(half_points as usize);
    }
}
