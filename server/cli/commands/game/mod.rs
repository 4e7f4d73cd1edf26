//! The tools of someone who describes a game.

mod bench;
mod check;
mod steps;

use std::{
    io::{self, BufRead, Read},
    sync::Arc,
};

use arena_games::{Problem, Source};
use arena_rules::{Rules, count_sequences};
use clap::{Args, Subcommand, value_parser};
use steps::Walk;

use crate::{
    failure::{self, Failure, Result},
    games, output,
};

#[derive(Debug, Subcommand)]
pub enum GameCommand {
    /// Play a game at random and report what it is like, or say why a sentence holds
    Check(check::Check),
    /// Print the start as a line of JSON, and then the state after each line of moves that is read
    Walk {
        #[command(flatten)]
        file: GameFile,
        /// Also print the facts of each state
        #[arg(long)]
        facts: bool,
    },
    /// Count the sequences of joint moves of each length
    Count {
        #[command(flatten)]
        file: GameFile,
        /// The greatest length
        #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=10_000))]
        depth: u16,
        /// Print the counts as one line of JSON
        #[arg(long)]
        json: bool,
    },
    /// Time the loading of a game, and random play
    Bench(bench::Bench),
}

#[derive(Debug, Args)]
pub struct GameFile {
    /// A file that describes a game, or a bundled one (see `arena list`)
    file: String,
}

impl GameFile {
    fn load(&self) -> Result<Arc<dyn Rules>> {
        Ok(arena_languages::load(self.read()?)?)
    }

    /// An author can try the moves of a game before its end and its scores are written.
    fn load_draft(&self) -> Result<Arc<dyn Rules>> {
        let rules = arena_languages::load_draft(self.read()?)?;
        rules.unfinished().iter().for_each(failure::warn);
        Ok(rules)
    }

    fn read(&self) -> Result<Arc<Source>> {
        if arena_games::find(&self.file).is_ok() {
            let cause = format!("{} is written in Rust, and has no description", self.file);
            let fix = "name a file, or a described game from `arena list`";
            return Err(Problem::new(cause, fix).into());
        }
        Ok(games::description(&self.file, "".as_ref())?)
    }
}

impl GameCommand {
    pub fn run(self) -> Result {
        match self {
            Self::Check(command) => command.run(),
            Self::Walk { file, facts } => walk(&file.load_draft()?, facts),
            Self::Count { file, depth, json } => count(&*file.load_draft()?, depth.into(), json),
            Self::Bench(command) => command.run(),
        }
    }
}

fn walk(rules: &Arc<dyn Rules>, with_facts: bool) -> Result {
    const MAX_LINE: u64 = 1 << 20;
    let (mut walk, mut input) = (Walk::start(rules)?, io::stdin().lock());
    output::print_json(&walk.describe(with_facts)?)?;
    for number in 1.. {
        let mut line = Vec::new();
        let read = input.by_ref().take(MAX_LINE).read_until(b'\n', &mut line);
        if read.map_err(|error| Failure::system("read the moves", &error))? == 0 {
            break;
        }
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').trim();
        if !line.is_empty() {
            walk.step(line, &format!("line {number}"))?;
            output::print_json(&walk.describe(with_facts)?)?;
        }
    }
    Ok(())
}

fn count(rules: &dyn Rules, depth: usize, json: bool) -> Result {
    if rules.nature().is_real_time {
        let cause = "in real time a move can come at any moment, so there is nothing to count";
        return Err(
            Problem::new(cause, "use `arena game check` to see what the game is like").into()
        );
    }
    // Compiling pays only for more than a few states.
    let start = if depth > 2 { rules.start_for_search()? } else { rules.start()? };
    let counts = count_sequences(&*start, rules.roles().len(), depth)?;
    if json {
        let counts: Vec<String> = counts.iter().map(u128::to_string).collect();
        return output::print(&format!("{{\"counts\":[{}]}}\n", counts.join(",")));
    }
    let rows = (1..)
        .zip(counts)
        .map(|(length, count): (usize, _)| [length.to_string(), count.to_string()]);
    output::print(&output::table([">Length", ">Sequences"], rows))
}
