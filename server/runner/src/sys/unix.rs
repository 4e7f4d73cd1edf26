//! What every Unix can do.

use std::{
    fs, io,
    os::unix::{
        fs::PermissionsExt,
        process::{CommandExt, ExitStatusExt},
    },
    path::Path,
    process::{Command, ExitStatus},
    time::Duration,
};

use rustix::process::{Pid, Resource, Rlimit, Signal, getrlimit, kill_process_group, setrlimit};
use tokio::process::ChildStderr;

use crate::Usage;

/// Allows as many open files as the system will. The usual 256 or 1024 are too few for 256 agents.
pub fn raise_file_limit() {
    let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
    let wanted = maximum.unwrap_or(u64::MAX).min(8192);
    if current.is_some_and(|current| current < wanted) {
        let _ = setrlimit(Resource::Nofile, Rlimit { current: Some(wanted), maximum });
    }
}

/// Starts a process group, which Ctrl-C at the terminal does not reach.
pub fn detach(command: &mut Command) {
    command.process_group(0);
}

fn signal_group(leader: u32, signal: Signal) {
    if let Some(leader) = Pid::from_raw(leader as i32) {
        // The only failure is that nobody is left in the group.
        let _ = kill_process_group(leader, signal);
    }
}

pub fn kill_group(leader: u32) {
    signal_group(leader, Signal::KILL);
}

pub fn freeze_group(leader: u32, frozen: bool) {
    signal_group(leader, if frozen { Signal::STOP } else { Signal::CONT });
}

/// Reads what a pipe holds, whether or not the runtime has heard of it.
pub fn read_now(pipe: &ChildStderr, chunk: &mut [u8]) -> usize {
    rustix::io::read(pipe, chunk).unwrap_or(0)
}

/// How a process ended, as in "it …".
pub fn describe_exit(status: ExitStatus) -> String {
    let Some(signal) = status.signal() else {
        return format!("exited with status {}", status.code().unwrap_or(-1));
    };
    let meaning = match Signal::from_named_raw(signal) {
        Some(Signal::SEGV | Signal::BUS) => " (a bad memory access)",
        Some(Signal::ABORT) => " (an abort or a failed assertion)",
        Some(Signal::FPE) => " (a division by zero)",
        Some(Signal::PIPE) => " (a write to a closed connection)",
        Some(Signal::XFSZ) => " (a file over the size limit)",
        _ => "",
    };
    format!("was killed by signal {signal}{meaning}")
}

pub fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|meta| meta.is_file() && meta.permissions().mode() & 0o111 != 0)
}

pub fn make_executable(file: &fs::File) -> io::Result<()> {
    file.set_permissions(fs::Permissions::from_mode(0o755))
}

/// Gives a folder's owner full access to it again.
pub fn unlock_folder(path: &Path) -> io::Result<()> {
    fs::set_permissions(path, fs::Permissions::from_mode(0o700))
}

/// What the children that this process has waited for have used.
#[allow(unsafe_code)]
pub fn usage_of_children() -> Usage {
    // SAFETY: the struct holds only numbers, and the call writes one of it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &raw mut usage);
        usage
    };
    let time = |time: libc::timeval| Duration::new(time.tv_sec as u64, 1000 * time.tv_usec as u32);
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Usage {
        cpu: Some(time(usage.ru_utime) + time(usage.ru_stime)),
        peak_memory: Some(usage.ru_maxrss as u64 * unit),
    }
}

/// This machine's name on its network.
pub fn machine_name() -> String {
    rustix::system::uname().nodename().to_string_lossy().into_owned()
}

/// Whether this process was told to ignore the loss of its terminal, as by `nohup`.
#[allow(unsafe_code)]
pub fn ignores_hangup() -> bool {
    // SAFETY: zeros are a valid action, and the call only writes the current one over it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &raw mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}
