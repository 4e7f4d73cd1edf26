use crate::scene::before;

#[test]
fn a_shot_spends_one_round_whether_or_not_it_hits() {
    let after = before("1.2", ">>").play("S S");
    assert_eq!([after.vitals(1)[2], after.vitals(2)[2]], [9, 9]);
    assert_eq!([after.events(1), after.events(2)], ["", "#f S"]);
}

#[test]
fn the_target_is_the_nearest_agent_ahead() {
    let after = before("41H23", ">^^^").play("S N N N");
    assert_eq!([2, 3, 4].map(|id| after.vitals(id)[1]), [80, 100, 100]);
}

#[test]
fn a_wall_stops_a_shot() {
    let after = before("1x2", ">^").play("S N");
    assert_eq!((after.events(1).as_str(), after.vitals(2)), ("#f S", [100, 100, 10]));
}

#[test]
fn the_next_cell_is_at_distance_one() {
    let start = before("12", ">^").rule("hit_k = 1");
    assert!((0..50).all(|seed| start.seeded(seed).then("S N").events(1).is_empty()));
}

#[test]
fn a_miss_hits_nobody_else() {
    let start = before("1.23", ">^^").rule("hit_k = 2");
    let results: Vec<_> = (0..40).map(|seed| start.seeded(seed).then("S N N")).collect();
    assert!(results.iter().any(|after| after.events(1) == "#f S" && after.vitals(2)[1] == 100));
    assert!(results.iter().all(|after| after.vitals(3)[1] == 100));
}

#[test]
fn without_a_round_the_shot_fails() {
    let after = before("12", ">^").agent(1, "ammo = 0").play("S N");
    assert_eq!((after.events(1).as_str(), after.vitals(2)[1]), ("#f S", 100));
}

#[test]
fn a_fresh_agent_loses_0_8_16_24_32_and_dies_on_the_sixth_hit() {
    let mut scene = before("12.", ">^").play("");
    for (health, armor) in [(100, 80), (92, 60), (76, 40), (52, 20), (20, 0)] {
        scene = scene.then("S N");
        assert_eq!(scene.vitals(2), [health, armor, 10]);
    }
    assert_eq!(scene.then("S N").events(2), "#K 1 2");
}

#[test]
fn injury_is_rounded_half_up_exactly() {
    for (divisor, armor, injury) in
        [("2", 99, 1), ("2.5", 99, 0), ("0.8", 98, 3), ("4.4", 67, 8), ("3", 0, 33)]
    {
        let start = before("12", ">^").rule(&format!("injury_divisor = {divisor}"));
        let after = start.agent(2, &format!("armor = {armor}")).play("S N");
        assert_eq!(after.vitals(2)[0], 100 - injury, "{armor} armor, divisor {divisor}");
    }
}

#[test]
fn every_hit_of_a_turn_uses_the_armor_from_its_start() {
    let after = before("132", "><^").agent(3, "armor = 50").play("S S N");
    assert_eq!(after.vitals(3), [60, 10, 10]);
}

#[test]
fn armor_stops_at_zero() {
    assert_eq!(before("12", ">^").agent(2, "armor = 5").play("S N").vitals(2), [62, 0, 10]);
}

#[test]
fn a_dying_agents_shot_still_counts() {
    let after = before("12..", "><").rule("health = 40").rule("armor = 0").play("S S");
    assert_eq!([after.score(1), after.score(2)], [(5, 1, 1), (5, 1, 1)]);
    assert_eq!(after.events(1), "#K 1 2|#K 2 1");
}

#[test]
fn a_dying_agents_item_use_or_move_is_dropped_without_a_failure() {
    let start = before("12H/x..", ">>").agent(2, "health = 1\narmor = 0\ninventory = 'HT'");
    for action in ["UH", "UT", "UV", "F", "L"] {
        let after = start.play(&format!("S {action}"));
        assert_eq!(after.events(2), "#K 1 2", "{action}");
        assert!(after.picture().contains('H') && !after.picture().contains('t'));
    }
}

#[test]
fn the_dead_leave_their_cell_at_once() {
    let after = before("12./.3.", ">^^").agent(2, "health = 1\narmor = 0").play("S N F");
    assert!(after.picture().starts_with("13"));
}

#[test]
fn everyone_who_hit_gets_the_kill_and_the_victim_pays_once() {
    let start = before("132/4..", "><^v").rule("kill_points = 7").rule("death_points = -2");
    let after = start.agent(3, "health = 1\narmor = 0").play("S S N N");
    assert_eq!([1, 2, 3].map(|id| after.score(id)), [(7, 1, 0), (7, 1, 0), (-2, 0, 1)]);
    assert_eq!([1, 2, 3, 4].map(|id| after.events(id)), ["#K 1 3", "#K 2 3", "#K 1 3|#K 2 3", ""]);
}

#[test]
fn shots_come_before_items_and_moves() {
    let start = before("12/..", ">v").agent(2, "armor = 0\ninventory = 'A'");
    assert_eq!(start.play("S UA").vitals(2), [60, 50, 10]);
    let after = start.play("S F");
    assert_eq!((after.picture().as_str(), after.vitals(2)[0]), ("1./.2", 60));
}
