//! What is in a student's folder, but is no part of the submission.

use std::{fmt, path::PathBuf};

/// A file or a whole folder that was left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    /// From the top of the folder or archive that was opened.
    pub path: PathBuf,
    /// Why it was left out.
    pub reason: Omission,
}

/// Why something is left out of a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    /// An editor, a version control system or the operating system keeps it for itself.
    Clutter,
    /// A Python environment, which works only on the machine that made it.
    VirtualEnvironment,
    /// A build made it, and the arena builds from the source.
    BuildOutput,
    /// A link to something that is not in the submission.
    OutsideLink,
    /// A pipe, a socket or a device.
    SpecialFile,
}

/// A clause, to follow the path and a colon.
impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Clutter => "it belongs to an editor, a tool or the system",
            Self::VirtualEnvironment => "a virtual environment works only where it was made",
            Self::BuildOutput => "a build made it, and the arena builds from the source",
            Self::OutsideLink => "it is a link to something outside the submission",
            Self::SpecialFile => "it is not a regular file",
        })
    }
}
