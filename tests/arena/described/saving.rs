//! Saving a game that a person plays, and going on with it.
#![cfg(unix)]

use super::with_games;
use crate::support::{Dir, Pty, assert_has};

fn quit(mut view: Pty) {
    assert_eq!(view.press("\x03").ends_with("--resume"), 0);
}

#[test]
fn a_game_goes_on_in_the_same_role_without_its_file_and_after_a_crash() {
    let dir = with_games();
    let mut view = Pty::arena(dir.path(), "play random random --game trio.kif --role b --save s");
    view.shows("You are b.");
    view.press("10\r").shows("1. b (pick 10)");
    // This is what a crash in the middle of the next line would leave.
    dir.write("crashed", dir.read("s") + r#"{"turn":2,"pl"#);
    quit(view);
    dir.run("replay s --verify").ok();
    std::fs::remove_file(dir.path().join("trio.kif")).unwrap();

    for file in ["s", "crashed"] {
        let mut view = Pty::arena(dir.path(), &format!("play --resume {file}"));
        assert_has(&view.shows("1. b (pick 10)"), &["You are b."]);
        view.press("90\r").shows("over: rank 1, score 90");
        assert_eq!(view.press("q").ends_with("you"), 0);
        let told = dir.run(&format!("replay {file} --transcript 2"));
        assert_has(told.ok(), &["#T (pick 10)", "#T (pick 90)"]);
        dir.run(&format!("play --resume {file}")).fails(2, &["a game that is over"]);
    }
}

#[test]
fn a_hidden_hand_of_cards_comes_back() {
    let dir = Dir::new();
    let mut view = Pty::arena(dir.path(), "play random --game kuhn-poker --seed 1 --save s");
    view.shows("»bet");
    view.press("pass\r").shows("(act player1 pass)");
    quit(view);
    let turns = dir.read("s").lines().count();
    let view = Pty::arena(dir.path(), "play --resume s");
    let screen = view.shows("(act player1 pass)");
    assert!(screen.contains("╭───╮") && !screen.contains("hand player2"), "{screen}");
    quit(view);
    assert_eq!(dir.read("s").lines().count(), turns);
    dir.run("replay s --verify").ok();
}

#[test]
fn the_wall_clock_goes_on_from_the_saved_time_and_a_key_plays_at_once() {
    let dir = Dir::new();
    dir.write(
        "bell.kif",
        "(role me) (init 0.2 quiet) (init 900 day) (<= (next ?t ?f) (true ?t ?f))
         (<= (next infinity ringing) (expired quiet)) (<= (legal me (key left)) (true infinity ringing))
         (<= (next infinity done) (does me (key left))) (legal me (key h))
         (<= terminal (true infinity done)) (<= terminal (expired day)) (goal me 80)",
    );
    let mut view = Pty::arena(dir.path(), "play --game bell.kif --save s");
    view.shows("press Enter");
    view.press("\r").shows("ringing");
    view.press("h").shows("me (key h)");
    quit(view);
    let mut view = Pty::arena(dir.path(), "play --resume s");
    view.shows("press Enter");
    assert_has(&view.press("\r").shows("me (key h)"), &["ringing"]);
    view.press("\x1b[D").shows("over: rank 1, score 80");
    assert_eq!(view.press("q").ends_with("you"), 0);
    dir.run("replay s --verify").ok();
}

#[test]
fn no_file_is_overwritten_and_a_saved_game_starts_no_program() {
    let dir = with_games();
    dir.write("notes", "mine").run("match random --game solo.kif --replay r").ok();
    let refuses = |args: &str, text: &str| {
        assert_eq!(Pty::arena(dir.path(), args).ends_with(text), 2);
    };
    refuses("play --game solo.kif --save notes", "exists already");
    refuses("play --game solo.kif --save missing/s", "cannot save to");
    refuses("play --save s", "only a described game");
    dir.run("play --resume notes").fails(2, &["is not a replay"]);
    dir.run("play --resume r").fails(2, &["not a saved game"]);
    dir.run("play --resume r --seed 2").fails(2, &["cannot be used with"]);
    assert_eq!(dir.read("notes"), "mine");

    let view = Pty::arena(dir.path(), "play cmd:true --game higher.kif --save s");
    view.shows("You are left.");
    quit(view);
    dir.run("play --resume s").fails(2, &["only bundled agents", "cmd:true"]);
    dir.run("play --resume s random random").fails(2, &["opponents is 1, not 2"]);
}

/// Never record it again.
#[test]
fn a_saved_game_of_version_1_goes_on() {
    let dir = Dir::new();
    dir.write("s", include_str!("../../recorded/kuhn-poker-v1.save"));
    let view = Pty::arena(dir.path(), "play --resume s");
    assert_has(&view.shows("»"), &["You are player1.", "│ J │", "player1 48"]);
    quit(view);
}

#[test]
fn a_book_is_an_opponent_in_a_game_that_goes_on() {
    let dir = Dir::new();
    dir.write("s", include_str!("../../recorded/kuhn-poker-v1.save"));
    dir.write("b.json", include_str!("../../recorded/cups-v1.book.json"));
    dir.run("play --resume s book:b.json").fails(2, &["a book for cups, and the game is kuhn"]);
}
