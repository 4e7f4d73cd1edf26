//! An opening book: the moves that won or lost significantly in some replays, and an agent that follows it.

mod games;
mod learning;

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_agents::general::{Openings, Player};
use arena_games::{Game, Problem, plain_text};
use arena_host::Agent;
use arena_rules::Term;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use crate::{Result, bundled, file_problem, folder::replace};

/// How an AGENT argument begins that names a book.
pub const PREFIX: &str = "book:";
const FORMAT: &str = "hunt-arena book";
const VERSION: u64 = 1;

/// A book, as its file has it.
#[derive(Debug, Serialize, Deserialize)]
pub struct Book {
    format: String,
    version: u64,
    #[serde(flatten)]
    subject: Subject,
    /// How many games it was learned from.
    pub games: usize,
    /// The shortest openings first, and among those the commonest.
    pub moves: Vec<BookMove>,
}

/// The game that a book is about.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Subject {
    game: String,
    /// A hash of its text.
    description: String,
    /// The description's own.
    settings: BTreeMap<String, i64>,
}

/// A move that wins or loses.
#[derive(Debug, Serialize, Deserialize)]
pub struct BookMove {
    /// The steps before it, each with every role's move.
    pub after: Vec<String>,
    /// Who makes it.
    pub role: String,
    /// As it is written.
    #[serde(rename = "move")]
    pub made: String,
    /// Whether it is to be played, and not avoided.
    pub is_winning: bool,
    /// The games in which the role then came first alone.
    pub wins: u32,
    /// Those in which it shared the first place.
    pub draws: u32,
    /// The rest.
    pub losses: u32,
}

impl Subject {
    /// Only an open game of turns with rivals can have a book.
    fn of(game: &dyn Game) -> std::result::Result<Self, Problem> {
        let unfit = |what: &str| {
            let fix =
                "a book is for a described game of turns, with rivals and with nothing hidden";
            Err(Problem::new(format!("{} {what}, so it can have no book", game.name()), fix))
        };
        match game.rules() {
            None => unfit("is written in Rust"),
            Some(rules) if rules.nature().is_hidden => unfit("has hidden information"),
            Some(rules) if rules.nature().is_real_time => unfit("is played in real time"),
            Some(rules) if rules.players().len() < 2 => unfit("is for one player"),
            Some(rules) => {
                let text = rules.source().text.replace("\r\n", "\n");
                Ok(Self {
                    game: game.name().to_owned(),
                    description: format!("{:016x}", xxh3_64(text.as_bytes())),
                    settings: rules
                        .parameters()
                        .iter()
                        .map(|it| (it.name.clone(), it.value))
                        .collect(),
                })
            }
        }
    }

    /// What this is, in words that tell it from another. A game may be renamed.
    fn unlike(&self, other: &Self) -> Option<String> {
        let words = if self.description == other.description {
            let mut settings = self.settings.iter();
            let (name, value) =
                settings.find(|&(name, it)| other.settings.get(name) != Some(it))?;
            format!("{} with rules.{name}={value}", self.game)
        } else if self.game == other.game {
            format!("another description of {}", self.game)
        } else {
            self.game.clone()
        };
        Some(plain_text(&words))
    }
}

impl Book {
    /// Learns from tournament folders and replay files. It also tells how many games had no proper end.
    pub fn learn(sources: &[PathBuf]) -> Result<(Self, usize)> {
        let games::Games { subject, played, left_out } = games::read(sources)?;
        let (format, moves) = (FORMAT.to_owned(), learning::significant_moves(&played)?);
        Ok((Self { format, version: VERSION, subject, games: played.len(), moves }, left_out))
    }

    /// Writes the file, unless that would destroy something other than a book.
    pub fn save(&self, path: &Path) -> Result {
        let is_empty = |meta: fs::Metadata| meta.is_file() && meta.len() == 0;
        if !fs::metadata(path).map_or(true, is_empty) && read_json(path).is_err() {
            let cause = format!("{} exists and is not a book", path.display());
            return Err(Problem::new(cause, "give --out another name, or delete that first").into());
        }
        replace(path, true, |out| Ok(serde_json::to_writer_pretty(out, self)?))
    }

    /// `None` if a move is not a term.
    fn openings(mut self) -> Option<Openings> {
        // Two more games, one won and one lost, keep a rare move from looking perfect.
        let share = |it: &BookMove| {
            let [wins, draws, losses] = [it.wins, it.draws, it.losses].map(f64::from);
            (wins + draws / 2.0 + 1.0) / (wins + draws + losses + 2.0)
        };
        self.moves.sort_by(|a, b| share(b).total_cmp(&share(a)));
        let mut openings = Openings::new();
        for BookMove { after, role, made, is_winning, .. } in self.moves {
            let after = after.iter().map(|joint| Term::parse_all(joint)).collect::<Option<_>>()?;
            let advice = openings.entry((after, Term::parse(&role)?)).or_default();
            let list = if is_winning { &mut advice.winning } else { &mut advice.losing };
            list.push(Term::parse(&made)?);
        }
        Some(openings)
    }
}

fn read_json(path: &Path) -> std::result::Result<serde_json::Value, Problem> {
    let bytes = fs::read(path).map_err(|error| file_problem("read", path, &error))?;
    let json = serde_json::from_slice::<serde_json::Value>(&bytes).ok();
    json.filter(|json| json["format"] == FORMAT).ok_or_else(|| {
        let cause = format!("{} is not an opening book", path.display());
        Problem::new(cause, "name a file that `arena game book` wrote")
    })
}

/// An agent that follows the book in a file. `game` has its settings.
pub fn seat(path: &Path, game: &dyn Game) -> std::result::Result<Agent, Problem> {
    let (json, file) = (read_json(path)?, path.display());
    if json["version"].as_u64().is_some_and(|version| version > VERSION) {
        return Err(Problem::new(format!("{file} is from a later release"), "upgrade arena"));
    }
    let damaged = |why: &str| {
        let cause = format!("{file} is damaged: {}", plain_text(why));
        Problem::new(cause, "make it again with `arena game book`")
    };
    let book: Book = serde_json::from_value(json).map_err(|error| damaged(&error.to_string()))?;
    let other_game = |own: &str, played: &str| {
        Problem::new(
            format!("{file} is a book for {own}, and the game is {played}"),
            "choose the book's game with --game and --set, or make a book for this one with `arena game book`",
        )
    };
    let (Ok(subject), Some(rules)) = (Subject::of(game), game.rules().cloned()) else {
        return Err(other_game(&plain_text(&book.subject.game), game.name()));
    };
    if let Some(own) = book.subject.unlike(&subject) {
        let played = subject.unlike(&book.subject).filter(|played| *played != own);
        return Err(other_game(&own, played.as_deref().unwrap_or(game.name())));
    }
    let openings = Arc::new(book.openings().ok_or_else(|| damaged("a move cannot be read"))?);
    Ok(bundled::seat(move |setup, seed| {
        Box::new(Player::with_book(openings.clone(), &rules, seed, setup.effort()))
    }))
}
