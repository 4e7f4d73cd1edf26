//! The files of one submission.

use std::{
    collections::HashSet,
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use arena_input::{Problem, Source};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use super::{
    Fault, LeftOut, Omission,
    executable::Executable,
    left_out::{Tree, omission},
    paths,
};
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

/// What lies under a root. A link that leaves it is left out, since it could lead to a rival's work.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// The folder that holds them.
    pub root: PathBuf,
    /// The regular files, relative to the root, in order.
    pub paths: Vec<PathBuf>,
    /// The folders that hold nothing of the submission, relative to the root.
    pub empty_folders: Vec<PathBuf>,
    /// Each link that stays inside, relative to the root, with its target relative to the link.
    pub links: Vec<(PathBuf, PathBuf)>,
    /// The empty folders that the code names. The others cannot change how it plays.
    pub(super) used_folders: Vec<PathBuf>,
}

struct Disk<'a>(&'a Path);

impl Tree for Disk<'_> {
    fn has(&self, path: &Path) -> bool {
        self.0.join(path).symlink_metadata().is_ok()
    }

    fn manifest(&self, folder: &Path) -> String {
        text_of(&self.0.join(folder).join("agent.toml"))
    }
}

impl Files {
    /// What is under a folder, without clutter.
    pub fn of_folder(root: &Path, limits: SizeLimits) -> Result<Self, Fault> {
        Ok(Self::survey(root, limits)?.0)
    }

    /// The same, with what was left out.
    pub(super) fn survey(root: &Path, limits: SizeLimits) -> Result<(Self, Vec<LeftOut>), Fault> {
        let unreadable = |error| {
            Problem::new(
                format!("it cannot be read: {error}"),
                "check the path and its permissions",
            )
        };
        let mut files = Self { root: root.to_owned(), ..Self::default() };
        let (mut left_out, mut folders, mut links, mut bytes) = (vec![], vec![], vec![], 0);
        let mut walk = WalkDir::new(root).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = walk.next() {
            let entry = entry.map_err(unreadable)?;
            let path = entry.path().strip_prefix(root).unwrap_or(entry.path()).to_owned();
            let kind = entry.file_type();
            if let Some(reason) = omission(&path, &Disk(root)) {
                left_out.push(LeftOut { path, reason });
                if kind.is_dir() {
                    walk.skip_current_dir();
                }
            } else if kind.is_file() {
                bytes += entry.metadata().map_err(unreadable)?.len();
                files.paths.push(path);
                limits.check(files.paths.len(), bytes)?;
            } else if kind.is_dir() {
                folders.push(path);
            } else if kind.is_symlink() {
                links.push(path);
            } else {
                left_out.push(LeftOut { path, reason: Omission::SpecialFile });
            }
        }
        let kept: HashSet<&PathBuf> = files.paths.iter().chain(&folders).collect();
        for path in links {
            match way_inside(root, &path, &root.join(&path)) {
                Some(target) if kept.contains(&target) => {
                    let route = paths::route(paths::parent(&path), &target);
                    files.links.push((path, route));
                }
                _ => left_out.push(LeftOut { path, reason: Omission::OutsideLink }),
            }
        }
        let all = kept.into_iter().chain(files.links.iter().map(|(path, _)| path));
        let filled: HashSet<&Path> = all.map(|path| paths::parent(path)).collect();
        files.empty_folders =
            folders.iter().filter(|folder| !filled.contains(folder.as_path())).cloned().collect();
        limits.check(files.empty_folders.len() + files.links.len(), 0)?;
        Ok((files, left_out))
    }

