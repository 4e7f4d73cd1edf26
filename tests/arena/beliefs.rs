//! Drawings, numbers and the time, from the socket to the replay.

use std::{fs::File, io::BufReader, thread, time::Duration};

use arena_games::{
    Seat,
    frame::{Field, Pos},
};
use arena_host::{
    drawing::{Colour, Drawing, Stance},
    replay::Playback,
};

use crate::support::{Dir, PROGRAM, Server, assert_has, column, have, python_agent};

pub fn playback(dir: &Dir, name: &str) -> Playback {
    let file = BufReader::new(File::open(dir.path().join(name)).unwrap());
    let (playback, flaw) = Playback::load(file).unwrap();
    assert_eq!(flaw, None);
    playback
}

/// The cell of HUNT's maze that a cell of a drawing stands for, as PROTOCOL.txt defines it.
pub fn on_the_board(field: &Field, seat: Seat, drawing: &Drawing, cell: Pos) -> Pos {
    let Stance { at, forward: (dx, dy), is_y_up } = drawing.stance.unwrap_or(Stance::RADAR);
    let (x, y) = (cell.x - at.x, cell.y - at.y);
    let left = if is_y_up { y * dx - x * dy } else { x * dy - y * dx };
    let token = field.tokens.iter().find(|token| token.seat == seat).unwrap();
    let heading = token.heading.unwrap();
    token.at.towards(heading, x * dx + y * dy).towards(heading.left(), left)
}

fn first() -> Seat {
    Seat::from_index(0)
}

#[test]
fn a_drawing_reaches_the_replay_and_changes_no_byte_of_any_message() {
    let play = |dir: &Dir, answers: [&str; 4]| {
        let server = Server::start_in(dir, "--clients 2 --turns 4 --seed 1 --replay r");
        let mut artist = server.connect();
        let rival = server.connect().play_aside("#T l|");
        let mut messages = vec![artist.message()];
        messages.extend(answers.map(|lines| artist.answer(&format!("{lines}#T F|#E|"))));
        drop(artist);
        let ran = server.finish();
        ((messages, rival.join().unwrap(), ran.json()), ran.err)
    };
    let (dir, drawn) = (Dir::new(), "#D mark red 1 0|#D label 2 0 secret|#D number 7 rounds|");
    let (seen, log) = play(&dir, [drawn, drawn, "#D mark pink 0 0|", "#D number 5 rounds|"]);
    assert_eq!(seen, play(&Dir::new(), [""; 4]).0);
    assert_has(&log, &["did not draw \"#D mark pink 0 0\"", "the colours are red,"]);

    let replay = playback(&dir, "r");
    let second = replay.drawing_at(1, first()).unwrap();
    assert_eq!(Vec::from_iter(second.marks), [(Pos { x: 1, y: 0 }, Colour::Red)]);
    assert_eq!(Vec::from_iter(second.labels), [(Pos { x: 2, y: 0 }, "secret".to_owned())]);
    assert_eq!(replay.drawing_at(2, first()), None);
    assert_eq!(replay.numbers(first())[0].values, [(0, 7.0), (1, 7.0), (3, 5.0)]);
    assert!(!replay.draws(Seat::from_index(1)));
    assert_eq!(dir.read("r").matches("secret").count(), 1);
    assert_has(dir.run("replay r --transcript 1").ok(), &["> ; did not draw \"#D mark pink"]);
}

