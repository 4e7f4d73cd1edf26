//! The bundled games, and the tutorial that describes one.

use std::fs;

use serde_json::{Value, json};

use super::authoring::walk;
use crate::support::{Dir, assert_has, have};

/// The state after these lines for `arena game walk`.
fn after(game: &str, lines: &[&str]) -> Value {
    walk(&Dir::new(), game, &lines.join("\n")).json_lines().pop().unwrap()
}

/// The same, in real time: each step is a time and a move for each role.
fn after_timed(game: &str, steps: &[(f64, &[&str])]) -> Value {
    let lines = steps.iter().map(|(time, moves)| json!({ "time": time, "moves": moves }));
    let lines: Vec<String> = lines.map(|line| line.to_string()).collect();
    after(game, &lines.iter().map(String::as_str).collect::<Vec<_>>())
}

#[test]
fn every_example_passes_the_check_by_name_and_is_in_the_docs() {
    let dir = Dir::new();
    for entry in fs::read_dir("config/games").unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let checked = dir.run(&format!("game check {name} --games 20 --json"));
        let report = checked.json();
        // At random, a snake seldom eats and a code is seldom found.
        let is_hard = ["snake-machine", "mastermind-machine"].contains(&name);
        let mut warnings = checked.err.lines().filter(|line| line.starts_with("warning"));
        assert!(report["fault"].is_null(), "{name}: {}", checked.err);
        assert!(
            checked.err.is_empty()
                || is_hard && warnings.all(|it| it.contains(" in all 20 random")),
            "{name}: {}",
            checked.err
        );
        let (file, language) = (path.file_name().unwrap(), report["language"].as_str().unwrap());
        let row = format!("[`{name}`](../config/games/{}) | {language} |", file.display());
        assert_has(include_str!("../../../docs/games.md"), &[&row]);
    }
}

#[test]
fn the_counts_are_the_known_ones() {
    let dir = Dir::new();
    let small = include_str!("../../../config/games/breakthrough.kif");
    dir.write("eight.kif", format!("{small}(succ 6 7) (succ 7 8)"));
    for (game, counts) in [
        ("connect-four", &[7, 49, 343, 2401, 16807][..]),
        ("eight.kif", &[22, 484, 11132]),
        ("knights-tour", &[25, 96, 328, 976]),
        ("dots-and-boxes", &[24, 24 * 23, 24 * 23 * 22]),
        ("monty-hall", &[9, 12, 24, 0]),
        ("liars-dice", &[36, 36 * 36, 36 * 36 * 6]),
    ] {
        let counted = dir.run(&format!("game count {game} --depth {} --json", counts.len()));
        assert_eq!(counted.json()["counts"], json!(counts), "{game}");
    }
}

#[test]
fn games_of_turns_end_as_their_comments_say() {
    let moves = |verb: &str, all: &str| -> Vec<String> {
        all.split(", ").map(|args| format!("({verb} {args})")).collect()
    };
    let goals = |game: &str, lines: &[String]| {
        let end = after(game, &lines.iter().map(String::as_str).collect::<Vec<_>>());
        assert_eq!(end["terminal"], true, "{game}: {lines:?}");
        end["goals"].clone()
    };
    for drops in [
        "1, 2, 1, 2, 1, 2, 1",
        "4, 4, 5, 5, 6, 6, 7",
        "1, 2, 2, 3, 3, 4, 3, 4, 4, 7, 4",
        "7, 6, 6, 5, 5, 4, 5, 4, 4, 1, 4",
    ] {
        assert_eq!(goals("connect-four", &moves("drop", drops)), json!([100, 0]));
    }
    let race = "1 2 1 3, 6 5 6 4, 1 3 1 4, 6 4 6 3, 1 4 2 5, 5 5 5 4, 2 5 1 6";
    assert_eq!(goals("breakthrough", &moves("move", race)), json!([100, 0]));
    assert_eq!(goals("nim", &moves("leave", "a 0, b 0, c 0, d 0")), json!([0, 100]));
    let tour = "1 1, 2 3, 1 5, 3 4, 5 5, 4 3, 5 1, 3 2, 1 3, 2 5, 4 4, 5 2, 3 1, 1 2, 2 4, 4 5, \
                5 3, 4 1, 2 2, 1 4, 3 5, 5 4, 4 2, 2 1, 3 3";
    assert_eq!(goals("knights-tour", &moves("visit", tour)), json!([100]));
    // Green closes a row of boxes and must draw again, which gives blue the next row, and so on.
    let lines = "2 1, 4 1, 6 1, 2 3, 4 3, 6 3, 2 5, 4 5, 6 5, 2 7, 4 7, 6 7, 1 2, 3 2, 5 2, 7 2, \
                 1 4, 3 4, 5 4, 7 4, 1 6, 3 6, 5 6";
    let mut lines = moves("draw", lines);
    lines.push(json!(["(draw 7 6)", "noop", "noop"]).to_string());
    assert_eq!(goals("dots-and-boxes", &lines), json!([33, 33, 33]));
    let head_on = ["(go east) (go west)", "(go east) (go west)", "(go north) (go south)"];
    assert_eq!(goals("light-cycles", &head_on.map(str::to_owned)), json!([50, 50]));
}

