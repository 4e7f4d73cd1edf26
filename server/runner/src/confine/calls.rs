//! Judging the system calls that stop for the supervisor under every kind of confinement.
//!
//! Only numbers are judged here. What a pointer leads to could be changed by another thread.

use std::{io, os::unix::ffi::OsStrExt, path::Path};

use libc::*;
use rustix::io::Errno;

use super::{
    filter::{F_SETSIG, FORBIDDEN_CLONES},
    raw::{self, Registers, Tid},
    tracer::{Fork, Tracer},
};
use crate::Caps;

/// How much of a thread's memory is read at once.
const BLOCK: usize = 512;

/// A thread that is about to make a system call.
pub struct Call {
    pub tid: Tid,
    pub number: c_long,
    /// As the program gave them.
    pub args: [u64; 6],
    pub original: Registers,
    /// What the kernel is to see instead, if anything.
    changed: Option<Registers>,
    /// How much has been put below the thread's stack.
    pushed: u64,
}

impl Call {
    pub fn read(tid: Tid) -> io::Result<Self> {
        let original = Registers::read(tid)?;
        Ok(Self {
            tid,
            number: original.number(),
            args: original.arguments(),
            original,
            changed: None,
            pushed: 0,
        })
    }

    /// An argument that the kernel takes as an `int`.
    pub fn int(&self, index: usize) -> c_int {
        self.args[index] as c_int
    }

    /// The `length` bytes that an argument points at.
    pub fn bytes(&self, index: usize, length: usize) -> Result<Vec<u8>, Errno> {
        let mut bytes = self.read_until(index, |bytes| bytes.len() >= length)?;
        bytes.truncate(length);
        Ok(bytes)
    }

    /// The text that an argument points at, without its NUL.
    pub fn text(&self, index: usize) -> Result<Vec<u8>, Errno> {
        let has_ended = |bytes: &[u8]| bytes[bytes.len().saturating_sub(BLOCK)..].contains(&0);
        let mut bytes =
            self.read_until(index, |bytes| has_ended(bytes) || bytes.len() > PATH_MAX as usize)?;
        bytes.truncate(bytes.iter().position(|&byte| byte == 0).ok_or(Errno::NAMETOOLONG)?);
        Ok(bytes)
    }

    fn read_until(
        &self,
        index: usize,
        is_enough: impl Fn(&[u8]) -> bool,
    ) -> Result<Vec<u8>, Errno> {
        let mut bytes = Vec::new();
        while !is_enough(&bytes) {
            // An aligned block or word never reaches into the next page, which may not be there.
            let address = self.args[index].wrapping_add(bytes.len() as u64);
            let block = &mut [0; BLOCK][address as usize % BLOCK..];
            if raw::read_memory(self.tid, address, block).is_ok() {
                bytes.extend_from_slice(block);
            } else {
                let word = raw::peek(self.tid, address & !7).map_err(|_| Errno::FAULT)?;
                bytes.extend_from_slice(&word[(address & 7) as usize..]);
            }
        }
        Ok(bytes)
    }

    pub fn set_argument(&mut self, index: usize, value: u64) {
        *self.changed.get_or_insert(self.original).argument(index) = value;
    }

    /// Makes an argument point at these bytes and a NUL, which go below the thread's stack.
    pub fn point_at(&mut self, index: usize, bytes: &[u8]) -> Result<(), Errno> {
        /// A function may keep data this far below the stack pointer.
        const RED_ZONE: u64 = 128;
        let mut padded = bytes.to_vec();
        padded.resize((bytes.len() + 1).next_multiple_of(8), 0);
        self.pushed += padded.len() as u64;
        let start = self.original.stack().wrapping_sub(RED_ZONE + self.pushed) & !7;
        for (offset, word) in (0..).step_by(8).zip(padded.as_chunks().0) {
            raw::poke(self.tid, start.wrapping_add(offset), *word).map_err(|_| Errno::FAULT)?;
        }
        self.set_argument(index, start);
        Ok(())
    }

    pub fn is_changed(&self) -> bool {
        self.changed.is_some()
    }

    /// Hands the changes to the kernel. That fails only if the thread has just been killed.
    pub fn apply(&self) {
        let _ = self.changed.map(|registers| registers.write(self.tid));
    }

    /// Makes the call while the other threads stay stopped. Returns its result, unless it sleeps.
    pub fn run_alone(&self, tracer: &mut Tracer) -> Option<i64> {
        self.apply();
        let mut registers = tracer.run_alone(self.tid).then(|| Registers::read(self.tid))?.ok()?;
        Some(*registers.result() as i64)
    }

    /// Makes the call return this, and do nothing.
    pub fn answer(&self, result: Result<(), Errno>) {
        let mut registers = self.original;
        *registers.result() =
            result.err().map_or(0, |errno| -i64::from(errno.raw_os_error())) as u64;
        // This fails only if the thread has just been killed.
        let _ = registers.set_number(self.tid, -1).and_then(|()| registers.write(self.tid));
    }
}

/// What becomes of a call. An error is what it fails with.
pub type Verdict = Result<Action, Errno>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// The kernel carries it out.
    Proceed,
    /// It is told that it succeeded, and nothing is done.
    Pretend,
    /// The kernel carries it out, and then the memory that it mapped is measured.
    MapShared,
    /// The kernel carries it out, and no other fork is judged meanwhile.
    Fork,
    /// It is judged again when the fork that is under way is over.
    AwaitFork,
    /// It has been let go already.
    Started,
}

/// The signals that a program may have sent to itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct OwnSignals(u64);

