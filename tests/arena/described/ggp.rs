//! The GGP protocol, against a player and a manager of the test's own.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    thread::{self, JoinHandle},
};

use super::{COIN, with_games};
use crate::support::{PATIENCE, Server, assert_has, column, command};

/// A player that gives these replies in turn, and returns the messages. It keeps silent for `""`.
fn scripted(replies: &'static [&'static str]) -> (String, JoinHandle<Vec<String>>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let argument = format!("ggp:{}", listener.local_addr().unwrap());
    let converse = move |reply: &&str| {
        let mut reader = BufReader::new(listener.accept().unwrap().0);
        let head: Vec<String> = reader
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        assert!(
            head[0].starts_with("POST ") && head.contains(&"Content-Type: text/acl".to_owned()),
            "{head:?}"
        );
        let length = head.iter().find_map(|line| line.strip_prefix("Content-Length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        match *reply {
            "" => drop(reader.read_to_end(&mut Vec::new())),
            _ => write!(reader.get_mut(), "HTTP/1.0 200 OK\nContent-type: text/acl\n\n{reply}")
                .unwrap(),
        }
        let words: Vec<String> =
            String::from_utf8(body).unwrap().split(' ').map(str::to_owned).collect();
        format!("{} {}", words[0], words[2..].join(" "))
    };
    (argument, thread::spawn(move || replies.iter().map(converse).collect()))
}

#[test]
fn a_player_is_sent_every_step_and_only_its_own_percepts() {
    let dir = with_games();
    let (player, told) = scripted(&["READY", "( PICK 20 )", "(pick 90)\r\n", "done"]);
    let result =
        dir.run(&format!("match {player} --game solo.kif --json --set clock.turn_ms=20500")).json();
    let told = told.join().unwrap();
    assert!(
        told[0].starts_with("(START me ((role me) (n 0)") && told[0].ends_with("?n)))) 21 21)"),
        "{}",
        told[0]
    );
    assert_eq!(told[1..], ["(PLAY NIL)", "(PLAY ((pick 20)))", "(STOP ((pick 90)))"]);
    assert_eq!(column(&result, "score"), "90");

    let (player, told) = scripted(&["ready", "noop", "(guess heads)", "done"]);
    dir.run(&format!("match {player} --game coin.kif --seed 1 --set clock.turn_ms=20000")).ok();
    let told = told.join().unwrap().join("").replace("tails", "heads");
    assert!(
        told.ends_with("(PLAY 0 NIL NIL)(PLAY 1 noop ((hint heads)))(STOP 2 (guess heads) NIL)"),
        "{told}"
    );
}

#[test]
fn a_late_or_illegal_move_is_replaced_and_a_busy_player_forfeits() {
    let dir = with_games();
    let (player, told) = scripted(&["ready", "", "(pick 7)\0#T (pick 90)", "done"]);
    let ran = dir.run(&format!("match {player} --game solo.kif --json --replay a.replay"));
    assert_eq!(
        [column(&ran.json(), "status"), column(&ran.json(), "missed_turns")],
        ["finished", "1"]
    );
    assert!(told.join().unwrap()[3].starts_with("(STOP ((pick "));
    assert_has(
        dir.run("replay a.replay --transcript 1").ok(),
        &["no answer in time, so a random", "not a legal move, so a random"],
    );

    let (player, told) = scripted(&["busy"]);
    let result = dir.run(&format!("match {player} random --game higher.kif --json")).json();
    assert_eq!(column(&result, "status"), "no_show finished");
    assert_has(&result.to_string(), &["is busy"]);
    told.join().unwrap();
    dir.run("match ggp:localhost --game solo.kif").fails(2, &["a host and a port"]);
    dir.run("match ggp:127.0.0.1:1 idle").fails(2, &["plays only GDL"]);
}

#[test]
fn a_bundled_agent_serves_a_manager_in_the_spelling_of_its_rules() {
    let dir = with_games();
    let server = Server::listening(command(dir.path(), "agent mcts --ggp 0 --seed 1"));
    let post = |message: &str| {
        let (mut stream, mut reply) =
            (TcpStream::connect(("127.0.0.1", server.port)).unwrap(), String::new());
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        write!(stream, "POST / HTTP/1.0\nContent-length: {}\n\n{message}", message.len()).unwrap();
        stream.read_to_string(&mut reply).unwrap();
        reply.split_once("\r\n\r\n").unwrap().1.to_owned()
    };
    assert_eq!(post("(INFO)"), "((name mcts) (status available))");
    assert_eq!(post("(PLAY m NIL)"), "busy");
    assert_eq!(
        post(&format!("(START m ME ({}) 10 2)", COIN.to_uppercase().replace("TAILS", "Tails"))),
        "ready"
    );
    assert_eq!(post("(PLAY M 0 NIL NIL)"), "NOOP");
    assert_eq!(post("( PLAY m 1 NOOP ( ( HINT Tails ) ) )"), "(GUESS Tails)");
    assert_eq!([post("(STOP m 2 (GUESS Tails) NIL)"), post("(ABORT m)")], ["done", "busy"]);
    assert_has(&post("(START m me ((role me) (<= (a ?x) b)) 1 1)"), &["unsafe"]);
    assert_has(&post("hello"), &["cannot read the message"]);

    let args =
        format!("match ggp:127.0.0.1:{} minimax --game higher.kif --games 2 --json", server.port);
    let games = dir.run(&format!("{args} --set clock.turn_ms=2000")).json_lines();
    assert!(
        games.len() == 2 && games.iter().all(|game| column(game, "score") == "100 100"),
        "{games:?}"
    );
}
