//! Confinement by Landlock, for systems that forbid user namespaces.
//!
//! Landlock decides which files a program can open. The program shares the machine's `/tmp` and its
//! network, so the supervisor leads it to a folder of its own, and judges each connection.

mod metadata;
mod network;
mod paths;

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
};

use landlock::{
    ABI, Access, AccessFs, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr,
    Scope, path_beneath_rules,
};
use libc::*;
use network::Network;
use paths::Paths;
use rustix::io::Errno;

use super::{
    calls::{Action, Call, Judge, Verdict},
    filter::{self, Rule, masked, socket_of},
    launch::Launch,
    monitor::Monitor,
    storage::Store,
    tracer::Tracer,
    watch::Watch,
};
use crate::{
    Program, Usage,
    program::{Places, Workspace},
    sandbox::Policy,
    scratch::Scratch,
    tree::{self, Tree},
};

pub fn supervise(program: &Program, policy: &Policy) -> io::Result<Usage> {
    let scratch = Scratch::new(program)?;
    let Places { files, home, temporary } = &scratch.places;
    let shared_memory = scratch.root.join("shm");
    fs::create_dir(&shared_memory)?;
    let writable = [files.canonicalize()?, home.clone(), temporary.clone(), shared_memory.clone()];
    let paths = Paths::new(program, policy, &scratch, &shared_memory)?;
    let mut readable = Readable { whole: vec![paths.stand_ins.clone()], listed: Vec::new() };
    for path in policy.readable.iter().filter_map(|path| path.canonicalize().ok()) {
        readable.add_around(path, &policy.hidden);
    }

    let mut command = program.command(Some(&scratch.places));
    command.envs(["USER", "LOGNAME"].map(|name| (name, "agent")));
    // Java takes its home from the list of users, and not from HOME.
    if let Some((name, options)) = program.env.iter().find(|(name, _)| name == "_JAVA_OPTIONS") {
        command.env(name, format!("{} -Duser.home=\"{}\"", options.display(), home.display()));
    }
    let size = Tree::read(files)?.items.iter().map(|(_, meta)| meta.len()).sum();
    let launch = Launch {
        command,
        filter: filter::compile(&rules())?,
        largest_file: policy.caps.largest_file(size),
        restrict: &|| restrict(&readable, &writable),
    };
    let stores = writable[..3].iter().cloned().map(Store::Folder).collect();
    let monitor =
        Monitor::new(policy.caps, stores, None, vec![Store::Folder(shared_memory.clone())]);
    let mut guard = Guard { paths, network: Network::new(policy.ports), writable: &writable };
    let watch = Watch {
        judge: Judge::new(policy.caps, &shared_memory),
        guard: &mut |call, tracer| guard.judge(call, tracer),
        monitor,
        on_disk: &scratch.places.disks(),
        own_id: std::process::id(),
    };
    let usage = watch.run(launch);
    if program.workspace == Workspace::Build {
        tree::make_ordinary(files);
    }
    usage
}

fn rules() -> BTreeMap<c_long, Rule> {
    // A datagram can go to any address without `connect`, and so can TCP's Fast Open.
    let mut sockets =
        vec![socket_of(AF_UNIX, SOCK_STREAM, 0), socket_of(AF_UNIX, SOCK_SEQPACKET, 0)];
    for family in [AF_INET, AF_INET6] {
        sockets.extend([0, IPPROTO_TCP].map(|protocol| socket_of(family, SOCK_STREAM, protocol)));
    }
    let unless = |argument, flag| Rule::AllowIf(vec![vec![masked(argument, flag, 0)]]);
    let on_a_descriptor =
        |argument| Rule::AllowIf(vec![vec![masked(argument, AT_EMPTY_PATH, AT_EMPTY_PATH)]]);
    let mut rules = filter::rules();
    for (&call, rule) in &mut rules {
        if !paths::arguments(call).is_empty() || metadata::target(call).is_some() {
            *rule = Rule::Stop;
        }
    }
    rules.extend([SYS_socket, SYS_socketpair].map(|call| (call, Rule::AllowIf(sockets.clone()))));
    rules.extend([SYS_bind, SYS_listen, SYS_connect].map(|call| (call, Rule::Stop)));
    rules.extend([
        (SYS_sendto, unless(3, MSG_FASTOPEN)),
        (SYS_sendmsg, unless(2, MSG_FASTOPEN)),
        (SYS_sendmmsg, unless(3, MSG_FASTOPEN)),
        (SYS_newfstatat, on_a_descriptor(3)),
        (SYS_statx, on_a_descriptor(2)),
    ]);
    rules
}

