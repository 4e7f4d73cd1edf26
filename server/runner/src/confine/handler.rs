//! Judging the system calls that the filter has stopped.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io,
    net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr},
    os::{
        fd::{AsRawFd, OwnedFd},
        unix::{ffi::OsStrExt, fs::FileExt},
    },
    path::{Path, PathBuf},
    time::Instant,
};

use libc::*;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    fs::{Mode, OFlags},
    io::Errno,
    process::{Pid, PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open},
};

use super::{
    notify::{self, Call, Verdict},
    usage::{self, Family},
};
use crate::{Caps, sandbox::Policy, sys};

#[cfg(target_arch = "aarch64")]
#[allow(non_upper_case_globals)]
const SYS_fchmodat2: c_long = 452;

/// Checks that the supervisor will be allowed to connect a job's socket for it.
pub(super) fn probe() -> io::Result<()> {
    let scope = fs::read_to_string("/proc/sys/kernel/yama/ptrace_scope").unwrap_or_default();
    if scope.trim().parse().is_ok_and(|scope: u8| scope > 1) {
        return Err(io::Error::other("it needs kernel.yama.ptrace_scope to be 0 or 1"));
    }
    let borrowed = pidfd_open(getpid(), PidfdFlags::empty())
        .and_then(|own| pidfd_getfd(own, 0, PidfdGetfdFlags::empty()));
    borrowed.map(drop).map_err(|error| {
        io::Error::other(format!("it needs pidfd_getfd, which a container may forbid ({error})"))
    })
}

pub(super) struct Handler {
    listener: OwnedFd,
    caps: Caps,
    /// Its seat, until it has connected. After that the port may become someone else's.
    port: Option<u16>,
    writable: Vec<PathBuf>,
    family: Option<Family>,
}

impl Handler {
    pub fn new(listener: OwnedFd, policy: &Policy, writable: Vec<PathBuf>) -> Self {
        Self { listener, caps: policy.caps, port: policy.port, writable, family: None }
    }

    /// Serves the job until none of it is left.
    pub fn run(mut self, over_limit: fn(String)) {
        let mut next_round = Instant::now() + usage::INTERVAL;
        loop {
            let mut waiting = [PollFd::new(&self.listener, PollFlags::IN)];
            let patience =
                Timespec::try_from(next_round.saturating_duration_since(Instant::now())).ok();
            let _ = poll(&mut waiting, patience.as_ref());
            let events = waiting[0].revents();
            if events.contains(PollFlags::HUP) {
                return;
            }
            if let Some(Ok(call)) =
                events.contains(PollFlags::IN).then(|| notify::receive(&self.listener))
            {
                let verdict = self.judge(&call);
                notify::reply(&self.listener, &call, &verdict);
            }
            let start = Instant::now();
            if start >= next_round {
                if let Some((family, Err(why))) =
                    self.family.as_ref().map(|f| (f, f.check(self.caps, &self.writable)))
                {
                    over_limit(why);
                    return sys::kill_group(family.leader.as_raw_pid() as u32);
                }
                // A large build makes a round slow, and must still get most of the processor.
                next_round = Instant::now() + usage::INTERVAL.max(4 * start.elapsed());
            }
        }
    }

    #[allow(non_upper_case_globals)]
    fn judge(&mut self, call: &Call) -> Verdict {
        let refuse = |errno| Verdict::Answer(Err(errno));
        let Some(family) = &mut self.family else {
            // The job's own code has not started, and its first process is making its group.
            if call.number == SYS_setpgid {
                self.family = Pid::from_raw(call.thread).map(Family::new);
            }
            return Verdict::Proceed;
        };
        let [first, second, third, ..] = call.args;
        match call.number {
            SYS_connect => Verdict::Answer(self.connect(call)),
            SYS_kill | SYS_tkill | SYS_tgkill if family.is_target(first as i32) => Verdict::Proceed,
            SYS_clone if first as c_int & (CLONE_PARENT | NAMESPACES) != 0 => refuse(Errno::PERM),
            SYS_clone => family.admit(self.caps),
            SYS_fchmod => Verdict::Answer(self.chmod(call, first as i32, None, second)),
            SYS_fchmodat | SYS_fchmodat2 => {
                Verdict::Answer(self.chmod(call, first as i32, Some(second), third))
            }
            #[cfg(target_arch = "x86_64")]
            SYS_fork | SYS_vfork => family.admit(self.caps),
            #[cfg(target_arch = "x86_64")]
            SYS_chmod => Verdict::Answer(self.chmod(call, AT_FDCWD, Some(first), second)),
            // Programs stop when these fail, and do not notice when they do nothing.
            SYS_setpgid | SYS_setsid | SYS_utimensat => Verdict::Answer(Ok(())),
            SYS_ioctl => refuse(Errno::NOTTY),
            SYS_fallocate => refuse(Errno::OPNOTSUPP),
            SYS_socket
            | SYS_socketpair
            | SYS_bind
            | SYS_listen
            | SYS_sendto
            | SYS_sendmsg
            | SYS_kill
            | SYS_tkill
            | SYS_tgkill
            | SYS_fcntl
            | SYS_prlimit64
            | SYS_ptrace
            | SYS_sched_setaffinity
            | SYS_setpriority => refuse(Errno::PERM),
            // Libraries take this for an old kernel, and fall back on something older.
            _ => refuse(Errno::NOSYS),
        }
    }

