//! The results: lines of JSON that are only ever added to, until a finished run tidies them.

use std::{
    collections::{HashMap, HashSet},
    fmt,
    fs::{self, File},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
};

use arena_host::{AgentUsage, Outcome};
use arena_runner::Confinement;
use serde::{Deserialize, Serialize};

use crate::{
    Fixture, Folder, Progress, Result, Shard,
    error::OnFile,
    folder::{replace, sync_names},
    result::SeatResult,
};

const MATCHES: &str = "matches.jsonl";
/// Results that the current plan has no use for. They count again if it changes back.
const SUPERSEDED: &str = "superseded.jsonl";

/// A hash of all that decides a match: the settings, the seed, and each seat's name and files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct MatchId(pub(crate) u128);

impl MatchId {
    pub(crate) fn of<'a>(parts: impl IntoIterator<Item = &'a str>) -> Self {
        let hash = arena_runner::submission::fingerprint(parts);
        Self(u128::from_str_radix(&hash[..20], 16).expect("a fingerprint is hexadecimal"))
    }
}

impl fmt::Display for MatchId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:020x}", self.0)
    }
}

impl From<MatchId> for String {
    fn from(id: MatchId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for MatchId {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
        u128::from_str_radix(&text, 16).map(Self)
    }
}

/// The result of one fixture, which is one line of the ledger.
#[derive(Debug, Serialize, Deserialize)]
pub struct PlayedFixture {
    /// The fixture's ID.
    pub match_id: MatchId,
    /// The name of its maze.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub maze: Option<String>,
    /// The result.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// The name of the machine that played it. The first release did not record this or what follows.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub machine: Option<String>,
    /// The version of the arena that played it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub release: Option<String>,
    /// How its agents were confined, if they were.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub confinement: Option<Confinement>,
    /// What each launched agent used.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub usage: Vec<AgentUsage>,
    /// Its compressed replay, until that is kept. A forfeit has none.
    #[serde(skip)]
    pub replay: Option<Vec<u8>>,
}

#[derive(Deserialize)]
struct Brief {
    match_id: MatchId,
    agents: Box<[SeatResult]>,
    #[serde(default)]
    cut_short: bool,
}

/// Where a line is, with its end.
#[derive(Clone, Copy, Debug)]
struct Location {
    file: usize,
    offset: u64,
    length: usize,
}

/// Every result in a folder, each match once.
#[derive(Debug)]
pub struct Ledger {
    /// The first is the one that this run adds to.
    paths: Vec<PathBuf>,
    journal: File,
    length: u64,
    results: HashMap<MatchId, (Box<[SeatResult]>, Location)>,
    /// The matches that ended before their rules ended them.
    cut_short: HashSet<MatchId>,
    /// Whole lines that cannot be read.
    spare: Vec<Location>,
}

impl Ledger {
    /// Reads every result in the folder and in its shards' files.
    pub fn open(folder: &Folder, progress: &dyn Progress) -> Result<Self> {
        let own = match folder.shard {
            Some(Shard { number, count }) => {
                folder.path(format!("shards/{number}-of-{count}.jsonl"))
            }
            None => folder.path(MATCHES),
        };
        let (journal, length) = open_journal(&own).on("open", &own)?;
        let others = result_files(folder.root()).into_iter().filter(|path| *path != own);
        let mut ledger = Self {
            paths: vec![own.clone()],
            journal,
            length,
            results: HashMap::new(),
            cut_short: HashSet::new(),
            spare: Vec::new(),
        };
        ledger.paths.extend(others);
        for file in 0..ledger.paths.len() {
            ledger.read(file, progress).on("read", &ledger.paths[file])?;
        }
        Ok(ledger)
    }

    fn read(&mut self, file: usize, progress: &dyn Progress) -> io::Result<()> {
        let (mut input, mut line, mut offset) =
            (BufReader::new(File::open(&self.paths[file])?), Vec::new(), 0);
        for number in 1.. {
            line.clear();
            input.read_until(b'\n', &mut line)?;
            if !line.ends_with(b"\n") {
                break;
            }
            let location = Location { file, offset, length: line.len() };
            offset += line.len() as u64;
            match serde_json::from_slice::<Brief>(&line) {
                Ok(brief) if !self.results.contains_key(&brief.match_id) => {
                    self.remember(brief, location);
                }
                Ok(_) => {}
                Err(_)
                    if line.trim_ascii().is_empty() || self.paths[file].ends_with(SUPERSEDED) => {}
                Err(_) => {
                    progress.warn(&format!(
                        "line {number} of {} is damaged, so its match is played again",
                        self.paths[file].display()
                    ));
                    self.spare.push(location);
                }
            }
        }
        Ok(())
    }

    fn remember(&mut self, brief: Brief, location: Location) {
        self.cut_short.extend(brief.cut_short.then_some(brief.match_id));
        self.results.insert(brief.match_id, (brief.agents, location));
    }

    /// Whether a match was scored before its rules had ended it.
    pub(crate) fn is_cut_short(&self, fixture: &Fixture) -> bool {
        self.cut_short.contains(&fixture.id)
    }

    /// Whether a match has been played.
    pub fn has(&self, fixture: &Fixture) -> bool {
        self.results(fixture).is_some()
    }

    /// The result of each seat, if the match has been played.
    pub(crate) fn results(&self, fixture: &Fixture) -> Option<&[SeatResult]> {
        self.results
            .get(&fixture.id)
            .map(|(results, _)| &**results)
            .filter(|results| results.len() == fixture.seats.len())
    }

