//! One settings file is the assignment, for the student and for the teacher.
#![cfg(unix)]

use std::{fs, process::Command};

use serde_json::{Value, json};

use crate::support::{
    Dir, Ran, assert_has, can_confine, command, have, python_agent, script_agent,
};

pub const SHORT: &str = "--seed 1 --turns 5 --set clock.turn_ms=20000";
const ONE_GAME: &str = "--yardstick idle --games 1 --watch 0 --jobs 1";

/// Gives the virtual environment at `place` a package that pip would know.
pub fn install(dir: &Dir, place: &str, name: &str, module: &str, metadata: &str) {
    let root = dir.path().join(place);
    if !root.exists() {
        let mut make = Command::new("python3");
        make.args(["-m", "venv", "--without-pip"]).arg(&root);
        Ran::of(make).ok();
    }
    let library = fs::read_dir(root.join("lib")).unwrap().next().unwrap().unwrap().file_name();
    let site = format!("{place}/lib/{}/site-packages", library.display());
    let record = format!("{site}/{}-1.5.dist-info", name.replace('-', "_"));
    dir.write(&format!("{site}/{module}.py"), "")
        .write(&format!("{record}/METADATA"), format!("Name: {name}\nVersion: 1.5\n{metadata}"))
        .write(&format!("{record}/RECORD"), format!("{module}.py,,\n"));
}

/// Runs the program on a machine whose Python is the environment in `machine`.
pub fn run_on_machine(dir: &Dir, args: &str) -> Ran {
    let mut command = command(dir.path(), args);
    let bin = dir.path().join("machine/bin");
    command.env("PATH", format!("{}:{}", bin.display(), std::env::var("PATH").unwrap()));
    Ran::of(command)
}

#[test]
fn the_table_is_told_to_students_and_is_no_part_of_a_match() {
    let dir = Dir::new();
    dir.write(
        "a.toml",
        "[assignment]\nmemory = 99\nlanguages = ['C++', 'py']\npackages = ['numpy >= 2']",
    );
    let told = ["## Handing in", "| C++, Python |", "`numpy>=2`", "| 99 MiB |"];
    assert_has(dir.run("rules --config a.toml").ok(), &told);
    assert!(!dir.run("rules").ok().contains("Handing in"));
    assert_eq!(
        dir.run("rules --json --config a.toml --set assignment.packages=[]").json()["assignment"],
        json!({ "memory": 99, "processes": 16, "disk": 64, "max_size": 256, "max_files": 10000,
                "languages": ["cpp", "python"], "packages": [] })
    );
    dir.run(&format!("demo --replay plain {SHORT}")).ok();
    dir.run(&format!("demo --replay course --config a.toml {SHORT}")).ok();
    assert_eq!(dir.read("plain").lines().next(), dir.read("course").lines().next());

    dir.write("class/one.sh", script_agent("idle", ""));
    let hold =
        |more| dir.run(&format!("tournament class --out o --no-sandbox {ONE_GAME} {SHORT} {more}"));
    assert_has(&hold("").err, &["played 1 "]);
    assert_has(
        &hold("--set assignment.languages=shell --set assignment.max_files=9").err,
        &["played 0 "],
    );
}

#[test]
fn a_mistake_in_the_table_is_pointed_at() {
    for (line, expected) in [
        ("memory = 1", &["a.toml:2:10", "from 32 to"][..]),
        ("langauges = []", &["did you mean `assignment.languages`?"]),
        ("languages = ['pyton']", &["a.toml:2:14", "did you mean `python`?"]),
        ("languages = []", &["offers no language"]),
        ("packages = ['numpy, scipy']", &["is not a package", "its own quotes"]),
        ("packages = ['--index-url=x']", &["is not a package"]),
    ] {
        let dir = Dir::new();
        dir.write("a.toml", format!("[assignment]\n{line}"))
            .run("rules --config a.toml")
            .fails(2, expected);
    }
}

#[test]
fn the_caps_and_limits_come_from_the_file_and_a_flag_beats_them() {
    if !can_confine() {
        return;
    }
    let dir = Dir::new();
    dir.write("a.toml", "[assignment]\nmemory = 99\ndisk = 7\nprocesses = 3\nmax_files = 1")
        .write("class/two/run.sh", "#!/bin/sh")
        .write("class/two/notes.txt", "");
    let ran =
        dir.run(&format!("tournament class --out o --config a.toml --disk 8 {ONE_GAME} {SHORT}"));
    assert_has(&ran.err, &["two forfeits: it is over the limit of 1 files"]);
    let plan: Value = serde_json::from_str(&dir.read("o/plan.json")).unwrap();
    assert_eq!(plan["caps"], json!({ "memory_mib": 99, "processes": 3, "disk_mib": 8 }));
    let wider =
        dir.run("tournament class --dry-run --yardstick idle --config a.toml --max-files 2");
    assert!(!wider.ok().contains("FORFEITS"));
}

