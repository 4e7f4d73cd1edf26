//! Measures the bundled agents against each other: `ladder [FIRST_SEED [SEEDS]]`.
//!
//! Each seed gives one maze and two games, with the seats swapped. Seeds below a million are for
//! tuning and training, so the published figures start there.

mod common;

use std::{
    sync::atomic::{AtomicU64, Ordering},
    time::Instant,
};

use arena_agents::hunt::{Agent, Hunter, by_name};
use arena_client::hunt::{Action, Percept};
use common::{duel, in_parallel, venue};

const RUNGS: [(&str, &str); 5] = [
    ("reflex", "random"),
    ("explorer", "reflex"),
    ("hunter", "explorer"),
    ("learner", "reflex"),
    ("explorer", "learner"),
];

/// The share of the points that a lead earns.
fn points(lead: i64) -> f64 {
    f64::midpoint(lead.signum() as f64, 1.0)
}

/// A mean as a percentage, with its 95% interval.
fn summary(samples: &[f64]) -> String {
    let count = samples.len() as f64;
    let mean = samples.iter().sum::<f64>() / count;
    let variance =
        samples.iter().map(|sample| (sample - mean).powi(2)).sum::<f64>() / (count - 1.0);
    format!("{:.1}% ± {:.1}", 100.0 * mean, 196.0 * (variance / count).sqrt())
}

static NANOSECONDS: AtomicU64 = AtomicU64::new(0);

struct Timed(Hunter);

impl Agent for Timed {
    fn act(&mut self, percept: &Percept) -> Action {
        let start = Instant::now();
        let action = self.0.act(percept);
        NANOSECONDS.fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        action
    }
}

fn main() {
    let argument = |index, default| {
        std::env::args().nth(index).map_or(default, |text| text.parse().expect("a number"))
    };
    let seeds = argument(1, 1_000_000)..argument(1, 1_000_000) + argument(2, 300);
    let maker = |name: &'static str| move |seed| by_name(name, seed).expect("it is bundled");

    println!("| Agent | Against | Takes |\n|---|---|---|");
    for (one, other) in RUNGS {
        let pair = |seed| {
            let (venue, one, other) = (venue(seed, 1000), maker(one), maker(other));
            f64::midpoint(
                points(duel(&venue, seed, [&one, &other])),
                points(-duel(&venue, seed, [&other, &one])),
            )
        };
        println!("| `{one}` | `{other}` | {} |", summary(&in_parallel(seeds.clone(), pair)));
    }
    println!("\n| Against itself | The first seat takes |\n|---|---|");
    for name in ["random", "reflex", "learner", "explorer", "hunter"] {
        let game = |seed| points(duel(&venue(seed, 1000), seed, [&maker(name), &maker(name)]));
        println!(
            "| `{name}` | {} |",
            summary(&in_parallel(seeds.start..2 * seeds.end - seeds.start, game))
        );
    }
    const TIMED_GAMES: u64 = 40;
    for seed in seeds.start..seeds.start + TIMED_GAMES {
        duel(
            &venue(seed, 1000),
            seed,
            [&|seed| Box::new(Timed(Hunter::new(seed))), &maker("explorer")],
        );
    }
    println!(
        "\n`hunter` takes {:.3} ms a move.",
        NANOSECONDS.load(Ordering::Relaxed) as f64 / (1e9 * TIMED_GAMES as f64)
    );
}
