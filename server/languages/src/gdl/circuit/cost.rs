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
/// Lanes go round a loop until the slowest of them is done, which a short sample may not show.
const LEAST_PASSES: u64 = 6;

/// What a few random steps of one game show.
struct Sample {
    /// What the changes of a step cost.
    changes: u64,
    /// The legal moves of a state.
    legal: u64,
    /// The steps of a game.
    length: u64,
    /// How often the lanes go round a loop.
    passes: u64,
}

/// The cost of a step, with its share of the scoring.
#[derive(Default)]
pub struct Costs {
    /// In one random game.
    pub single: u64,
    /// In one game whose legal moves are listed for a caller.
    pub asked: u64,
    /// In all lanes together.
    pub lanes: u64,
}

pub fn count(game: &Game) -> Costs {
    let mean = |of: &dyn Fn(&Phase) -> u64| {
        game.phases.iter().map(of).sum::<u64>() / game.phases.len() as u64
    };
    let Sample { changes, legal, length, passes } = sample(game);
    let words = (2 * game.facts.len() + game.moves.len()) as u64 / 64;
    let scoring = mean(&|phase| phase.scoring.code.weight(LEAST_PASSES)) / length;
    let gates = mean(&|phase| {
        let Plan { status, step, advance, legal, .. } = &phase.plan;
        let operands: u64 = [status, step, advance].iter().map(|code| code.weight(passes)).sum();
        2 * operands / 3 + 4 * legal.len() as u64
    });
    let lanes = LANES as u64;
    let single = 30 + words + changes + scoring / 2;
    Costs {
        single,
        asked: single + 60 * game.roles() as u64 + 2 * legal,
        lanes: lanes + 5 * lanes / length + gates + scoring,
    }
}

fn sample(game: &Game) -> Sample {
    let mut player = Player::new(game, Instructions::best());
    let (mut chance, mut totals) = (Chance::new(0, 0), Totals::default());
    let mut state = game.start.clone();
    // The first step in each phase also loads the facts that stay.
    player.play(game, &mut state, game.phases.len() as u32, &mut chance, &mut totals);
    let (before, mut games, mut legal) = (player.cost(), 0, 0);
    totals.steps = 0;
    while totals.steps + games < STEPS && player.cost() - before < LONGEST_SAMPLE {
        let steps = totals.steps;
        (0..game.roles()).for_each(|role| player.legal(game, &state, role, |_| legal += 1));
        player.play(game, &mut state, 1, &mut chance, &mut totals);
        if totals.steps == steps {
            (state, games) = (game.start.clone(), games + 1);
        }
    }
    Sample {
        changes: (player.cost() - before) / totals.steps.max(1),
        legal: legal / (totals.steps + games).max(1),
        length: (totals.steps / games.max(1)).max(1),
        passes: (player.passes() as u64).max(LEAST_PASSES),
    }
}
