//! Real time, simulated and on the wall clock.

use serde_json::json;

use super::authoring::walk;
use crate::support::{Dir, Server, assert_has, column};

/// A fruit is ripe from second 2 to second 3. Picking it sooner spoils it.
pub(super) const FRUIT: &str = "(role me) (init 2 green)
(<= (legal me pick) (true ?t green))
(<= (legal me pick) (true ?t ripe))
(<= (legal me sniff) (true ?t green))
(<= (next ?t ?f) (true ?t ?f))
(<= (next 1 ripe) (expired green))
(<= (next infinity (got 100)) (does me pick) (true ?t ripe))
(<= (next infinity (got 10)) (does me pick) (true ?t green))
(<= terminal (true infinity (got ?n)))
(<= terminal (expired ripe))
(<= (goal me ?n) (true infinity (got ?n)))
(<= (goal me 0) (expired ripe))
";

/// A light goes on at some time in the first 5 seconds, for 1 second. `you` can only stamp.
pub(super) const LIGHT: &str =
    "(role me) (role you) (role random) (init infinity off) (init 7 clock)
(<= (legal random (switch 5 on)) (true infinity off))
(legal me press) (legal you stamp)
(<= (next ?t clock) (true ?t clock))
(<= (next infinity off) (true infinity off) (not (does random (switch 5 on))))
(<= (next 1 on) (does random (switch 5 on)))
(<= (next ?t on) (true ?t on))
(<= (next infinity hit) (does me press) (true ?t on))
(<= (next infinity done) (does me press))
(<= (sees me light) (true ?t on))
(<= terminal (true infinity done))
(<= terminal (expired clock))
(<= (goal me 100) (true infinity hit))
(<= (goal me 0) (not (true infinity hit)))
(goal you 50)
";

fn games() -> Dir {
    let dir = Dir::new();
    dir.write("fruit.kif", FRUIT).write("light.kif", LIGHT);
    dir
}

#[test]
fn in_simulated_time_an_agent_gives_delays_and_waits() {
    let dir = games();
    let server = Server::start_in(&dir, "--clients 1 --game fruit.kif --replay a.replay");
    let mut me = server.connect();
    assert_eq!(me.message(), "#I 1 1 100000|#R me|#O me|#C 0|#S green 2|#L pick|#L sniff|#E|");
    assert_eq!(me.answer("#T wait 0.5|"), "#C 0.5|#S green 1.5|#L pick|#L sniff|#E|");
    assert!(me.answer("#T sniff|").starts_with("#t 1 0.5|#M me sniff|#C 0.5|"));
    assert!(me.answer("#T sniff after 0|").starts_with("#t 2 0.51|#M me sniff|"));
    assert!(me.answer("#T fly after 0.49|").starts_with("#f fly|#C 1|#S green 1|"));
    me.answer("#Q now|");
    assert_eq!(
        me.answer("#Q next 0 me pick after 1.25|"),
        "#A 1|#C 2.25|#S (got 100) infinity|#S ripe 0.75|#D|#V me 100|#E|"
    );
    assert!(me.answer("#Q next 0|").starts_with("#A 2|#C 2|#S ripe 1|"));
    // The expiry comes first, and is told before the move's time has come.
    assert_eq!(me.answer("#T sniff after 1.5|"), "#t 3 2|#C 2|#S ripe 1|#L pick|#E|");
    assert!(me.answer("#T pick after 1|").ends_with("#t 4 3|#C 3|#G 1 0|#E|"));
    let result = server.finish().json();
    assert_eq!(dir.run("replay a.replay --json").json(), result);
    assert_has(&dir.read("a.replay"), &[r#""play":["fly after 0.49"],"time":"1""#]);
}

#[test]
fn on_the_wall_clock_messages_come_unasked_and_the_replay_verifies() {
    let dir = games();
    dir.write("slow.kif", FRUIT.replace("(next 1 ripe)", "(next 1000 ripe)"));
    let server = Server::start_in(
        &dir,
        "--clients 1 --game slow.kif --set clock.play_clock_ms=100 --replay a.replay",
    );
    let mut me = server.connect();
    assert_has(&me.message(), &["#C 0|#S green 2|"]);
    assert_eq!(me.message(), "#t 1 2|#C 2|#S ripe 1000|#L pick|#E|");
    assert!(me.answer("#T pick after 0.5|").ends_with("#G 1 100|#E|"));
    let result = server.finish().json();
    assert_eq!(dir.run("replay a.replay --json").json(), result);
    assert_has(dir.run("replay a.replay --transcript 1").ok(), &["> #T pick after 0.5"]);
    dir.write("b.replay", dir.read("a.replay").replace(r#""time":"2""#, r#""time":"1.9""#));
    dir.run("replay b.replay --verify").fails(1, &["departs from its recording at turn 1"]);
}

#[test]
fn an_event_that_changes_no_percept_brings_no_message() {
    let dir = games();
    let told = |other: &str| {
        let server = Server::start_in(&dir, "--clients 2 --game light.kif --seed 3");
        let (me, you) = (server.connect(), server.connect());
        let other = std::thread::spawn({
            let other = other.to_owned();
            move || you.play(&other).len()
        });
        (me.play("#T wait infinity|"), other.join().unwrap())
    };
    let ((quiet, few), (noisy, many)) = (told("#T wait infinity|"), told("#T stamp after 0.3|"));
    assert_eq!((quiet.len(), few, many), (4, 2, 25));
    assert_has(&quiet[1], &["#t 1 ", "#P light|"]);
    assert_eq!(quiet, noisy);
}

#[test]
fn the_searching_agents_choose_when_and_repeat_exactly() {
    let dir = games();
    for agent in ["mcts", "minimax"] {
        for game in ["--game fruit.kif", "random --game light.kif"] {
            let args =
                format!("match {agent} {game} --games 6 --seed 1 --json --set rules.effort=4");
            let games = dir.run(&args).json_lines();
            let own = games.iter().filter(|game| game["seating"][0] == 1);
            assert!(
                own.clone().count() >= 3
                    && own.into_iter().all(|game| game["agents"][0]["score"] == 100),
                "{args}: {games:?}"
            );
            assert_eq!(dir.run(&args).json_lines(), games);
        }
    }
    let on_the_wall =
        dir.run("match random random --game light.kif --set clock.play_clock_ms=20 --json").json();
    assert_eq!(column(&on_the_wall, "status"), "finished finished");
}

#[test]
fn walk_and_check_know_time() {
    let dir = games();
    let states = walk(
        &dir,
        "fruit.kif",
        "{\"time\": 2.5, \"moves\": [\"sniff\"]}\n{\"after\": 0.25, \"moves\": [\"pick\"]}\n",
    )
    .json_lines();
    assert_eq!(
        [&states[1]["facts"], &states[1]["lifetimes"], &states[1]["refused"]],
        [&json!(["ripe"]), &json!([0.5]), &json!(["me"])]
    );
    assert_eq!([&states[2]["time"], &states[2]["goals"]], [&json!(2.75), &json!([100])]);
    assert_eq!(dir.run("game check light.kif --games 50 --json").json()["language"], "rtGDL-II");
    dir.run("game count fruit.kif --depth 2").fails(2, &["nothing to count"]);
    dir.write("stuck.kif", FRUIT.replace("(<= (next ?t ?f) (true ?t ?f))", ""));
    dir.run("game check stuck.kif").fails(1, &["no fact will expire"]);
}
