//! Players that are written in Machĭna, and what else games in Machĭna and EGGG need of the commands.

use crate::support::{Dir, Server, assert_has, column, zip};

const QUICK: &str = "--no-sandbox --seed 1 --watch 0 --set rules.effort=1";

/// Each seat picks its own score, once.
const PICK: &str = "module Pick
import Limit;
seats: 1 .. players;
external
  players in 1 .. 4 := 2;
static
  public best : Int := most;
  bonus : Int := 7;
dynamic
  got : Agent -> Int;
derived
  score(seat : Agent) : Int := if got(seat) = undef then 0 else 10 * got(seat) end;
action
  public pick(n in 1 .. most) when got(self) = undef := got(self) := n end
end
";
const LIMIT: &str = "module Limit\nstatic\n  public most : Int := 9;\nend\n";

fn player(sections: &str) -> String {
    format!("module Mine\nimport Pick;\n{sections}\nend\n")
}

fn with_pick() -> Dir {
    let dir = Dir::new();
    dir.write("game/pick.mc", PICK).write("game/Limit.mc", LIMIT);
    dir.write("good.mc", player("transition pick(best)"));
    dir
}

fn endless() -> String {
    player("dynamic n : Int := 0;\ntransition n := 1 - n")
}

#[test]
fn each_example_player_beats_random() {
    let dir = Dir::new();
    for (game, settings, lead) in [
        ("snake-machine", "--set rules.target_length=6", 50.0),
        ("wumpus-machine", "", 40.0),
        ("mastermind-machine", "", 40.0),
    ] {
        dir.run(&format!("new machina {game}-1 --game {game}")).ok();
        let games = format!("match {game}-1 random --seed 1 --games 6 --json {settings}");
        let games = dir.run(&games).json_lines();
        let mean = |name: &str| {
            let seats = games.iter().flat_map(|game| game["agents"].as_array().unwrap());
            let own = seats.filter(|seat| seat["name"] == name);
            own.map(|seat| seat["score"].as_f64().unwrap()).sum::<f64>() / 6.0
        };
        let (own, random) = (mean(&format!("{game}-1")), mean("random"));
        assert!(own >= random + lead, "{game}: {own} against {random}");
    }
}

#[test]
fn a_player_cannot_use_a_private_name() {
    let dir = with_pick();
    dir.write("spy.mc", player("transition pick(bonus)"));
    dir.write("named.mc", player("transition pick(1)").replace("Pick;", "Pick (got);"));
    let result = dir.run("match spy.mc named.mc good.mc --game game/pick.mc --json").json();
    assert_eq!(column(&result, "status"), "build_failed build_failed finished");
    assert_has(&column(&result, "detail"), &["spy.mc:3:", "named.mc:2:", "public"]);
    dir.run("match game/pick.mc random --game game/pick.mc").fails(2, &["a game and not a player"]);
}

#[test]
fn an_endless_player_crashes_alone_while_a_good_one_is_graded() {
    let dir = with_pick();
    let importing = player("transition pick(wish)").replace("Pick;", "Pick; Wish;");
    let wish = b"module Wish\nstatic public wish : Int := 9;\nend\n";
    dir.write("class/ann.zip", zip(&[("a/bot.mc", importing.as_bytes()), ("a/more.mc", wish)]));
    dir.write("class/bob.mc", endless()).write("class/cy.mc", player("transition pick(("));
    dir.write("teacher.mc", player("transition pick(5)"));
    let rubric = "[[criterion]]\nkind = 'check'\npoints = 40\n\
                  [[criterion]]\nkind = 'margin'\nopponent = 'teacher.mc'\nfrom = 50\nto = 90\ngames = 8\npoints = 60\n";
    dir.write("r.toml", rubric);
    dir.run(&format!("grade class --out o --game game/pick.mc --rubric r.toml {QUICK}")).ok();
    assert_has(&dir.read("o/feedback/ann.txt"), &["ann: 100 of 100"]);
    assert_has(&dir.read("o/feedback/bob.txt"), &["bob: 0 of 100", "bob.mc:"]);
    assert_has(&dir.read("o/feedback/cy.txt"), &["cy: 0 of 100", "cy.mc:"]);

    dir.run(&format!("tournament class --out t --games 2 --game game/pick.mc {QUICK}")).ok();
    let matches = dir.json_lines("t/matches.jsonl");
    let with_bob = matches.iter().find(|it| column(it, "name") == "ann bob").unwrap();
    assert_eq!(column(with_bob, "status"), "finished crashed");
}

