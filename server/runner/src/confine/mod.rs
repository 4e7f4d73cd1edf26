//! Confinement on Linux, with no root, daemon or namespace.
//!
//! Landlock decides which files a job can open. A seccomp filter lets harmless system calls through
//! and stops the rest, for a thread of the supervisor to judge. That thread also measures the caps.

mod filter;
mod handler;
mod notify;
mod usage;

use std::{
    io,
    os::fd::OwnedFd,
    path::PathBuf,
    process::{Child, Command},
    sync::mpsc,
    thread,
};

use handler::Handler;
use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr,
    Scope, path_beneath_rules,
};
use rustix::{
    process::{Resource, Rlimit, getrlimit, setrlimit},
    thread::{CapabilitySet, CapabilitySets, set_capabilities},
};

use crate::{Caps, sandbox::Policy};

/// Starts a command in confinement, in a process group of its own that it cannot leave.
///
/// The outer error says that this system cannot confine; the inner one is the command's. `over_limit`
/// is told why, just before the job is ended for breaking a cap.
pub fn spawn(
    mut command: Command,
    policy: &Policy,
    writable: Vec<PathBuf>,
    over_limit: fn(String),
) -> io::Result<io::Result<Child>> {
    handler::probe()?;
    set_limits(policy.caps)?;
    let (sender, listener) = mpsc::channel();
    // Landlock and seccomp bind one thread and what it starts. So a thread takes them on, starts the
    // job and ends, and the rest of the supervisor stays free.
    thread::scope(|scope| {
        let starter = scope.spawn(|| {
            let sender = sender;
            let _ = sender.send(restrict(policy, &writable)?);
            Ok(command.spawn())
        });
        if let Ok(listener) = listener.recv() {
            let handler = Handler::new(listener, policy, writable.clone());
            thread::spawn(move || handler.run(over_limit));
        }
        starter.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The usage monitor enforces the caps. These limits, which each process inherits, bound what can happen
/// between two of its rounds. A limit on address space would break the JVM and Node.
fn set_limits(caps: Caps) -> io::Result<()> {
    let limits = [
        (Resource::Data, (2 * caps.memory_mib + 1024) << 20),
        (Resource::Fsize, (caps.disk_mib + 1) << 20),
        (Resource::Nofile, 512),
        (Resource::Core, 0),
    ];
    limits.into_iter().try_for_each(|(resource, limit)| {
        let limit = Some(getrlimit(resource).maximum.map_or(limit, |most| most.min(limit)));
        Ok(setrlimit(resource, Rlimit { current: limit, maximum: limit })?)
    })
}

/// Confines the calling thread, and returns the descriptor on which its stopped calls arrive.
fn restrict(policy: &Policy, writable: &[PathBuf]) -> io::Result<OwnedFd> {
    restrict_files(policy, writable).map_err(|error| {
        io::Error::other(format!(
            "it needs Landlock version 3, which Linux has from 6.2 on if it is enabled ({error})"
        ))
    })?;
    let none = CapabilitySet::empty();
    set_capabilities(None, CapabilitySets { effective: none, permitted: none, inheritable: none })?;
    notify::install(&filter::program()?)
        .map_err(|error| io::Error::other(format!("seccomp refused a filter ({error})")))
}

fn restrict_files(policy: &Policy, writable: &[PathBuf]) -> Result<(), landlock::RulesetError> {
    // Before version 3, a file that could be read could also be truncated.
    let all = AccessFs::from_all(ABI::V3);
    Ruleset::default()
        .set_compatibility(CompatLevel::HardRequirement)
        .handle_access(all)?
        // The filter guards signals too, so this is only a second line where the kernel has it.
        .set_compatibility(CompatLevel::BestEffort)
        .scope(Scope::Signal)?
        .create()?
        .add_rules(path_beneath_rules(&policy.readable, AccessFs::from_read(ABI::V3)))?
        .add_rules(path_beneath_rules(
            writable.iter().map(PathBuf::as_path).chain(["/dev/null".as_ref()]),
            all,
        ))?
        .restrict_self()
        .map(drop)
}
