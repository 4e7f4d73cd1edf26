//! Every command, with each of the other games.

use arena_games::Seat;

use crate::{
    beliefs::playback,
    support::{Dir, Server, assert_has, column, have, python_agent},
};

/// Each game, with its weaker and its stronger agent.
const GAMES: [(&str, &str, &str); 3] = [
    ("snake", "greedy", "searcher"),
    ("wumpus", "walker", "reasoner"),
    ("mastermind", "genetic", "knuth"),
];
const PATIENT: &str = "--seed 1 --set clock.turn_ms=20000";

#[test]
fn each_game_is_played_checked_compared_and_replayed() {
    for (game, weak, strong) in GAMES {
        let dir = Dir::new();
        let run = |args: &str| dir.run(&format!("{args} --game {game} {PATIENT}"));
        let demo = run("demo --json --replay r").json();
        assert_eq!(
            (demo["game"].as_str(), dir.run("replay r --json").json()),
            (Some(game), demo.clone())
        );
        assert!(!column(&demo, "status").replace("finished", "").contains(char::is_alphabetic));
        assert_has(dir.run("replay r --transcript 1").ok(), &["< #I 1 ", "> #T ", "< #G "]);
        dir.run("replay r --html r.html").ok();
        assert_has(run(&format!("check {strong}")).ok(), &["checks passed"]);
        assert_eq!(run(&format!("compare {weak} {strong} --json --games 40")).json()["game"], game);
        assert_eq!(run(&format!("match {weak} {strong} --games 4 --json")).json_lines().len(), 4);
        assert_eq!(
            dir.run(&format!("rules --game {game}")).ok(),
            std::fs::read_to_string(format!("docs/games/{game}.md")).unwrap()
        );
        run("demo --maze duel").fails(2, &["not played in a maze"]);
        run("demo --set rules.ammo=3").fails(2, &["unknown key"]);
    }
}

#[cfg(unix)]
#[test]
fn each_game_has_tournaments_and_a_default_rubric() {
    for (game, weak, strong) in GAMES {
        let dir = Dir::new();
        dir.write("class/good.sh", crate::support::script_agent(strong, ""))
            .write("class/mute.sh", "#!/bin/sh");
        let run = |args: &str| {
            dir.run(&format!("{args} --game {game} --no-sandbox --json --watch 1 {PATIENT}")).json()
        };
        assert_eq!(
            run(&format!("tournament class --out t --yardstick {weak}"))["standings"][2]["name"],
            "mute"
        );
        let grades = run("grade class --out g");
        assert!(
            grades["grades"][0]["score"].as_f64().unwrap() > 90.0
                && grades["grades"][1]["score"] == 0.0,
            "{grades}"
        );
    }
}

#[test]
fn every_starter_plays_every_game() {
    for (language, tool) in [
        ("python", "python3"),
        ("java", "javac"),
        ("c", "cc"),
        ("javascript", "node"),
        ("rust", "cargo"),
    ] {
        for (game, weak, _) in GAMES.into_iter().filter(|_| have(&[tool])) {
            let dir = Dir::new();
            assert_has(
                dir.run(&format!("new {language} mine --game {game}")).ok(),
                &[&format!("arena match mine {weak} --replay"), "arena pack mine"],
            );
            assert_has(dir.run(&format!("check mine {PATIENT}")).ok(), &["checks passed"]);
            let ran = dir.run(&format!("match mine idle --turns 100 --replay r --json {PATIENT}"));
            assert_eq!(column(&ran.json(), "status"), "finished finished");
            assert!(playback(&dir, "r").draws(Seat::from_index(0)), "{language} {game}");
            let transcript = dir.run("replay r --transcript 1");
            assert!(!["#f ?", "did not draw"].iter().any(|it| transcript.ok().contains(it)));
        }
    }
}

/// Recorded by the first release, and never again.
#[test]
fn each_games_first_replay_still_verifies() {
    for (game, ..) in GAMES {
        assert_eq!(
            crate::support::arena(&format!("replay tests/recorded/{game}-v1.replay --json")).json()
                ["game"],
            game
        );
    }
}

