//! Landlock does not guard a file's permissions, owner, times or attributes, nor watching a folder.
//! So those calls are allowed only on the program's own files.

use std::{
    fs,
    os::fd::{AsRawFd, OwnedFd},
    path::{Path, PathBuf},
};

use libc::*;
use rustix::{
    fs::{Mode, OFlags, ResolveFlags, open, openat2},
    io::Errno,
};

use super::Paths;
use crate::confine::{calls::Call, raw::Tid, tracer::Tracer};

/// Whether a call follows a link at the end of its path.
#[derive(Clone, Copy)]
enum Follows {
    Always,
    Never,
    /// Unless this argument has this flag.
    Unless(usize, c_int),
}

/// Which arguments of a call name its file.
#[derive(Clone, Copy)]
pub struct Target {
    descriptor: Option<usize>,
    path: Option<usize>,
    follows: Follows,
}

#[allow(non_upper_case_globals)]
pub fn target(call: c_long) -> Option<Target> {
    let at = |descriptor, path, follows| Some(Target { descriptor, path, follows });
    match call {
        SYS_fchmod | SYS_fchown | SYS_fsetxattr | SYS_fremovexattr => {
            at(Some(0), None, Follows::Always)
        }
        SYS_setxattr | SYS_removexattr => at(None, Some(0), Follows::Always),
        SYS_lsetxattr | SYS_lremovexattr => at(None, Some(0), Follows::Never),
        SYS_fchmodat => at(Some(0), Some(1), Follows::Always),
        SYS_fchownat => at(Some(0), Some(1), Follows::Unless(4, AT_SYMLINK_NOFOLLOW)),
        SYS_utimensat => at(Some(0), Some(1), Follows::Unless(3, AT_SYMLINK_NOFOLLOW)),
        SYS_inotify_add_watch => at(None, Some(1), Follows::Unless(2, IN_DONT_FOLLOW as c_int)),
        #[cfg(target_arch = "x86_64")]
        SYS_chmod | SYS_chown => at(None, Some(0), Follows::Always),
        #[cfg(target_arch = "x86_64")]
        SYS_lchown => at(None, Some(0), Follows::Never),
        _ => None,
    }
}

impl Target {
    /// Fails unless the file is in a folder that the program may write. Its other threads must be stopped.
    pub fn check(
        self,
        call: &mut Call,
        paths: &Paths,
        tracer: &Tracer,
        writable: &[PathBuf],
    ) -> Result<(), Errno> {
        let path = match self.path.filter(|&index| call.args[index] != 0) {
            Some(index) => paths.redirect(call, index, tracer)?,
            None => PathBuf::new(),
        };
        let follows = match self.follows {
            Follows::Always => true,
            Follows::Never => false,
            Follows::Unless(index, flag) => call.int(index) & flag == 0,
        };
        let from = self.descriptor.map_or(AT_FDCWD, |index| call.int(index));
        require_own(&find(call.tid, from, &path, follows)?, writable)
    }
}

/// The file that a thread means by a path from one of its descriptors.
pub fn find(tid: Tid, from: c_int, path: &Path, follows: bool) -> Result<OwnedFd, Errno> {
    let flags = OFlags::PATH | OFlags::CLOEXEC;
    let of_thread = |name: String| open(format!("/proc/{tid}/{name}"), flags, Mode::empty());
    // The C library names a descriptor in this way when it must not follow a link.
    let descriptor =
        path.to_str().and_then(|path| path.strip_prefix("/proc/self/fd/")?.parse::<u32>().ok());
    if let Some(descriptor) = descriptor.filter(|_| follows) {
        return open(format!("/proc/{}/fd/{descriptor}", process_of(tid)?), flags, Mode::empty());
    }
    let start = if from == AT_FDCWD || path.is_absolute() {
        "cwd".to_owned()
    } else {
        format!("fd/{from}")
    };
    let start = of_thread(start).map_err(|_| Errno::BADF)?;
    if path.as_os_str().is_empty() {
        return Ok(start);
    }
    // A link in /proc would lead to this process's files, and not to the thread's.
    let last = if follows { OFlags::empty() } else { OFlags::NOFOLLOW };
    openat2(start, path, flags | last, Mode::empty(), ResolveFlags::NO_MAGICLINKS)
}

/// `/proc/self` is the first thread, which need not have the same descriptors as the caller.
fn process_of(tid: Tid) -> Result<u64, Errno> {
    use crate::confine::procfs;
    procfs::number(&procfs::read(tid, "status"), "Tgid").ok_or(Errno::SRCH)
}

pub fn require_own(file: &OwnedFd, writable: &[PathBuf]) -> Result<(), Errno> {
    let real =
        fs::read_link(format!("/proc/self/fd/{}", file.as_raw_fd())).map_err(|_| Errno::PERM)?;
    if writable.iter().any(|folder| real.starts_with(folder)) { Ok(()) } else { Err(Errno::PERM) }
}
