//! Tournaments and grades for games of one, two and three roles.

use std::collections::BTreeMap;

use serde_json::Value;

use super::with_games;
use crate::support::{Dir, assert_has, have, python_agent};

const QUICK: &str =
    "--no-sandbox --seed 1 --watch 1 --set rules.effort=1 --set clock.turn_ms=30000 --json";

/// Agents that play the legal move at one place in the list, and one that crashes.
fn with_class() -> Dir {
    let dir = with_games();
    for (name, place) in [("low", 0), ("middle", 2), ("top", -1)] {
        let pick = format!(
            "s.sendall(b'#T' + [l for l in m.split(b'\\0') if l[:2] == b'#L'][{place}][2:] + b'\\0')"
        );
        dir.write(&format!("class/{name}.py"), python_agent(&pick));
    }
    dir.write("class/crash.py", python_agent("1 / 0"));
    dir
}

fn by_name(rows: &Value, field: &str) -> BTreeMap<String, f64> {
    let row =
        |row: &Value| (row["name"].as_str().unwrap().to_owned(), row[field].as_f64().unwrap());
    rows.as_array().unwrap().iter().map(row).collect()
}

#[test]
fn every_entry_has_every_role_equally_often_and_the_best_comes_first() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    for (number, (args, matches)) in [
        ("solo.kif --games 3", 12),
        ("trio.kif", 36),
        ("trio.kif --format melee --rounds 3", 18),
        ("trio.kif --format knockout", 18),
    ]
    .into_iter()
    .enumerate()
    {
        let standings = dir
            .run(&format!("tournament class --out {number} --game {args} {QUICK}"))
            .json()["standings"]
            .clone();
        assert_eq!(standings[0]["name"], "top", "{args}");
        assert_eq!(
            by_name(&standings, "mean_score").into_values().collect::<Vec<_>>(),
            [0.0, 0.0, 20.0, 90.0],
            "{args}"
        );
        let (lines, mut roles) =
            (dir.json_lines(&format!("{number}/matches.jsonl")), BTreeMap::new());
        for agent in lines.iter().flat_map(|line| line["agents"].as_array().unwrap()) {
            *roles
                .entry(agent["name"].to_string())
                .or_insert_with(BTreeMap::new)
                .entry(agent["role"].to_string())
                .or_insert(0) += 1;
        }
        assert_eq!(lines.len(), matches, "{args}");
        assert!(
            roles.values().all(|own| own.values().min() == own.values().max()),
            "{args}: {roles:?}"
        );
    }
    dir.run("tournament class --out x --game solo.kif --format swiss --no-sandbox")
        .fails(2, &["nobody meets anybody"]);
    dir.run("tournament class --out x --game trio.kif --format melee --table 4 --no-sandbox")
        .fails(2, &["for 3 agents"]);
}

#[test]
fn a_changed_description_is_played_again_and_a_moved_one_is_not() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    let run = |game: &str| {
        let ran = dir.run(&format!("tournament class --out out --game {game} --games 1 {QUICK}"));
        assert_has(&ran.err, &["a stored list of moves"]);
        dir.json_lines("out/matches.jsonl")
            .iter()
            .map(|line| line["match_id"].to_string())
            .collect::<Vec<_>>()
    };
    let first = run("solo.kif");
    dir.write("elsewhere/solo.kif", dir.read("solo.kif"));
    assert_eq!(run("elsewhere/solo.kif"), first);
    dir.write("solo.kif", dir.read("solo.kif").replace("(n 90)", "(n 80)"));
    assert!(run("solo.kif").iter().all(|id| !first.contains(id)));
    std::fs::remove_file(dir.path().join("solo.kif")).unwrap();
    assert_eq!(dir.run("merge out --json").json()["standings"][0]["mean_score"], 80.0);
}

#[test]
fn the_default_rubric_grades_the_score_in_each_role() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_class();
    for game in ["solo", "trio"] {
        let usual = dir.run(&format!("grade --print-rubric --game {game}.kif"));
        assert_has(usual.ok(), &["games = 2400 "]);
        // Numbers for the second scale save hundreds of matches of `mcts`.
        let short = usual.out.replace("games = 2400", "games = 18").replace(
            "from = \"random\"\nto = \"mcts\"\ngames = 1200",
            "from = 30\nto = 90\ngames = 18",
        );
        dir.write("short.toml", short);
        let grades = dir
            .run(&format!("grade class --out {game} --game {game}.kif --rubric short.toml {QUICK}"))
            .json()["grades"]
            .clone();
        // Picking at random scores 30, so 20 earns nothing.
        assert_eq!(
            by_name(&grades, "score").into_values().collect::<Vec<_>>(),
            [0.0, 10.0, 10.0, 100.0],
            "{game}"
        );
        assert_has(&grades.to_string(), &["Its mean score", "counts as 90,"]);
    }
    dir.write(
        "wins.toml",
        "[[criterion]]\nkind = 'wins'\nopponent = 'random'\ngames = 6\npoints = 1",
    );
    dir.run("grade class --out x --game solo.kif --rubric wins.toml --no-sandbox")
        .fails(2, &["no wins to count"]);
}

#[test]
fn compare_gives_each_agent_the_same_role_and_seed() {
    let dir = with_games();
    for game in ["solo.kif", "trio.kif", "coin.kif"] {
        let found = dir
            .run(&format!("compare random mcts --game {game} --seed 1 --set rules.effort=1 --json"))
            .json();
        assert_eq!(found["verdict"], "b_stronger", "{game}: {found}");
    }
}

/// Never write these again: they stand for the folders that teachers keep.
#[test]
fn recorded_folders_give_their_standings_and_grades() {
    for (folder, table) in [("tournament-v3", "standings.csv"), ("grades-v3", "grades.csv")] {
        let recorded =
            |name| std::fs::read_to_string(format!("tests/recorded/{folder}/{name}")).unwrap();
        let dir = Dir::new();
        dir.write("o/plan.json", recorded("plan.json"))
            .write("o/matches.jsonl", recorded("matches.jsonl"));
        dir.run("merge o").ok();
        assert_eq!(dir.read(&format!("o/{table}")), recorded(table));
    }
}
