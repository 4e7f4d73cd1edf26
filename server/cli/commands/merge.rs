use std::{num::NonZeroUsize, path::PathBuf};

use arena_games::Problem;
use arena_league::{Folder, Ledger, Plan, Shard};
use clap::Args;

use crate::{
    failure::Result,
    league::{self, ReportFlags, Workplace},
};

fn load(dir: &std::path::Path) -> Result<Plan> {
    let missing = || {
        Problem::new(
            format!("{} has no plan.json", dir.display()),
            "name a folder that was given to --out",
        )
    };
    Ok(Plan::load(dir)?.ok_or_else(missing)?)
}

#[derive(Debug, Args)]
pub struct ShardCommand {
    /// The folder that was given to --out
    dir: PathBuf,
    /// Share I of N, from 1
    #[arg(value_name = "I/N")]
    shard: Shard,
    /// How many matches to play at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl ShardCommand {
    pub fn run(self) -> Result {
        let plan = load(&self.dir)?;
        if plan.caps.is_some() {
            league::require_confinement()?;
        }
        Workplace::new(Folder::create(&self.dir, Some(self.shard))?, self.jobs)?
            .play(&plan)
            .map(drop)
    }
}

#[derive(Debug, Args)]
pub struct Merge {
    /// The folder that was given to --out
    dir: PathBuf,
    /// The folders of shards that ran elsewhere, with the same --seed
    more: Vec<PathBuf>,
    /// How many pages to write at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    report: ReportFlags,
}

impl Merge {
    pub fn run(self) -> Result {
        let plan = load(&self.dir)?;
        self.report.read_gradebook()?;
        let workplace = Workplace::new(Folder::create(&self.dir, None)?, self.jobs)?;
        let mut ledger = Ledger::open(&workplace.folder)?;
        for other in &self.more {
            if load(other)?.venues != plan.venues {
                let cause =
                    format!("{} was played with another seed or other settings", other.display());
                return Err(
                    Problem::new(cause, "give every shard the same command, with --seed").into()
                );
            }
            ledger.import(&workplace.folder, other)?;
            arena_league::grade::import_checks(&workplace.folder, other)?;
        }
        league::conclude(&workplace, &plan, ledger, &self.report)
    }
}
