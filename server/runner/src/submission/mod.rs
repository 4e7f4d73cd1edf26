//! From what a student hands in to a program: unpacking, detecting the language, and building.

mod archive;
mod build;
mod detect;
mod fault;
mod files;
mod installations;
mod left_out;
mod manifest;
mod recipe;
mod tools;

use std::{io, path::Path};

pub use archive::{Archive, is_zip};
use arena_input::Problem;
pub use build::Builder;
pub use fault::Fault;
pub use files::{Files, SizeLimits, fingerprint, is_clutter};

pub use installations::Installations;
pub use left_out::{LeftOut, Omission};
use recipe::Run;
pub use recipe::{Language, Recipe};

use crate::{Program, submission::manifest::split_command};

/// An agent's files, and how to build and run them.
#[derive(Debug)]
pub struct Submission {
    /// The files.
    pub files: Files,
    /// How to build and run them.
    pub recipe: Recipe,
    /// The game that its `agent.toml` names. Nothing here checks that there is such a game.
    pub game: Option<String>,
    /// What was beside the files, and is no part of the submission.
    pub left_out: Vec<LeftOut>,
    /// Holds the files of a zip.
    unpacked: Vec<tempfile::TempDir>,
}

impl Submission {
    /// Reads a source file, a program, a folder or a zip.
    pub fn open(path: &Path, limits: SizeLimits) -> Result<Self, Fault> {
        /// A zip may hold a zip, but not without end.
        const DEEPEST: usize = 3;
        let (mut path, mut unpacked) = (std::path::absolute(path)?, Vec::new());
        loop {
            if path.is_file() && !archive::is_zip(&path) {
                let (files, recipe) = detect::file(&path)?;
                let game = game_in(&files.root).unwrap_or_default();
                return Ok(Self { files, recipe, game, left_out: Vec::new(), unpacked });
            }
            if path.is_file() {
                let folder = tempfile::tempdir()?;
                let mut archive = Archive::open(&path)?;
                archive.unpack(&archive.files()?, folder.path(), limits)?;
                path = folder.path().to_owned();
                unpacked.push(folder);
            }
            let (files, left_out) = Files::survey(&path, limits)?;
            match (detect::folder(&files), &files.with(archive::is_zip)[..]) {
                (Err(_), [inner]) if unpacked.len() < DEEPEST => path = files.root.join(inner),
                (detected, _) => {
                    let (files, recipe) = detected?;
                    let game = game_in(&files.root)?.or(game_in(&path)?);
                    return Ok(Self { files, recipe, game, left_out, unpacked });
                }
            }
        }
    }

    /// Adds a file at the top, unless one of that name is there already. Use it only on a copy.
    pub fn supply(&mut self, name: &str, text: &str) -> io::Result<()> {
        if !self.files.paths.iter().any(|path| path.ends_with(name)) {
            std::fs::write(self.files.root.join(name), text)?;
            self.files.paths.push(name.into());
        }
        Ok(())
    }

    /// Checks that the tools that it starts with are installed.
    pub fn check_tools(&self, installations: &Installations) -> Result<(), Problem> {
        match (self.recipe.build.first(), &self.recipe.run) {
            (Some(first), _) | (None, Run::Command(first)) => {
                tools::resolve(first.clone(), &self.files.root, installations).map(drop)
            }
            (None, Run::Built(_)) => Ok(()),
        }
    }
}

fn game_in(folder: &Path) -> Result<Option<String>, Problem> {
    Ok(manifest::read(&folder.join("agent.toml"))?.game)
}

/// The program for a command line, to be run in the current folder.
pub fn command(line: &str) -> Result<Program, Fault> {
    let dir = std::env::current_dir()?;
    let argv = split_command(line)?.into_iter().map(Into::into).collect();
    Ok(Program::new(tools::resolve(argv, &dir, &Installations::default())?, dir))
}
