//! The supervisor's loop: serving a confined program's stops and the arena's orders, to the end.

use std::{
    collections::HashMap,
    io,
    ops::ControlFlow::{self, Break, Continue},
    os::unix::process::ExitStatusExt,
    process::ExitStatus,
    time::{Duration, Instant},
};

use libc::c_int;
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::{
    calls::{Action, Call, Judge, Verdict},
    launch::{First, Launch},
    monitor::Monitor,
    raw::{self, Registers, Tid},
    slumber::{Change, Slumber},
    tracer::{Stop, Tracer},
};
use crate::{
    Usage,
    link::{self, Report},
    program::Disk,
    scratch,
};

/// These do no harm, or the kernel sends them as if a process had.
const NO_INTERFERENCE: [c_int; 6] =
    [libc::SIGCHLD, libc::SIGCONT, libc::SIGPIPE, libc::SIGURG, libc::SIGWINCH, libc::SIGXFSZ];

/// What a kind of confinement gives the supervisor to watch over.
pub struct Watch<'a> {
    pub judge: Judge<'a>,
    /// Judges the calls that this kind of confinement has added to the filter's stops.
    pub guard: &'a mut dyn FnMut(&mut Call, &mut Tracer) -> Option<Verdict>,
    pub monitor: Monitor,
    /// The program's folders that are on a disk, which could be full.
    pub on_disk: &'a [Disk<'a>],
    /// This process's ID, as the arena knows it.
    pub own_id: u32,
}

/// A call whose return the supervisor waits for.
struct Unfinished {
    /// The registers as they were, if they have been changed. Compilers count on getting them back.
    original: Option<Registers>,
    maps_shared_memory: bool,
}

struct Running<'a> {
    watch: Watch<'a>,
    first: First,
    tracer: Tracer,
    has_started: bool,
    is_frozen: bool,
    slumber: Slumber,
    unfinished: HashMap<Tid, Unfinished>,
    /// The threads that wait for their turn to fork.
    forks: Vec<Tid>,
}

impl Watch<'_> {
    /// Starts the program, and returns when nothing of it is left.
    pub fn run(self, launch: Launch<'_>) -> io::Result<Usage> {
        let (first, tracer) = launch.start()?;
        let mut running = Running {
            watch: self,
            first,
            tracer,
            has_started: false,
            is_frozen: false,
            slumber: Slumber::Ignored,
            unfinished: HashMap::new(),
            forks: Vec::new(),
        };
        while running.step().is_continue() {}
        let peak_memory = Some(running.watch.monitor.peak_memory);
        Ok(Usage { cpu: Some(running.tracer.kill_all()), peak_memory })
    }
}

