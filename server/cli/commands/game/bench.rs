use std::time::{Duration, Instant};

use arena_games::Problem;
use arena_rules::{Chance, LONGEST_GAME, Rules, State, Time, Timeline};
use clap::{Args, value_parser};
use serde::Serialize;

use super::GameFile;
use crate::{
    failure::{self, Result},
    output,
};

#[derive(Debug, Args)]
pub struct Bench {
    #[command(flatten)]
    file: GameFile,
    /// How long to time each way of playing
    #[arg(long, value_name = "MS", default_value_t = 1000, value_parser = value_parser!(u64).range(1..=600_000))]
    time: u64,
    /// Print the figures as one line of JSON
    #[arg(long)]
    json: bool,
}

/// The speed of one way of playing at random, on one core.
#[derive(Serialize)]
struct Rate {
    evaluator: &'static str,
    at_once: u32,
    playouts_per_second: f64,
    states_per_second: f64,
    #[serde(skip)]
    games: u64,
    /// How many were stopped before their end. It is exact for one game at a time.
    #[serde(skip)]
    unended: u64,
}

impl Bench {
    pub fn run(self) -> Result {
        let began = Instant::now();
        let rules = self.file.load()?;
        let plain = rules.start()?;
        let loading = began.elapsed();
        let fast = rules.start_for_search()?;
        let compiling = began.elapsed() - loading;
        let evaluator = plain.evaluator();
        let [plain, fast] =
            [plain, fast].map(|state| Timeline::new(rules.clone(), state, Time::ZERO).in_turns());
        let mut rates = vec![self.measure(&*rules, &*plain, evaluator, 1)?];
        let width = fast.playouts(rules.roles().len()).width();
        if width > 1 {
            rates.push(self.measure(&*rules, &*fast, "circuit", 1)?);
            rates.push(self.measure(&*rules, &*fast, "circuit", width)?);
        }
        if let Some(Rate { games, unended, .. }) = rates.iter().find(|rate| rate.unended > 0) {
            failure::warn(&Problem::new(
                format!(
                    "{unended} of {games} playouts had not ended after {LONGEST_GAME} steps, and were stopped there"
                ),
                "`arena game check` looks for a game with no end",
            ));
        }
        if self.json {
            let seconds = [loading, compiling].map(|time| time.as_secs_f64());
            return output::print_json(
                &serde_json::json!({ "load_seconds": seconds[0], "compile_seconds": seconds[1], "rates": rates }),
            );
        }
        let compiled = match (width > 1, rules.nature().is_real_time) {
            _ if evaluator == "bytecode" => "with compiling it".to_owned(),
            (true, _) => format!("and compiled in {compiling:.1?} more"),
            (false, true) => "and is not compiled, since it is in real time".to_owned(),
            (false, false) => format!("and compiling it was given up after {compiling:.1?}"),
        };
        let row = |rate: &Rate| {
            let [playouts, states] = [rate.playouts_per_second, rate.states_per_second]
                .map(|rate| format!("{rate:.*}", if rate < 100.0 { 1 } else { 0 }));
            [rate.evaluator.to_owned(), rate.at_once.to_string(), playouts, states]
        };
        let table = output::table(
            ["Evaluator", ">Games at once", ">Playouts a second", ">States a second"],
            rates.iter().map(row),
        );
        output::print(&format!("It loaded in {loading:.1?}, {compiled}.\n\n{table}"))
    }

    fn measure(
        &self,
        rules: &dyn Rules,
        start: &dyn State,
        evaluator: &'static str,
        at_once: u32,
    ) -> Result<Rate> {
        let (mut playouts, mut chance) = (start.playouts(rules.roles().len()), Chance::new(0, 0));
        let (began, limit) = (Instant::now(), Duration::from_millis(self.time));
        let (mut games, mut steps, mut each, mut unended) = (0, 0, at_once, 0);
        while games == 0 || began.elapsed() < limit {
            let played = playouts.run(&[start], each, LONGEST_GAME, &mut chance)?[0].steps;
            steps += played;
            if played >= u64::from(each) * u64::from(LONGEST_GAME) {
                unended += u64::from(each);
            }
            games += u64::from(each);
            // In a longer run, a new game takes the place of each that ends.
            if at_once > 1 && began.elapsed() < limit / 8 && each < 1 << 20 {
                each *= 2;
            }
        }
        let seconds = began.elapsed().as_secs_f64();
        Ok(Rate {
            evaluator,
            at_once,
            playouts_per_second: games as f64 / seconds,
            states_per_second: steps as f64 / seconds,
            games,
            unended,
        })
    }
}
