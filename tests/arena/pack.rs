//! Before handing in: `arena check` warns, and `arena pack` writes the zip and rehearses its grading.
#![cfg(unix)]

use std::{
    fs,
    os::unix::fs::{PermissionsExt, symlink},
    time::SystemTime,
};

use serde_json::{Value, json};

use crate::{
    assignment::{SHORT, install, run_on_machine},
    inspection::short,
    support::{Dir, Ran, assert_has, can_confine, command, have, python_agent, script_agent, zip},
};

fn agent(start: &str) -> String {
    format!("{start}\n{}", python_agent("wait()"))
}

/// Snake has the fewest checks.
fn pack(dir: &Dir, args: &str) -> Ran {
    dir.run(&format!("pack {args} --game snake {SHORT}"))
}

#[track_caller]
fn failure(ran: &Ran) -> Value {
    assert_eq!(ran.code, Some(1), "{}{}", ran.out, ran.err);
    let report: Value = serde_json::from_str(&ran.out).unwrap();
    assert_eq!([&report["passed"], &report["verdict"]], [&json!(false), &json!("failed")]);
    report
}

#[test]
fn check_passes_and_warns_of_what_a_tournament_would_refuse() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let check = |args: &str| {
        dir.run(&format!("check {args} --game snake --json {SHORT}")).json()["warnings"].clone()
    };
    install(&dir, "mine/.venv", "tiny-dep", "tiny", "");
    dir.write("mine/agent.py", agent("import tiny"));
    assert_has(&check("mine").to_string(), &["`tiny`, which only your own .venv has"]);
    assert_eq!(short(&check("mine --set assignment.packages=tiny-dep")), "note package agent.py:1");

    let start = "open('.cache/q'); open('../shared.txt')\nother = 'data\\\\Q.bin'\nimport linked";
    dir.write("mine/agent.py", agent(start))
        .write("mine/.cache/q", "")
        .write("shared.txt", "")
        .write("linked.py", "")
        .write("mine/data/q.bin", vec![0; 2 << 20]);
    symlink("../linked.py", dir.path().join("mine/linked.py")).unwrap();
    let warnings = check("mine --set assignment.languages=java --set assignment.max_size=1");
    assert_eq!(
        short(&warnings),
        "forfeit language, forfeit limit, warning path agent.py:1, warning path agent.py:1, \
         warning path agent.py:2, warning path agent.py:3"
    );
    assert_has(
        &warnings.to_string(),
        &["does not find data/q.bin", "data/q.bin has 2.0", "uses linked.py"],
    );

    dir.write("loose/bot.py", agent("import brain"))
        .write("loose/brain.py", "")
        .write("loose/other.py", "(");
    assert_eq!(short(&check("loose/bot.py")), "warning companions");
    dir.write("far/agent.toml", "run = 'python3 ../loose/bot.py'");
    let text = dir.run(&format!("check far --game snake {SHORT}")).ok().to_owned();
    assert_has(
        &text,
        &["checks passed", "warning: its command names ../loose/bot.py, which is outside"],
    );
}

#[test]
fn a_starter_is_packed_rehearsed_and_taken_by_a_tournament() {
    if !have(&["python3"]) || !can_confine() {
        return;
    }
    let dir = Dir::new();
    dir.run("new python mine --game snake").ok();
    dir.write("mine/.git/HEAD", "").write("mine/env/pyvenv.cfg", "").write("mine/data/q.txt", "");
    let text = dir.run(&format!("pack mine --set assignment.memory=99 {SHORT}")).ok().to_owned();
    assert_has(
        &text,
        &[
            "Wrote mine.zip, with PROTOCOL.txt, agent.py, agent.toml, arena.py, data/q.txt.",
            "Left out .git: ",
            "Left out env: a virtual environment",
            "ok    a match against greedy",
            "confined, with 99 MiB",
            "mine.zip is ready to hand in",
        ],
    );
    dir.write("class/mine.zip", fs::read(dir.path().join("mine.zip")).unwrap());
    let preview =
        dir.run("tournament class --dry-run --game snake --yardstick greedy --json").json();
    assert!(
        preview["entries"][0]["broken"].is_null() && preview["entries"][0]["warnings"].is_null()
    );
}

