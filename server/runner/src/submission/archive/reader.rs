//! Reading the entries of a zip or a tar in one way.

use std::{
    cell::Cell,
    fs::File,
    io::{self, BufReader, Read, Seek},
};

use flate2::read::MultiGzDecoder;
use tar::EntryType;
use zip::ZipArchive;

use crate::submission::{files, paths};

/// A tar has no index, so all of it is read, even what is left out. This bounds the time that takes.
const LONGEST_TAR: u64 = 8 << 30;
/// The room for one entry's headers, which the `tar` crate holds in memory.
const HEADERS: u64 = 1 << 20;
/// The memory for the list of a tar.
const LIST: usize = 64 << 20;
/// The most that is read of a link's target or of an `agent.toml`.
const SHORT_TEXT: u64 = 4096;

#[derive(Debug)]
pub(super) enum Reader {
    Zip(ZipArchive<BufReader<File>>),
    Tar(File),
    TarGz(File),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    File,
    Folder,
    /// Its text is its target.
    Link,
    /// Its text is the name of an earlier file.
    HardLink,
    Special,
}

#[derive(Debug)]
pub(super) struct Entry {
    /// With `/` between folders, and none at the end.
    pub name: String,
    /// The name was in a code page, and an archive does not say which.
    pub is_name_guessed: bool,
    /// The bytes of such a name in a zip.
    pub raw_name: Option<Vec<u8>>,
    pub kind: Kind,
    /// As stated, which may be a lie.
    pub size: u64,
    pub is_executable: bool,
    /// A link's target, or the start of an `agent.toml`.
    pub text: String,
}

impl Entry {
    fn new(name: &str, kind: Kind, size: u64, mode: u32) -> Self {
        // Some Windows tools write backslashes.
        let name = name.replace('\\', "/");
        let kind = if name.ends_with('/') { Kind::Folder } else { kind };
        let name = name.trim_start_matches("./").trim_end_matches('/').to_owned();
        let is_name_guessed = name.contains(char::REPLACEMENT_CHARACTER);
        Self {
            name,
            is_name_guessed,
            raw_name: None,
            kind,
            size,
            is_executable: mode & 0o100 != 0,
            text: String::new(),
        }
    }

    pub fn rename(&mut self, name: &str) {
        self.name = Self::new(name, Kind::File, 0, 0).name;
    }

    fn is_manifest(&self) -> bool {
        self.kind == Kind::File && paths::name(self.name.as_ref()) == "agent.toml"
    }
}

impl Reader {
    pub fn list(&mut self) -> io::Result<Vec<Entry>> {
        let mut entries = Vec::new();
        if let Self::Zip(zip) = self {
            for index in 0..zip.len() {
                let data = zip.by_index_data(index)?;
                // macOS and Linux write UTF-8 without saying so.
                let name = match std::str::from_utf8(data.name_raw()) {
                    Ok(name) => name.into(),
                    Err(_) => data.name()?,
                };
                let kind = if data.is_symlink() { Kind::Link } else { Kind::File };
                let mut entry = Entry::new(&name, kind, data.size(), data.unix_mode().unwrap_or(0));
                if name.as_bytes() != data.name_raw() {
                    (entry.is_name_guessed, entry.raw_name) = (true, Some(data.name_raw().into()));
                }
                if entry.kind == Kind::Link || entry.is_manifest() {
                    // In the zip of a class, one student's damaged file must not stop the others.
                    entry.text = zip.by_index(index).map(short_text).unwrap_or_default();
                }
                entries.push(entry);
            }
            return Ok(entries);
        }
        let mut memory = 0;
        self.each_of_tar(|_, item| {
            let kind = match item.header().entry_type() {
                EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => Kind::File,
                EntryType::Directory => Kind::Folder,
                EntryType::Symlink => Kind::Link,
                EntryType::Link => Kind::HardLink,
                _ => Kind::Special,
            };
            let (name, mode) = (item.path_bytes(), item.header().mode().unwrap_or(0));
            let mut entry = Entry::new(&String::from_utf8_lossy(&name), kind, item.size(), mode);
            if entry.is_manifest() {
                entry.text = short_text(item);
            } else if let Some(target) = item.link_name_bytes() {
                entry.text = String::from_utf8_lossy(&target).into_owned();
            }
            memory += size_of::<Entry>() + entry.name.len() + entry.text.len();
            entries.push(entry);
            if memory > LIST { Err(io::Error::other("it lists too many files")) } else { Ok(()) }
        })?;
        Ok(entries)
    }

    /// Hands over the content of each entry in `wanted`, which is in order.
    pub fn read<E: From<io::Error>>(
        &mut self,
        wanted: &[usize],
        mut take: impl FnMut(usize, &mut dyn Read) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Zip(zip) => wanted.iter().try_for_each(|&index| {
                take(index, &mut zip.by_index(index).map_err(io::Error::from)?)
            }),
            _ => self.each_of_tar(|index, item| match wanted.binary_search(&index) {
                Ok(_) => take(index, item),
                Err(_) => Ok(()),
            }),
        }
    }

    fn each_of_tar<E: From<io::Error>>(
        &self,
        mut visit: impl FnMut(usize, &mut tar::Entry<'_, Rationed<'_>>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (Self::Tar(file) | Self::TarGz(file)) = self else { return Ok(()) };
        let mut file = BufReader::new(file);
        file.rewind()?;
        let stream: Box<dyn Read> = match self {
            Self::TarGz(_) => Box::new(MultiGzDecoder::new(file)),
            _ => Box::new(file),
        };
        let ration = Cell::new(HEADERS);
        let mut archive = tar::Archive::new(Rationed { stream, ration: &ration, total: 0 });
        for (index, item) in archive.entries()?.enumerate() {
            let mut item = item?;
            // A sparse file is longer than what is stored of it.
            let stored = match item.header().entry_type() {
                EntryType::GNUSparse => item.header().entry_size()?,
                _ => item.size(),
            };
            ration.set(stored.saturating_add(HEADERS));
            visit(index, &mut item)?;
        }
        // The checksum of a gzip stream is at its end. Some tools pad it, which is no damage.
        match io::copy(&mut archive.into_inner().stream.take(HEADERS), &mut io::sink()) {
            Err(error) if error.to_string().contains("checksum") => Err(error.into()),
            _ => Ok(()),
        }
    }
}

fn short_text(content: impl Read) -> String {
    let mut bytes = Vec::new();
    let _ = content.take(SHORT_TEXT).read_to_end(&mut bytes);
    files::decode(&bytes)
}

/// A stream that fails when more is read than the entry at hand accounts for.
struct Rationed<'a> {
    stream: Box<dyn Read + 'a>,
    ration: &'a Cell<u64>,
    total: u64,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.total += count as u64;
        match self.ration.get().checked_sub(count as u64) {
            Some(left) if self.total <= LONGEST_TAR => self.ration.set(left),
            _ => return Err(io::Error::other("it is far too long")),
        }
        Ok(count)
    }
}
