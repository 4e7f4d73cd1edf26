//! The agents of described games.

use std::{fs, sync::Arc};

use Strategy::{Mcts, Minimax, Random};
use arena_agents::{
    Bot,
    general::{Player, Strategy},
};
use arena_client::Message;
use arena_games::{Prompt, Seat, Setup, Source, Spec, agent_seed, settings::Settings};

fn setup_of(file: &str, text: &[u8], effort: u32) -> Arc<dyn Setup> {
    let game = arena_games::describe(Source::decode(file, text)).unwrap();
    let json = serde_json::json!({ "rules": { "effort": effort } });
    let settings = Settings::from_json(&json, "settings");
    game.configure(Spec { turns: game.default_turns(), maze: None, settings: settings.root() })
        .unwrap()
}

fn example(file: &str, effort: u32) -> Arc<dyn Setup> {
    setup_of(file, &fs::read(format!("../config/games/{file}")).unwrap(), effort)
}

/// Returns the scores, and every answer in order.
fn play(setup: &dyn Setup, strategies: &[Strategy], seed: u64) -> (Vec<i64>, Vec<String>) {
    let (rules, seats) = (setup.game().rules().unwrap(), Seat::all(strategies.len()));
    let make = |(seat, &strategy)| {
        (Player::new(strategy, rules, agent_seed(seed, seat).into(), setup.effort()), true)
    };
    let mut bots: Vec<_> = seats.clone().zip(strategies).map(make).collect();
    let (mut state, mut said) = (setup.start(strategies.len(), seed).unwrap(), Vec::new());
    while !state.is_over() {
        let mut answers = vec![None; strategies.len()];
        for seat in seats.clone().filter(|&seat| state.must_act(seat)).collect::<Vec<_>>() {
            let (mut message, mut action) = (Vec::new(), String::new());
            let (bot, first) = &mut bots[seat.index()];
            let prompt = Prompt { first: std::mem::take(first), refused: None };
            state.write_percept(seat, prompt, &mut message);
            state.mark_told(seat);
            bot.answer(Message::new(&message), &mut action);
            answers[seat.index()] = Some(setup.parse(action.as_bytes()).unwrap());
            said.push(action);
        }
        state.step(&answers).unwrap();
    }
    (seats.map(|seat| state.tally(seat).score).collect(), said)
}

#[test]
fn no_searcher_loses_at_tic_tac_toe() {
    let setup = example("tic-tac-toe.kif", 20);
    for (own, rival) in [(Mcts, Random), (Mcts, Minimax), (Mcts, Mcts), (Minimax, Random)] {
        for seed in 0..5 {
            assert!(play(&*setup, &[own, rival], seed).0[0] >= 50, "{own:?} {rival:?} {seed}");
            assert!(play(&*setup, &[rival, own], seed).0[1] >= 50, "{rival:?} {own:?} {seed}");
        }
    }
}

#[test]
fn roles_that_move_at_once_avoid_a_move_that_is_only_sometimes_as_good() {
    let higher = "(role a) (role b) (n 1) (n 2) (n 3) (less 1 2) (less 1 3) (less 2 3)
        (<= (legal ?r (pick ?n)) (role ?r) (n ?n)) (<= (next (has ?r ?n)) (does ?r (pick ?n)))
        (<= terminal (true (has a ?n))) (<= (behind ?r) (true (has ?r ?x)) (true (has ?s ?y)) (less ?x ?y))
        (<= (goal ?r 0) (behind ?r)) (<= (goal ?r 100) (role ?r) (not (behind ?r)))";
    for hiding in ["", "(<= (sees ?r done) (role ?r) (true never))"] {
        let setup = setup_of("higher.kif", format!("{higher} {hiding}").as_bytes(), 2);
        for seed in 0..10 {
            assert_eq!(play(&*setup, &[Mcts, Mcts], seed).1, ["(pick 3)"; 2], "{hiding} {seed}");
        }
    }
}

#[test]
fn both_searchers_switch_doors_in_monty_hall() {
    let setup = example("monty-hall.kif", 20);
    for seed in 0..20 {
        assert_eq!(play(&*setup, &[Mcts], seed).1[1], "switch", "{seed}");
    }
    let switches = (0..40).filter(|&seed| play(&*setup, &[Minimax], seed).1[1] == "switch").count();
    assert!(switches >= 38, "{switches}");
}

/// The lamp is lit unseen, at a random moment, for 2 seconds. The role looks at it at second 1, sees it go
/// out, and must then name the colour that it had.
#[test]
fn a_searcher_can_explain_the_end_of_what_began_unseen() {
    let lamp = "(role me) (role random) (colour a) (colour b) (colour c) (colour d)
        (init 1 blind) (init 4 clock) (<= (next ?t ?f) (true ?t ?f))
        (<= has_lit (true infinity (was ?c))) (<= is_blind (true ?t blind)) (<= is_lit (true ?t (lit ?c)))
        (<= (legal random (light 0.9 ?c)) (colour ?c) (not has_lit))
        (<= (next 2 (lit ?c)) (does random (light ?t ?c)))
        (<= (next infinity (was ?c)) (does random (light ?t ?c)))
        (<= (sees me ?c) (true ?t (lit ?c)) (not is_blind))
        (<= (legal me (name ?c)) (colour ?c) has_lit (not is_lit))
        (<= (next infinity (named ?c)) (does me (name ?c)))
        (<= won (true infinity (named ?c)) (true infinity (was ?c)))
        (<= terminal (true infinity (named ?c))) (<= terminal (expired clock))
        (<= (goal me 100) won) (<= (goal me 0) (not won))";
    let setup = setup_of("lamp.kif", lamp.as_bytes(), 20);
    for seed in 0..8 {
        assert_eq!(play(&*setup, &[Mcts], seed).0, [100], "{seed}");
    }
}

/// Grades depend on these agents. If a change alters this file, give the changed agent a new name instead.
#[test]
fn a_seed_gives_the_play_that_was_released() {
    let mut played = String::new();
    for (file, strategies) in [
        ("connect-four.kif", &[Mcts, Minimax][..]),
        ("breakthrough.kif", &[Random, Mcts]),
        ("light-cycles.kif", &[Minimax, Mcts]),
        ("dots-and-boxes.kif", &[Mcts, Minimax, Random]),
        ("liars-dice.kif", &[Minimax, Mcts]),
        ("orchard.kif", &[Mcts, Minimax]),
        ("fishing.kif", &[Mcts]),
        ("pancakes.kif", &[Random]),
    ] {
        let (scores, answers) = play(&*example(file, 1), strategies, 7);
        played += &format!("{file} {scores:?}: {}\n", answers.join(", "));
    }
    insta::assert_snapshot!(played);
}
