//! What an agent of a described game is told, and what it may ask.

use super::with_games;
use crate::support::{Server, arena, assert_has, column, have, python_agent};

#[test]
fn an_agent_is_asked_only_when_it_has_a_choice_and_is_told_each_step() {
    let server = Server::start("--clients 2 --game tic-tac-toe --seed 1");
    let (mut x, mut o) = (server.connect(), server.connect());
    let first = x.message();
    assert!(first.starts_with("#I 1 2 10000|#R x|#O x|#O o|#S (cell 1 1 blank)|"), "{first}");
    assert!(first.ends_with("#L (mark 3 2)|#L (mark 3 3)|#E|"), "{first}");
    x.send("#T(MARK  1 1 ) ; a comment\n");
    assert!(o.message().starts_with(
        "#I 2 2 10000|#R o|#O x|#O o|#t 1|#M x (mark 1 1)|#M o noop|#S (cell 1 1 x)|"
    ));
    o.send("#T (mark 1 1)|");
    assert_has(&x.message(), &["#t 1|#M x (mark 1 1)|#M o noop|#t 2|#M x noop|#M o (mark "]);
    x.send("#T mark 3 3|");
    assert!(o.message().starts_with("#f ?|#t 2|"));
    drop(o);
    let last = x.play_legal_moves();
    assert!(last.contains("#G 1 ") && !last.contains("#L"), "{last}");
    let ran = server.finish();
    assert_eq!(column(&ran.json(), "status"), "finished disconnected");
    assert_eq!(ran.json()["agents"][1]["score"], 0);
    assert_has(&ran.err, &["not one of the moves in the #L lines"]);
}

#[test]
fn questions_are_answered_until_the_move_and_a_bad_one_says_why() {
    let dir = with_games();
    let server =
        Server::start_in(&dir, "--clients 1 --game solo.kif --set rules.look_ahead=4 --seed 1");
    let mut me = server.connect();
    me.message();
    let legal = "#L me (pick 0)|#L me (pick 10)|#L me (pick 20)|#L me (pick 90)|";
    assert_eq!(me.answer("#Q now|"), format!("#A 0|#S (step 0)|{legal}#E|"));
    assert_eq!(
        me.answer("#Q next 0 me (pick 10)|"),
        format!("#A 1|#S (has me 10)|#S (step 1)|{legal}#V me 10|#E|")
    );
    assert_eq!(
        me.answer("#Q next 1 ME (pick 90)|"),
        "#A 2|#S (has me 90)|#S (step 2)|#D|#V me 90|#E|"
    );
    assert_eq!(me.answer("#Q play 2 7|"), "#A 2|#n 7|#V me 90.000|#E|");
    for (question, why) in [
        ("next 2", "the game is over"),
        ("next 0 me (pick 5)", "not a legal move for me"),
        ("next 0 you (pick 0)", "you is not a role"),
        ("next 9", "no state 9"),
        ("play 0 0", "from 1 up"),
        ("what (", "ask `now`"),
    ] {
        let reply = me.answer(&format!("#Q {question}|"));
        assert!(reply.starts_with("#A error ") && reply.contains(why), "{reply}");
    }
    assert!(me.answer("#Q next 0|#Q next 0|").starts_with("#A 3|"));
    assert_has(&me.message(), &["4 states in this turn, which is the limit"]);
    me.answer("#T (pick 20)|");
    assert_has(&me.answer("#Q next 0|"), &["no state 0"]);
    assert_has(&me.answer("#Q now|"), &["#A 0|#S (has me 20)|"]);
    assert!(me.answer("#T (pick 90)|").ends_with("#G 1 90|#E|"));
    server.finish().ok();
}

#[test]
fn a_state_that_is_no_longer_at_hand_is_played_again() {
    let dir = with_games();
    let server = Server::start_in(&dir, "--clients 1 --game solo.kif");
    let mut me = server.connect();
    me.message();
    me.answer("#Q now|");
    me.answer("#Q next 0 me (pick 20)|");
    for _ in 0..4200 {
        me.answer("#Q next 0 me (pick 0)|");
    }
    assert_has(&me.answer("#Q next 1 me (pick 10)|"), &["#A 4202|#S (has me 10)|#S (step 2)|#D|"]);
}

/// The coin is hidden, so what an agent is told and what it can ask must not depend on it.
#[test]
fn samples_follow_the_percepts_and_not_the_hidden_state() {
    let (dir, mut shares) = (with_games(), std::collections::BTreeMap::new());
    for seed in 0..10 {
        let server = Server::start_in(&dir, &format!("--clients 1 --game coin.kif --seed {seed}"));
        let mut me = server.connect();
        let first = me.message();
        let hint = if first.contains("(hint heads)") { "heads" } else { "tails" };
        assert_eq!(
            first,
            format!(
                "#I 1 1 10000|#R me|#O me|#O random|#H|#t 1|#M me noop|#P (hint {hint})|#L (guess heads)|#L (guess tails)|#E|"
            )
        );
        let agreeing = (0..400)
            .filter(|_| me.answer("#Q now|").contains(&format!("#S (coin {hint})")))
            .count();
        let is_hint_right = me.answer(&format!("#T (guess {hint})|")).contains("#G 1 100");
        shares.entry(is_hint_right).or_insert_with(Vec::new).push(agreeing);
    }
    assert_eq!(shares.len(), 2);
    assert!(shares.values().flatten().all(|count| (265..335).contains(count)), "{shares:?}");
}

