//! Each bad client costs only itself.

use std::{io::Write, thread, time::Duration};

use crate::support::{Client, Dir, Server, assert_has, column};

const CLOCK: &str = "--set clock.turn_ms=300 --set clock.first_turn_ms=300";
const MEMORY_KIB: u64 = 40 << 10;

/// Plays `bad` against a good client, and returns the bad one's status and detail, and the log.
fn against_a_good_client(
    args: &str,
    bad: impl FnOnce(Client) + Send + 'static,
) -> (String, String) {
    const TURNS: usize = 60;
    let dir = Dir::new();
    dir.write("vast.txt", format!("{}\n", ".".repeat(1000)).repeat(500));
    let server = Server::start_in(&dir, &format!("--clients 2 --turns {TURNS} --replay r {args}"));
    let (mut good, client) = (server.connect(), server.connect());
    // Answering ahead keeps the good client's result clear of this machine's load.
    good.send(&"#T N|".repeat(TURNS));
    let bad = thread::spawn(move || bad(client));
    for _ in 0..TURNS {
        assert!(!good.message().contains("#G"));
    }
    assert_has(&good.message(), &["#G 1 0"]);
    let peak = server.peak_memory();
    drop(good);
    let ran = server.finish();
    bad.join().unwrap();
    assert!(peak.is_none_or(|kib| kib < MEMORY_KIB), "{peak:?} KiB");
    assert!(dir.read("r").len() < 2 << 20 && ran.err.lines().count() < 12, "{}", ran.err);
    let result = ran.json();
    assert_eq!(dir.run("replay r --json").json(), result);
    assert!(column(&result, "missed_turns").starts_with("0 "));
    (format!("{}: {}", result["agents"][1]["status"], result["agents"][1]["detail"]), ran.err)
}

/// Writes `bytes` again and again, until the server closes or a gigabyte has gone.
fn pour(mut client: Client, bytes: &[u8], pause: Duration) {
    for _ in 0..((1 << 30) / bytes.len()).min(if pause.is_zero() { usize::MAX } else { 2000 }) {
        if client.stream.write_all(bytes).is_err() {
            return;
        }
        thread::sleep(pause);
    }
}

#[test]
fn one_that_hangs() {
    let (fate, _) = against_a_good_client(CLOCK, |client| drop(client.play("")));
    assert_has(&fate, &["timeout", "no answer came"]);
}

#[test]
fn one_that_floods_with_junk() {
    let (fate, _) =
        against_a_good_client(CLOCK, |c| pour(c, &b"junk\0\0#E\0".repeat(9999), Duration::ZERO));
    assert_has(&fate, &["timeout"]);
}

#[test]
fn one_that_floods_with_answers() {
    let (fate, _) = against_a_good_client("", |c| pour(c, &b"#T N\0".repeat(9999), Duration::ZERO));
    assert_has(&fate, &["finished"]);
}

#[test]
fn one_that_sends_an_endless_line() {
    let (fate, _) = against_a_good_client("", |c| pour(c, &[b'F'; 9999], Duration::ZERO));
    assert_has(&fate, &["over_limit", "4096 bytes"]);
}

#[test]
fn one_that_trickles() {
    let (fate, _) = against_a_good_client(CLOCK, |c| pour(c, b"F", Duration::from_millis(20)));
    assert_has(&fate, &["timeout", "no terminator"]);
}

#[test]
fn one_that_never_reads() {
    for clock in [CLOCK, ""] {
        let args = format!(
            "{clock} --maze vast.txt --set rules.map_turns=99 --set agent=[{{}},{{inventory='M'}}]"
        );
        let (fate, _) =
            against_a_good_client(&args, |c| pour(c, &b"#T U M\0".repeat(9999), Duration::ZERO));
        assert_has(&fate, &["timeout", "does not read"]);
    }
}

#[test]
fn one_that_vanishes() {
    // Closing with a message unread sends a reset.
    let (fate, _) =
        against_a_good_client("", |mut client| drop(client.send("#T F|#T").stream.peek(&mut [0])));
    assert_has(&fate, &["disconnected"]);
}

#[test]
fn one_that_sends_control_characters() {
    let (fate, log) = against_a_good_client("", |mut client| {
        client
            .stream
            .write_all(b"#N \x1b[2Jev\x07il\xc2\x9b\xff\0\x1b]0;title\x07\0#T \x1b[H\0\x08")
            .unwrap();
        client.message();
        client.message();
    });
    assert_has(&log, &["[2Jevil\u{fffd} (ID 2): ignored \"]0;title\""]);
    assert!(!(log + &fate).contains(|c: char| c.is_control() && c != '\n'));
}
