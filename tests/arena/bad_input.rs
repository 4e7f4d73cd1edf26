use crate::support::{Dir, arena};

#[test]
fn a_bad_file_is_named_with_line_cause_and_cure() {
    let dir = Dir::new();
    dir.write("m.txt", "xxx\nx\tx").write("c.toml", "turns = 5\n\n[clock]\nturn_msec = 4");
    dir.run("demo --maze m.txt").fails(2, &["m.txt:2:2", "tab", "one space"]);
    dir.run("serve --clients 1 --config c.toml")
        .fails(2, &["c.toml:4:1", "did you mean `clock.turn_ms`?"]);
    dir.write("c.toml", "maze = 'clasic'")
        .run("rules --config c.toml")
        .fails(2, &["c.toml:1:8", "`classic`"]);
    dir.write("c.toml", "[rules]\nturns = 5")
        .run("rules --config c.toml")
        .fails(2, &["belongs at the top"]);
    dir.write("c.toml", "turns = ")
        .run("rules --config c.toml")
        .fails(2, &["c.toml:1:", "key = value"]);
    dir.write("c.toml", "#".repeat((1 << 20) + 1))
        .run("rules --config c.toml")
        .fails(2, &["limit of 1 MiB"]);
    dir.write("m.txt", "").run("maze check m.txt").fails(2, &["no floor"]);
    dir.write("m.txt", "x.x").run("demo --maze m.txt").fails(2, &["4 agents do not fit"]);
}

#[test]
fn a_bad_flag_is_named_with_its_cure() {
    for (args, expected) in [
        ("serve --clients 0", "1..=256"),
        ("serve --clients 257", "1..=256"),
        ("serve --clients 1 --listen example", "not an IP address"),
        ("serve --clients 1 --password a;b", "semicolons"),
        ("demo --turns 10000001", "from 1 to 10000000"),
        ("demo --turns -1", "--turns: `turns` cannot be"),
        ("demo --seed many", "--seed"),
        ("demo --set rules.ammo", "KEY=VALUE"),
        ("demo --set rules.ammo=-1", "from 0 to 1000000"),
        ("demo --set rules=3", "a table"),
        ("demo --set ..=1", "unknown key"),
        ("demo --game hunr", "did you mean `hunt`?"),
        ("demo --config blits", "did you mean `blitz`?"),
        ("demo --maze docs", "cannot read docs"),
        ("demo --replay no/such/folder/r", "its folder exists"),
        ("agent explorr", "did you mean `explorer`?"),
        ("maze new --width 1025", "from 5 to 1024"),
        ("maze new --items 9999", "do not fit"),
    ] {
        arena(args).fails(2, &[expected]);
    }
}

#[test]
fn a_bad_file_cannot_steer_the_terminal_through_its_error() {
    let dir = Dir::new();
    dir.write("c.toml", "\"\\u001b[2J\" = 1 # \u{9b}\u{202e}").write("m.txt", "x\x1b[2J\u{9b}");
    for args in ["rules --config c.toml", "maze check m.txt"] {
        let ran = dir.run(args);
        ran.fails(2, &[":1:"]);
        assert!(!ran.err.contains(['\x1b', '\u{9b}', '\u{202e}']), "{:?}", ran.err);
    }
}

#[test]
fn flags_beat_the_file_which_beats_the_defaults_and_a_maze_is_found_beside_its_file() {
    let dir = Dir::new();
    let toml = "maze = 'שלי 1.txt'\r\nturns = 7\r\nseed = 18446744073709551615\r\n[rules]\r\nammo = 1\r\narmor = 2";
    let utf16: Vec<u8> =
        format!("\u{feff}{toml}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    dir.write("sub/c.toml", utf16).write("sub/שלי 1.txt", b"; caf\xe9\r....");
    let settings = dir.run("rules --json --config sub/c.toml --turns 8 --set rules.ammo=3").json();
    let rules = &settings["rules"];
    assert_eq!(
        [&settings["turns"], &rules["ammo"], &rules["armor"], &rules["health"]],
        [8, 3, 2, 100]
    );
    assert_eq!(dir.run("demo --json --config sub/c.toml").json()["seed"], "18446744073709551615");
}
