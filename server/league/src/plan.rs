//! What is to be played, by whom, on what terms: `plan.json`.

use std::{fs, io::ErrorKind, path::Path};

use arena_games::Problem;
use arena_host::{Exit, StoredTerms, Terms};
use arena_runner::{Caps, inspect::Warning};
use serde::{Deserialize, Serialize};

use crate::{
    Folder, Result,
    error::OnFile,
    folder::{replace, sync_names},
    grade::Rubric,
    intake::Origin,
};

/// The version of the folder's format: of the plan, and of the ledger's lines. A plan has the lowest
/// that will do: the second is for a rubric that needs it, and the third for a described game.
const VERSION: u32 = 3;

/// Who meets whom.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "kebab-case")]
pub enum Format {
    /// Everyone meets everyone.
    RoundRobin {
        /// For each pairing.
        games: u32,
    },
    /// In each round, entries with like points meet.
    Swiss {
        /// For each pairing.
        games: u32,
        /// How many.
        rounds: u32,
    },
    /// The loser of a pairing is out.
    Knockout {
        /// For each pairing.
        games: u32,
    },
    /// In each round, entries are dealt to tables that play in one maze.
    Melee {
        /// For each table; `None` is one for each seat.
        games: Option<u32>,
        /// How many.
        rounds: u32,
        /// The most at one table.
        table: usize,
    },
    /// Each student meets the opponents of a rubric.
    Grade {
        /// The rubric.
        rubric: Rubric,
    },
}

impl Format {
    pub(crate) fn is_grading(&self) -> bool {
        self.rubric().is_some()
    }

    /// The rubric, if this is a grading.
    pub fn rubric(&self) -> Option<&Rubric> {
        match self {
            Self::Grade { rubric } => Some(rubric),
            _ => None,
        }
    }
}

/// Why an entry is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// It was handed in.
    Student,
    /// The teacher added it, to measure the others against.
    Yardstick,
}

/// One agent in a tournament.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// Unique in the plan, and free of control characters.
    pub name: String,
    /// Why it is there.
    pub role: Role,
    /// The number or the login that the download has for the student.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub student_id: Option<String>,
    /// Whether Canvas marked it as late.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub late: bool,
    /// What else the download says. The first release did not keep this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub origin: Option<Origin>,
    /// How often the teacher has had all its matches played again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub again: Option<u32>,
    /// The name of the bundled agent that it is, or the address of a GGP player.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bundled: Option<String>,
    /// Its language, and how it is built and run.
    pub recipe: String,
    /// Changes whenever its play could.
    pub fingerprint: String,
    /// Why it forfeits every match.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub broken: Option<Exit>,
    /// What reading its files showed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Warning>,
}

impl Entry {
    /// The entry with this name, or else the only one with this `student_id`.
    pub(crate) fn find<'a>(
        entries: &[&'a Self],
        name: &str,
    ) -> std::result::Result<&'a Self, Problem> {
        let mut numbered = entries.iter().filter(|it| it.student_id.as_deref() == Some(name));
        let found = entries.iter().find(|entry| entry.name == name);
        found.or_else(|| numbered.next().filter(|_| numbered.next().is_none())).copied().ok_or_else(
            || {
                let guess = arena_games::nearest(name, entries.iter().map(|entry| &*entry.name));
                let guess =
                    guess.map(|name| format!("did you mean `{name}`? ")).unwrap_or_default();
                Problem::new(
                    format!("there is no entry called `{name}`"),
                    guess + "--dry-run lists their names",
                )
            },
        )
    }
}

/// All that decides a tournament, except what the agents do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    version: u32,
    /// Who meets whom.
    pub format: Format,
    /// What each agent may use, or `None` if agents are not confined.
    pub caps: Option<Caps>,
    /// The terms for each maze. They all have the seed that every match's seed follows from.
    pub venues: Vec<StoredTerms>,
    /// Whether the game is a described one in real time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    real_time: bool,
    /// Keeps aliases from being guessed.
    pub salt: String,
    /// In order of name.
    pub entries: Vec<Entry>,
}

impl Plan {
    /// A plan, if the entries are enough for the format and fit the mazes.
    pub fn new(
        format: Format,
        caps: Option<Caps>,
        venues: &[Terms],
        salt: String,
        mut entries: Vec<Entry>,
    ) -> Result<Self> {
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        let plan = Self {
            version: match format.rubric() {
                _ if venues.iter().any(|terms| terms.setup.game().rules().is_some()) => VERSION,
                Some(rubric) if rubric.needs_version_2() => 2,
                _ => 1,
            },
            format,
            caps,
            venues: venues.iter().map(Terms::stored).collect(),
            real_time: venues.iter().any(|terms| terms.setup.game().outline().is_real_time),
            salt,
            entries,
        };
        plan.terms()?;
        Ok(plan)
    }