impl OwnSignals {
    fn add(&mut self, signal: c_int) {
        self.0 |= 1u64.checked_shl(signal as u32).unwrap_or(0);
    }

    pub fn holds(self, signal: c_int) -> bool {
        self.0 >> signal & 1 == 1
    }
}

pub struct Judge<'a> {
    max_processes: usize,
    /// Where its shared memory is, as it sees that.
    shared_memory: &'a Path,
    pub own_signals: OwnSignals,
}

impl<'a> Judge<'a> {
    pub fn new(caps: Caps, shared_memory: &'a Path) -> Self {
        Self { max_processes: caps.processes, shared_memory, own_signals: OwnSignals::default() }
    }

    #[allow(non_upper_case_globals)]
    pub fn judge(&mut self, call: &mut Call, tracer: &mut Tracer) -> Verdict {
        let own = |tid: Tid| {
            if tid == 0 || tracer.holds(tid) { Ok(Action::Proceed) } else { Err(Errno::SRCH) }
        };
        let own_group = |group: Tid, errno| {
            if group == 0 || tracer.holds_group(group) { Ok(Action::Proceed) } else { Err(errno) }
        };
        let [first, second, third] = [0, 1, 2].map(|index| call.int(index));
        match call.number {
            SYS_clone if first & FORBIDDEN_CLONES != 0 => Err(Errno::PERM),
            SYS_clone => {
                self.own_signals.add(first & CSIGNAL);
                self.fork(call.tid, first & CLONE_VM != 0, tracer)
            }
            #[cfg(target_arch = "x86_64")]
            SYS_fork | SYS_vfork => self.fork(call.tid, call.number == SYS_vfork, tracer),

            // Signal 0 only asks whether a process is there.
            SYS_kill if second == 0 && first > 0 => Ok(Action::Proceed),
            SYS_kill if first < 0 => {
                self.sending(second, own_group(first.wrapping_neg(), Errno::SRCH))
            }
            SYS_kill | SYS_tkill | SYS_rt_sigqueueinfo => self.sending(second, own(first)),
            SYS_tgkill | SYS_rt_tgsigqueueinfo => self.sending(third, own(first)),
            SYS_pidfd_send_signal => self.sending(second, Ok(Action::Proceed)),
            SYS_pidfd_open => own(first),
            SYS_prctl if first == PR_SET_PDEATHSIG => self.sending(second, Ok(Action::Proceed)),
            SYS_fcntl if second == F_SETSIG => self.sending(third, Ok(Action::Proceed)),
            SYS_fcntl if second == F_SETOWN && third < 0 => {
                own_group(third.wrapping_neg(), Errno::SRCH)
            }
            SYS_fcntl if second == F_SETOWN => own(third),
            SYS_timer_create => {
                self.own_signals = OwnSignals(u64::MAX);
                Ok(Action::Proceed)
            }
            // A limit on processor time ends a process with a kill.
            SYS_prlimit64 if call.args[2] != 0 && second == RLIMIT_CPU as c_int => {
                self.sending(SIGKILL, own(first))
            }
            SYS_prlimit64 => own(first),
            SYS_setpgid if second == first || tracer.process_of(call.tid) == Some(second) => {
                own(first)
            }
            SYS_setpgid => own(first).and(own_group(second, Errno::PERM)),

            // An agent stays on its core, at one priority, and where the monitor can see into it.
            SYS_sched_setaffinity | SYS_sched_setscheduler | SYS_sched_setparam => {
                own(first).and(Ok(Action::Pretend))
            }
            SYS_setpriority if first == PRIO_PROCESS as c_int => own(second),
            SYS_prctl => Ok(Action::Pretend),

            SYS_mmap => Ok(Action::MapShared),
            SYS_memfd_create => self.memory_file(call),
            // It would take a disk's space faster than the monitor looks. Libraries write zeros instead.
            SYS_fallocate => Err(Errno::OPNOTSUPP),
            SYS_ioctl => Err(Errno::NOTTY),
            SYS_fcntl => Err(Errno::INVAL),
            SYS_socket | SYS_socketpair | SYS_sendto | SYS_sendmsg | SYS_sendmmsg | SYS_ptrace
            | SYS_setpriority => Err(Errno::PERM),
            // Libraries take this for an old kernel, and use an older call.
            _ => Err(Errno::NOSYS),
        }
    }

    fn sending(&mut self, signal: c_int, verdict: Verdict) -> Verdict {
        verdict.inspect(|_| self.own_signals.add(signal))
    }

    fn fork(&self, parent: Tid, borrows_memory: bool, tracer: &mut Tracer) -> Verdict {
        if tracer.fork.is_some() {
            return Ok(Action::AwaitFork);
        }
        if tracer.process_count() >= self.max_processes {
            return Err(Errno::AGAIN);
        }
        tracer.fork = Some(Fork { parent, borrows_memory });
        Ok(Action::Fork)
    }

    /// Opens a nameless file among its shared memory instead, where its size is counted.
    fn memory_file(&self, call: &mut Call) -> Verdict {
        let close_on_exec = if call.args[1] as c_uint & MFD_CLOEXEC != 0 { O_CLOEXEC } else { 0 };
        call.point_at(1, self.shared_memory.as_os_str().as_bytes())?;
        call.set_argument(2, (O_TMPFILE | O_RDWR | close_on_exec) as u64);
        call.set_argument(3, 0o600);
        let registers = call.changed.get_or_insert(call.original);
        registers.set_number(call.tid, SYS_openat).map_err(|_| Errno::NOSYS)?;
        Ok(Action::Proceed)
    }
}
