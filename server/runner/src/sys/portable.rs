//! Doing without Linux. Matches are not pinned, and a descendant that leaves its process group is
//! out of reach.

use std::{
    io,
    path::PathBuf,
    process::{Child, ExitStatus},
};

/// A processor that this process may use.
#[derive(Clone, Copy, Debug)]
pub struct Core(());

impl Core {
    /// Leaves the placing of threads to the system.
    pub fn pin(self) {}
}

/// One for each processor that this process may use.
pub fn cores() -> Vec<Core> {
    vec![Core(()); std::thread::available_parallelism().map_or(1, usize::from)]
}

/// The processor that the calling thread is on.
pub fn current_core() -> Core {
    Core(())
}

pub fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe()
}

pub fn become_supervisor() {
    #[cfg(windows)]
    super::job::join();
}

/// Reports the child's end. Its descendants cannot be waited for, so they end with it.
pub fn wait_for_family(mut child: Child, on_exit: impl Fn(ExitStatus)) {
    if let Ok(status) = child.wait() {
        on_exit(status);
    }
    super::kill_group(child.id());
}

pub fn kill_strays() {}
