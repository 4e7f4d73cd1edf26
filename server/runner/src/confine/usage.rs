//! Measuring what a job uses. Without a cgroup, the kernel will not cap a group of processes.

use std::{fs, io::ErrorKind, os::unix::fs::MetadataExt, path::PathBuf, time::Duration};

use rustix::{io::Errno, process::Pid};
use walkdir::WalkDir;

use super::notify::{self, Verdict};
use crate::{Caps, sys};

pub(super) const INTERVAL: Duration = Duration::from_millis(25);
const MAX_THREADS: u64 = 512;
/// The least that a file or folder counts for, so that their number is capped too.
const BLOCK: u64 = 4096;

/// The processes of one job. None can leave its group, so the group is all of them.
pub(super) struct Family {
    pub leader: Pid,
    /// Until then there is no need to search for members.
    has_forked: bool,
}

impl Family {
    pub fn new(leader: Pid) -> Self {
        Self { leader, has_forked: false }
    }

    fn holds(&self, pid: Pid) -> bool {
        notify::group_of(pid.as_raw_pid()) == self.leader.as_raw_pid()
    }

    fn members(&self) -> Vec<Pid> {
        if self.has_forked {
            sys::processes().filter(|&pid| self.holds(pid)).collect()
        } else {
            vec![self.leader]
        }
    }

    /// Whether a signal to this number, as `kill` takes it, stays in the family.
    pub fn is_target(&self, target: i32) -> bool {
        match target {
            1.. => Pid::from_raw(target).is_some_and(|pid| self.holds(pid)),
            _ => target == 0 || target == -self.leader.as_raw_pid(),
        }
    }

    /// Judges a request for another process.
    pub fn admit(&mut self, caps: Caps) -> Verdict {
        let is_full = self.members().len() >= caps.processes;
        self.has_forked = true;
        if is_full { Verdict::Answer(Err(Errno::AGAIN)) } else { Verdict::Proceed }
    }

    /// Says which cap is broken, if one is.
    pub fn check(&self, caps: Caps, writable: &[PathBuf]) -> Result<(), String> {
        let members = self.members();
        let (mut memory_kib, mut threads) = (0, 0);
        for pid in &members {
            if let Some([own, shared, swapped, count]) = memory(pid.as_raw_pid()) {
                memory_kib += own + shared + swapped;
                threads += count;
            }
        }
        if memory_kib > caps.memory_mib << 10 {
            return Err(format!("it used more than {} MiB of memory", caps.memory_mib));
        }
        if threads > MAX_THREADS {
            return Err(format!("it had more than {MAX_THREADS} threads"));
        }
        if disk(writable)? + members.iter().map(|&pid| deleted_files(pid)).sum::<u64>()
            > caps.disk_mib << 20
        {
            return Err(format!("it wrote more than {} MiB of files", caps.disk_mib));
        }
        Ok(())
    }
}

/// A process whose first thread has ended shows its memory only through the others.
fn memory(pid: i32) -> Option<[u64; 4]> {
    let of = |thread: i32| status(thread, ["RssAnon", "RssShmem", "VmSwap", "Threads"]);
    of(pid).or_else(|| {
        let threads = fs::read_dir(format!("/proc/{pid}/task")).ok()?.flatten();
        threads.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).find_map(of)
    })
}

/// Numbers from a thread's status file.
pub(super) fn status<const N: usize>(thread: i32, keys: [&str; N]) -> Option<[u64; N]> {
    let text = fs::read(format!("/proc/{thread}/status")).ok()?;
    let text = String::from_utf8_lossy(&text);
    let value = |key| {
        text.lines().find_map(|line| {
            line.strip_prefix(key)?.strip_prefix(':')?.split_whitespace().next()?.parse().ok()
        })
    };
    keys.into_iter().map(value).collect::<Option<Vec<u64>>>()?.try_into().ok()
}

fn disk(folders: &[PathBuf]) -> Result<u64, String> {
    let mut bytes = 0;
    for entry in folders.iter().flat_map(WalkDir::new) {
        match entry.and_then(|entry| entry.metadata()) {
            Ok(meta) => {
                bytes += BLOCK
                    .max(512 * meta.blocks() / if meta.is_dir() { 1 } else { meta.nlink().max(1) })
            }
            Err(error)
                if error.io_error().is_some_and(|e| {
                    matches!(e.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
                }) => {}
            Err(_) => return Err("it made a folder whose size cannot be measured".to_owned()),
        }
    }
    Ok(bytes)
}

/// The size of the files that a process has deleted and still holds open.
fn deleted_files(pid: Pid) -> u64 {
    let open =
        fs::read_dir(format!("/proc/{}/fd", pid.as_raw_pid())).into_iter().flatten().flatten();
    let files = open.filter_map(|entry| fs::metadata(entry.path()).ok());
    files.filter(|meta| meta.is_file() && meta.nlink() == 0).map(|meta| 512 * meta.blocks()).sum()
}
