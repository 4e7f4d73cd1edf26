//! rtGDL and rtGDL-II, with their game manager.

use arena_rules::{Chance, Event, Goal, Time, Timeline};

use crate::{load, spelled, term};

fn begin(rules: &str) -> Timeline {
    let rules =
        load(&format!("(role me) (goal me 0) (<= terminal (true ?t never)) {rules}")).unwrap();
    Timeline::new(rules.clone(), rules.start().unwrap(), Time::ZERO)
}

fn time(text: &str) -> Time {
    Time::parse(text).unwrap()
}

fn play(world: &mut Timeline, at: &str, made: &str) -> Event {
    world.plan(0, Some((time(at), term(made))));
    world.advance(Time::NEVER).unwrap()
}

fn state(world: &Timeline) -> String {
    let facts = world
        .state
        .timed_facts()
        .into_iter()
        .map(|(fact, left)| format!(" {fact}={}", left.unwrap()));
    format!("{}:{}", world.now(), facts.collect::<String>())
}

const LAMP: &str = "(init 1.50 lit) (<= (legal me tap) (true ?t lit))
    (<= (next 2 dark) (expired lit)) (<= (next 1.5 lit) (expired dark))
    (<= (next ?t ?f) (true ?t ?f))
    (<= (next infinity (tapped ?t)) (does me tap) (true ?t lit))";

#[test]
fn facts_age_and_expire_and_a_time_can_be_copied() {
    let mut world = begin(LAMP);
    play(&mut world, "0.25", "tap");
    assert_eq!(state(&world), "0.25: lit=1.25 (tapped 1.25)=infinity");
    assert!(world.advance(Time::NEVER).unwrap().is_expiry);
    assert_eq!(state(&world), "1.5: dark=2 (tapped 1.25)=infinity");
    world.run_until(time("3500.000001"), &mut Chance::new(0, 0)).unwrap();
    assert_eq!(state(&world), "3500.000001: lit=1.499999 (tapped 1.25)=infinity");
}

#[test]
fn an_expiry_comes_before_a_move_of_its_instant_and_a_refused_move_is_no_event() {
    let mut world = begin(LAMP);
    assert!(play(&mut world, "1.5", "tap").is_expiry);
    let refusal = world.advance(Time::NEVER).unwrap();
    assert_eq!((refusal.has_happened(), refusal.refused), (false, vec![(0, term("tap"))]));
    assert_eq!(state(&world), "1.5: dark=2");
}

#[test]
fn only_what_next_derives_survives_an_event() {
    let mut world = begin(
        "(init infinity old) (init 9 kept) (legal me go) (<= (next ?t kept) (true ?t kept)) (<= (next 2 kept) (does me go))",
    );
    play(&mut world, "1", "go");
    assert_eq!(state(&world), "1: kept=2 kept=8");
}

#[test]
fn the_game_ends_in_the_aged_state_if_it_is_terminal_there() {
    let rules = "(role me) (init 3 clock) (init infinity (score 70)) (legal me go) (<= (next ?t clock) (true ?t clock))
        (<= terminal (expired clock)) (<= (goal me ?n) (expired clock) (true infinity (score ?n)))";
    let rules = load(rules).unwrap();
    let mut world = Timeline::new(rules.clone(), rules.start().unwrap(), Time::ZERO);
    let event = play(&mut world, "3", "go");
    assert_eq!((event.has_stepped, world.state.is_over().unwrap()), (false, true));
    assert_eq!(world.state.goal(0).unwrap(), Goal::Points(70));
}

#[test]
fn a_lifetime_of_zero_expires_at_once_and_endless_events_are_a_fault() {
    let mut world = begin(
        "(legal me go) (init 1 fuse) (<= (next 0 spark) (expired fuse)) (<= (next infinity fire) (expired spark))",
    );
    world.run_until(time("1"), &mut Chance::new(0, 0)).unwrap();
    assert_eq!(state(&world), "1: fire=infinity");
    let mut world = begin("(legal me go) (init 1 fuse)\n(<= (next 0 fuse) (expired fuse))");
    let fault = world.run_until(time("2"), &mut Chance::new(0, 0)).unwrap_err();
    assert!(
        fault.to_string().starts_with("game.kif:2:1: there are more than 1000 events at time 1"),
        "{fault}"
    );
}

const RAIN: &str = "(role random) (init infinity dry) (legal me shelter)
    (<= (legal random (rain 4 hard)) (true infinity dry))
    (<= (next infinity wet) (does random (rain ?t ?how)))";

#[test]
fn chance_moves_after_a_uniform_delay_and_drops_a_move_that_is_no_longer_legal() {
    let (start, mut quarters) = (begin(RAIN), [0; 4]);
    for seed in 0..2000 {
        let mut world = start.clone();
        world.draw(&mut Chance::new(seed, 0)).unwrap();
        let planned = world.due();
        world.draw(&mut Chance::new(seed, 1)).unwrap();
        world.advance(Time::NEVER).unwrap();
        assert_eq!(state(&world), format!("{planned}: wet=infinity"));
        quarters[(planned.0 / 1_000_001) as usize] += 1;
    }
    assert!(quarters.iter().all(|count| (430..570).contains(count)), "{quarters:?}");
    let mut world = start;
    world.draw(&mut Chance::new(0, 0)).unwrap();
    play(&mut world, "0", "shelter");
    world.draw(&mut Chance::new(0, 0)).unwrap();
    assert_eq!(world.due(), Time::NEVER);
}

#[test]
fn a_role_notices_only_an_event_that_changes_its_percepts() {
    let mut world = begin(
        "(role you) (goal you 0) (init 5 fuse) (init infinity (door shut))
         (legal me creep) (legal me knock) (legal me open)
         (<= (next ?t fuse) (true ?t fuse))
         (<= (next infinity (door open)) (does me open))
         (<= (next infinity (door ?x)) (true infinity (door ?x)) (not (does me open)))
         (<= (sees you (door ?x)) (true infinity (door ?x)))
         (<= (sees you (left ?t)) (true ?t fuse))
         (<= (sees you noise) (does me knock))",
    );
    assert_eq!(spelled(world.state.percepts(1)), "(door shut) (left 5)");
    for (at, made, noticed, percepts) in [
        ("1", "creep", false, "(door shut) (left 4)"),
        ("2", "knock", true, "(door shut) (left 3) noise"),
        ("3", "knock", true, "(door shut) (left 2) noise"),
        ("4", "open", true, "(door open) (left 1)"),
        ("4.5", "open", false, "(door open) (left 0.5)"),
        ("9", "creep", true, "(door open)"),
    ] {
        play(&mut world, at, made);
        assert_eq!(
            (world.state.has_noticed(1), &*spelled(world.state.percepts(1))),
            (noticed, percepts),
            "{at}"
        );
    }
}
