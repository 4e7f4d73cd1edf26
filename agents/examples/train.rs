//! Finds the weights of `learner` and prints them: `train [SEED] > src/hunt/learner.txt`.
//!
//! This is the cross-entropy method. Each generation draws candidates around a mean, plays them all
//! on the same fresh mazes, and moves the mean and the spread to those of the best. The fitness is
//! the score and nothing else, and the weights start at zero.

mod common;

use arena_agents::hunt::{
    Agent, Learner, by_name,
    learner::{FEATURES, Weights},
};
use arena_games::{
    Chance,
    hunt::{Blueprint, HuntSetup},
};
use common::{in_parallel, scores, venue, venue_of};

const GENERATIONS: u32 = 110;
const CANDIDATES: u64 = 96;
const ELITE: usize = 16;
const GAMES: usize = 32;
/// The ladder is measured on the seeds from here on.
const FIRST_TEST_SEED: u32 = 1_000_000;

/// Close to a standard normal, and the same on every platform.
fn noise(chance: &mut Chance) -> f32 {
    (0..12).map(|_| chance.below(1 << 16) as f32 / 65536.0).sum::<f32>() - 6.0
}

/// The opponent, and the maze for a seed. Against one that shoots back, a beginner does best to
/// stand still and spin, and never learns more. So the first lessons are against `idle`, in small
/// mazes, where points come only from walking, finding and shooting.
fn lesson(generation: u32, seed: u64) -> (&'static str, HuntSetup) {
    let small = |width, height, items| Blueprint {
        width,
        height,
        items: Some(items),
        ..Blueprint::default()
    };
    match generation {
        0..12 => ("idle", venue_of(&small(11, 9, 6), seed, 300)),
        12..25 => ("idle", venue_of(&small(17, 13, 8), seed, 600)),
        25..65 => ("reflex", venue_of(&small(17, 13, 8), seed, 1000)),
        _ => ("reflex", venue(seed, 1000)),
    }
}

fn main() {
    let seed = std::env::args().nth(1).map_or(1, |text| text.parse().expect("a number"));
    let mut chance = Chance::new(seed, 0);
    let (mut mean, mut spread): (Weights, Weights) = ([0.0; FEATURES.len()], [1.0; FEATURES.len()]);
    for generation in 0..GENERATIONS {
        let games: Vec<_> = (0..GAMES)
            .map(|_| chance.below(FIRST_TEST_SEED).into())
            .map(|seed| (lesson(generation, seed), seed))
            .collect();
        let candidates: Vec<Weights> = (0..CANDIDATES)
            .map(|_| std::array::from_fn(|i| mean[i] + spread[i] * noise(&mut chance)))
            .collect();
        let fitness = |index: u64| {
            let learner = |_| Box::new(Learner::new(candidates[index as usize])) as Box<dyn Agent>;
            let score: i64 = games
                .iter()
                .map(|((opponent, venue), seed)| {
                    scores(
                        venue,
                        *seed,
                        [&learner, &|seed| by_name(opponent, seed).expect("it is bundled")],
                    )[0]
                })
                .sum();
            (score, candidates[index as usize])
        };
        let mut ranked = in_parallel(0..CANDIDATES, fitness);
        ranked.sort_by_key(|&(score, _)| -score);
        let elite = |i: usize| ranked[..ELITE].iter().map(move |(_, weights)| weights[i]);
        // Extra spread, which fades, keeps it from settling on the first thing that works.
        let restlessness = 0.03 * (1.0 - generation as f32 / GENERATIONS as f32);
        mean = std::array::from_fn(|i| elite(i).sum::<f32>() / ELITE as f32);
        spread = std::array::from_fn(|i| {
            (elite(i).map(|w| (w - mean[i]) * (w - mean[i])).sum::<f32>() / ELITE as f32
                + restlessness)
                .sqrt()
        });
        let typical = ranked[ranked.len() / 2].0 as f32 / GAMES as f32;
        eprintln!(
            "generation {generation}: the median candidate scores {typical:.1} points a game"
        );
    }
    FEATURES.iter().zip(mean).for_each(|(name, weight)| println!("{name} {weight:.3}"));
}
