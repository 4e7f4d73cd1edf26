use crate::support::{Dir, Server, arena, assert_has, column, wait_for};

/// Recorded by the first release. Never record it again: it stands for the replays that users keep.
const RECORDED: &str = include_str!("../recorded/hunt-v1.replay");

#[test]
fn a_replay_of_the_first_release_still_verifies() {
    let result = arena("replay tests/recorded/hunt-v1.replay --verify --json").json();
    assert_eq!(column(&result, "score"), "50 75 45 -45 -5");
    assert_eq!(column(&result, "status"), "finished finished finished finished timeout");
}

#[test]
fn a_transcript_has_the_exact_lines_that_passed() {
    let dir = Dir::new();
    let server = Server::start_in(&dir, "--clients 1 --turns 6 --config practice --replay r");
    let (mut client, mut expected) = (server.connect(), String::new());
    let answers =
        ["#N me|#T F|#E|", "#T U M|#E|", "#TUR ; radar|", "oops|#T r|#E|", "#T z|", "#T l|#E|", ""];
    for (turn, answer) in answers.into_iter().enumerate() {
        let marked = |mark, text: &str| {
            text.split_terminator('|').map(|line| format!("{mark} {line}\n")).collect::<String>()
        };
        expected +=
            &format!("--- turn {turn}\n{}{}", marked('<', &client.message()), marked('>', answer));
        expected +=
            if answer == "#T z|" { "! that names no action, so it did nothing\n" } else { "" };
        client.send(answer);
    }
    drop(client);
    server.finish().ok();
    assert_eq!(dir.run("replay r --transcript 1").ok(), expected);
    dir.run("replay r --transcript 2").fails(2, &["from 1 to 1"]);
}

#[test]
fn a_change_is_reported_with_the_turn_where_it_departs() {
    let lines: Vec<&str> = RECORDED.lines().collect();
    let last = lines.len() - 1;
    let edit = |index: usize, from: &str, to: &str| {
        assert!(lines[index].contains(from));
        RECORDED.replace(lines[index], &lines[index].replacen(from, to, 1))
    };
    let dir = Dir::new();
    for (text, expected) in [
        (edit(0, r#""seed":""#, r#""seed":"1"#), "at turn 0, in the settings"),
        (edit(0, r#""ammo":"#, r#""ammo":-"#), "at turn 0, in the settings"),
        (edit(40, r#"["#, r#"["N","#), "at turn 40:"),
        (edit(41, r#""F""#, r#""N""#), "at turn 41:"),
        (edit(42, "play", "pl\0y"), "at turn 42: the line is damaged"),
        (edit(43, r#","check""#, r#","notes":[{"late":[99,"F"]}],"check""#), "at turn 43:"),
        (RECORDED.replace(&format!("{}\n", lines[44]), ""), "at turn 44:"),
        (edit(last, r#""score":"#, r#""score":1"#), "in the result"),
        (format!("{RECORDED}{}", lines[5]), "in the result"),
        (lines[..50].join("\n") + "\n{\"turn\":50,\"pl", "good up to turn 49"),
    ] {
        dir.write("r", text).run("replay r --verify").fails(1, &[expected]);
    }
}

#[test]
fn line_ends_changed_in_transit_do_no_harm() {
    let mangled = format!("\u{feff}{}", RECORDED.replace('\n', "\r\n").trim_end());
    assert_has(&Dir::new().write("r", mangled).run("replay r --verify").err, &["is verified"]);
}

#[test]
fn other_files_and_later_versions_are_refused_by_name() {
    let dir = Dir::new();
    dir.write("r", "").run("replay r --verify").fails(2, &["is not a replay"]);
    dir.write("r", RECORDED.replace(r#""version":1"#, r#""version":27"#));
    dir.run("replay r --verify").fails(2, &["version 27", "upgrade"]);
    dir.run("replay missing --verify").fails(2, &["cannot read missing"]);
}

#[test]
fn a_killed_server_leaves_a_readable_beginning() {
    let dir = Dir::new();
    let mut server = Server::start_in(&dir, "--clients 1 --replay r");
    let mut client = server.connect();
    client.send(&"#T F|".repeat(7));
    wait_for(r#""turn":7"#, || dir.read("r"));
    server.child.kill().unwrap();
    dir.run("replay r --verify").fails(1, &["good up to turn 7"]);
    assert_has(dir.run("replay r --transcript 1").ok(), &["--- turn 7"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_with_the_standings_and_a_whole_replay() {
    for signal in ["INT", "TERM"] {
        let dir = Dir::new();
        let server = Server::start_in(&dir, "--clients 1 --replay r");
        let mut client = server.connect();
        client.send("#T F|#T F|#T F|");
        (0..4).for_each(|_| drop(client.message()));
        server.signal(signal);
        assert_has(&client.message(), &["#G 1 0"]);
        drop(client);
        let result = server.finish().json();
        assert_eq!(format!("{} {}", result["turns"], result["interrupted"]), "3 true");
        assert_eq!(dir.run("replay r --json").json(), result);
    }
}

#[cfg(unix)]
#[test]
fn nothing_is_overwritten_by_a_match_that_never_starts_or_by_a_slip() {
    let dir = Dir::new();
    dir.write("old", RECORDED).write("agent.py", "my work");
    for name in ["old", "new"] {
        let server = Server::start_in(&dir, &format!("--clients 1 --replay {name}"));
        server.signal("INT");
        assert_eq!(server.finish().ok(), "");
    }
    dir.run("demo --replay agent.py").fails(2, &["is not a replay"]);
    assert_eq!([dir.read("old"), dir.read("agent.py")], [RECORDED, "my work"]);
    assert!(!dir.path().join("new").exists());
    dir.run("demo --turns 2 --replay old").ok();
    assert_eq!(dir.run("replay old --json").json()["turns"], 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_costs_the_replay_but_not_the_result() {
    let ran = arena("demo --turns 20 --replay /dev/full");
    ran.fails(1, &["cannot write the replay", "free some space"]);
    assert_has(&ran.out, &["20 turns", "explorer"]);
}
