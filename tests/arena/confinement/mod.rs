//! Every kind of confinement, against files, listeners and processes that the test has made.
#![cfg(all(target_os = "linux", not(portable)))]

mod caps;
mod fairness;
mod home;
mod interference;
mod lending;
mod reach;
mod refusals;

use std::{ffi::OsStr, fs, process::Command};

use serde_json::Value;

use crate::support::{Dir, Ran, arena, command, skip, wait_for};

const SHORT: &str = "--yardstick idle --games 1 --turns 3 --watch 0 --set clock.turn_ms=30000";
/// Stands for no confinement where a kind is asked for.
const FREE: &str = "free";

/// The kinds of confinement that work here.
fn kinds() -> Vec<&'static str> {
    let works = |kind: &&str| {
        let ran = arena(&format!("sandbox --confinement {kind}"));
        ran.code == Some(0) || skip(ran.err.lines().next().unwrap())
    };
    ["namespaces", "landlock"].into_iter().filter(works).collect()
}

/// A tournament of the class, into a folder with the kind's name.
fn tournament(dir: &Dir, kind: &str, more: &str) -> Command {
    let flag =
        if kind == FREE { "--no-sandbox".to_owned() } else { format!("--confinement {kind}") };
    command(dir.path(), &format!("tournament class --out {kind} {flag} {more}"))
}

struct Results<'a> {
    dir: &'a Dir,
    kind: &'a str,
    lines: Vec<Value>,
}

/// Plays the class against itself and `idle`.
fn play<'a>(dir: &'a Dir, kind: &'a str, more: &str, env: &[(&str, &OsStr)]) -> Results<'a> {
    let mut run = tournament(dir, kind, &format!("{SHORT} {more}"));
    run.envs(env.iter().copied());
    Ran::of(run).ok();
    Results::read(dir, kind)
}

impl<'a> Results<'a> {
    fn read(dir: &'a Dir, kind: &'a str) -> Self {
        Self { dir, kind, lines: dir.json_lines(&format!("{kind}/matches.jsonl")) }
    }

    /// An entry's match against `idle`, and its own result in that.
    fn find(&self, name: &str) -> (&Value, &Value) {
        fn seat<'a>(line: &'a Value, name: &str) -> Option<&'a Value> {
            line["agents"].as_array().unwrap().iter().find(|agent| agent["name"] == name)
        }
        let against_idle = self.lines.iter().filter(|line| seat(line, "idle").is_some());
        against_idle.into_iter().find_map(|line| Some((line, seat(line, name)?))).unwrap()
    }

    fn of(&self, name: &str) -> &Value {
        self.find(name).1
    }

    fn transcript(&self, name: &str) -> String {
        let (line, own) = self.find(name);
        let replay =
            format!("{}/replays/{}.replay.gz", self.kind, line["match_id"].as_str().unwrap());
        self.dir.run(&format!("replay {replay} --transcript {}", own["id"])).out
    }
}

/// A process that the test has started, or one of its descendants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Process(u32);

impl Process {
    fn read(self, name: &str) -> String {
        fs::read_to_string(format!("/proc/{}/{name}", self.0)).unwrap_or_default()
    }

    fn name(self) -> String {
        self.read("comm").trim().to_owned()
    }

    fn children(self) -> Vec<Self> {
        let threads =
            fs::read_dir(format!("/proc/{}/task", self.0)).into_iter().flatten().flatten();
        let lists: String =
            threads.filter_map(|t| fs::read_to_string(t.path().join("children")).ok()).collect();
        lists.split_whitespace().map(|pid| Self(pid.parse().unwrap())).collect()
    }

    /// Itself and its descendants, each after its parent.
    fn family(self) -> Vec<Self> {
        [self].into_iter().chain(self.children().into_iter().flat_map(Self::family)).collect()
    }

    /// Waits for the child whose family has a process of this name, and returns that family.
    fn await_branch_with(self, name: &str) -> Vec<Self> {
        let mut found = None;
        wait_for("true", || {
            let mut branches = self.children().into_iter().map(Self::family);
            found = branches.find(|family| family.iter().any(|process| process.name() == name));
            found.is_some().to_string()
        });
        found.unwrap()
    }

    fn signal(self, signal: rustix::process::Signal) {
        let _ = rustix::process::kill_process(
            rustix::process::Pid::from_raw(self.0 as i32).unwrap(),
            signal,
        );
    }
}