#[test]
fn a_role_sees_only_what_it_should() {
    let opened = ["(pick 1) (hide 2)", r#"["noop", "(open 3)"]"#];
    assert_eq!(after("monty-hall", &opened)["sees"][0], json!(["(goat 3)"]));
    for (choice, score) in [("switch", 100), ("stay", 0)] {
        assert_eq!(after("monty-hall", &[opened[0], opened[1], choice])["goals"][0], score);
    }
    let rolls = ["(roll first 5 5)", "(roll second 2 5)"];
    assert_eq!(after("liars-dice", &rolls)["sees"], json!([[], ["(dice second 2 5)"], []]));
    for (bid, caller) in [("(bid 3 5)", 0), ("(bid 3 2)", 100)] {
        let end = after("liars-dice", &[rolls[0], rolls[1], "(bid 1 1)", "(bid 2 1)", bid, "call"]);
        assert_eq!(end["goals"], json!([100 - caller, caller, null]));
    }
}

#[test]
fn in_real_time_the_moment_of_a_move_decides() {
    for (served, score) in [(1.9, 0), (2.0, 12), (2.9, 12), (3.0, 0)] {
        let steps: [(f64, &[&str]); 3] =
            [(0.0, &["(pour small)"]), (1.0, &["(flip small)"]), (served, &["(serve small)"])];
        assert_eq!(after_timed("pancakes", &steps)["goals"], json!([score]), "{served}");
    }
    let meet: [(f64, &[&str]); 3] = [
        (0.0, &["(walk east)", "(walk west)"]),
        (1.0, &["(walk north)", "(walk south)"]),
        (2.0, &["(pick east)", "(pick west)"]),
    ];
    assert_eq!(after_timed("orchard", &meet)["goals"], json!([0, 0]));
    let first = [meet[0], meet[1], (2.0, &["(pick east)", "(walk north)"])];
    assert_eq!(after_timed("orchard", &first)["goals"], json!([10, 0]));
}

/// A `diff` block is a mistake that lasts for one `sh` block, and a `text` block is part of what
/// the last command printed.
#[test]
fn the_tutorial_builds_a_game_on_which_its_commands_print_what_it_shows() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, mut rules, mut mistaken, mut printed) = (Dir::new(), Vec::new(), None, String::new());
    let blocks = include_str!("../../../docs/describing-a-game.md").split("```").skip(1).step_by(2);
    for (language, code) in blocks.map(|block| block.split_once('\n').unwrap()) {
        match language {
            "lisp" => rules.push(code),
            "diff" => {
                let side = |sign| -> String {
                    code.split_inclusive('\n').filter_map(|line| line.strip_prefix(sign)).collect()
                };
                assert_has(&rules.join("\n"), &[&side('-')]);
                mistaken = Some(rules.join("\n").replace(&side('-'), &side('+')));
            }
            "sh" => {
                let may_fail = mistaken.is_some();
                dir.write("domineering.kif", mistaken.take().unwrap_or_else(|| rules.join("\n")));
                code.lines().for_each(|line| printed = run_quickly(&dir, line, may_fail));
            }
            "text" => assert_has(&printed, &[code]),
            other => panic!("a block of {other}"),
        }
    }
    assert_has(&dir.read("rules.md"), &[&rules.join("\n")]);
    assert_has(&dir.read("league/index.html"), &["starter", "mcts"]);
    assert_has(&dir.read("grades/feedback/starter.txt"), &["Scores against mcts"]);
}

/// Runs a line of the tutorial with less search and fewer games, and returns all that it printed.
fn run_quickly(dir: &Dir, line: &str, may_fail: bool) -> String {
    let (line, file) = line.split_once(" > ").map_or((line, None), |(a, b)| (a, Some(b)));
    let words = shlex::split(line.strip_prefix("arena ").unwrap()).unwrap();
    let more = match words[0].as_str() {
        "demo" | "compare" => "--set rules.effort=1",
        "tournament" => "--set rules.effort=1 --no-sandbox --seed 1 --games 2",
        "grade" => {
            let default = dir.run("grade --game domineering.kif --print-rubric");
            let fewer = |line| if str::starts_with(line, "games =") { "games = 8" } else { line };
            dir.write("quick.toml", default.ok().lines().map(fewer).collect::<Vec<_>>().join("\n"));
            "--set rules.effort=1 --no-sandbox --seed 1 --rubric quick.toml"
        }
        _ => "",
    };
    let args: Vec<&str> = words.iter().map(String::as_str).chain(more.split_whitespace()).collect();
    let ran = dir.run_with("", &args);
    match file {
        Some(file) => _ = dir.write(file, ran.ok()),
        None if words[0] == "play" => ran.fails(2, &["playing needs a terminal"]),
        None if !may_fail => _ = ran.ok(),
        None => {}
    }
    ran.out + &ran.err
}
