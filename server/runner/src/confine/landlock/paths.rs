//! Leading a program from the paths that everyone shares to private ones.
//!
//! This gives no rights. Landlock still judges the path that the kernel gets.

use std::{
    cell::Cell,
    ffi::OsStr,
    fs, io,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use libc::*;
use rustix::io::Errno;

use crate::{
    Program,
    confine::{calls::Call, processor_files, raw::Tid, tracer::Tracer},
    sandbox::Policy,
    scratch::Scratch,
};

/// What a program may read in `/proc` of its own processes.
const ABOUT_ITSELF: [&str; 12] = [
    "cmdline",
    "comm",
    "environ",
    "io",
    "limits",
    "maps",
    "mounts",
    "smaps",
    "smaps_rollup",
    "stat",
    "statm",
    "status",
];

/// The folders there whose names it may list.
const LISTS: [&str; 2] = ["fd", "task"];

/// Which arguments of a system call are paths.
#[allow(non_upper_case_globals)]
pub fn arguments(call: c_long) -> &'static [usize] {
    match call {
        SYS_chdir | SYS_execve | SYS_statfs | SYS_truncate | SYS_getxattr | SYS_lgetxattr
        | SYS_listxattr | SYS_llistxattr => &[0],
        SYS_openat | SYS_newfstatat | SYS_statx | SYS_faccessat | SYS_faccessat2
        | SYS_readlinkat | SYS_mkdirat | SYS_mknodat | SYS_unlinkat => &[1],
        SYS_renameat2 | SYS_linkat => &[1, 3],
        SYS_symlinkat => &[0, 2],
        #[cfg(target_arch = "x86_64")]
        SYS_open | SYS_creat | SYS_stat | SYS_lstat | SYS_access | SYS_readlink | SYS_mkdir
        | SYS_mknod | SYS_rmdir | SYS_unlink => &[0],
        #[cfg(target_arch = "x86_64")]
        SYS_rename | SYS_link | SYS_symlink => &[0, 1],
        #[cfg(target_arch = "x86_64")]
        SYS_renameat => &[1, 3],
        // This is `renameat`.
        #[cfg(target_arch = "aarch64")]
        38 => &[1, 3],
        _ => &[],
    }
}

pub struct Paths {
    /// A folder that the supervisor writes and the program reads.
    pub stand_ins: PathBuf,
    /// Where its files were built, and where they are now. A program may have the first built in.
    own_files: (PathBuf, PathBuf),
    /// Each shared path, with the private one.
    shared: Vec<(PathBuf, PathBuf)>,
    /// What must be found under its real path, though it may lie in a shared folder.
    real: Vec<PathBuf>,
    /// How many stand-ins have been made.
    made: Cell<u32>,
}

impl Paths {
    pub fn new(
        program: &Program,
        policy: &Policy,
        scratch: &Scratch,
        shared_memory: &Path,
    ) -> io::Result<Self> {
        let (stand_ins, places) = (scratch.root.join("proc"), &scratch.places);
        fs::create_dir(&stand_ins)?;
        let mut real = vec![scratch.root.clone(), PathBuf::from(&program.dir)];
        real.extend(policy.readable.iter().cloned());
        real.extend(policy.readable.iter().filter_map(|path| path.canonicalize().ok()));
        let mut shared: Vec<(PathBuf, PathBuf)> = vec![
            ("/tmp".into(), places.temporary.clone()),
            ("/var/tmp".into(), places.temporary.clone()),
            ("/dev/shm".into(), shared_memory.to_owned()),
        ];
        for (number, (path, content)) in processor_files().into_iter().enumerate() {
            let stand_in = stand_ins.join(format!("processors-{number}"));
            fs::write(&stand_in, content)?;
            shared.push((path.into(), stand_in));
        }
        real.retain(|path| shared.iter().any(|(from, _)| path.starts_with(from) && path != from));
        Ok(Self {
            own_files: (program.dir.clone().into(), places.files.clone()),
            shared,
            real,
            made: Cell::new(0),
            stand_ins,
        })
    }

    /// The private path that stands for this one, if there is one.
    pub fn private(&self, path: &Path) -> Option<PathBuf> {
        let moved = |(from, to): &(PathBuf, PathBuf)| {
            let rest = path.strip_prefix(from).ok()?;
            Some(if rest.as_os_str().is_empty() { to.clone() } else { to.join(rest) })
        };
        if self.own_files.0 != self.own_files.1 && path.starts_with(&self.own_files.0) {
            return moved(&self.own_files);
        }
        let pair = self.shared.iter().find(|(from, _)| path.starts_with(from))?;
        let leads_to_real = |real: &PathBuf| path.starts_with(real) || real.starts_with(path);
        if path != pair.0 && self.real.iter().any(leads_to_real) { None } else { moved(pair) }
    }

    /// Changes a path argument to its private form, and returns the path that the kernel will get.
    pub fn redirect(
        &self,
        call: &mut Call,
        index: usize,
        tracer: &Tracer,
    ) -> Result<PathBuf, Errno> {
        let given = call.text(index)?;
        let path = Path::new(OsStr::from_bytes(&given));
        let Some(private) = self.private(path).or_else(|| self.stand_in(path, call.tid, tracer))
        else {
            return Ok(path.to_owned());
        };
        call.point_at(index, private.as_os_str().as_bytes())?;
        Ok(private)
    }

    /// A fresh copy of a file about one of the program's own processes. Landlock could only open all
    /// of `/proc`, which shows every command line on the machine.
    fn stand_in(&self, path: &Path, caller: Tid, tracer: &Tracer) -> Option<PathBuf> {
        let inside = path.to_str()?.strip_prefix("/proc/")?;
        let (process, name) =
            if inside == "mounts" { ("self", inside) } else { inside.split_once('/')? };
        let process = match process {
            "self" => tracer.process_of(caller)?,
            "thread-self" => caller,
            digits => digits.parse().ok().filter(|&pid| tracer.process_of(pid).is_some())?,
        };
        let is_list = LISTS.contains(&name.trim_end_matches('/'));
        if !is_list && !ABOUT_ITSELF.contains(&name) {
            return None;
        }
        // A few names are used in turn, so that the folder stays small. A reader keeps the old file.
        self.made.set(self.made.get().wrapping_add(1));
        let (original, copy) = (
            format!("/proc/{process}/{name}"),
            self.stand_ins.join((self.made.get() % 32).to_string()),
        );
        let _ = fs::remove_file(&copy).or_else(|_| fs::remove_dir_all(&copy));
        if is_list {
            fs::create_dir(&copy).ok()?;
            for entry in fs::read_dir(original).ok()?.flatten() {
                fs::write(copy.join(entry.file_name()), "").ok()?;
            }
        } else {
            fs::write(&copy, fs::read(original).ok()?).ok()?;
        }
        Some(copy)
    }
}