#[test]
fn the_zip_is_the_same_each_time_and_replaces_only_its_like() {
    let dir = Dir::new();
    dir.write("mine/run.sh", script_agent("greedy", "")).write("mine/data.zip", zip(&[("a", b"")]));
    let inside = |out: &str| {
        let args = format!("pack . {out} --no-sandbox --json --game snake {SHORT}");
        Ran::of(command(&dir.path().join("mine"), &args))
    };
    let bytes = |name: &str| fs::read(dir.path().join("mine").join(name)).unwrap();
    assert_eq!(inside("").json()["zip"], "mine.zip");
    let first = bytes("mine.zip");
    let script = fs::File::options().write(true).open(dir.path().join("mine/run.sh")).unwrap();
    script.set_modified(SystemTime::UNIX_EPOCH).unwrap();
    let again = inside("--out second.zip").json();
    assert_eq!(again["files"], json!(["data.zip", "run.sh"]));
    assert_has(&again["left_out"].to_string(), &["mine.zip", "`arena pack` made it"]);
    assert_eq!(again["confinement"]["state"], "declined");
    inside("").ok();
    assert!(first == bytes("second.zip") && first == bytes("mine.zip"));

    inside("--out data.zip").fails(2, &["data.zip exists already"]);
    inside("--out run.sh").fails(2, &["ends in .zip"]);
    assert_eq!(bytes("data.zip"), zip(&[("a", b"")]));
}

#[test]
fn an_empty_folder_a_link_and_the_right_to_run_arrive() {
    let dir = Dir::new();
    let script = script_agent("greedy", "")
        .replace("exec", "test -d logs -a -f alias -a -x tool.dat && exec");
    dir.write("mine/run.sh", script).write("mine/tool.dat", "");
    let mine = dir.path().join("mine");
    fs::create_dir(mine.join("logs")).unwrap();
    symlink("tool.dat", mine.join("alias")).unwrap();
    fs::set_permissions(mine.join("tool.dat"), fs::Permissions::from_mode(0o700)).unwrap();
    pack(&dir, "mine --no-sandbox").ok();
}

#[test]
fn a_zip_of_the_students_own_is_tried_as_it_is() {
    let dir = Dir::new();
    let own = zip(&[("hw/run.sh", script_agent("greedy", "").as_bytes())]);
    assert_has(
        pack(dir.write("own.zip", &own), "own.zip --no-sandbox").ok(),
        &["as it is", "not confined", "ready"],
    );
    assert_eq!(fs::read(dir.path().join("own.zip")).unwrap(), own);
}

#[test]
fn a_single_file_takes_along_what_it_uses_and_nothing_else() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("bot.py", agent("import brain, tables.small\nopen('q.txt')"))
        .write("brain.py", "")
        .write("tables/small.py", "")
        .write("q.txt", "")
        .write("diary.txt", "")
        .write("other.py", "");
    let report = pack(&dir, "bot.py --no-sandbox --json").json();
    assert_eq!(report["files"], json!(["bot.py", "brain.py", "q.txt", "tables/small.py"]));
    assert_eq!([&report["verdict"], &report["left_out"][0]["path"]], ["ready", "other.py"]);

    // Here the helper could pass for the agent, and the game is known only from beside the file.
    dir.write("bot.py", agent("import agent"))
        .write(
            "agent.py",
            "import socket, bot_tools\nif __name__ == '__main__':\n socket.create_connection(1)",
        )
        .write("bot_tools.py", "")
        .write("agent.toml", "game = 'snake'");
    let report = dir.run(&format!("pack bot.py --no-sandbox --json {SHORT}")).json();
    assert_eq!(report["files"], json!(["agent.py", "bot.py", "bot_tools.py", "agent.toml"]));
    assert_has(&report["checks"][0].to_string(), &["python3 ./bot.py"]);
    assert_eq!(dir.run(&format!("match bot.zip greedy --json {SHORT}")).json()["game"], "snake");
}

#[test]
fn what_works_only_at_home_fails_even_without_confinement() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    install(&dir, "mine/.venv", "tiny", "tiny", "");
    dir.write("mine/agent.py", agent("import tiny"));
    let report = failure(&pack(&dir, "mine --no-sandbox --json"));
    assert_has(&report.to_string(), &["No module named 'tiny'", "only your own .venv has"]);

    dir.write("mine/agent.py", agent("open('made', 'w')"));
    pack(&dir, "mine --no-sandbox").ok();
    assert!(!dir.path().join("mine/made").exists());
}

