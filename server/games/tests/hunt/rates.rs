//! Seeded, so these never fail by luck.

use crate::scene::{assert_rate, before, outcomes};

#[test]
fn a_shot_hits_with_probability_k_over_d_squared() {
    const SHOTS: u32 = 6000;
    for (first, k) in [("N N", 20.0), ("UV N", 60.0)] {
        for d in [1, 4, 5, 7, 8, 12, 30] {
            let start = before(&format!("1{}2", ".".repeat(d - 1)), ">>");
            let start = start.rule("ammo = 9999\narmor_damage = 0\nacuity_turns = 9999");
            let mut scene = start.agent(1, "inventory = 'V'").play(first);
            let mut hits = 0;
            for _ in 0..SHOTS {
                scene = scene.then("S N");
                hits += u32::from(scene.events(1).is_empty());
            }
            assert_rate(hits, SHOTS, f64::min(1.0, k / (d * d) as f64));
        }
    }
}

#[test]
fn a_confused_motion_succeeds_four_times_in_five_and_else_is_any_other() {
    const TRIALS: u32 = 2500;
    let start = before(".../1c./...", ">");
    let sober = before(".../1../...", ">");
    for asked in ["l", "r", "L", "R", "F"] {
        let result = |scene: crate::scene::Scene| scene.picture() + &scene.headings();
        let intended = result(sober.play(&format!("F, {asked}")));
        let seen = outcomes(TRIALS.into(), |seed| result(start.seeded(seed).then("F").then(asked)));
        assert_eq!(seen.len(), 5);
        for (outcome, count) in seen {
            assert_rate(count, TRIALS, if outcome == intended { 0.8 } else { 0.05 });
        }
    }
}
