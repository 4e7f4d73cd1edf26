//! Mazes and settings.

use arena_games::{
    Game, Source, Spec,
    frame::Pos,
    hunt::{Blueprint, Hunt, Maze, generate},
    settings::Settings,
};
use proptest::prelude::*;

use crate::scene::configure;

fn maze(text: &str) -> Maze {
    Maze::parse(&Source::decode("m.txt", text.as_bytes())).unwrap()
}

#[track_caller]
fn assert_refused(maze: &str, toml: &str, expected: &str) {
    let message = configure(maze, toml).err().expect("it was accepted").to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn a_maze_may_use_other_symbols_comments_blank_lines_and_short_rows() {
    let read = maze("; a title\n\n#X.H  ; note\n   \nx\n t  c  ");
    assert_eq!(read.rows(), ["xx H.", "x   .", " t  c"]);
    assert_eq!(maze(&read.rows().join("\n")), read);
}

#[test]
fn a_bad_maze_is_refused_with_line_and_column() {
    assert_refused("; é\nxxx\nx\tx", "", "test.txt:3:2: a maze cannot contain a tab");
    assert_refused("x é", "", "test.txt:1:3: 'é' (U+00E9) is not a maze character");
    assert_refused("x1", "", "[[agent]]");
    assert_refused("xx\n; nothing else", "", "no floor");
    assert_refused("", "", "no floor");
}

#[test]
fn a_maze_may_be_1024_cells_each_way_and_no_more() {
    assert_eq!(maze(&format!("{}\n", ".".repeat(1024)).repeat(1024)).floor_count(), 1024 * 1024);
    assert_refused(&".".repeat(1025), "", "1:1025: this maze has more than 1024 columns");
    assert_refused(&".\n".repeat(1025), "", "1025:1: this maze has more than 1024 rows");
}

#[test]
fn unreachable_cells_are_those_outside_the_largest_region() {
    assert_eq!(maze("Hx...\nx.x..").unreachable(), [Pos { x: 0, y: 0 }, Pos { x: 1, y: 1 }]);
}

#[test]
fn a_bad_setting_is_refused_with_its_place_and_cure() {
    for (toml, expected) in [
        ("[rules]\namo = 3", "test.toml:2:1: unknown key `rules.amo`; did you mean `rules.ammo`?"),
        ("ammo = 3", "It belongs under [rules]"),
        ("[rulez]\nammo = 3", "did you mean `rules`?"),
        ("\"rules.ammo\" = 3", "unknown key"),
        (
            "[rules]\narmor = 101",
            "2:9: `rules.armor` cannot be 101; use a whole number from 0 to 100",
        ),
        ("[rules]\nhealth = 0", "from 1 to 1000000"),
        ("[rules]\nammo = 1.5", "cannot be 1.5"),
        ("[rules]\ninjury_divisor = 0", "use a number from 0.001"),
        ("[rules]\nconfusion_success = nan", "use a number from 0 to 1"),
        ("[rules]\ninjury_divisor = 2,5", "decimal point"),
        (
            "[rules]\nammo = 1\nammo = 2",
            "3:1: this is not valid TOML: duplicate key; give each key",
        ),
        ("rules = 3", "a line [rules]"),
        ("[agent]\nx = 0", "double brackets"),
        ("[[agent]]\nx = 0", "only one of `x` and `y`"),
        ("[[agent]]\nx = 1\ny = 0", "in the wall"),
        ("[[agent]]\nx = 3\ny = 0", "from 0 to 2"),
        (
            "[[agent]]\nx = 0\ny = 0\n[[agent]]\nx = 0\ny = 0",
            "4:1: agents 1 and 2 start in one cell",
        ),
        ("[[agent]]\nheading = 'nort'", "did you mean `north`?"),
        ("[[agent]]\nheading = “east”", "straight quotes"),
        ("[[agent]]\ninventory = 'Rm'", "'m' is not an item"),
        ("[[agent]]\nhelth = 3", "did you mean `agent.health`?"),
    ] {
        assert_refused(".x.", toml, expected);
    }
}

#[test]
fn a_flag_beats_the_file_and_takes_the_blame_for_its_value() {
    let mut settings =
        Settings::parse(&Source::decode("", b"[rules]\nammo = 1\narmor = 2")).unwrap();
    settings.set("rules.ammo", "20", "--set");
    settings.set("rules.health", "lots", "--set rules.health=lots");
    let rules = settings.root().section("rules").unwrap();
    assert_eq!(["ammo", "armor"].map(|key| rules.whole(key, 0..=99).unwrap()), [Some(20), Some(2)]);
    let problem = rules.whole("health", 0..=9).unwrap_err();
    assert!(problem.cause.starts_with("--set rules.health=lots: "), "{problem}");
}

#[test]
fn stored_settings_read_back_the_same() {
    let toml = "[rules]\ninjury_divisor = 3.333333\n[[agent]]\n[[agent]]\nx = 2\ny = 0\nheading = 'West'\ninventory = 'RM'";
    let stored = configure(".x.", toml).unwrap().settings();
    assert_eq!(
        stored["agent"].to_string(),
        r#"[{},{"x":2,"y":0,"heading":"west","inventory":"RM"}]"#
    );
    let settings = Settings::from_json(&stored, "replay");
    let spec = Spec { turns: 1, maze: Some(Source::decode("", b".x.")), settings: settings.root() };
    assert_eq!(Hunt.configure(spec).unwrap().settings(), stored);
}

#[test]
fn the_rule_sheet_has_every_number_filled_in() {
    let sheet = configure(".", "").unwrap().rule_sheet();
    assert!(sheet.contains("loses 0, 8, 16, 24, 32, 40 health and dies on hit 6."), "{sheet}");
    assert!(!sheet.contains('{'), "{sheet}");
    let sheet = configure(".", "[rules]\narmor_damage = 0\nkill_points = 77").unwrap().rule_sheet();
    assert!(sheet.contains("never kill") && sheet.contains("A kill scores 77"), "{sheet}");
}

#[test]
fn a_seed_fixes_a_generated_maze() {
    let rows = |seed| generate(&Blueprint::default(), seed).unwrap().rows().join("\n");
    assert_ne!(rows(1), rows(2));
    insta::assert_snapshot!(rows(1));
}

proptest! {
    #[test]
    fn generated_mazes_have_the_size_asked_for_and_are_connected_with_loops(
        width in 5..40usize, height in 5..40usize, symmetric: bool, seed: u64,
    ) {
        let made = generate(&Blueprint { width, height, symmetric, ..Blueprint::default() }, seed).unwrap();
        let terrain = made.terrain();
        prop_assert_eq!((terrain.width as usize, terrain.height as usize), (width, height));
        prop_assert_eq!(made.unreachable(), []);
        let floor = terrain.positions().filter(|&at| !terrain.is_wall(at));
        let neighbours = floor.flat_map(|Pos { x, y }| [Pos { x: x + 1, y }, Pos { x, y: y + 1 }]);
        let passages = neighbours.filter(|&at| !terrain.is_wall(at)).count();
        prop_assert!(passages >= made.floor_count(), "a tree has one passage fewer than cells");
        let cells: Vec<_> = made.cells().map(|(_, cell)| cell).collect();
        prop_assert!(!symmetric || cells.iter().eq(cells.iter().rev()));
    }

    #[test]
    fn no_bytes_panic_the_maze_reader(bytes in prop_oneof![
        any::<Vec<u8>>(),
        "[x. Ht;é\t\r\n]{0,40}".prop_map(String::into_bytes),
    ]) {
        match Maze::parse(&Source::decode("m", &bytes)) {
            Ok(read) => prop_assert_eq!(maze(&read.rows().join("\n")), read),
            Err(problem) => prop_assert!(problem.to_string().starts_with("m:")),
        }
    }

    #[test]
    fn no_text_panics_the_settings_reader(
        toml in r#"((\[rules\]|\[\[agent\]\]|(x|y|ammo|health|heading|rules|agent|injury_divisor) = (-?[0-9]{1,40}|1e999|0x1f|"é"|\[1\]|\{\}|true)|\PC{0,6})\n){0,6}"#,
    ) {
        match configure("..", &toml) {
            Ok(setup) => prop_assert_eq!(setup.start(2, 0).unwrap().frame(None).field().unwrap().tokens.len(), 2),
            Err(problem) => prop_assert!(problem.to_string().starts_with("test.toml:")),
        }
    }
}
