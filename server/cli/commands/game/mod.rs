//! The tools of someone who describes a game.

mod bench;
mod book;
mod check;
mod run;
mod steps;

use std::{
    io::{self, BufRead, Read},
    sync::Arc,
};

use arena_games::{Problem, Source, read_parameters, settings::Settings};
use arena_languages::{Language, machina::LIBRARIES};
use arena_rules::{Parameter, Rules, count_sequences};
use clap::{Args, Subcommand, value_parser};
use steps::Walk;

use crate::{
    bundled::games::FILES,
    config,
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
    /// Learn an opening book from the replays of a tournament
    Book(book::Learn),
    /// Run a machine in Machĭna, and perhaps trace each step's updates
    Run(run::Run),
    /// Print the Machĭna that a game in EGGG is compiled to, or the text of a library or a bundled game
    Expand {
        /// A file in EGGG, a bundled game (see `arena list`), or a library such as Grid
        file: String,
    },
}

#[derive(Debug, Args)]
pub struct GameFile {
    /// A file that describes a game, or a bundled one (see `arena list`)
    file: String,
    /// Sets one of the description's own settings, as in --set rules.players=3; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl GameFile {
    fn load(&self) -> Result<Arc<dyn Rules>> {
        self.configured(arena_languages::load(read(&self.file)?)?)
    }

    /// An author can try the moves of a game before its end and its scores are written.
    fn load_draft(&self) -> Result<Arc<dyn Rules>> {
        let rules = self.configured(arena_languages::load_draft(read(&self.file)?)?)?;
        rules.unfinished().iter().for_each(failure::warn);
        Ok(rules)
    }

    fn configured(&self, rules: Arc<dyn Rules>) -> Result<Arc<dyn Rules>> {
        Ok(self
            .values(rules.parameters())?
            .map_or(Ok(rules.clone()), |values| rules.with_parameters(&values))?)
    }

    /// What --set makes of some parameters, unless it changes none. `rules.` may be left out.
    fn values(&self, parameters: &[Parameter]) -> Result<Option<Vec<i64>>> {
        let mut settings = Settings::default();
        for assignment in &self.set {
            let (path, value) = config::split_assignment(assignment)?;
            let name = path.trim().trim_start_matches("rules.");
            if parameters.is_empty() {
                let fix = "leave out --set. In Machĭna, an external Int or Bool with a value is a setting";
                return Err(
                    Problem::new(format!("{} has no settings of its own", self.file), fix).into()
                );
            }
            settings.set(&format!("rules.{name}"), value, &format!("--set {assignment}"));
        }
        let values = read_parameters(parameters, &settings.root().section("rules")?)?;
        Ok(settings.finish().map(|()| values)?)
    }
}

fn read(file: &str) -> Result<Arc<Source>> {
    if arena_games::find(file).is_ok() {
        let cause = format!("{file} is written in Rust, and has no description");
        let fix = "name a file, or a described game from `arena list`";
        return Err(Problem::new(cause, fix).into());
    }
    Ok(games::description(file, "".as_ref())?)
}

fn expand(file: &str) -> Result {
    let library = LIBRARIES.iter().find(|(name, _)| *name == file).map(|(_, text)| *text);
    let bundled =
        FILES.iter().find(|(name, path, _)| *name == file && Language::of(path) != Language::Eggg);
    match library.or(bundled.map(|(.., text)| *text)) {
        Some(text) => output::print(text),
        None => output::print(&arena_languages::expand(&read(file)?)?),
    }
}

impl GameCommand {
    pub fn run(self) -> Result {
        match self {
            Self::Check(command) => command.run(),
            Self::Walk { file, facts } => walk(&file.load_draft()?, facts),
            Self::Count { file, depth, json } => count(&*file.load_draft()?, depth.into(), json),
            Self::Bench(command) => command.run(),
            Self::Book(command) => command.run(),
            Self::Run(command) => command.run(),
            Self::Expand { file } => expand(&file),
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
