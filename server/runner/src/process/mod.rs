//! Starting a program, hearing from it, and leaving nothing behind.

mod output;
mod pausing;

use std::{
    ffi::{OsStr, OsString},
    future::poll_fn,
    io::{self, Write},
    net::TcpListener,
    pin::Pin,
    process::Stdio,
    task::{Context, Poll},
    time::Duration,
};

pub use output::Output;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, BufReader, Lines, ReadBuf},
    process::{Child, ChildStderr, ChildStdout, Command},
    time::{Sleep, timeout},
};

pub(crate) use crate::tree::remove_tree;
use crate::{
    Program, Usage, confine,
    link::{self, Control, Report},
    sys,
};

/// What a pipe holds by default, so one read empties it.
const PIPE: usize = 64 << 10;
/// How long a supervisor is given to start a program. Someone may have stopped it.
const START: Duration = Duration::from_secs(300);
/// How long it is given to clean up.
const CLEAN_UP: Duration = Duration::from_secs(60);

/// How a program failed. Each text is a whole clause, such as "it exited with status 1".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Failure {
    /// It could not be started.
    #[error("{0}")]
    Unstartable(String),
    /// It ended with a failure or a signal.
    #[error("{0}")]
    Crashed(String),
    /// It was ended for breaking a cap.
    #[error("{0}")]
    OverLimit(String),
}

/// A reason not to hold a program to what became of it. The greater is the stronger reason.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interference {
    /// It ended by a signal, and since it was unconfined, nobody knows who sent that.
    Possible,
    /// The machine or the arena failed, or someone else signalled it. The text says how.
    Certain(String),
}

#[derive(Clone, Copy)]
enum Started {
    /// It leads this process group.
    Unconfined(u32),
    /// The process with this ID watches over it.
    Confined(u32),
}

/// A running program. Dropping it ends the program too, but does not wait for that.
pub struct Process {
    supervisor: Child,
    /// Closing this dismisses the supervisor.
    control: Option<Control>,
    reports: Option<Lines<BufReader<ChildStdout>>>,
    pipe: Option<ChildStderr>,
    chunk: Vec<u8>,
    /// What it has printed so far.
    pub output: Output,
    name: OsString,
    folder: OsString,
    scratch: Option<OsString>,
    started: Option<Started>,
    listeners: Vec<TcpListener>,
    frozen: bool,
    /// How many orders to freeze have not been answered.
    freezing: u32,
    freeze_deadline: Option<Pin<Box<Sleep>>>,
    is_asleep: bool,
    holds: u64,
    /// How the program ended, once its first process has.
    ending: Option<Result<(), Failure>>,
    interference: Option<Interference>,
    /// It comes with the supervisor's last report.
    usage: Option<Usage>,
}

impl Process {
    /// Starts a program. An error is the arena's own failure, never the program's.
    pub async fn start(program: &Program) -> io::Result<Self> {
        let (mut control, input) = link::control_channel()?;
        let mut command = Command::new(sys::own_program()?);
        command.arg(link::ARGUMENT).stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
        // The supervisor of a confined program starts a session, which a group's leader cannot do.
        if program.policy.is_none() {
            sys::detach(command.as_std_mut());
        }
        let mut supervisor = command.spawn()?;
        drop(command);
        control.write_all((serde_json::to_string(program)? + "\n").as_bytes())?;
        let mut process = Self {
            control: Some(control),
            reports: supervisor.stdout.take().map(|reports| BufReader::new(reports).lines()),
            pipe: supervisor.stderr.take(),
            supervisor,
            chunk: vec![0; PIPE],
            output: Output::default(),
            name: program.argv[0].clone(),
            folder: program.dir.clone(),
            scratch: None,
            started: None,
            listeners: Vec::new(),
            frozen: false,
            freezing: 0,
            freeze_deadline: None,
            is_asleep: false,
            holds: 0,
            ending: None,
            interference: None,
            usage: None,
        };
        let started = process.until(|process| process.started.is_some() || process.is_gone());
        if timeout(START, started).await.is_err() {
            process.lose_supervisor();
        }
        if let Some(Interference::Certain(reason)) = &process.interference {
            return Err(io::Error::other(reason.clone()));
        }
        let has_port = program.policy.as_ref().is_some_and(|policy| policy.ports.is_some());
        if let Some(control) = &process.control
            && has_port
            && program.has_own_network()
        {
            process.listeners = confine::receive_listeners(control)?;
        }
        Ok(process)
    }

    /// The folder of its program, which is the same in every run of that.
    pub fn folder(&self) -> &OsStr {
        &self.folder
    }

    /// The sockets that listen on its port, if it has a [network of its own](Program::has_own_network).
    pub fn take_listeners(&mut self) -> Vec<TcpListener> {
        std::mem::take(&mut self.listeners)
    }

    /// Takes in one chunk of output, so that the program never blocks on printing.
    pub fn poll_output(&mut self, cx: &mut Context<'_>) {
        let Some(pipe) = &mut self.pipe else { return };
        let mut buffer = ReadBuf::new(&mut self.chunk);
        match Pin::new(pipe).poll_read(cx, &mut buffer) {
            Poll::Ready(Ok(())) if !buffer.filled().is_empty() => {
                self.output.add(buffer.filled());
                cx.waker().wake_by_ref();
            }
            Poll::Ready(_) => self.pipe = None,
            Poll::Pending => {}
        }
    }

