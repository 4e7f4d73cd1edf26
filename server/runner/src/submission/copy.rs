//! The copy of a submission that is built, and what its build changed.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use walkdir::WalkDir;

use super::{Files, Recipe, executable::Executable, files, paths, recipe::Edit};
use crate::{process::remove_tree, sys};

/// When each file was last changed.
pub(super) struct Snapshot(HashMap<PathBuf, SystemTime>);

impl Snapshot {
    pub fn of(dir: &Path) -> Self {
        let entries = WalkDir::new(dir).into_iter().flatten().filter(|it| !it.file_type().is_dir());
        let times = entries.filter_map(|entry| {
            let time = entry.metadata().ok()?.modified().ok()?;
            Some((entry.path().strip_prefix(dir).ok()?.to_owned(), time))
        });
        Self(times.collect())
    }

    /// The files that have been made or changed since, in order.
    pub fn changes(&self, dir: &Path) -> Vec<PathBuf> {
        let now = Self::of(dir).0.into_iter();
        let mut changed: Vec<PathBuf> = now
            .filter(|(path, time)| self.0.get(path) != Some(time))
            .map(|(path, _)| path)
            .collect();
        changed.sort();
        changed
    }
}

/// Makes `dir` the folder that a recipe's build starts from.
pub(super) fn make(files: &Files, recipe: &Recipe, dir: &Path) -> io::Result<()> {
    if dir.exists() {
        remove_tree(dir)?;
    }
    files.copy_to(dir)?;
    for path in recipe.stale.iter().map(|path| dir.join(path)).filter(|path| path.exists()) {
        fs::remove_file(path)?;
    }
    recipe.edits.iter().try_for_each(|edit| apply(edit, dir))?;
    if recipe.build.is_empty() {
        return Ok(());
    }
    // To make and javac, what was compiled elsewhere must look older than any source. And all must look
    // older than what the build writes, even where times are kept to the second.
    let recently = SystemTime::now() - Duration::from_secs(10);
    for path in Snapshot::of(dir).0.into_keys().map(|path| dir.join(path)) {
        let is_compiled = ["a", "class", "o", "obj", "so"].contains(&&*paths::extension(&path))
            || Executable::of(&path).is_some_and(|kind| kind != Executable::Script);
        let age = Duration::from_secs(if is_compiled { 60 } else { 0 });
        if !path.is_symlink() {
            File::options().write(true).open(path)?.set_modified(recently - age)?;
        }
    }
    Ok(())
}

fn apply(edit: &Edit, dir: &Path) -> io::Result<()> {
    let write = |path: &Path| {
        let mut file = files::create(path)?;
        file.write_all(edit.text.as_bytes())?;
        if edit.text.starts_with("#!") { sys::make_executable(&file) } else { Ok(()) }
    };
    let Some(old) =
        edit.replaces.as_ref().filter(|old| **old != edit.path).map(|old| dir.join(old))
    else {
        return write(&dir.join(&edit.path));
    };
    // Where letter case does not count, only this changes the name. Elsewhere the old name stays too,
    // since a Makefile may use it.
    if old.exists() {
        fs::remove_file(&old)?;
    }
    write(&dir.join(&edit.path))?;
    if old.exists() { Ok(()) } else { write(&old) }
}

/// Waits until the files are on the disk.
pub(super) fn sync(root: &Path) -> io::Result<()> {
    let files = WalkDir::new(root).into_iter().flatten().filter(|it| it.file_type().is_file());
    files
        .filter_map(|entry| File::options().write(true).open(entry.path()).ok())
        .try_for_each(|file| file.sync_data())
}
