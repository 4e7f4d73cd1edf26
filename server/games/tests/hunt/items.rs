use crate::scene::before;

#[test]
fn using_an_item_spends_one_and_says_so() {
    let after = before("1", ">").agent(1, "inventory = 'aaH'").play("Ua");
    assert_eq!((after.events(1).as_str(), after.badges(1).as_str()), ("#U a", "[Ha]"));
}

#[test]
fn using_what_one_lacks_fails() {
    for action in ["UH", "U", "Uz"] {
        let after = before("1", ">").agent(1, "inventory = 'a'").play(action);
        assert_eq!((after.events(1).as_str(), after.badges(1).as_str()), ("#f U", "[a]"));
    }
}

#[test]
fn first_aid_and_armor_repair_add_up_to_the_fresh_values() {
    let start = before("1", ">").rule("health = 90\narmor = 80\nfirst_aid = 40\narmor_repair = 30");
    let start = start.agent(1, "health = 20\narmor = 30\ninventory = 'HHAA'");
    assert_eq!(start.play("UH, UA").vitals(1), [60, 60, 10]);
    assert_eq!(start.play("UH, UA, UH, UA").vitals(1), [90, 80, 10]);
}

#[test]
fn healing_never_lowers_a_value() {
    let start = before("1", ">").rule("health = 50\narmor = 50");
    let after = start.agent(1, "health = 300\narmor = 70\ninventory = 'HA'").play("UH, UA");
    assert_eq!((after.vitals(1), after.events(1).as_str()), ([300, 70, 10], "#U A"));
}

#[test]
fn an_ammo_pack_adds_rounds_only_when_used() {
    let taken = before("1a", ">").rule("ammo_pack = 7").play("F");
    assert_eq!(taken.vitals(1)[2], 10);
    assert_eq!(taken.then("Ua").vitals(1)[2], 17);
}

#[test]
fn map_and_radar_show_in_the_next_n_messages() {
    let start =
        before("12", ">>").rule("map_turns = 2\nradar_turns = 3").agent(1, "inventory = 'MR'");
    for (item, tag, expected) in
        [("M", "M", [true, true, false, false]), ("R", "o", [true, true, true, false])]
    {
        let shown = [0, 1, 2, 3].map(|waits| {
            !start.play(&format!("U{item} N,{}", "N N,".repeat(waits))).told(1, tag).is_empty()
        });
        assert_eq!(shown, expected);
    }
}

#[test]
fn acuity_governs_the_next_n_actions() {
    let start = before("12", ">>").rule("hit_k = 0\nacuity_turns = 2").agent(1, "inventory = 'V'");
    let results = ["S N", "UV N, S N", "UV N, N N, S N", "UV N, N N, N N, S N"];
    assert_eq!(results.map(|turns| start.play(turns).events(1)), ["#f S", "", "", "#f S"]);
}

#[test]
fn starting_an_effect_again_restarts_it() {
    let start = before("1", ">").rule("map_turns = 5").agent(1, "inventory = 'MM'");
    assert_eq!(start.play("UM, N, UM").badges(1), "map 5");
}

#[test]
fn traps_are_armed_in_the_agents_own_cell() {
    let after = before("1..", ">").agent(1, "inventory = 'TC'").play("UT, F, UC, F");
    assert_eq!(after.picture(), "tc1");
}

#[test]
fn a_trap_cannot_be_armed_on_an_item_or_a_trap_and_is_kept() {
    let start = before("1", ">").agent(1, "inventory = 'TC'");
    let after = start.play("UC, UT");
    assert_eq!((after.events(1).as_str(), after.badges(1).as_str()), ("#f U", "[T]"));
    let after = start.ground("H").play("UT");
    assert_eq!((after.events(1).as_str(), after.badges(1).as_str()), ("#f U", "[TC]"));
}

#[test]
fn stepping_onto_any_item_takes_it() {
    let mut scene = before("1HAaVMRTC", ">").play("");
    for letter in "HAaVMRTC".chars() {
        scene = scene.then("F");
        assert_eq!(scene.events(1), format!("#P {letter}"));
    }
    assert_eq!((scene.picture().as_str(), scene.badges(1).as_str()), ("........1", "[HAaVMRTC]"));
}

#[test]
fn an_item_returns_at_the_end_of_turn_t_plus_n() {
    let start = before("1H.", ">").rule("item_respawn_turns = 3");
    assert_eq!(start.play("F, F, N").picture(), "..1");
    assert_eq!(start.play("F, F, N, N").picture(), ".H1");
}

#[test]
fn an_item_waits_until_its_cell_is_free() {
    let start = before("1H.", ">").rule("item_respawn_turns = 1").agent(1, "inventory = 'C'");
    assert_eq!(start.play("F, N, N, N").badges(1), "[HC]");
    assert_eq!(start.play("F, N, N, N, F").picture(), ".H1");
    assert_eq!(start.play("F, UC, F, N").picture(), ".c1");
}

#[test]
fn a_waiting_item_does_not_hold_up_a_later_one() {
    let after = before("1Hx/2a.", ">>").rule("item_respawn_turns = 1").play("F N, N F, N F");
    assert_eq!(after.picture(), ".1x/.a2");
}

#[test]
fn with_a_respawn_of_zero_an_item_never_returns() {
    let after = before("1H.", ">").rule("item_respawn_turns = 0").play(&"F,".repeat(200));
    assert_eq!(after.picture(), "..1");
}
