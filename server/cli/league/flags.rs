use std::{num::NonZeroUsize, path::PathBuf};

use arena_games::{Game, Problem};
use arena_host::{Clock, Network, Terms};
use arena_league::{
    FormatOptions, Options, Shard, Yardstick,
    intake::{Hints, Intake, Layout},
    report,
    slurm::MAX_TASKS,
};
use arena_runner::{Confinement, inspect::Assignment};
use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};

use super::marking::MarkingFlags;
use crate::{
    config::{Layers, NetworkFlags, SettingFlags},
    failure::Result,
    starter::KITS,
};

/// The flags of a command that takes in a class.
#[derive(Debug, Args)]
pub struct ClassFlags {
    /// A folder with a folder, file or zip for each student, or the zip from your course site
    pub submissions: Option<PathBuf>,
    /// The folder for the results; the same command carries on in it
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// List what was found, how it would be run and what is wrong with it, and play nothing
    #[arg(long)]
    pub dry_run: bool,
    /// The system that named the download's files [default: told from the names]
    #[arg(long, value_name = "SYSTEM", value_parser = layout_parser())]
    layout: Option<Layout>,
    /// Play all of this entry's matches again, as after fixing the machine; may be repeated
    #[arg(long, value_name = "NAME", conflicts_with = "shard")]
    again: Vec<String>,
    /// How many matches to play at once [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Play over several mazes, separated by commas
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with = "maze")]
    mazes: Vec<String>,
    /// Has no effect: there is no live view
    #[arg(long, hide = true)]
    headless: bool,
    #[command(flatten)]
    pub settings: SettingFlags,
    #[command(flatten)]
    pub limits: LimitFlags,
    #[command(flatten)]
    pub cluster: ClusterFlags,
    #[command(flatten)]
    pub report: ReportFlags,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Confinement")]
pub struct LimitFlags {
    /// Run the submissions unconfined, with all your rights
    #[arg(long)]
    pub no_sandbox: bool,
    #[command(flatten)]
    pub confinement: ConfinementFlag,
    /// An agent's memory, in MiB [default: the assignment's, or 512]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(32..=1 << 24))]
    memory: Option<u64>,
    /// How many processes an agent may have at once [default: the assignment's, or 16]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=512))]
    processes: Option<u16>,
    /// How much an agent may write, in MiB [default: the assignment's, or 64]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(1..=1 << 24))]
    disk: Option<u64>,
    /// Let every agent read this file or folder too; may be repeated
    #[arg(long, value_name = "PATH")]
    pub allow_read: Vec<PathBuf>,
    /// The size of one unpacked submission, in MiB [default: the assignment's, or 256]
    #[arg(long, value_name = "MIB", value_parser = value_parser!(u64).range(1..=1 << 24))]
    max_size: Option<u64>,
    /// The number of files in one submission [default: the assignment's, or 10000]
    #[arg(long, value_name = "N")]
    max_files: Option<usize>,
}

#[derive(Debug, Args)]
pub struct ConfinementFlag {
    /// How to confine agents [default: the first that works here]
    #[arg(long = "confinement", value_name = "KIND", env = "ARENA_CONFINEMENT", value_parser = confinement_parser())]
    pub kind: Option<Confinement>,
}

fn layout_parser() -> impl TypedValueParser<Value = Layout> {
    let names = ["plain", "canvas", "moodle", "blackboard", "brightspace", "gradescope"];
    PossibleValuesParser::new(names).try_map(|name| {
        Layout::ALL
            .into_iter()
            .find(|it| it.to_string().eq_ignore_ascii_case(&name))
            .ok_or("it is unknown")
    })
}

