//! Measuring the files that a program holds.

use std::{
    collections::HashSet,
    fs::{self, File, Metadata},
    io::{ErrorKind, Read, Seek},
    os::{fd::OwnedFd, unix::fs::MetadataExt},
    path::{Path, PathBuf},
};

use rustix::fs::{AtFlags, fstatvfs, statat};
use walkdir::WalkDir;

use super::raw::Tid;

/// The least that a file or folder counts for, so that their number is capped too.
pub const BLOCK: u64 = 4096;

/// A place where a program can keep bytes.
pub enum Store {
    /// A folder on a disk, with the files that were deleted from it and are still open.
    Folder(PathBuf),
    /// A file system of its own.
    Tmpfs(OwnedFd),
    /// The kernel's list of its System V segments.
    Segments(File),
}

/// Some part of a store is locked, or lies too deep to reach.
#[derive(Debug)]
pub struct Unmeasurable;

impl Store {
    /// How many bytes it holds. `threads` has one thread of each process.
    pub fn size(&self, threads: &[Tid]) -> Result<u64, Unmeasurable> {
        match self {
            Self::Folder(folder) => Ok(folder_size(folder)? + deleted_size(folder, threads)),
            Self::Tmpfs(root) => {
                let stats = fstatvfs(root).map_err(|_| Unmeasurable)?;
                let bytes = (stats.f_blocks - stats.f_bfree) * stats.f_frsize;
                Ok(bytes.max((stats.f_files - stats.f_ffree) * BLOCK))
            }
            Self::Segments(list) => {
                let (mut list, mut text) = (list, String::new());
                list.rewind()
                    .and_then(|()| list.read_to_string(&mut text))
                    .map_err(|_| Unmeasurable)?;
                // The last two columns are the bytes in memory and in swap.
                let columns = text.lines().flat_map(|line| line.split_whitespace().rev().take(2));
                Ok(columns.filter_map(|bytes| bytes.parse::<u64>().ok()).sum())
            }
        }
    }
}

fn size_on_disk(meta: &Metadata) -> u64 {
    let sharers = if meta.is_dir() { 1 } else { meta.nlink().max(1) };
    BLOCK.max(512 * meta.blocks() / sharers)
}

fn folder_size(folder: &Path) -> Result<u64, Unmeasurable> {
    let mut bytes = 0;
    for entry in WalkDir::new(folder).follow_root_links(false) {
        match entry.and_then(|entry| entry.metadata()) {
            Ok(meta) => bytes += size_on_disk(&meta),
            Err(error) => match error.io_error().map(std::io::Error::kind) {
                Some(ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                _ => return Err(Unmeasurable),
            },
        }
    }
    Ok(bytes)
}

fn deleted_size(folder: &Path, threads: &[Tid]) -> u64 {
    let (mut seen, mut bytes) = (HashSet::new(), 0);
    for tid in threads {
        for open in fs::read_dir(format!("/proc/{tid}/fd")).into_iter().flatten().flatten() {
            if let Ok(meta) = fs::metadata(open.path())
                && meta.is_file()
                && meta.nlink() == 0
                && fs::read_link(open.path()).is_ok_and(|path| path.starts_with(folder))
                && seen.insert(meta.ino())
            {
                bytes += size_on_disk(&meta);
            }
        }
    }
    bytes
}

/// The submission's own files under an overlay. Each is copied to the upper layer when it is first
/// changed, and that copy is not held against the program.
pub struct Originals {
    pub upper: OwnedFd,
    /// Each path from the upper layer, with the file's size.
    pub files: Vec<(PathBuf, u64)>,
}

impl Originals {
    pub fn copied_size(&self) -> u64 {
        let is_copied = |path: &Path| statat(&self.upper, path, AtFlags::SYMLINK_NOFOLLOW).is_ok();
        self.files.iter().filter(|(path, _)| is_copied(path)).map(|(_, size)| size).sum()
    }
}
