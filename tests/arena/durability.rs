//! Nothing is lost, and nothing counts twice.
#![cfg(unix)]

use std::{collections::BTreeSet, fs, net::TcpListener, path::PathBuf, process::Command};

use crate::{
    support::{Dir, PROGRAM, Ran, Server, assert_has, command, have, script_agent, wait_for},
    tournaments::{QUICK, class},
};

fn results(dir: &Dir, out: &str) -> [String; 2] {
    ["matches.jsonl", "standings.csv"].map(|file| dir.read_repeatable(&format!("{out}/{file}")))
}

fn finished_lines(dir: &Dir) -> usize {
    fs::read_to_string(dir.path().join("o/matches.jsonl")).unwrap_or_default().matches('\n').count()
}

#[test]
fn after_kill_9_at_any_moment_the_same_command_finishes_the_work() {
    let (dir, run) =
        (class(), format!("tournament class --format swiss --games 10 --yardstick random {QUICK}"));
    dir.run(&format!("{run} --out whole")).ok();
    // First during planning, then after some matches, and last while it writes the report.
    for (lines, delay) in
        [(0, 0), (0, 10), (0, 30), (1, 0), (15, 3), (21, 7), (45, 1), (60, 0), (60, 15)]
    {
        let mut victim = Server::spawn(command(dir.path(), &format!("{run} --out o")));
        wait_for("true", || (finished_lines(&dir) >= lines).to_string());
        std::thread::sleep(std::time::Duration::from_millis(delay));
        let before = finished_lines(&dir);
        victim.child.kill().unwrap();
        victim.child.wait().unwrap();
        assert!(finished_lines(&dir) >= before);
    }
    assert_has(&dir.run(&format!("{run} --out o")).err, &["played 0 matches"]);
    assert_eq!(results(&dir, "o"), results(&dir, "whole"));
}

#[test]
fn a_torn_damaged_or_repeated_line_costs_only_its_match_and_a_drawn_seed_is_kept() {
    let (dir, run) =
        (class(), format!("tournament class --out o {}", QUICK.replace("--seed 1", "")));
    dir.run(&run).ok();
    let whole = results(&dir, "o");
    let lines: Vec<&str> = whole[0].lines().collect();
    dir.write(
        "o/matches.jsonl",
        format!("{}\n{{damaged\n{}\n{}", lines[0], lines[..10].join("\n"), &lines[10][..40]),
    );
    assert_has(&dir.run(&run).err, &["line 2 of", "played 2 matches"]);
    assert_eq!(results(&dir, "o"), whole);
    assert_eq!(dir.read("o/superseded.jsonl"), "{damaged\n");
}

#[test]
fn a_full_disk_stops_the_run_and_the_same_command_then_finishes_it() {
    let (dir, run) = (class(), format!("tournament class --games 20 {QUICK}"));
    dir.run(&format!("{run} --out whole")).ok();
    // A limit on the size of a file fails a write in the middle of a line, as a full disk does.
    let mut cramped = Command::new("sh");
    cramped
        .args(["-c", "trap '' XFSZ; ulimit -f 16; exec \"$0\" \"$@\"", PROGRAM])
        .args(run.split(' '))
        .args(["--out", "o"]);
    cramped.current_dir(dir.path());
    Ran::of(cramped).fails(1, &["matches.jsonl", "free some space", "the same command"]);
    assert!(!dir.read("o/matches.jsonl").ends_with('\n'));
    let left = 60 - finished_lines(&dir);
    assert_has(&dir.run(&format!("{run} --out o")).err, &[&format!("played {left} matches")]);
    assert_eq!(results(&dir, "o"), results(&dir, "whole"));
}

#[test]
fn a_changed_submission_replays_only_its_own_matches_and_the_old_ones_are_kept() {
    let (dir, run) = (class(), format!("tournament class --out o {QUICK}"));
    let ids = || -> BTreeSet<String> {
        dir.json_lines("o/matches.jsonl").iter().map(|line| line["match_id"].to_string()).collect()
    };
    dir.run(&run).ok();
    let (first, first_ids) = (results(&dir, "o"), ids());
    dir.write("class/weak/run.sh", script_agent("explorer", "second"));
    assert_has(&dir.run(&run).err, &["played 8 matches"]);
    assert_eq!((ids().len(), ids().intersection(&first_ids).count()), (12, 4));
    dir.write("class/weak/run.sh", script_agent("idle", "first"));
    assert_has(&dir.run(&run).err, &["played 0 matches"]);
    assert_eq!(results(&dir, "o"), first);
}

