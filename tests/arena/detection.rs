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
fn a_built_agent_keeps_its_data_at_home_and_is_built_again_only_for_what_the_build_reads() {
    if !have(&["cc", "make"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new c bot").ok();
    let learn = "{ fputs(\n#include \"mark.txt\"\n, fopen(\"games.txt\", \"a\"));\n    srand(";
    let source = dir.read("bot/agent.c").replacen("{\n    srand(", learn, 1);
    dir.write("bot/agent.c", source).write("bot/mark.txt", "\"a\"");
    let builds = || assert_plays(&dir, "bot").err.matches("building").count();
    assert_eq!([builds(), builds()], [1, 0]);
    dir.write("bot/mark.txt", "\"b\"");
    assert_eq!(builds(), 1);
    dir.write("bot/Makefile", "out/bot: agent.c\n\tmkdir out\n\t$(CC) -o $@ agent.c\n");
    assert_eq!([builds(), builds()], [1, 0]);
    assert_eq!(dir.read("bot/games.txt"), "aabbb");

    // It may need what this build makes, so it stays beside that, and its author is told.
    dir.write("bot/Makefile", "bot: agent.c\n\t$(CC) -o bot agent.c\n\techo > book.bin\n");
    assert_has(&assert_plays(&dir, "bot").err, &["works in a copy", "book.bin"]);
    assert_eq!([builds().to_string(), dir.read("bot/games.txt")], ["0", "aabbb"]);
    dir.write("bot/games.txt", "");
    assert_eq!(builds(), 1);
}

#[cfg(unix)]
#[test]
fn the_virtual_environment_above_the_code_is_used_at_home() {
    if have(&["python3"]) {
        let dir = Dir::new();
        dir.write(
            "bot/src/agent.py",
            python_agent("assert sys.prefix.endswith('bot/env'); wait()"),
        );
        let mut venv = std::process::Command::new("python3");
        venv.current_dir(dir.path()).args(["-m", "venv", "--without-pip", "bot/env"]);
        Ran::of(venv).ok();
        assert_plays(&dir, "bot");
    }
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
fn a_script_needs_no_execute_permission_and_only_a_command_needs_unix_line_ends() {
    let (dir, script) = (Dir::new(), format!("#!/bin/sh\nexec '{PROGRAM}' agent idle\n"));
    assert_plays(dir.write("run.sh", &script), "run.sh");
    assert_plays(dir.write("run.sh", script.replace('\n', "\r\n")), "run.sh");
    assert!(dir.read("run.sh").contains('\r'));
    dir.run("match cmd:./run.sh").fails(2, &["CRLF", "dos2unix run.sh"]);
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
fn what_is_not_an_agent_is_named_for_what_it_is() {
    let dir = Dir::new();
    let program: (&str, &[u8], &str) = match cfg!(windows) {
        true => ("bot", b"\x7fELF", "bot is a program for Linux"),
        false => ("bot.exe", b"MZ", "bot.exe is a program for Windows"),
    };
    let things: [(&str, &[u8], &str); 13] = [
        program,
        ("Program.cs", b"", "Program.cs is C#"),
        ("Main.kt", b"", "Main.kt is Kotlin"),
        ("Agent.class", b"\xca\xfe\xba\xbe", "hand in the .java files"),
        ("work.pdf", b"%PDF", "work.pdf is a PDF"),
        ("work.docx", b"PK\x03\x04", "work.docx is a Word"),
        ("agent.lnk", b"L", "agent.lnk is a shortcut"),
        ("agent.py.txt", b"", "call it agent.py"),
        ("agent.py", b"{\\rtf1", "agent.py is rich text"),
        ("agent.ipynb", b"{", "a notebook with no Python code"),
        ("lfs.zip", b"version https://git-lfs.github.com/spec/v1", "a Git LFS pointer"),
        ("renamed.zip", b"Rar!\x1a\x07\x01", "it is a RAR archive"),
        ("work.tar.xz", b"\xfd7zXZ\0", "hand in a zip"),
    ];
    for (index, (name, content, expected)) in things.into_iter().enumerate() {
        dir.write(&format!("{index}/{name}"), content).write(&format!("{index}/README.md"), "");
        for agent in [index.to_string(), format!("{index}/{name}")] {
            dir.run_with("match", &[&agent]).fails(2, &[expected]);
        }
    }
    dir.write("empty/.DS_Store", "").run("match empty").fails(2, &["it is empty"]);
}

#[test]
fn a_library_that_would_be_downloaded_is_named_with_how_to_hand_it_in() {
    let dir = Dir::new();
    let agent = "import com.google.gson.Gson; class Agent { static void main(String[] a) {} }";
    dir.write("maven/src/main/java/Agent.java", agent)
        .write("maven/pom.xml", "<dependency><artifactId>gson</artifactId></dependency>")
        .write("gradle/src/main/java/Agent.java", agent)
        .write("gradle/build.gradle.kts", "  implementation(\"com.google.code.gson:gson:2.10\")")
        .write("go/main.go", "package main\nimport \"example.org/words\"\nfunc main() {}")
        .write("go/go.mod", "module bot\nrequire example.org/words v1.0.0");
    dir.run("match maven")
        .fails(2, &["com.google.gson.Gson", "asks for gson", "copy-dependencies"]);
    dir.run("match gradle").fails(2, &["gson:2.10", "lib/"]);
    dir.run("match go").fails(2, &["example.org/words", "go mod vendor"]);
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

/// An agent that plays only if this Python is true.
fn agent_if(condition: &str) -> String {
    format!("import os\nassert {condition}\n{}", python_agent("wait()"))
}

#[test]
fn files_from_canvas_keep_the_names_that_the_code_uses() {
    if !have(&["python3"]) {
        return;
    }
    let has = |name: &str| agent_if(&format!("os.path.exists({name})"));
    let (named, filled, again) = (has("'level-1.txt'"), has("f'level-{1}.txt'"), has("'q.txt'"));
    let listed = agent_if("sum(name.startswith('level') for name in os.listdir()) == 2");
    let accented = has("'pes\u{f3}s.txt'");
    let files = [
        ("named_1_1_agent-1.py", named.as_bytes()),
        ("named_1_2_level-1.txt", b""),
        ("filled_2_1_agent.py", filled.as_bytes()),
        ("filled_2_2_level-1.txt", b""),
        ("again_3_1_agent-2.py", again.as_bytes()),
        ("again_3_2_q-2.txt", b""),
        ("listed_4_1_agent.py", listed.as_bytes()),
        ("listed_4_2_level-1.txt", b""),
        ("listed_4_3_level-2.txt", b""),
        ("twice_5_10_agent.py", named.as_bytes()),
        ("twice_5_9_agent.py", b"1 / 0"),
        ("twice_5_11_level-1.txt", b""),
        ("mac_6_1_agent.py", accented.as_bytes()),
        ("mac_6_2_peso\u{301}s.txt", b""),
    ];
    let dir = Dir::new();
    dir.write("class.zip", zip(&files));
    files.iter().for_each(|(name, text)| _ = dir.write(&format!("class/{name}"), text));
    for (class, out) in [("class.zip", "a"), ("class", "b")] {
        let flags =
            "--no-sandbox --turns 2 --games 1 --watch 0 --yardstick idle --set clock.turn_ms=20000";
        let ran = dir.run(&format!("tournament {class} --out {out} {flags}"));
        ran.ok();
        assert_has(&ran.err, &["twice handed in agent.py twice, and only twice_5_10_agent.py"]);
        let results = dir.json_lines(&format!("{out}/matches.jsonl"));
        assert!(results.len() >= 6);
        for result in results {
            assert!(column(&result, "status").split(' ').all(|it| it == "finished"), "{result}");
        }
    }
}

#[test]
fn an_accented_name_is_unpacked_as_the_code_spells_it() {
    if !have(&["python3"]) {
        return;
    }
    let (composed, decomposed) = ("caf\u{e9}/pes\u{f3}s.txt", "cafe\u{301}/peso\u{301}s.txt");
    for (used, stored) in [(composed, decomposed), (decomposed, composed), (decomposed, decomposed)]
    {
        let (dir, agent) = (Dir::new(), agent_if(&format!("os.path.exists('{used}')")));
        dir.write("a.zip", zip(&[("agent.py", agent.as_bytes()), (stored, b"")]));
        assert_plays(&dir, "a.zip");
    }
}

#[cfg(unix)]
#[test]
fn a_makefile_beside_python_builds_its_library_and_starts_nothing() {
    if !have(&["python3", "cc", "make"]) {
        return;
    }
    let library = "LIB = libfast.so\n$(LIB): fast.c\n\tcc -shared -fPIC -o $@ fast.c\n";
    let run = "run:\n\tpython3 -c 'exit(1)'\n";
    let dir = Dir::new();
    for (name, makefile) in [("plain", library), ("runs", &format!("{run}{library}"))] {
        let agent = agent_if("__import__('ctypes').CDLL('./libfast.so').f() == 7");
        dir.write(&format!("{name}/agent.py"), agent)
            .write(&format!("{name}/fast.c"), "int f(void) { return 7; }")
            .write(&format!("{name}/Makefile"), makefile);
        assert_plays(&dir, name);
    }
    dir.write("leftover/agent.py", python_agent("wait()"))
        .write("leftover/examples/agent.c", "#include \"arena.h\"\nint main() { hunt_run(); }")
        .write("leftover/Makefile", run);
    assert_plays(&dir, "leftover");
    dir.run("new c bot").ok();
    dir.write("bot/Makefile", "player: agent.c\n\t$(CC) -o player agent.c\n")
        .write("bot/agent.py", "import socket\n1 / 0");
    assert_plays(&dir, "bot");
}

#[cfg(unix)]
#[test]
fn a_command_may_have_variables_and_a_build_wildcards() {
    if !have(&["python3", "node"]) {
        return;
    }
    let dir = Dir::new();
    let with = |manifest: &str| dir.write("toml/agent.toml", manifest);
    dir.write("toml/src/agent.py", agent_if("os.environ['D'] == '3 4'")).write(
        "toml/build.py",
        "import os, sys\nassert [os.environ['B'], *sys.argv[1:]] == ['1', 'src/agent.py', '*.py']",
    );
    with("build = \"B=1 python3 build.py s*/*.py '*.py'\"\nrun = \"D='3 4' python3 src/agent.py\"");
    assert_plays(&dir, "toml");
    with("build = 'cc *.o'\nrun = './a.out'");
    assert_has(&dir.run("match toml").err, &["`*.o` matches no file", "sh -c"]);
    with(r"run = 'py src\agent.py'");
    assert_has(&dir.run("match toml").err, &["src/agent.py with forward slashes, and python3"]);

    dir.run("new javascript js").ok();
    let check = "\nif (process.env.MODE !== 'fast') process.exit(1);\n";
    dir.write("js/agent.js", dir.read("js/agent.js") + check);
    for start in ["MODE=fast node", "cross-env MODE=fast node", "export MODE=fast && node"] {
        dir.write("js/package.json", format!(r#"{{"scripts": {{"start": "{start} agent.js"}}}}"#));
        assert_plays(&dir, "js");
    }
}
