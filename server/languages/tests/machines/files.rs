//! Descriptions of several files.

use std::sync::Arc;

use arena_input::{Problem, Source};
use arena_languages::machina::Folder;

use crate::{Table, assert_blames, example, source};

pub struct Files(pub Vec<(&'static str, String)>);

impl Folder for Files {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|(name, _)| (*name).to_owned()).collect()
    }

    fn read(&self, name: &str) -> Result<Arc<Source>, Problem> {
        Ok(source(name, &self.0.iter().find(|(known, _)| *known == name).unwrap().1))
    }
}

#[test]
fn modules_are_found_beside_a_file_and_then_travel_with_it() {
    let files = Files(vec![
        ("any name.mc", "module Part\nstatic public third := 1 / zero;\npublic zero := 0".into()),
        ("unused.mc", "module Broken (".into()),
    ]);
    let whole =
        arena_languages::gather(source("main.mc", "module Main import Part;"), &files).unwrap();
    assert!(!whole.text.contains("Broken"));
    let problem = arena_languages::load_machine(whole).err().unwrap();
    assert_blames(&problem, 2, "any name.mc:2");
}

fn variation(text: &str) -> Table {
    let small = "Small is like Chess\nboard starts [[black King, empty, empty], [empty, empty, empty], [empty, empty, empty], [white Pawn, empty, white King]]";
    let files = Files(vec![
        ("chess.egg", example("chess.egg")),
        ("small.egg", small.into()),
        ("four-in-a-row.egg", example("four-in-a-row.egg")),
    ]);
    Table::egg(
        &arena_languages::gather(source("test.egg", text), &files)
            .unwrap_or_else(|it| panic!("{it}"))
            .text,
    )
}

#[test]
fn a_variation_replaces_adds_and_removes_statements() {
    assert_eq!(variation("Wide is like FourInARow\n9x5 grid\n3 players").counts(2), [9, 81]);
    assert_eq!(
        variation("Same is like Small").legal(0),
        ["(move 1 1 1 2)", "(move 3 1 2 1)", "(move 3 1 2 2)", "(move 3 1 3 2)"]
    );
    assert_eq!(
        variation("Slow is like Small\nKing moves (x-1, y)").legal(0),
        ["(move 1 1 1 2)", "(move 3 1 2 1)"]
    );
    assert_eq!(variation("Fast is like Small\nPawn also moves (x+1, y)").legal(0).len(), 4 + 4);
    assert_eq!(variation("Still is like Small\nwithout Pawn moves").legal(0).len(), 3);
}
