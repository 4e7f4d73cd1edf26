//! The live view, in an emulated terminal.
#![cfg(unix)]

use std::path::Path;

use crate::support::{Client, Dir, PROGRAM, Pty, Server, assert_has, column};

#[test]
fn the_demo_is_drawn_survives_a_resize_and_quits_with_a_whole_replay() {
    let dir = Dir::new();
    let mut view = Pty::arena(dir.path(), "demo --seed 1 --replay r");
    view.shows("live, 8 turns/s");
    view.press("++++++").shows("killed");
    view.press(" ?").shows("Keys and symbols");
    view.resize(9, 3);
    view.press(" ").resize(150, 45);
    view.shows("████████████████████████████████████████████████████████████████████████████████████████████████████");
    assert_eq!(view.press("q").ends_with("Rank"), 0);
    dir.run("replay r --verify").ok();
}

#[test]
fn the_lobby_and_the_match_show_who_is_awaited_and_ctrl_c_ends_it() {
    let mut view = Pty::arena(Path::new(env!("CARGO_MANIFEST_DIR")), "serve --clients 2 --port 0");
    let screen = view.shows("The match starts");
    let port: u16 =
        screen.split("port ").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
    let mut ada = Client::connect(("127.0.0.1", port));
    ada.send("#N \x1b[2Jada|#T N|");
    view.shows("[2Jada");
    let mut bob = Client::connect(("127.0.0.1", port));
    bob.send("#N bob|");
    view.shows("waiting for bob (ID 2)");
    assert_eq!(view.press("\x03").ends_with("interrupted"), 0);
}

#[test]
fn a_live_view_keeps_the_last_drawing_while_it_waits_for_the_next_answer() {
    let mut view = Pty::arena(Path::new(env!("CARGO_MANIFEST_DIR")), "serve --clients 1 --port 0");
    let screen = view.shows("The match starts");
    let port: u16 =
        screen.split("port ").nth(1).unwrap().split_whitespace().next().unwrap().parse().unwrap();
    let mut ada = Client::connect(("127.0.0.1", port));
    ada.send("#N ada|#D label 0 0 \x1b[2Jme|#D number 7 odds|#T N|");
    view.shows("agent 1 draws: press 1");
    view.press("1").shows("its last drawing");
    view.shows("odds 7");
    view.shows("[2Jme");
    assert_eq!(view.press("q").ends_with("interrupted"), 0);
}

#[test]
fn a_view_ends_when_its_window_is_closed_and_leaves_a_whole_replay() {
    let dir = Dir::new();
    Pty::close_under(dir.path(), "demo --seed 1 --replay r", "live, 8 turns/s");
    dir.run("replay r --verify").ok();
    Pty::close_under(dir.path(), "replay r", "quit");
    Pty::close_under(dir.path(), "play", "quit");
}

#[test]
fn no_color_is_honoured() {
    for (value, coloured) in [("", true), ("1", false)] {
        let view = Pty::start(
            PROGRAM.as_ref(),
            Path::new(env!("CARGO_MANIFEST_DIR")),
            "demo",
            &[("NO_COLOR", value)],
        );
        view.shows("q quit");
        let screen = view.screen();
        let cells = (0..24).flat_map(|row| (0..80).map(move |column| (row, column)));
        let mut colours = cells
            .flat_map(|(row, column)| screen.cell(row, column))
            .flat_map(|c| [c.fgcolor(), c.bgcolor()]);
        assert_eq!(colours.any(|colour| colour != vt100::Color::Default), coloured);
    }
}

#[test]
fn a_replay_can_be_searched_and_inspected() {
    let mut view =
        Pty::arena(Path::new(env!("CARGO_MANIFEST_DIR")), "replay tests/recorded/hunt-v1.replay");
    view.shows("replay, 8 turns/s");
    view.press("g120\r").shows("turn 120 of");
    view.press("\x1b[D").shows("turn 119 of");
    view.press("2i").shows("> #T");
    assert_has(&view.press("0\x1b[F").shows("q quits, Home rewinds"), &["the end"]);
    assert_eq!(view.press("q").ends_with(""), 0);
}

#[test]
fn a_panic_restores_the_terminal() {
    if std::env::var_os("PANIC_IN_THE_VIEW").is_some() {
        let _screen = arena_view::terminal::Screen::open().unwrap();
        panic!("on purpose");
    }
    let args = "--exact terminal::a_panic_restores_the_terminal --nocapture";
    let mut child = Pty::start(
        &std::env::current_exe().unwrap(),
        Path::new("/"),
        args,
        &[("PANIC_IN_THE_VIEW", "1")],
    );
    assert_ne!(child.ends_with("on purpose"), 0);
}

#[test]
fn a_person_plays_from_the_keyboard_and_sees_only_percepts() {
    let dir = Dir::new();
    let agents = "[{x=0,y=0,heading='east'},{x=3,y=0,health=1,armor=0}]";
    dir.write("m.txt", ".V..x\nxxxxH");
    let mut view = Pty::arena(
        dir.path(),
        &format!("play idle --maze m.txt --turns 3 --replay r --set agent={agents}"),
    );
    view.shows("Agent 2 ahead");
    let screen = view.shows("#e·2·1·0");
    assert!(screen.contains("°V") && !screen.contains("+H"), "{screen}");
    view.press("w").shows("Got acuity pill: key 4.");
    view.press("4 ").shows("over: rank 1, score 10");
    assert_eq!(view.press("q").ends_with("you"), 0);
    assert_has(dir.run("replay r --transcript 1").ok(), &["> #T F", "> #T U V", "> #T S"]);
}

#[test]
fn a_person_plays_on_another_server_or_is_told_why_not() {
    let (server, dir) = (Server::start("--clients 1 --turns 1 --password word"), Dir::new());
    let join = |password| {
        Pty::arena(
            dir.path(),
            &format!("play --port {} --name Zoë --password {password}", server.port),
        )
    };
    assert_eq!(join("wrong").ends_with("the password is wrong"), 1);
    let mut view = join("word");
    view.shows("your move");
    view.press("s").shows("over: rank 1");
    assert_eq!(column(&server.finish().json(), "name"), "Zoë");
    dir.run("play").fails(2, &["needs a terminal"]);
}

#[test]
fn a_series_shows_its_pace_before_any_game_ends_and_claims_nothing_when_stopped_then() {
    let dir = Dir::new();
    for command in ["compare", "match --games 2"] {
        let args = format!("{command} reflex idle --jobs 1 --set clock.tick_ms=50 --turns 9000");
        let mut terminal = Pty::arena(dir.path(), &args);
        terminal.shows("a game takes up to");
        terminal.press("\x03").ends_with("so there is no result");
        assert!(!terminal.screen().contents().contains("Elo"));
    }
}
