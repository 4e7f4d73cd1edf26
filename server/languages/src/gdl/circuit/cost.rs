//! How long a step takes, in rough nanoseconds. It is counted, so it is the same on every machine.

use arena_rules::{Chance, Totals};

use super::{
    game::{Game, Phase},
    instructions::Instructions,
    lanes::{LANES, Plan},
    single::Player,
};

/// How many random steps are sampled, unless they pass this many nanoseconds sooner.
const STEPS: u64 = 64;
const LONGEST_SAMPLE: u64 = 50_000_000;

/// The cost of a step in one game alone, and in all lanes together, with its share of the scoring.
pub fn count(game: &Game) -> (u64, u64) {
    let mean = |of: fn(&Phase) -> usize| {
        (game.phases.iter().map(of).sum::<usize>() / game.phases.len()) as u64
    };
    let (changes, length) = sample(game);
    let words = (2 * game.facts.len() + game.moves.len()) as u64 / 64;
    let scoring = mean(|phase| phase.scoring.code.weight()) / length;
    let gates = mean(|phase| {
        let Plan { status, step, advance, legal, .. } = &phase.plan;
        2 * (status.weight() + step.weight() + advance.weight()) / 3 + 3 * legal.len()
    });
    let lanes = LANES as u64;
    (30 + words + changes + scoring / 2, lanes + 5 * lanes / length + gates + scoring)
}

/// What the changes of a step cost in one game, and how long a game is, as far as the sample shows.
fn sample(game: &Game) -> (u64, u64) {
    let mut player = Player::new(game, Instructions::best());
    let (mut chance, mut totals) = (Chance::new(0, 0), Totals::default());
    let mut state = game.start.clone();
    // The first step in each phase also loads the facts that stay.
    player.play(game, &mut state, game.phases.len() as u32, &mut chance, &mut totals);
    let (before, mut games) = (player.cost(), 0);
    totals.steps = 0;
    while totals.steps + games < STEPS && player.cost() - before < LONGEST_SAMPLE {
        let steps = totals.steps;
        player.play(game, &mut state, 1, &mut chance, &mut totals);
        if totals.steps == steps {
            (state, games) = (game.start.clone(), games + 1);
        }
    }
    ((player.cost() - before) / totals.steps.max(1), (totals.steps / games.max(1)).max(1))
}
