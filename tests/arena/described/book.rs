//! Learning an opening book from a tournament, and playing by it.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::with_games;
use crate::support::{Dir, assert_has, have, python_agent};

/// One role hides a coin under one of three cups in full view, and the other wins by lifting that cup.
/// To a search all cups are alike, so only the replays can tell one from another.
const CUPS: &str = "(role hider) (role seeker) (cup 1) (cup 2) (cup 3) (init fresh)
(<= (legal hider (hide ?c)) (cup ?c) (true fresh)) (<= (legal hider noop) (not (true fresh)))
(<= (legal seeker (lift ?c)) (cup ?c) (not (true fresh))) (<= (legal seeker noop) (true fresh))
(<= (next (under ?c)) (does hider (hide ?c))) (<= (next done) (does seeker (lift ?c)))
(<= (next found) (does seeker (lift ?c)) (true (under ?c))) (<= terminal (true done))
(<= (goal seeker 100) (true found)) (<= (goal seeker 0) (not (true found)))
(<= (goal hider 0) (true found)) (<= (goal hider 100) (not (true found)))
";

/// The first moves of an agent that hides, over some seeds.
fn hidings(dir: &Dir, agent: &str) -> Vec<String> {
    let hiding = |seed| {
        dir.run(&format!("match {agent} random --game cups.kif --seed {seed} --replay one.replay"))
            .ok();
        dir.json_lines("one.replay")[1]["play"][0].as_str().unwrap().to_owned()
    };
    (0..8).map(hiding).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn a_book_is_learned_from_a_tournament_and_then_followed() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_games();
    dir.write("cups.kif", CUPS);
    // Both always lift cup 1, and one also hides there.
    for (name, hiding) in [("one", 1), ("three", 3)] {
        let answer = format!(
            "s.sendall(b'#T (hide {hiding})\\0' if b'#L (hide' in m else b'#T (lift 1)\\0')"
        );
        dir.write(&format!("class/{name}.py"), python_agent(&answer));
    }
    let flags = "--game cups.kif --no-sandbox --seed 1 --set clock.turn_ms=30000";
    dir.run(&format!("tournament class --out league --games 20 {flags}")).ok();
    let ran = dir.run("game book league league/replays --out cups.json");
    let rows: Vec<String> =
        ran.ok().lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        rows[1..],
        [
            "loses hider (hide 1) 0 0 10 the start",
            "wins hider (hide 3) 10 0 0 the start",
            "wins seeker (lift 1) 10 0 0 (hide 1)",
            "loses seeker (lift 1) 0 0 10 (hide 3)",
        ]
    );
    assert_has(&ran.err, &["4 moves from 20 games", "book:cups.json"]);
    assert_eq!(hidings(&dir, "book:cups.json"), ["(hide 3)"]);

    let book: Value = serde_json::from_str(&dir.read("cups.json")).unwrap();
    let changed = |name: &str, key: &str, value: Value| {
        let mut book = book.clone();
        book[key] = value;
        dir.write(name, book.to_string());
    };
    changed("wary.json", "moves", json!([book["moves"][0]]));
    assert_eq!(hidings(&dir, "book:wary.json"), ["(hide 2)", "(hide 3)"]);
    // Against its own search, it follows a book into the second step.
    let mut blunder = book["moves"][3].clone();
    blunder["is_winning"] = json!(true);
    changed("blunder.json", "moves", json!([blunder]));
    let result = dir.run("match book:cups.json book:blunder.json --game cups.kif --json").json();
    assert_eq!(result["agents"][0]["score"], 100);
    let ran = dir.run("compare book:cups.json random --game cups.kif --seed 1");
    assert_has(ran.ok(), &["book:cups.json is stronger"]);

    let play = |book: &str, game: &str| dir.run(&format!("match book:{book} random --game {game}"));
    dir.write("new/cups.kif", CUPS.replace("(cup 3)", "(cup 3) (cup 4)"));
    play("cups.json", "new/cups.kif").fails(2, &["a book for another description of cups"]);
    play("cups.json", "nim").fails(2, &["a book for cups, and the game is nim"]);
    play("cups.json", "snake").fails(2, &["a book for cups, and the game is snake"]);
    play("cups.kif", "cups.kif").fails(2, &["not an opening book"]);
    changed("later.json", "version", json!(2));
    play("later.json", "cups.kif").fails(2, &["later release"]);
    changed("damaged.json", "moves", json!(1));
    play("damaged.json", "cups.kif").fails(2, &["is damaged"]);
    dir.run("game book league --out cups.kif").fails(2, &["exists and is not a book"]);
    dir.run(&format!("tournament class --out other --yardstick book:cups.json {flags}"))
        .fails(2, &["is an opening book"]);
}

#[test]
fn a_book_that_cannot_be_learned_says_why() {
    let dir = with_games();
    for (name, args) in [
        ("higher", "random --game higher.kif"),
        ("coin", "--game coin.kif"),
        ("solo", "--game solo.kif"),
        ("three", "random --game rock-paper-scissors --set rules.rounds=3"),
        ("four", "random --game rock-paper-scissors --set rules.rounds=4"),
        ("cut", "random --game nim --turns 1"),
    ] {
        dir.run(&format!("match random {args} --seed 1 --replay {name}.replay")).ok();
    }
    dir.write("empty/notes.txt", "");
    for (sources, cause) in [
        ("higher.replay", "too few games (1)"),
        ("coin.replay", "has hidden information"),
        ("solo.replay", "is for one player"),
        ("cut.replay", "cut short"),
        ("three.replay four.replay", "with rules.rounds=4"),
        ("empty", "--replay"),
        ("higher.kif", "is not a replay"),
        ("missing", "cannot read"),
    ] {
        dir.run(&format!("game book {sources} --out book.json")).fails(2, &[cause]);
    }
    assert!(!dir.path().join("book.json").exists());
}

/// Never record it again.
#[test]
fn a_book_of_version_1_is_followed() {
    let dir = Dir::new();
    dir.write("cups.kif", CUPS).write("old.json", include_str!("../../recorded/cups-v1.book.json"));
    assert_eq!(hidings(&dir, "book:old.json"), ["(hide 3)"]);
}
