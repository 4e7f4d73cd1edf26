//! Unpacking a stranger's zip.

use std::{
    fs::{self, File},
    io::{self, BufReader, ErrorKind, Read},
    path::{Component, Path, PathBuf},
};

use arena_games::Problem;
use zip::ZipArchive;

use super::{Fault, SizeLimits, files};

/// Whether a file is named as a zip.
pub fn is_zip(path: &Path) -> bool {
    files::extension(path) == "zip"
}

/// Unpacks into an empty folder. Nothing is written outside it or past the limits, and no link is made.
pub fn unpack(zip: &Path, folder: &Path, limits: SizeLimits) -> Result<(), Fault> {
    let damaged = |error: &dyn std::fmt::Display| {
        let name = zip.file_name().unwrap_or_default().display();
        let cure =
            "make it again as a plain zip, without a password; a renamed .rar or .7z is not a zip";
        Fault::from(Problem::new(format!("{name} cannot be unpacked: {error}"), cure))
    };
    let file = File::open(zip).map_err(|error| damaged(&error))?;
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(&error))?;
    let (mut count, mut bytes) = (0, 0);
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(|error| damaged(&error))?;
        // macOS and Linux write UTF-8 without saying so.
        let name = match std::str::from_utf8(entry.name_raw()) {
            Ok(name) => name.to_owned(),
            Err(_) => entry.name().map_err(|error| damaged(&error))?.into_owned(),
        };
        let path = inside(&name)?;
        if name.ends_with(['/', '\\']) || entry.is_symlink() || path.iter().any(files::is_clutter) {
            continue;
        }
        count += 1;
        limits.check(count, bytes + entry.size().min(1 << 62))?;
        // The stated size may be a lie.
        let mut content = entry.take(limits.bytes() - bytes + 1);
        bytes += write(&mut content, &folder.join(path)).map_err(|error| match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::ReadOnlyFilesystem => {
                error.into()
            }
            _ => damaged(&format!("{name}: {error}")),
        })?;
        limits.check(count, bytes)?;
    }
    Ok(())
}

fn write(content: &mut impl Read, path: &Path) -> io::Result<u64> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    io::copy(content, &mut File::create(path)?)
}

/// The relative path that an entry's name stands for.
fn inside(name: &str) -> Result<PathBuf, Problem> {
    /// Folders count against no other limit.
    const DEEPEST: usize = 32;
    // Some Windows tools write backslashes.
    let name = name.replace('\\', "/");
    let parts: Vec<Component<'_>> =
        Path::new(&name).components().filter(|part| *part != Component::CurDir).collect();
    if parts.len() <= DEEPEST && parts.iter().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(parts.iter().collect());
    }
    let shown: String = name.chars().take(100).collect();
    Err(Problem::new(
        format!("the zip's entry {shown} leads outside its folder, or too deep"),
        "zip the agent's folder itself",
    ))
}
