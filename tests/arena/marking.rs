//! The term's chores around `arena grade`, its review, and its pages.
#![cfg(unix)]

use std::fs;

use serde_json::Value;

use crate::{
    page::in_chromium,
    support::{Dir, PROGRAM, Ran, assert_has, have, script_agent},
    tournaments::QUICK,
};

const FINISHES: &str = "[[criterion]]\nkind = 'finishes'\npoints = 100\n\
    [[criterion]]\nkind = 'wins'\nopponent = 'random'\ngames = 2\npoints = 0\n";

fn grade(dir: &Dir, more: &str) -> Ran {
    dir.run(&format!("grade class --out o --rubric r.toml {QUICK} {more}"))
}

fn scores(ran: &Ran) -> Vec<f64> {
    let json = ran.json();
    json["grades"].as_array().unwrap().iter().map(|it| it["score"].as_f64().unwrap()).collect()
}

#[test]
fn lateness_overrides_and_no_submission_reach_the_gradebook_and_outlive_a_rerun() {
    let dir = Dir::new();
    let policy = "[late]\ndeadline = 2026-11-02T23:59:00\npoints = 5\npoints_per_day = 10\nmost = 30\ngrace_minutes = 10";
    dir.write("r.toml", format!("missing = 0\n{FINISHES}{policy}"));
    for (login, time) in [("s1", "03-00-09-59"), ("s2", "04-00-00-00"), ("s3", "20-10-00-00")] {
        dir.write(
            &format!("class/HUNT_{login}_attempt_2026-11-{time}_run.sh"),
            script_agent("idle", login),
        );
    }
    let export = "Last Name,First Name,Username,HUNT [Total Pts: 10 Score] |1\n\
        One,Student,s1,Needs Grading\nTwo,Student,s2,\nThree,Student,s3,\nFour,Student,s4,\n";
    dir.write("g.csv", export);
    let cells = || {
        dir.read("o/gradebook.csv")
            .lines()
            .skip(1)
            .map(|it| it.rsplit(',').next().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let preview = grade(&dir, "--gradebook g.csv --dry-run");
    assert_has(
        preview.ok(),
        &[
            "s2, 1 day 1 minute late",
            "Two Student (s2) on line 3",
            "(no submission)  Four Student (s4)",
        ],
    );
    assert_eq!(scores(&grade(&dir, "--gradebook g.csv --json")), [100.0, 75.0, 70.0]);
    assert_eq!(cells(), "10 7.5 7 0");

    dir.run("merge o").ok();
    assert_eq!(cells(), "10 7.5 7 0");

    grade(&dir, "--override s2=on-time").fails(2, &["needs a reason"]);
    grade(&dir, "--override s5=1 --reason x").fails(2, &["no entry called `s5`"]);
    grade(&dir, "--override s1=101 --reason x").fails(2, &["above the rubric's 100"]);
    grade(&dir, "--override s2=on-time --override s2=-2.5 --override s3=80 --reason appeal").ok();
    assert!(!dir.path().join("o/gradebook.csv").exists());
    // The first grades have been imported, and then one was changed by hand.
    dir.write(
        "g.csv",
        export.replace("Needs Grading", "9").replace("s2,", "s2,7.50").replace("s3,", "s3,7.00"),
    );
    let again = grade(&dir, "--gradebook g.csv --json");
    assert_eq!((scores(&again), cells()), (vec![100.0, 97.5, 80.0], "9 9.75 8 0".into()));
    assert_has(&again.err, &["played 0", "keeps 9, and not 10"]);
    assert_has(&dir.read("o/changes.csv"), &["Two Student (s2),s2,7.50,9.75,"]);
    assert_has(
        &dir.read("o/feedback/s3.txt"),
        &["(-30 points)", "Set by the teacher: appeal (+10 points)"],
    );
    assert_eq!(scores(&dir.run("merge o --json --override s3=none")), [100.0, 97.5, 70.0]);

    assert_has(
        &grade(&dir, "--override s2=+1 --reason bonus").err,
        &["for s2, +1 replaces -2.5 (appeal)"],
    );
    assert_has(
        &dir.run(&format!("grade class --out o --dry-run {QUICK}")).err,
        &["graded under another rubric"],
    );
    assert_has(grade(&dir, "--shard 1/1 --override s1=5 --reason x").ok(), &["--override=s1=5"]);
    dir.write("r.toml", FINISHES.replace("100", "20"));
    grade(&dir, "").fails(2, &["were for another total: s2=+1 of 100"]);

    dir.write("o/overrides.json", "{\"version\": 2}");
    grade(&dir, "").fails(2, &["overrides.json is from a later release"]);
}

#[test]
fn a_late_policy_that_needs_more_than_the_download_says_stops_before_any_match() {
    for (file, policy, expected) in [
        ("one_LATE_1_2_run.sh", "points_per_day = 1", "Canvas says only that it was late"),
        ("One_1_assignsubmission_file_run.sh", "points = 1", "only Moodle's grading worksheet"),
        ("HUNT_s1_attempt_2026-11-02-10-11-12_run.sh", "points = 1", "add `deadline`"),
    ] {
        let dir = Dir::new();
        dir.write("r.toml", format!("{FINISHES}[late]\n{policy}"))
            .write(&format!("class/{file}"), "");
        grade(&dir, "").fails(2, &[expected]);
        assert!(!dir.path().join("o").exists());
    }
}

#[test]
fn a_damaged_download_stops_the_run_and_is_nobodys_forfeit() {
    let (dir, script) = (Dir::new(), script_agent("idle", ""));
    let mut zip = crate::support::zip(&[("one_1_2_run.sh", script.as_bytes())]);
    // This is the checksum in the list of files.
    let list = zip.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    zip[list + 16] ^= 1;
    dir.write("class.zip", zip).write("r.toml", FINISHES);
    dir.run(&format!("grade class.zip --out o --rubric r.toml {QUICK}"))
        .fails(1, &["must be downloaded again"]);
}

#[test]
fn an_entry_that_failed_for_want_of_a_package_is_offered_and_given_another_run() {
    let dir = Dir::new();
    let needy = format!(
        "test -e '{}/installed' || {{ echo ModuleNotFoundError >&2; exit 1; }}\nexec",
        dir.path().display()
    );
    dir.write("r.toml", FINISHES)
        .write("class/needy one/run.sh", script_agent("idle", "").replace("exec", &needy))
        .write("class/other/run.sh", script_agent("idle", ""));
    let first = grade(&dir, "--json");
    assert_eq!(scores(&first), [0.0, 100.0]);
    assert_has(&first.err, &["may not be installed", "--again 'needy one'"]);
    dir.write("installed", "");
    let again = dir.run_with(
        &format!("grade class --out o --rubric r.toml {QUICK} --json --again"),
        &["needy one"],
    );
    assert_eq!((scores(&again), again.err.contains("played 2 ")), (vec![100.0, 100.0], true));
    let later = grade(&dir, "--json");
    assert_eq!((scores(&later), later.err.contains("played 0 ")), (vec![100.0, 100.0], true));
    assert_eq!(dir.json_lines("o/superseded.jsonl").len(), 2);
}

#[test]
fn a_folder_of_the_first_release_keeps_its_default_rubric_and_its_grades() {
    let dir = Dir::new();
    let folder = std::path::Path::new("tests/recorded/grades-v1");
    for name in ["plan.json", "matches.jsonl"] {
        dir.write(&format!("o/{name}"), fs::read(folder.join(name)).unwrap());
    }
    let check = fs::read_dir(folder.join("checks")).unwrap().next().unwrap().unwrap();
    dir.write(
        &format!("o/checks/{}", check.file_name().display()),
        fs::read(check.path()).unwrap(),
    );
    let then = fs::read_to_string(folder.join("grades.csv")).unwrap();
    let is_kept = || {
        then.lines()
            .zip(dir.read("o/grades.csv").lines())
            .all(|(old, new)| new.starts_with(&format!("{old},")))
    };
    dir.write("g.csv", "Student,ID,HUNT (1)\nOne,11,\n").run("merge o --gradebook g.csv").ok();
    assert!(is_kept() && dir.read("o/gradebook.csv").ends_with("One,11,70.63\n"));
    if have(&["python3"]) {
        dir.write("class/one_11_1_agent.py", fs::read(folder.join("agent.txt")).unwrap());
        dir.write("class/one_11_2_arena.py", "");
        let again = dir.run("grade class --out o --no-sandbox --turns 5");
        assert_has(&again.err, &["keeps the earlier default rubric", "played 0"]);
        assert!(is_kept());
    }
}

#[test]
fn the_review_lists_copies_and_our_own_agents_and_the_pages_show_each_grade() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new python class/untouched").ok();
    for (name, sample) in [("author", "a2"), ("copier", "a2_copy"), ("<img src=x>", "b2")] {
        let code = fs::read_to_string(format!("tests/review/{sample}.py")).unwrap();
        dir.write(&format!("class/{name}/agent.py"), code + "# </li><img src=x>\n");
    }
    dir.write("class/carrier/agent.toml", "run = './bot agent hunter'").write("r.toml", FINISHES);
    fs::copy(PROGRAM, dir.path().join("class/carrier/bot")).unwrap();
    dir.write("class/crasher/agent.py", "1 / 0");
    let ran = grade(
        &dir,
        "--json --max-size 2000 --override author=late:2 --override author=73.25 --reason <img> --public",
    );
    assert_eq!(scores(&ran), [100.0, 73.25, 100.0, 100.0, 0.0, 100.0]);
    let review: Value = serde_json::from_str(&dir.read("o/review.json")).unwrap();
    let findings = review["findings"].as_array().unwrap().iter();
    let findings: Vec<String> =
        findings.map(|it| format!("{} {}", it["kind"], it["entries"]).replace('"', "")).collect();
    let expected = [
        "own_program [carrier]",
        "plays_like_bundled [carrier]",
        "similar_source [author,copier]",
        "same_play [author,copier]",
        "starter [untouched]",
    ];
    assert_eq!(findings, expected);
    assert_has(&ran.err, &["to review: carrier", "bundled agent hunter"]);
    in_chromium("grades.js", &dir);
}