    /// Takes in all that was printed before now, so that it is filed under the right turn.
    pub fn catch_up(&mut self) {
        if let Some(pipe) = &self.pipe {
            let count = sys::read_now(pipe, &mut self.chunk);
            self.output.add(&self.chunk[..count]);
        }
    }

    /// Takes in the supervisor's reports.
    pub fn poll_reports(&mut self, cx: &mut Context<'_>) {
        while let Some(Poll::Ready(line)) =
            self.reports.as_mut().map(|lines| Pin::new(lines).poll_next_line(cx))
        {
            match line.ok().flatten().and_then(|line| serde_json::from_str(&line).ok()) {
                Some(report) => self.hear(report),
                None => self.lose_supervisor(),
            }
        }
    }

    fn hear(&mut self, report: Report) {
        match report {
            Report::Scratch(path) => self.scratch = Some(path),
            Report::Started(leader) => self.started = Some(Started::Unconfined(leader)),
            Report::Confined(watcher) => self.started = Some(Started::Confined(watcher)),
            Report::Unstartable(reason) => {
                let detail = format!("{} could not be started: {reason}", self.name.display());
                self.ending = Some(Err(Failure::Unstartable(detail)));
            }
            Report::Frozen(holds) => {
                self.freezing = self.freezing.saturating_sub(1);
                (self.freeze_deadline, self.holds) = (None, holds);
            }
            Report::Asleep(holds) => (self.is_asleep, self.holds) = (true, holds),
            Report::Woken => self.is_asleep = false,
            Report::OverLimit(why) => self.ending = Some(Err(Failure::OverLimit(why))),
            // Once it has been dismissed, it ends by our own signal.
            Report::Exited { .. } if self.control.is_none() => {}
            Report::Exited { success, how, in_doubt } => {
                let crash = Failure::Crashed(format!("it {how}"));
                self.ending.get_or_insert(if success { Ok(()) } else { Err(crash) });
                if in_doubt {
                    self.interference.get_or_insert(Interference::Possible);
                }
            }
            Report::Failed(reason) => self.note_failure(reason),
            Report::Done(usage) => (self.usage, self.reports) = (Some(usage), None),
        }
    }

    fn note_failure(&mut self, reason: String) {
        if !matches!(self.interference, Some(Interference::Certain(_))) {
            self.interference = Some(Interference::Certain(reason));
        }
    }

    /// Does what a supervisor that has died or hangs can no longer do.
    fn lose_supervisor(&mut self) {
        self.reports = None;
        self.note_failure("the process that watched over it was killed or stopped".to_owned());
        let _ = self.supervisor.start_kill();
        if let Some(Started::Unconfined(leader)) = self.started {
            sys::kill_group(leader);
        }
        if let Some(scratch) = self.scratch.take() {
            let _ = remove_tree(scratch.as_ref());
        }
    }

    async fn until(&mut self, is_reached: impl Fn(&Self) -> bool) {
        poll_fn(|cx| {
            self.poll_output(cx);
            self.poll_reports(cx);
            if is_reached(self) { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }

    /// How the program failed, if it has been heard to.
    pub fn failure(&self) -> Option<&Failure> {
        self.ending.as_ref()?.as_ref().err()
    }

    /// Why what became of it may not be its own doing. This is complete after [`end`](Self::end).
    pub fn interference(&self) -> Option<&Interference> {
        self.interference.as_ref()
    }

    /// What it used. This is known after [`end`](Self::end).
    pub fn usage(&self) -> Usage {
        self.usage.unwrap_or_default()
    }

    /// The processor time that watching over it has taken so far, which no agent must pay for.
    pub fn overhead(&self) -> Option<Duration> {
        match self.started? {
            Started::Confined(watcher) if !self.is_gone() => confine::cpu_time(watcher as i32),
            _ => None,
        }
    }

    /// Whether every process of the program has been heard to end.
    pub fn is_gone(&self) -> bool {
        self.reports.is_none()
    }

    /// Waits up to `patience` for the program's first process to end. Returns whether it has.
    pub async fn wait(&mut self, patience: Duration) -> bool {
        self.set_frozen(false);
        let ended = self.until(|process| process.ending.is_some() || process.is_gone());
        timeout(patience, ended).await.is_ok()
    }

    /// Ends whatever is left of the program, and reads the rest of its output.
    pub async fn end(&mut self) {
        self.control = None;
        if timeout(CLEAN_UP, self.until(Self::is_gone)).await.is_err() {
            self.lose_supervisor();
        }
        let _ = timeout(CLEAN_UP, self.supervisor.wait()).await;
        // Only a stray that could not be killed keeps the pipe open now.
        let drained = self.until(|process| process.pipe.is_none());
        let _ = timeout(Duration::from_millis(200), drained).await;
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let has_died =
            self.supervisor.try_wait().is_ok_and(|end| end.is_some_and(|e| !e.success()));
        if has_died && !self.is_gone() {
            self.lose_supervisor();
        }
    }
}
