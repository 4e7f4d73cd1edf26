//! Each kit against the script of drawings, times and the other games' percepts.

#[path = "../../../client-sdk/conformance/games/main.rs"]
#[expect(dead_code, reason = "it is here to be linted, and is built with the Rust kit")]
mod games;

use std::{io::Write, net::TcpListener, process::Command, thread};

use crate::support::{Client, Ran, assert_has};

const SCRIPT: &str = include_str!("../../../client-sdk/conformance/games.txt");

/// Writes out each `{3×text}`.
fn expand(text: &str) -> String {
    let piece = |(index, piece): (usize, &str)| match piece.split_once('×') {
        Some((times, text)) if index % 2 == 1 => text.repeat(times.parse().unwrap()),
        _ => piece.to_owned(),
    };
    text.split(['{', '}']).enumerate().map(piece).collect()
}

fn with_plain_exponents(line: &str) -> String {
    let plain = |word: &str| match word.parse::<f64>() {
        Ok(number) if word.contains('e') => format!("{number:e}"),
        _ => word.to_owned(),
    };
    let respell = |piece: &str| {
        let word = piece.trim_end_matches([' ', '|']);
        plain(word) + &piece[word.len()..]
    };
    line.split_inclusive([' ', '|']).map(respell).collect()
}

fn serve(listener: &TcpListener, part: &str) {
    let mut kit = Client::new(listener.accept().unwrap().0);
    for line in part.lines() {
        if let Some(wanted) = line.strip_prefix("> ") {
            for wanted in expand(wanted).split_inclusive('|') {
                let heard = kit.line();
                assert!(heard.len() <= 4096);
                assert_eq!(with_plain_exponents(&heard), wanted);
            }
        } else if let Some(text) = line.strip_prefix("< ") {
            kit.stream.write_all(text.replace('|', "\0").as_bytes()).unwrap();
        } else if line.starts_with("! ") {
            return;
        }
    }
    assert_eq!(kit.line(), "", "{part}");
}

/// `program` starts the kit's program from `conformance/games`.
pub fn is_followed_by(program: impl Fn() -> Command) {
    for part in SCRIPT.split("\n[").skip(1) {
        let marked = |mark| Vec::from_iter(part.lines().filter_map(|it| it.strip_prefix(mark)));
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut command = program();
        command.env("PART", part.split(']').next().unwrap()).env_remove("ARENA_PASSWORD");
        command.env("ARENA_HOST", "127.0.0.1");
        command.env("ARENA_PORT", listener.local_addr().unwrap().port().to_string());
        let server = thread::spawn(move || serve(&listener, part));
        let ran = Ran::of(command);
        match &marked("! ")[..] {
            [] => assert_eq!(Vec::from_iter(ran.ok().lines()), marked("= ")),
            error => {
                ran.fails(1, error);
                assert_has(&ran.out, &marked("= "));
            }
        }
        server.join().unwrap();
    }
}
