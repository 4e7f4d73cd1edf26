//! `arena match` and `arena compare`.

use crate::support::{
    Dir, Server, arena, assert_has, column, command, have, python_agent, wait_for,
};

#[test]
fn each_way_of_failing_has_its_own_status_and_evidence() {
    if !have(&["python3", "cc"]) {
        return;
    }
    let dir = Dir::new();
    let agents = [
        ("broken.c", "int main() { return oops; }".to_owned(), "build_failed", "oops"),
        ("early.py", "import nonesuch".to_owned(), "crashed", "No module named 'nonesuch'"),
        ("quits.py", "print('bye')".to_owned(), "no_show", "ended without connecting"),
        (
            "asleep.py",
            "import time; time.sleep(99)".to_owned(),
            "no_show",
            "did not connect within 3000 ms",
        ),
        ("divides.py", python_agent("wait() if t < 3 else 1 / 0"), "crashed", "ZeroDivisionError"),
        ("aborts.py", python_agent("os.abort()"), "crashed", "signal 6"),
        (
            "hangs.py",
            python_agent("time.sleep(99) if t else wait()"),
            "timeout",
            "missed 3 in a row",
        ),
        (
            "leaves.py",
            python_agent("s.close(); time.sleep(99)"),
            "disconnected",
            "closed the connection",
        ),
        (
            "forks.py",
            python_agent("sys.exit(3) if os.fork() else time.sleep(99)"),
            "crashed",
            "status 3",
        ),
        ("long.py", python_agent("s.sendall(b'x' * 5000)"), "over_limit", "4096 bytes"),
        ("fine.py", python_agent("wait()"), "finished", "null"),
    ];
    agents.iter().for_each(|(name, text, ..)| _ = dir.write(name, text));
    let names = agents.each_ref().map(|agent| agent.0);
    let result = dir.run_with("match --turns 9 --json --replay r --set clock.first_turn_ms=3000 --set clock.turn_ms=300", &names).json();
    for ((name, _, status, evidence), found) in
        agents.iter().zip(result["agents"].as_array().unwrap())
    {
        assert_eq!(found["status"], *status, "{name}: {found}");
        assert_has(&found["detail"].to_string(), &[evidence]);
    }
    assert_eq!(result["agents"][10]["rank"], 1);
    assert_eq!(dir.run("replay r --json").json(), result);
}

#[test]
fn output_is_filed_by_turn_and_a_flood_is_drained_and_capped() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write(
        "talks.py",
        python_agent("print('out', t); print('err \\x1b[2J', t, file=sys.stderr); wait()"),
    );
    dir.write(
        "floods.py",
        python_agent("print('x' * 999_999); wait() if t < 49 else sys.exit('last words')"),
    );
    let result = dir.run("match talks.py floods.py --turns 50 --json --replay r --logs logs --set clock.turn_ms=20000").json();
    assert_has(&result["agents"][1]["detail"].to_string(), &["last words"]);
    let transcript = dir.run("replay r --transcript 1");
    for (turn, text) in transcript.ok().split("--- ").skip(1).take(50).enumerate() {
        assert_has(text, &[&format!("< #E\n| out {turn}\n| err \\u{{1b}}[2J {turn}\n> #T N")]);
    }
    let flood = dir.read("logs/agent-2.log");
    assert!((1_000_000..1_050_000).contains(&flood.len()) && flood.ends_with("last words\n"));
    assert!(dir.read("r").len() < 1 << 20);
}

#[test]
fn an_agent_has_its_own_port_and_seed_but_never_the_match_seed() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("spy.py", python_agent("print(sys.argv, os.environ); wait()"));
    dir.run("match spy.py spy.py --turns 1 --seed 987654321987 --logs logs").ok();
    let logs = [1, 2].map(|id| dir.read(&format!("logs/agent-{id}.log")));
    for name in ["'ARENA_PORT': '", "'ARENA_AGENT_SEED': '"] {
        let [one, two] =
            logs.each_ref().map(|log| log.split(name).nth(1).unwrap().split('\'').next());
        assert_ne!(one, two);
    }
    assert!(!logs.concat().contains("987654321987"));
}

