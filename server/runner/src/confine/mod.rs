//! Confinement on Linux, with no root or daemon. `docs/confinement.md` says what it guarantees.
//!
//! Either [`namespaces`] or [`landlock`] decides what a program can reach. Under both, the supervisor
//! traces every thread of it, and a seccomp filter stops the few system calls that need a decision.
//! Tracing is what makes the guards exact: a traced thread cannot undo its freeze, no fork is missed,
//! a stopped call is never interrupted by a signal, and the program dies with its supervisor.

mod calls;
mod filter;
mod landlock;
mod launch;
mod monitor;
mod namespaces;
mod procfs;
mod raw;
mod slumber;
mod storage;
mod tracer;
mod watch;

use std::{fs, io};

pub use namespaces::receive_listeners;
pub use raw::cpu_time;

use crate::{Confinement, Program, Usage, sandbox::Policy};

/// The files that tell a program of the processors, each with what it is to find there. It is told of
/// four, so that a pool of the default size fits the cap on processes on every machine.
fn processor_files() -> [(&'static str, String); 2] {
    let real = fs::read_to_string("/proc/stat").unwrap_or_default();
    let times = real.lines().find_map(|line| line.strip_prefix("cpu ")).unwrap_or_default();
    let mut stat: String =
        ["cpu ", "cpu0", "cpu1", "cpu2", "cpu3"].map(|name| format!("{name}{times}\n")).concat();
    stat.extend(real.split_inclusive('\n').filter(|line| !line.starts_with("cpu")));
    [("/sys/devices/system/cpu/online", "0-3\n".to_owned()), ("/proc/stat", stat)]
}

/// Runs a program to its end. The calling process must have only one thread.
pub fn supervise(program: &Program, policy: &Policy) -> io::Result<Usage> {
    // This leaves the terminal, and makes sure that no stranger shares a process group with it.
    rustix::process::setsid()?;
    // If the machine runs out of memory, an agent should go before the arena does.
    let _ = fs::write("/proc/self/oom_score_adj", "500");
    match policy.confinement {
        Confinement::Namespaces => namespaces::supervise(program, policy),
        Confinement::Landlock => landlock::supervise(program, policy),
    }
}

/// Adds to an error what could not be done.
trait Doing<T> {
    fn doing(self, what: &str) -> io::Result<T>;
}

impl<T, E: Into<io::Error>> Doing<T> for Result<T, E> {
    fn doing(self, what: &str) -> io::Result<T> {
        self.map_err(|error| {
            let error = error.into();
            io::Error::new(error.kind(), format!("cannot {what}: {error}"))
        })
    }
}
