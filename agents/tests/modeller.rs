//! The agent that models its rivals and bluffs, and what all searchers know in poker.

use std::{fs, sync::Arc};

use Strategy::{Mcts, Minimax, Modeller, Random};
use arena_agents::{
    Bot,
    general::{Player, Strategy},
};
use arena_client::Message;
use arena_games::{Prompt, Seat, Setup, Source, Spec, agent_seed, settings::Settings};
use arena_rules::{Chance, Knowledge, Term, Update};
use serde_json::{Value, json};

const DRAW_POKER: &str = "2 players
hand is five cards
Swap means player removes 0..3 cards
game is shuffle(deck) and deal(cards, 5) and bet(money) and Swap(hand, N) and deal(cards, 5-N) and bet(money) and compare(cards)
Triple is (R, s) and (R, s) and (R, s)
Doubles is (R, s) and (R, s) and (Q, s) and (Q, s)
Double is (R, s) and (R, s)
Single is (R, s)
hands are [Triple, Doubles, Double, Single]
goal is highest(hand)
ante is 1
stake is 1
money starts 50
6 rounds
";

/// Each of five signs beats the next two.
const FIVE_SIGNS: &str = "pieces are Ant, Bee, Cat, Dog, Elk
move is choose
turns synchronize
50 rounds
Near means player(Ant) and opponent(Bee) or player(Bee) and opponent(Cat) or player(Cat) and opponent(Dog)
    or player(Dog) and opponent(Elk) or player(Elk) and opponent(Ant)
Far means player(Ant) and opponent(Cat) or player(Bee) and opponent(Dog) or player(Cat) and opponent(Elk)
    or player(Dog) and opponent(Ant) or player(Elk) and opponent(Bee)
goal is Near or Far
score increments
";

/// Matching pennies for 10 rounds, with no estimate, and no score before the end.
const PENNIES: &str = "(role same) (role other) (side heads) (side tails) (init (round 0)) (init (hits 0))
(succ 0 10) (succ 10 20) (succ 20 30) (succ 30 40) (succ 40 50) (succ 50 60) (succ 60 70) (succ 70 80)
(succ 80 90) (succ 90 100) (<= (legal ?r ?s) (role ?r) (side ?s)) (<= hit (does same ?s) (does other ?s))
(<= (next (round ?b)) (true (round ?a)) (succ ?a ?b)) (<= terminal (true (round 100)))
(<= (next (hits ?b)) hit (true (hits ?a)) (succ ?a ?b)) (<= (next (hits ?a)) (not hit) (true (hits ?a)))
(<= (goal same ?n) terminal (true (hits ?n))) (<= (goal other 50) terminal)";

fn setup_of(file: &str, text: &str, rules: Value) -> Arc<dyn Setup> {
    let game = arena_games::describe(Source::decode(file, text.as_bytes())).unwrap();
    let json = json!({ "rules": rules });
    let settings = Settings::from_json(&json, "settings");
    game.configure(Spec { turns: game.default_turns(), maze: None, settings: settings.root() })
        .unwrap()
}

fn example(file: &str, rules: Value) -> Arc<dyn Setup> {
    setup_of(file, &fs::read_to_string(format!("../config/games/{file}")).unwrap(), rules)
}

type Agent<'a> = Box<dyn FnMut(&[u8]) -> String + 'a>;

fn bundled(strategy: Strategy, setup: &dyn Setup, seed: u64) -> Agent<'static> {
    let seed = agent_seed(seed, Seat::all(4).nth(strategy as usize).unwrap()).into();
    let mut player = Player::new(strategy, setup.game().rules().unwrap(), seed, setup.effort());
    Box::new(move |message| {
        let mut action = String::new();
        player.answer(Message::new(message), &mut action);
        assert!(player.take_fault().is_none());
        action
    })
}

