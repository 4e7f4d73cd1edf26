//! The tutorial's own code and commands, and what it says that they show.

use arena_games::{Seat, frame::Pos};

use crate::{
    beliefs::{on_the_board, playback},
    support::{Dir, assert_has, have},
};

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

#[test]
fn the_tutorial_shows_what_it_says_and_ends_with_an_agent_that_beats_reflex() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, mut last, mut agent) = (Dir::new(), String::new(), String::new());
    let blocks = TUTORIAL.split("```").skip(1).step_by(2);
    for (language, code) in blocks.map(|block| block.split_once('\n').unwrap()) {
        match language {
            // The first is a whole file, and the next replaces its last line.
            "python" => {
                agent.truncate(agent.rfind("arena.run(").unwrap_or(0));
                agent += code;
                dir.write("mine/agent.py", &agent);
            }
            "sh" => {
                for line in code.lines().map(|line| line.strip_prefix("arena ").unwrap()) {
                    last = dir.run(line).ok().to_owned();
                    if line.starts_with("compare") {
                        assert_has(&last, &["mine is stronger than reflex."]);
                    }
                }
            }
            _ => {}
        }
    }
    assert_has(&last, &["mine.zip"]);
    check_first_replay(&dir);
    check_map(&dir);
}

fn check_first_replay(dir: &Dir) {
    let transcript = dir.run("replay first.replay --transcript 1").ok().to_owned();
    let turns: Vec<&str> = transcript.split("--- turn ").skip(1).collect();
    let rows = TUTORIAL.lines().filter_map(|line| {
        let cells: Vec<&str> = line.strip_prefix("| ")?.split(" | ").collect();
        Some((cells[0].parse::<usize>().ok()?, cells[1]))
    });
    let rows: Vec<(usize, &str)> = rows.collect();
    for &(turn, lines) in &rows {
        assert_has(turns[turn], &Vec::from_iter(lines.split('`').skip(1).step_by(2)));
    }
    let [kill, dry, death, _, dither] = Vec::from_iter(rows.iter().map(|row| row.0))[..] else {
        panic!("the table has changed: {rows:?}");
    };
    let kills = (0..turns.len()).filter(|&turn| turns[turn].contains("< #K"));
    assert_eq!(Vec::from_iter(kills), [kill, death]);
    let shots = |end: usize| turns[..end].iter().filter(|it| it.contains("> #T S")).count();
    assert_eq!([shots(kill), shots(dry)], [6, 10]);
    assert!(!turns[..death].concat().contains("#U a"));
    let spins = |turn: &&&str| turn.contains("> #T l") || turn.contains("> #T r");
    assert_eq!(turns[dither..].iter().take_while(spins).count(), 7);
}

fn check_map(dir: &Dir) {
    const TURN: usize = 60;
    assert_has(TUTORIAL, &[&format!("go to turn {TURN}")]);
    let (mut replay, seat) = (playback(dir, "map.replay"), Seat::from_index(0));
    replay.seek(TURN);
    let (drawing, frame) = (replay.drawing(seat).unwrap(), replay.now().game().frame(None));
    let field = frame.field().unwrap();
    let is_wall = |&at: &Pos| field.terrain.is_wall(on_the_board(field, seat, &drawing, at));
    assert!(drawing.marks.len() > 30 && drawing.marks.keys().all(is_wall));
    assert!(drawing.heat.len() > 20 && !drawing.heat.keys().any(is_wall));
    assert_eq!(replay.numbers(seat)[0].name, "rounds");
}
