//! Each kit against one set of wire examples, and each starter as a new user meets it.

#[path = "../../../client-sdk/conformance/describe.rs"]
#[expect(dead_code, reason = "its main is for the Rust kit's turn")]
mod describe;
mod script;
mod students;

use std::{collections::BTreeSet, fs, io::Write, net::TcpListener, process::Command, thread};

use arena_client::hunt::{Action, End, Percept};
use arena_games::{
    Chance, Match, Prompt, Seat, Source, Spec,
    hunt::{HuntSetup, World},
    settings::Settings,
};

use crate::support::{Client, Dir, PROGRAM, Ran, assert_has, column, have, skip};

const EXAMPLES: &str = "client-sdk/conformance/wire-examples.txt";

/// The messages of a crowded match that each bring something new, with what the server meant.
fn generate_examples() -> String {
    let toml = b"[rules]\nhealth = 50\narmor = 20\nmap_turns = 2\nradar_turns = 2\nconfusion_turns = 3\nitem_respawn_turns = 3";
    let settings = Settings::parse(&Source::decode("", toml)).unwrap();
    let maze = Some(Source::decode("", b"MRTC.T.a\n.x.HA.xC\nVR.TC.M.\n..x...c."));
    let setup = HuntSetup::new(Spec { turns: 9999, maze, settings: settings.root() }).unwrap();
    let (mut world, mut chance, seat) =
        (World::new(&setup, 12, 1), Chance::new(1, 0), Seat::from_index(11));
    let (mut text, mut seen) =
        (include_str!("../support/wire_examples_header.txt").to_owned(), BTreeSet::new());
    for turn in 0..=9999 {
        let (mut percept, mut bytes) = (Percept::default(), Vec::new());
        world.perceive(seat, turn == 0, &mut percept);
        world.write_percept(seat, Prompt { first: turn == 0, refused: None }, &mut bytes);
        if turn == 9999 {
            percept.end = Some(End { rank: 11, score: -5_000_000_000 });
            bytes.extend(b"#G 11 -5000000000\0");
        }
        let message = String::from_utf8(bytes).unwrap().replace('\0', "|") + "#E|";
        let lines = message.split_terminator('|').map(|line| match &line[..2] {
            "#f" | "#T" | "#P" | "#U" | "#L" => line.replace(|c| ('1'..='9').contains(&c), "1"),
            "#e" => line.replace(|c: char| c.is_ascii_digit(), ""),
            "#K" => format!("{} {}", percept.died(), percept.kills.len().min(2)),
            tag => tag.to_owned(),
        });
        if lines.fold(false, |new, kind| seen.insert(kind) | new) {
            text += &format!("\n< {message}\n= {}\n", describe::describe(&percept));
        }
        world.mark_told(seat);
        let moves = [&Action::ALL[..], &[Action::Forward; 6], &[Action::Shoot; 3]].concat();
        world.play(&Vec::from_iter((0..12).map(|_| chance.pick(&moves).unwrap())));
    }
    text
}

#[test]
fn the_wire_examples_are_what_the_server_sends_and_hold_every_line() {
    let examples = generate_examples();
    if std::env::var_os("INSTA_UPDATE").is_some_and(|mode| mode == "always") {
        fs::write(EXAMPLES, &examples).unwrap();
    }
    assert_eq!(fs::read_to_string(EXAMPLES).unwrap(), examples);
    for tag in "IFLRlrHAfTCKPUeoMamGE".chars() {
        assert_has(&examples, &[&format!("#{tag}")]);
    }
}

/// What a later release might send instead.
fn embellish(message: &str) -> String {
    let line = |line: &str| match &line[..2] {
        "#E" => "; a comment|#Z 1 2|#|#E|".to_owned(),
        "#F" | "#L" | "#R" | "#l" | "#r" | "#m" => format!("{line}|"),
        _ => format!("{}  7 more ; why|", line.replace(' ', " \t")),
    };
    message.split_terminator('|').map(line).collect()
}