impl Running<'_> {
    fn step(&mut self) -> ControlFlow<()> {
        let start = Instant::now();
        self.tracer.collect();
        if !self.is_frozen {
            self.serve_stops()?;
        }
        for (pid, status) in std::mem::take(&mut self.tracer.deaths) {
            self.note_death(pid, status);
        }
        if self.tracer.is_empty {
            return Break(());
        }
        let has_orders = self.sleep();
        self.look_at_slumber();
        // A frozen or sleeping program cannot change, and measuring it would take another's time.
        if !self.is_frozen && !self.slumber.is_guarded() {
            self.watch.monitor.has_run(start.elapsed());
            stop_if_broken(self.watch.monitor.check(&mut self.tracer))?;
        }
        if has_orders { self.obey() } else { Continue(()) }
    }

    fn look_at_slumber(&mut self) {
        if self.slumber.due().is_none() {
            return;
        }
        match self.slumber.look(self.tracer.cpu_time(), Instant::now()) {
            Some(Change::FellAsleep) => Report::Asleep(self.watch.monitor.holds()).send(),
            Some(Change::Woke) => {
                self.freeze();
                Report::Woken.send();
            }
            None => {}
        }
    }

    fn freeze(&mut self) {
        (self.is_frozen, self.slumber) = (true, Slumber::Ignored);
        // A thread that has not stopped in time still cannot run the program's code.
        self.tracer.stop_all();
    }

    /// Waits for something to do. Returns whether the arena has sent something, or has gone.
    fn sleep(&self) -> bool {
        let can_fork = !self.forks.is_empty() && self.tracer.fork.is_none();
        let patience = match self.is_frozen {
            true => None,
            false if can_fork || !self.tracer.stops.is_empty() => Some(Duration::ZERO),
            false => self.slumber.due().or(Some(self.watch.monitor.due())),
        };
        let input = io::stdin();
        let mut sources =
            [PollFd::new(&input, PollFlags::IN), PollFd::new(&self.tracer.signals, PollFlags::IN)];
        let _ =
            poll(&mut sources, patience.and_then(|time| Timespec::try_from(time).ok()).as_ref());
        !sources[0].revents().is_empty()
    }

    fn obey(&mut self) -> ControlFlow<()> {
        let mut orders = [0; 64];
        let Ok(count @ 1..) = rustix::io::read(io::stdin(), &mut orders) else { return Break(()) };
        for &order in &orders[..count] {
            match order {
                link::FREEZE => {
                    self.freeze();
                    Report::Frozen(self.watch.monitor.holds()).send();
                }
                link::WATCH => {
                    self.slumber = Slumber::Watched(self.tracer.cpu_time(), Instant::now())
                }
                link::GUARD => self.slumber.guard(),
                _ => self.is_frozen = false,
            }
        }
        Continue(())
    }

    /// Serves the stops that are known now, and no more, so that the arena's orders are never kept waiting.
    fn serve_stops(&mut self) -> ControlFlow<()> {
        if self.tracer.fork.is_none() && !self.forks.is_empty() {
            self.tracer.stops.push_back((self.forks.remove(0), Stop::Call));
        }
        for _ in 0..self.tracer.stops.len() {
            let Some((tid, stop)) = self.tracer.stops.pop_front() else { break };
            self.serve(tid, stop)?;
        }
        Continue(())
    }

    fn serve(&mut self, tid: Tid, stop: Stop) -> ControlFlow<()> {
        let mut signal = 0;
        match stop {
            Stop::Call => {
                self.serve_call(tid);
                return Continue(());
            }
            Stop::Paused => {
                self.tracer.resume(tid, raw::listen);
                return Continue(());
            }
            Stop::Return => self.finish_call(tid),
            Stop::Signal(number) => {
                if raw::signal_is_from_a_process(tid) {
                    self.note_signal(number);
                }
                signal = number;
            }
            Stop::Exec => {
                self.unfinished.remove(&tid);
                if !std::mem::replace(&mut self.has_started, true) {
                    Report::Confined(self.watch.own_id).send();
                }
            }
            Stop::Exit => {
                self.unfinished.remove(&tid);
                self.forks.retain(|&waiting| waiting != tid);
                // What made it fail may be a cap, and a short life must be measured too.
                if tid == self.first.pid && self.has_started {
                    stop_if_broken(self.watch.monitor.check_at_end(&mut self.tracer))?;
                }
            }
            Stop::Other => {}
        }
        self.tracer.resume(tid, |tid| raw::resume(tid, signal));
        Continue(())
    }

    fn serve_call(&mut self, tid: Tid) {
        // If this fails, the thread has just been killed, and that will be heard of.
        let Ok(mut call) = Call::read(tid) else { return };
        let guarded = (self.watch.guard)(&mut call, &mut self.tracer);
        let action =
            match guarded.unwrap_or_else(|| self.watch.judge.judge(&mut call, &mut self.tracer)) {
                Ok(Action::AwaitFork) => return self.forks.push(tid),
                Ok(
                    action @ (Action::Proceed | Action::MapShared | Action::Fork | Action::Started),
                ) => action,
                verdict @ (Ok(Action::Pretend) | Err(_)) => {
                    call.answer(verdict.map(drop));
                    return self.tracer.resume(tid, |tid| raw::resume(tid, 0));
                }
            };
        let original = call.is_changed().then_some(call.original);
        if original.is_some() || action == Action::MapShared {
            self.unfinished.insert(
                tid,
                Unfinished { original, maps_shared_memory: action == Action::MapShared },
            );
        }
        match action {
            Action::Started => {}
            Action::Proceed if original.is_none() => {
                self.tracer.resume(tid, |tid| raw::resume(tid, 0))
            }
            _ => {
                call.apply();
                self.tracer.resume(tid, raw::finish_call);
            }
        }
    }

    fn finish_call(&mut self, tid: Tid) {
        let Some(Unfinished { original, maps_shared_memory }) = self.unfinished.remove(&tid) else {
            return;
        };
        if maps_shared_memory {
            self.watch.monitor.note_mappings(tid);
        }
        if let Some((mut original, Ok(mut now))) =
            original.map(|original| (original, Registers::read(tid)))
        {
            *original.result() = *now.result();
            let _ = original.write(tid);
        }
    }

    /// A signal that the program cannot have sent itself is not its fault.
    fn note_signal(&self, signal: c_int) {
        let is_real_time = signal > 31;
        if !is_real_time
            && !NO_INTERFERENCE.contains(&signal)
            && !self.watch.judge.own_signals.holds(signal)
        {
            let sender = if signal == libc::SIGKILL {
                "another program, or a lack of memory on this machine,"
            } else {
                "another program"
            };
            Report::Failed(format!("{sender} sent it signal {signal}")).send();
        }
    }

    fn note_death(&mut self, pid: Tid, status: ExitStatus) {
        if status.signal() == Some(libc::SIGKILL) {
            self.note_signal(libc::SIGKILL);
        }
        if pid != self.first.pid {
            return;
        }
        if !self.has_started {
            return self.first.report_failure();
        }
        if !status.success() {
            scratch::report_full_disk(self.watch.on_disk);
        }
        Report::exited(status, false).send();
    }
}

fn stop_if_broken(caps: Result<(), String>) -> ControlFlow<()> {
    let Err(why) = caps else { return Continue(()) };
    Report::OverLimit(why).send();
    Break(())
}
