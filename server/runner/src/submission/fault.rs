//! Why a submission does not become a program.

use std::io;

use arena_input::Problem;

/// Why a submission cannot be made ready.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// It is not an agent that can be run here.
    #[error(transparent)]
    Unusable(#[from] Problem),
    /// It has too many files or bytes.
    #[error(transparent)]
    TooLarge(Problem),
    /// Its build failed. The text says how, and may quote the build.
    #[error("{0}")]
    BuildFailed(String),
    /// The arena itself failed, as on a full disk.
    #[error(transparent)]
    Arena(#[from] io::Error),
}