#[test]
fn a_starter_for_a_game_in_eggg_is_ready_to_hand_in_and_repeats_its_play() {
    let dir = Dir::new();
    dir.run("new machina mine --game fox-and-hounds").ok();
    let play = || dir.run("match mine mine --seed 3 --json").json();
    let result = play();
    assert_eq!(column(&result, "status"), "finished finished");
    assert_eq!(column(&result, "refused_moves"), "null null");
    assert_eq!(result, play());
    assert_has(dir.run("pack mine --no-sandbox").ok(), &["mine.zip is ready to hand in"]);
    dir.run("new machina other --game nim").fails(2, &["cannot play nim", "snake-machine"]);
}

#[test]
fn a_copy_of_the_game_is_whole_and_is_not_taken_for_the_agent() {
    let dir = with_pick();
    dir.run("new python class/snake --game game/pick.mc").ok();
    dir.run("new machina class/mine --game game/pick.mc").ok();
    let found = dir.run("tournament class --dry-run --no-sandbox --game class/snake/pick.mc");
    assert_has(found.ok(), &["agent.py", "Machĭna: ./agent.mc"]);

    dir.write("game/hush.mc", PICK.replace("seats: 1", "secret seats: 1"));
    assert_has(dir.run("new python hushed --game game/hush.mc").ok(), &["was not copied"]);
    assert!(!dir.path().join("hushed/hush.mc").exists());
}

#[test]
fn what_a_player_prints_is_its_output() {
    let dir = with_pick();
    dir.write("loud.mc", player("external say(n : Int);\ntransition say(41 + 1), pick(2)"));
    dir.run("match loud.mc --game game/pick.mc --logs logs --set clock.turn_ms=0").ok();
    let log = std::fs::read_dir(dir.path().join("logs")).unwrap().next().unwrap().unwrap();
    assert_eq!(std::fs::read_to_string(log.path()).unwrap(), "42\n");
}

#[test]
fn the_number_of_agents_is_the_number_of_players() {
    let dir = with_pick();
    let three = "match good.mc random random --game game/pick.mc";
    dir.run(&format!("{three} --set rules.players=2")).fails(2, &["set up for 2"]);

    let server = Server::start_in(&dir, "--clients 3 --game game/pick.mc");
    let port = server.port;
    std::thread::scope(|scope| {
        for agent in ["good.mc", "good.mc", "minimax"] {
            let (dir, flags) = (&dir, format!("--game game/pick.mc --port {port}"));
            scope.spawn(move || drop(dir.run(&format!("agent {agent} {flags}")).ok().to_owned()));
        }
    });
    assert_eq!(column(&server.finish().json(), "score"), "90 90 90");
}

#[test]
fn a_player_cannot_look_past_a_move() {
    let dir = with_pick();
    let directly = "transition pick(after pick(1) give best)";
    let by_a_call = "action try := pick(1) end transition pick(after try give best)";
    for text in [directly, by_a_call] {
        dir.write("seer.mc", player(text));
        let result = dir.run("match seer.mc --game game/pick.mc --json").json();
        assert_has(&column(&result, "detail"), &["seer.mc:3:", "cannot try a move"]);
    }
}

#[test]
fn a_slip_in_the_main_file_does_not_get_an_older_one_played() {
    let dir = with_pick();
    for (folder, main) in [("a", "agent.mc"), ("b", "bot.mc")] {
        dir.write(&format!("{folder}/{main}"), player("transtion pick(9)"));
        dir.write(&format!("{folder}/old.mc"), player("transition pick(1)"));
    }
    let result = dir.run("match a --game game/pick.mc --json").json();
    assert_has(&column(&result, "detail"), &["agent.mc:3:"]);
    dir.run("match b --game game/pick.mc").fails(2, &["any of bot.mc, old.mc"]);
    dir.write("c/mine.mc", PICK);
    dir.run("match c --game game/pick.mc").fails(2, &["is a game, and not a player"]);
}

#[test]
fn a_series_for_one_seat_counts_no_wins() {
    let ran = with_pick().run("match good.mc --game game/pick.mc --games 2");
    assert!(ran.ok().contains("90.0") && !ran.ok().contains("Won"), "{}", ran.ok());
}