/// Returns the two scores, and each message of the first agent with its answer.
fn play(
    setup: &dyn Setup,
    mut agents: [Agent<'_>; 2],
    seed: u64,
) -> ([i64; 2], Vec<(Update, String)>) {
    let seats: Vec<Seat> = Seat::all(2).collect();
    let (mut state, mut said) = (setup.start(2, seed).unwrap(), Vec::new());
    while !state.is_over() {
        let mut answers = vec![None; 2];
        for (index, &seat) in seats.iter().enumerate() {
            if state.must_act(seat) {
                let mut message = Vec::new();
                state.write_percept(seat, Prompt { first: false, refused: None }, &mut message);
                state.mark_told(seat);
                let action = agents[index](&message);
                answers[index] = Some(setup.parse(action.as_bytes()).unwrap());
                said.extend((index == 0).then(|| (Update::read(&message), action)));
            }
        }
        state.step(&answers).unwrap();
    }
    ([0, 1].map(|index| state.tally(seats[index]).score), said)
}

/// Which options a strategy draws from, given how many there are, its own moves and its rival's.
type Fixed = fn(usize, &[usize], &[usize]) -> Vec<usize>;

fn all_but(options: usize, left_out: Option<&usize>) -> Vec<usize> {
    (0..options).filter(|option| Some(option) != left_out).collect()
}

const REPEAT: Fixed = |options, own, _| own.last().map_or(all_but(options, None), |&it| vec![it]);
const NEVER_REPEAT: Fixed = |options, own, _| all_but(options, own.last());
const HUMAN: Fixed = |options, own, _| match own {
    [.., before, last] if before == last => all_but(options, Some(last)),
    _ => all_but(options, None),
};
const TIT_FOR_TAT: Fixed =
    |options, _, other| other.last().map_or(all_but(options, None), |&it| vec![it]);
const BIASED: Fixed = |options, _, _| [vec![0; 3], all_but(options, None).repeat(2)].concat();
const RANDOM: Fixed = |options, _, _| all_but(options, None);

/// An agent for the second seat.
fn fixed(strategy: Fixed, seed: u64) -> Agent<'static> {
    let (mut chance, mut own, mut other) = (Chance::new(seed, 9), Vec::new(), Vec::new());
    Box::new(move |message| {
        let Update { steps, legal, .. } = Update::read(message);
        let moves = steps.iter().filter_map(|step| step.moves.first());
        other.extend(moves.map(|(_, made)| legal.binary_search(made).unwrap()));
        own.extend(chance.pick(&strategy(legal.len(), &own, &other)));
        legal[own[own.len() - 1]].to_string()
    })
}

/// The modeller's mean lead, with its standard error.
fn margin(name: &str, seeds: u64, scores: impl Fn(u64) -> [i64; 2]) -> (f64, f64) {
    let leads: Vec<f64> = (0..seeds).map(scores).map(|[own, other]| (own - other) as f64).collect();
    let (count, mean) = (seeds as f64, leads.iter().sum::<f64>() / seeds as f64);
    let error =
        (leads.iter().map(|it| (it - mean).powi(2)).sum::<f64>() / (count - 1.0) / count).sqrt();
    let [won, lost] = [1.0, -1.0].map(|sign| leads.iter().filter(|&it| it * sign > 0.0).count());
    println!("{name}: {mean:+.1} ± {:.1}, won {won} and lost {lost} of {seeds}", 1.96 * error);
    (mean, error)
}

fn against(setup: &dyn Setup, name: &str, strategy: Fixed, seeds: u64) -> (f64, f64) {
    margin(name, seeds, |seed| {
        play(setup, [bundled(Modeller, setup, seed), fixed(strategy, seed)], seed).0
    })
}

#[test]
fn it_beats_each_fixed_strategy_at_rock_paper_scissors() {
    for (rounds, seeds) in [(100, 20), (10, 100)] {
        let setup = example("rock-paper-scissors.egg", json!({ "rounds": rounds, "effort": 1 }));
        for (name, strategy, least) in [
            ("repeat", REPEAT, 0.7),
            ("tit for tat", TIT_FOR_TAT, 0.6),
            ("never repeat", NEVER_REPEAT, 0.25),
            ("biased", BIASED, 0.0),
            ("human", HUMAN, 0.0),
        ] {
            let (mean, error) =
                against(&*setup, &format!("{rounds} rounds, {name}"), strategy, seeds);
            // Ten rounds show too little of the two faintest habits for so few games.
            let is_clear = mean > least * f64::from(rounds) && mean > 3.0 * error;
            assert!(is_clear || (rounds == 10 && least == 0.0), "{rounds} {name}");
        }
        let (mean, error) = against(&*setup, &format!("{rounds} rounds, random"), RANDOM, seeds);
        assert!(mean.abs() < 3.0 * error);
    }
}

#[test]
fn it_follows_a_rival_that_switches() {
    let switching: Fixed = |options, own, other| {
        [REPEAT, TIT_FOR_TAT, REPEAT, TIT_FOR_TAT][own.len() / 25](options, own, other)
    };
    let setup = example("rock-paper-scissors.egg", json!({ "effort": 1 }));
    assert!(against(&*setup, "switching", switching, 20).0 > 80.0);
}

#[test]
fn it_needs_neither_these_names_nor_three_options_nor_an_estimate() {
    let setup = setup_of("signs.egg", FIVE_SIGNS, json!({ "effort": 1 }));
    for (name, strategy, least) in [("repeat", REPEAT, 45.0), ("tit for tat", TIT_FOR_TAT, 40.0)] {
        assert!(against(&*setup, &format!("five signs, {name}"), strategy, 5).0 > least);
    }
    let setup = setup_of("pennies.kif", PENNIES, json!({ "effort": 1 }));
    assert!(against(&*setup, "pennies, never repeat", NEVER_REPEAT, 10).0 > 25.0);
}