    /// The same, in the form that a schedule is drawn from.
    pub(crate) fn lookup(&self) -> impl Fn(&Fixture) -> Option<Vec<SeatResult>> {
        |fixture| self.results(fixture).map(<[_]>::to_vec)
    }

    /// What a match that has been played says of one seat's fault.
    pub(crate) fn detail(&self, id: MatchId, seat: usize) -> Result<String> {
        Ok(self.line(id)?.outcome.agents.swap_remove(seat).detail.unwrap_or_default())
    }

    /// The whole result of a match that has been played.
    pub(crate) fn line(&self, id: MatchId) -> Result<PlayedFixture> {
        let location = self.results[&id].1;
        let path = &self.paths[location.file];
        File::open(path)
            .and_then(|mut file| Ok(serde_json::from_slice(&read_at(&mut file, location)?)?))
            .on("read", path)
    }

    /// Adds a result. When this returns, it is on the disk.
    pub fn keep(&mut self, folder: &Folder, played: PlayedFixture) -> Result {
        // The replay goes first, so that every result has its evidence.
        if let Some(replay) = &played.replay {
            replace(&folder.replay(played.match_id), true, |out| out.write_all(replay))?;
        }
        self.add(&played)
    }

    fn add(&mut self, line: &PlayedFixture) -> Result {
        let mut bytes = serde_json::to_vec(line).expect("results have only string keys");
        bytes.push(b'\n');
        self.journal
            .write_all(&bytes)
            .and_then(|()| self.journal.sync_data())
            .on("add to", &self.paths[0])?;
        let brief: Brief = serde_json::from_slice(&bytes).expect("a line reads back");
        let location = Location { file: 0, offset: self.length, length: bytes.len() };
        self.length += bytes.len() as u64;
        self.remember(brief, location);
        Ok(())
    }

    /// Takes in the results and replays of another folder, which is left as it is.
    pub(crate) fn import(
        &mut self,
        folder: &Folder,
        other: &Path,
        progress: &dyn Progress,
    ) -> Result {
        let first_new = self.paths.len();
        self.paths.extend(result_files(other));
        for file in first_new..self.paths.len() {
            self.read(file, progress).on("read", &self.paths[file])?;
        }
        let new: Vec<MatchId> = self
            .results
            .iter()
            .filter(|(_, (_, at))| at.file >= first_new)
            .map(|(&id, _)| id)
            .collect();
        for id in new {
            if let Ok(mut replay) = File::open(other.join(crate::folder::replay_name(id))) {
                replace(&folder.replay(id), true, |out| io::copy(&mut replay, out).map(drop))?;
            }
            self.add(&self.line(id)?)?;
        }
        self.spare.retain(|location| location.file < first_new);
        self.paths.truncate(first_new);
        Ok(())
    }

    /// Leaves exactly these matches in `matches.jsonl`, in this order, and puts the rest aside.
    /// Each step only adds copies or removes copies, so stopping between two loses nothing.
    pub(crate) fn tidy(self, folder: &Folder, fixtures: &[Fixture]) -> Result {
        // Its file is about to be replaced.
        drop(self.journal);
        let wanted: HashSet<MatchId> = fixtures.iter().map(|fixture| fixture.id).collect();
        let unwanted = self
            .results
            .iter()
            .filter(|(id, _)| !wanted.contains(id))
            .map(|(_, &(_, location))| location);
        let mut aside: Vec<Location> = unwanted
            .chain(self.spare)
            .filter(|at| !self.paths[at.file].ends_with(SUPERSEDED))
            .collect();
        aside.sort_by_key(|location| (location.file, location.offset));
        if !aside.is_empty() {
            let path = folder.path(SUPERSEDED);
            let (mut out, _) = open_journal(&path).on("open", &path)?;
            copy_lines(&self.paths, aside, &mut out)
                .and_then(|()| out.sync_data())
                .on("add to", &path)?;
        }
        let kept = fixtures.iter().filter_map(|fixture| self.results.get(&fixture.id));
        replace(&folder.path(MATCHES), true, |out| {
            copy_lines(&self.paths, kept.map(|&(_, location)| location), out)
        })?;
        sync_names(folder.root());
        folder.clear("shards")
    }
}

/// The files are open only during the call, so the caller may then replace or remove them.
fn copy_lines(
    paths: &[PathBuf],
    lines: impl IntoIterator<Item = Location>,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut files = paths.iter().map(File::open).collect::<io::Result<Vec<File>>>()?;
    lines.into_iter().try_for_each(|at| out.write_all(&read_at(&mut files[at.file], at)?))
}

fn result_files(folder: &Path) -> Vec<PathBuf> {
    let shards = fs::read_dir(folder.join("shards"))
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut shards: Vec<PathBuf> =
        shards.filter(|path| path.extension().is_some_and(|e| e == "jsonl")).collect();
    shards.sort();
    [folder.join(MATCHES), folder.join(SUPERSEDED)]
        .into_iter()
        .filter(|path| path.exists())
        .chain(shards)
        .collect()
}

/// Opens a file to add lines to, without the torn one that a crash may have left at its end.
fn open_journal(path: &Path) -> io::Result<(File, u64)> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    let (mut whole, mut line, mut input) = (0, Vec::new(), BufReader::new(&file));
    while input.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
        whole += line.len() as u64;
        line.clear();
    }
    file.set_len(whole)?;
    file.seek(SeekFrom::End(0))?;
    sync_names(path.parent().unwrap_or(path));
    Ok((file, whole))
}

fn read_at(file: &mut File, location: Location) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; location.length];
    file.seek(SeekFrom::Start(location.offset))?;
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}