    /// The checked terms for each maze.
    pub fn terms(&self) -> Result<Vec<Terms>> {
        if self.entries.len() < 2 && !self.format.is_grading() {
            return Err(Problem::new(
                "a tournament needs two entries",
                "add a submission, or a bundled agent with --yardstick",
            )
            .into());
        }
        let seats = match (self.seats(), &self.format) {
            (Some(seats), _) => self.check_format(seats).map(|()| seats)?,
            (None, Format::Melee { table, .. }) => (*table).max(3).min(self.entries.len()),
            (None, _) => 2,
        };
        let terms = self
            .venues
            .iter()
            .map(|venue| venue.open().and_then(|terms| terms.setup.admits(seats).map(|()| terms)));
        let terms: Vec<Terms> = terms.collect::<std::result::Result<_, _>>()?;
        if terms.is_empty() {
            return Err(Problem::new(
                "the plan has no settings",
                "use plan.json as the arena wrote it",
            )
            .into());
        }
        Ok(terms)
    }

    /// How many seats each match has, if the game has roles.
    pub fn seats(&self) -> Option<usize> {
        Some(self.venues.first()?.description.as_ref()?.roles.len())
    }

    /// Whether the arena played a random move for an agent that had this many illegal ones. In real time
    /// it plays none, and a move can become illegal while it is on its way.
    pub(crate) fn stood_in(&self, refused_moves: u32) -> bool {
        refused_moves > 0 && !self.real_time
    }

    /// How many games of a grading have each seat in each maze once.
    pub(crate) fn block(&self) -> usize {
        self.seats().unwrap_or(2) * self.venues.len()
    }

    fn check_format(&self, seats: usize) -> std::result::Result<(), Problem> {
        let game = &self.venues[0].game;
        let (cause, fix) = match &self.format {
            Format::Grade { rubric } if seats == 1 && !rubric.win_opponents().is_empty() => (
                format!("{game} is for one agent, so there are no wins to count"),
                "use a criterion of the kind `margin`, which measures its score",
            ),
            Format::Swiss { .. } | Format::Knockout { .. } | Format::Melee { .. } if seats == 1 => {
                (
                    format!("{game} is for one agent, so nobody meets anybody"),
                    "leave out --format: all play the same games, and their scores are compared",
                )
            }
            Format::Melee { table, .. } if *table != seats => {
                (format!("{game} is for {seats} agents, and not for {table}"), "leave out --table")
            }
            _ => return Ok(()),
        };
        Err(Problem::new(cause, fix))
    }

    /// The entries that were handed in.
    pub(crate) fn students(&self) -> Vec<&Entry> {
        self.entries.iter().filter(|entry| entry.role == Role::Student).collect()
    }

    /// The seed that every match's seed follows from.
    pub fn seed(&self) -> u64 {
        self.venues.first().and_then(|venue| venue.seed.parse().ok()).unwrap_or_default()
    }

    /// The plan in a folder that must have one.
    pub fn require(folder: &Path) -> Result<Self> {
        let cause = format!("{} has no plan.json", folder.display());
        let missing = Problem::new(cause, "name a folder that was given to --out");
        Ok(Self::load(folder)?.ok_or(missing)?)
    }

    /// The plan in a folder, if it has one.
    pub fn load(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("plan.json");
        let text = match fs::read(&path) {
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) =>
            {
                return Ok(None);
            }
            read => read.on("read", &path)?,
        };
        let damaged = |error: serde_json::Error| {
            let fix =
                "restore it, or delete it and give the same --seed as before; the results are kept";
            Problem::new(format!("{} is damaged: {error}", path.display()), fix)
        };
        let json: serde_json::Value = serde_json::from_slice(&text).map_err(damaged)?;
        if let Some(version) = json["version"].as_u64().filter(|&version| version > VERSION.into())
        {
            let cause = format!(
                "{} has format version {version}, and this release reads up to {VERSION}",
                path.display()
            );
            return Err(Problem::new(cause, "upgrade arena").into());
        }
        let plan: Self = serde_json::from_value(json).map_err(damaged)?;
        plan.terms()?;
        Ok(Some(plan))
    }

    /// Writes the plan into its folder.
    pub fn save(&self, folder: &Folder) -> Result {
        replace(&folder.path("plan.json"), true, |out| {
            Ok(serde_json::to_writer_pretty(out, self)?)
        })?;
        sync_names(folder.root());
        Ok(())
    }
}
