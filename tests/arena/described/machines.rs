//! Descriptions in Machĭna and EGGG, through the commands.

use serde_json::json;

use crate::support::{Dir, Server, arena, assert_has};

const COUNTER: &str = "module Machina
import Step (by);
external last in 1 .. 9 := 2; show(n : Int);
dynamic n := 0;
transition
  if n >= last then stop else n := n + by, show(n) end";
const STEP: &str = "module Step static public by := 1;";

#[test]
fn a_machine_runs_with_its_settings_a_trace_and_its_output() {
    let dir = Dir::new();
    dir.write("m/counter.mc", COUNTER).write("m/parts.mc", STEP);
    assert_has(
        dir.run("game run m/counter.mc --trace").ok(),
        &[
            "Step 2, Machina\n  n := 2    // line 6\nshow: 1\n",
            "It stopped after 3 steps.\n  n = 2\n",
        ],
    );
    let lines = dir.run("game run m/counter.mc --set last=9 --steps 4 --json").json_lines();
    assert_eq!(lines[4], json!({ "end": "limit", "steps": 4, "state": { "n": "4" } }));
    dir.run("game run m/counter.mc --set last=10").fails(2, &["1 to 9"]);
    dir.run("game run m/counter.mc --set lats=1").fails(2, &["rules.last"]);
    dir.run("game check m/counter.mc").fails(2, &["no seats", "arena game run"]);
    dir.write("endless.mc", "module M dynamic n := 0;\ntransition n := n + 1");
    dir.run("game run endless.mc").fails(1, &["endless.mc:2", "--steps"]);
}

#[cfg(unix)]
#[test]
fn a_description_reaches_no_file_outside_its_folder() {
    let dir = Dir::new();
    dir.write("m/counter.mc", COUNTER)
        .write("Step.mc", STEP)
        .write("m/mine.egg", "Mine is like Other")
        .write("other.egg", "3x3 grid");
    dir.run("game run m/counter.mc").fails(2, &["there is no module `Step`"]);
    for (file, command) in [("Step.mc", "run m/counter.mc"), ("other.egg", "check m/mine.egg")] {
        std::os::unix::fs::symlink(dir.path().join(file), dir.path().join("m").join(file)).unwrap();
        dir.run(&format!("game {command}")).fails(2, &["link to another folder"]);
    }
}

#[test]
fn a_replay_holds_every_file_and_the_settings() {
    let dir = Dir::new();
    dir.write("three.egg", "Three is like Base\n2..3 players")
        .write("base.egg", "Base is like FourInARow\n4x4 grid");
    let played = dir.run("match random random random --game three.egg --set rules.players=3 --seed 1 --json --replay a.replay").json();
    ["three.egg", "base.egg"]
        .into_iter()
        .for_each(|file| std::fs::remove_file(dir.path().join(file)).unwrap());
    assert_eq!(dir.run("replay a.replay --verify --json").json(), played);
}

#[test]
fn an_expanded_game_is_the_same_game() {
    let dir = Dir::new();
    for name in ["chess", "kuhn-poker", "lights-out", "rock-paper-scissors"] {
        dir.write("same.mc", dir.run(&format!("game expand {name}")).ok());
        let [first, second] = [name, "same.mc"]
            .map(|game| dir.run(&format!("game check {game} --games 2 --json")).json());
        assert_eq!((&first["roles"], &first["length"]), (&second["roles"], &second["length"]));
    }
    assert_has(arena("game expand Grid").ok(), &["module Grid"]);
}

#[test]
fn the_rule_sheet_is_in_words_and_keeps_a_solution_secret() {
    assert_has(
        arena("rules --game fox-and-hounds").ok(),
        &["The Hound moves 1 forward and 1 right", "`(move X Y TOX TOY)`"],
    );
    let dir = Dir::new();
    dir.write("word.egg", "goal is solve\nsolution is [[Q, U, I, Z]]");
    let sheet = dir.run("rules --game word.egg");
    assert!(!sheet.ok().contains("Q, U") && sheet.ok().contains("may not ask"), "{}", sheet.ok());
}

#[test]
fn a_seat_is_told_only_its_own_card() {
    let server = Server::start("--clients 2 --game kuhn-poker --seed 1 --set rules.rounds=1");
    let mut first = server.connect();
    let _second = server.connect();
    let message = first.message();
    assert_has(&message, &["#P (held player2 1)", "#L bet"]);
    let last_step = message.rsplit("#t ").next().unwrap();
    assert_eq!(last_step.matches("(card ").count(), 1, "{message}");
}

/// Never record these again: the libraries, and what EGGG writes, are a part of their format.
#[test]
fn recorded_replays_of_each_kind_of_game_verify() {
    for name in [
        "chess",
        "poker",
        "shapes",
        "riddle",
        "crossword",
        "choices",
        "snake-machine",
        "wumpus-machine",
    ] {
        let path = format!("tests/recorded/{name}-v2.replay");
        let text = std::fs::read_to_string(&path).unwrap();
        let last: serde_json::Value = serde_json::from_str(text.lines().last().unwrap()).unwrap();
        assert_eq!(arena(&format!("replay {path} --verify --json")).json(), last["result"]);
    }
}
