//! A failure of the arena or the machine is never kept as a student's result.

use std::{fs, process::Command};

use rustix::process::Signal;

use super::{FREE, Process, Results, SHORT, kinds, play, tournament};
use crate::support::{Dir, Ran, Server, assert_has, have, python_agent, skip};

/// Starts a tournament whose agent sleeps in its first match only. Returns the agent's supervisor and
/// all below that.
fn start(dir: &Dir, kind: &str) -> (Server, Vec<Process>) {
    let flag = format!("{}/shared/sleep", dir.path().display());
    let each_turn =
        format!("os.execvp('sleep', ['sleep', '50']) if os.path.exists('{flag}') else wait()");
    let agent = python_agent(&format!("s.set_inheritable(True); {each_turn}"));
    dir.write("class/student.py", agent).write("shared/sleep", "").write("tmp/.keep", "");
    let mut command = tournament(dir, kind, &format!("{SHORT} --allow-read shared"));
    command.env("TMPDIR", dir.path().join("tmp"));
    let run = Server::spawn(command);
    let family = Process(run.child.id()).await_branch_with("sleep");
    fs::remove_file(flag).unwrap();
    (run, family)
}

#[test]
fn a_match_whose_agent_or_supervisor_is_killed_from_outside_is_played_again() {
    if !have(&["python3"]) {
        return;
    }
    for kind in kinds().into_iter().chain([FREE]) {
        for (is_agent, signal) in
            [(true, Signal::TERM), (true, Signal::KILL), (false, Signal::KILL)]
                .into_iter()
                .chain((kind != FREE).then_some((true, Signal::ABORT)))
        {
            let dir = Dir::new();
            let (run, family) = start(&dir, kind);
            family[if is_agent { family.len() - 1 } else { 0 }].signal(signal);
            run.finish().ok();
            let results = Results::read(&dir, kind);
            assert_eq!(results.of("student")["status"], "finished", "{kind} {is_agent} {signal:?}");
            assert_eq!(fs::read_dir(dir.path().join("tmp")).unwrap().count(), 1, "{kind}");
        }
    }
}

#[test]
fn a_signal_to_the_whole_job_keeps_nothing_of_the_match() {
    if !have(&["python3"]) {
        return;
    }
    for kind in kinds().into_iter().chain([FREE]) {
        for signal in [Signal::TERM, Signal::HUP] {
            let dir = Dir::new();
            let (run, family) = start(&dir, kind);
            family.iter().rev().for_each(|process| process.signal(signal));
            Process(run.child.id()).signal(signal);
            run.finish().fails(1, &["stopped before the end"]);
            assert_eq!(dir.read(&format!("{kind}/matches.jsonl")), "", "{kind} {signal:?}");
        }
    }
}

#[test]
fn an_agent_that_kills_itself_cannot_blame_the_machine() {
    if !have(&["python3"]) {
        return;
    }
    let ways = [
        ("kills", "os.kill(os.getpid(), 9)"),
        ("terminates", "os.killpg(0, 15); time.sleep(9)"),
        (
            "limits",
            "import resource; resource.setrlimit(resource.RLIMIT_CPU, (0, 0))\nwhile True: pass",
        ),
    ];
    let dir = Dir::new();
    ways.iter()
        .for_each(|(name, code)| _ = dir.write(&format!("class/{name}.py"), python_agent(code)));
    for kind in kinds().into_iter().chain([FREE]) {
        let results = play(&dir, kind, "", &[]);
        for (name, _) in ways {
            assert_has(&results.of(name)["detail"].to_string(), &["killed by signal"]);
        }
    }
}

#[test]
fn a_full_disk_is_not_the_fault_of_the_agent_or_the_build_that_meets_it() {
    let can_mount =
        Command::new("unshare").args(["-Urm", "true"]).status().is_ok_and(|s| s.success());
    if !(can_mount || skip("no small disk can be mounted")) {
        return;
    }
    let writes = "['sh', '-c', 'head -c 3000000 /dev/zero > data || { rm data; exit 1; }']";
    let in_a_match = (format!("run = {writes}"), "tmp");
    let in_a_build = (format!("build = {writes}\nrun = 'true'"), "out");
    for kind in kinds().into_iter().chain([FREE]) {
        // In namespaces, an agent writes to memory.
        for (manifest, small) in
            [&in_a_build, &in_a_match].into_iter().take(if kind == "namespaces" { 1 } else { 2 })
        {
            let dir = Dir::new();
            dir.write("class/student/agent.toml", manifest)
                .write("tmp/.keep", "")
                .write("out/.keep", "");
            let (like, mut run) = (tournament(&dir, kind, SHORT), Command::new("unshare"));
            let script = format!(
                "mount -t tmpfs -o size=2m small {small} && \"$@\"; status=$?; cat out/*.jsonl; exit $status"
            );
            run.args(["-Urm", "sh", "-c", &script, "sh"]).arg(like.get_program());
            run.args(["tournament", "class", "--out", "out"]).args(like.get_args().skip(4));
            run.current_dir(dir.path()).env("TMPDIR", dir.path().join("tmp"));
            let ran = Ran::of(run);
            ran.fails(1, &["is full", "run the same command again"]);
            assert_eq!(ran.out, "", "{kind}");
        }
    }
}