#[test]
fn questions_take_the_agents_own_time_and_check_finds_an_illegal_move() {
    if !have(&["python3"]) {
        return;
    }
    let dir = with_games();
    let flood = "import threading\nthreading.Thread(target=lambda: [s.recv(1 << 16) or os._exit(0) for _ in itertools.count()]).start()\ns.sendall(b'#Q now\\0')\nfor _ in range(10 ** 6): s.sendall(b'#Q play 0 100000\\0' * 50)";
    dir.write("asks.py", python_agent(flood))
        .write("wrong.py", python_agent("s.sendall(b'#T (pick 7)\\0')"));
    let clock = "--set clock.turn_ms=200 --set clock.first_turn_ms=3000 --set clock.max_missed=1";
    let result = dir.run(&format!("match asks.py --game solo.kif --json {clock}")).json();
    assert_eq!(column(&result, "status"), "timeout");
    assert_has(&result.to_string(), &["questions (#Q), and gave no answer"]);
    let checked = dir.run("check wrong.py --game trio.kif");
    assert_eq!(checked.code, Some(1));
    assert_has(&checked.out, &["it played \"(pick 7)\", which was not a legal move"]);
    let checked = dir.run("check wrong.py --game orchard");
    assert_has(&checked.out, &["it played \"(pick 7)\", which was not a legal move"]);
    dir.run("check minimax --game trio.kif --set rules.effort=1").ok();
}

#[test]
fn a_late_answer_is_not_played_after_the_turn_of_another() {
    let server = Server::start(
        "--clients 2 --game tic-tac-toe --seed 1 --set clock.turn_ms=1500 --set clock.first_turn_ms=1500",
    );
    let (mut x, mut o) = (server.connect(), server.connect());
    x.message();
    let last_legal = |message: String| {
        format!("#T {}|", message.rsplit("#L ").next().unwrap().split('|').next().unwrap())
    };
    let reply = last_legal(o.message());
    o.send(&reply);
    let next = x.answer("#T (mark 1 1)|");
    assert!(
        next.starts_with("#f ?|#t 1|") && next.contains("#t 2|") && !next.contains("#t 3|"),
        "{next}"
    );
    let reply = last_legal(next);
    x.send(&reply);
    assert_has(&o.message(), &[&format!("#t 3|#M x {}", &reply[3..])]);
}

#[test]
fn illegal_moves_are_counted_and_a_match_that_is_cut_short_says_so() {
    let server = Server::start("--clients 1 --game knights-tour --turns 2");
    let mut me = server.connect();
    me.message();
    me.answer("#T (fly away)|");
    assert_has(&me.answer("#T nonsense (|"), &["#G 1 "]);
    let result = server.finish().json();
    assert!(result["cut_short"] == true && result["agents"][0]["refused_moves"] == 2, "{result}");
}

#[test]
fn in_real_time_silence_is_evidence_and_chance_can_be_named() {
    let mut quiet_matches = 0;
    for seed in 0..4 {
        let server = Server::start(&format!("--clients 1 --game fishing --seed {seed}"));
        let mut me = server.connect();
        let mut told = me.message();
        let draws: String = (0..60).map(|_| me.answer("#Q now|")).collect();
        assert_has(&draws, &["(fish rocks)", "(fish reeds)", "(fish bridge)"]);
        let swim = draws.split("#L random ").nth(1).unwrap().split('|').next().unwrap();
        assert_has(&me.answer(&format!("#Q next 0 after 0.99 random {swim}|")), &["#C 0.99|"]);
        told += &me.answer("#T (cast rocks)|");
        while !told.contains("#C 3|") {
            assert!(told.len() < 10_000 && !told.contains("#G "), "{told}");
            told += &me.answer("#T wait infinity|");
        }
        let has_bitten = told.contains("#P bite");
        let at_rocks = (0..60).filter(|_| me.answer("#Q now|").contains("(fish rocks)")).count();
        assert_eq!(at_rocks, if has_bitten { 60 } else { 0 }, "{told}");
        quiet_matches += usize::from(!has_bitten);
    }
    assert!(quiet_matches > 0);
}

/// Never record these again: they stand for the replays that users keep.
#[test]
fn recorded_replays_of_each_dialect_and_clock_verify() {
    for name in ["nim", "liars-dice", "fishing", "orchard-wall"] {
        let path = format!("tests/recorded/{name}-v2.replay");
        let text = std::fs::read_to_string(&path).unwrap();
        let last: serde_json::Value = serde_json::from_str(text.lines().last().unwrap()).unwrap();
        assert_eq!(arena(&format!("replay {path} --verify --json")).json(), last["result"]);
    }
}
