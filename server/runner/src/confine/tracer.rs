//! Keeping track of every thread of a program, and stopping and resuming them.

use std::{
    collections::{HashMap, HashSet, VecDeque},
    io,
    os::{fd::OwnedFd, unix::process::ExitStatusExt},
    process::ExitStatus,
    time::{Duration, Instant},
};

use libc::c_int;
use rustix::{
    event::{PollFd, PollFlags, Timespec, poll},
    process::{Pid, Signal, kill_process},
};

use super::{
    procfs,
    raw::{self, Tid},
};

/// How long a thread may take to come out of the kernel when it is told to stop.
const TIME_TO_STOP: Duration = Duration::from_secs(2);

/// Why a thread waits for the supervisor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It is about to make a system call that the filter has picked out.
    Call,
    /// Such a call has returned.
    Return,
    /// It has become another program.
    Exec,
    /// It is about to end, and still has its memory and its files.
    Exit,
    /// It is about to get this signal.
    Signal(c_int),
    /// A signal has stopped its process, and only another may continue it.
    Paused,
    /// There is nothing to decide.
    Other,
}

#[derive(Debug)]
struct Thread {
    process: Tid,
    is_stopped: bool,
    /// It is past its last instruction.
    is_exiting: bool,
    /// It waits in the kernel until this child has become another program.
    waits_for: Option<Tid>,
}

/// A request for a new process that has been granted, and has not been carried out yet.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    pub parent: Tid,
    /// The child runs in its parent's memory at first.
    pub borrows_memory: bool,
}

pub struct Tracer {
    pub signals: OwnedFd,
    threads: HashMap<Tid, Thread>,
    /// Each live process, with its processor time when that was last read.
    processes: HashMap<Tid, Duration>,
    /// Processes that have ended, and that their parent may not have waited for.
    ended: HashSet<Tid>,
    /// Threads that stopped before their parent told of them.
    unannounced: HashSet<Tid>,
    /// Processes that run in their parent's memory, by the thread that waits for each.
    borrowers: HashMap<Tid, Tid>,
    cpu_of_ended: Duration,
    /// Only one is granted at a time, so the count of processes is exact when the next is judged.
    pub fork: Option<Fork>,
    /// The threads that wait, in order.
    pub stops: VecDeque<(Tid, Stop)>,
    /// The processes that have ended since this was last emptied.
    pub deaths: Vec<(Tid, ExitStatus)>,
    /// Whether nothing of the program is left.
    pub is_empty: bool,
}

impl Tracer {
    /// Traces a child of this process that has not started to run its own code.
    pub fn seize(first: Tid) -> io::Result<Self> {
        let mut tracer = Self {
            signals: raw::child_signals()?,
            threads: HashMap::new(),
            processes: HashMap::new(),
            ended: HashSet::new(),
            unannounced: HashSet::new(),
            borrowers: HashMap::new(),
            cpu_of_ended: Duration::ZERO,
            fork: None,
            stops: VecDeque::new(),
            deaths: Vec::new(),
            is_empty: false,
        };
        raw::seize(first)?;
        tracer.add(first);
        Ok(tracer)
    }

    fn add(&mut self, tid: Tid) {
        let process =
            procfs::number(&procfs::read(tid, "status"), "Tgid").map_or(tid, |id| id as Tid);
        self.processes.entry(process).or_default();
        self.threads
            .insert(tid, Thread { process, is_stopped: false, is_exiting: false, waits_for: None });
    }

    /// Takes in every stop and death that has happened.
    pub fn collect(&mut self) {
        let _ = rustix::io::read(&self.signals, &mut [0; 128]);
        loop {
            match raw::wait(false) {
                Ok(Some((tid, status))) => self.note(tid, status),
                Ok(None) => return,
                Err(_) => {
                    self.is_empty = true;
                    return;
                }
            }
        }
    }

    fn note(&mut self, tid: Tid, status: c_int) {
        // Only a kill can move a thread on from a stop, and then that stop is no more.
        if self.threads.get(&tid).is_some_and(|thread| thread.is_stopped) {
            self.stops.retain(|&(waiting, _)| waiting != tid);
        }
        let fork = self.fork.take_if(|fork| fork.parent == tid);
        self.borrowers.remove(&tid);
        if !libc::WIFSTOPPED(status) {
            return self.remove(tid, status);
        }
        if !self.threads.contains_key(&tid) {
            self.unannounced.insert(tid);
            self.add(tid);
        }
        let (signal, mut waits_for) = (libc::WSTOPSIG(status), None);
        let stop = match status >> 16 {
            0 if signal == libc::SIGTRAP | 0x80 => Stop::Return,
            0 => Stop::Signal(signal),
            libc::PTRACE_EVENT_SECCOMP => Stop::Call,
            libc::PTRACE_EVENT_STOP if signal != libc::SIGTRAP => Stop::Paused,
            libc::PTRACE_EVENT_EXIT => {
                self.read_cpu_time(self.threads[&tid].process);
                Stop::Exit
            }
            libc::PTRACE_EVENT_EXEC => {
                // A thread that is not the first takes the first one's ID when it execs.
                if let Some(former) = raw::event_thread(tid).filter(|&former| former != tid) {
                    self.threads.remove(&former);
                }
                Stop::Exec
            }
            event @ (libc::PTRACE_EVENT_FORK
            | libc::PTRACE_EVENT_VFORK
            | libc::PTRACE_EVENT_CLONE) => {
                let child = raw::event_thread(tid);
                if let Some(child) = child.filter(|child| !self.unannounced.remove(child)) {
                    self.add(child);
                }
                waits_for = child.filter(|_| event == libc::PTRACE_EVENT_VFORK);
                if let Some(child) = waits_for.filter(|_| fork.is_some_and(|f| f.borrows_memory)) {
                    self.borrowers.insert(tid, child);
                }
                Stop::Other
            }
            _ => Stop::Other,
        };
        let thread = self.threads.get_mut(&tid).expect("it was added above");
        *thread = Thread { is_stopped: true, is_exiting: stop == Stop::Exit, waits_for, ..*thread };
        self.stops.push_back((tid, stop));
    }

