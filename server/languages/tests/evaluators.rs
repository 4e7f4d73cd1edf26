//! The Datalog evaluator and the compiled circuit, against each other and against known numbers.

#[path = "evaluators/compare.rs"]
mod compare;
#[path = "evaluators/random_rules.rs"]
mod random_rules;

use std::collections::HashMap;

use arena_rules::{Chance, Goal, IllegalMove, LONGEST_GAME, State, Term, Totals, random_moves};
use compare::{compare, load, play};
use proptest::prelude::*;

const NOUGHTS: &str = include_str!("games/noughts.kif");
const FLOOD: &str = include_str!("games/flood.kif");
const BIDS: &str = include_str!("games/bids.kif");
const SHELLS: &str = include_str!("games/shells.kif");
const TALLY: &str = include_str!("games/tally.kif");

/// The compiled state after some joint moves.
fn after(start: &dyn State, joints: &[&str]) -> Box<dyn State> {
    let mut state = start.fork();
    joints.iter().for_each(|joint| play(&mut *state, &Term::parse_all(joint).unwrap()));
    state
}

fn compiled(text: &str) -> Box<dyn State> {
    let state = load(text).start_for_search().unwrap();
    assert_eq!(state.evaluator(), "circuit");
    state
}

fn run(starts: &[&dyn State], each: u32, longest: u32) -> Vec<Totals> {
    starts[0].playouts(2).run(starts, each, longest, &mut Chance::new(3, 0)).unwrap()
}

fn numbers(relation: &str, numbers: impl Iterator<Item = usize>) -> String {
    numbers.map(|number| format!("({relation} {number})")).collect()
}

#[test]
fn the_evaluators_agree_on_the_written_games() {
    for text in [NOUGHTS, FLOOD, BIDS, SHELLS] {
        compare(&*load(text), 12, 80);
    }
}

#[test]
fn a_batch_may_have_more_games_than_there_are_lanes() {
    compare(&*load(SHELLS), 600, 7);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_evaluators_agree_on_random_rules(text in random_rules::game()) {
        compare(&*load(&text), 3, 12);
    }
}

#[test]
fn a_ring_that_is_cut_off_does_not_keep_itself_wet() {
    let mut state = after(&*compiled(FLOOD), &["(switch b) rest"]);
    assert_eq!(state.legal_terms(1).unwrap(), Term::parse_all("(switch b) (switch g)").unwrap());
}

#[test]
fn scores_may_be_missing_several_or_not_numbers() {
    let start = compiled(BIDS);
    let goals = |joints| [0, 1, 2].map(|role| after(&*start, joints).goal(role).unwrap());
    let joints = ["(bid 4) (bid 1) (bid 1)", "(bid 3) (bid 2) (bid 2)"];
    assert_eq!(goals(&joints[..1]), [Goal::Points(4), Goal::Missing, Goal::Missing]);
    assert_eq!(goals(&joints), [Goal::Several, Goal::Missing, Goal::Missing]);
    let worded = "(role r) (legal r go) (<= terminal (true end)) (goal r (a draw))";
    assert_eq!(compiled(worded).goal(0).unwrap(), Goal::NotANumber);
}

#[test]
fn a_relation_that_never_changes_may_deny_itself_atom_by_atom() {
    let rules = "(role r) (n 1) (n 2) (kind 1 odd) (<= (kind ?n even) (n ?n) (not (kind ?n odd)))
        (<= (init (at ?n)) (kind ?n even)) (<= (legal r (go ?n ?k)) (kind ?n ?k))
        (<= (next (at ?n)) (does r (go ?n ?k))) (<= terminal (true (at 1))) (goal r 7)";
    compare(&*load(rules), 2, 10);
}

#[test]
fn a_relation_that_never_changes_may_need_itself_inside_an_or() {
    let rules = "(role r) (n 1) (n 2) (n 3) (link 1 2) (link 2 3) (reached 1)
        (<= (reached ?b) (link ?a ?b) (or (reached ?a) (link ?b ?b)))
        (<= (legal r (go ?n)) (n ?n) (reached ?n)) (<= terminal (true end)) (goal r 7)";
    assert_eq!(compiled(rules).legal_terms(0).unwrap().len(), 3);
}

#[test]
fn facts_that_are_made_from_each_other_all_read_the_old_state() {
    let rules = "(role r) (legal r turn) (legal r mix) (init a) (init c) (goal r 1)
        (<= (next a) (true b) (does r turn)) (<= (next a) (not (true c)) (does r mix))
        (<= (next b) (true c) (does r turn)) (<= (next b) (true a) (not (true b)))
        (<= (next c) (true a)) (<= (next d) (not (true c))) (<= (next e) (true d) (true b))
        (<= terminal (true a) (true e) (true c))";
    compare(&*load(rules), 20, 30);
}

