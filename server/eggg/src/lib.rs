//! EGGG, a language in which a game takes some lines of near English. It is compiled to Machĭna text,
//! over Machĭna's libraries.
//!
//! `syntax` reads statements, and `sheet` lays those of a variation over its original's. Each of the
//! `genres` writes its part of the module, with `lower` for conditions and code. A statement that none
//! of them has asked for is an error. Nothing here looks at a game's name, or opens a file.

mod game;
mod genres;
mod lower;
mod output;
mod prose;
mod sheet;
mod syntax;

use std::sync::Arc;

use arena_input::{Place, Problem, Source};
use arena_machina::{Machine, Translation};
pub use sheet::gather;

type Result<T = ()> = std::result::Result<T, Problem>;

fn problem(place: &Place, cause: impl Into<String>, fix: impl Into<String>) -> Problem {
    Problem { place: Some(place.clone()), ..Problem::new(cause, fix) }
}

/// Compiles a description, which has been [gathered](gather) if it is like another.
pub fn translate(source: &Arc<Source>) -> Result<Translation> {
    let sheet = sheet::Sheet::read(source)?;
    let mut game = game::Game::new(&sheet).map_err(|it| sheet.note_inheritance(it))?;
    game.write().map_err(|it| sheet.note_inheritance(it))?;
    let prose = prose::describe(&game);
    let (text, origins) = game.out.finish(&game.name);
    let runaway = "a `while` repeats until its condition fails, and `Test(Y) and ACTION` until the test does. Check that this can happen, on a board of this size";
    Ok(Translation { language: "EGGG", runaway, text, origins, prose, doubts: game.doubts })
}

/// Compiles a description down to bytecode.
pub fn read(source: Arc<Source>) -> Result<Machine> {
    let translation = translate(&source)?;
    Machine::translated(source, translation)
}
