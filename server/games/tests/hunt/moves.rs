use crate::scene::before;

#[test]
fn the_five_motions_are_relative_to_the_heading() {
    let start = before(".../.1./...", ">");
    for (action, picture, heading) in [
        ("F", ".../..1/...", ">"),
        ("L", ".1./.../...", ">"),
        ("R", ".../.../.1.", ">"),
        ("l", ".../.1./...", "^"),
        ("r", ".../.1./...", "v"),
        ("N", ".../.1./...", ">"),
    ] {
        let after = start.play(action);
        assert_eq!([after.picture(), after.headings(), after.events(1)], [picture, heading, ""]);
    }
}

#[test]
fn a_step_into_a_wall_or_out_of_the_maze_fails() {
    for action in ["F", "L", "R"] {
        let after = before("1x", ">").play(action);
        assert_eq!([after.picture(), after.events(1)], ["1x", &format!("#f {action}")]);
    }
}

#[test]
fn all_who_step_for_one_cell_fail() {
    let after = before("1H2/x3x", ">^^").play("F L F");
    assert_eq!(after.picture(), "1H2/x3x");
    assert_eq!([1, 2, 3].map(|id| after.events(id)), ["#f F", "#f L", "#f F"]);
}

#[test]
fn two_agents_cannot_swap() {
    let after = before("12", "><").play("F F");
    assert_eq!([after.picture(), after.events(1), after.events(2)], ["12", "#f F", "#f F"]);
}

#[test]
fn a_step_fails_if_the_occupant_does_not_leave() {
    for other in ["N", "l", "S", "L"] {
        let after = before("12.", ">>").play(&format!("F {other}"));
        assert_eq!([after.picture(), after.events(1)], ["12.", "#f F"], "{other}");
    }
}

#[test]
fn a_queue_advances_together() {
    assert_eq!(before("213.", ">>>").play("F F F").picture(), ".213");
    assert_eq!(before(".213", "<<<").play("F F F").picture(), "213.");
}

#[test]
fn a_ring_of_four_rotates() {
    assert_eq!(before("12/43", ">v<^").play("F F F F").picture(), "41/32");
}

#[test]
fn a_failure_passes_back_along_a_queue() {
    let after = before("123.4", ">>><").play("F F F F");
    assert_eq!(after.picture(), "123.4");
    assert!((1..=4).all(|id| after.events(id) == "#f F"));
}

#[test]
fn an_outsider_stepping_into_a_ring_stops_all_of_it() {
    assert_eq!(before("125/43x", ">v<^<").play("F F F F F").picture(), "125/43x");
}

#[test]
fn an_agent_leaves_even_if_two_fail_to_take_its_place() {
    assert_eq!(before("132/x.x", "><v").play("F F F").picture(), "1.2/x3x");
}

#[test]
fn a_confused_agent_is_not_told_and_a_failure_names_what_it_asked_for() {
    let start = before("1c", ">").rule("confusion_success = 0");
    let results: Vec<_> = (0..40).map(|seed| start.seeded(seed).then("F, l")).collect();
    for after in &results {
        let expected = if after.headings() == "v" { "#C" } else { "#f l|#C" };
        assert_eq!([after.picture(), after.events(1)], [".1", expected]);
    }
    assert!(results.iter().any(|after| after.headings() == "v"));
}

#[test]
fn confusion_spares_shots_items_and_waiting() {
    let start = before("1c2", ">>").rule("confusion_success = 0").agent(1, "inventory = 'a'");
    let after = start.play("F N, S N, Ua N, N N");
    assert_eq!([after.picture(), after.headings()], [".12", ">>"]);
    assert_eq!((after.vitals(1)[2], after.vitals(2)[1]), (19, 80));
}
