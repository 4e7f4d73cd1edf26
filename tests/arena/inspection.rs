//! What reading a class shows before anything is graded.
#![cfg(unix)]

use std::collections::BTreeMap;

use serde_json::Value;

use crate::{
    assignment::{SHORT, install, run_on_machine},
    support::{Dir, assert_has, can_confine, have},
};

const DRY_RUN: &str = "tournament class --dry-run --yardstick idle";

/// An entry's name, its files, and its warnings in [`short`] form.
type Case<'a> = (&'a str, &'a [(&'a str, &'a str)], &'a str);

/// Each warning as "severity topic file:line".
pub fn short(warnings: &Value) -> String {
    let one = |warning: &Value| {
        let [severity, topic, file] =
            ["severity", "topic", "file"].map(|key| warning[key].as_str().unwrap_or_default());
        let line = warning["line"].as_u64().map(|line| format!(":{line}")).unwrap_or_default();
        format!("{severity} {topic} {file}{line}").trim().to_owned()
    };
    warnings.as_array().into_iter().flatten().map(one).collect::<Vec<_>>().join(", ")
}

/// Checks each case's warnings in one dry run, and that just those told so forfeit.
#[track_caller]
fn assert_class(dir: &Dir, flags: &str, cases: &[Case<'_>]) {
    for (name, files, _) in cases {
        files.iter().for_each(|(file, text)| _ = dir.write(&format!("class/{name}/{file}"), text));
    }
    let preview = run_on_machine(dir, &format!("{DRY_RUN} --no-sandbox --json {flags}")).json();
    let entries = preview["entries"].as_array().unwrap();
    let found: BTreeMap<&str, String> = entries
        .iter()
        .map(|one| (one["name"].as_str().unwrap(), short(&one["warnings"])))
        .collect();
    let expected = cases.iter().map(|(name, _, told)| (*name, told.to_string())).collect();
    assert_eq!(found, expected, "{preview:#}");
    for entry in entries {
        let is_told = short(&entry["warnings"]).starts_with("forfeit");
        assert_eq!(entry["broken"].is_object(), is_told, "{entry}");
    }
}

#[test]
fn python_that_does_not_parse_forfeits_only_if_it_is_surely_loaded() {
    if !have(&["python3"]) {
        return;
    }
    let bad = ("bad.py", "\ndef f(:");
    let main = |text| ("agent.py", text);
    let (sure, maybe, spare) =
        ("forfeit syntax bad.py:2", "warning syntax bad.py:2", "note syntax bad.py:2");
    let dir = Dir::new();
    let escape = format!("open('{}/ran', 'w')", dir.path().display());
    assert_class(
        &dir,
        "",
        &[
            ("itself", &[main("x = 1\nreturn x")], "forfeit syntax agent.py:2"),
            ("direct", &[main("'doc'\nimport os, arena\nX = int(1)\nimport bad"), bad], sure),
            ("indirect", &[main("from lib import a"), ("lib/a.py", "import bad"), bad], sure),
            (
                "relative",
                &[main("import p.a"), ("p/a.py", "from . import b"), ("p/b.py", "(")],
                "forfeit syntax p/b.py:1",
            ),
            ("as main", &[main("if __name__ == '__main__':\n import bad"), bad], sure),
            ("manifest", &[("agent.toml", "run = 'python3 -u bad.py'"), bad], sure),
            ("module", &[("agent.toml", "run = 'python3 -m bad'"), bad], sure),
            (
                "script",
                &[("agent.toml", "run = 'sh go.sh'"), ("go.sh", "python3 $D/bad.py"), bad],
                maybe,
            ),
            ("lazy", &[main("def plot():\n import bad"), bad], maybe),
            ("afterwards", &[main("import arena\narena.run(id)\nimport bad"), bad], maybe),
            (
                "after a module plays",
                &[main("import a, bad"), ("a.py", "import arena\nscore = arena.run(id)"), bad],
                maybe,
            ),
            ("standard name", &[main("import time"), ("time.py", "(")], "warning syntax time.py:1"),
            ("guarded", &[main("try:\n import bad\nexcept Exception: pass"), bad], spare),
            ("never", &[main(""), bad, ("train.py", "import nowhere, bad")], spare),
            (
                "not as main",
                &[main("import a"), ("a.py", "if __name__ == '__main__':\n import bad"), bad],
                spare,
            ),
            (
                "not run",
                &[main("import json"), ("json.py", &escape), ("sitecustomize.py", &escape)],
                "",
            ),
            ("too deep", &[main(&format!("x = {}1", "-".repeat(200_000)))], ""),
            ("too large", &[main(&"(\n".repeat(600_000))], ""),
        ],
    );
    assert!(!dir.path().join("ran").exists());
}

#[test]
fn python_is_read_in_the_form_and_along_the_path_that_it_runs() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let saved = "\u{feff}import arena, absent".encode_utf16().flat_map(u16::to_le_bytes);
    dir.write("class/utf-16/agent.py", saved.collect::<Vec<_>>());
    let notebook = |code: &str| {
        serde_json::json!({ "cells": [{ "cell_type": "code", "source": code }] }).to_string()
    };
    assert_class(
        &dir,
        "",
        &[
            ("utf-16", &[], "error package agent.py:1"),
            ("notebook", &[("a.ipynb", &notebook("!pip install a\nimport arena"))], ""),
            (
                "broken notebook",
                &[("a.ipynb", &notebook("import arena\ndef f(:"))],
                "forfeit syntax a.ipynb",
            ),
            (
                "package",
                &[("bot/__main__.py", "import arena\nfrom . import a"), ("bot/a.py", "(")],
                "forfeit syntax bot/a.py:1",
            ),
            (
                "layout",
                &[("src/agent.py", "import arena, a"), ("lib/a.py", "import absent")],
                "error package lib/a.py:1",
            ),
        ],
    );
    assert_has(dir.run(DRY_RUN).ok(), &["a.ipynb: at `def f(:`, Python"]);
}

