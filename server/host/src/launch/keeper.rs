//! The keeper: a second copy of this program that stands between the arena and one agent.
//!
//! It reads a job from standard input and starts it. When that input closes, which also happens
//! when the arena is killed, it ends the job and every descendant. It reports on standard output,
//! and the job's output goes to its standard error.

use std::{
    ffi::OsString,
    io::{self, BufRead, Write},
    process::{Child, Command, ExitCode, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use serde::{Deserialize, Serialize};

use crate::sys;

/// The only argument of a program that is to call [`main`].
pub const ARGUMENT: &str = "--keeper";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Job {
    pub argv: Vec<OsString>,
    pub dir: OsString,
    pub env: Vec<(OsString, OsString)>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Report {
    /// The job leads this process group.
    Started(u32),
    /// The job could not be started, for this reason.
    Unstartable(String),
    /// Its first process has ended. When the last one has, the reports end.
    Exited { success: bool, how: String },
}

fn report(report: &Report) {
    let line = serde_json::to_string(report).unwrap_or_default() + "\n";
    // The arena may be gone, and the cleaning up must still happen.
    let _ = io::stdout().write_all(line.as_bytes());
}

/// Runs as a keeper.
pub fn main() -> ExitCode {
    let mut line = String::new();
    let job =
        io::stdin().lock().read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok());
    let Some(job) = job else { return ExitCode::FAILURE };
    sys::adopt_orphans();
    match command(&job).spawn() {
        Ok(child) => keep(child),
        Err(error) => report(&Report::Unstartable(error.to_string())),
    }
    ExitCode::SUCCESS
}

fn command(job: &Job) -> Command {
    let mut command = Command::new(&job.argv[0]);
    command.args(&job.argv[1..]).current_dir(&job.dir).envs(job.env.iter().cloned());
    command.stdin(Stdio::null()).stdout(io::stderr());
    sys::detach(&mut command);
    command
}

enum News {
    FamilyGone,
    Dismissed,
}

fn keep(child: Child) {
    let leader = child.id();
    report(&Report::Started(leader));
    let (to_main, news) = mpsc::channel();
    let from_input = to_main.clone();
    thread::spawn(move || {
        sys::wait_for_family(child, |status| {
            report(&Report::Exited { success: status.success(), how: sys::describe_exit(status) });
        });
        to_main.send(News::FamilyGone)
    });
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        from_input.send(News::Dismissed)
    });
    if let Ok(News::Dismissed) = news.recv() {
        sys::kill_group(leader);
        while let Err(RecvTimeoutError::Timeout) = news.recv_timeout(Duration::from_millis(10)) {
            sys::kill_strays();
        }
    }
}
