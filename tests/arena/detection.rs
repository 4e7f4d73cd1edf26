//! Finding out how to run what a student hands over.

use std::fs;

use crate::support::{Dir, PROGRAM, Ran, assert_has, column, command, have, python_agent, zip};

#[track_caller]
fn assert_plays(dir: &Dir, agent: &str) -> Ran {
    let ran = dir.run_with("match --turns 3 --json", &[agent]);
    assert_eq!(column(&ran.json(), "status"), "finished", "{agent}: {}", ran.out);
    ran
}

#[test]
fn python_is_found_in_files_folders_and_zips() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, good, bad) = (Dir::new(), python_agent("wait()"), "1 / 0");
    dir.write("-odd name.py", &good).write("lone/bot.py", &good).write("lone/notes.txt", bad);
    dir.write("named/main.py", &good)
        .write("named/helper.py", bad)
        .write("named/tests/agent.py", bad);
    dir.write("crlf/agent.py", format!("#!/usr/bin/env python3\n{good}").replace('\n', "\r\n"));
    dir.write("toml/a.py", bad)
        .write("toml/b c.py", &good)
        .write("toml/agent.toml", "\u{feff}run = \"python3 'b c.py'\"\r\n");
    let doubled = zip(&[
        ("hw/hw/agent.py", good.as_bytes()),
        ("hw/README", b""),
        ("__MACOSX/hw/._agent.py", b""),
    ]);
    dir.write("doubled.zip", &doubled).write("nested.ZIP", zip(&[("inner.zip", &doubled)]));
    dir.write("windows.zip", zip(&[("hw\\", b""), ("hw\\agent.py", good.as_bytes())]));
    for agent in [
        "./-odd name.py",
        "lone",
        "named/",
        "crlf",
        "toml",
        "doubled.zip",
        "nested.ZIP",
        "windows.zip",
        "cmd:python3 lone/bot.py",
    ] {
        assert_plays(&dir, agent);
    }
}

#[test]
fn a_build_happens_once_for_each_version_and_leaves_the_source_alone() {
    if !have(&["cc", "make"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new c bot").ok();
    dir.write("bot/Makefile", "player: agent.c\n\t$(CC) -o player agent.c\n");
    let builds = |agent| assert_plays(&dir, agent).err.matches("building").count();
    assert_eq!([builds("bot"), builds("bot"), builds("bot/agent.c")], [1, 0, 1]);
    dir.write("bot/arena.h", dir.read("bot/arena.h") + "\n");
    assert_eq!([builds("bot"), builds("bot/agent.c")], [1, 1]);
    dir.write(
        "bot/agent.toml",
        "build = 'cc -c agent.c && cc -o it agent.o'\nrun = ['./it', '{host}', '{port}']",
    );
    assert_eq!(builds("bot"), 1);
    assert_eq!(fs::read_dir(dir.path().join("bot")).unwrap().count(), 5);
}

#[test]
fn java_in_a_package_is_found_under_its_source_folder() {
    if !have(&["javac"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new java kit").ok();
    for name in ["Agent.java", "Arena.java"] {
        dir.write(
            &format!("hw/src/edu/me/{name}"),
            format!("package edu.me;\n{}", dir.read(&format!("kit/{name}"))),
        );
    }
    assert_plays(&dir, "hw");
}

#[cfg(unix)]
#[test]
fn a_script_needs_no_execute_permission_but_its_shebang_must_be_sound() {
    let (dir, script) = (Dir::new(), format!("#!/bin/sh\nexec '{PROGRAM}' agent idle\n"));
    assert_plays(dir.write("run.sh", &script), "run.sh");
    dir.write("run.sh", script.replace('\n', "\r\n"));
    for agent in ["run.sh", "cmd:./run.sh"] {
        dir.run_with("match", &[agent]).fails(2, &["CRLF", "dos2unix run.sh"]);
    }
}

#[test]
fn what_cannot_be_run_is_refused_with_its_fix() {
    let dir = Dir::new();
    dir.write("none/notes.txt", "")
        .write("two/a.py", "")
        .write("two/b.js", "")
        .write("both/agent.py", "")
        .write("both/main.py", "");
    dir.write("typo/agent.toml", "\nrnu = 'x'")
        .write("norun/agent.toml", "build = 'x'")
        .write("shell/agent.toml", "run = 'a | b'");
    let whole = zip(&[("agent.py", &b"print(1)\n".repeat(999))]);
    let mut flipped = whole.clone();
    flipped[50] ^= 0xff;
    dir.write("cut.zip", &whole[..60])
        .write("flipped.zip", flipped)
        .write("slip.zip", zip(&[("../agent.py", b"")]));
    for (agent, expected) in [
        ("none", &["no entry point", "agent.toml"][..]),
        ("two", &["more than one entry point: a.py, b.js"]),
        ("both", &["agent.py, main.py", "call only the main one"]),
        ("none/notes.txt", &["cannot tell how to run"]),
        ("typo", &["agent.toml:2:1", "did you mean `run`?"]),
        ("norun", &["has no `run`"]),
        ("shell", &["no shell runs it", "sh -c"]),
        ("cut.zip", &["cannot be unpacked", "make it again"]),
        ("flipped.zip", &["cannot be unpacked"]),
        ("slip.zip", &["leads outside"]),
        ("reflx", &["did you mean `reflex`?"]),
        ("cmd:", &["is empty"]),
        ("cmd:no-such-tool x", &["`no-such-tool` is not installed"]),
        ("cmd:a 'b", &["unclosed quote"]),
    ] {
        dir.run_with("match", &[agent]).fails(2, expected);
    }
}

#[test]
fn a_missing_interpreter_is_named_with_what_to_install() {
    let dir = Dir::new();
    dir.write("a.py", "").write("a.js", "").write("A.java", "void main(");
    for (agent, package) in
        [("a.py", "install Python 3"), ("a.js", "install Node.js"), ("A.java", "(JDK)")]
    {
        let mut bare = command(dir.path(), &format!("match {agent}"));
        bare.env("PATH", dir.path());
        Ran::of(bare).fails(2, &["is not installed", package]);
    }
    assert_has(dir.run("new python reflex").ok(), &["arena check ./reflex"]);
}
