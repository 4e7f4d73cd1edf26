use std::{num::NonZeroUsize, path::PathBuf};

use arena_league::{Folder, Plan, Shard, grade::Marking};
use clap::Args;

use crate::{
    failure::Result,
    league::{ConfinementFlag, ReportFlags, Workplace},
};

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
    #[command(flatten)]
    confinement: ConfinementFlag,
}

impl ShardCommand {
    pub fn run(self) -> Result {
        let plan = Plan::require(&self.dir)?;
        Workplace::new(Folder::create(&self.dir, Some(self.shard))?, self.jobs)?
            .play(&plan, self.confinement.kind)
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
    /// Grade what has been played, though results are missing
    #[arg(long)]
    partial: bool,
    #[command(flatten)]
    report: ReportFlags,
}

impl Merge {
    pub fn run(self) -> Result {
        let plan = Plan::require(&self.dir)?;
        let marking = Marking { is_partial: self.partial, ..self.report.marking.read()? };
        let workplace = Workplace::new(Folder::create(&self.dir, None)?, self.jobs)?;
        let ledger = workplace.session().merge(&plan, &self.more)?;
        workplace.conclude(&plan, ledger, &self.report, &marking)
    }
}
