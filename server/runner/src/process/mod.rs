//! Starting a program, hearing from it, and leaving nothing behind.

mod output;
mod scratch;
pub mod supervisor;

use std::{
    future::poll_fn,
    io,
    pin::Pin,
    process::Stdio,
    task::{Context, Poll},
    time::Duration,
};

use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncWriteExt, BufReader, Lines, ReadBuf},
    process::{Child, ChildStderr, ChildStdin, ChildStdout, Command},
    time::timeout,
};

pub use output::Output;
pub(crate) use scratch::remove_tree;
use supervisor::Report;

use crate::{Program, Sandbox, program::Workspace, sys};

/// What a pipe holds by default, so one read empties it.
const PIPE: usize = 64 << 10;
/// How long a supervisor is given to clean up.
const CLEAN_UP: Duration = Duration::from_secs(10);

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

/// A running job. Dropping it ends the job too, but does not wait for that.
pub struct Process {
    supervisor: Child,
    /// Closing this dismisses the supervisor.
    control: Option<ChildStdin>,
    reports: Option<Lines<BufReader<ChildStdout>>>,
    pipe: Option<ChildStderr>,
    chunk: Vec<u8>,
    /// What it has printed so far.
    pub output: Output,
    leader: Option<u32>,
    frozen: bool,
    /// How the job ended, once its first process has.
    ending: Option<Result<(), Failure>>,
}

impl Process {
    /// Starts a program. An error is the arena's own failure, never the job's.
    pub async fn start(job: &Program) -> io::Result<Self> {
        let mut command = Command::new(sys::own_program()?);
        command
            .arg(supervisor::ARGUMENT)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        sys::detach(command.as_std_mut());
        let mut supervisor = command.spawn()?;
        let mut control = supervisor.stdin.take().expect("it is piped");
        control.write_all((serde_json::to_string(job)? + "\n").as_bytes()).await?;
        let mut reports = BufReader::new(supervisor.stdout.take().expect("it is piped")).lines();
        let first = reports
            .next_line()
            .await?
            .ok_or_else(|| io::Error::other("its supervisor did not start"))?;
        let mut process = Self {
            control: Some(control),
            reports: Some(reports),
            pipe: supervisor.stderr.take(),
            supervisor,
            chunk: vec![0; PIPE],
            output: Output::default(),
            leader: None,
            frozen: false,
            ending: None,
        };
        match serde_json::from_str(&first)? {
            Report::Started(leader) => process.leader = Some(leader),
            Report::Unstartable(reason) => {
                let detail = format!("{} could not be started: {reason}", job.argv[0].display());
                process.ending = Some(Err(Failure::Unstartable(detail)));
            }
            Report::Failed(reason) => return Err(io::Error::other(reason)),
            other => return Err(io::Error::other(format!("its supervisor reported {other:?}"))),
        }
        Ok(process)
    }

    /// Takes in one chunk of output, so that the job never blocks on printing.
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
                Some(Report::Exited { success, how }) => {
                    let crash = || Err(Failure::Crashed(format!("it {how}")));
                    self.ending.get_or_insert_with(|| if success { Ok(()) } else { crash() });
                }
                Some(Report::OverLimit(why)) => self.ending = Some(Err(Failure::OverLimit(why))),
                Some(_) => {}
                None => self.reports = None,
            }
        }
    }

    /// How the job failed, if it has been heard to.
    pub fn failure(&self) -> Option<&Failure> {
        self.ending.as_ref()?.as_ref().err()
    }

    /// Whether every process of the job has been heard to end.
    pub fn is_gone(&self) -> bool {
        self.reports.is_none()
    }

    /// Waits up to `patience` for the job's first process to end. Returns whether it has.
    pub async fn wait(&mut self, patience: Duration) -> bool {
        self.set_frozen(false);
        let ended = poll_fn(|cx| {
            self.poll_output(cx);
            self.poll_reports(cx);
            if self.ending.is_some() || self.is_gone() { Poll::Ready(()) } else { Poll::Pending }
        });
        timeout(patience, ended).await.is_ok()
    }

    /// Takes the job off the processor, or lets it run again.
    pub fn set_frozen(&mut self, frozen: bool) {
        if let Some(leader) = self.leader.filter(|_| self.frozen != frozen && !self.is_gone()) {
            self.frozen = frozen;
            sys::freeze_group(leader, frozen);
        }
    }

    /// Ends whatever is left of the job, and reads the rest of its output.
    pub async fn end(&mut self) {
        self.control = None;
        let tidy = timeout(CLEAN_UP, self.supervisor.wait())
            .await
            .is_ok_and(|exit| exit.is_ok_and(|e| e.success()));
        if let Some(leader) = self.leader.take().filter(|_| !tidy) {
            sys::kill_group(leader);
        }
        // Only a stray that could not be killed keeps the pipe open now.
        let drained = poll_fn(|cx| {
            self.poll_output(cx);
            if self.pipe.is_none() { Poll::Ready(()) } else { Poll::Pending }
        });
        let _ = timeout(Duration::from_millis(200), drained).await;
    }
}

/// Runs a trivial program in confinement, to find out whether this system can.
pub async fn probe_confinement() -> io::Result<()> {
    let dir = tempfile::tempdir()?;
    let program = Program::new(["/bin/sh", "-c", ":"].map(Into::into).into(), dir.path().into());
    let program = Program { workspace: Workspace::Scratch, ..program }
        .confined(Some(Sandbox::default().policy(dir.path(), &[], false)));
    let mut process = Process::start(&program).await?;
    process.wait(Duration::from_secs(30)).await;
    let failure =
        process.failure().map(|failure| io::Error::other(format!("a trial failed: {failure}")));
    process.end().await;
    failure.map_or(Ok(()), Err)
}
