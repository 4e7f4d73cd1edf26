use std::path::Path;

use arena_games::{MAX_AGENTS, Problem};
use arena_league::{FormatOptions, Yardstick};
use clap::{Args, ValueEnum, value_parser};

use crate::{
    failure::Result,
    league::{self, ClassFlags},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FormatName {
    /// Everyone meets everyone
    RoundRobin,
    /// Entries with similar points meet, for a few rounds
    Swiss,
    /// The loser of a pairing is out
    Knockout,
    /// Several to a maze, in new groups for each round
    Melee,
}

#[derive(Debug, Args)]
pub struct Tournament {
    /// Who meets whom
    #[arg(long, value_enum, default_value_t = FormatName::RoundRobin)]
    format: FormatName,
    /// Games for each pairing [default: 2 for each maze, and at least 4], or for each table of a melee [default: one for each seat]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=100_000))]
    games: Option<u32>,
    /// Rounds of a Swiss [default: to suit the class] or of a melee [default: 12]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=10_000))]
    rounds: Option<u32>,
    /// The most agents in one maze of a melee [default: 4]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(2..=MAX_AGENTS as i64))]
    table: Option<u16>,
    /// Add bundled agents, or your own, to measure the class against
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    yardstick: Vec<String>,
    #[command(flatten)]
    class: ClassFlags,
}

impl Tournament {
    pub fn run(self) -> Result {
        let for_grades = self.class.report.marking.given();
        let misplaced = [
            (
                self.rounds.is_some()
                    && !matches!(self.format, FormatName::Swiss | FormatName::Melee),
                "--rounds",
                "--format swiss or melee",
            ),
            (self.table.is_some() && self.format != FormatName::Melee, "--table", "--format melee"),
            (for_grades.is_some(), for_grades.unwrap_or_default(), "`arena grade`"),
        ];
        if let Some((_, flag, home)) =
            misplaced.into_iter().find(|&(is_misplaced, ..)| is_misplaced)
        {
            return Err(Problem::new(
                format!("{flag} has no meaning here"),
                format!("leave it out, or use {home}"),
            )
            .into());
        }
        let settings = self.class.load()?;
        let game = settings.game();
        match (
            game.outline().seats().unwrap_or(2) as u32,
            self.games.filter(|_| self.format != FormatName::Melee),
        ) {
            (2, Some(games)) if games % 2 == 1 => {
                tracing::warn!(
                    "with an odd --games, one side of each pairing has the first seat once more"
                );
            }
            (seats @ 3.., Some(games)) if games % (2 * seats) != 0 => {
                tracing::warn!(
                    "the roles even out only when --games is a multiple of {}",
                    2 * seats
                );
            }
            _ => {}
        }
        let mut yardsticks: Vec<Yardstick> = Vec::new();
        for written in &self.yardstick {
            let yardstick = Yardstick::find(game, written, Path::new(""))?;
            if !yardsticks.contains(&yardstick) {
                yardsticks.push(yardstick);
            }
        }
        league::hold(&self.class, self.class.options(settings, self.format(), yardsticks))
    }

    fn format(&self) -> FormatOptions {
        let Self { games, rounds, table, .. } = *self;
        match self.format {
            FormatName::RoundRobin => FormatOptions::RoundRobin { games },
            FormatName::Swiss => FormatOptions::Swiss { games, rounds },
            FormatName::Knockout => FormatOptions::Knockout { games },
            FormatName::Melee => {
                FormatOptions::Melee { games, rounds, table: table.map(usize::from) }
            }
        }
    }
}