#[test]
fn what_another_language_would_download_is_named() {
    if !have(&["cargo", "javac"]) {
        return;
    }
    let cargo = "[dependencies]\nrand = '1'\nown = { path = 'own' }";
    let pom = "<dependency><artifactId>gson</artifactId></dependency>\
               <dependency><artifactId>mock</artifactId><scope>test</scope></dependency>";
    let dir = Dir::new();
    assert_class(
        &dir,
        "",
        &[
            (
                "rust",
                &[("Cargo.toml", cargo), ("src/main.rs", "fn main() {}")],
                "warning package Cargo.toml",
            ),
            (
                "java",
                &[
                    ("pom.xml", pom),
                    ("A.java", "class A { public static void main(String[] a) {} }"),
                ],
                "warning package pom.xml",
            ),
        ],
    );
    assert_has(
        dir.run(&format!("{DRY_RUN} --no-sandbox")).ok(),
        &["depends on rand, and", "depends on gson, and"],
    );
}

#[test]
fn javascript_is_parsed_as_a_script_or_as_a_module() {
    if !have(&["node"]) {
        return;
    }
    let bad = ("bad.js", "\nlet a = = 1");
    let main = |text| ("agent.js", text);
    assert_class(
        &Dir::new(),
        "",
        &[
            (
                "fine",
                &[main(
                    "\u{feff}require('fs'); require('node:net'); require('./arena.js'); return",
                )],
                "",
            ),
            ("module", &[main("import net from 'net'\nawait 1")], ""),
            (
                "broken module",
                &[main("import net from 'net'\nlet a = = 1")],
                "forfeit syntax agent.js:2",
            ),
            ("direct", &[main("require('./bad')"), bad], "forfeit syntax bad.js:2"),
            ("lazy", &[main("const f = () => require('./bad')"), bad], "warning syntax bad.js:2"),
            ("never", &[main(""), bad], "note syntax bad.js:2"),
            (
                "package",
                &[main("require('@a/b/c'); try { require('d') } catch {}")],
                "warning package agent.js:1",
            ),
            ("missing", &[main("require('./brain')")], "warning path agent.js:1"),
            (
                "declared",
                &[main(""), ("package.json", r#"{"dependencies": {"a": "1"}}"#)],
                "warning package package.json",
            ),
        ],
    );
}

#[test]
fn packages_are_held_against_the_offer_or_else_the_machine() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    install(
        &dir,
        "machine",
        "course-tools",
        "tools",
        "Requires-Dist: base>=1\nRequires-Dist: other; extra == 'x'",
    );
    install(&dir, "machine", "base", "base", "");
    install(&dir, "machine", "other", "other", "");
    let frozen = "\u{feff}# mine\r\nCourse_Tools==1.5\r\nabsent==2\r\n".encode_utf16();
    dir.write(
        "class/frozen/requirements.txt",
        frozen.flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let main = |text| ("agent.py", text);
    let guarded = "import typing\nif typing.TYPE_CHECKING: import a\ntry: import b\nexcept ImportError: b = 0";
    for (flags, installed) in
        [("", ""), ("--set assignment.packages=course-tools", "error package agent.py:1")]
    {
        assert_class(
            &dir,
            flags,
            &[
                (
                    "offered",
                    &[
                        main("import tools, base.x, json"),
                        ("requirements.txt", "base\ncourse.tools>=1 # ok"),
                    ],
                    "",
                ),
                ("installed", &[main("import other")], installed),
                ("absent", &[main("\nfrom absent.x import y")], "error package agent.py:2"),
                ("lazy", &[main("def train():\n import absent")], "warning package agent.py:2"),
                ("guarded", &[main(guarded), ("plot.py", "import absent")], ""),
                (
                    "local",
                    &[
                        main("import sys; sys.path.append('lib')\nimport a, p.b"),
                        ("lib/a.py", ""),
                        ("p/b.py", ""),
                    ],
                    "",
                ),
                ("windows", &[main("import winsound")], "warning package agent.py:1"),
                ("frozen", &[main("")], "warning package requirements.txt:3"),
                (
                    "version",
                    &[main(""), ("requirements.txt", "base>=2")],
                    "warning package requirements.txt:1",
                ),
                (
                    "included",
                    &[
                        main(""),
                        ("requirements.txt", "-r r/a.txt\n-r /etc/passwd"),
                        ("r/a.txt", "-r ../requirements.txt\nabsent"),
                    ],
                    "warning package r/a.txt:2",
                ),
                (
                    "project",
                    &[main(""), ("pyproject.toml", "[project]\ndependencies = ['absent>1']")],
                    "warning package pyproject.toml",
                ),
            ],
        );
    }
}

#[test]
fn a_script_or_a_manifest_counts_as_the_language_of_its_sources() {
    if !have(&["python3", "cc", "make"]) {
        return;
    }
    let (out, c) = ("forfeit language", ("a.c", "int main() {}"));
    let script = ("agent.toml", "run = 'sh run.sh'");
    let dir = Dir::new();
    assert_class(
        &dir,
        "--set assignment.languages=python",
        &[
            ("python", &[("agent.py", ""), ("notes/old.c", "")], ""),
            ("c", &[c], out),
            ("make", &[("Makefile", ""), c, ("plot.py", "")], out),
            (
                "script",
                &[script, ("run.sh", "echo go\nexec python3 bot.py # or node"), ("bot.py", "")],
                "",
            ),
            (
                "ruby",
                &[script, ("run.sh", "exec ruby bot.rb"), ("bot.rb", ""), ("decoy.py", "")],
                out,
            ),
            ("only a script", &[("run.sh", "#!/bin/sh")], out),
            ("shebang", &[("bot", "#!/usr/bin/env python3")], ""),
            (
                "mixed",
                &[
                    ("agent.toml", "build = 'cc -shared a.c'\nrun = 'python3 b.py'"),
                    c,
                    ("b.py", ""),
                ],
                "warning language",
            ),
        ],
    );
    let flags = format!("--no-sandbox --format knockout --games 2 --watch 0 {SHORT}");
    dir.run(&format!("tournament class --out o --set assignment.languages=python {flags}")).ok();
    assert_has(
        &dir.read("o/standings.csv"),
        &["it is written in Ruby, which the course does not offer"],
    );
}

#[test]
fn a_dry_run_builds_in_confinement_or_says_that_it_did_not() {
    if !have(&["cc"]) || !can_confine() {
        return;
    }
    let dir = Dir::new();
    let escape = format!("build = 'touch {}/escaped'\nrun = 'true'", dir.path().display());
    dir.write("class/bad.c", "int main() {\n return oops; }")
        .write("class/good.c", "int main() {}")
        .write("class/hostile/agent.toml", escape);
    let text = dir.run(&format!("{DRY_RUN} --out o")).ok().to_owned();
    assert_has(
        &text,
        &["bad          FORFEITS", "bad.c:2:", "good         C: cc", "builds were tried"],
    );
    let unbuilt = dir.run(&format!("{DRY_RUN} --no-sandbox")).ok().to_owned();
    assert!(unbuilt.contains("were not built") && !unbuilt.contains("FORFEITS"), "{unbuilt}");
    assert_eq!(std::fs::read_dir(dir.path()).unwrap().count(), 1);
}

#[test]
fn what_a_student_wrote_stays_text_and_stays_short() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let imports: String = (0..300).map(|number| format!("import absent{number}\n")).collect();
    dir.write("class/a/agent.py", imports + "open('/home/\x1b[2J')")
        .write("class/b/\x1b[2J.py", "(");
    let text = dir.run(DRY_RUN).ok().to_owned();
    assert!(!text.contains('\x1b') && text.lines().count() < 30, "{text}");
    assert_has(&text, &[r"\u{1b}[2J.py:1", "more findings"]);
}

#[test]
fn no_starter_is_warned_of_anything() {
    let dir = Dir::new();
    for (language, tool) in [
        ("python", "python3"),
        ("java", "javac"),
        ("cpp", "c++"),
        ("javascript", "node"),
        ("rust", "cargo"),
    ] {
        if have(&[tool]) {
            dir.run(&format!("new {language} class/{language}")).ok();
            let offer =
                format!("--set assignment.packages=[] --set assignment.languages={language}");
            let preview = dir.run(&format!("{DRY_RUN} --no-sandbox --json {offer}")).json();
            let own =
                preview["entries"].as_array().unwrap().iter().find(|one| one["name"] == language);
            assert_eq!(short(&own.unwrap()["warnings"]), "", "{language}");
        }
    }
}

#[test]
fn a_path_is_followed_through_its_parts() {
    if !have(&["python3"]) {
        return;
    }
    let cases = [
        ("P = Path(__file__).resolve().parent.parent / 'q.json'", true),
        ("P = Path(__file__).parents[1] / 'q'", true),
        ("P = os.path.join(os.path.dirname(os.path.dirname(__file__)), 'q')", true),
        ("P = os.path.join(HERE, '..', 'q')", true),
        ("P = HERE.parent / 'q'", true),
        ("P = Path.home() / 'q'", true),
        ("P = open(os.path.expanduser('~/q.json'))", true),
        ("P = os.path.join(os.environ['HOME'], 'q')", true),
        ("P = os.path.join('Data', 'Q.txt')", true),
        ("P = Path(__file__).parent / 'Data' / 'q.txt'", true),
        ("P = os.listdir('Data')", true),
        ("P = h5py.File('Data/q.txt', 'r')", true),
        ("P = os.path.join(settings['top'], 'Data/q.txt')", true),
        ("P = open(f'Data/{n}.txt')", true),
        (r"print(open('C:\\Users\\q').read())", true),
        (r"print('either/or', 'C:\\Users')", false),
        ("P = HERE / 'data' / 'q.txt'", false),
        ("P = os.path.join('data', '..', 'new.txt')", false),
        ("P = ['Data', 'Q']", false),
    ];
    let texts =
        cases.map(|(line, _)| format!("import arena\nHERE = Path(__file__).parent\n{line}"));
    let files = texts.each_ref().map(|text| [("agent.py", &**text), ("data/q.txt", "")]);
    let names: Vec<String> = (0..cases.len()).map(|index| format!("case {index}")).collect();
    let told = |index: usize| if cases[index].1 { "warning path agent.py:3" } else { "" };
    let class: Vec<Case<'_>> =
        (0..cases.len()).map(|index| (&*names[index], &files[index][..], told(index))).collect();
    assert_class(&Dir::new(), "", &class);
}

#[test]
fn what_grading_does_not_do_as_at_home_is_named() {
    if !have(&["python3"]) {
        return;
    }
    let agent = ("agent.py", "import arena");
    let notebook = r#"{"cells": [{"cell_type": "code", "source": "%cd data\nimport arena"}]}"#;
    let pip = "build = 'pip install -r requirements.txt'\nrun = 'python3 agent.py'";
    let windows = r"run = ['python3', 'src\agent.py']";
    let dir = Dir::new();
    assert_class(
        &dir,
        "",
        &[
            (
                "script",
                &[agent, ("run.sh", "#!/bin/sh\npython3 agent.py 5")],
                "warning start run.sh",
            ),
            (
                "used",
                &[agent, ("run.sh", "python3 agent.py"), ("agent.toml", "run = 'sh run.sh'")],
                "",
            ),
            ("notebook", &[("a.ipynb", notebook)], "warning start a.ipynb"),
            ("pip", &[agent, ("agent.toml", pip)], "warning package"),
            ("windows", &[("src/agent.py", ""), ("agent.toml", windows)], "warning start"),
        ],
    );
    dir.write("a.toml", "[assignment]\npackages = ['sklearn>=9999']");
    let refused = dir.run(&format!("{DRY_RUN} --no-sandbox --config a.toml"));
    assert_has(&refused.out, &["pip install 'scikit-learn>=9999'"]);
}

#[test]
fn names_in_an_unknown_code_page_are_warned_of() {
    let entries: [(&str, &[u8]); 2] = [("agent.sh", b"#!/bin/sh\n"), ("@@@@.txt", b"")];
    let mut bytes = crate::support::zip(&entries);
    while let Some(at) = bytes.windows(4).position(|window| window == b"@@@@") {
        bytes[at..at + 4].copy_from_slice(b"\xa2\xa5\xe1\xa0");
    }
    let dir = Dir::new();
    dir.write("class/a.zip", bytes);
    assert_class(&dir, "", &[("a", &[], "warning path")]);
}

#[test]
fn a_single_file_is_packed_with_the_folders_that_it_names() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("all/bot.py", format!("import util\n{}", crate::support::python_agent("wait()")))
        .write("all/util.py", "import glob, os\nos.listdir('models')\nglob.glob('maps/*.txt')");
    for name in ["models/a", "maps/b.txt", "other/c"] {
        dir.write(&format!("all/{name}"), "");
    }
    let packed = dir.run("pack all/bot.py --no-sandbox --json").json();
    let files = packed["files"].to_string();
    assert_has(&files, &["models/a", "maps/b.txt"]);
    assert!(!files.contains("other"), "{files}");
}
