//! The files of one submission.

use std::{
    ffi::OsStr,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use arena_input::Problem;
use sha2::{Digest, Sha256};
use walkdir::{DirEntry, WalkDir};

use super::{Fault, LeftOut, Omission};
use crate::sys;

/// How large one submission may be when unpacked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SizeLimits {
    /// In MiB.
    pub mib: u64,
    /// The number of files.
    pub files: usize,
}

impl Default for SizeLimits {
    fn default() -> Self {
        Self { mib: 256, files: 10_000 }
    }
}

impl SizeLimits {
    pub(super) fn bytes(self) -> u64 {
        self.mib.saturating_mul(1 << 20)
    }

    /// Fails if this many files or bytes are too many.
    pub fn check(self, files: usize, bytes: u64) -> Result<(), Fault> {
        let limit = if files > self.files {
            format!("{} files", self.files)
        } else if bytes > self.bytes() {
            format!("{} MiB", self.mib)
        } else {
            return Ok(());
        };
        Err(Fault::TooLarge(Problem::new(
            format!("it is over the limit of {limit}"),
            "leave out what the agent does not need",
        )))
    }
}

/// Whether a file or folder is a tool's leftovers rather than a student's work.
pub fn is_clutter(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.')
        || ["__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"].contains(&&*name)
}

fn omission(entry: &DirEntry) -> Option<Omission> {
    let path = entry.path();
    let is_cargo_output =
        entry.file_name() == "target" && path.with_file_name("Cargo.toml").exists();
    let kind = entry.file_type();
    if kind.is_dir() && path.join("pyvenv.cfg").exists() {
        Some(Omission::VirtualEnvironment)
    } else if kind.is_dir() && is_cargo_output {
        Some(Omission::BuildOutput)
    } else if is_clutter(entry.file_name()) {
        Some(Omission::Clutter)
    } else if kind.is_symlink() {
        Some(Omission::OutsideLink)
    } else {
        (!kind.is_dir() && !kind.is_file()).then_some(Omission::SpecialFile)
    }
}

/// Regular files under a root. Links are left out, since one could lead to a rival's work.
#[derive(Clone, Debug)]
pub struct Files {
    /// The folder that holds them.
    pub root: PathBuf,
    /// Relative to the root, in order.
    pub paths: Vec<PathBuf>,
    /// The folders that hold nothing of the submission, relative to the root.
    pub empty_folders: Vec<PathBuf>,
    /// Each link that stays inside, relative to the root, with its target relative to the link.
    pub links: Vec<(PathBuf, PathBuf)>,
}

impl Files {
    /// The files under a folder, without clutter.
    pub fn of_folder(root: &Path, limits: SizeLimits) -> Result<Self, Fault> {
        Ok(Self::survey(root, limits)?.0)
    }

    /// The same, with what was left out.
    pub(super) fn survey(root: &Path, limits: SizeLimits) -> Result<(Self, Vec<LeftOut>), Fault> {
        let mut left_out = Vec::new();
        let wanted = |entry: &DirEntry| {
            let reason = omission(entry).filter(|_| entry.depth() > 0);
            let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
            left_out.extend(reason.map(|reason| LeftOut { path: path.to_owned(), reason }));
            reason.is_none()
        };
        let (mut paths, mut bytes) = (Vec::new(), 0);
        for entry in WalkDir::new(root).sort_by_file_name().into_iter().filter_entry(wanted) {
            let unreadable = |error| {
                Problem::new(
                    format!("it cannot be read: {error}"),
                    "check the path and its permissions",
                )
            };
            let entry = entry.map_err(unreadable)?;
            if entry.file_type().is_file() {
                bytes += entry.metadata().map_err(unreadable)?.len();
                paths.push(entry.path().strip_prefix(root).unwrap_or(entry.path()).to_owned());
                limits.check(paths.len(), bytes)?;
            }
        }
        Ok((Self::new(root.to_owned(), paths), left_out))
    }

    fn new(root: PathBuf, paths: Vec<PathBuf>) -> Self {
        Self { root, paths, empty_folders: Vec::new(), links: Vec::new() }
    }

    /// A file, and those beside it that have one of these extensions.
    pub(super) fn around(file: &Path, extensions: &[&str]) -> Self {
        let root = file.parent().unwrap_or(Path::new("")).to_owned();
        let siblings = fs::read_dir(&root).into_iter().flatten().flatten();
        let siblings = siblings
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
            .map(|e| e.path());
        let wanted =
            siblings.filter(|path| path != file && extensions.contains(&&*extension(path)));
        let mut paths: Vec<PathBuf> =
            wanted.chain([file.to_owned()]).filter_map(|p| Some(p.file_name()?.into())).collect();
        paths.sort();
        Self::new(root, paths)
    }

    /// The files inside one of the root's folders.
    pub(super) fn under(&self, folder: &Path) -> Self {
        let paths = self.paths.iter().filter_map(|path| path.strip_prefix(folder).ok());
        Self::new(self.root.join(folder), paths.map(Path::to_owned).collect())
    }

    /// The paths for which `wanted` holds. It is given each whole path.
    pub(super) fn with(&self, wanted: impl Fn(&Path) -> bool) -> Vec<&Path> {
        self.paths
            .iter()
            .map(PathBuf::as_path)
            .filter(|path| wanted(&self.root.join(path)))
            .collect()
    }

    /// A SHA-256 hash of the names and the contents, in hexadecimal.
    pub fn fingerprint(&self) -> io::Result<String> {
        let (mut hasher, mut chunk) = (Sha256::new(), vec![0; 64 << 10]);
        for path in &self.paths {
            let mut file = File::open(self.root.join(path))?;
            hasher.update(format!("{}\0{}\0", path.display(), file.metadata()?.len()));
            while let count @ 1.. = file.read(&mut chunk)? {
                hasher.update(&chunk[..count]);
            }
        }
        Ok(hex(hasher))
    }

    /// Copies the files. Scripts and programs become executable, which zips often lose.
    pub fn copy_to(&self, folder: &Path) -> io::Result<()> {
        for path in &self.paths {
            let (from, to) = (self.root.join(path), folder.join(path));
            fs::create_dir_all(to.parent().unwrap_or(folder))?;
            let mut copy = File::create(to)?;
            io::copy(&mut File::open(&from)?, &mut copy)?;
            if is_program(&from) {
                sys::make_executable(&copy)?;
            }
        }
        Ok(())
    }
}

/// A SHA-256 hash of some texts, in hexadecimal.
pub fn fingerprint<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    hex(parts
        .into_iter()
        .fold(Sha256::new(), |hasher, part| hasher.chain_update(part).chain_update([0])))
}

fn hex(hasher: Sha256) -> String {
    hasher.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}

/// In lower case, and empty if there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Up to `limit` bytes of a file; none if it cannot be read.
pub(super) fn beginning(path: &Path, limit: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    bytes
}

/// Whether a file is a script with a `#!` line, or a program for Linux, macOS or Windows.
pub(super) fn is_program(path: &Path) -> bool {
    let start = beginning(path, 4);
    let marks: [&[u8]; 5] = [b"#!", b"\x7fELF", b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe", b"MZ"];
    let is_part = ["o", "so", "dll", "dylib", "class"].contains(&&*extension(path));
    !is_part && marks.iter().any(|mark| start.starts_with(mark))
}