    /// Connects the caller's socket here, to the address that was checked. Letting the call proceed
    /// would let another thread swap the address first.
    fn connect(&mut self, call: &Call) -> Result<(), Errno> {
        let address = socket_address(&read_memory(call, call.args[1], 24)?).ok_or(Errno::ACCESS)?;
        let is_loopback = [Ipv4Addr::LOCALHOST.into(), IpAddr::from(Ipv6Addr::LOCALHOST)]
            .contains(&address.ip().to_canonical());
        self.port.take_if(|port| is_loopback && *port == address.port()).ok_or(Errno::ACCESS)?;
        let process = usage::status(call.thread, ["Tgid"])
            .and_then(|[id]| Pid::from_raw(id as i32))
            .ok_or(Errno::SRCH)?;
        let socket = pidfd_getfd(
            pidfd_open(process, PidfdFlags::empty())?,
            call.args[0] as i32,
            PidfdGetfdFlags::empty(),
        )?;
        rustix::net::connect(socket, &address)
    }

    /// Landlock does not guard permissions, so they are changed here, on files that the job may write.
    fn chmod(
        &self,
        call: &Call,
        descriptor: i32,
        name: Option<u64>,
        mode: u64,
    ) -> Result<(), Errno> {
        let base =
            if descriptor == AT_FDCWD { "cwd".to_owned() } else { format!("fd/{descriptor}") };
        let mut path = Path::new("/proc").join(call.thread.to_string()).join(base);
        if let Some(pointer) = name {
            let bytes = read_memory(call, pointer, PATH_MAX as usize)?;
            path.push(OsStr::from_bytes(bytes.split(|&byte| byte == 0).next().unwrap_or_default()));
        }
        // What is checked and what is changed are one open file, whatever happens to the path.
        let file = rustix::fs::open(path, OFlags::PATH | OFlags::CLOEXEC, Mode::empty())?;
        let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
        let real = fs::read_link(&handle).map_err(|_| Errno::PERM)?;
        if !self.writable.iter().any(|folder| real.starts_with(folder)) {
            return Err(Errno::PERM);
        }
        rustix::fs::chmod(handle, Mode::from_raw_mode(mode as u32 & 0o755))
    }
}

const NAMESPACES: c_int = CLONE_NEWUSER
    | CLONE_NEWNS
    | CLONE_NEWNET
    | CLONE_NEWPID
    | CLONE_NEWIPC
    | CLONE_NEWUTS
    | CLONE_NEWCGROUP;

/// Up to `length` bytes of the caller's memory.
fn read_memory(call: &Call, pointer: u64, length: usize) -> Result<Vec<u8>, Errno> {
    let mut bytes = vec![0; length];
    let count = File::open(format!("/proc/{}/mem", call.thread))
        .and_then(|memory| memory.read_at(&mut bytes, pointer));
    bytes.truncate(count.map_err(|_| Errno::FAULT)?);
    Ok(bytes)
}

/// Reads a `sockaddr_in` or a `sockaddr_in6`.
fn socket_address(bytes: &[u8]) -> Option<SocketAddr> {
    let (&[family_0, family_1, port_0, port_1], rest) = bytes.split_first_chunk()?;
    let ip = match c_int::from(u16::from_ne_bytes([family_0, family_1])) {
        AF_INET => IpAddr::from(*rest.first_chunk::<4>()?),
        AF_INET6 => IpAddr::from(*rest.get(4..)?.first_chunk::<16>()?),
        _ => return None,
    };
    Some(SocketAddr::new(ip, u16::from_be_bytes([port_0, port_1])))
}