#[cfg(unix)]
#[test]
fn no_descendant_outlives_the_match_even_if_the_arena_is_killed() {
    if !have(&["python3"]) {
        return;
    }
    // Only on Linux can the arena follow a process out of its group.
    let escape = if cfg!(all(target_os = "linux", not(portable))) { "os.setsid()" } else { "None" };
    let script = format!(
        "if t == 0 and not os.fork():\n    {escape}\n    if os.fork(): os._exit(0)\n    \
         print(os.getpid(), agent, 'ready', file=open('pids', 'w'), flush=True); time.sleep(99)\n\
         while 'ready' not in open('pids').read(): time.sleep(0.01)\n\
         time.sleep(99) if os.path.exists('hang') else wait()"
    );
    for killed in [false, true] {
        let dir = Dir::new();
        dir.write("pids", "")
            .write("parent.py", python_agent(&format!("agent = os.getpid()\n{script}")));
        dir.write(if killed { "hang" } else { "play" }, "");
        let mut arena =
            Server::spawn(command(dir.path(), "match parent.py --turns 2 --set clock.turn_ms=0"));
        let pids = wait_for("ready", || dir.read("pids"));
        if killed {
            arena.child.kill().unwrap();
        }
        assert_eq!(arena.finish().code, (!killed).then_some(0));
        for pid in pids.split(' ').take(2) {
            let state = || {
                std::process::Command::new("ps")
                    .args(["-o", "stat=", "-p", pid])
                    .output()
                    .unwrap()
                    .stdout
            };
            wait_for("gone", || {
                if matches!(state().trim_ascii(), [] | [b'Z', ..]) { "gone" } else { "alive" }
                    .to_owned()
            });
        }
    }
}

#[test]
fn an_open_seat_waits_for_a_client_and_has_no_clock() {
    let args = "match idle open --port 0 --turns 3 --json --set clock.turn_ms=1 --set clock.first_turn_ms=1";
    let server = Server::listening(command(".".as_ref(), args));
    let mut client = server.connect();
    assert!(client.message().starts_with("#I 2 "));
    std::thread::sleep(std::time::Duration::from_millis(200));
    client.send("#T N|");
    client.play("#T N|");
    assert_eq!(column(&server.finish().json(), "missed_turns"), "0 0");
}

#[test]
fn a_series_rotates_the_seats_over_each_seed_whatever_the_jobs() {
    let dir = Dir::new();
    let play = |jobs| {
        dir.run(&format!("match idle random reflex --games 12 --turns 200 --seed 4 --json --replay g.replay --jobs {jobs}"))
    };
    let (ran, games) = (play(1), play(3).json_lines());
    assert_eq!(ran.json_lines(), games);
    assert_has(&ran.err, &["12 games from seed 4", "Mean score"]);
    let seatings: Vec<String> = games[3..6].iter().map(|game| column(game, "name")).collect();
    assert_eq!(seatings, ["idle random reflex", "random reflex idle", "reflex idle random"]);
    let mut seeds: Vec<&str> = games.iter().map(|game| game["seed"].as_str().unwrap()).collect();
    seeds.dedup();
    assert_eq!((seeds.len(), seeds[0]), (4, "4"));
    let again =
        dir.run(&format!("match random reflex idle --turns 200 --json --seed {}", seeds[1])).json();
    assert_eq!(
        [&again["agents"], &dir.run("replay g-05.replay --json").json()["agents"]],
        [&games[4]["agents"]; 2]
    );
}

#[test]
fn a_comparison_stops_when_it_can_tell_and_agrees_with_itself() {
    let compare =
        |args| arena(&format!("compare {args} --maze duel --turns 200 --seed 1 --json")).json();
    let (ahead, behind) = (compare("reflex random --jobs 1"), compare("random reflex"));
    assert_eq!([&ahead["verdict"], &behind["verdict"]], ["a_stronger", "b_stronger"]);
    assert_eq!(ahead, compare("reflex random --jobs 3"));
    assert!(
        ahead["games"].as_u64().unwrap() < 200 && ahead["elo_low"].as_f64().unwrap() > 0.0,
        "{ahead}"
    );
    assert_eq!(
        [&compare("reflex reflex")["verdict"], &compare("reflex random --games 4")["verdict"]],
        ["similar", "undecided"]
    );
    assert_has(
        arena("compare idle reflex --maze duel --turns 200").ok(),
        &["reflex is stronger than idle.", "95% interval"],
    );
}

#[test]
fn an_agent_has_time_to_save_at_the_end_and_is_not_ended_in_silence() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let saves = "with open('table', 'w') as table: time.sleep(2.5); table.write('learned')\n";
    dir.write("saves.py", python_agent("wait()") + saves);
    dir.write("stays.py", python_agent("wait()") + "time.sleep(99)\n");
    let ran = dir.run("match saves.py --turns 2 --set clock.first_turn_ms=30000");
    assert_has(ran.ok(), &["CPU time", "Slowest answer", "Peak memory"]);
    assert_eq!((dir.read("table").as_str(), ran.err.as_str()), ("learned", ""));
    let brief = "stays.py idle --turns 2 --set clock.first_turn_ms=3000";
    assert_has(
        &dir.run(&format!("match {brief}")).err,
        &["stays (ID 1) was still running", "first_turn_ms"],
    );
    assert_has(
        dir.run(&format!("match {brief} --games 2")).ok(),
        &["stays was still running after 2 of"],
    );
}
