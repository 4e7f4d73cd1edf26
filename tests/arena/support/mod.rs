//! Running the program, and talking to it with no SDK.

mod client;
mod pty;
mod server;

use std::{
    path::Path,
    process::Command,
    thread,
    time::{Duration, Instant},
};

pub use client::Client;
pub use pty::Pty;
use serde_json::Value;
pub use server::Server;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_arena");
/// No wait in a test is longer. It is a bound, not an expectation.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// The program with these arguments, split at spaces, to be run in `dir`.
pub fn command(dir: &Path, args: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command.current_dir(dir).args(args.split_whitespace());
    for name in ["ARENA_HOST", "ARENA_PORT", "ARENA_PASSWORD", "ARENA_AGENT_SEED"] {
        command.env_remove(name);
    }
    command.env("ARENA_CACHE", std::path::absolute(dir).unwrap().join(".cache"));
    command
}

#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: Command) -> Self {
        let output = assert_cmd::Command::from_std(command).timeout(PATIENCE).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }

    /// The standard output of a run that succeeded.
    #[track_caller]
    pub fn ok(&self) -> &str {
        assert_eq!(self.code, Some(0), "{}{}", self.out, self.err);
        &self.out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.ok().lines().count(), 1, "{}", self.out);
        serde_json::from_str(&self.out).unwrap()
    }

    #[track_caller]
    pub fn json_lines(&self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn fails(&self, code: i32, parts: &[&str]) {
        assert_eq!(self.code, Some(code), "{}{}", self.out, self.err);
        assert_has(&self.err, parts);
    }
}

/// A scratch folder to run the program in.
pub struct Dir(tempfile::TempDir);

impl Dir {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    pub fn json_lines(&self, name: &str) -> Vec<Value> {
        self.read(name).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// A file of a tournament's folder, without the measurements that differ from run to run.
    pub fn read_repeatable(&self, name: &str) -> String {
        let line = |line: &str| match line.split_once(r#","usage":["#) {
            Some((result, _)) => format!("{result}}}\n"),
            None => format!("{line}\n"),
        };
        self.read(name).lines().map(line).collect()
    }

    pub fn run(&self, args: &str) -> Ran {
        self.run_with(args, &[])
    }

    /// `more` are arguments that hold spaces.
    pub fn run_with(&self, args: &str, more: &[&str]) -> Ran {
        let mut command = command(self.path(), args);
        command.args(more);
        Ran::of(command)
    }
}

/// Whether these programs are installed. If not, it says which test is skipped, past the harness's
/// capture, or fails if `ARENA_SKIP_NOTHING` is set.
pub fn have(programs: &[&str]) -> bool {
    programs.iter().all(|program| {
        which::which(program).is_ok() || skip(&format!("{program} is not installed"))
    })
}

/// Always returns `false`.
pub fn skip(reason: &str) -> bool {
    assert!(std::env::var_os("ARENA_SKIP_NOTHING").is_none(), "{reason}");
    let line = format!("SKIPPED {}: {reason}\n", thread::current().name().unwrap());
    std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
    false
}

/// Whether this system can confine agents; see [`have`].
pub fn can_confine() -> bool {
    let ran = arena("sandbox");
    ran.code == Some(0) || (!cfg!(portable) && skip(ran.err.lines().next().unwrap()))
}

/// A submission that runs a bundled agent, and so needs no language. Its `note` makes it a new version.
pub fn script_agent(agent: &str, note: &str) -> String {
    format!("#!/bin/sh\n# {note}\nexec '{PROGRAM}' agent {agent}\n")
}

/// A zip of these names and contents.
pub fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in entries {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut writer, content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A Python agent with no kit. It runs `each_turn` for message `m` of turn `t`, on the socket `s`.
pub fn python_agent(each_turn: &str) -> String {
    let body = each_turn.replace('\n', "\n    ");
    format!("{}    {body}\n", include_str!("agent_prelude.txt"))
}

/// Runs the program in the repository, where it must write nothing.
pub fn arena(args: &str) -> Ran {
    Ran::of(command(Path::new("."), args))
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

/// One field of every agent in a result, separated by spaces.
pub fn column(result: &Value, field: &str) -> String {
    let cells = result["agents"]
        .as_array()
        .unwrap()
        .iter()
        .map(|agent| agent[field].to_string().replace('"', ""));
    cells.collect::<Vec<_>>().join(" ")
}

/// Waits until `look` returns text that holds `wanted`.
#[track_caller]
pub fn wait_for(wanted: &str, mut look: impl FnMut() -> String) -> String {
    let start = Instant::now();
    loop {
        let text = look();
        if text.contains(wanted) {
            return text;
        }
        assert!(start.elapsed() < PATIENCE, "{wanted:?} never came:\n{text}");
        thread::sleep(Duration::from_millis(5));
    }
}
