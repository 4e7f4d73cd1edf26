//! The kits among a student's own code, and the manual's page about drawing.

use std::fs;

use arena_games::Seat;

use crate::{
    beliefs::playback,
    support::{Dir, assert_has, column, have},
};

const PATIENT: &str = "--seed 1 --json --set clock.turn_ms=20000";

/// Plays the agent in `mine`, and returns its transcript.
fn play(dir: &Dir, more: &str) -> String {
    let result = dir.run(&format!("match mine --turns 2 --replay r {PATIENT} {more}")).json();
    let transcript = dir.run("replay r --transcript 1").ok().to_owned();
    assert_eq!(column(&result, "status"), "finished", "{transcript}");
    transcript
}

#[test]
fn the_manuals_painter_draws_its_search() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    for block in include_str!("../../../docs/drawing.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("python", code) => _ = dir.write("painter/agent.py", code),
            (_, lines) => {
                for line in lines.lines().map(|line| line.strip_prefix("arena ").unwrap()) {
                    let more = if line.starts_with("match") { PATIENT } else { "" };
                    dir.run(format!("{line} {more}").trim()).ok();
                }
            }
        }
    }
    let (replay, seat) = (playback(&dir, "painted.replay"), Seat::from_index(0));
    let first = replay.drawing_at(0, seat).unwrap();
    let route = &first.paths[0].1;
    assert_eq!(first.heat.len(), 20 * 15 - 2);
    assert_eq!(first.labels[route.last().unwrap()], "goal");
    let steps = (route.len() - 1) as f64;
    assert_eq!(replay.numbers(seat)[0].values[..2], [(0, steps), (1, steps - 1.0)]);
}

#[test]
fn python_keeps_a_students_names_and_forgives_a_wrong_drawing() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new python mine").ok();
    dir.write(
        "mine/agent.py",
        r##"
draw = clock = time = math = Direction = "mine"
from arena import *
assert {draw, clock, time, math, Direction} == {"mine"} and sys.argv and Percept
import arena, fractions, itertools

def act(percept):
    arena.draw.path(None)
    arena.draw.mark((3, 4))
    arena.draw.number("none", None)
    arena.draw.number("huge", 10**400)
    arena.draw.mark([(0, 0)], "red;\0#T S")
    arena.draw.label(fractions.Fraction(2), 3.0, "half \ud800")
    left, limit, bank = arena.clock()
    print("times", 0 < left <= 20, limit, bank)
    arena.draw.mark((x, 9) for x in itertools.count(10**6))
    return Action.WAIT

run(act)
"##,
    );
    let transcript = play(&dir, "--set clock.bank_ms=1500");
    assert_has(&transcript, &["times True 20.0 1.5", "Write it like arena.draw.path([(3, 0), "]);
    assert_eq!(transcript.matches("cannot draw").count(), 3);
    let drawing = playback(&dir, "r").drawing_at(0, Seat::from_index(0)).unwrap();
    assert_eq!(Vec::from_iter(drawing.labels.into_values()), ["half ?"]);
}

#[test]
fn every_file_of_a_c_agent_draws_and_has_the_time() {
    if !have(&["cc"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new c mine").ok();
    let agent = dir.read("mine/agent.c").replace("(void)state;", "(void)state; think();");
    dir.write("mine/agent.c", format!("void think(void);\n{agent}"));
    let think = r#"void think(void) { arena_draw_number("limit", arena_clock().limit); }"#;
    dir.write("mine/think.c", format!("#include \"arena.h\"\n{think}\n"));
    play(&dir, "");
    assert_eq!(playback(&dir, "r").numbers(Seat::from_index(0))[0].values, [(0, 20.0), (1, 20.0)]);
}

#[test]
fn a_starter_earns_little_and_the_review_knows_the_plain_one_too() {
    if !have(&["cc"]) {
        return;
    }
    let dir = Dir::new();
    for name in ["typed", "plain"] {
        dir.run(&format!("new c class/{name} --game mastermind")).ok();
    }
    let plain = fs::read_to_string("client-sdk/starters/plain/agent.c").unwrap();
    let guesses = r#""BBAA", "LLVV", "MMPP", "BALV""#;
    dir.write("class/plain/agent.c", plain.replace(r#""N", "E", "S", "W""#, guesses));
    let graded =
        dir.run(&format!("grade class --game mastermind --no-sandbox --out g {PATIENT}")).json();
    let scores = Vec::from_iter((0..2).map(|it| graded["grades"][it]["score"].as_f64().unwrap()));
    assert!(scores.iter().all(|score| (10.0..30.0).contains(score)), "{scores:?}");
    assert_eq!(dir.read("g/review.json").matches("it is the starter, untouched").count(), 2);
}
