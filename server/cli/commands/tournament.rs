use std::path::Path;

use arena_games::{MAX_AGENTS, Problem};
use arena_league::Format;
use clap::{Args, ValueEnum, value_parser};

use crate::{
    failure::Result,
    league::{self, ClassFlags, Yardstick},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum FormatName {
    /// Everyone meets everyone
    RoundRobin,
    /// Entries with like points meet, for a few rounds
    Swiss,
    /// The loser of a pairing is out
    Knockout,
    /// Several to a maze, dealt anew for each round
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
        let misplaced = [
            (
                self.rounds.is_some()
                    && !matches!(self.format, FormatName::Swiss | FormatName::Melee),
                "--rounds",
                "--format swiss or melee",
            ),
            (self.table.is_some() && self.format != FormatName::Melee, "--table", "--format melee"),
            (self.class.report.gradebook.is_some(), "--gradebook", "`arena grade`"),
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
        if self.format != FormatName::Melee && self.games.is_some_and(|games| games % 2 == 1) {
            tracing::warn!(
                "with an odd --games, one side of each pairing has the first seat once more"
            );
        }
        let venues = self.class.venues(None)?;
        let game = venues[0].setup.game();
        let mut yardsticks: Vec<Yardstick> = Vec::new();
        for written in &self.yardstick {
            let yardstick = Yardstick::find(game, written, Path::new(""))?;
            if !yardsticks.contains(&yardstick) {
                yardsticks.push(yardstick);
            }
        }
        league::hold(&self.class, &venues, &yardsticks, |entries| {
            self.format(entries, venues.len())
        })
    }

    fn format(&self, entries: usize, mazes: usize) -> Format {
        let games = self.games.unwrap_or((2 * mazes as u32).max(4));
        // Enough to sort the class, and a few more to place its middle.
        let enough =
            (entries.next_power_of_two().ilog2() + 3).min(entries.saturating_sub(1) as u32).max(1);
        match self.format {
            FormatName::RoundRobin => Format::RoundRobin { games },
            FormatName::Swiss => Format::Swiss { games, rounds: self.rounds.unwrap_or(enough) },
            FormatName::Knockout => Format::Knockout { games },
            FormatName::Melee => Format::Melee {
                games: self.games,
                rounds: self.rounds.unwrap_or(12),
                table: self.table.unwrap_or(4).into(),
            },
        }
    }
}
