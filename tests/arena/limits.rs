//! Each limit is refused by name within a memory cap, and no agent can spend another's time.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::{Dir, PROGRAM, Ran, assert_has, column, have, python_agent, zip};

fn under_a_memory_cap(dir: &Dir, args: &str) -> Ran {
    let mut command = Command::new("sh");
    command
        .args(["-c", "ulimit -d 262144; exec \"$0\" \"$@\"", PROGRAM])
        .args(args.split_whitespace());
    command.current_dir(dir.path()).env("ARENA_CACHE", dir.path().join("cache"));
    Ran::of(command)
}

#[test]
fn rules_that_explode_are_refused_within_256_mib() {
    let dir = Dir::new();
    let digits: String = (0..100).map(|n| format!("(d {n})")).collect();
    let game = |rule: &str| {
        format!("(role a) (legal a go) (goal a 0) (<= terminal (true end)) {digits}\n{rule}")
    };
    let five = "(d ?a) (d ?b) (d ?c) (d ?e) (d ?f)";
    dir.write("facts.kif", game(&format!("(<= (next (f ?a ?b ?c ?e ?f)) {five})")));
    dir.write(
        "rows.kif",
        game(&format!("(<= (r ?a ?b ?c ?e ?f) {five}) (<= (next ?a) (r ?a ?b ?c ?e ?f))")),
    );
    dir.write("moves.kif", game("(<= (legal a (m ?a ?b ?c)) (d ?a) (d ?b) (d ?c))"));
    dir.write("grows.kif", game("(<= (next (s ?f ?f)) (true ?f)) (init z)"));
    dir.write("deep.kif", "(".repeat(1 << 19)).write("long.kif", "(a b)".repeat(800_000));
    dir.write("dense.kif", "a ".repeat(599_000)).write("dense.hrf", "a(b) ".repeat(149_000));
    for (args, code, expected) in [
        ("game check facts.kif", 1, "facts.kif:2:1"),
        ("game check rows.kif", 1, "too many facts"),
        ("match mcts --game rows.kif", 1, "too many facts"),
        ("game check moves.kif", 1, "more than 200000"),
        ("game check grows.kif", 1, "grows.kif:2:1"),
        ("game check deep.kif", 2, "deep.kif:1:2"),
        ("game check long.kif", 2, "more than 600000 symbols"),
        ("game check dense.kif", 2, "no role"),
        ("game check dense.hrf", 2, "no role"),
        ("game check /dev/zero", 2, "limit of 8 MiB"),
    ] {
        under_a_memory_cap(&dir, args).fails(code, &[expected]);
    }
}

#[test]
fn each_limit_is_refused_within_256_mib() {
    let dir = Dir::new();
    dir.write("wide.txt", ".".repeat(8 << 20)).write("tall.txt", ".\n".repeat(4 << 20));
    dir.write("deep.toml", format!("a = {}", "[".repeat(500_000)))
        .write("agents.toml", "[[agent]]\n".repeat(100_000));
    dir.write("far.toml", format!("\n{}colour = 1", " ".repeat(500_000)));
    let names: Vec<String> = (0..10_001).map(|number| number.to_string()).collect();
    dir.write(
        "many.zip",
        zip(&names.iter().map(|name| (name.as_str(), &b""[..])).collect::<Vec<_>>()),
    );
    // Its one small entry claims to be of 300 MiB.
    let mut large = zip(&[("agent.py", b"")]);
    let directory = large.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    large[directory + 24..][..4].copy_from_slice(&(300u32 << 20).to_le_bytes());
    dir.write("large.zip", large);
    for (args, expected) in [
        ("serve --clients 257", "256"),
        (&*format!("match {}", "idle ".repeat(257)), "at most 256 agents"),
        ("rules --config agents.toml", "at most 256 agents"),
        ("demo --turns 10000001", "10000000"),
        ("demo --maze wide.txt", "1024 columns"),
        ("demo --maze tall.txt", "1024 rows"),
        ("demo --maze /dev/zero", "limit of 8 MiB"),
        ("demo --config /dev/zero", "limit of 1 MiB"),
        ("demo --config deep.toml", "not valid TOML"),
        ("demo --config far.toml", "far.toml:2:500001"),
        ("replay /dev/zero", "not a replay"),
        ("match many.zip", "10000 files"),
        ("match large.zip", "256 MiB"),
    ] {
        let ran = under_a_memory_cap(&dir, args);
        ran.fails(2, &[expected]);
        assert!(ran.err.len() < 2000, "{args}: {} bytes of error", ran.err.len());
    }
}

#[test]
fn an_endless_line_and_endless_output_stay_within_256_mib() {
    if have(&["python3"]) {
        let dir = Dir::new();
        dir.write("a.py", python_agent("[print('x' * (1 << 20)) for _ in range(400)]; [s.sendall(b'x' * 9999) for _ in range(99999)]"));
        assert_has(
            under_a_memory_cap(&dir, "match a.py --set clock.first_turn_ms=50000").ok(),
            &["over_limit", "4096 bytes"],
        );
    }
}

/// The victim needs a tenth of its time. Sharing its core with twenty burners would leave it a twentieth.
#[test]
fn an_agent_that_burns_the_shared_core_costs_its_opponent_no_turn_and_none_of_its_bank() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let burn = |seconds: &str| {
        format!("end = time.process_time() + {seconds}\nwhile time.process_time() < end: pass\n")
    };
    let helpers = "for _ in range(20 * (t == 0)):\n    if not os.fork():\n        end = time.time() + 50\n        while time.time() < end: pass\n        os._exit(0)\n";
    dir.write("victim.py", python_agent(&(burn("0.05") + "wait()")));
    dir.write("background.py", python_agent(&format!("{helpers}wait()")));
    dir.write("foreground.py", python_agent(&format!("{helpers}{}", burn("9"))));
    for (agents, victim) in [
        ("background.py victim.py", 1),
        ("victim.py background.py", 0),
        ("foreground.py victim.py", 1),
    ] {
        let clock = "--set clock.turn_ms=500 --set clock.first_turn_ms=5000 --set clock.bank_ms=100 --set clock.max_missed=9";
        let result = dir.run(&format!("match {agents} --turns 5 --json {clock}")).json();
        assert_eq!(column(&result, "missed_turns").split(' ').nth(victim), Some("0"), "{result}");
    }
}
