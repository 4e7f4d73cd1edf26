//! The openings and results in some replays.

use std::{
    cmp::Ordering,
    collections::HashSet,
    fs::{self, File},
    io::BufReader,
    path::{Path, PathBuf},
};

use arena_games::{Problem, Prompt};
use arena_host::replay::{Flaw, Playback, ReplayError};
use arena_rules::{Step, Update};

use super::Subject;
use crate::file_problem;

/// How many steps of each game are read.
const LONGEST_OPENING: usize = 64;

/// One game.
pub struct Played {
    pub opening: Vec<Turn>,
    /// For each seat: `Greater` for first alone, `Equal` for a shared first place, or `Less`.
    pub results: Vec<Ordering>,
}

pub struct Turn {
    /// Every role's move.
    pub joint: String,
    /// Each seat that had a choice, with its role and its move.
    pub choices: Vec<(usize, String, String)>,
}

pub struct Games {
    pub subject: Subject,
    pub played: Vec<Played>,
    pub left_out: usize,
}

pub fn read(sources: &[PathBuf]) -> Result<Games, Problem> {
    let (mut first, mut played) = (None::<(PathBuf, Subject)>, Vec::new());
    let files = files_in(sources)?;
    for path in &files {
        let playback = load(path)?;
        let subject = Subject::of(playback.now().terms().setup.game())?;
        if let Some((earlier, known)) = &first
            && let Some(other) = subject.unlike(known)
        {
            return Err(Problem::new(
                format!(
                    "{} is a replay of {other}, and {} is not",
                    path.display(),
                    earlier.display()
                ),
                "name only replays of one game, with the same description and settings",
            ));
        }
        first.get_or_insert((path.clone(), subject));
        played.extend(Played::of(playback));
    }
    let (_, subject) = first.ok_or_else(|| Problem::new("no replay is named", "name some"))?;
    Ok(Games { subject, left_out: files.len() - played.len(), played })
}

/// Each file once, however often it is named.
fn files_in(sources: &[PathBuf]) -> Result<Vec<PathBuf>, Problem> {
    let mut files = Vec::new();
    for source in sources {
        if source.is_dir() {
            files.extend(replays_in(source)?);
        } else {
            files.push(source.clone());
        }
    }
    let mut seen = HashSet::new();
    files.retain(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())));
    Ok(files)
}

fn replays_in(source: &Path) -> Result<Vec<PathBuf>, Problem> {
    let folder = Some(source.join("replays")).filter(|it| it.is_dir()).unwrap_or(source.to_owned());
    let entries = fs::read_dir(&folder).map_err(|error| file_problem("read", &folder, &error))?;
    let is_replay = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !name.starts_with('.') && name.trim_end_matches(".gz").ends_with(".replay")
    };
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).filter(is_replay).collect();
    files.sort();
    if files.is_empty() {
        return Err(Problem::new(
            format!("{} holds no replays", source.display()),
            "name the --out folder of a tournament that has been played, or files that `arena match --replay` wrote",
        ));
    }
    Ok(files)
}

fn load(path: &Path) -> Result<Playback, Problem> {
    let file = File::open(path).map_err(|error| file_problem("read", path, &error))?;
    let error = match Playback::load(BufReader::new(file)) {
        Ok((playback, None | Some(Flaw::Unfinished(_)))) => return Ok(playback),
        Ok((_, Some(flaw))) => flaw.into(),
        Err(error) => error,
    };
    let fix = match error {
        ReplayError::TooNew(_) => "upgrade arena",
        ReplayError::Flawed(_) => "get a fresh copy, or leave it out",
        ReplayError::Io(_) | ReplayError::NotAReplay => {
            "name a tournament's folder, or replay files"
        }
    };
    Err(Problem::new(format!("{} {error}", path.display()), fix))
}

impl Played {
    /// `None` if the result says little of the moves: the game did not end, or an agent dropped out.
    fn of(mut playback: Playback) -> Option<Self> {
        let (end, outcome) = (playback.latest(), playback.latest().outcome());
        let is_whole = playback.is_finished() && !outcome.interrupted && !outcome.cut_short;
        if !is_whole || end.seats().any(|seat| end.exit(seat).is_some()) {
            return None;
        }
        let firsts = outcome.agents.iter().filter(|agent| agent.rank == 1).count();
        let results = outcome.agents.iter().map(|agent| match (agent.rank, firsts) {
            (1, 1) => Ordering::Greater,
            (1, _) => Ordering::Equal,
            _ => Ordering::Less,
        });
        let mut opening = Vec::new();
        while opening.len() < LONGEST_OPENING && playback.position() < playback.last_position() {
            let now = playback.now();
            let asked: Vec<_> = now.seats().filter(|&seat| now.game().must_act(seat)).collect();
            playback.seek(playback.position() + 1);
            let Some(step) = step_numbered(&playback, opening.len() + 1) else { continue };
            let moves: Vec<String> = step.moves.iter().map(|(_, made)| made.to_string()).collect();
            let choices = asked.iter().filter_map(|seat| {
                let role = outcome.agents[seat.index()].role.as_ref()?;
                let place = step.moves.iter().position(|(it, _)| it.to_string() == *role)?;
                Some((seat.index(), role.clone(), moves[place].clone()))
            });
            opening.push(Turn { choices: choices.collect(), joint: moves.join(" ") });
        }
        Some(Self { opening, results: results.collect() })
    }
}

/// The moves of chance, and those played for a late agent, are only in what the agents are told.
fn step_numbered(playback: &Playback, number: usize) -> Option<Step> {
    let (mut message, prompt) = (Vec::new(), Prompt { first: false, refused: None });
    playback.now().game().fork().write_percept(
        playback.now().seats().next()?,
        prompt,
        &mut message,
    );
    Update::read(&message).steps.into_iter().find(|step| step.number as usize == number)
}
