//! What a teacher chooses, as plain values.

use std::path::{Path, PathBuf};

use arena_games::{GAMES, Game, Problem, plain_text};
use arena_host::Terms;
use arena_runner::{Caps, Confinement, Sandbox};

use crate::{
    Format, bundled,
    grade::Rubric,
    intake::{Hints, Intake},
    review::Given,
};

/// A tournament or a grading, before the class has been looked at.
#[derive(Clone)]
pub struct Options {
    /// A folder or a zip with a submission for each student.
    pub submissions: PathBuf,
    /// What helps to read the names in it.
    pub hints: Hints,
    /// Who meets whom.
    pub format: FormatOptions,
    /// The terms for each maze, all with one seed.
    pub venues: Vec<Terms>,
    /// Whether the teacher chose that seed. If not, a folder keeps the one that it has.
    pub seed_is_chosen: bool,
    /// The agents that the teacher adds.
    pub yardsticks: Vec<Yardstick>,
    /// How submissions are taken in.
    pub intake: Intake,
    /// The entries whose matches are to be played again.
    pub again: Vec<String>,
    /// The code that every student was given, which the review passes over.
    pub given: Vec<Given>,
    /// What each agent may use, or `None` to run them unconfined.
    pub caps: Option<Caps>,
    /// How to confine them, or `None` for the best way that works here.
    pub confinement: Option<Confinement>,
    /// More that every agent may read.
    pub allow_read: Vec<PathBuf>,
    /// Every file that the other options came from: the settings, the mazes, the rubric and the
    /// gradebook. No agent may read them.
    pub teachers_files: Vec<PathBuf>,
}

impl Options {
    /// The confinement for a tournament in this folder.
    pub(crate) fn sandbox(&self, folder: &Path, confinement: Confinement) -> Option<Sandbox> {
        let mut secrets = vec![self.submissions.clone(), folder.to_owned()];
        secrets.extend(self.teachers_files.iter().cloned());
        secrets.extend(self.yardsticks.iter().filter_map(|yardstick| yardstick.path.clone()));
        Some(Sandbox { confinement, caps: self.caps?, readable: self.allow_read.clone(), secrets })
    }
}

/// A [`Format`] in which `None` stands for a number that suits the class.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum FormatOptions {
    RoundRobin { games: Option<u32> },
    Swiss { games: Option<u32>, rounds: Option<u32> },
    Knockout { games: Option<u32> },
    Melee { games: Option<u32>, rounds: Option<u32>, table: Option<usize> },
    Grade { rubric: Rubric },
}

impl FormatOptions {
    pub(crate) fn for_class(&self, entries: usize, venues: &[Terms]) -> Format {
        let seats = venues.first().and_then(|terms| terms.setup.game().outline().seats());
        let usual = match seats {
            Some(1) => 20,
            _ => (2 * seats.unwrap_or(venues.len()) as u32).max(4),
        };
        let or_usual = |games: Option<u32>| games.unwrap_or(usual);
        match *self {
            Self::RoundRobin { games } => Format::RoundRobin { games: or_usual(games) },
            Self::Swiss { games, rounds } => {
                // Enough to sort the class, and a few more to place its middle.
                let enough = entries.next_power_of_two().ilog2() + 3;
                let possible = entries.saturating_sub(1) as u32;
                let rounds = rounds.unwrap_or(enough.min(possible).max(1));
                Format::Swiss { games: or_usual(games), rounds }
            }
            Self::Knockout { games } => Format::Knockout { games: or_usual(games) },
            Self::Melee { games, rounds, table } => Format::Melee {
                games,
                rounds: rounds.unwrap_or(12),
                table: table.or(seats).unwrap_or(4),
            },
            Self::Grade { ref rubric } => Format::Grade { rubric: rubric.clone() },
        }
    }
}

/// An agent that the teacher adds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Yardstick {
    /// Its name as an entry.
    pub name: String,
    /// Where it is, unless it is bundled or a GGP player.
    pub path: Option<PathBuf>,
}

impl Yardstick {
    /// A bundled agent, a GGP player, or an agent at a path from `folder`.
    pub fn find(game: &dyn Game, written: &str, folder: &Path) -> Result<Self, Problem> {
        if let Some(address) = written.strip_prefix(arena_ggp::PREFIX) {
            return arena_ggp::seat(address, game)
                .map(|_| Self { name: written.to_owned(), path: None });
        }
        if written.starts_with(crate::book::PREFIX) {
            return Err(Problem::new(
                format!(
                    "`{written}` is an opening book, which cannot play in a tournament or for grades"
                ),
                "use it in `arena match`, `compare` or `play`, and name `minimax` here",
            ));
        }
        let path = folder.join(written);
        match bundled::find(game, written) {
            Ok(agent) => Ok(Self { name: agent.name.to_owned(), path: None }),
            Err(_) if !written.is_empty() && path.exists() => {
                Ok(Self { name: plain_text(written), path: Some(path) })
            }
            Err(problem) => {
                Err(match GAMES.iter().find(|other| bundled::find(&***other, written).is_ok()) {
                    Some(other) => Problem::new(
                        format!(
                            "`{written}` plays {}, and the game is {}",
                            other.name(),
                            game.name()
                        ),
                        format!("give --game {}, or {}", other.name(), problem.fix),
                    ),
                    None => Problem {
                        fix: format!("give the path of your own agent, or {}", problem.fix),
                        ..problem
                    },
                })
            }
        }
    }
}
