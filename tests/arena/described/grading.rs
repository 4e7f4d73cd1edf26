//! The scale of a grading, illegal moves, and the autograder.

use super::with_games;
use crate::support::{Dir, assert_has, have, python_agent};

const QUICK: &str =
    "--no-sandbox --seed 1 --watch 0 --set rules.effort=1 --set clock.turn_ms=30000";
const RUBRIC: &str = "[[criterion]]\nkind = 'margin'\nopponent = 'random'\nfrom = 'random'\nto = 'mcts'\ngames = 8\npoints = 100\n";

/// Both roles take or give at once, and one that takes alone wins. The scores always add up to 100.
const TAKING: &str = "(role a) (role b) (other a b) (other b a)
(<= (legal ?r take) (role ?r)) (<= (legal ?r give) (role ?r))
(<= (next (took ?r)) (does ?r take)) (<= (next done) (does a ?m))
(<= terminal (true done))
(<= (ahead ?r) (other ?r ?s) (true (took ?r)) (not (true (took ?s))))
(<= (goal ?r 100) (ahead ?r))
(<= (goal ?r 0) (other ?r ?s) (ahead ?s))
(<= (goal ?r 50) (role ?r) (not (ahead a)) (not (ahead b)))
";

fn with_class() -> Dir {
    let dir = with_games();
    dir.write("taking.kif", TAKING).write("r.toml", RUBRIC);
    dir.write("class/illegal.py", python_agent(r"s.sendall(b'#T (pick 7)\0')"));
    dir
}

#[test]
fn the_scale_is_exact_where_it_can_be_and_illegal_moves_earn_nothing_on_it() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    let ran = dir.run(&format!("grade class --out o --game taking.kif --rubric r.toml {QUICK}"));
    assert_has(ran.ok(), &["8 illegal moves"]);
    assert_has(
        &dir.read("o/feedback/illegal.txt"),
        &[
            "illegal: 0 of 100",
            "Points start at 50 ",
            "8 illegal moves, in 8 of them",
            "at most 50.",
        ],
    );
    // `random` against itself is known at once. `mcts` needs many more games than the rubric's 8.
    let lines = dir.json_lines("o/matches.jsonl");
    let with =
        |name: &str| lines.iter().filter(|it| it["agents"].to_string().contains(name)).count();
    assert_eq!([lines.len() - with("mcts") - with("illegal"), with("mcts")], [96, 384]);
}

#[test]
fn references_that_cannot_be_told_apart_give_no_grades() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    dir.write("flat.kif", dir.read("solo.kif").replace("(goal ?r ?n)", "(goal ?r 50)"));
    let words = ["`from` scores 50.0 and `to` scores 50.0", "`games`", "rules.effort", "numbers"];
    dir.run(&format!("grade class --out o --game flat.kif --rubric r.toml {QUICK}"))
        .fails(2, &words);
    dir.run("merge o --partial").fails(2, &words);
    assert!(!dir.path().join("o/grades.csv").exists());
}

#[test]
fn reports_show_illegal_moves_roles_and_matches_that_were_cut_short() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    let ran = dir.run(&format!(
        "tournament class --out o --game trio.kif --yardstick random --turns 1 --public {QUICK}"
    ));
    assert_has(ran.ok(), &["9 illegal moves"]);
    assert_eq!(ran.err.matches("the turn limit ended 6 of 6 matches").count(), 1, "{}", ran.err);
    assert_has(&dir.read("o/standings.csv"), &["missed_turns,refused_moves,note", ",9,9 illegal"]);
    let page = dir.read("o/entries/illegal.html");
    assert_has(&page, &["Illegal moves<dd>9", ">Role<", ">a<td", "each opponent in each match"]);
    assert!(!page.contains("Maze") && !dir.read("o/index.html").contains("--public"));

    let compared = dir.run(
        "compare class/illegal.py random --game higher.kif --games 2 --set clock.turn_ms=30000",
    );
    assert_has(compared.ok(), &["illegal: 2 illegal moves, first in game 1"]);
}

#[cfg(unix)]
#[test]
fn an_autograder_holds_the_scale_and_gives_no_score_when_it_fails() {
    let dir = with_class();
    dir.write("program", [b"\x7fELF".as_slice(), &[0; 14], &[62, 0]].concat());
    let pack = |game: &str| {
        dir.run(&format!(
            "grade --autograder a.zip --program program --game {game} --rubric r.toml {QUICK}"
        ))
    };
    dir.write(
        "faulty.kif",
        dir.read("solo.kif")
            .replace("(goal ?r ?n) (true (has ?r ?n))", "(goal ?r 9) (true (has ?r 90))"),
    );
    pack("faulty.kif").fails(1, &["before any match"]);
    assert!(!dir.path().join("a.zip").exists());

    pack("taking.kif").ok();
    let file = std::fs::File::open(dir.path().join("a.zip")).unwrap();
    zip::ZipArchive::new(file).unwrap().extract(dir.path().join("source")).unwrap();
    assert_has(&dir.read("source/rubric/rubric.toml"), &["from = 50.0\n", "to = 7"]);
    let packed = "grade class --dry-run --json --rubric source/rubric/rubric.toml --game taking.kif --no-sandbox";
    assert_eq!(dir.run(packed).json()["matches"], 8);

    // Time runs out, and then the merge fails.
    dir.write("source/arena", "#!/bin/sh\nexit 1").write("submission/agent.py", "");
    let script = dir.read("source/run_autograder");
    dir.write(
        "run_autograder",
        script.replace("seconds=570", "seconds=1\ntimeout() { return 124; }"),
    );
    let mut run = std::process::Command::new("bash");
    run.arg(dir.path().join("run_autograder"));
    crate::support::Ran::of(run).fails(1, &[]);
    assert!(
        dir.path().join("results").is_dir() && !dir.path().join("results/results.json").exists()
    );
}
