//! The file that `--replay` names.

use std::{
    fs::{self, File},
    io::{self, BufReader},
    path::{Path, PathBuf},
};

use arena_games::Problem;
use arena_host::replay::{self, Recorder};

use crate::{Error, Result, file_problem};

/// A file that is known to be writable, but is left as it was until a match really starts.
pub struct ReplayFile {
    path: PathBuf,
    file: File,
    /// It did not exist, and nothing has been recorded.
    is_placeholder: bool,
}

impl ReplayFile {
    /// Opens the file, unless it holds something other than a replay.
    pub fn reserve(path: &Path) -> Result<Self> {
        let existing = fs::metadata(path).ok();
        let has_content = existing.as_ref().is_some_and(|meta| meta.is_file() && meta.len() > 0);
        if has_content
            && !File::open(path).is_ok_and(|file| replay::is_replay(BufReader::new(file)))
        {
            let cause = format!("{} exists and is not a replay", path.display());
            return Err(Problem::new(
                cause,
                "give --replay another name, or delete that file first",
            )
            .into());
        }
        let file = File::options().write(true).create(true).truncate(false).open(path);
        let file = file.map_err(|error| file_problem("write", path, &error))?;
        Ok(Self { path: path.to_owned(), file, is_placeholder: existing.is_none() })
    }

    /// Empties the file, and gives the recorder that writes into it.
    pub fn start(&mut self) -> Result<Recorder<File>> {
        self.is_placeholder = false;
        let emptied = self.if_regular(|file| file.set_len(0)).and_then(|()| self.file.try_clone());
        Ok(Recorder::new(emptied.map_err(|error| self.failure(&error))?))
    }

    /// Makes sure that the whole replay is on the disk.
    pub fn finish(&self, recorder: Recorder<File>) -> Result {
        recorder
            .finish()
            .and_then(|_| self.if_regular(File::sync_all))
            .map_err(|error| self.failure(&error))
    }

    /// A pipe or a device can be neither emptied nor synced.
    fn if_regular(&self, action: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
        if self.file.metadata()?.is_file() { action(&self.file) } else { Ok(()) }
    }

    fn failure(&self, error: &io::Error) -> Error {
        Error::Failed(file_problem("write the replay to", &self.path, error))
    }
}

impl Drop for ReplayFile {
    fn drop(&mut self) {
        if self.is_placeholder {
            let _ = fs::remove_file(&self.path);
        }
    }
}
