//! Unpacking a stranger's zip or tar.

mod format;
mod reader;

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    fs::{self, File},
    io::{self, BufReader, ErrorKind, Read},
    path::{Component, Path, PathBuf},
};

use arena_input::Problem;
use format::Format;
use reader::{Entry, Kind, Reader};
use zip::ZipArchive;

use super::{
    Fault, LeftOut, Omission, SizeLimits, files,
    left_out::{Tree, omission},
    paths,
};
use crate::sys;

/// Folders count against no other limit.
const DEEPEST: usize = 32;

/// Whether a file is named as a zip.
pub fn is_zip(path: &Path) -> bool {
    paths::extension(path) == "zip"
}

/// Whether a file is an archive of any format, by its content or else by its name.
pub fn is_archive(path: &Path) -> bool {
    path.is_file() && Format::of(path).is_some()
}

/// A zip or a tar, open for reading.
#[derive(Debug)]
pub struct Archive {
    reader: Reader,
    entries: Vec<Entry>,
    name: String,
    /// The links that [`unpack`](Self::unpack) would not make.
    refused: Vec<PathBuf>,
    is_damaged: bool,
}

impl Archive {
    /// Opens an archive, or says why its format is not one to hand in.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let name = path.file_name().unwrap_or_default().display().to_string();
        let file = File::open(path).map_err(|error| damaged(&name, &error))?;
        let format = Format::of(path).unwrap_or(Format::Zip);
        let mut reader = match format {
            Format::Zip => Reader::Zip(
                ZipArchive::new(BufReader::new(file)).map_err(|error| damaged(&name, &error))?,
            ),
            Format::Tar => Reader::Tar(file),
            Format::Gzip => Reader::TarGz(file),
            Format::Other(format) => {
                return Err(Problem::new(
                    format!("{name} cannot be unpacked: it is {format}"),
                    "hand in a zip; renaming the file does not make it one",
                ));
            }
        };
        let entries = reader.list().map_err(|error| match format {
            Format::Zip => damaged(&name, &error),
            // The crate's message would quote the bytes that are not a header.
            _ if error.to_string().len() < 40 => {
                damaged(&name, &format!("it is not a whole .tar or .tar.gz ({error})"))
            }
            _ => damaged(&name, &"it is not a whole .tar or .tar.gz"),
        })?;
        Ok(Self { reader, entries, name, refused: Vec::new(), is_damaged: false })
    }

    /// The index and the name of each file, link and empty folder that is not left out, with `/`
    /// between folders. The name of a folder ends in one.
    pub fn files(&self) -> Result<Vec<(usize, String)>, Problem> {
        let kept = self.sift().0;
        let path = |index: usize| Path::new(&self.entries[index].name);
        let filled: HashSet<&Path> =
            kept.iter().flat_map(|&index| path(index).ancestors().skip(1).take(DEEPEST)).collect();
        let listed = kept.iter().filter_map(|&index| match &self.entries[index] {
            Entry { kind: Kind::Folder, .. } if filled.contains(path(index)) => None,
            Entry { kind: Kind::Folder, name, .. } => Some((index, format!("{name}/"))),
            Entry { name, .. } => Some((index, name.clone())),
        });
        Ok(listed.collect())
    }

    /// The names in a zip that are not in Unicode. A zip does not say which code page they are in.
    pub fn raw_names(&self) -> impl Iterator<Item = &[u8]> {
        self.entries.iter().filter_map(|entry| entry.raw_name.as_deref())
    }

    /// Reads those names in another way.
    pub fn decode_names(&mut self, decode: impl Fn(&[u8]) -> String) {
        for entry in &mut self.entries {
            if let Some(name) = entry.raw_name.as_deref().map(&decode) {
                entry.rename(&name);
            }
        }
    }

    /// What is not among its files, or was not unpacked.
    pub(super) fn left_out(&self) -> Vec<LeftOut> {
        let links = self.refused.iter().map(|path| (path.as_path(), Omission::OutsideLink));
        let all = self.sift().1.into_iter().chain(links);
        all.map(|(path, reason)| LeftOut { path: path.to_owned(), reason }).collect()
    }

    /// Each part of a path that was not in Unicode, as it was read.
    pub(super) fn guessed_names(&self) -> impl Iterator<Item = String> {
        let guessed = self.entries.iter().filter(|entry| entry.is_name_guessed);
        let parts = guessed.flat_map(|entry| entry.name.split('/'));
        parts.filter(|part| !part.is_ascii()).map(str::to_owned)
    }

    fn sift(&self) -> (Vec<usize>, BTreeMap<&Path, Omission>) {
        let listing = Listing::of(&self.entries);
        let (mut kept, mut left_out, mut judged) = (Vec::new(), BTreeMap::new(), HashMap::new());
        for (index, entry) in self.entries.iter().enumerate() {
            let path = Path::new(&entry.name);
            let mut way: Vec<&Path> = path.ancestors().take(2 * DEEPEST).collect();
            way.retain(|part| part.file_name().is_some());
            let found = way.iter().rev().find_map(|&part| {
                Some((part, (*judged.entry(part).or_insert_with(|| omission(part, &listing)))?))
            });
            match found {
                Some((part, reason)) => drop(left_out.insert(part, reason)),
                // `git archive` starts with such a header.
                None if way.is_empty() || entry.name == "pax_global_header" => {}
                None if entry.kind == Kind::Special => {
                    left_out.insert(path, Omission::SpecialFile);
                }
                None => kept.push(index),
            }
        }
        (kept, left_out)
    }

    /// Whether [`unpack`](Self::unpack) failed on the archive's bytes, and not on a name or a limit.
    pub fn is_damaged(&self) -> bool {
        self.is_damaged
    }

    /// Unpacks these files into an empty folder, under these names. Nothing is written outside it or
    /// past the limits, and no link leads out of it.
    pub fn unpack(
        &mut self,
        files: &[(usize, String)],
        folder: &Path,
        limits: SizeLimits,
    ) -> Result<(), Fault> {
        let (mut regular, mut others) = (BTreeMap::new(), Vec::new());
        for (index, name) in files {
            match self.entries[*index].kind {
                Kind::File => drop(regular.insert(*index, inside(name)?)),
                _ => others.push((&self.entries[*index], inside(name)?)),
            }
        }
        limits.check(regular.len().max(others.len()), 0)?;
        let mut bytes = 0;
        let mut write = |entry: &Entry, path: &Path, content: &mut dyn Read| {
            limits.check(0, bytes + entry.size.min(1 << 62))?;
            let mut content = content.take((limits.bytes() - bytes).saturating_add(1));
            let mut file = files::create(&folder.join(path))?;
            bytes += io::copy(&mut content, &mut file)?;
            if entry.is_executable {
                sys::make_executable(&file)?;
            }
            limits.check(0, bytes)
        };
        let mut links = Vec::new();
        let mut unpack = || {
            let wanted: Vec<usize> = regular.keys().copied().collect();
            self.reader.read(&wanted, |index, content| {
                write(&self.entries[index], &regular[&index], content)
            })?;
            let named: HashMap<&str, &PathBuf> =
                regular.iter().map(|(&index, path)| (&*self.entries[index].name, path)).collect();
            for (entry, path) in &others {
                match (&entry.kind, named.get(entry.text.trim_start_matches("./"))) {
                    (Kind::Folder, _) => fs::create_dir_all(folder.join(path))?,
                    (Kind::HardLink, Some(first)) if *first != path => {
                        write(entry, path, &mut File::open(folder.join(first))?)?;
                    }
                    (Kind::Link, _) => {
                        fs::create_dir_all(folder.join(paths::parent(path)))?;
                        links.push((path.clone(), &*entry.text));
                    }
                    _ => self.refused.push(path.clone()),
                }
            }
            Ok(())
        };
        unpack().map_err(|fault| match fault {
            Fault::Arena(error) if !is_the_machines(&error) => {
                self.is_damaged =
                    matches!(error.kind(), ErrorKind::InvalidData | ErrorKind::UnexpectedEof);
                damaged(&self.name, &error).into()
            }
            other => other,
        })?;
        self.refused.extend(make_links(folder, links));
        Ok(())
    }
}