    /// A file, and those beside it that have one of these extensions.
    pub(super) fn around(file: &Path, extensions: &[&str]) -> Self {
        let root = paths::parent(file).to_owned();
        let siblings = fs::read_dir(&root).into_iter().flatten().flatten();
        let siblings = siblings
            .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()))
            .map(|e| e.path());
        let wanted =
            siblings.filter(|path| path != file && extensions.contains(&&*paths::extension(path)));
        let mut paths: Vec<PathBuf> =
            wanted.chain([file.to_owned()]).filter_map(|p| Some(p.file_name()?.into())).collect();
        paths.sort();
        Self { root, paths, ..Self::default() }
    }

    /// What is inside one of the root's folders. No link may lead out of that.
    pub(super) fn under(&self, folder: &Path) -> Self {
        let inside = |path: &PathBuf| path.strip_prefix(folder).ok().map(Path::to_owned);
        let all = |paths: &[PathBuf]| paths.iter().filter_map(inside).collect();
        let links = self.links.iter().filter_map(|(path, to)| Some((inside(path)?, to.clone())));
        Self {
            root: self.root.iter().chain(folder).collect(),
            paths: all(&self.paths),
            empty_folders: all(&self.empty_folders),
            links: links.collect(),
            used_folders: all(&self.used_folders),
        }
    }

    /// The text of all the sources and build files, to look for a name in.
    pub fn code(&self) -> String {
        super::detect::code(self)
    }

    /// The path of each file, empty folder and link.
    pub(super) fn all(&self) -> impl Iterator<Item = &Path> {
        let links = self.links.iter().map(|(path, _)| path);
        self.paths.iter().chain(&self.empty_folders).chain(links).map(PathBuf::as_path)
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
        for folder in &self.used_folders {
            hasher.update(format!("{}\0folder\0", folder.display()));
        }
        for (path, target) in &self.links {
            hasher.update(format!("{}\0link\0{}\0", path.display(), target.display()));
        }
        Ok(hex(hasher))
    }

    /// Copies it all. Scripts and programs become executable, which zips often lose.
    pub fn copy_to(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        for path in &self.paths {
            let from = self.root.join(path);
            let mut copy = create(&folder.join(path))?;
            io::copy(&mut File::open(&from)?, &mut copy)?;
            if sys::is_executable(&from) || Executable::of(&from).is_some() {
                sys::make_executable(&copy)?;
            }
        }
        let holders = self.links.iter().map(|(path, _)| paths::parent(path));
        for path in self.empty_folders.iter().map(PathBuf::as_path).chain(holders) {
            fs::create_dir_all(folder.join(path))?;
        }
        self.links.iter().try_for_each(|(path, target)| make_link(&folder.join(path), target))
    }
}

/// What `target` really is, from the root, if the link at `link` may lead there. A link to a folder
/// above itself may not, because a program that copies the submission would never finish.
pub(super) fn way_inside(root: &Path, link: &Path, target: &Path) -> Option<PathBuf> {
    let real = target.canonicalize().ok()?;
    let inside = real.strip_prefix(root.canonicalize().ok()?).ok()?;
    (!link.starts_with(inside)).then(|| inside.to_owned())
}

#[cfg(unix)]
pub(super) fn make_link(link: &Path, target: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

/// A link needs a privilege here, so the files that it leads to get a second name.
#[cfg(not(unix))]
pub(super) fn make_link(link: &Path, target: &Path) -> io::Result<()> {
    let target = paths::parent(link).join(target);
    for entry in WalkDir::new(&target).into_iter().collect::<Result<Vec<_>, _>>()? {
        let name: PathBuf = link.iter().chain(&paths::route(&target, entry.path())).collect();
        match entry.file_type().is_dir() {
            true => fs::create_dir(name)?,
            false => fs::hard_link(entry.path(), name)?,
        }
    }
    Ok(())
}

/// Makes a file, and the folders above it.
pub(super) fn create(path: &Path) -> io::Result<File> {
    fs::create_dir_all(paths::parent(path))?;
    File::create(path)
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

/// Up to `limit` bytes of a file; none if it cannot be read.
pub(super) fn beginning(path: &Path, limit: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    // Opening a pipe that a build left would never return.
    if path.is_file() {
        let _ = File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes));
    }
    bytes
}

/// The text of a file of settings, however it was saved; none if it cannot be read.
pub(super) fn text_of(path: &Path) -> String {
    decode(&beginning(path, 1 << 20))
}

/// Text with LF line ends and no byte-order mark.
pub(super) fn decode(bytes: &[u8]) -> String {
    Source::decode("", bytes).text.clone()
}
