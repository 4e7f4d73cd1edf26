//! `arena game`, and faults in the rules.

use serde_json::{Value, json};

use super::{HIGHER, with_games};
use crate::support::{Dir, PATIENCE, Ran, assert_has, command};

pub fn walk(dir: &Dir, args: &str, input: &str) -> Ran {
    let mut walk = assert_cmd::Command::from_std(command(dir.path(), &format!("game walk {args}")));
    let output = walk.write_stdin(input).timeout(PATIENCE).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

#[test]
fn walk_prints_each_state_and_names_a_bad_line() {
    let dir = with_games();
    let walked =
        walk(&dir, "coin.kif", "\u{feff}[\"NOOP\", \"( toss heads 4 )\"]\r\n\n(guess heads)\n");
    assert_eq!(
        walked.ok().lines().nth(1).unwrap(),
        r#"{"roles":["me","random"],"legal":[["(guess heads)","(guess tails)"],["noop"]],"sees":[["(hint tails)"],[]],"terminal":false,"goals":[null,null]}"#
    );
    assert_eq!(walked.json_lines()[2]["goals"], json!([100, null]));
    assert_eq!(walk(&dir, "coin.kif --facts", "").json()["facts"], json!(["fresh"]));
    for (input, expected) in [
        ("[\"(pick 1)\"]", "line 1: it has 1 moves, and the game has 2 roles"),
        ("[\"(pick 1)\", \"(pick 9)\"]", "(pick 9) is not a legal move for right"),
        ("[\"(pick 1\", 2]", "is not a move"),
        ("[(pick 1)]", "not JSON"),
        ("(pick 1) (pick 1)\n(pick 1) (pick 1)", "line 2: the game is over"),
    ] {
        walk(&dir, "higher.kif", input).fails(2, &[expected]);
    }
}

#[test]
fn count_does_not_extend_an_ended_game() {
    let dir = with_games();
    let counts = dir.run("game count tic-tac-toe --depth 7 --json");
    assert_eq!(counts.ok(), "{\"counts\":[9,72,504,3024,15120,54720,148176]}\n");
    assert_eq!(dir.run("game count higher.kif --depth 2 --json").json()["counts"], json!([9, 0]));
}

#[test]
fn check_reports_what_random_play_finds() {
    let dir = with_games();
    let report = dir.run("game check higher.kif --games 900 --json").json();
    assert_eq!(
        (&report["games"], &report["length"]["most"], &report["fault"]),
        (&json!(900), &json!(1), &Value::Null)
    );
    let left = &report["roles"][0];
    assert_eq!((&left["name"], &left["branching"]["mean"]), (&json!("left"), &json!(3.0)));
    assert!((250..350).contains(&left["wins"].as_u64().unwrap()), "{left}");
    let why = dir.run_with(
        "game check higher.kif --why",
        &["(goal left 0)", "--after", "(pick 1) (pick 3)"],
    );
    assert_has(why.ok(), &["by the rule on line 6", "(less 1 3) holds: it is a fact on line 1"]);
    dir.run("game check hunt").fails(2, &["written in Rust"]);
    dir.run("game check gone.kif").fails(2, &["no file `gone.kif`"]);
    dir.run("game check tic-tac-to").fails(2, &["did you mean `tic-tac-toe`?"]);
    dir.write("open.kif", HIGHER.replace("(n ?n))", "(n ?n)"));
    dir.run("game check open.kif").fails(2, &["never closed", "open.kif:2:1"]);
}

#[test]
fn a_fault_in_play_stops_every_command_with_its_line_and_blames_no_agent() {
    let dir = with_games();
    dir.write("class/one.py", "").write("class/two.py", "");
    for (change, to, cause, line) in [
        ("(<= (goal ?r 0) (behind ?r))", "", "has no score", 7),
        (" (not (behind ?r))", "", "has more than one score", 6),
        ("(goal ?r 0)", "(goal ?r none)", "not a whole number", 6),
        (
            "terminal (true (has left ?n))",
            "terminal (true (has left 9))",
            "has not ended after 10000 steps",
            4,
        ),
        (
            "(role ?r) (n ?n))",
            "(role ?r) (n ?n) (distinct ?r right))",
            "right has no legal move",
            2,
        ),
    ] {
        dir.write("bad.kif", HIGHER.replace(change, to));
        let place = format!("bad.kif:{line}:1");
        let checked = dir.run("game check bad.kif --json");
        checked.fails(1, &[cause, &place]);
        let moves = serde_json::from_str::<Value>(&checked.out).unwrap()["fault"]["moves"].clone();
        let lines: String =
            moves.as_array().unwrap().iter().map(|step| format!("{step}\n")).collect();
        assert_eq!(walk(&dir, "bad.kif", &lines).json_lines().len(), lines.lines().count() + 1);
        dir.run("match random random --game bad.kif --games 20 --seed 1")
            .fails(1, &[cause, &place, "counts against no agent"]);
        dir.run("tournament class --out out --game bad.kif --no-sandbox")
            .fails(1, &[cause, &place]);
        assert!(!dir.path().join("out/matches.jsonl").exists());
    }
}

#[test]
fn a_game_that_goes_round_with_no_choice_is_refused_at_once() {
    let dir = Dir::new();
    dir.write(
        "loop.kif",
        "(role a) (legal a go) (<= (next on) (not (true on))) (<= terminal (true off)) (goal a 0)",
    );
    dir.run("game check loop.kif").fails(1, &["step 2 brings back an earlier state"]);
}

#[test]
fn bench_times_each_evaluator() {
    let report = Dir::new().run("game bench tic-tac-toe --time 5 --json").json();
    let rates = report["rates"].as_array().unwrap();
    assert_eq!(
        rates.iter().map(|rate| rate["evaluator"].as_str().unwrap()).collect::<Vec<_>>(),
        ["datalog", "circuit", "circuit"]
    );
    for rate in rates {
        let steps = rate["states_per_second"].as_f64().unwrap()
            / rate["playouts_per_second"].as_f64().unwrap();
        assert!((4.99..9.01).contains(&steps), "{rate}");
    }
}

#[test]
fn a_replay_holds_its_description_and_a_seed_repeats_the_search() {
    let dir = with_games();
    let args = "match mcts minimax --game higher.kif --seed 4 --set rules.effort=1 --json --replay";
    let result = dir.run(&format!("{args} a.replay")).json();
    dir.run(&format!("{args} b.replay")).ok();
    assert_eq!(dir.read("a.replay"), dir.read("b.replay"));
    std::fs::remove_file(dir.path().join("higher.kif")).unwrap();
    assert_eq!(dir.run("replay a.replay --json").json(), result);
    assert_eq!(
        (&result["game"], &result["agents"][1]["role"]),
        (&json!("higher"), &json!("right"))
    );
    dir.write("changed.replay", dir.read("a.replay").replace("(less 2 3)", "(less 3 2)"));
    dir.run("replay changed.replay --verify").fails(1, &["departs from its recording at turn 0"]);
}

#[test]
fn a_match_needs_an_agent_for_each_role() {
    let dir = with_games();
    dir.run("match random random --game trio.kif")
        .fails(2, &["for 3 agents, and not for 2", "a, b, c"]);
    dir.run("match hunter --game solo.kif").fails(2, &["random, minimax, mcts"]);
    dir.run("match random --game solo.kif --maze duel").fails(2, &["not played in a maze"]);
    dir.run("match random --game solo.kif --set clock.play_clock_ms=5")
        .fails(2, &["a game of turns"]);
    dir.write("course/settings.toml", "game = '../trio.kif'\nrules.effort = 1");
    assert_eq!(
        dir.run("demo --config course/settings.toml --json").json()["agents"][2]["score"],
        90
    );
}

#[test]
fn the_moves_of_an_unfinished_game_can_be_tried() {
    let dir = with_games();
    dir.write("draft.kif", "(role me) (init (at 1)) (succ 1 2) (succ 2 3) (succ 1 3)\n(<= (legal me (go ?b)) (true (at ?a)) (succ ?a ?b))\n(<= (next (at ?b)) (does me (go ?b)))\n");
    let unfinished = ["no rule for `terminal` or `goal` yet", "draft.kif:3"];
    dir.run("game check draft.kif").fails(2, &unfinished);
    let counted = dir.run("game count draft.kif --depth 3 --json");
    assert_eq!(counted.json()["counts"], serde_json::json!([2, 1, 0]));
    assert_has(&counted.err, &unfinished);
}

#[test]
fn a_misspelt_fact_is_named_and_followed_back_to_its_step() {
    let dir = with_games();
    dir.write("slip.kif", dir.read("solo.kif").replace("(next (step ?b))", "(next (stepp ?b))"));
    let why =
        dir.run_with("game check slip.kif --why", &["(true (step 1))", "--after", "(pick 10)"]);
    assert_has(
        why.ok(),
        &["In the last step, (next (step 1)) does not hold: no rule has such a head"],
    );
    let fixes = ["no rule reads a fact called `stepp`", "did you mean `step`?", "has not ended"];
    dir.run("game check slip.kif").fails(1, &fixes);

    dir.write("idle.kif", "(role a) (role b) (legal a noop) (legal b x) (legal b y) (next end) (<= terminal (true end)) (goal a 0) (goal b 7)");
    let doubts = ["a never had a choice in 1000", "b scored 7 in all 1000"];
    assert_has(&dir.run("game check idle.kif").err, &doubts);
}

#[test]
fn moves_and_questions_may_be_in_the_infix_form() {
    let dir = with_games();
    let why = |sentence, moves| {
        dir.run_with("game check higher.kif --why", &[sentence, "--after", moves])
    };
    assert_eq!(
        why("goal(left,0)", "pick(1) pick(3)").ok(),
        why("(goal left 0)", "(pick 1) (pick 3)").ok()
    );
    assert_eq!(
        walk(&dir, "higher.kif", "[\"pick(1)\", \"Pick(3)\"]").json_lines()[1]["terminal"],
        true
    );
}

#[test]
fn a_game_with_no_end_is_reported_in_a_few_lines() {
    let dir = Dir::new();
    dir.write(
        "endless.kif",
        "(role a) (legal a x) (legal a y) (goal a 0) (<= terminal (true off))",
    );
    let checked = dir.run("game check endless.kif");
    checked.fails(1, &["has not ended"]);
    assert_eq!(checked.out.lines().filter(|line| line.starts_with('[')).count(), 10);
    assert_has(&dir.run("game bench endless.kif --time 1").err, &["playouts had not ended"]);
}
