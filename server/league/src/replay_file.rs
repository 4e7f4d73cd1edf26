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
    /// It comes after `file`, because fields are dropped in order, and NFS and Windows cannot
    /// cleanly remove an open file.
    placeholder: Placeholder,
}

/// Removes a file that did not exist before, and in which nothing has been recorded.
struct Placeholder(Option<PathBuf>);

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
        let placeholder = Placeholder(existing.is_none().then(|| path.to_owned()));
        Ok(Self { path: path.to_owned(), file, placeholder })
    }

    /// Empties the file, and gives the recorder that writes into it.
    pub fn start(&mut self) -> Result<Recorder<File>> {
        self.placeholder.0 = None;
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

impl Drop for Placeholder {
    fn drop(&mut self) {
        if let Some(path) = &self.0 {
            let _ = fs::remove_file(path);
        }
    }
}
