//! The mazes, presets and agents that are built into the program.

pub mod folder;
pub mod games;
mod mazes;
mod rubric;

use std::sync::Arc;

use arena_games::Source;
pub use arena_league::bundled::{bot, find, roster};
pub use rubric::default_rubric;

/// Files of one kind.
pub struct Shelf {
    /// What one is called in messages.
    pub kind: &'static str,
    /// Each name with its text.
    pub files: &'static [(&'static str, &'static str)],
}

macro_rules! files {
    ($folder:literal, $extension:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../../", $folder, "/", $name, $extension)))),+]
    };
}

pub static MAZES: Shelf = Shelf { kind: "maze", files: mazes::FILES };

pub static PRESETS: Shelf = Shelf {
    kind: "configuration",
    files: files!("config", ".toml": "default", "practice", "duel", "blitz", "classroom", "crowd"),
};

/// Each game's default.
static RUBRICS: Shelf = Shelf {
    kind: "rubric",
    files: files!("config/rubrics", ".toml": "hunt", "snake", "wumpus", "mastermind", "described", "described-solo"),
};

/// The first release's defaults.
pub static FIRST_RUBRICS: Shelf = Shelf {
    kind: "rubric",
    files: files!("config/rubrics/first", ".toml": "hunt", "snake", "wumpus", "mastermind"),
};

impl Shelf {
    pub fn get(&self, name: &str) -> Option<Arc<Source>> {
        let &(name, text) = self.files.iter().find(|(known, _)| *known == name)?;
        Some(Source::decode(name, text.as_bytes()))
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.files.iter().map(|&(name, _)| name)
    }
}

#[cfg(test)]
mod tests {
    use std::{collections::BTreeSet, fs};

    use super::*;

    #[test]
    fn every_file_in_the_folders_is_bundled() {
        for (shelf, folder) in
            [(&MAZES, "mazes"), (&PRESETS, "config"), (&RUBRICS, "config/rubrics")]
        {
            let stem = |entry: std::io::Result<fs::DirEntry>| {
                entry.unwrap().path().file_stem().unwrap().to_owned()
            };
            let on_disk: BTreeSet<_> = fs::read_dir(folder)
                .unwrap()
                .filter(|entry| entry.as_ref().unwrap().path().is_file())
                .map(stem)
                .collect();
            assert_eq!(on_disk, shelf.names().map(Into::into).collect());
        }
        let on_disk: BTreeSet<_> =
            fs::read_dir("config/games").unwrap().map(|entry| entry.unwrap().file_name()).collect();
        assert_eq!(on_disk, games::FILES.iter().map(|(_, file, _)| file.into()).collect());
    }
}
