//! What only Linux can do.

use std::{
    collections::HashMap,
    fs, io,
    os::unix::process::ExitStatusExt,
    path::PathBuf,
    process::{Child, ExitStatus},
};

use rustix::{
    io::Errno,
    process::{Pid, Signal, WaitOptions, getpid, kill_process, set_child_subreaper, wait},
    thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity},
};

/// A processor that this process may use.
#[derive(Clone, Copy, Debug)]
pub struct Core(usize);

impl Core {
    /// Keeps the calling thread here, and every process that it starts.
    pub fn pin(self) {
        let mut only = CpuSet::new();
        only.set(self.0);
        // Failing costs only speed.
        let _ = sched_setaffinity(None, &only);
    }
}

/// The processors that this process may use, within its quota.
pub fn cores() -> Vec<Core> {
    let allowed = sched_getaffinity(None).unwrap_or_default();
    let all = (0..CpuSet::MAX_CPU).filter(|&index| allowed.is_set(index));
    // Starting from the current one spreads several arenas over a large machine.
    let mut cores: Vec<Core> = all.map(Core).collect();
    let here = cores.iter().position(|core| core.0 == sched_getcpu()).unwrap_or(0);
    cores.rotate_left(here);
    cores.resize(std::thread::available_parallelism().map_or(1, usize::from), current_core());
    cores
}

/// The processor that the calling thread is on.
pub fn current_core() -> Core {
    Core(sched_getcpu())
}

/// This very program, even if its file has been replaced since it started.
pub fn own_program() -> io::Result<PathBuf> {
    Ok("/proc/self/exe".into())
}

/// Makes orphaned descendants this process's children, so that none can slip away, and closes what
/// the user's shell left open, so that no agent gets it.
pub fn become_supervisor() {
    let _ = set_child_subreaper(Some(getpid()));
    // `pkill arena` must leave the supervisors to clean up.
    let _ = rustix::thread::set_name(c"supervisor");
    let names = fs::read_dir("/proc/self/fd").into_iter().flatten().flatten();
    let open: Vec<i32> =
        names.filter_map(|entry| entry.file_name().to_str()?.parse().ok()).collect();
    for descriptor in open.into_iter().filter(|&descriptor| descriptor > 2) {
        // SAFETY: a supervisor has opened nothing yet, so no object owns any of these.
        #[allow(unsafe_code)]
        unsafe {
            libc::close(descriptor)
        };
    }
}

/// Reports the child's end, and returns when no descendant is left.
pub fn wait_for_family(child: Child, on_exit: impl Fn(ExitStatus)) {
    loop {
        match wait(WaitOptions::empty()) {
            Ok(Some((pid, status))) if pid.as_raw_pid() as u32 == child.id() => {
                on_exit(ExitStatus::from_raw(status.as_raw()));
            }
            Ok(_) | Err(Errno::INTR) => {}
            Err(_) => return,
        }
    }
}

/// Every process on the system.
fn processes() -> impl Iterator<Item = Pid> {
    let names = fs::read_dir("/proc").into_iter().flatten().flatten();
    names.filter_map(|entry| Pid::from_raw(entry.file_name().to_str()?.parse().ok()?))
}

/// Kills the descendants that have left their process group.
pub fn kill_strays() {
    let mut children: HashMap<i32, Vec<Pid>> = HashMap::new();
    for pid in processes() {
        // The name, in brackets, may hold any bytes. The state and the parent follow it.
        let stat = fs::read(format!("/proc/{}/stat", pid.as_raw_pid())).unwrap_or_default();
        let after_name =
            String::from_utf8_lossy(stat.rsplit(|&byte| byte == b')').next().unwrap_or_default());
        if let Some(Ok(parent)) = after_name.split_whitespace().nth(1).map(str::parse) {
            children.entry(parent).or_default().push(pid);
        }
    }
    let mut doomed = children.remove(&getpid().as_raw_pid()).unwrap_or_default();
    while let Some(pid) = doomed.pop() {
        let _ = kill_process(pid, Signal::KILL);
        doomed.extend(children.remove(&pid.as_raw_pid()).unwrap_or_default());
    }
}
