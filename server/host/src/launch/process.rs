//! The arena's end of a keeper.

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

use super::{
    Output,
    keeper::{self, Job, Report},
};
use crate::{Exit, Status, sys};

/// What a pipe holds by default, so one read empties it.
const PIPE: usize = 64 << 10;
/// How long a keeper is given to clean up.
const CLEAN_UP: Duration = Duration::from_secs(10);

/// A running job. Dropping it ends the job too, but does not wait for that.
pub(crate) struct Process {
    keeper: Child,
    /// Closing this dismisses the keeper.
    leash: Option<ChildStdin>,
    reports: Option<Lines<BufReader<ChildStdout>>>,
    pipe: Option<ChildStderr>,
    chunk: Vec<u8>,
    pub output: Output,
    leader: Option<u32>,
    frozen: bool,
    /// How the job ended, once its first process has.
    ending: Option<Result<(), Exit>>,
}

impl Process {
    /// An error is the arena's own failure, never the job's.
    pub async fn start(job: &Job) -> io::Result<Self> {
        let mut command = Command::new(sys::own_program()?);
        command
            .arg(keeper::ARGUMENT)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        sys::detach(command.as_std_mut());
        let mut keeper = command.spawn()?;
        let mut leash = keeper.stdin.take().expect("it is piped");
        leash.write_all((serde_json::to_string(job)? + "\n").as_bytes()).await?;
        let mut reports = BufReader::new(keeper.stdout.take().expect("it is piped")).lines();
        let first = reports
            .next_line()
            .await?
            .ok_or_else(|| io::Error::other("its keeper did not start"))?;
        let mut process = Self {
            leash: Some(leash),
            reports: Some(reports),
            pipe: keeper.stderr.take(),
            keeper,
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
                process.ending = Some(Err(Exit::new(Status::BuildFailed, detail)));
            }
            Report::Failed(reason) => return Err(io::Error::other(reason)),
            other => return Err(io::Error::other(format!("its keeper reported {other:?}"))),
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

    /// Takes in the keeper's reports.
    pub fn poll_reports(&mut self, cx: &mut Context<'_>) {
        while let Some(Poll::Ready(line)) =
            self.reports.as_mut().map(|lines| Pin::new(lines).poll_next_line(cx))
        {
            match line.ok().flatten().and_then(|line| serde_json::from_str(&line).ok()) {
                Some(Report::Exited { success, how }) => {
                    let crash = || Err(Exit::new(Status::Crashed, format!("it {how}")));
                    self.ending.get_or_insert_with(|| if success { Ok(()) } else { crash() });
                }
                Some(Report::OverLimit(why)) => {
                    self.ending = Some(Err(Exit::new(Status::OverLimit, why)))
                }
                Some(_) => {}
                None => self.reports = None,
            }
        }
    }

    /// How the job failed, if it has been heard to.
    pub fn failure(&self) -> Option<&Exit> {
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
        self.leash = None;
        let tidy = timeout(CLEAN_UP, self.keeper.wait())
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

    /// Ends the job, and adds the end of its output to the reason.
    pub async fn end_because(&mut self, mut exit: Exit) -> Exit {
        const LINES: usize = 12;
        self.end().await;
        if !self.output.is_empty() {
            exit.detail += &format!("\nThe end of its output:\n{}", self.output.last_lines(LINES));
        }
        exit
    }
}
