//! From what a student hands in to a program: unpacking, detecting the language, and building.

mod accents;
mod archive;
mod build;
mod copy;
mod detect;
mod executable;
mod fault;
mod files;
mod go_cache;
mod installations;
mod launch;
mod left_out;
mod manifest;
mod open;
mod outcome;
mod outline;
mod paths;
mod recipe;
mod tools;
mod variables;
mod wildcards;

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

pub use accents::respell;
pub use archive::{Archive, is_archive, is_zip};
use arena_input::Problem;
pub use build::Builder;
pub use fault::Fault;
pub use files::{Files, SizeLimits, fingerprint};
pub use installations::Installations;
pub use left_out::{LeftOut, Omission, is_clutter};
use recipe::KitPlace;
pub use recipe::{Language, Recipe};

use crate::{Program, submission::manifest::split_command};

/// An agent's files, and how to build and run them.
#[derive(Debug)]
pub struct Submission {
    /// The files.
    pub files: Files,
    /// How to build and run them.
    pub recipe: Box<Recipe>,
    /// The game that its `agent.toml` names. Nothing here checks that there is such a game.
    pub game: Option<String>,
    /// What was beside the files, and is no part of the submission.
    pub left_out: Vec<LeftOut>,
    /// The names of files and folders that its archive did not hold in Unicode, as they were read.
    pub(crate) guessed_names: Vec<String>,
    /// The interpreter of the student's own virtual environment.
    python: Option<PathBuf>,
    /// Holds the files of an archive.
    unpacked: Vec<tempfile::TempDir>,
}

impl Submission {
    /// Reads a source file, a program, a folder or an archive.
    pub fn open(path: &Path, limits: SizeLimits) -> Result<Self, Fault> {
        open::Opener::new(limits).open(&std::path::absolute(path)?)
    }

    /// Adds a kit where the code looks for it, unless a file of that name is there already. Use it only
    /// on a copy.
    pub fn supply(&mut self, name: &str, text: &str) -> io::Result<()> {
        if self.files.all().any(|path| path.ends_with(name)) {
            return Ok(());
        }
        for KitPlace { folder, heading } in self.recipe.attempts().flat_map(|it| &it.kit) {
            let path = folder.join(name);
            if !self.files.paths.contains(&path) {
                write!(files::create(&self.files.root.join(&path))?, "{heading}{text}")?;
                self.files.paths.push(path);
            }
        }
        Ok(())
    }

    /// Checks that the tools that it starts with are installed.
    pub fn check_tools(&self, installations: &Installations) -> Result<(), Problem> {
        let check = |recipe| tools::check(recipe, &self.files.root, installations);
        let mut fallbacks = self.recipe.attempts().skip(1);
        check(&self.recipe)
            .or_else(|problem| fallbacks.find_map(|it| check(it).ok()).ok_or(problem))
    }
}

/// The program for a command line, to be run in the current folder.
pub fn command(line: &str) -> Result<Program, Fault> {
    let dir = std::env::current_dir()?;
    let argv = split_command(line)?.into_iter().map(Into::into).collect();
    Ok(Program::new(tools::resolve(argv, &dir, &Installations::default())?, dir))
}
