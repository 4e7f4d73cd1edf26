//! The order of the ladder. `examples/ladder.rs` measures it closely.

#[path = "../examples/common/mod.rs"]
mod common;

use arena_agents::hunt::{ROSTER, by_name, learner::FEATURES};
use common::{duel, in_parallel, venue};

fn leads(one: &str, other: &str, games: u64) -> Vec<i64> {
    let maker = |name: &str| {
        let name = name.to_owned();
        move |seed| by_name(&name, seed).unwrap()
    };
    in_parallel(2_000_000..2_000_000 + games, |seed| {
        duel(&venue(seed, 1000), seed, [&maker(one), &maker(other)])
    })
}

#[test]
fn each_rung_beats_the_one_below() {
    for (one, other) in [
        ("reflex", "random"),
        ("learner", "reflex"),
        ("explorer", "reflex"),
        ("hunter", "explorer"),
    ] {
        let half_points: i64 = leads(one, other, 50).iter().map(|lead| lead.signum() + 1).sum();
        assert!(half_points >= 65, "{one} took {half_points}% from {other}");
    }
}

#[test]
fn every_agent_plays_the_same_again_for_its_seed() {
    for agent in ROSTER.agents {
        assert_eq!(leads(agent.name, "reflex", 4), leads(agent.name, "reflex", 4));
    }
}

#[test]
fn the_shipped_weights_are_for_the_present_features() {
    let names =
        include_str!("../src/hunt/learner.txt").lines().map(|line| line.split(' ').next().unwrap());
    assert_eq!(names.collect::<Vec<_>>(), FEATURES);
}
