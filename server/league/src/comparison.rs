//! Playing two agents until it is known which is stronger.

use std::ops::ControlFlow;

use tokio_util::sync::CancellationToken;

use crate::{
    Result,
    result::GameResult,
    series::{Series, Totals},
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
                    let mut half_points = 0;
                    for game in [first, game] {
                        found.games += 1;
                        for (agent, totals) in found.totals.iter_mut().enumerate() {
                            totals.add(&game, agent, found.games);
                        }
                        let (own, other) = (game.standing(0).rank, game.standing(1).rank);
                        half_points += GameResult::of_ranks(own, other).half_points();
                    }
                    found.test.add(half_points as usize);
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
}
