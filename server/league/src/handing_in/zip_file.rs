//! The zip that a student hands in.

use std::{
    fs::{self, File},
    io::{self, BufReader, ErrorKind, Write},
    path::Path,
};

use arena_games::Problem;
use arena_runner::submission::is_zip;
use zip::{DateTime, ZipArchive, ZipWriter, write::SimpleFileOptions};

use super::Parcel;
use crate::{Result, file_problem, folder::replace};

/// The zip's comment, by which a later run knows it. It must never change.
const MARK: &str = "Made by arena pack";

pub(super) fn is_ours(path: &Path) -> bool {
    let comment_fits = |file| {
        ZipArchive::new(BufReader::new(file)).is_ok_and(|zip| zip.comment() == MARK.as_bytes())
    };
    is_zip(path) && path.is_file() && File::open(path).is_ok_and(comment_fits)
}

/// Fails unless a zip can go to this path without the loss of another file.
pub(super) fn check_place(path: &Path) -> std::result::Result<(), Problem> {
    let shown = path.display();
    if !is_zip(path) {
        let fix = "give --out a name that ends in .zip";
        return Err(Problem::new(format!("{shown} is not a zip's name"), fix));
    }
    match fs::symlink_metadata(path) {
        Ok(meta) if meta.is_file() && is_ours(path) => Ok(()),
        Ok(_) => Err(Problem::new(
            format!("{shown} exists already, and `arena pack` did not make it"),
            "move it away, or give --out another name",
        )),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Err(error) => Err(file_problem("write", path, &error)),
    }
}

/// A path as a zip names it, on every system.
pub(super) fn name_of(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Writes the same bytes for the same files, whenever they were saved. Returns the files' names.
pub(super) fn write(parcel: &Parcel<'_>, path: &Path) -> Result<Vec<String>> {
    let files = &parcel.files;
    // Said here, a file that cannot be read is not taken for a zip that cannot be written.
    for whole in files.paths.iter().map(|file| files.root.join(file)) {
        File::open(&whole).map_err(|error| file_problem("read", &whole, &error))?;
    }
    let options = SimpleFileOptions::default().last_modified_time(DateTime::DEFAULT);
    let mut names: Vec<String> = files.paths.iter().map(|file| name_of(file)).collect();
    replace(&std::path::absolute(path).unwrap_or_else(|_| path.into()), false, |out| {
        let mut zip = ZipWriter::new(out);
        zip.set_comment(MARK)?;
        for (file, name) in files.paths.iter().zip(&names) {
            let mut content = File::open(files.root.join(file))?;
            let meta = content.metadata()?;
            let is_large = meta.len() >= u32::MAX.into();
            zip.start_file(name, options.unix_permissions(mode(&meta)).large_file(is_large))?;
            io::copy(&mut content, &mut zip)?;
        }
        for folder in &files.empty_folders {
            zip.add_directory(name_of(folder), options.unix_permissions(0o755))?;
        }
        for (link, target) in &files.links {
            zip.add_symlink(name_of(link), name_of(target), options)?;
        }
        if let Some(manifest) = &parcel.manifest {
            zip.start_file("agent.toml", options.unix_permissions(0o644))?;
            zip.write_all(manifest.as_bytes())?;
            names.push("agent.toml".to_owned());
        }
        zip.finish().map(drop).map_err(io::Error::from)
    })?;
    Ok(names)
}

/// Of a file's permissions, only whether it may be run is part of a submission.
#[cfg(unix)]
fn mode(meta: &fs::Metadata) -> u32 {
    use std::os::unix::fs::PermissionsExt;
    if meta.permissions().mode() & 0o100 == 0 { 0o644 } else { 0o755 }
}

#[cfg(not(unix))]
fn mode(_: &fs::Metadata) -> u32 {
    0o644
}