#[test]
fn two_runs_cannot_share_a_folder_and_ctrl_c_records_no_half_match() {
    let dir = class();
    dir.write(
        "class/weak/run.sh",
        format!("#!/bin/sh\ntouch '{}/started'\nsleep 99", dir.path().display()),
    );
    let run = format!("tournament class --out o {QUICK} --set clock.first_turn_ms=99000");
    let first = Server::spawn(command(dir.path(), &run));
    wait_for("true", || dir.path().join("started").exists().to_string());
    for second in [&*run, &format!("{run} --shard 1/2"), "merge o"] {
        dir.run(second).fails(2, &["another run is using"]);
    }
    first.signal("INT");
    first.finish().fails(1, &["stopped before the end"]);
    assert!(!dir.read("o/matches.jsonl").contains("weak"));
}

/// Runs the program, and gives every file that it renamed, replaced or removed. None may be open then.
fn moves_only_closed_files(dir: &Dir, args: &str, code: i32) -> String {
    let calls = "trace=/^(open|openat|fcntl|close|rename|renameat2?|unlink|unlinkat)$";
    let mut traced = Command::new("strace");
    // Its threads are followed, and the programs that it starts are not. Each thread gets a file, since
    // in a shared one a call can be split over two lines.
    let traces = tempfile::tempdir().unwrap();
    traced.args(["-ff", "-ttt", "-b", "execve", "-y", "-z", "-e", calls, "-o"]);
    traced.arg(traces.path().join("trace")).arg(PROGRAM);
    traced.args(args.split(' ')).current_dir(dir.path());
    Ran::of(traced).fails(code, &[]);

    let root = dir.path().canonicalize().unwrap();
    let (mut open, mut moved) = (Vec::<(String, PathBuf)>::new(), String::new());
    // With -y, a descriptor is written as `3</its/path>`.
    let descriptor = |text: &str| {
        let (number, rest) = text.split_once('<')?;
        Some((number.to_owned(), PathBuf::from(rest.split_once('>')?.0)))
    };
    let files = std::fs::read_dir(traces.path()).unwrap();
    let text: String =
        files.map(|it| std::fs::read_to_string(it.unwrap().path()).unwrap() + "\n").collect();
    let mut lines: Vec<&str> = text.lines().collect();
    lines.sort_by_key(|line| line.split(' ').next());
    for line in lines {
        let Some((call, rest)) = line.split_once('(') else { continue };
        let Some((arguments, result)) = rest.rsplit_once(" = ") else { continue };
        if call.ends_with("close") {
            let closed = open.iter().position(|file| descriptor(arguments).as_ref() == Some(file));
            closed.map(|index| open.remove(index));
        } else if call.contains("rename") || call.contains("unlink") {
            for pair in Vec::from_iter(arguments.split('"')).chunks_exact(2) {
                let path = descriptor(pair[0]).map_or(root.clone(), |(_, at)| at).join(pair[1]);
                assert!(open.iter().all(|(_, held)| *held != path), "it is still open: {line}");
                moved += &format!("{}\n", path.display());
            }
        } else if !arguments.contains("O_DIRECTORY") {
            open.extend(descriptor(result));
        }
    }
    moved
}

/// NFS keeps such a file under another name, so its folder cannot be removed. Windows may refuse.
#[test]
fn no_file_is_renamed_replaced_or_removed_while_it_is_open() {
    if !cfg!(target_os = "linux") || !have(&["strace"]) {
        return;
    }
    let (dir, run) = (class(), format!("tournament class --games 2 {QUICK}"));
    assert_has(
        &moves_only_closed_files(&dir, &format!("{run} --out o --shard 1/2"), 0),
        &["/o/plan.json\n", ".replay.gz\n"],
    );
    dir.run(&format!("{run} --out other --shard 2/2")).ok();
    assert_has(
        &moves_only_closed_files(&dir, "merge o other", 0),
        &["/o/matches.jsonl\n", "/o/shards/1-of-2.jsonl\n", "/o/index.html\n"],
    );

    // A match that cannot start takes back the file that it made for its replay.
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port();
    let serve = format!("serve --clients 1 --listen 127.0.0.1 --port {port} --replay unused");
    assert_has(&moves_only_closed_files(&dir, &serve, 1), &["/unused\n"]);
}

/// Written by the first release. Never write it again: it stands for the folders that teachers keep.
#[test]
fn a_folder_of_the_first_release_still_gives_its_standings() {
    let dir = Dir::new();
    let recorded =
        |name| fs::read_to_string(format!("tests/recorded/tournament-v1/{name}")).unwrap();
    dir.write("o/plan.json", recorded("plan.json"))
        .write("o/matches.jsonl", recorded("matches.jsonl"));
    dir.run("merge o").ok();
    assert_eq!(results(&dir, "o"), ["matches.jsonl", "standings.csv"].map(recorded));
    dir.write("o/plan.json", recorded("plan.json").replace("\"version\": 1", "\"version\": 99"));
    dir.run("merge o").fails(2, &["version 99", "upgrade"]);
}
