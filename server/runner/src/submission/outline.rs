//! A recipe in plain words, for those who read a submission and do not run it.

use std::{ffi::OsString, path::Path};

use super::{
    Language, Recipe, paths,
    recipe::{GENERATED, Place, Run, Word},
};

/// A command, and the folder that its paths start from.
pub(crate) struct Step<'a> {
    pub folder: &'a Path,
    pub words: Vec<String>,
}

impl Recipe {
    /// The name of the folders that hold what the arena itself writes.
    pub(crate) const GENERATED: &'static str = GENERATED;

    /// In a notebook's script, this comes before a line that is skipped and may be missed.
    pub(crate) const SKIPPED: &'static str = "pass  # skipped: ";

    /// Whether anything has to be built before it runs.
    pub fn needs_a_build(&self) -> bool {
        !self.build.is_empty()
    }

    /// The main file of a player in Machĭna.
    pub fn player(&self) -> Option<&Path> {
        match (self.language, &self.run) {
            (Language::Machina, Run::Command(words)) => match &words[..] {
                [Word::File(place)] => Some(place.path()),
                _ => None,
            },
            _ => None,
        }
    }

    /// The `run` of an `agent.toml` that would do the same, if there can be one.
    pub fn as_manifest(&self) -> Option<Vec<String>> {
        let is_plain = !self.needs_a_build()
            && self.env.is_empty()
            && self.variables.is_empty()
            && self.workdir.as_os_str().is_empty()
            && self.edits.iter().all(|edit| edit.replaces.is_some());
        is_plain.then(|| self.run_step().words.iter().map(|word| word.replace('\\', "/")).collect())
    }

    /// The commands that build it, and then the one that runs it.
    pub(crate) fn steps(&self) -> Vec<Step<'_>> {
        let builds =
            self.build.iter().map(|words| Step { folder: &self.folder, words: plain(words) });
        builds.chain([self.run_step()]).collect()
    }

    pub(crate) fn run_step(&self) -> Step<'_> {
        let said = |word: &Word| match word {
            Word::Text(text) => Some(text.clone()),
            Word::File(place) => Some(paths::local(&self.workdir, place.path()).into()),
            Word::Search(_) | Word::Preload(_) | Word::Unsaid(_) => None,
        };
        let words = match &self.run {
            Run::Command(words) => plain(&words.iter().filter_map(said).collect::<Vec<_>>()),
            Run::Written(words) => plain(words),
            Run::Built(_) => Vec::new(),
        };
        Step { folder: &self.workdir, words }
    }

    /// The folders that a variable of its environment lists.
    pub(crate) fn folders_in(&self, variable: &str) -> Vec<&Path> {
        fn places(word: &Word) -> &[Place] {
            match word {
                Word::Search(places) => places,
                Word::Unsaid(word) => places(word),
                Word::Text(_) | Word::File(_) | Word::Preload(_) => &[],
            }
        }
        let values = self.env.iter().filter(|(name, _)| *name == variable);
        values.flat_map(|(_, word)| places(word)).map(Place::path).collect()
    }

    /// The path and the text of each file that the arena converts or adds before it runs.
    pub(crate) fn rewritten(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.edits.iter().map(|edit| (&*edit.path, &*edit.text))
    }
}

fn plain(words: &[OsString]) -> Vec<String> {
    words.iter().map(|word| word.to_string_lossy().into_owned()).collect()
}
