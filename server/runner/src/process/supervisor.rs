//! The supervisor: a second copy of this program that stands between the arena and one agent.
//!
//! It reads a job from standard input and starts it. When that input closes, which also happens
//! when the arena is killed, it ends the job and every descendant. It reports on standard output,
//! and the job's output goes to its standard error.

use std::{
    io::{self, BufRead, Write},
    path::{Path, PathBuf},
    process::{Child, Command, ExitCode, Stdio},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use serde::{Deserialize, Serialize};

use super::scratch::Scratch;
use crate::{Program, confine, program::Workspace, sys};

/// The only argument of a program that is to act as a supervisor.
pub(super) const ARGUMENT: &str = "--supervisor";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Report {
    /// The supervisor itself failed, for this reason.
    Failed(String),
    /// The job was ended for this reason.
    OverLimit(String),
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

/// Acts as a supervisor if this process was started as one, and then returns its exit status.
pub fn run_if_asked() -> Option<ExitCode> {
    std::env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT).then(main)
}

fn main() -> ExitCode {
    let mut line = String::new();
    let job =
        io::stdin().lock().read_line(&mut line).ok().and_then(|_| serde_json::from_str(&line).ok());
    let Some(job) = job else { return ExitCode::FAILURE };
    sys::adopt_orphans();
    if let Err(error) = run(&job) {
        report(&Report::Failed(error.to_string()));
    }
    ExitCode::SUCCESS
}

fn run(job: &Program) -> io::Result<()> {
    let mut command = Command::new(&job.argv[0]);
    command
        .args(&job.argv[1..])
        .current_dir(Path::new(&job.dir).join(&job.subfolder))
        .stdin(Stdio::null())
        .stdout(io::stderr());
    if job.policy.is_some() {
        command.env_clear();
    }
    command.envs(job.env.iter().cloned());
    sys::detach(&mut command);

    let scratch = (job.workspace != Workspace::Own).then(Scratch::new).transpose()?;
    let mut writable: Vec<PathBuf> = Vec::new();
    if let Some(scratch) = &scratch {
        command.envs(["HOME", "TMPDIR", "ARENA_SCRATCH"].map(|name| (name, scratch.path())));
        writable.push(scratch.path().to_owned());
        if job.workspace == Workspace::Build {
            writable.push(Path::new(&job.dir).canonicalize()?);
        } else {
            scratch.link_to(Path::new(&job.dir))?;
            command.current_dir(scratch.path().join(&job.subfolder));
        }
    }
    let spawned = match &job.policy {
        Some(policy) => {
            confine::spawn(command, policy, writable, |why| report(&Report::OverLimit(why)))?
        }
        None => command.spawn(),
    };
    match spawned {
        Ok(child) => keep(child),
        Err(error)
            if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::OutOfMemory) =>
        {
            return Err(error);
        }
        Err(error) => report(&Report::Unstartable(error.to_string())),
    }
    Ok(())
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
