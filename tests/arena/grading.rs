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
        "name,student_id,late,score,max_score,Follows the protocol,Finishes its matches,Beats ours,adjustment,score_low,score_high\n\
         four,14,false,0,40,0,0,0,0,0,0\none,11,false,40,40,10,10,20,0,25.3,40\n\
         three,13,false,9.09,40,9.09,0,0,0,9.09,23.79\ntwo,12,true,25,40,10,10,5,0,17.26,33.99\n"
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

    let feedback =
        zip::ZipArchive::new(fs::File::open(dir.path().join("o/feedback.zip")).unwrap()).unwrap();
    assert!(feedback.index_for_name("two_12_2_feedback.txt").is_some() && feedback.len() == 4);
    assert_has(&ran.out, &["faults in 4 of 4 matches: ZeroDivisionError", "Two (12)", "(empty)"]);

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
    assert!(weak <= 15.0 && weak < middling && middling < 50.0 && strong > 70.0, "{grades}");
    // What is clear after the first round gets no more games.
    assert_eq!(grades["grades"][2]["matches"], 28);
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
        ("[[criterion]]", "version = 3\n[[criterion]]", &["up to version 2"]),
        (RUBRIC, "", &["gives no points"]),
        ("'ours'", "'greedy'", &["`greedy` plays snake, and the game is hunt"]),
        ("'wins'", "'margin'", &["`margin` does not take this"]),
        ("draw = 0.25", "[late]\ndeadline = '2/11/2026'", &["not a date and a time"]),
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
    dir.write("course/rubric.toml", RUBRIC)
        .write("course/ours/agent.py", "import arena\narena.run(lambda _: arena.Action.WAIT)");
    dir.write("not-linux", "MZ")
        .run("grade --autograder a.zip --program not-linux")
        .fails(2, &["Linux on x86-64"]);
    let built = dir.run(&format!(
        "grade --autograder a.zip --rubric course/rubric.toml --time-limit 20 {QUICK}"
    ));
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

    // Like the teacher's, it comes without its kit, which the arena supplies.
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

    // Time runs out as soon as one match has finished, and the next would take for ever.
    let script = dir.read("autograder/run_autograder");
    assert_has(&script, &["seconds=1170"]);
    let stopper = r#"timeout() {
      "${@:2}" & until [[ -s $work/out/matches.jsonl ]] || ! kill -0 $!; do sleep 0.02; done
      kill $!; wait $!; return 124
    }"#;
    let slow = "import arena, time\ndef act(percept):\n    time.sleep(0.005)\n    return arena.Action.WAIT\narena.run(act)";
    dir.write(
        "autograder/run_autograder",
        script.replace("seconds=1170", &format!("seconds=1\n{stopper}")),
    )
    .write("autograder/submission/agent.py", slow);
    let mut run = Command::new("bash");
    run.arg(root.join("run_autograder"));
    Ran::of(run).ok();
    let results: Value =
        serde_json::from_str(&dir.read("autograder/results/results.json")).unwrap();
    assert!((21.25..25.0).contains(&results["score"].as_f64().unwrap()), "{results}");
    assert_has(&results.to_string(), &["Time ran out"]);
}

#[test]
fn a_fault_of_the_teachers_agent_stops_the_run_and_nothing_of_that_match_is_kept() {
    let dir = class();
    dir.write("course/rubric.toml", RUBRIC)
        .write("course/ours/run.sh", "#!/bin/sh\necho no module >&2; exit 1");
    let command = format!("grade class --out o --rubric course/rubric.toml {QUICK}");
    dir.run(&command).fails(1, &["your agent ours had a fault (crashed)", "no module"]);
    assert!(dir.read("o/matches.jsonl").is_empty() && !dir.path().join("o/grades.csv").exists());
    with_rubric(&dir);
    dir.run(&command).ok();
}

const MARGIN: &str = "[[criterion]]\nkind = 'margin'\nopponent = 'explorer'\nfrom = 'reflex'\nto = 'explorer'\ngames = 16\npoints = 100\n";

#[test]
fn leaving_a_match_does_not_escape_a_strong_opponent_and_shards_need_one_run_each() {
    let dir = class();
    dir.write("r.toml", MARGIN).write("class/quitter/run.sh", "#!/bin/sh\nexit 1");
    let command = format!("grade class --rubric r.toml {QUICK}");
    let grades = dir.run(&format!("{command} --out whole --json")).json();
    let score = |index: usize| grades["grades"][index]["score"].as_f64().unwrap();
    assert!(score(1) == 0.0 && score(2) > 50.0 && score(3) == 0.0, "{grades}");
    for shard in ["1/2", "2/2"] {
        dir.run(&format!("{command} --out shared --shard {shard}")).ok();
    }
    dir.run("merge shared").ok();
    assert_eq!(dir.read("shared/grades.csv"), dir.read("whole/grades.csv"));
    assert_has(&dir.read("whole/feedback/quitter.txt"), &["a fault in 12 of them"]);

    dir.write("r.toml", MARGIN.replace("from = 'reflex'", "from = 50"));
    dir.run(&format!("{command} --out whole"))
        .fails(2, &["`from` leads by 50.0, and `to` by only 0.0"]);
}

#[test]
fn calibration_puts_the_known_agents_in_order_in_every_game() {
    if !have(&["cc", "as", "ld"]) {
        return;
    }
    let dir = Dir::new();
    // Each starter plays as the others do, so the quickest stands for them.
    let tools = ["cc", "as", "ld", "sh"].map(|tool| which::which(tool).unwrap());
    fs::create_dir(dir.path().join("bin")).unwrap();
    for tool in &tools {
        std::os::unix::fs::symlink(tool, dir.path().join("bin").join(tool.file_name().unwrap()))
            .unwrap();
    }
    for (settings, ladder) in [
        ("--config duel", &["idle", "reflex", "learner", "explorer", "hunter"][..]),
        ("--game snake", &["idle", "greedy", "searcher"]),
        ("--game wumpus --turns 300", &["idle", "reasoner"]),
        ("--game mastermind", &["idle", "knuth"]),
    ] {
        let mut calibrate = crate::support::command(
            dir.path(),
            &format!("grade --calibrate --json --seed 1 --set clock.turn_ms=20000 {settings}"),
        );
        let output = calibrate.env("PATH", dir.path().join("bin")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let grades: Value = serde_json::from_slice(&output.stdout).unwrap();
        let score = |name: &str| {
            let found = grades["grades"].as_array().unwrap().iter().find(|it| it["name"] == name);
            found.unwrap_or_else(|| panic!("no {name} in {grades}"))["score"].as_f64().unwrap()
        };
        let scores: Vec<f64> =
            ladder.iter().map(|name| score(&format!("{name} (bundled)"))).collect();
        assert!(scores.is_sorted_by(|a, b| a < b), "{settings}: {scores:?}");
        assert!(scores[0] <= 15.0 && scores[ladder.len() - 1] >= 90.0, "{settings}: {scores:?}");
        assert!(score("starter (c)") <= 35.0, "{grades}");
    }
}