#[test]
fn the_drawing_of_a_late_answer_is_dropped_and_its_time_is_up() {
    let dir = Dir::new();
    let clock = "--set clock.turn_ms=1500 --set clock.first_turn_ms=1500";
    let server = Server::start_in(&dir, &format!("--clients 2 --turns 2 --replay r {clock}"));
    let (mut slow, mut quick) = (server.connect(), server.connect());
    slow.message();
    quick.message();
    quick.answer("#T N|");
    assert_eq!(slow.answer("#Q time|"), "#A time 0 1500 0|#E|");
    assert_has(&slow.answer("#D mark red 9 9|#T F|"), &["#f F"]);
    slow.send("#D mark blue 1 1|#T N|");
    quick.send("#T N|");
    drop((slow.message(), slow, quick));
    server.finish().ok();
    let replay = playback(&dir, "r");
    assert_eq!(replay.drawing_at(0, first()), None);
    assert_eq!(
        Vec::from_iter(replay.drawing_at(1, first()).unwrap().marks.into_values()),
        [Colour::Blue]
    );
    assert!(replay.answer_time(0, first()).unwrap() >= Duration::from_millis(1500));
}

#[test]
fn the_time_is_told_in_every_game_and_with_every_clock() {
    let numbers = |reply: String| -> Vec<u64> {
        let fields = reply.strip_prefix("#A time ").unwrap().strip_suffix("|#E|").unwrap();
        fields.split(' ').map(|field| field.parse().unwrap()).collect()
    };
    for game in ["hunt", "snake", "wumpus", "mastermind", "pancakes"] {
        let server = Server::start(&format!("--clients 1 --game {game}"));
        let mut agent = server.connect();
        agent.message();
        assert_eq!(agent.answer("#Q time|"), "#A time infinity infinity 0|#E|", "{game}");
    }

    let clock = "--set clock.turn_ms=1 --set clock.first_turn_ms=90000 --set clock.bank_ms=70000";
    let dir = Dir::new();
    let server = Server::start_in(&dir, &format!("--clients 1 --turns 3 --replay r {clock}"));
    let mut agent = server.connect();
    agent.message();
    let start = numbers(agent.answer(" #Q  time ; please\n"));
    assert!((30_000..=90_000).contains(&start[0]) && start[1..] == [1, 70_000], "{start:?}");
    agent.answer("#T N|");
    thread::sleep(Duration::from_millis(51));
    let second = numbers(agent.answer("#Q time|"));
    assert!(second[..2] == [0, 1] && (10_000..=69_950).contains(&second[2]), "{second:?}");
    agent.answer("#T N|");
    assert!(numbers(agent.answer("#Q time|"))[2] <= second[2]);
    assert_has(&agent.answer("#T N|#Q time|#Q time|"), &["#G 1"]);
    drop(agent);
    assert_eq!(column(&server.finish().json(), "missed_turns"), "0");
    assert!(playback(&dir, "r").answer_time(1, first()).unwrap() >= Duration::from_millis(51));

    let server = Server::start("--clients 1 --set clock.tick_ms=80000 --set clock.bank_ms=5");
    let mut agent = server.connect();
    agent.message();
    let tick = numbers(agent.answer("#Q time|"));
    assert!((20_000..=80_000).contains(&tick[0]) && tick[1..] == [80_000, 0], "{tick:?}");
}

#[test]
fn asking_or_drawing_for_ever_does_not_stop_the_clock() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("asks.py", python_agent("while t: s.sendall(b'#Q time\\0'); s.recv(99)\nwait()"));
    dir.write("deaf.py", python_agent("while t: s.sendall(b'#Q time\\0' * 999)\nwait()"));
    dir.write("draws.py", python_agent("while t: s.sendall(b'#D mark red 1 1\\0' * 999)\nwait()"));
    let result = dir.run("match asks.py deaf.py draws.py --json --set clock.turn_ms=50").json();
    assert_eq!(column(&result, "status"), "timeout timeout timeout");
    assert_has(
        result["agents"][0]["detail"].as_str().unwrap(),
        &["questions (#Q), and gave no answer"],
    );
}

#[test]
fn the_same_seed_gives_the_same_replay_of_agents_inside_the_arena() {
    let dir = Dir::new();
    for name in ["a", "b"] {
        dir.run(&format!("match hunter explorer --seed 1 --turns 50 --replay {name}")).ok();
    }
    assert_eq!(dir.read("a"), dir.read("b"));
    assert_eq!(playback(&dir, "a").answer_time(1, first()), None);
}

