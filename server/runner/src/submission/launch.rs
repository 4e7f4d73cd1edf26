//! From a recipe to a command line, once it is known where the files are.

use std::{
    env::{join_paths, split_paths},
    ffi::OsString,
    path::{Path, PathBuf},
};

use super::{
    Recipe,
    outcome::{Outcome, is_java},
    paths,
    recipe::{Place, Run, Word, Words},
};

/// The folders that a running agent uses. At grading they are one.
#[derive(Clone, Copy)]
pub(super) struct Folders<'a> {
    /// It works in this one.
    pub own: &'a Path,
    /// What was built or converted is in this one.
    pub built: &'a Path,
}

pub(super) struct Launch {
    pub argv: Words,
    pub env: Vec<(OsString, OsString)>,
}

impl Launch {
    pub fn of(recipe: &Recipe, outcome: &Outcome, folders: Folders<'_>) -> Self {
        let spell = |word: &Word| spell(word, recipe, folders);
        let mut env: Vec<_> =
            recipe.env.iter().map(|(name, it)| (name.into(), spell(it))).collect();
        let argv = match &recipe.run {
            Run::Command(words) => words.iter().map(spell).collect(),
            Run::Built(_) => {
                outcome.program.iter().map(|it| folders.built.join(it).into()).collect()
            }
            Run::Written(command) if folders.own == folders.built => command.clone(),
            Run::Written(command) => {
                let built = join(folders.built, &recipe.workdir);
                let is_java = is_java(&command[0]);
                if is_java {
                    env.push(("CLASSPATH".into(), list([built.clone(), ".".into()])));
                }
                let moved = |part: PathBuf| match outcome.made.contains(part.as_os_str()) {
                    true => vec![join(&built, &part)],
                    false if is_java && part == Path::new(".") => vec![built.clone(), part],
                    false => vec![part],
                };
                let word = |word: &OsString| {
                    let parts: Vec<PathBuf> = split_paths(word).flat_map(moved).collect();
                    if split_paths(word).eq(parts.iter().cloned()) {
                        word.clone()
                    } else {
                        list(parts)
                    }
                };
                command.iter().map(word).collect()
            }
        };
        for (name, value) in &recipe.variables {
            match env.iter_mut().find(|(known, _)| known == name.as_str()) {
                Some((_, ours)) => *ours = list([PathBuf::from(&*ours), value.into()]),
                None => env.push((name.into(), value.into())),
            }
        }
        Self { argv, env }
    }
}

fn spell(word: &Word, recipe: &Recipe, folders: Folders<'_>) -> OsString {
    let whole = |place: &Place| match place {
        Place::Given(path) if !recipe.runs_converted() => join(folders.own, path),
        Place::Given(path) | Place::Built(path) => join(folders.built, path),
    };
    match word {
        Word::Text(text) => text.clone(),
        // As the student would type it, which is what a traceback then shows.
        Word::File(place @ Place::Given(path)) if whole(place) == join(folders.own, path) => {
            paths::local(&recipe.workdir, path).into()
        }
        Word::File(place) => whole(place).into(),
        Word::Search(places) => {
            // A list cannot hold a path with its separator in it, but the way from here has none.
            let listed = |place: &Place| match whole(place) {
                path if join_paths([&path]).is_ok() => path,
                path => paths::local(&join(folders.own, &recipe.workdir), &path),
            };
            list(places.iter().map(listed))
        }
        Word::Preload(place) => {
            let path = whole(place).display().to_string();
            let url = path.replace('%', "%25").replace('#', "%23").replace('?', "%3F");
            match cfg!(windows) {
                true => format!("--import=file:///{}", url.replace('\\', "/")).into(),
                false => format!("--import=file://{url}").into(),
            }
        }
        Word::Unsaid(word) => spell(word, recipe, folders),
    }
}

/// With no dots and no separator at the end.
pub(super) fn join(folder: &Path, path: &Path) -> PathBuf {
    folder.join(path).components().collect()
}

fn list(paths: impl IntoIterator<Item = PathBuf>) -> OsString {
    let paths: Words = paths.into_iter().map(Into::into).collect();
    paths.join(&OsString::from(if cfg!(windows) { ";" } else { ":" }))
}
