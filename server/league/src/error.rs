//! Why work on a tournament stopped.

use std::{io, path::Path};

use arena_games::Problem;

/// The result of work on a tournament.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// Why work on a tournament stopped. Nothing that had finished is lost.
#[derive(Debug)]
pub enum Error {
    /// Bad usage or input.
    Input(Problem),
    /// The arena or the system failed.
    Failed(Problem),
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Input(problem)
    }
}

impl Error {
    pub(crate) fn system(doing: &str, error: &io::Error) -> Self {
        let first = match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => "free some space",
            _ => "mend that",
        };
        Self::Failed(Problem::new(
            format!("cannot {doing}: {error}"),
            format!("{first}, and run the same command again; it carries on"),
        ))
    }
}

/// Adds to an I/O error what was being done to which file.
pub(crate) trait OnFile<T> {
    fn on(self, verb: &str, path: &Path) -> Result<T>;
}

impl<T> OnFile<T> for io::Result<T> {
    fn on(self, verb: &str, path: &Path) -> Result<T> {
        self.map_err(|error| Error::system(&format!("{verb} {}", path.display()), &error))
    }
}