/// Acts as the server for the kit's conformance program, which finds it in `how`.
fn serve_examples(dir: &Dir, run: &[&str], how: &str) {
    let text = generate_examples();
    let marked = |mark| {
        text.lines()
            .filter_map(|line| line.strip_prefix(mark))
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let (messages, listener) = (marked("< "), TcpListener::bind("127.0.0.1:0").unwrap());
    let (port, awkward) = (listener.local_addr().unwrap().port().to_string(), how == "arguments");
    let server = thread::spawn(move || {
        let mut kit = Client::new(listener.accept().unwrap().0);
        kit.stream.set_nodelay(true).unwrap();
        let mut heard = String::new();
        for message in &messages {
            let bytes =
                if awkward { embellish(message) } else { message.clone() }.replace('|', "\0");
            bytes
                .as_bytes()
                .chunks(if awkward { 3 } else { 9999 })
                .for_each(|piece| kit.stream.write_all(piece).unwrap());
            heard += &kit.message();
        }
        (heard, messages.len())
    });
    let mut command = by_hand(dir, run);
    command.env("ARENA_PASSWORD", "word");
    if awkward {
        command.env("ARENA_PORT", "0").args(["--host", "localhost", "--port", &port]);
    } else {
        command.env("ARENA_PORT", &port);
    }
    assert_eq!(Ran::of(command).ok().lines().collect::<Vec<_>>(), marked("= "));
    let (heard, count) = server.join().unwrap();
    let answers: String = Action::ALL
        .iter()
        .cycle()
        .take(count - 1)
        .map(|action| format!("#T {action}|#E|"))
        .collect();
    assert_eq!(heard, format!("#W word|#N kit|{answers}"));
}

/// Whether the arena launched the agent, its arguments, and the server that it must reach. The
/// environment always names `{env_host}:{env_port}`, and `model.pkl` is a file.
const ARGUMENTS: &[(bool, &str, &str)] = &[
    (false, "--rollouts {port}", "{env_host}:{env_port}"),
    (false, "", "{env_host}:{env_port}"),
    (false, "{port}", "{env_host}:{port}"),
    (false, "{host}", "{host}:{env_port}"),
    (false, "{host} {port}", "{host}:{port}"),
    (false, "{port} {name}", "{host}:{port}"),
    (false, "--port {port} --host {name} {env_host} {env_port}", "{host}:{port}"),
    (false, "--host={host} --port={port}", "{host}:{port}"),
    (false, "--depth 3 --mode fast", "{env_host}:{env_port}"),
    (false, "-f kernel-1.json", "{env_host}:{env_port}"),
    (false, "model.pkl 3 0.5 1e-3 100000 out/log depth=3 1,2 .cache", "{env_host}:{env_port}"),
    (false, "--verbose {host} {port}", "{host}:{port}"),
    (false, "--verbose localhost {port}", "{host}:{port}"),
    (false, "--mode fast {port}", "{env_host}:{port}"),
    (false, "--depth=3 {name} --bias -1 {port}", "{host}:{port}"),
    (false, "--verbose -- {name} {port} --rollouts {env_port}", "{host}:{port}"),
    (false, "fast {host} {port} slow {env_port}", "{host}:{port}"),
    (true, "{env_host} {env_port}", "{env_host}:{env_port}"),
    (true, "{host} {port}", "{env_host}:{env_port}"),
    (true, "--host {host} --port {port}", "{env_host}:{env_port}"),
    (true, "fast 3", "{env_host}:{env_port}"),
];

/// Listens on one port of each host, and refuses every agent with the address that it reached.
fn refuse_on(hosts: [&str; 2]) -> std::io::Result<String> {
    let first = TcpListener::bind((hosts[0], 0))?;
    let port = first.local_addr()?.port();
    for listener in [TcpListener::bind((hosts[1], port))?, first] {
        thread::spawn(move || {
            for mut kit in listener.incoming().flatten() {
                write!(kit, "#X reached {}.\0#E\0", kit.local_addr().unwrap()).unwrap();
                // Closing with its greeting unread would reset the connection.
                let _ = std::io::copy(&mut kit, &mut std::io::sink());
            }
        });
    }
    Ok(port.to_string())
}

fn tells_the_server_from_its_own_arguments(dir: &Dir, run: &[&str]) {
    let hosts = ["127.0.0.1", "127.0.0.2"];
    let listen = || (0..5).find_map(|_| refuse_on(hosts).ok());
    let Some((port, env_port)) = listen().zip(listen()) else {
        skip("this system has only one loopback address");
        return;
    };
    // In capitals it is a name like any other to a kit, and still needs no name server.
    let fill = |text: &str| {
        (text.replace("{name}", "LOCALHOST").replace("{host}", hosts[0]).replace("{port}", &port))
            .replace("{env_host}", hosts[1])
            .replace("{env_port}", &env_port)
    };
    dir.write("model.pkl", "");
    for &(launched, arguments, server) in ARGUMENTS {
        let mut command = by_hand(dir, run);
        command.args(fill(arguments).split_whitespace());
        command.envs([("ARENA_HOST", hosts[1]), ("ARENA_PORT", &env_port)]);
        // A person who wants the same match again sets the seed too.
        command.env("ARENA_AGENT_SEED", "1").envs(launched.then_some(("ARENA_GAME", "hunt")));
        let said = Ran::of(command).err;
        assert!(said.contains(&format!("reached {}.", fill(server))), "{arguments}: {said}");
    }
}

fn by_hand(dir: &Dir, run: &[&str]) -> Command {
    let mut command = Command::new(run[0].replace("./", &format!("{}/", dir.path().display())));
    command.args(&run[1..]).current_dir(dir.path());
    command.env_remove("ARENA_HOST").env_remove("ARENA_GAME");
    command
}

/// Replaces a starter's own file with each conformance program, and builds and runs that by hand.
fn conforms(language: &str, [describe, games, own]: [&str; 3], build: &str, run: &str) {
    let dir = Dir::new();
    dir.run(&format!("new {language} .")).ok();
    let install = |program: &str| {
        let text = fs::read_to_string(format!("client-sdk/conformance/{program}")).unwrap();
        // In Java a class has its file's name.
        dir.write(
            own,
            if program == "Describe.java" { text.replace("Describe", "Agent") } else { text },
        );
        if let Some((program, args)) = build.split_once(' ') {
            let mut command = Command::new(program);
            command.args(args.split(' ')).current_dir(dir.path());
            Ran::of(command).ok();
        }
    };
    let run: Vec<&str> = run.split(' ').collect();
    install(describe);
    for how in ["the environment", "arguments"] {
        serve_examples(&dir, &run, how);
    }
    tells_the_server_from_its_own_arguments(&dir, &run);
    install(&format!("games/{games}"));
    script::is_followed_by(|| by_hand(&dir, &run));
}

fn a_new_user_gets_going(language: &str) {
    let (dir, agent) = (Dir::new(), "my agent/סוכן 名");
    assert_has(
        dir.run_with(&format!("new {language}"), &[agent]).ok(),
        &[&format!("arena check '{agent}'")],
    );
    dir.run_with(&format!("new {language}"), &[agent]).fails(2, &["exists already"]);
    assert_has(
        dir.run_with("check --set clock.turn_ms=20000", &[agent]).ok(),
        &["All 11 checks passed"],
    );
    let play = || {
        dir.run_with("match idle --maze duel --turns 500 --seed 1 --json --replay r --set clock.turn_ms=20000", &[agent])
    };
    let (first, second) = (play(), play());
    assert!(!first.err.contains("building"), "the check has built it");
    assert_eq!(first.json(), second.json());
    assert_eq!(
        [column(&first.json(), "name"), column(&first.json(), "status")],
        ["idle סוכן 名", "finished finished"]
    );
    let transcript = dir.run("replay r --transcript 2");
    let shots: Vec<&str> =
        transcript.ok().split("--- ").filter(|turn| turn.contains("> #T S")).collect();
    assert!(
        !shots.is_empty()
            && shots.iter().all(|turn| turn.contains("#E\n| I see agent 1 at distance")),
        "{shots:?}"
    );
}

#[test]
fn python_kit() {
    if have(&["python3"]) {
        conforms("python", ["describe.py", "agent.py", "agent.py"], "", "python3 agent.py");
        a_new_user_gets_going("python");
    }
}

#[test]
fn javascript_kit() {
    if have(&["node"]) {
        conforms("javascript", ["describe.js", "agent.js", "agent.js"], "", "node agent.js");
        a_new_user_gets_going("javascript");
    }
}

#[test]
fn java_kit() {
    if have(&["javac", "java"]) {
        conforms(
            "java",
            ["Describe.java", "Agent.java", "Agent.java"],
            "javac -Xlint:all -Werror Agent.java",
            "java Agent",
        );
        a_new_user_gets_going("java");
    }
}

#[test]
fn c_kit() {
    if have(&["cc"]) {
        conforms(
            "c",
            ["describe.c", "agent.c", "agent.c"],
            "cc -std=c99 -Wall -Wextra -pedantic -Werror -o agent agent.c",
            "./agent",
        );
        a_new_user_gets_going("c");
    }
}

#[test]
fn c_kit_from_cpp() {
    if have(&["c++"]) {
        conforms(
            "cpp",
            ["describe.c", "agent.c", "agent.cpp"],
            "c++ -std=c++11 -Wall -Wextra -pedantic -Werror -o agent agent.cpp",
            "./agent",
        );
        a_new_user_gets_going("cpp");
    }
}

#[test]
fn rust_kit() {
    conforms(
        "rust",
        ["describe.rs", "main.rs", "src/main.rs"],
        "cargo build --offline --target-dir target",
        "./target/debug/agent",
    );
    a_new_user_gets_going("rust");
}

#[test]
fn bundled_agents_play_the_same_match_in_process_and_over_tcp() {
    let names: Vec<&str> = arena_agents::ROSTERS[0].agents.iter().map(|agent| agent.name).collect();
    let dir = Dir::new();
    let play = |agents: &[&str]| {
        let result = dir
            .run_with(
                "match --seed 3 --turns 400 --json --replay r --set clock.turn_ms=20000",
                agents,
            )
            .json();
        let plays = dir
            .read("r")
            .lines()
            .map(|line| line.split(']').next().unwrap().to_owned())
            .skip(1)
            .take(400)
            .collect::<Vec<_>>();
        (result, plays)
    };
    let commands: Vec<String> = names
        .iter()
        .map(|name| format!("cmd:'{PROGRAM}' agent {name} --host {{host}} --port {{port}}"))
        .collect();
    assert_eq!(play(&commands.iter().map(String::as_str).collect::<Vec<_>>()), play(&names));
}
