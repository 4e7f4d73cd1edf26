//! Stored results are keyed by a recipe's text and a hash of the files. These are the first release's,
//! with an empty file for a supplied kit. If one changes, every such entry plays its matches again.
#![cfg(unix)]

use std::fs;

use arena_runner::submission::{Language, SizeLimits, Submission};

const PYTHON: &str = "import arena\narena.run(print)\n";
const JAVA: &str =
    "public class Agent { public static void main(String[] a) { Arena.run(a, \"\", null); } }";
const C: &str = "#include \"arena.h\"\nint main() { return hunt_run(); }\n";
const JAVASCRIPT: &str = "require(\"./arena.js\").run();\n";
const JVM: &str = "java -XX:+UseSerialGC -XX:-UsePerfData -Dfile.encoding=UTF-8";

#[track_caller]
fn assert_kept(files: &[(&str, &str)], recipe: &str, hash: &str) {
    let dir = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(dir.path().join(name.rsplit_once('/').unwrap_or_default().0)).unwrap();
        if !name.ends_with('/') {
            fs::write(dir.path().join(name), text).unwrap();
        }
    }
    let mut submission = Submission::open(dir.path(), SizeLimits::default()).unwrap();
    let language = submission.recipe.language;
    let kit = match language {
        Language::Python => Some("arena.py"),
        Language::Java => Some("Arena.java"),
        Language::C | Language::Cpp | Language::Makefile => Some("arena.h"),
        Language::JavaScript => Some("arena.js"),
        _ => None,
    };
    if let Some(kit) = kit {
        submission.supply(kit, "").unwrap();
    }
    assert_eq!(format!("{language}: {}", submission.recipe), recipe);
    assert_eq!(&submission.files.fingerprint().unwrap()[..12], hash, "{:?}", submission.files);
}

#[test]
fn python() {
    assert_kept(
        &[("agent.py", PYTHON), (".gitignore", ""), ("logs/", "")],
        "Python: python3 ./agent.py",
        "d103d6045971",
    );
}

#[test]
fn python_in_folders() {
    assert_kept(
        &[("hw/hw/agent.py", PYTHON), ("hw/README.md", ""), ("report.pdf", "")],
        "Python: python3 ./agent.py",
        "d103d6045971",
    );
}

#[test]
fn python_with_helpers() {
    assert_kept(
        &[
            ("main.py", "import brain\nbrain.go()\n"),
            ("brain.py", "import arena\ndef go():\n  arena.run(print)\n"),
            ("tests/agent.py", PYTHON),
            ("data/x", ""),
            ("analysis.ipynb", ""),
        ],
        "Python: python3 ./main.py",
        "210ffecbeacf",
    );
}

#[test]
fn python_in_src() {
    assert_kept(
        &[
            ("src/agent.py", &format!("{PYTHON}open(\"q.txt\")\n")),
            ("src/q.txt", ""),
            ("src/arena.py", ""),
        ],
        "Python: python3 ./agent.py",
        "8c9f449680ac",
    );
}

#[test]
fn python_with_no_kit() {
    assert_kept(&[("bot.py", "import socket\n")], "Python: python3 ./bot.py", "47016fffd193");
}

#[test]
fn java() {
    assert_kept(
        &[("Agent.java", JAVA), ("Agent.class", ""), ("hw.iml", "")],
        &format!(
            "Java: javac -encoding UTF-8 -d classes-built -sourcepath ./ ./Agent.java && {JVM} -cp classes-built Agent"
        ),
        "cb206071f735",
    );
}

#[test]
fn java_from_an_ide() {
    assert_kept(
        &[
            ("src/Agent.java", JAVA),
            ("src/Arena.java", ""),
            ("out/production/hw/Agent.class", ""),
            ("hw.iml", ""),
            ("lib/", ""),
        ],
        &format!(
            "Java: javac -encoding UTF-8 -d classes-built -sourcepath ./ ./Agent.java && {JVM} -cp classes-built Agent"
        ),
        "7741371b4fab",
    );
}

#[test]
fn java_in_a_package() {
    assert_kept(
        &[
            ("src/edu/me/Agent.java", &format!("package edu.me;\n{JAVA}")),
            ("src/edu/me/Arena.java", "package edu.me;"),
        ],
        &format!(
            "Java: javac -encoding UTF-8 -d classes-built ./Agent.java ./Arena.java && {JVM} -cp classes-built edu.me.Agent"
        ),
        "4ba563695188",
    );
}

#[test]
fn jar() {
    assert_kept(&[("bot.jar", "")], &format!("Java: {JVM} -jar ./bot.jar"), "3f03a252df87");
}

#[test]
fn c() {
    assert_kept(
        &[("agent.c", C), ("util.c", ""), ("util.h", ""), ("agent.o", "")],
        "C: cc -O2 -pthread -o ./agent-built ./util.c ./agent.c -lm && ./agent-built",
        "c06dadb61db5",
    );
}

#[test]
fn cpp_from_an_ide() {
    assert_kept(
        &[
            ("main.cpp", C),
            (
                "CMakeLists.txt",
                "cmake_minimum_required(VERSION 3.28)\nproject(hw)\nset(CMAKE_CXX_STANDARD 17)\nadd_executable(hw main.cpp)\n",
            ),
        ],
        "C++: c++ -O2 -std=gnu++20 -pthread -o ./agent-built ./main.cpp -lm && ./agent-built",
        "700d5de4d557",
    );
}

#[test]
fn make() {
    assert_kept(
        &[("Makefile", "agent:\n"), ("src/agent.c", C), ("src/arena.h", "")],
        "Makefile: make --always-make && ./<the program built>",
        "6a71b1891ccc",
    );
}

#[test]
fn javascript() {
    assert_kept(
        &[
            ("agent.js", JAVASCRIPT),
            ("package.json", "{\"main\": \"index.js\"}"),
            ("node_modules/a/index.js", ""),
            ("node_modules/.package-lock.json", ""),
        ],
        "JavaScript: node ./agent.js",
        "4e574676a7db",
    );
}

#[test]
fn javascript_modules() {
    assert_kept(
        &[("agent.mjs", "import { run } from \"./arena.js\";\nrun();\n")],
        "JavaScript: node ./agent.mjs",
        "1d46eff5b673",
    );
}

#[test]
fn rust() {
    assert_kept(
        &[("agent.rs", "fn main() {}")],
        "Rust: rustc -O --edition 2024 --crate-name agent -o ./agent-built ./agent.rs && ./agent-built",
        "624076de0482",
    );
}

#[test]
fn cargo() {
    assert_kept(
        &[("Cargo.toml", ""), ("src/main.rs", "fn main() {}"), ("target/x", "")],
        "Rust: cargo build --release --quiet --target-dir target && target/release/<the program built>",
        "f1367b422533",
    );
}

#[test]
fn script() {
    assert_kept(&[("run.sh", "#!/bin/sh\n")], "program: ./run.sh", "40623ed8cf7e");
}

#[test]
fn manifest() {
    assert_kept(
        &[("hw/agent.toml", "build = \"make a && make b\"\nrun = \"./bot --depth 3\"\n")],
        "agent.toml: make a && make b && ./bot --depth 3",
        "aae6e587896a",
    );
}
