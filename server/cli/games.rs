//! From what `--game` says to a game.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{GAMES, Game, Problem, Source};

use crate::{
    bundled::{folder::Beside, games::FILES},
    config::read_bytes,
};

/// Room for the largest description in UTF-16.
const MAX_MIB: u64 = 8;

/// A game of this name, or else the one in the file at this path from `folder`. A name wins, so it means
/// the same in every folder.
pub fn find(written: &str, folder: &Path) -> Result<Arc<dyn Game>, Problem> {
    arena_games::find(written).or_else(|_| arena_games::describe(description(written, folder)?))
}

/// The text of a bundled description, or else of the file at this path from `folder` with those that it needs.
pub fn description(written: &str, folder: &Path) -> Result<Arc<Source>, Problem> {
    if let Some((_, file, text)) = FILES.iter().find(|(name, ..)| *name == written) {
        return Ok(Source::decode(*file, text.as_bytes()));
    }
    let path = folder.join(written);
    if !written.is_empty() && path.exists() {
        let source = Source::decode(path.display().to_string(), &read_bytes(&path, MAX_MIB)?);
        return arena_languages::gather(source, &Beside::file(&path));
    }
    let names = GAMES.iter().map(|game| game.name()).chain(FILES.iter().map(|(name, ..)| *name));
    let unknown = Problem::unknown("game", written, names);
    Err(match arena_games::is_description(written) || written.contains(['/', '\\']) {
        true => Problem::new(
            format!("there is no file `{}`", path.display()),
            format!("check the path, or {}", unknown.fix),
        ),
        false => Problem {
            fix: format!("{}; or give the path of a file that describes one", unknown.fix),
            ..unknown
        },
    })
}

/// The file that a game was read from, unless it is built in.
pub fn file_of(game: &dyn Game) -> Option<PathBuf> {
    let source = game.rules()?.source();
    let is_bundled =
        FILES.iter().any(|(_, file, text)| *file == source.name && *text == source.text);
    (!is_bundled).then(|| source.name.clone().into())
}

/// What to give `--game` for this game, in any folder.
pub fn argument_for(game: &dyn Game) -> String {
    let absolute =
        |file: PathBuf| std::path::absolute(&file).unwrap_or(file).to_string_lossy().into_owned();
    file_of(game).map_or_else(|| game.name().to_owned(), absolute)
}
