use crate::scene::{assert_uniform, before};

#[test]
fn a_trap_fires_on_whoever_steps_onto_it_and_is_then_gone() {
    let after = before("1c.", ">").rule("confusion_success = 1").play("F");
    assert_eq!(after.events(1), "#T C|#C");
    assert_eq!(after.then("F").picture(), "..1");
}

#[test]
fn a_trap_spares_its_owner_until_it_steps_back_on() {
    let armed = before("1.", "^").agent(1, "inventory = 'C'").play("UC, N, l, r");
    assert_eq!(armed.events(1), "");
    assert_eq!(armed.then("R, L").events(1), "#T C|#C");
}

#[test]
fn a_failed_step_springs_nothing() {
    assert_eq!(before("1t2", "><").play("F F").picture(), "1t2");
}

#[test]
fn a_teleport_draws_uniformly_from_the_free_cells_and_keeps_the_heading() {
    let start = before("1tHc2x..", ">^");
    assert_uniform(&["1.Hc2x..", "..Hc2x1.", "..Hc2x.1"], |seed| {
        let after = start.seeded(seed).then("F N");
        assert_eq!([after.headings(), after.events(1)], [">^", "#T T"]);
        after.picture()
    });
}

#[test]
fn with_no_free_cell_a_teleport_stays_put() {
    let after = before("1.", ">").ground("Ht").play("F");
    assert_eq!([after.picture(), after.events(1)], ["H1", "#T T"]);
}

#[test]
fn two_teleports_have_the_same_claim_on_the_last_free_cell() {
    let start = before("1.x2.x.", ">>").ground("HtxHtx.");
    assert_uniform(&["H.xH2x1", "H1xH.x2"], |seed| start.seeded(seed).then("F F").picture());
}

#[test]
fn confusion_shows_in_n_messages_and_governs_the_n_actions_that_answer_them() {
    let start = before("1c", ">").rule("confusion_turns = 2\nconfusion_success = 0");
    for (turns, confused) in [("F", true), ("F, N", true), ("F, N, N", false)] {
        let scene = start.play(turns);
        assert_eq!(scene.told(1, "C") == "#C", confused);
        assert_eq!(scene.then("l").headings() != "^", confused);
    }
}

#[test]
fn only_the_owner_sees_an_armed_trap() {
    let start = before("21.c", ">>").agent(1, "inventory = 'TM'").agent(2, "inventory = 'M'");
    let after = start.play("UT N, F N, l N, l N, UM UM");
    assert_eq!(after.picture(), "2t1c");
    assert_eq!([after.told(1, "Fm"), after.told(2, "Fm")], ["#Ft2x|#m t  ", "#F 1 x|#m    "]);
}

#[test]
fn a_sprung_trap_leaves_its_owners_map() {
    let after = before("21.", ">>").agent(1, "inventory = 'CM'").play("UC N, F N, UM F");
    assert_eq!([after.told(1, "m"), after.events(2)], ["#m   ", "#T C|#C"]);
}

#[test]
fn traps_stay_their_owners_after_death() {
    let start = before("21.", ">>").agent(1, "health = 1\narmor = 0\ninventory = 'T'");
    let after = start.play("UT N, F N, N S");
    assert_eq!([after.picture(), after.events(1)], ["2t1", "#K 2 1"]);
    assert!(
        ["N N", "l N", "l N, l N", "r N"].iter().any(|turns| {
            start.play(&format!("UT N, F N, N S, {turns}")).told(1, "F") == "#Ft2x"
        })
    );
}
