//! The commands that play no match, and the bundled files.

use crate::support::{Dir, arena, assert_has};

fn bundled(folder: &str) -> impl Iterator<Item = String> {
    std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
        .map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned())
}

#[test]
fn every_bundled_maze_is_connected_and_sees_kills_from_an_empty_folder() {
    for name in bundled("mazes") {
        let dir = Dir::new();
        assert_eq!(
            dir.run(&format!("maze check {name} --json")).json()["unreachable"].to_string(),
            "[]"
        );
        let result = dir.run(&format!("demo --maze {name} --seed 1 --json --turns 600")).json();
        assert!(
            result["agents"].as_array().unwrap().iter().any(|agent| agent["kills"] != 0),
            "{name}"
        );
    }
}

#[test]
fn every_preset_loads_and_the_default_one_changes_nothing() {
    for name in bundled("config") {
        assert_has(
            Dir::new().run(&format!("rules --config {name}")).ok(),
            &["# The rules of HUNT"],
        );
        assert_has(arena("list").ok(), &[&format!("\n{name} ")]);
    }
    assert_eq!(arena("rules --json --config default").json(), arena("rules --json").json());
}

#[test]
fn the_rules_page_is_the_default_rule_sheet() {
    assert_eq!(
        arena("rules").ok(),
        include_str!("../../docs/rules.md"),
        "run: arena rules > docs/rules.md"
    );
}

#[test]
fn a_new_maze_says_how_to_make_it_again_and_never_replaces_a_file() {
    let dir = Dir::new();
    dir.run("maze new --width 14 --height 9 --symmetric --items 4 --out m.txt").ok();
    let text = dir.read("m.txt");
    assert_eq!(dir.run(text.lines().next().unwrap().strip_prefix("; arena ").unwrap()).ok(), text);
    assert_has(dir.run("maze check m.txt").ok(), &["14 × 9", "2  ≡a ammunition"]);
    dir.run("maze new --out m.txt").fails(2, &["exists already"]);
    assert_eq!(dir.read("m.txt"), text);
}

#[test]
fn checking_a_maze_draws_it_and_warns_of_unreachable_cells() {
    let ran = Dir::new().write("m.txt", "xxxxxx\nxH.x.x").run("maze check m.txt");
    assert!(ran.ok().starts_with("████████████\n██+H  ██!!██\n"), "{}", ran.out);
    assert_has(&ran.err, &["warning: unreachable", "x = 4, y = 1"]);
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let dir = Dir::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert_has(dir.run(&format!("completions {shell}")).ok(), &["tournament", "yardstick"]);
    }
    assert_has(dir.run("man").ok(), &[".TH arena 1", "arena\\-tournament(1)"]);
    dir.run("man --out man1").ok();
    assert_has(&dir.read("man1/arena-grade.1"), &["gradebook"]);
}
