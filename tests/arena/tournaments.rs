//! From a download to a report.
#![cfg(unix)]

use serde_json::Value;

use crate::{
    page::in_chromium,
    support::{Dir, assert_has, have, python_agent, script_agent, zip},
};

/// Confinement has its own tests, and these must pass on any system.
pub const QUICK: &str =
    "--no-sandbox --seed 1 --turns 150 --maze duel --watch 1 --set clock.turn_ms=20000";

pub fn class() -> Dir {
    let dir = Dir::new();
    for (name, agent) in [("strong", "explorer"), ("middling", "reflex"), ("weak", "idle")] {
        dir.write(&format!("class/{name}/run.sh"), script_agent(agent, "first"));
    }
    dir
}

fn field(rows: &Value, name: &str) -> String {
    rows.as_array()
        .unwrap()
        .iter()
        .map(|row| row[name].to_string().replace('"', ""))
        .collect::<Vec<_>>()
        .join("|")
}

#[test]
fn a_class_is_ranked_the_same_for_any_jobs_and_a_broken_entry_forfeits_with_its_reason() {
    let dir = class();
    dir.write("class/empty/notes.txt", "")
        .write("class/torn.zip", "PK")
        .write("class/roster.csv", "");
    let run = |out, jobs| {
        dir.run(&format!("tournament class --out {out} --jobs {jobs} --games 6 --json {QUICK}"))
            .json()
    };
    let standings = &run("one", 1)["standings"];
    assert_eq!(
        [field(standings, "name"), field(standings, "rank")],
        ["strong|middling|weak|empty|torn", "1|2|3|4|4"]
    );
    assert_has(&field(standings, "note"), &["no entry point", "cannot be unpacked"]);
    run("three", 3);
    for file in ["standings.csv", "matches.jsonl"] {
        assert_eq!(
            dir.read_repeatable(&format!("one/{file}")),
            dir.read_repeatable(&format!("three/{file}"))
        );
    }
    assert!(dir.read("one/standings.csv").starts_with("rank,name,"));
    let matches = dir.json_lines("one/matches.jsonl");
    assert_eq!(matches.len(), 60);
    for line in matches.iter().filter(|line| line["turns"] != 0) {
        let replayed = dir
            .run(&format!(
                "replay one/replays/{}.replay.gz --json",
                line["match_id"].as_str().unwrap()
            ))
            .json();
        assert_eq!(replayed["agents"], line["agents"]);
    }
}

#[test]
fn every_format_puts_the_strongest_first_over_a_set_of_mazes() {
    let dir = class();
    for (format, matches) in
        [("swiss --games 8", 48), ("knockout --games 8", 24), ("melee --rounds 4", 16)]
    {
        let quick = QUICK.replace("--maze duel", "--mazes duel,pillars");
        let out = &format[..5];
        let result = dir
            .run(&format!(
                "tournament class --out {out} --format {format} --yardstick random --json {quick}"
            ))
            .json();
        assert_eq!(result["standings"][0]["name"], "strong", "{format}");
        let played = Value::from(dir.json_lines(&format!("{out}/matches.jsonl")));
        assert_eq!(field(&played, "maze").matches("pillars").count() * 2, matches);
    }
}

#[test]
fn a_download_is_taken_as_canvas_or_moodle_hands_it_over() {
    let (dir, agent) = (Dir::new(), script_agent("idle", ""));
    let (script, nested) = (
        agent.as_bytes(),
        zip(&[("hw/hw/run.sh", agent.as_bytes()), ("__MACOSX/hw/._run.sh", b"")]),
    );
    let bomb = zip(&[("zeros", &vec![0; 3 << 20])]);
    dir.write(
        "canvas.zip",
        zip(&[
            ("studentone_LATE_11_901_run-1.sh", script),
            ("studentone_LATE_11_902_notes.pdf", b""),
            ("studenttwo_12_903_my work.zip", &nested),
            ("studenttwo_13_904_run.sh", script),
            ("bomb_14_905_a.zip", &bomb),
            ("slip_15_906_a.zip", &zip(&[("../../../../../escaped", b"")])),
        ]),
    );
    dir.write(
        "moodle.zip",
        zip(&[
            ("סטודנט אחד_21_assignsubmission_file_/work.zip", &zip(&[("inner.zip", &nested)])),
            ("Student Two_22_assignsubmission_file/run.sh", script),
            ("Student Three_23_assignsubmission_file_run.sh", script),
            ("Student Four_24_assignsubmission_file/../../escaped", b""),
        ]),
    );
    let found = |download| {
        dir.run(&format!("tournament {download} --out o --dry-run --max-size 2 --json")).json()["entries"].clone()
    };
    let (canvas, moodle) = (found("canvas.zip"), found("moodle.zip"));
    assert_eq!(field(&canvas, "name"), "bomb|slip|studentone|studenttwo (12)|studenttwo (13)");
    assert_eq!(
        [field(&canvas, "student_id"), field(&canvas, "late")],
        ["14|15|11|12|13", "null|null|true|null|null"]
    );
    assert_has(
        &field(&canvas, "broken"),
        &["over_limit,detail:it is over the limit of 2 MiB", "leads outside", "|null|null|null"],
    );
    assert_eq!(field(&moodle, "name"), "Student Four|Student Three|Student Two|סטודנט אחד");
    assert_eq!(field(&moodle, "recipe"), "|program: ./run.sh|program: ./run.sh|program: ./run.sh");
    assert!(!dir.path().join("o").exists());
    let ranked =
        dir.run(&format!("tournament canvas.zip --out o --max-size 2 --json {QUICK}")).json();
    assert_eq!(field(&ranked["standings"], "faults"), "0|0|0|16|16");
    assert!(!dir.path().join("escaped").exists() && !dir.path().join("o/escaped").exists());
}

#[test]
fn bad_usage_is_refused_before_anything_is_overwritten() {
    let dir = class();
    dir.write("mine/index.html", "my page")
        .write("lone/one.sh", "#!/bin/sh")
        .write("none/.hidden", "");
    for (args, expected) in [
        ("class --out mine", "new or empty folder"),
        ("class", "--out is missing"),
        ("none --out o", "holds no submissions"),
        ("nowhere --out o", "cannot read nowhere"),
        ("lone --out o", "needs two entries"),
        ("class --out o --rounds 3", "--format swiss"),
        ("class --out o --yardstick reflx", "did you mean `reflex`?"),
    ] {
        dir.run(&format!("tournament {args} {QUICK}")).fails(2, &[expected]);
    }
    assert_eq!(dir.read("mine/index.html"), "my page");
}

#[test]
fn the_report_answers_an_appeal_keeps_text_as_text_and_has_a_form_that_gives_nothing_away() {
    if !have(&["python3"]) {
        return;
    }
    let dir = class();
    let talker = python_agent(
        "print('<img src=x> private words', t); s.sendall(b'#N strong\\0#T r\\0') if t < 90 else 1 / 0",
    );
    dir.write("class/=cmd|<img src=x>\x1b[2J;=1/agent.py", talker)
        .write("class/private-broken/agent.toml", "private = 1");
    let ran = dir.run(&format!(
        "tournament class --out o --yardstick random --aliases {}",
        QUICK.replace("--seed 1", "--seed 987654321")
    ));
    assert!(!(ran.ok().to_owned() + &ran.err).contains('\x1b'));
    assert_has(&dir.read("o/standings.csv"), &[",\"'=cmd|<img src=x>[2J,=1\","]);
    assert_eq!(dir.read("o/aliases.csv").lines().count(), 7);
    in_chromium("report.js", &dir);
}