#[test]
fn loops_that_are_too_long_together_are_not_compiled() {
    let rules = |pipes: usize| {
        let links: String = (0..7000).map(|at| format!("(link {at} {})", at + 1)).collect();
        let text = format!(
            "(role r) (goal r 1) {links} {} (<= (legal r (cut ?x)) (link ?x ?y))
            (<= (next (cut ?x)) (does r (cut ?x))) (<= (wet ?p ?p) (pipe ?p) (true (cut ?p)))
            (<= (wet ?p ?y) (wet ?p ?x) (link ?x ?y) (not (true (cut ?y))))
            (<= (wet ?p ?x) (wet ?p ?y) (link ?x ?y) (not (true (cut ?x))))
            (<= terminal (wet ?p 7000))",
            numbers("pipe", 0..pipes),
        );
        load(&text).start_for_search().unwrap().evaluator()
    };
    assert_eq!([1, 6].map(rules), ["circuit", "datalog"]);
}

#[test]
fn the_cost_of_a_step_counts_its_legal_moves() {
    let cost = |moves: usize| {
        let rules = format!(
            "(role r) {} (<= (legal r (go ?n)) (n ?n)) (<= (next end) (does r (go 0)))
            (<= terminal (true end)) (goal r 1)",
            numbers("n", 0..moves),
        );
        compiled(&rules).step_cost().unwrap()
    };
    assert_eq!([20, 2000].map(cost), [256, 4096]);
}

#[test]
fn the_longest_body_compiles() {
    let facts = numbers("n", 0..1000);
    let body: String = (0..1000).map(|number| format!("(true (on {number}))")).collect();
    let rules = format!(
        "(role r) {facts} (<= (init (on ?n)) (n ?n)) (legal r go) (goal r 1) (<= terminal {body})"
    );
    assert!(compiled(&rules).is_over().unwrap());
}

#[test]
fn the_first_player_wins_noughts_and_crosses_737_times_in_1260() {
    const GAMES: u32 = 1_000_000;
    let totals = &run(&[&*compiled(NOUGHTS)], GAMES, LONGEST_GAME)[0];
    // A win is 100 points and a draw is 1 for each.
    let draws = (100 * i64::from(GAMES) - totals.points[0] - totals.points[1]) / 98;
    let share = |games: i64| games as f64 / f64::from(GAMES);
    // Each bound is four standard deviations.
    assert!((share((totals.points[0] - draws) / 100) - 737.0 / 1260.0).abs() < 0.002);
    assert!((share(draws) - 8.0 / 63.0).abs() < 0.0014);
    assert!((share(totals.steps as i64) - 3203.0 / 420.0).abs() < 0.0052);
}

#[test]
fn lanes_draw_uniformly_from_any_number_of_moves() {
    const GAMES: u32 = 40_000;
    // The first move says which numbers may be picked. The role of the number that is picked scores.
    let sets =
        [vec![7], vec![0, 99], (0..100).collect(), (14..31).collect(), vec![3, 44, 45, 90, 91]];
    let listed = sets
        .iter()
        .enumerate()
        .map(|(set, all)| numbers(&format!("in {set}"), all.iter().copied()));
    let rules = format!(
        "{} {} (init first) (<= (legal 0 (use ?s)) (true first) (in ?s ?n))
        (<= (legal 0 (pick ?n)) (true (set ?s)) (in ?s ?n)) (<= (legal ?r wait) (role ?r) (distinct ?r 0))
        (<= (next (set ?s)) (does 0 (use ?s))) (<= (next (got ?n)) (does 0 (pick ?n)))
        (<= terminal (true (got ?n))) (<= (goal ?n 1) (true (got ?n)))",
        numbers("role", 0..100),
        listed.collect::<String>(),
    );
    let start = compiled(&rules);
    let joint = |set| format!("(use {set}){}", " wait".repeat(99));
    let starts: Vec<_> = (0..sets.len()).map(|set| after(&*start, &[&joint(set)])).collect();
    let starts: Vec<&dyn State> = starts.iter().map(|state| &**state).collect();
    for (set, totals) in sets.iter().zip(run(&starts, GAMES, 5)) {
        let mean = f64::from(GAMES) / set.len() as f64;
        assert_eq!(set.iter().map(|&number| totals.points[number]).sum::<i64>(), i64::from(GAMES));
        for &number in set {
            assert!((totals.points[number] as f64 - mean).abs() < 4.5 * mean.sqrt(), "{number}");
        }
    }
}

