//! Each kit's layer for described games, its starter, and the manual's page about them.

#[path = "../../../client-sdk/conformance/minimax/main.rs"]
#[expect(dead_code, reason = "it is here to be linted, and is built with the Rust kit")]
mod minimax;
#[path = "../../../client-sdk/conformance/questions/main.rs"]
#[expect(dead_code, reason = "it is here to be linted, and is built with the Rust kit")]
mod questions;

use std::{fs, io::Write, net::TcpListener, process::Command, thread};

use serde_json::{Value, json};

use super::{
    COIN, HIGHER,
    real_time::{FRUIT, LIGHT},
};
use crate::support::{Client, Dir, Ran, assert_has, can_confine, column, have};

const PATIENT: &str = "--seed 1 --json --set clock.turn_ms=30000 --set clock.first_turn_ms=50000";

struct Kit {
    language: &'static str,
    /// The name of a program's file in client-sdk, and in a starter's folder.
    file: (&'static str, &'static str),
    build: &'static str,
    run: &'static str,
}

impl Kit {
    /// A starter whose own file is replaced with a conformance program.
    fn with_program(&self, name: &str) -> Dir {
        let dir = Dir::new();
        dir.run(&format!("new {} mine --game tic-tac-toe", self.language)).ok();
        let program = fs::read(format!("client-sdk/conformance/{name}/{}", self.file.0)).unwrap();
        dir.write(&format!("mine/{}", self.file.1), program);
        dir
    }

    fn follows_the_script(&self) {
        const SCRIPT: &str = include_str!("../../../client-sdk/conformance/questions.txt");
        let dir = self.with_program("questions");
        let by_hand = |line: &str| {
            let (line, folder) = (line.replace("./", "{}/"), dir.path().join("mine"));
            let mut words = line.split(' ').map(|it| it.replace("{}", folder.to_str().unwrap()));
            let mut command = Command::new(words.next().unwrap());
            command.args(words).current_dir(&folder).env("PYTHONUTF8", "1");
            command
        };
        if !self.build.is_empty() {
            Ran::of(by_hand(self.build)).ok();
        }
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = listener.local_addr().unwrap().port().to_string();
        let server = thread::spawn(move || {
            let mut kit = Client::new(listener.accept().unwrap().0);
            kit.stream.set_nodelay(true).unwrap();
            for line in ["> #W word|#N kit|"].into_iter().chain(SCRIPT.lines()) {
                if let Some(wanted) = line.strip_prefix("> ") {
                    let heard: String = wanted.matches('|').map(|_| kit.line()).collect();
                    assert_eq!(heard, wanted);
                } else if let Some(text) = line.strip_prefix("< ") {
                    // The kit is then already waiting when a message comes.
                    thread::sleep(std::time::Duration::from_millis(30));
                    // A reply comes byte by byte, which also splits its letters.
                    let size = if text.starts_with("#A") { 1 } else { text.len() };
                    for piece in text.replace('|', "\0").as_bytes().chunks(size) {
                        kit.stream.write_all(piece).unwrap();
                    }
                }
            }
            assert_eq!(kit.line(), "");
        });
        let mut command = by_hand(self.run);
        command.envs([("ARENA_HOST", "127.0.0.1"), ("ARENA_PORT", &port)]);
        command.env("ARENA_PASSWORD", "word");
        let printed = Vec::from_iter(SCRIPT.lines().filter_map(|line| line.strip_prefix("= ")));
        assert_eq!(Vec::from_iter(Ran::of(command).ok().lines()), printed);
        server.join().unwrap();
    }

    fn never_loses_with_minimax(&self) {
        let dir = self.with_program("minimax");
        let score = |agents| own_score(&dir.run(&format!("match {agents} {PATIENT}")).json());
        assert_eq!(["mine mcts", "mcts mine", "random mine"].map(score), [50, 50, 100]);
    }

    fn starts_a_student_in_each_dialect(&self) {
        let dir = Dir::new();
        dir.write("higher.kif", HIGHER).write("coin.kif", COIN);
        dir.write("fruit.kif", FRUIT).write("light.kif", LIGHT.replace("7 clock", "1 clock"));
        dir.run(&format!("new {} mine --game light.kif", self.language)).ok();
        // A fault in its confined match would be a warning.
        let checked = dir.run("check mine --json --set clock.turn_ms=30000").json();
        assert!(checked["passed"] == true && checked["warnings"] == json!([]), "{checked}");
        // Without this file the agent may play any game.
        fs::remove_file(dir.path().join("mine/agent.toml")).unwrap();
        let play = |args: &str, printed: &[&str]| {
            let ran = dir.run(&format!("match mine {args} --replay r {PATIENT}"));
            let transcript = dir.run("replay r --transcript 1");
            assert_has(transcript.ok(), printed);
            assert!(!transcript.out.contains("#f ?"), "{}", transcript.out);
            own_score(&ran.json());
            ran.err
        };
        let quiet = [
            play("random --game higher.kif", &["| I expect ", "> #T (pick "]),
            play("--game coin.kif", &["#P (hint ", "| I expect ", "> #T (guess "]),
            play("--game fruit.kif", &["| I expect ", " after 0."]),
            play("random --game light.kif", &["| I expect ", "> #T press after 0."]),
        ];
        assert!(quiet.iter().all(|log| !log.contains("ignored")), "{quiet:?}");
        play("random --game light.kif --set clock.play_clock_ms=50", &["#G "]);
        play(
            "--game coin.kif --set rules.playouts=false",
            &["| I cannot look ahead: the settings"],
        );
    }