#[test]
fn a_machine_that_lacks_an_offered_package_grades_nobody() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    install(&dir, "machine", "course-tools", "tools", "");
    dir.write("class/one.sh", script_agent("idle", ""));
    let hold = |packages: &str, more: &str| {
        let flags = format!("--no-sandbox {ONE_GAME} {SHORT} --set assignment.packages={packages}");
        run_on_machine(&dir, &format!("tournament class --out o {flags} {more}"))
    };
    let lacking = "['Course_Tools>=2','absent']";
    let told =
        ["Course_Tools>=2 (it has 1.5) and absent", "-m pip install 'Course_Tools>=2' absent"];
    hold(lacking, "").fails(2, &told);
    assert_has(hold(lacking, "--dry-run").ok(), &told);
    assert!(!dir.path().join("o").exists());
    hold("['course-tools~=1.2','tools']", "").ok();
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_autograder_carries_the_assignment_and_installs_its_packages() {
    let dir = Dir::new();
    let mut program = b"\x7fELF".to_vec();
    program.extend([[0; 14].as_slice(), &[62, 0]].concat());
    dir.write("program", program)
        .write(
            "a.toml",
            "[assignment]\nmemory = 99\nlanguages = ['python']\npackages = ['numpy<3']",
        )
        .run("grade --autograder a.zip --program program --config a.toml --disk 8")
        .ok();
    let mut zip = zip::ZipArchive::new(fs::File::open(dir.path().join("a.zip")).unwrap()).unwrap();
    let mut read = |name| std::io::read_to_string(zip.by_name(name).unwrap()).unwrap();
    assert_has(&read("setup.sh"), &["packages=('numpy<3')"]);
    assert_eq!(
        dir.write("carried.toml", read("settings.toml"))
            .run("rules --config carried.toml --json")
            .json(),
        dir.run("rules --config a.toml --set assignment.disk=8 --json").json()
    );
}

#[test]
fn a_starter_remembers_its_game_and_a_disagreement_is_told() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new python class/s --game snake").ok();
    dir.run("new python class/w --game wumpus").ok();
    for args in [
        "match greedy class/s",
        "match class/s/agent.py greedy",
        "compare class/s greedy --games 2",
    ] {
        assert_eq!(dir.run(&format!("{args} --json {SHORT}")).json()["game"], "snake", "{args}");
    }
    dir.run("match class/s class/w").fails(2, &["class/w plays wumpus, but class/s plays snake"]);
    dir.run("check class/s --game hunt")
        .fails(2, &["plays snake, but --game or the settings choose hunt"]);
    let told = "says that it plays wumpus, and the game is snake";
    let hold = |more| {
        dir.run(&format!("tournament class --game snake --no-sandbox --games 2 {SHORT} {more}"))
    };
    assert_eq!(hold("--dry-run").ok().matches("says that it plays").count(), 1);
    assert_has(&hold("--out o").err, &[told]);
    dir.write("class/w/agent.toml", "game = 'snak'")
        .run("check class/w")
        .fails(2, &["did you mean `snake`?"]);
}

#[test]
fn an_agent_that_answers_for_another_game_is_told_of_the_flag() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("old.py", python_agent(r"s.sendall(b'#T W\0')"));
    assert_has(&dir.run(&format!("check old.py {SHORT}")).out, &["--game snake or --game wumpus"]);
    assert_has(&dir.run(&format!("match old.py idle {SHORT}")).err, &["--game snake"]);
}

#[test]
fn no_file_that_the_options_came_from_can_be_read() {
    if !have(&["python3"]) || !can_confine() {
        return;
    }
    let dir = Dir::new();
    let maze = "xxxxxx\nx....x\nx....x\nxxxxxx\n";
    let files = [
        ("settings.toml", "maze = 'named.txt'"),
        ("named.txt", maze),
        ("first.txt", maze),
        ("second.txt", maze),
        ("rubric.toml", "[[criterion]]\nkind = 'wins'\nopponent = 'idle'\ngames = 2\npoints = 1"),
        (
            "export.csv",
            "Student,ID,SIS User ID,SIS Login ID,Section,HUNT (5)\nPoints Possible,,,,,4\n",
        ),
        ("public.txt", ""),
    ];
    files.iter().for_each(|(name, text)| _ = dir.write(&format!("course/{name}"), text));
    let reader = format!(
        "import sys\nread = []\nfor name in {:?}:\n    try: open('{}/course/' + name); read.append(name)\n    except OSError: pass\nsys.exit(f'READ {{read}}')",
        files.map(|(name, _)| name),
        dir.path().display()
    );
    dir.write("class/reader.py", reader).write("tmp/.keep", "");
    let flags = "--config course/settings.toml --mazes course/first.txt,course/second.txt \
                 --rubric course/rubric.toml --gradebook course/export.csv --allow-read course";
    let mut grade = command(dir.path(), &format!("grade class --out o {flags} {SHORT}"));
    // The temporary folder is hidden as a whole, and the test's own lies in the usual one.
    grade.env("TMPDIR", dir.path().join("tmp"));
    Ran::of(grade).ok();
    assert_has(&dir.read("o/matches.jsonl"), &["READ ['public.txt']"]);
}