#[test]
fn each_start_gets_its_own_games() {
    let start = compiled(NOUGHTS);
    let joints =
        [1, 2, 3, 5, 8, 7, 4, 6, 9].into_iter().enumerate().map(|(turn, square)| match turn % 2 {
            0 => format!("(take {square}) wait"),
            _ => format!("wait (take {square})"),
        });
    let joints: Vec<String> = joints.collect();
    let joints: Vec<&str> = joints.iter().map(String::as_str).collect();
    let states = [7, 8, 9, 0].map(|steps| after(&*start, &joints[..steps]));
    for each in [0, 1, 100, 777] {
        let totals = run(&states.each_ref().map(|state| &**state), each, 3);
        let (games, draws) = (u64::from(each), vec![i64::from(each); 2]);
        let expected =
            [2, 1, 0, 3].map(|steps| Totals { steps: steps * games, points: draws.clone() });
        assert_eq!(totals, expected);
    }
}

#[test]
fn a_game_with_no_end_stops_after_the_longest() {
    let rules = "(role r) (legal r on) (legal r off) (<= (next lit) (does r on))
        (<= terminal (true never)) (goal r 2)";
    for each in [1, 1300] {
        let games = u64::from(each);
        let expected = Totals { steps: 50 * games, points: vec![2 * games as i64] };
        assert_eq!(run(&[&*compiled(rules)], each, 50), [expected]);
    }
}

#[test]
fn keys_are_equal_just_if_the_facts_are() {
    let (start, mut chance) = (compiled(NOUGHTS), Chance::new(4, 0));
    let (mut keys, mut facts) = (HashMap::new(), HashMap::new());
    for _ in 0..500 {
        let mut state = start.fork();
        while !state.is_over().unwrap() {
            let mut moves = [None; 2];
            random_moves(&mut *state, &mut moves, &mut Vec::new(), &mut chance).unwrap();
            state.step(&moves).unwrap();
            assert_eq!(*keys.entry(state.facts()).or_insert(state.key()), state.key());
            assert_eq!(*facts.entry(state.key()).or_insert(state.facts()), state.facts());
        }
    }
}

#[test]
fn threads_share_one_compiled_game() {
    let rules = load(FLOOD);
    let play = || run(&[&*rules.start_for_search().unwrap()], 2000, LONGEST_GAME);
    let all = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(play)).map(|it| it.join().unwrap())
    });
    assert_eq!(all, [(); 3].map(|()| play()));
}

#[test]
fn a_batch_refuses_an_illegal_move_and_changes_nothing() {
    let mut batch = after(&*compiled(NOUGHTS), &["(take 1) wait"]).batch(2).unwrap();
    let mut facts = [(); 2].map(|()| vec![false; 2 * batch.facts().len()]);
    batch.write_facts(&mut facts[0]);
    let (wait, taken, free) = (9, 0, 1);
    assert_eq!(batch.step(&[wait, free, wait, taken]), Err(IllegalMove { game: 1, role: 1 }));
    assert_eq!(batch.step(&[10, free, wait, free]), Err(IllegalMove { game: 0, role: 0 }));
    batch.write_facts(&mut facts[1]);
    assert_eq!(facts[0], facts[1]);
    assert_eq!(batch.step(&[wait, free, wait, free]), Ok(()));
}

#[test]
fn a_game_beyond_the_budget_is_still_played() {
    let wide = format!(
        "(role r) {} (init (at 1 1 1 1)) (<= (legal r (go ?n)) (n ?n))
        (<= (next (at ?b ?c ?d ?n)) (true (at ?a ?b ?c ?d)) (does r (go ?n)))
        (<= terminal (not (true (at 1 1 1 1)))) (goal r 100)",
        numbers("n", 2..100),
    );
    for text in [TALLY, &wide] {
        let state = load(text).start_for_search().unwrap();
        assert_eq!(state.evaluator(), "datalog");
        assert!(state.batch(1).is_none());
        let totals = state.playouts(1).run(&[&*state], 2, 9, &mut Chance::new(0, 0)).unwrap();
        assert_eq!(totals[0].points, [200]);
    }
}

#[test]
fn a_real_time_game_is_not_compiled() {
    let rules = "(role r) (init 1 lit) (legal r go) (<= terminal (expired lit)) (goal r 1)";
    assert_eq!(load(rules).start_for_search().unwrap().evaluator(), "datalog");
}