#[test]
fn with_nobody_to_model_it_plays_as_minimax() {
    let setup = example("connect-four.kif", json!({ "effort": 1 }));
    let [modeller, minimax] = [Modeller, Minimax].map(|strategy| {
        let mut player = Player::new(strategy, setup.game().rules().unwrap(), 1, setup.effort());
        let own = move |message: &[u8]| {
            let mut action = String::new();
            player.answer(Message::new(message), &mut action);
            action
        };
        play(&*setup, [Box::new(own), bundled(Random, &*setup, 1)], 1)
    });
    assert_eq!(modeller, minimax);
}

/// The share of its chances to make a move with a card in which an agent made it.
fn rate(said: &[(Update, String)], rank: &str, made: &str) -> f64 {
    let holds = |update: &Update| {
        let mut percepts = update.steps.last().unwrap().percepts.iter();
        percepts.any(|it| &*it.name == "hand" && it.to_string().contains(rank))
    };
    let chances = said.iter().filter(|(it, _)| holds(it) && it.legal.contains(&Term::symbol(made)));
    let taken = chances.clone().filter(|(_, answer)| answer == made).count();
    taken as f64 / chances.count() as f64
}

#[test]
fn it_bluffs_with_the_worst_card_and_more_often_if_that_works() {
    let setup = example("kuhn-poker.egg", json!({ "effort": 1, "rounds": 40 }));
    let [caller, folder] = ["call", "fold"].map(|reply| {
        let rival = move |message: &[u8]| {
            let may_pass = Update::read(message).legal.contains(&Term::symbol("pass"));
            if may_pass { "pass" } else { reply }.to_owned()
        };
        let game =
            |seed| play(&*setup, [bundled(Modeller, &*setup, seed), Box::new(rival)], seed).1;
        let said: Vec<_> = (0..12).flat_map(game).collect();
        let [jack, king] = ["11", "13"].map(|rank| rate(&said, rank, "bet"));
        println!(
            "against one that would {reply}, it bets {jack:.2} of jacks and {king:.2} of kings"
        );
        assert!(jack > 0.05 && jack < king);
        jack
    });
    assert!(caller < folder);
}

#[test]
fn it_beats_random_at_kuhn_poker_and_never_folds_the_best_card() {
    let setup = example("kuhn-poker.egg", json!({ "effort": 1 }));
    let (mean, error) = margin("kuhn-poker, random", 24, |seed| {
        let agents = [Modeller, Random].map(|strategy| bundled(strategy, &*setup, seed));
        let (scores, said) = play(&*setup, agents, seed);
        assert!(![rate(&said, "13", "fold"), rate(&said, "11", "call")].iter().any(|&it| it > 0.0));
        scores
    });
    assert!(mean > 2.0 * error);
}

#[test]
fn a_state_that_fits_is_found_in_every_round_of_poker() {
    let draw = setup_of("draw.egg", DRAW_POKER, json!({}));
    for (setup, rounds) in [(example("kuhn-poker.egg", json!({})), 20), (draw, 6)] {
        for seed in 0..2 {
            let agents = [seed, seed + 100].map(|seed| bundled(Random, &*setup, seed));
            let rules = setup.game().rules().unwrap();
            let (mut knowledge, mut seen) = (Knowledge::new(rules, seed, 0).unwrap(), Vec::new());
            for (update, _) in play(&*setup, agents, seed).1 {
                knowledge.hear(&update);
                seen.clone_from(&update.steps.last().unwrap().percepts);
                let sample =
                    knowledge.sample().unwrap().map(|it| it.state.percepts(knowledge.role()));
                assert_eq!(sample.as_ref(), Some(&seen), "{rounds} rounds, seed {seed}");
            }
            assert!(seen.contains(&Term::parse(&format!("(round {rounds})")).unwrap()));
        }
    }
}

/// If a change alters this file, give the changed agent a new name instead.
#[test]
fn a_seed_gives_the_play_that_was_released() {
    let mut played = String::new();
    for (file, strategy, rival) in [
        ("rock-paper-scissors.egg", Modeller, Random),
        ("kuhn-poker.egg", Modeller, Random),
        ("kuhn-poker.egg", Minimax, Random),
        ("kuhn-poker.egg", Mcts, Random),
    ] {
        let setup = example(file, json!({ "effort": 1, "rounds": 16 }));
        let (scores, said) = play(&*setup, [strategy, rival].map(|it| bundled(it, &*setup, 7)), 7);
        let answers: Vec<String> = said.into_iter().map(|(_, answer)| answer).collect();
        played += &format!("{file} {strategy:?} {scores:?}: {}\n", answers.join(", "));
    }
    insta::assert_snapshot!(played);
}
