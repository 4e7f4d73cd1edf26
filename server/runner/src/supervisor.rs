//! The supervisor: a second copy of this program that stands between the arena and one agent or build.
//!
//! It reports on standard output, and the program's output goes to its standard error.

use std::{
    io::{self, BufRead},
    path::Path,
    process::ExitCode,
};

use crate::{
    Program, Usage, confine,
    link::{ARGUMENT, Report},
    program::Workspace,
    sys, tree, unconfined,
};

/// Acts as a supervisor if this process was started as one, and then returns its exit status.
pub fn run_if_asked() -> Option<ExitCode> {
    std::env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT).then(main)
}

fn main() -> ExitCode {
    let mut line = String::new();
    let read = io::stdin().lock().read_line(&mut line);
    let Some(program) = read.ok().and_then(|_| serde_json::from_str(&line).ok()) else {
        return ExitCode::FAILURE;
    };
    sys::become_supervisor();
    let usage = supervise(&program).unwrap_or_else(|error| {
        Report::Failed(error.to_string()).send();
        Usage::default()
    });
    Report::Done(usage).send();
    ExitCode::SUCCESS
}

fn supervise(program: &Program) -> io::Result<Usage> {
    let Some(policy) = &program.policy else {
        let usage = unconfined::supervise(program);
        if program.workspace == Workspace::Build {
            tree::make_ordinary(Path::new(&program.dir));
        }
        return usage;
    };
    confine::supervise(program, policy)
}