#[test]
fn a_mastermind_player_sees_only_its_own_pegs_and_fewer_guesses_rank_higher() {
    let server = Server::start("--game mastermind --clients 2 --set rules.code=BBLP");
    let (mut slow, mut quick) = (server.connect(), server.connect());
    quick.send("#T BBLP|");
    assert_eq!(slow.message(), "#I 1 4 10 2|#E|");
    let replies = ["#T BLBB|", "#T BB|", "#TBBLP|"].map(|guess| slow.answer(guess));
    assert_eq!(replies, ["#p 1 2|#E|", "#f ?|#E|", "#p 4 0|#G 2 8|#E|"]);
    assert_eq!(quick.play(""), ["#I 2 4 10 2|#E|", "#p 4 0|#G 1 10|#E|"]);
}

#[test]
fn with_a_fixed_tick_the_match_waits_for_nobody_and_a_silent_snake_keeps_its_direction() {
    let dir = Dir::new();
    let args = "--game snake --clients 1 --turns 6 --seed 1 --set clock.tick_ms=20 --set rules.width=200 --replay r";
    let server = Server::start_in(&dir, args);
    let mut client = server.connect();
    let head = |message: String| -> i32 {
        message.split("#s 1 ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    };
    let start = head(client.send("#T E|").message());
    assert_eq!([head(client.message()), head(client.message())], [start + 1, start + 6]);
    let result = server.finish().json();
    assert_eq!([column(&result, "missed_turns"), column(&result, "status")], ["5", "finished"]);
    assert_eq!(dir.run("replay r --json").json(), result);
}

#[test]
fn a_fixed_tick_does_not_hurry_either_and_works_for_launched_agents() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, start) = (Dir::new(), std::time::Instant::now());
    dir.write("hangs.py", python_agent("time.sleep(99)"));
    let result = dir.run("match hangs.py idle --turns 5 --set clock.tick_ms=10 --json").json();
    assert_eq!(
        [column(&result, "missed_turns"), column(&result, "status")],
        ["5 0", "finished finished"]
    );
    let between = start.elapsed();
    dir.run("match idle --turns 5 --set clock.tick_ms=60").ok();
    assert!(start.elapsed() - between >= std::time::Duration::from_millis(300));
}

#[cfg(unix)]
#[test]
fn each_game_is_watched_and_played_in_a_terminal() {
    use crate::support::Pty;
    let dir = Dir::new();
    for (game, keys, shown) in [
        ("snake", "w", "turn 1 "),
        ("wumpus", "s", "That move failed."),
        ("mastermind", "blbb\r", "#p·1·2"),
    ] {
        let more = if game == "mastermind" { "--set rules.code=BBLP" } else { "" };
        let mut view =
            Pty::arena(dir.path(), &format!("play --game {game} --seed 1 --replay r {more}"));
        view.shows("your move");
        view.press(keys).shows(shown);
        assert_eq!(view.press("q").ends_with("you"), 0);
        let mut replay = Pty::arena(dir.path(), "replay r");
        replay.shows("the end");
        replay.press("\x1b[Hvi").shows("> #T");
    }
    Pty::arena(dir.path(), "play --game snake --turns 8 --set clock.tick_ms=30")
        .shows("over: rank");
}

#[test]
fn the_host_the_league_and_the_views_name_no_game() {
    let mut folders = ["server/host/src", "server/league/src", "server/view/src"]
        .map(std::path::PathBuf::from)
        .to_vec();
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if let Ok(text) = std::fs::read_to_string(&path) {
                let text = text.split("#[cfg(test)]\nmod tests").next().unwrap();
                let names = |game: &std::sync::Arc<dyn arena_games::Game>| {
                    [format!("\"{}\"", game.name()), format!("::{}::", game.name())]
                };
                assert_eq!(
                    arena_games::GAMES.iter().flat_map(names).find(|name| text.contains(name)),
                    None,
                    "{path:?}"
                );
            }
        }
    }
}
