//! Saving a match after every turn, and reading it again.

use std::{
    fs::{self, File},
    io::{self, BufReader},
    path::{Path, PathBuf},
};

use arena_games::{Problem, Seat};
use arena_host::{
    Note, Observer, Referee, SeatStart, Terms, Turn,
    replay::{Recorder, Saved, Sitting},
};
use tempfile::NamedTempFile;

use crate::{
    bundled,
    failure::{Failure, Result},
    output,
};

/// Reads a match that can go on.
pub(super) fn load(path: &Path) -> std::result::Result<(Saved, Sitting), Problem> {
    let refuse = |cause: &str, fix: &str| Problem::new(format!("{} {cause}", path.display()), fix);
    let usual_fix = "name a file that `arena play --save` wrote";
    let saved = File::open(path).map_err(Into::into).and_then(|it| Saved::load(BufReader::new(it)));
    let mut saved = saved.map_err(|error| refuse(&error.to_string(), usual_fix))?;
    let Some(sitting) = saved.sitting.take() else {
        return Err(refuse("is a replay, but not a saved game", usual_fix));
    };
    let seats = saved.seats.len();
    if sitting.version > Sitting::VERSION {
        Err(refuse("was saved by a later release", "resume it with that release"))
    } else if sitting.seat.index() >= seats || sitting.opponents.len() + 1 != seats {
        Err(refuse("does not have one player for each seat", usual_fix))
    } else if saved.has_ended {
        Err(refuse("holds a game that is over", "watch it with `arena replay`"))
    } else {
        Ok((saved, sitting))
    }
}

/// The opponents of a match that goes on. A file may come from anyone, so it starts only bundled agents.
pub(super) fn opponents(
    terms: &Terms,
    sitting: &Sitting,
    named: &[String],
) -> std::result::Result<Vec<String>, Problem> {
    let is_bundled = |argument: &String| bundled::find(terms.setup.game(), argument).is_ok();
    let cause = match named.len() {
        0 if sitting.opponents.iter().all(is_bundled) => return Ok(sitting.opponents.clone()),
        0 => "a saved game starts only bundled agents by itself".to_owned(),
        count if count == sitting.opponents.len() => return Ok(named.to_vec()),
        count => format!("the number of opponents is {}, not {count}", sitting.opponents.len()),
    };
    let earlier: Vec<String> = sitting.opponents.iter().map(|it| output::quoted(it)).collect();
    let fix = match earlier.join(" ") {
        earlier if earlier.is_empty() => "name no opponent".to_owned(),
        earlier => format!("name the opponents again after `arena play`. They were: {earlier}"),
    };
    Err(Problem::new(cause, fix))
}

/// Refuses a game or a file that cannot be saved, before anything is built or started.
pub(super) fn check(path: &Path, terms: &Terms, is_resumed: bool) -> Result {
    let game = terms.setup.game();
    if game.rules().is_none() {
        let cause = format!("only a described game can be saved, and {} is not", game.name());
        return Err(Problem::new(cause, "record it with --replay instead").into());
    }
    if !is_resumed && fs::symlink_metadata(path).is_ok() {
        let fix = "give --save another name, or go on with a saved game by --resume";
        return Err(Problem::new(format!("{} exists already", path.display()), fix).into());
    }
    Ok(())
}

/// Records into a new file, which takes the saved game's place once it holds as much.
pub(super) struct Saver {
    path: PathBuf,
    recorder: Recorder<File>,
    file: File,
    draft: Option<NamedTempFile>,
    /// How many of the earlier turns are still to be recorded.
    behind: usize,
    is_resumed: bool,
    /// Waiting for the disk would hold up a match on the wall clock.
    syncs_each_turn: bool,
    failure: Option<io::Error>,
}

impl Saver {
    pub fn new(
        path: &Path,
        terms: &Terms,
        sitting: Sitting,
        earlier: Option<&Saved>,
    ) -> Result<Self> {
        let open = || -> io::Result<Self> {
            let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
            let draft = NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
            Ok(Self {
                recorder: Recorder::new(draft.as_file().try_clone()?).with_sitting(sitting),
                file: draft.as_file().try_clone()?,
                draft: Some(draft),
                behind: earlier.map_or(0, |saved| saved.turns.len()),
                is_resumed: earlier.is_some(),
                syncs_each_turn: !terms.clock.is_on_the_wall(),
                failure: None,
                path,
            })
        };
        let refuse = |error: io::Error| {
            let reason = match error.kind() {
                io::ErrorKind::NotFound => "there is no such folder".to_owned(),
                kind => kind.to_string(),
            };
            let cause = format!("cannot save to {}: {reason}", path.display());
            Problem::new(cause, "name a file in a folder that you can write to").into()
        };
        open().map_err(refuse)
    }

    fn save(&mut self) {
        if self.behind == 0 && self.failure.is_none() {
            self.failure = self.write().err();
        }
    }

    fn write(&mut self) -> io::Result<()> {
        self.recorder.write_out()?;
        if self.syncs_each_turn || self.draft.is_some() {
            self.file.sync_data()?;
        }
        match self.draft.take() {
            Some(draft) if self.is_resumed => _ = draft.persist(&self.path)?,
            Some(draft) => _ = draft.persist_noclobber(&self.path)?,
            None => {}
        }
        Ok(())
    }

    /// Reports the first failure to save.
    pub fn finish(self) -> Result {
        let saved = self.failure.map_or_else(|| self.file.sync_all(), Err);
        saved.map_err(|error| Failure::system(&format!("save to {}", self.path.display()), &error))
    }
}

impl Observer for Saver {
    fn begin(&mut self, referee: &Referee, seats: &[SeatStart]) {
        self.recorder.begin(referee, seats);
        self.save();
    }

    fn turn(&mut self, referee: &Referee, turn: &Turn) {
        self.recorder.turn(referee, turn);
        self.behind = self.behind.saturating_sub(1);
        self.save();
    }

    fn heartbeat(&mut self, _: &[Seat]) {}

    fn end(&mut self, referee: &Referee, notes: &[Note]) {
        self.recorder.end(referee, notes);
        self.save();
    }
}