    fn names_the_wrong_kind_of_game(&self) {
        for (written_for, played, words) in [
            ("tic-tac-toe", "hunt", "add `--game GAME` to the command"),
            ("hunt", "tic-tac-toe", "this agent is for HUNT, but this match is a described game"),
        ] {
            let dir = Dir::new();
            dir.run(&format!("new {} mine --game {written_for}", self.language)).ok();
            let _ = fs::remove_file(dir.path().join("mine/agent.toml"));
            let ran = dir.run(&format!("match mine random --game {played} --turns 5 {PATIENT}"));
            assert_has(&(ran.out + &ran.err), &[words]);
        }
    }

    fn test(&self) {
        self.names_the_wrong_kind_of_game();
        self.follows_the_script();
        self.never_loses_with_minimax();
        self.starts_a_student_in_each_dialect();
    }
}

/// The score of the agent that is not a bundled one, which must have played with no fault.
#[track_caller]
fn own_score(result: &Value) -> i64 {
    let mut agents = result["agents"].as_array().unwrap().iter();
    let own = agents.find(|it| it["name"] != "random" && it["name"] != "mcts").unwrap();
    assert!(own["status"] == "finished" && own["missed_turns"] == 0, "{result}");
    own["score"].as_i64().unwrap()
}

#[test]
fn python_kit() {
    if have(&["python3"]) {
        let file = ("agent.py", "agent.py");
        Kit { language: "python", file, build: "", run: "python3 agent.py" }.test();
    }
}

#[test]
fn javascript_kit() {
    if have(&["node"]) {
        let file = ("agent.js", "agent.js");
        Kit { language: "javascript", file, build: "", run: "node agent.js" }.test();
    }
}

#[test]
fn java_kit() {
    if have(&["javac", "java"]) {
        let file = ("Agent.java", "Agent.java");
        Kit { language: "java", file, build: "javac Agent.java", run: "java Agent" }.test();
    }
}

#[test]
fn c_kit() {
    if have(&["cc"]) {
        let build = "cc -std=c99 -Wall -Wextra -pedantic -Werror -o agent agent.c";
        Kit { language: "c", file: ("agent.c", "agent.c"), build, run: "./agent" }.test();
    }
}

#[test]
fn c_kit_from_cpp() {
    if have(&["c++"]) {
        let build = "c++ -std=c++11 -Wall -Wextra -pedantic -Werror -o agent agent.cpp";
        let kit = Kit { language: "cpp", file: ("agent.c", "agent.cpp"), build, run: "./agent" };
        kit.follows_the_script();
    }
}

#[test]
fn rust_kit() {
    let (file, build) = (("main.rs", "src/main.rs"), "cargo build --offline --target-dir target");
    Kit { language: "rust", file, build, run: "./target/debug/agent" }.test();
}

#[test]
fn starters_meet_in_a_confined_tournament() {
    if !have(&["python3", "cc"]) || !can_confine() {
        return;
    }
    let dir = Dir::new();
    for language in ["python", "c"] {
        dir.run(&format!("new {language} class/{language} --game liars-dice")).ok();
    }
    dir.run(&format!("tournament class --game liars-dice --games 2 --out league {PATIENT}")).ok();
    let matches = dir.json_lines("league/matches.jsonl");
    let statuses = Vec::from_iter(matches.iter().map(|line| column(line, "status")));
    assert_eq!(statuses, ["finished finished"; 2]);
}

#[test]
fn the_manuals_agents_do_what_it_says() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, mut scores, mut shown) = (Dir::new(), Vec::new(), String::new());
    let mut folder = "";
    let blocks = include_str!("../../../docs/described-agents.md").split("```").skip(1).step_by(2);
    for (language, code) in blocks.map(|block| block.split_once('\n').unwrap()) {
        if language == "python" {
            dir.write(&format!("{folder}/agent.py"), code);
            continue;
        }
        for line in code.lines().map(|line| line.strip_prefix("arena ").unwrap()) {
            match Vec::from_iter(line.split(' '))[..] {
                ["match", ..] => {
                    scores.push(own_score(&dir.run(&format!("{line} {PATIENT}")).json()))
                }
                ["new", _, new, ..] => (folder, _) = (new, dir.run(line).ok()),
                _ => shown += dir.run(line).ok(),
            }
        }
    }
    assert_has(&shown, &["checks passed", "so I play switch"]);
    let [_random, minimax, _guest, cook, eater] = scores[..] else { panic!("{scores:?}") };
    assert_eq!((minimax, cook, eater), (50, 72, 100));
}
