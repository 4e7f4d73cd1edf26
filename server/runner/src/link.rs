//! What the arena and a supervisor say to each other.
//!
//! The arena writes one program as a line of JSON, and then orders of one byte each. The supervisor
//! answers with lines of JSON. When the arena's end closes, which also happens when the arena is
//! killed, the supervisor ends the program and every descendant.

use std::{
    ffi::OsString,
    io::{self, Write},
    process::{ExitStatus, Stdio},
    time::Duration,
};

use serde::{Deserialize, Serialize};

use crate::sys;

/// The only argument of a process that is to act as a supervisor.
pub(crate) const ARGUMENT: &str = "--supervisor";
/// Take a confined program off the processor, and answer with [`Report::Frozen`].
pub(crate) const FREEZE: u8 = b'f';
/// Let it run again.
pub(crate) const THAW: u8 = b't';
/// Answer with [`Report::Asleep`] when none of a confined program's threads runs any more.
pub(crate) const WATCH: u8 = b'w';
/// Freeze it as soon as it runs again after that, and answer with [`Report::Woken`].
pub(crate) const GUARD: u8 = b'g';

/// What a program used, with all its descendants. A system may not be able to tell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Usage {
    /// Its time on the processor.
    pub cpu: Option<Duration>,
    /// The most memory that it was seen to hold, in bytes. Unconfined, this is its largest process's.
    pub peak_memory: Option<u64>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Report {
    /// It has made this folder, and will remove it.
    Scratch(OsString),
    /// The program runs unconfined, and leads this process group.
    Started(u32),
    /// The program runs confined, under the process with this ID.
    Confined(u32),
    /// The program could not be started, for this reason.
    Unstartable(String),
    /// The program is off the processor, and holds about this many bytes of memory.
    Frozen(u64),
    /// The same, but by its own choice.
    Asleep(u64),
    /// It has run again, and has been frozen.
    Woken,
    /// The program is being ended for this reason.
    OverLimit(String),
    /// Its first process has ended.
    Exited {
        success: bool,
        how: String,
        /// It may have been ended from outside, and the supervisor cannot tell.
        in_doubt: bool,
    },
    /// The supervisor or the machine has failed, for this reason. The program is not to blame.
    Failed(String),
    /// Nothing of the program is left. This is the last report.
    Done(Usage),
}

impl Report {
    pub fn exited(status: ExitStatus, in_doubt: bool) -> Self {
        Self::Exited { success: status.success(), how: sys::describe_exit(status), in_doubt }
    }

    pub fn send(&self) {
        let line = serde_json::to_string(self).unwrap_or_default() + "\n";
        // The arena may be gone, and the cleaning up must still happen.
        let _ = io::stdout().write_all(line.as_bytes());
    }
}

/// The arena's end of a supervisor's standard input. A socket can also bring descriptors back.
#[cfg(unix)]
pub(crate) type Control = std::os::unix::net::UnixStream;
#[cfg(not(unix))]
pub(crate) type Control = io::PipeWriter;

/// The arena's end, and the supervisor's.
#[cfg(unix)]
pub(crate) fn control_channel() -> io::Result<(Control, Stdio)> {
    let (ours, theirs) = Control::pair()?;
    Ok((ours, std::os::fd::OwnedFd::from(theirs).into()))
}

#[cfg(not(unix))]
pub(crate) fn control_channel() -> io::Result<(Control, Stdio)> {
    let (theirs, ours) = io::pipe()?;
    Ok((ours, theirs.into()))
}