/// Makes the links that lead to something in the folder, and returns the others. Every file and folder
/// is there by now, so nothing is ever written through a link.
fn make_links(folder: &Path, mut links: Vec<(PathBuf, &str)>) -> Vec<PathBuf> {
    /// A link may lead to a link.
    const ROUNDS: usize = 4;
    let make = |path: &Path, target: &str| {
        let target = folder.join(paths::follow(paths::parent(path), target)?);
        let real = files::way_inside(folder, path, &target)?;
        files::make_link(&folder.join(path), &paths::route(paths::parent(path), &real)).ok()
    };
    for _ in 0..ROUNDS {
        links.retain(|(path, target)| make(path, target).is_none());
    }
    links.into_iter().map(|(path, _)| path).collect()
}

/// Each path in an archive, with its text if it is an `agent.toml`.
struct Listing<'a>(HashMap<&'a Path, &'a str>);

impl<'a> Listing<'a> {
    fn of(entries: &'a [Entry]) -> Self {
        let folders = entries.iter().flat_map(|e| Path::new(&e.name).ancestors().take(DEEPEST));
        let texts = entries.iter().map(|entry| (Path::new(&entry.name), &*entry.text));
        Self(folders.map(|path| (path, "")).chain(texts).collect())
    }
}

impl Tree for Listing<'_> {
    fn has(&self, path: &Path) -> bool {
        self.0.contains_key(path)
    }

    fn manifest(&self, folder: &Path) -> String {
        self.0.get(&*folder.join("agent.toml")).copied().unwrap_or_default().to_owned()
    }
}

fn is_the_machines(error: &io::Error) -> bool {
    use ErrorKind::{QuotaExceeded, ReadOnlyFilesystem, StorageFull};
    matches!(error.kind(), StorageFull | QuotaExceeded | ReadOnlyFilesystem)
}

fn damaged(name: &str, error: &dyn std::fmt::Display) -> Problem {
    let fix = "make it again as a plain zip, without a password";
    Problem::new(format!("{name} cannot be unpacked: {error}"), fix)
}

/// The relative path that an entry's name stands for.
fn inside(name: &str) -> Result<PathBuf, Problem> {
    let parts: Vec<Component<'_>> =
        Path::new(name).components().filter(|part| *part != Component::CurDir).collect();
    if parts.len() <= DEEPEST && parts.iter().all(|part| matches!(part, Component::Normal(_))) {
        return Ok(parts.iter().collect());
    }
    let shown: String = name.chars().take(100).collect();
    Err(Problem::new(
        format!("the archive's entry {shown} leads outside its folder, or too deep"),
        "zip the agent's folder itself",
    ))
}
