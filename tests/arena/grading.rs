//! `arena grade`.
#![cfg(unix)]

use std::{collections::BTreeSet, fs, process::Command};

use serde_json::Value;

use crate::{
    support::{Dir, Ran, assert_has, have, python_agent, script_agent, zip},
    tournaments::{QUICK, class},
};

const RUBRIC: &str = "[[criterion]]\nkind = 'check'\npoints = 10\n\
    [[criterion]]\nkind = 'finishes'\npoints = 10\n\
    [[criterion]]\nname = 'Beats ours'\nkind = 'wins'\nopponent = 'ours'\ngames = 4\npoints = 20\ndraw = 0.25";

fn with_rubric(dir: &Dir) {
    dir.write("course/rubric.toml", RUBRIC)
        .write("course/ours/run.sh", script_agent("idle", "the teacher's"));
}

#[test]
fn a_canvas_download_becomes_a_filled_gradebook_with_feedback() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    with_rubric(&dir);
    let crasher = python_agent("wait() if t < 100 else 1 / 0");
    dir.write(
        "submissions.zip",
        zip(&[
            ("one_11_1_run.sh", script_agent("explorer", "").as_bytes()),
            ("two_LATE_12_2_run.sh", script_agent("idle", "").as_bytes()),
            ("three_13_3_agent.py", crasher.as_bytes()),
            ("four_14_4_notes.txt", b""),
        ]),
    );
    let export = "Student;ID;SIS User ID;SIS Login ID;Section;HUNT (5)\nPoints Possible;;;;;4,00\nOne;11;;;;\nTwo;12;;;;\nThree;13;;;;\nFive;15;;;;\n";
    dir.write("export.csv", export);
    let ran = dir.run(&format!(
        "grade submissions.zip --out o --rubric course/rubric.toml --gradebook export.csv {}",
        QUICK.replace("seed 1", "seed 987654321")
    ));
    ran.ok();
    assert_eq!(
        dir.read("o/grades.csv"),
        "name,student_id,late,score,max_score,Follows the protocol,Finishes its matches,Beats ours\n\
         four,14,false,0,40,0,0,0\none,11,false,40,40,10,10,20\nthree,13,false,9.09,40,9.09,0,0\ntwo,12,true,25,40,10,10,5\n"
    );
    assert_eq!(
        dir.read("o/gradebook.csv"),
        export
            .replace("11;;;;", "11;;;;4")
            .replace("12;;;;", "12;;;;2,5")
            .replace("13;;;;", "13;;;;0,91")
    );
    assert_has(
        &dir.read("o/unmatched.txt"),
        &["no submission for the row of Five (15)", "no single row for four"],
    );
    assert_has(
        &dir.read("o/feedback/three.txt"),
        &["9.09 of 40", "10 of 11 checks", "ZeroDivisionError", "won 0, drew 0 and lost 4"],
    );
    assert_has(&dir.read("o/feedback/four.txt"), &["no entry point"]);
    let results: Value = serde_json::from_str(&dir.read("o/gradescope/two/results.json")).unwrap();
    assert_eq!(
        [&results["score"], &results["tests"][2]["score"], &results["tests"][2]["max_score"]],
        [25.0, 5.0, 20.0]
    );

    let matches = dir.json_lines("o/matches.jsonl");
    let seeds: BTreeSet<&str> = matches.iter().map(|line| line["seed"].as_str().unwrap()).collect();
    assert_eq!((matches.len(), seeds.len()), (16, 2));
    let told = dir.read("o/feedback/three.txt") + &dir.read("o/gradescope/three/results.json");
    assert!(!seeds.iter().chain(&["987654321"]).any(|seed| told.contains(seed)));
}

#[test]
fn the_default_rubric_is_the_printed_one_and_orders_the_ladder() {
    let dir = class();
    dir.write("r.toml", dir.run("grade --print-rubric").ok());
    let grades = dir.run(&format!("grade class --out o --json {QUICK}")).json();
    let [middling, strong, weak] =
        [0, 1, 2].map(|index| grades["grades"][index]["score"].as_f64().unwrap());
    assert!((40.0..middling).contains(&weak) && middling < strong && strong <= 100.0, "{grades}");
    let again = dir.run(&format!("grade class --out o --json --rubric r.toml {QUICK}"));
    assert_eq!((again.json(), again.err.contains("played 0")), (grades, true));
    dir.run(&format!("tournament class --out o {QUICK}")).fails(2, &["another folder"]);
}

#[test]
fn a_bad_rubric_or_export_is_refused_before_any_match() {
    let dir = class();
    with_rubric(&dir);
    for (from, to, expected) in [
        (
            "points = 10",
            "pionts = 10",
            &["rubric.toml:3:1", "did you mean `criterion.points`?"][..],
        ),
        ("'check'", "'chek'", &["rubric.toml:2:8", "did you mean `check`?"]),
        ("'ours'", "'reflx'", &["did you mean `reflex`?"]),
        ("draw = 0.25", "draw = 25", &["from 0 to 1"]),
        ("draw = 0.25", "zero_at = 0.9\nfull_at = 0.1", &["`zero_at` is above"]),
        ("points = 20", "", &["has no `points`"]),
        ("[[criterion]]", "version = 2\n[[criterion]]", &["up to version 1"]),
        (RUBRIC, "", &["gives no points"]),
    ] {
        dir.write("course/rubric.toml", RUBRIC.replacen(from, to, 1));
        dir.run("grade class --out o --rubric course/rubric.toml").fails(2, expected);
    }
    dir.write("g.csv", "a,b")
        .run("grade class --out o --gradebook g.csv")
        .fails(2, &["no column called ID"]);
    assert!(!dir.path().join("o").exists());
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_autograder_grades_a_submission_as_gradescope_would_run_it() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("course/rubric.toml", RUBRIC).write("course/ours/agent.py", python_agent("wait()"));
    dir.write("not-linux", "MZ")
        .run("grade --autograder a.zip --program not-linux")
        .fails(2, &["Linux on x86-64"]);
    let built = dir.run(&format!("grade --autograder a.zip --rubric course/rubric.toml {QUICK}"));
    if built.err.contains("needs glibc") {
        crate::support::skip("this build needs a newer C library than Gradescope has");
        return;
    }
    built.ok();
    let root = dir.path().join("autograder");
    zip::ZipArchive::new(fs::File::open(dir.path().join("a.zip")).unwrap())
        .unwrap()
        .extract(root.join("source"))
        .unwrap();
    assert!(root.join("source/setup.sh").is_file());
    fs::copy(root.join("source/run_autograder"), root.join("run_autograder")).unwrap();
    fs::remove_dir_all(dir.path().join("course")).unwrap();

    // It is handed in without its kit, which the arena supplies.
    let waits = "import arena\narena.run(lambda percept: arena.Action.WAIT)";
    for (agent, score) in [(waits, 25.0), ("1 / 0", 0.0)] {
        dir.write("autograder/submission/agent.py", agent);
        let mut run = Command::new("bash");
        run.arg(root.join("run_autograder"));
        Ran::of(run).ok();
        let results: Value =
            serde_json::from_str(&dir.read("autograder/results/results.json")).unwrap();
        assert_eq!(
            (results["score"].as_f64(), results["tests"].as_array().unwrap().len()),
            (Some(score), 3),
            "{results}"
        );
    }
}
