//! How the cost of a turn grows. The agents run in-process, so the rules and the host are all there is.

use std::{path::Path, time::Duration};

use crate::{
    Options,
    measure::{arena, median, pinned, run, scratch, side_by_side, watch, write},
};

pub fn demo(_: &Options) {
    let dir = scratch();
    let game = |seed| {
        let (seconds, result) = run(arena(dir.path(), &format!("demo --json --seed {seed}")));
        let result: serde_json::Value = serde_json::from_str(&result).expect("it prints a result");
        let explorers = result["agents"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|agent| agent["name"] == "explorer");
        (1e3 * seconds, explorers.filter_map(|agent| agent["kills"].as_f64()).sum::<f64>())
    };
    let (times, kills) = (0..15).map(game).unzip();
    let peak = watch(arena(dir.path(), "demo --seed 1"), Duration::from_millis(1)).peak_mb;
    println!(
        "  four agents over TCP for 1,000 turns: {:.0} ms and {peak:.1} MB, with {} kills by explorers",
        median(times),
        median(kills)
    );
}

/// Nanoseconds for each agent in a turn, without the start-up.
fn cost(dir: &Path, agents: usize, turns: usize, more: &str) -> f64 {
    let seconds = |turns| {
        run(arena(
            dir,
            &format!("match {} --seed 1 --turns {turns} {more}", "random ".repeat(agents)),
        ))
        .0
    };
    1e9 * (seconds(turns) - seconds(1)) / (agents * turns) as f64
}

pub fn growth(_: &Options) {
    const ROUNDS: usize = 7;
    let dir = scratch();
    let (dir, lengths) = (dir.path(), [100_000, 1_000_000]);
    let [short, long, ratio] =
        pinned(|| side_by_side(ROUNDS, |side| cost(dir, 4, lengths[side], "--replay /dev/null")));
    let [few, many] = lengths.map(|turns| {
        watch(
            arena(dir, &format!("match random random random random --turns {turns} --replay r")),
            Duration::from_millis(1),
        )
        .peak_mb
    });
    println!(
        "  100,000 and 1,000,000 turns: {short:.0} and {long:.0} ns an agent a turn ({ratio:.2}x), in {few:.1} and {many:.1} MB"
    );

    for (name, width, height) in [("small", 101, 101), ("large", 319, 321)] {
        write(
            dir,
            name,
            &run(arena(dir, &format!("maze new --width {width} --height {height} --seed 1"))).1,
        );
    }
    let [small, large, ratio] = pinned(|| {
        side_by_side(ROUNDS, |side| cost(dir, 4, 300_000, ["--maze small", "--maze large"][side]))
    });
    println!("  101 x 101 and 319 x 321 cells: {small:.0} and {large:.0} ns ({ratio:.2}x)");
    let [few, many, ratio] = pinned(|| {
        side_by_side(ROUNDS, |side| cost(dir, [25, 250][side], [50_000, 5000][side], "--maze city"))
    });
    println!("  25 and 250 agents: {few:.0} and {many:.0} ns ({ratio:.2}x; goal under 2x)");
}