#[test]
fn explorer_and_hunter_draw_their_map_route_and_belief_and_play_as_when_unwatched() {
    let (dir, args) = (Dir::new(), "match hunter explorer --seed 2 --turns 150 --json");
    assert_eq!(dir.run(&format!("{args} --replay r")).json(), dir.run(args).json());
    let mut replay = playback(&dir, "r");
    for seat in Seat::all(2) {
        let (mut routes, mut walls) = (0, 0);
        for position in 0..150 {
            replay.seek(position);
            let (drawing, frame) = (replay.drawing(seat).unwrap(), replay.now().game().frame(None));
            let field = frame.field().unwrap();
            let is_wall =
                |at: &Pos| field.terrain.is_wall(on_the_board(field, seat, &drawing, *at));
            assert!(drawing.marks.iter().all(|(at, &it)| is_wall(at) == (it == Colour::Grey)));
            assert!(!drawing.heat.keys().any(is_wall));
            for (_, route) in &drawing.paths {
                assert_eq!(route[0], drawing.stance.unwrap().at);
                assert!(drawing.labels.contains_key(route.last().unwrap()));
                let is_a_step =
                    |it: &[Pos]| (it[0].x - it[1].x).abs() + (it[0].y - it[1].y).abs() == 1;
                assert!(route.windows(2).all(|pair| is_a_step(pair) && !is_wall(&pair[0])));
                routes += 1;
            }
            walls = walls.max(drawing.marks.len().min(drawing.heat.len()));
        }
        assert!(routes > 75 && walls > 40, "{routes} routes, {walls} walls");
    }
}

#[test]
fn a_recorded_replay_with_drawings_and_times_opens_whole() {
    let (replay, flaw) =
        Playback::load(&include_bytes!("../recorded/drawn-v1.replay")[..]).unwrap();
    let at = |x, y| Pos { x, y };
    let second = Drawing {
        stance: Some(Stance { at: at(2, 0), forward: (0, -1), is_y_up: true }),
        marks: [(at(2, 1), Colour::Red)].into(),
        heat: [(at(0, 0), 1), (at(1, 0), 16)].into(),
        heat_range: Some([-1.0, 2.0]),
        paths: vec![(Colour::Green, vec![at(0, 0), at(2, 2)])],
        labels: [].into(),
        numbers: vec![("turn".into(), 1.0)],
    };
    assert_eq!((flaw, replay.drawing_at(1, first())), (None, Some(second)));
    assert_eq!(replay.drawing_at(0, first()).unwrap().labels[&at(4, 4)], "zoë");
    let times =
        [0, 1, 2].map(|position| replay.answer_time(position, first()).unwrap().as_micros());
    assert_eq!(times, [626_200, 3900, 400]);
}

#[test]
fn a_wrong_drawing_passes_the_checks_with_one_note() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("a.py", python_agent("s.sendall(b'#D mark pink 1 1\\0')\nwait()"));
    let ran = dir.run("check a.py --game snake --turns 5");
    assert_has(ran.ok(), &["note:  did not draw \"#D mark pink 1 1\"", "checks passed"]);
    assert_eq!(ran.out.matches("the colours are").count(), 1);
}

#[test]
fn a_bundled_agent_draws_when_started_by_hand_and_not_when_launched() {
    let dir = Dir::new();
    let server = Server::start_in(&dir, "--clients 1 --turns 2 --replay served");
    dir.run(&format!("agent explorer --port {}", server.port)).ok();
    server.finish().ok();
    dir.run_with(
        "match --turns 2 --replay launched",
        &[&format!("cmd:'{PROGRAM}' agent explorer")],
    )
    .ok();
    assert_eq!(
        ["served", "launched"].map(|name| playback(&dir, name).draws(first())),
        [true, false]
    );
}
