use crate::support::{Dir, Server, assert_has, column};

/// Agent 1 faces agent 2 in a corridor, and kills it with one shot.
fn corridor(clock: &str) -> Dir {
    let dir = Dir::new();
    let agents = "[[agent]]\nx = 0\ny = 0\nheading = 'east'\n[[agent]]\nx = 2\ny = 0\nheading = 'east'\nhealth = 1\narmor = 0";
    dir.write("m.txt", "......")
        .write("c.toml", format!("maze = 'm.txt'\nturns = 5\n[clock]\n{clock}\n{agents}"));
    dir
}

#[test]
fn a_late_answer_is_not_played_and_gets_the_current_message_with_the_kept_events() {
    let dir = corridor("turn_ms = 1500\nfirst_turn_ms = 1500");
    let server = Server::start_in(&dir, "--clients 2 --config c.toml --replay r");
    let (mut quick, mut slow) = (server.connect(), server.connect());
    slow.message();
    quick.message();
    assert_has(&quick.answer("#T S|"), &["#K 1 2"]);
    quick.send(&"#T N|".repeat(4));
    let caught_up = slow.answer("#T U H|");
    assert_has(&caught_up, &["|#f U|#K 1 2|"]);
    let next = slow.answer("#T N|");
    assert!(!next.contains("#f") && !next.contains("#K"), "{next}");
    slow.send("#T N|");
    assert_eq!(slow.play("#T N|").len(), 3);
    let result = server.finish().json();
    assert_eq!(
        [column(&result, "missed_turns"), column(&result, "status")],
        ["0 1", "finished finished"]
    );
    let shown: String = caught_up.split_terminator('|').map(|line| format!("< {line}\n")).collect();
    let expected = format!(
        "--- turn 1\n> #T U H\n! that answer came too late, and was not played\n{shown}> #T N\n"
    );
    assert_has(dir.run("replay r --transcript 2").ok(), &["! no answer in time", &expected]);
}

#[test]
fn a_silent_agent_gets_no_second_message_and_is_out_after_max_missed() {
    let dir = corridor("turn_ms = 20\nfirst_turn_ms = 20\nmax_missed = 2");
    let server = Server::start_in(&dir, "--clients 2 --config c.toml");
    let mut ahead = server.connect();
    ahead.send(&"#T N|".repeat(5));
    let messages = server.connect().play("");
    assert_eq!(messages.len(), 2);
    assert_has(&messages[1], &["#G 2 0"]);
    let seen: Vec<bool> = ahead.play("").iter().map(|message| message.contains("#e 2")).collect();
    assert_eq!(seen, [true, true, false, false, false, false]);
    let result = server.finish().json();
    assert_eq!(
        [column(&result, "missed_turns"), column(&result, "status")],
        ["0 2", "finished timeout"]
    );
}

#[test]
fn the_bank_covers_an_answer_that_takes_longer_than_a_turn() {
    let dir = corridor("turn_ms = 1\nfirst_turn_ms = 1\nbank_ms = 100000");
    let server = Server::start_in(&dir, "--clients 1 --config c.toml");
    let mut client = server.connect();
    while !client.message().contains("#G") {
        std::thread::sleep(std::time::Duration::from_millis(30));
        client.send("#T N|");
    }
    assert_eq!(column(&server.finish().json(), "missed_turns"), "0");
}

#[test]
fn serve_waits_for_ever_and_says_for_whom_and_why() {
    let server = Server::start("--clients 1 --turns 1");
    let mut client = server.connect();
    client.send("#N debugger|").message();
    client.send(r"#T N\0");
    assert_has(&server.wait_for("waiting for debugger (ID 1)"), &["a backslash and a zero"]);
    assert_has(&client.answer("|"), &["#G 1 0"]);
    assert_eq!(column(&server.finish().json(), "missed_turns"), "0");
}

#[test]
fn those_who_drop_out_rank_below_all_who_stayed_longer_and_ties_share_a_rank() {
    let dir = corridor("");
    let server = Server::start_in(
        &dir,
        "--clients 5 --config c.toml --set agent=[{x=0,y=0,heading='east'},{x=1,y=0,health=1,armor=0}]",
    );
    for answers in ["#T S|", "#T N|#T N|", &"#T N|".repeat(5), &"#T N|".repeat(5), "#T N|"] {
        let mut client = server.connect();
        client.send(answers).stream.shutdown(std::net::Shutdown::Write).unwrap();
        std::thread::spawn(move || client.play(""));
    }
    let result = server.finish().json();
    assert_eq!([column(&result, "score"), column(&result, "rank")], ["10 -5 0 0 0", "4 3 1 1 5"]);
}

#[test]
fn a_match_ends_when_no_agent_is_left() {
    let dir = Dir::new();
    let server = Server::start_in(&dir, "--clients 1 --replay r");
    server.connect().send("#T N|#T N|").message();
    let result = server.finish().json();
    assert_eq!(
        (result["turns"].as_u64(), column(&result, "status").as_str()),
        (Some(2), "disconnected")
    );
    assert_eq!(dir.run("replay r --json").json(), result);
}
