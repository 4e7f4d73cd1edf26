use arena_games::Prompt;

use crate::scene::{Scene, before, configure};

#[test]
fn the_first_message_gives_the_terms() {
    let scene = before("1.2", "><").play("");
    assert_eq!(
        scene.prompted(2, Prompt { first: true, refused: None }),
        "#I 2 10 -5 2 1000|#F 1x|#Lx|#Rx|#lx|#rx|#H 100|#A 100|#e 1 100 100 T|"
    );
}

#[test]
fn ahead_runs_to_the_first_wall_and_sees_past_agents() {
    assert_eq!(before("1.2a3.xH", ">>>").play("").told(1, "F"), "#F 2a3 x");
}

#[test]
fn the_sides_and_diagonals_turn_with_the_agent() {
    let told = |heading| before("HAa/V1M/RTC", heading).play("").told(1, "FLRlr");
    assert_eq!(told("^"), "#FAx|#LV|#RM|#lH|#ra");
    assert_eq!(told(">"), "#FMx|#LA|#RT|#la|#rC");
    assert_eq!(told("v"), "#FTx|#LM|#RV|#lC|#rR");
    assert_eq!(told("<"), "#FVx|#LT|#RA|#lR|#rH");
}

#[test]
fn a_diagonal_is_seen_whatever_stands_beside_it() {
    assert_eq!(before("2xH/x1x", "^^").play("").told(1, "lr"), "#l2|#rH");
}

#[test]
fn an_agent_hides_what_it_stands_on_except_from_the_map() {
    let after = before("12", ">>").ground(".H").agent(1, "inventory = 'M'").play("UM N");
    assert_eq!(after.told(1, "Fm"), "#F2x|#m H");
}

#[test]
fn the_enemy_line_describes_the_nearest_as_the_observer_sees_it() {
    for (headings, dir) in [("><^", 'T'), (">>^", 'A'), (">^^", 'L'), (">v^", 'R')] {
        let scene = before("1.23", headings).agent(2, "health = 31\narmor = 7").play("");
        assert_eq!(scene.told(1, "e"), format!("#e 2 31 7 {dir}"));
    }
    assert_eq!(before("1/2", "v>").play("").told(1, "e"), "#e 2 100 100 L");
}

#[test]
fn radar_counts_forward_and_left_and_lists_by_id() {
    let radar = |headings| {
        before("...3/.2x./1...", headings).agent(2, "inventory = 'R'").play("N UR N").told(2, "o")
    };
    assert_eq!(radar("^^^"), "#o -1 1 1|#o 1 -2 3");
    assert_eq!(radar("^>^"), "#o -1 -1 1|#o 2 1 3");
    assert_eq!(radar("^v^"), "#o 1 -1 1|#o -1 2 3");
    assert_eq!(radar("^<^"), "#o 1 1 1|#o -2 -1 3");
}

#[test]
fn the_map_has_every_row_whole_and_no_agents() {
    let after = before("xH2./..1./t...", "v<").agent(1, "inventory = 'M'").play("UM N");
    assert_eq!(after.told(1, "Mam"), "#M 4 3|#a 2 1|#mxH  |#m    |#m    ");
}

#[test]
fn agents_from_ten_up_show_as_zero_but_are_named_in_full() {
    let place = |x| format!("[[agent]]\nx = {x}\ny = 0\nheading = 'west'\ninventory = 'R'\n");
    let toml =
        format!("[rules]\nhealth = 1\narmor = 0\n{}", (0..12).map(place).collect::<String>());
    let scene = Scene::start(configure(&".".repeat(13), &toml).unwrap(), 12, 1);
    assert_eq!(scene.told(12, "Fe"), "#F00987654321x|#e 11 1 0 A");
    let scene = scene.then(&format!("UR {}", "N ".repeat(11)));
    assert!(scene.told(1, "o").ends_with("#o -11 0 12"));
    assert_eq!(scene.then(&format!("{}S", "N ".repeat(11))).events(12), "#K 12 11");
}

#[test]
fn lines_come_in_the_order_of_the_table() {
    let start =
        before("1cH2/x...", ">^").rule("confusion_success = 1").agent(1, "inventory = 'RM'");
    let sprung = start.play("UR N, UM N, F N");
    assert_eq!(
        sprung.prompted(1, Prompt { first: false, refused: Some(b"?") }),
        "#FH2x|#Lx|#R |#lx|#r |#H 100|#A 100|#f ?|#T C|#C|#e 2 100 100 L|#o 2 0 2|\
         #M 4 2|#a 1 0|#m  H |#mx   |"
    );
    assert_eq!(sprung.then("F N").told(1, "CPe"), "#C|#P H|#e 2 100 100 L");
}

#[test]
fn events_are_kept_until_told_and_kills_are_sorted() {
    let mut scene = before("312", "^<>").ground("H.H").rule("health = 1\narmor = 0").play("");
    let shoot = scene.setup.parse(b"S");
    scene.game.step(&[None, None, shoot.clone()]).unwrap();
    scene.game.step(&[None, shoot, None]).unwrap();
    assert_eq!(scene.events(1), "#K 2 1|#K 3 1");
}

#[test]
fn answers_are_read_with_any_spacing_and_extra_fields_but_exact_case() {
    let setup = configure(".", "").unwrap();
    let read = |text: &str| {
        let mut spelled = Vec::new();
        setup.spell(&setup.parse(text.as_bytes())?, &mut spelled);
        String::from_utf8(spelled).ok()
    };
    for (text, usual) in
        [("F", "F"), (" \tl", "l"), ("L 3", "L"), ("UH", "U H"), (" U \t a x", "U a"), ("U", "U")]
    {
        assert_eq!(read(text).as_deref(), Some(usual));
    }
    assert_eq!(["", " ", "f", "s", "uH", "7"].map(read), [const { None }; 6]);
}

#[test]
fn golden_transcript_of_a_scripted_fight() {
    let maze = "xxxxxxx\nx M c x\nx xRx x\nx a T x\nxxxxxxx";
    let mut scene =
        Scene::start(configure(maze, "[rules]\narmor = 20\nmap_turns = 3").unwrap(), 3, 11);
    let script =
        ["F", "S", "r", "F", "UM", "S", "F", "L", "UR", "S", "l", "UT", "F", "S", "R", "Ua", "F"];
    let mut text = String::new();
    for turn in 0..60 {
        let actions = [1, 3, 5].map(|stride| script[turn * stride % script.len()]).join(" ");
        scene = scene.then(&actions);
        text += &format!("{actions:<9}{}  {:016x}\n", scene.picture(), scene.game.digest());
        (1..=3)
            .for_each(|id| text += &format!("  {id}: {}\n", scene.prompted(id, Prompt::default())));
    }
    insta::assert_snapshot!(text);
}
