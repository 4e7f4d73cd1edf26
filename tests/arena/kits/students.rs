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
    let mut folder = "";
    for block in include_str!("../../../docs/drawing.md").split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("python", code) => _ = dir.write(&format!("{folder}/agent.py"), code),
            (_, lines) => {
                for line in lines.lines().map(|line| line.strip_prefix("arena ").unwrap()) {
                    if let Some(rest) = line.strip_prefix("new python ") {
                        folder = rest.split(' ').next().unwrap();
                    }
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

    let mut replay = playback(&dir, "squares.replay");
    let labels = replay.drawing_at(0, seat).unwrap().labels;
    replay.seek(1);
    let frame = replay.now().game().frame(None);
    let grid = frame.grid().unwrap();
    assert_eq!(labels.len(), 9);
    for (at, text) in labels {
        assert_eq!(text, format!("{},{}", grid.columns[at.x as usize], grid.rows[at.y as usize]));
    }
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
    arena.draw.path([(1, 1), (2,)])
    arena.draw.mark((3, 4))
    arena.draw.mark((5, 6))
    arena.draw.mark("red", [(1, 1)])
    arena.draw.mark({}[cell] for cell in [1])
    arena.draw.label((2, 2), "goal")
    arena.draw.path([(1, 1), None, (None, 2), (3, 3)])
    arena.draw.heat({(1, 2): 0.5, (3, 3): None, None: 1})
    for count in range(50):
        arena.draw.at("x" * count, 0, 1, 0)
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
    assert_eq!(transcript.matches("cannot draw").count(), 8 + 10, "{transcript}");
    assert_has(
        &transcript,
        &["a cell is (x, y), not 3", "do not fit. Write it like arena.draw.label("],
    );
    let drawing = playback(&dir, "r").drawing_at(0, Seat::from_index(0)).unwrap();
    assert_eq!((drawing.paths[0].1.len(), drawing.heat.len()), (2, 1));
    assert_eq!(Vec::from_iter(drawing.labels.into_values()), ["half ?"]);
}

#[test]
fn javascript_explains_each_mistake_in_a_drawing_once() {
    if !have(&["node"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new javascript mine").ok();
    let agent = r#"const { draw, run, Action } = require("./arena.js");
run(() => {
  draw.path(null);
  draw.path([{ row: 1, col: 2 }]);
  draw.label([2, 2], "goal");
  draw.heat(new Map([[[1, 2], 3]]));
  draw.number("bare", Object.create(null));
  draw.path([[1, 1], null, [undefined, 2], { x: 3, y: 3 }]);
  draw.heat([[1, 2, 0.5], [3, 3, null], undefined]);
  return Action.WAIT;
});"#;
    let transcript = play(dir.write("mine/agent.js", agent), "");
    assert_has(&transcript, &["a cell is [x, y] or {x, y}, not { row: 1, col: 2 }"]);
    assert_eq!(transcript.matches("cannot draw").count(), 5, "{transcript}");
    let drawing = playback(&dir, "r").drawing_at(0, Seat::from_index(0)).unwrap();
    assert_eq!((drawing.paths[0].1.len(), drawing.heat.len()), (2, 1));
}

#[test]
fn java_reports_a_null_argument_once() {
    if !have(&["javac", "java"]) {
        return;
    }
    let dir = Dir::new();
    dir.run("new java mine").ok();
    let agent = r#"public class Agent {
  public static void main(String[] args) throws Exception {
    Arena.run(args, "mine", percept -> {
      Arena.Draw.path(null);
      Arena.Draw.path(java.util.List.of(), null);
      Arena.Draw.label(0, 0, null);
      return Arena.Action.WAIT;
    });
  }
}"#;
    let transcript = play(dir.write("mine/Agent.java", agent), "");
    assert_has(&transcript, &["Arena.Draw.path got null for its colour"]);
    assert_eq!(transcript.matches("cannot draw").count(), 3, "{transcript}");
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
