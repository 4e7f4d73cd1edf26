//! A core goes to another match while an agent hangs, and no two agents ever compute on it at once.

use super::{Results, kinds, tournament};
use crate::support::{Dir, Ran, column, have, python_agent};

/// Computes for a while, and prints from when to when.
const COMPUTE: &str = "def compute(seconds):\n  start = time.time()\n  \
                       while time.time() < start + seconds: pass\n  print('ran', start, time.time())\n";

/// The spans of time that the agents have printed after this word, each with its match.
fn spans(results: &Results<'_>, word: &str) -> Vec<(usize, f64, f64)> {
    let mut spans = Vec::new();
    for (index, line) in results.lines.iter().enumerate() {
        let replay =
            format!("{}/replays/{}.replay.gz", results.kind, line["match_id"].as_str().unwrap());
        for id in 1..=2 {
            let transcript = results.dir.run(&format!("replay {replay} --transcript {id}")).out;
            let times = transcript.lines().filter_map(|it| it.strip_prefix(&format!("| {word} ")));
            let times = times.map(|it| it.split_once(' ').unwrap());
            spans.extend(
                times.map(|(from, to)| (index, from.parse().unwrap(), to.parse().unwrap())),
            );
        }
    }
    spans
}

/// Plays both seatings of a sleeper and a steady worker, on one core.
fn play<'a>(dir: &'a Dir, kind: &'a str, sleeper: &str, more: &str) -> Results<'a> {
    dir.write("class/sleeper.py", python_agent(&format!("{COMPUTE}{sleeper}\nwait()")));
    dir.write("class/worker.py", python_agent(&format!("{COMPUTE}compute(0.02)\nwait()")));
    let more = format!("--games 2 --turns 12 --jobs 1 --watch 0 {more}");
    Ran::of(tournament(dir, kind, &more)).ok();
    Results::read(dir, kind)
}

fn outcomes(results: &Results<'_>, field: &str) -> Vec<String> {
    let mut all = Vec::from_iter(results.lines.iter().map(|line| column(line, field)));
    all.sort();
    all
}

#[test]
fn a_hanging_agent_is_out_as_ever_while_the_next_match_plays() {
    if !have(&["python3"]) {
        return;
    }
    for kind in kinds() {
        let dir = Dir::new();
        let hang = "t == 1 and (print('hung', time.time(), 0), time.sleep(99))";
        let results = play(&dir, kind, hang, "--set clock.turn_ms=700");
        assert_eq!(outcomes(&results, "status"), ["finished timeout", "timeout finished"]);
        assert_eq!(outcomes(&results, "missed_turns"), ["0 3", "3 0"]);
        // The one that hung last did so before the other's rival had made its last move.
        let (late, hung, _) =
            spans(&results, "hung").into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        let ran = spans(&results, "ran");
        assert!(ran.iter().any(|&(index, from, _)| index != late && from > hung), "{kind}");
    }
}

#[test]
fn one_that_wakes_gets_the_core_to_itself_and_loses_no_time() {
    if !have(&["python3"]) {
        return;
    }
    for kind in kinds() {
        let dir = Dir::new();
        // It misses one turn. The short sleep is the moment in which its waking is noticed.
        let nap = "t == 1 and (time.sleep(2.3), time.sleep(0.2), compute(0.3))";
        let results = play(&dir, kind, nap, "--set clock.turn_ms=1800");
        assert_eq!(outcomes(&results, "status"), ["finished finished"; 2]);
        assert_eq!(outcomes(&results, "missed_turns"), ["0 1", "1 0"]);
        let mut ran = spans(&results, "ran");
        ran.sort_by(|a, b| a.1.total_cmp(&b.1));
        assert!(ran.windows(2).all(|pair| pair[0].2 <= pair[1].1), "{kind}: {ran:?}");
        let changes = ran.windows(2).filter(|pair| pair[0].0 != pair[1].0).count();
        assert!(changes > 1, "{kind}: the matches were played one after the other");
    }
}