/// Judges the calls that Landlock does not guard.
struct Guard<'a> {
    paths: Paths,
    network: Network,
    writable: &'a [PathBuf],
}

impl Guard<'_> {
    #[allow(non_upper_case_globals)]
    fn judge(&mut self, call: &mut Call, tracer: &mut Tracer) -> Option<Verdict> {
        let target = metadata::target(call.number);
        if target.is_none() && !matches!(call.number, SYS_bind | SYS_listen | SYS_connect) {
            let arguments = paths::arguments(call.number);
            // Landlock judges whatever path the kernel ends up with, so a failure here is harmless.
            arguments.iter().for_each(|&index| _ = self.paths.redirect(call, index, tracer));
            return (!arguments.is_empty()).then_some(Ok(Action::Proceed));
        }
        // With every other thread stopped, what is checked cannot change before the kernel reads it.
        if !tracer.stop_all() {
            return Some(Err(Errno::AGAIN));
        }
        Some(match target {
            Some(target) => target.check(call, &self.paths, tracer, self.writable).map(|()| {
                call.run_alone(tracer);
                Action::Started
            }),
            None => self.network.judge(call, tracer, &self.paths, self.writable),
        })
    }
}

struct Readable {
    whole: Vec<PathBuf>,
    /// Folders whose names can be listed, at any depth.
    listed: Vec<PathBuf>,
}

impl Readable {
    /// Adds a path, or if something hidden lies inside it, everything in it but the way to that.
    fn add_around(&mut self, path: PathBuf, hidden: &[PathBuf]) {
        let inside: Vec<&PathBuf> =
            hidden.iter().filter(|secret| secret.starts_with(&path)).collect();
        if inside.is_empty() {
            return self.whole.push(path);
        }
        if hidden.contains(&path) {
            return;
        }
        let children =
            fs::read_dir(&path).into_iter().flatten().flatten().map(|entry| entry.path());
        children
            .filter(|child| !child.is_symlink())
            .for_each(|child| self.add_around(child, hidden));
        if !inside.iter().any(|secret| secret.is_dir()) {
            self.listed.push(path);
        }
    }
}

fn restrict(readable: &Readable, writable: &[PathBuf]) -> io::Result<()> {
    // Before version 3, a file that could be read could also be truncated.
    let all = AccessFs::from_all(ABI::V3);
    let writable = writable
        .iter()
        .map(PathBuf::as_path)
        .chain(["/dev/full", "/dev/null", "/dev/zero"].map(Path::new));
    let attempt = || {
        Ruleset::default()
            .set_compatibility(CompatLevel::HardRequirement)
            .handle_access(all)?
            // The supervisor guards signals too, so this is only a second line where the kernel has it.
            .set_compatibility(CompatLevel::BestEffort)
            .scope(Scope::Signal)?
            .create()?
            .add_rules(path_beneath_rules(&readable.whole, AccessFs::from_read(ABI::V3)))?
            .add_rules(path_beneath_rules(&readable.listed, AccessFs::ReadDir))?
            .add_rules(path_beneath_rules(writable, all))?
            .restrict_self()
    };
    attempt().map(drop).map_err(|error| match error {
        landlock::RulesetError::HandleAccesses(_) => {
            io::Error::other("this kernel does not offer version 3 of Landlock")
        }
        other => io::Error::other(format!("cannot use Landlock: {other}")),
    })
}
