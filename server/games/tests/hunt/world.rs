use crate::scene::{Scene, assert_uniform, before, configure, seat};

#[test]
fn agents_start_uniformly_on_the_free_cells_with_a_random_heading() {
    let setup = configure(".Hx.t.", "").unwrap();
    let start = |seed| Scene::start(setup.clone(), 1, seed);
    assert_uniform(&["1Hx.t.", ".Hx1t.", ".Hx.t1"], |seed| start(seed).picture());
    assert_uniform(&["^", ">", "v", "<"], |seed| start(seed).headings());
}

#[test]
fn nobody_is_drawn_onto_a_later_agents_fixed_start() {
    let setup = configure("..", "[[agent]]\n[[agent]]\nx = 0\ny = 0").unwrap();
    assert!((0..30).all(|seed| Scene::start(setup.clone(), 2, seed).picture() == "21"));
}

#[test]
fn the_file_gives_the_first_life_and_the_rules_give_the_next() {
    let start =
        before("21c.", ">>").rule("health = 70\narmor = 60\nammo = 5\nconfusion_success = 1");
    let scene =
        start.agent(1, "health = 9\narmor = 8\nammo = 7\ninventory = 'RMV'").play("UR N, F N");
    assert_eq!(
        (scene.vitals(1), scene.badges(1).as_str()),
        ([9, 8, 7], "radar 49 confused 50 [VM]")
    );
    let revived = scene.then("N S");
    assert_eq!((revived.vitals(1), revived.badges(1).as_str()), ([70, 60, 5], ""));
    assert_eq!(revived.told(1, "HACKo"), "#H 70|#A 60|#K 2 1");
}

#[test]
fn revival_draws_uniformly_from_the_free_cells_with_a_random_heading() {
    let start = before("12Hcx.", ">^").agent(2, "health = 1\narmor = 0");
    let after = |seed| start.seeded(seed).then("S N");
    assert_uniform(&["12Hcx.", "1.Hcx2"], |seed| after(seed).picture());
    assert_uniform(&[">^", ">>", ">v", "><"], |seed| after(seed).headings());
}

#[test]
fn with_no_free_cell_revival_takes_any_floor_without_an_agent_and_touches_nothing() {
    let start = before("12.", ">^").ground(".Ht").agent(2, "health = 1\narmor = 0");
    assert_uniform(&["12t", "1H2"], |seed| {
        let after = start.seeded(seed).then("S N");
        assert_eq!([after.events(2), after.badges(2)], ["#K 1 2", ""]);
        after.picture()
    });
}

#[test]
fn the_last_free_cells_of_a_crowded_maze_are_still_drawn_uniformly() {
    let items = "H".repeat(200);
    let setup = configure(&format!(".{items}."), "").unwrap();
    assert_uniform(&[&format!("1{items}."), &format!(".{items}1")], |seed| {
        Scene::start(setup.clone(), 1, seed).picture()
    });
}

#[test]
fn the_dead_are_revived_before_items_return() {
    let start = before("21H", ">>").ground(".aH").rule("item_respawn_turns = 1");
    let after = start.agent(1, "health = 1\narmor = 0").play("F N, N S");
    assert_eq!(after.picture(), "2a1");
    assert_eq!(after.field().things.len(), 1);
}

#[test]
fn an_agent_that_drops_out_leaves_the_maze_for_good() {
    let mut scene = before("12.", ">>").agent(1, "inventory = 'R'").play("UR N");
    scene.game.withdraw(seat(2));
    assert_eq!(scene.told(1, "Feo"), "#F  x");
    assert!(!scene.game.must_act(seat(2)));
    assert_eq!(scene.then("F F").picture(), ".1.");
}

#[test]
fn a_match_ends_after_its_turns() {
    let scene = before("1", ">").play(&"N,".repeat(999));
    assert!(!scene.game.is_over());
    assert!(scene.then("N").game.is_over());
}

#[test]
fn more_agents_than_floor_cells_are_refused() {
    let setup = configure(".xH", "").unwrap();
    assert!(setup.admits(2).is_ok());
    assert!(setup.admits(3).unwrap_err().cause.contains("3 agents do not fit"));
}
