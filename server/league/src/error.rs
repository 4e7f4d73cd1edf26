//! Why work on a tournament stopped.

use std::{io, path::Path};

use arena_games::{Fault, Problem};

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

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Failed(*fault)
    }
}

/// The fault in a game's rules that an error holds, if it holds one.
pub(crate) fn fault_in(error: &io::Error) -> Option<&Problem> {
    error.get_ref()?.downcast_ref()
}

impl Error {
    /// The system refused something that work with no folder needs.
    pub fn refused(doing: &str, error: &io::Error) -> Self {
        let fix = "free what has run out, such as memory or disk space, and try again";
        Self::Failed(
            fault_in(error)
                .cloned()
                .unwrap_or_else(|| Problem::new(format!("cannot {doing}: {error}"), fix)),
        )
    }

    pub(crate) fn system(doing: &str, error: &io::Error) -> Self {
        if let Some(fault) = fault_in(error) {
            return Self::Failed(fault.clone());
        }
        let first = match error.kind() {
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => "free some space",
            _ => "fix the cause",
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

/// A file that the user named could not be read or written.
pub fn file_problem(verb: &str, path: &Path, error: &io::Error) -> Problem {
    let fix = match error.kind() {
        io::ErrorKind::NotFound => "check the spelling of the path, and that its folder exists",
        io::ErrorKind::IsADirectory => "name a file, not a folder",
        io::ErrorKind::PermissionDenied => "check its permissions, or choose another path",
        io::ErrorKind::StorageFull => "free some space, or choose another disk",
        _ => "check the path and its disk",
    };
    Problem::new(format!("cannot {verb} {}: {error}", path.display()), fix)
}
