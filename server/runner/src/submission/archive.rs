//! Unpacking a stranger's zip.

use std::{
    fs::{self, File},
    io::{self, BufReader, ErrorKind, Read},
    path::{Component, Path, PathBuf},
};

use arena_input::Problem;
use zip::ZipArchive;

use super::{Fault, SizeLimits, files};

/// Whether a file is named as a zip.
pub fn is_zip(path: &Path) -> bool {
    files::extension(path) == "zip"
}

/// A zip, open for reading.
#[derive(Debug)]
pub struct Archive {
    zip: ZipArchive<BufReader<File>>,
    name: String,
}

impl Archive {
    /// Opens a zip.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let name = path.file_name().unwrap_or_default().display().to_string();
        let file = File::open(path).map_err(|error| damaged(&name, &error))?;
        let zip = ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(&name, &error))?;
        Ok(Self { zip, name })
    }

    /// The index and the name of each regular file that is not clutter, with `/` between folders.
    pub fn files(&self) -> Result<Vec<(usize, String)>, Problem> {
        let mut listed = Vec::new();
        for index in 0..self.zip.len() {
            let entry =
                self.zip.by_index_data(index).map_err(|error| damaged(&self.name, &error))?;
            // macOS and Linux write UTF-8 without saying so.
            let name = match std::str::from_utf8(entry.name_raw()) {
                Ok(name) => name.into(),
                Err(_) => entry.name().map_err(|error| damaged(&self.name, &error))?,
            };
            // Some Windows tools write backslashes.
            let name = name.replace('\\', "/");
            let is_clutter =
                |part: &str| part != "." && part != ".." && files::is_clutter(part.as_ref());
            if !name.ends_with('/') && !entry.is_symlink() && !name.split('/').any(is_clutter) {
                listed.push((index, name.trim_start_matches("./").to_owned()));
            }
        }
        Ok(listed)
    }

    /// Unpacks these files into an empty folder, under these names. Nothing is written outside it or
    /// past the limits.
    pub fn unpack(
        &mut self,
        files: &[(usize, String)],
        folder: &Path,
        limits: SizeLimits,
    ) -> Result<(), Fault> {
        let mut bytes = 0;
        for (index, name) in files {
            let path = folder.join(inside(name)?);
            let entry = self.zip.by_index(*index).map_err(|error| damaged(&self.name, &error))?;
            limits.check(files.len(), bytes + entry.size().min(1 << 62))?;
            // The stated size may be a lie.
            let mut content = entry.take(limits.bytes() - bytes + 1);
            bytes += write(&mut content, &path).map_err(|error| match error.kind() {
                ErrorKind::StorageFull
                | ErrorKind::QuotaExceeded
                | ErrorKind::ReadOnlyFilesystem => Fault::from(error),
                _ => damaged(&self.name, &format!("{name}: {error}")).into(),
            })?;
            limits.check(files.len(), bytes)?;
        }
        Ok(())
    }
}

fn damaged(name: &str, error: &dyn std::fmt::Display) -> Problem {
    let fix =
        "make it again as a plain zip, without a password; a renamed .rar or .7z is not a zip";
    Problem::new(format!("{name} cannot be unpacked: {error}"), fix)
}

fn write(content: &mut impl Read, path: &Path) -> io::Result<u64> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    io::copy(content, &mut File::create(path)?)
}

/// The relative path that an entry's name stands for.
fn inside(name: &str) -> Result<PathBuf, Problem> {
    /// Folders count against no other limit.
    const DEEPEST: usize = 32;
    let parts: Vec<Component<'_>> =
        Path::new(name).components().filter(|part| *part != Component::CurDir).collect();
    if parts.len() <= DEEPEST && parts.iter().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(parts.iter().collect());
    }
    let shown: String = name.chars().take(100).collect();
    Err(Problem::new(
        format!("the zip's entry {shown} leads outside its folder, or too deep"),
        "zip the agent's folder itself",
    ))
}