    fn remove(&mut self, tid: Tid, status: c_int) {
        self.threads.remove(&tid);
        if let Some(cpu) = self.processes.remove(&tid) {
            self.cpu_of_ended += cpu;
            self.ended.insert(tid);
            self.deaths.push((tid, ExitStatus::from_raw(status)));
        }
    }

    fn read_cpu_time(&mut self, process: Tid) {
        if let Some((known, now)) = self.processes.get_mut(&process).zip(raw::cpu_time(process)) {
            *known = now;
        }
    }

    /// The processor time of the live processes.
    pub fn cpu_time(&self) -> Duration {
        self.processes.keys().filter_map(|&process| raw::cpu_time(process)).sum()
    }

    /// Lets a stopped thread go on in this way.
    pub fn resume(&mut self, tid: Tid, how: impl FnOnce(Tid)) {
        if let Some(thread) = self.threads.get_mut(&tid) {
            thread.is_stopped = false;
        }
        how(tid);
    }

    /// Stops every thread. Returns whether none can run any of the program's code until it is resumed.
    pub fn stop_all(&mut self) -> bool {
        for (&tid, _) in self.threads.iter().filter(|(_, thread)| !thread.is_stopped) {
            raw::interrupt(tid);
        }
        let deadline = Instant::now() + TIME_TO_STOP;
        let is_still =
            |thread: &Thread| thread.is_stopped || thread.is_exiting || thread.waits_for.is_some();
        while !self.threads.values().all(is_still) && !self.is_empty {
            if Instant::now() > deadline {
                return false;
            }
            self.wait_a_moment();
        }
        true
    }

    /// Lets one thread make its system call while the others stay stopped. Returns `true` when the
    /// call has returned, and `false` if it sleeps, by when the kernel has read its arguments.
    pub fn run_alone(&mut self, tid: Tid) -> bool {
        self.resume(tid, raw::finish_call);
        loop {
            self.wait_a_moment();
            match self.threads.get(&tid) {
                Some(thread) if thread.is_stopped => {
                    return self.stops.contains(&(tid, Stop::Return));
                }
                Some(_) if procfs::state(tid).is_some_and(|state| state != 'S') => {}
                _ => return false,
            }
        }
    }

    fn wait_a_moment(&mut self) {
        let moment = Timespec { tv_sec: 0, tv_nsec: 2_000_000 };
        let _ = poll(&mut [PollFd::new(&self.signals, PollFlags::IN)], Some(&moment));
        self.collect();
    }

    /// Kills every process, and returns their time on the processor when none is left.
    pub fn kill_all(mut self) -> Duration {
        let kill = |tid| _ = Pid::from_raw(tid).map(|pid| kill_process(pid, Signal::KILL));
        for process in self.processes.keys().copied().collect::<Vec<_>>() {
            self.read_cpu_time(process);
            kill(process);
        }
        // A thread that had already stopped on its way out is past noticing a kill.
        self.threads.keys().for_each(|&tid| raw::resume(tid, 0));
        while let Ok(Some((tid, status))) = raw::wait(true) {
            if libc::WIFSTOPPED(status) {
                kill(tid);
                raw::resume(tid, 0);
            }
        }
        self.cpu_of_ended + self.processes.values().sum::<Duration>()
    }

    pub fn process_of(&self, tid: Tid) -> Option<Tid> {
        self.threads.get(&tid).map(|thread| thread.process)
    }

    pub fn process_count(&self) -> usize {
        self.processes.len()
    }

    pub fn thread_count(&self) -> usize {
        self.threads.len()
    }

    /// How many processes have ended and have not been waited for, if they are more than `few`.
    pub fn zombie_count(&mut self, few: usize) -> usize {
        if self.ended.len() > few {
            self.ended.retain(|&pid| procfs::state(pid) == Some('Z'));
        }
        self.ended.len()
    }

    /// Whether a thread or process is the program's.
    pub fn holds(&self, tid: Tid) -> bool {
        self.threads.contains_key(&tid)
            || (self.ended.contains(&tid) && procfs::state(tid) == Some('Z'))
    }

    /// Whether a process group is the program's. All of its groups are in a session of their own.
    pub fn holds_group(&self, group: Tid) -> bool {
        let members =
            self.processes.keys().chain(self.ended.iter().filter(|&&pid| self.holds(pid)));
        members.into_iter().any(|&pid| procfs::group(pid) == Some(group))
    }

    /// For each process with memory of its own, a thread through which that can be seen.
    pub fn memory_owners(&self) -> Vec<Tid> {
        let mut owners: HashMap<Tid, Tid> = HashMap::new();
        for (&tid, thread) in &self.threads {
            let is_borrower = self.borrowers.values().any(|&child| child == thread.process);
            if !is_borrower && (thread.is_stopped || !thread.is_exiting) {
                owners.insert(thread.process, tid);
            }
        }
        owners.into_values().collect()
    }
}