#[test]
fn a_package_that_this_computer_has_is_a_doubt_or_a_failure() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    install(&dir, "machine", "tiny", "tiny", "");
    dir.write("mine/agent.py", agent("import tiny"));
    let pack = |more| {
        run_on_machine(&dir, &format!("pack mine --no-sandbox --json --game snake {SHORT} {more}"))
    };
    assert_eq!(pack("").json()["verdict"], "doubtful");
    assert_eq!(pack("--set assignment.packages=tiny").json()["verdict"], "ready");
    assert_eq!(failure(&pack("--set assignment.packages=[]"))["warnings"][0]["severity"], "error");
}

#[test]
fn each_step_can_fail_and_says_why() {
    if !have(&["python3", "cc"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("empty/notes.txt", "")
        .write("typo/agent.py", "def f(:")
        .write("c/agent.c", "int main() { oops }")
        // The checks give every agent the seed 1, and the match does not.
        .write(
            "shy/agent.py",
            python_agent("assert os.environ['ARENA_AGENT_SEED'] == '1'; wait()"),
        );
    for (args, title, fault) in [
        ("empty", "intake", "no entry point"),
        ("typo", "intake", "agent.py:1: Python"),
        ("c --set assignment.languages=python", "intake", "written in C"),
        ("c", "the build", "oops"),
        ("shy", "a match against greedy", "AssertionError"),
    ] {
        let report = failure(&pack(&dir, &format!("{args} --no-sandbox --json")));
        let (last, earlier) = report["checks"].as_array().unwrap().split_last().unwrap();
        assert!(
            last["title"] == title && earlier.iter().all(|step| step["passed"] == true),
            "{report}"
        );
        assert_has(last["fault"].as_str().unwrap(), &[fault]);
        assert_eq!(report["warnings"], json!([]));
    }
    assert!(!dir.path().join("empty.zip").exists());
    pack(&dir, "nowhere").fails(2, &["no file or folder"]);
}

#[test]
fn the_assignments_caps_hold_in_the_rehearsal() {
    if !have(&["python3"]) || !can_confine() {
        return;
    }
    let dir = Dir::new();
    dir.write("mine/agent.py", agent("import time; table = b'x' * (100 << 20); time.sleep(0.3)"));
    assert_has(
        &failure(&pack(&dir, "mine --json --set assignment.memory=48")).to_string(),
        &["48 MiB"],
    );
    assert_eq!(pack(&dir, "mine --json").json()["confinement"]["state"], "confined");
}

#[test]
fn check_warns_of_what_fails_only_when_it_is_run_as_at_grading() {
    if !(crate::support::can_confine() && have(&["python3"])) {
        return;
    }
    let dir = Dir::new();
    let agents = [
        ("large", "table = b'x' * (99 << 20)", "more than 64 MiB of memory"),
        ("many", "import multiprocessing; multiprocessing.Pool(20).terminate()", "BlockingIOError"),
        (
            "writes",
            "open('table', 'wb').write(b'x' * (9 << 20)); import os, time; time.sleep(0.2); os.remove('table')",
            "more than 4 MiB of files",
        ),
        ("modest", "table = b'x' * (9 << 20)", ""),
    ];
    for (name, start, evidence) in agents {
        let agent = format!("{start}\n{}", crate::support::python_agent("wait()"));
        dir.write(&format!("{name}/agent.py"), agent);
        let caps = "--set assignment.memory=64 --set assignment.disk=4";
        let found = dir.run(&format!("check {name} --turns 20 --json {caps}")).json();
        assert_eq!(found["passed"], true);
        assert_eq!(
            found["warnings"].as_array().unwrap().len(),
            usize::from(!evidence.is_empty()),
            "{found}"
        );
        assert_has(&found["warnings"].to_string(), &[evidence]);
    }
}

#[test]
fn a_rehearsal_hides_the_installed_packages_that_the_course_does_not_offer() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    install(&dir, "machine", "offered-dep", "offered", "");
    install(&dir, "machine", "private-dep", "private", "");
    // No reading of the source can see what a pickle imports.
    for name in ["offered", "private"] {
        let start = "import pickle; pickle.load(open('model', 'rb'))";
        dir.write(&format!("{name}-user/agent.py"), agent(start));
        dir.write(&format!("{name}-user/model"), format!("c{name}\n__name__\n."));
    }
    let pack = |name: &str| {
        let course = "--game snake --set assignment.packages=offered-dep --json";
        crate::assignment::run_on_machine(&dir, &format!("pack {name} {course} {SHORT}"))
    };
    assert_eq!(pack("offered-user").json()["verdict"], "ready");
    assert_has(
        &failure(&pack("private-user")).to_string(),
        &["'private', since the course does not offer it"],
    );
}
