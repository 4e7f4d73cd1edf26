//! The files that a description may reach: those in its own folder, and the bundled games.
//!
//! The Python package has this file too.

use std::{
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{Problem, Source};
use arena_languages::{Language, MAX_BYTES, machina::Folder};

use super::games::FILES;

/// The folder of a file, unless that is a bundled one.
pub struct Beside(pub Option<PathBuf>);

impl Beside {
    pub fn file(path: &Path) -> Self {
        Self(Some(
            path.parent()
                .filter(|it| !it.as_os_str().is_empty())
                .unwrap_or(".".as_ref())
                .to_owned(),
        ))
    }

    fn on_disk(&self) -> Vec<String> {
        let entries = self.0.iter().flat_map(fs::read_dir).flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<String> = names
            .filter(|name| !name.starts_with('.') && Language::of(name) != Language::Gdl)
            .collect();
        names.sort();
        names
    }
}

impl Folder for Beside {
    fn names(&self) -> Vec<String> {
        let bundled = FILES
            .iter()
            .map(|(_, file, _)| (*file).to_owned())
            .filter(|file| Language::of(file) == Language::Eggg);
        self.on_disk().into_iter().chain(bundled).collect()
    }

    fn read(&self, name: &str) -> Result<Arc<Source>, Problem> {
        let bundled = FILES.iter().find(|(_, file, _)| *file == name);
        let Some(folder) =
            self.0.as_ref().filter(|folder| folder.join(name).symlink_metadata().is_ok())
        else {
            return bundled.map_or_else(
                || ().read(name),
                |(_, file, text)| Ok(Source::decode(*file, text.as_bytes())),
            );
        };
        let unreadable = |error| {
            Problem::new(
                format!("cannot read {name}: {error}"),
                "check the file and its permissions",
            )
        };
        let real = folder.join(name).canonicalize().map_err(unreadable)?;
        if real.parent() != Some(&folder.canonicalize().map_err(unreadable)?) || !real.is_file() {
            return Err(Problem::new(
                format!("{name} is a link to another folder, or no plain file"),
                "a description reaches only the files beside it, so copy it there",
            ));
        }
        // Room for the largest description in UTF-16.
        let mut bytes = Vec::new();
        File::open(real)
            .and_then(|file| file.take(2 * MAX_BYTES as u64 + 4).read_to_end(&mut bytes))
            .map_err(unreadable)?;
        let source = Source::decode(
            folder.join(name).display().to_string().trim_start_matches("./"),
            &bytes,
        );
        match source.text.len() > MAX_BYTES {
            true => Err(Problem::new(
                format!("{name} is larger than {} MiB", MAX_BYTES >> 20),
                "check that this is the right file",
            )),
            false => Ok(source),
        }
    }
}
