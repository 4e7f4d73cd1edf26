//! Telling a player in Machĭna from a game, and from the modules that it imports.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use arena_input::{Problem, nearest};

use super::{Detected, entry::ASIDE, scan::Code, source::Kind};
use crate::submission::{
    Files, files, manifest, paths,
    recipe::{Language, Place, Recipe, Run, Word},
};

/// No more files are looked at.
const MOST_FILES: usize = 200;

struct Outline {
    path: PathBuf,
    modules: Vec<String>,
    words: HashSet<String>,
    is_game: bool,
}

impl Outline {
    fn read(root: &Path, path: &Path) -> Self {
        let code = Code::of(&files::text_of(&root.join(path)), Kind::C);
        let words: Vec<&str> = code.words().collect();
        let declared = words.windows(2).filter(|pair| pair[0] == "module");
        let heads_a_section = |(at, word): (usize, &str)| {
            let before = code.bare[..at].trim_end_matches("open ").trim_end_matches("secret ");
            code.bare[at + word.len()..].trim_start().starts_with(':')
                && before.trim_end_matches([' ', '\t']).ends_with('\n')
        };
        Self {
            path: path.to_owned(),
            modules: declared.map(|pair| pair[1].to_owned()).collect(),
            words: words.iter().map(|&word| word.to_owned()).collect(),
            is_game: code.bare.match_indices("seats").any(heads_a_section),
        }
    }

    /// A slip in the word counts too, or it would hand the grade to an older file.
    fn has_a_transition(&self) -> bool {
        let words = self.words.iter().map(String::as_str);
        let alike = words.filter(|it| it.starts_with(['t', 'T']) && (9..=11).contains(&it.len()));
        nearest("transition", alike).is_some()
    }

    fn imports(&self, other: &Self) -> bool {
        let is_wanted = |name| self.words.contains(name) && !self.modules.contains(name);
        paths::parent(&self.path) == paths::parent(&other.path)
            && other.modules.iter().any(is_wanted)
    }
}

pub(super) fn is_source(path: &Path) -> bool {
    paths::extension(path) == "mc"
}

fn outlines(files: &Files) -> Vec<Outline> {
    let sources = files.paths.iter().filter(|path| is_source(path)).take(MOST_FILES);
    sources.map(|path| Outline::read(&files.root, path)).collect()
}

/// The player that starts in this file.
pub(super) fn file(path: &Path) -> Result<Detected, Problem> {
    let files = Files::around(path, &["mc"]);
    let game = manifest::read(&files.root, Path::new("")).ok().and_then(|manifest| manifest.game);
    starting_in(&files, Path::new(path.file_name().unwrap_or_default()), game)
}

/// The player in a folder, if it has one. `game` is what its `agent.toml` names.
pub(super) fn folder(files: &Files, game: Option<&str>) -> Option<Result<Detected, Problem>> {
    let mut all = outlines(files);
    all.retain(|it| !it.is_game && game.is_none_or(|game| !it.path.ends_with(game)));
    let merit = |one: &Outline| {
        (
            !paths::is_under(&one.path, &ASIDE),
            !all.iter().any(|other| other.imports(one)),
            ["agent", "main", "player"].contains(&&*paths::stem(&one.path).to_lowercase()),
            one.has_a_transition(),
            std::cmp::Reverse(one.path.iter().count()),
        )
    };
    let best = all.iter().map(merit).max()?;
    let tied: Vec<&Path> = all.iter().filter(|it| merit(it) == best).map(|it| &*it.path).collect();
    Some(match tied[..] {
        [only] => starting_in(files, only, game.map(str::to_owned)),
        _ => {
            let names: Vec<String> = tied.iter().map(|it| it.display().to_string()).collect();
            Err(Problem::new(
                format!("the player could start in any of {}", names.join(", ")),
                "call the main file agent.mc",
            ))
        }
    })
}

/// The file that a `run` names, if that is all it says.
pub(super) fn named_by(recipe: &Recipe, files: &Files) -> Option<PathBuf> {
    let Run::Written(words) = &recipe.run else { return None };
    let [only] = &words[..] else { return None };
    paths::follow(&recipe.folder, only)
        .filter(|path| is_source(path) && files.paths.contains(path) && !recipe.needs_a_build())
}

/// Its files are this one and those that it imports, since it can read no others.
pub(super) fn starting_in(
    files: &Files,
    path: &Path,
    game: Option<String>,
) -> Result<Detected, Problem> {
    super::check_genuine(&files.root, path)?;
    let (mut used, mut rest) = (vec![Outline::read(&files.root, path)], outlines(files));
    if used[0].is_game {
        return Err(Problem::new(
            format!("{} declares seats, so it is a game and not a player", path.display()),
            "give a game to --game. A player imports the game's module, and has no `seats`",
        ));
    }
    rest.retain(|it| !it.is_game && it.path != path);
    while let Some(next) = rest.iter().position(|it| used.iter().any(|user| user.imports(it))) {
        used.push(rest.remove(next));
    }
    // The path of a game starts from the folder of the agent.toml.
    let has_manifest = |folder: &&Path| files.paths.contains(&folder.join("agent.toml"));
    let top = path.ancestors().skip(1).find(has_manifest).unwrap_or(paths::parent(path));
    let mut own: Vec<PathBuf> = used.iter().map(|it| paths::route(top, &it.path)).collect();
    let run = Run::Command(vec![Word::File(Place::Given(own[0].clone()))]);
    own.sort();
    Ok(Detected {
        top: top.to_owned(),
        files: Files { root: files.under(top).root, paths: own, ..Files::default() },
        recipe: Recipe::new(Language::Machina, Path::new(""), Vec::new(), run),
        game,
        is_doubtful: false,
    })
}
