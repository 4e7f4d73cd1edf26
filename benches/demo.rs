//! A whole headless match of four bundled agents over TCP, beside a match of one turn.

use std::{
    process::Command,
    time::{Duration, Instant},
};

const ROUNDS: u64 = 15;

/// The time of one match, and its kills by explorers.
fn demo(turns: u32, seed: u64) -> (Duration, u64) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_arena"));
    command.args(format!("demo --json --turns {turns} --seed {seed}").split(' '));
    let start = Instant::now();
    let output = command.output().expect("arena starts");
    let time = start.elapsed();
    let result: serde_json::Value =
        serde_json::from_slice(&output.stdout).expect("arena prints a result");
    let explorers = result["agents"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|agent| agent["name"] == "explorer");
    (time, explorers.filter_map(|agent| agent["kills"].as_u64()).sum())
}

fn median<T: Ord + Copy>(mut values: Vec<T>) -> T {
    values.sort_unstable();
    values[values.len() / 2]
}

fn main() {
    let (whole, start_up): (Vec<_>, Vec<_>) =
        (0..ROUNDS).map(|seed| (demo(1000, seed), demo(1, seed).0)).unzip();
    let (times, kills): (Vec<_>, Vec<_>) = whole.into_iter().unzip();
    println!("1,000 turns: {:.0?}, with {} kills by explorers", median(times), median(kills));
    println!("1 turn:      {:.0?}", median(start_up));
}