fn confinement_parser() -> impl TypedValueParser<Value = Confinement> {
    PossibleValuesParser::new(["namespaces", "landlock"]).try_map(|name| {
        Confinement::ALL.into_iter().find(|kind| kind.to_string() == name).ok_or("it is unknown")
    })
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Several machines")]
pub struct ClusterFlags {
    /// Play only share I of N, from 1; `arena merge` gathers the shares
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    pub shard: Option<Shard>,
    /// Submit the shares and the merge to Slurm, as this many tasks
    #[arg(long, value_name = "TASKS", num_args = 0..=1, default_missing_value = "16", value_parser = value_parser!(u32).range(1..=i64::from(MAX_TASKS)))]
    pub slurm: Option<u32>,
    /// An option for sbatch, as in --sbatch=--time=60; may be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, requires = "slurm")]
    pub sbatch: Vec<String>,
}

/// The flags that choose what is written at the end.
#[derive(Debug, Args)]
#[command(next_help_heading = "Report")]
pub struct ReportFlags {
    /// Also write DIR/public, without seeds, logs or anything else that students wrote
    #[arg(long)]
    pub public: bool,
    /// Write that with aliases for the students, which DIR/aliases.csv lists
    #[arg(long)]
    pub aliases: bool,
    /// How many of each entry's matches get a page to watch [default: 3, or 1 past 100 entries]
    #[arg(long, value_name = "N")]
    pub watch: Option<usize>,
    /// Print the standings or the grades as one line of JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub marking: MarkingFlags,
}

/// The settings of a class, checked.
#[derive(Default)]
pub struct ClassSettings {
    /// The terms for each maze, all with one seed.
    pub venues: Vec<Terms>,
    /// With the flags laid over it.
    pub assignment: Assignment,
    seed_is_chosen: bool,
    files: Vec<PathBuf>,
}

impl ClassSettings {
    pub fn game(&self) -> &dyn Game {
        self.venues[0].setup.game()
    }
}

pub fn missing(what: &str) -> Problem {
    Problem::new(
        format!("{what} is missing"),
        "write the class's folder or zip, and then --out DIR",
    )
}

impl ClassFlags {
    pub fn load(&self) -> Result<ClassSettings> {
        let mazes = if self.mazes.is_empty() {
            vec![self.settings.maze.clone()]
        } else {
            self.mazes.iter().cloned().map(Some).collect()
        };
        let mut loaded = ClassSettings::default();
        for maze in mazes {
            let flags = SettingFlags { maze, ..self.settings.clone() };
            let layers = self.limits.over(flags.layer(&NetworkFlags::default())?);
            let game = layers.game_or_default()?;
            let config = layers.check(&*game, Clock::TIMED, Network::DEFAULT)?;
            let seed = loaded.venues.first().unwrap_or(&config.terms).seed;
            loaded.venues.push(Terms { seed, ..config.terms });
            loaded.seed_is_chosen = config.is_seeded;
            loaded.assignment = config.assignment.unwrap_or_default();
            loaded.files.extend(config.files);
        }
        Ok(loaded)
    }

    pub fn options(
        &self,
        settings: ClassSettings,
        format: FormatOptions,
        yardsticks: Vec<Yardstick>,
    ) -> Options {
        let game = Some(settings.game().name().to_owned());
        let rules = settings.game().rules().cloned();
        let Assignment { caps, limits, offer } = settings.assignment;
        Options {
            submissions: self.submissions.clone().unwrap_or_default(),
            hints: Hints { layout: self.layout, roster: Vec::new() },
            again: self.again.clone(),
            given: Vec::new(),
            format,
            venues: settings.venues,
            seed_is_chosen: settings.seed_is_chosen,
            yardsticks,
            intake: Intake { limits, kits: KITS, offer, game, rules },
            caps: (!self.limits.no_sandbox).then_some(caps),
            confinement: self.limits.confinement.kind,
            allow_read: self.limits.allow_read.clone(),
            teachers_files: settings.files.into_iter().chain(self.report.marking.files()).collect(),
        }
    }
}

impl LimitFlags {
    /// Lays these flags over `[assignment]`.
    pub fn over(&self, mut layers: Layers) -> Layers {
        let flags = [
            ("memory", self.memory.map(|mib| mib.to_string())),
            ("processes", self.processes.map(|count| count.to_string())),
            ("disk", self.disk.map(|mib| mib.to_string())),
            ("max_size", self.max_size.map(|mib| mib.to_string())),
            ("max_files", self.max_files.map(|count| count.to_string())),
        ];
        for (key, value) in flags {
            if let Some(value) = value {
                layers.set(
                    &format!("assignment.{key}"),
                    &value,
                    &format!("--{}", key.replace('_', "-")),
                );
            }
        }
        layers
    }
}

impl ReportFlags {
    pub fn options(&self) -> report::Options {
        report::Options { watch: self.watch, public: self.public, aliases: self.aliases }
    }

    /// The same choices, as arguments for a merge in another folder.
    pub fn arguments(&self) -> Vec<String> {
        let given = [
            self.public.then(|| "--public".to_owned()),
            self.aliases.then(|| "--aliases".to_owned()),
            self.watch.map(|count| format!("--watch={count}")),
        ];
        given.into_iter().flatten().chain(self.marking.arguments()).collect()
    }
}
