//! A tournament's folder: its layout, its locks, and writing into it safely.

use std::{
    fmt,
    fs::{self, File, TryLockError},
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
    str::FromStr,
};

use arena_games::Problem;

use crate::{Error, MatchId, Result, error::OnFile};

/// One of several runs that share the matches between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    /// Which, from 1.
    pub number: u32,
    /// Of how many.
    pub count: u32,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(number, count)| Self { number, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("write I/N with I from 1 to N, as in 2/8")
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}

/// A folder that this run may work in. A whole run has it alone; shards share it with other shards.
#[derive(Debug)]
pub struct Folder {
    root: PathBuf,
    pub(crate) shard: Option<Shard>,
    /// The system releases them when the process ends, however it ends.
    _locks: Vec<File>,
}

impl Folder {
    /// Opens a tournament's folder, or makes one where there is nothing to overwrite.
    pub fn create(path: &Path, shard: Option<Shard>) -> Result<Self> {
        let is_ours = path.join("plan.json").exists() || path.join("work/run.lock").exists();
        let is_other = |entry: fs::DirEntry| {
            entry.file_name() != "work" && !arena_runner::submission::is_clutter(&entry.file_name())
        };
        if path.is_file()
            || (!is_ours && fs::read_dir(path).is_ok_and(|entries| entries.flatten().any(is_other)))
        {
            let cause = format!("{} holds other things than a tournament", path.display());
            return Err(Problem::new(cause, "give --out a new or empty folder").into());
        }
        let work = path.join("work");
        let root = fs::create_dir_all(&work).and_then(|()| path.canonicalize());
        let root = root.map_err(|error| {
            Problem::new(format!("cannot make {}: {error}", work.display()), "choose another --out")
        })?;
        let mut locks = vec![lock(&root, "run", shard.is_some())?];
        locks.extend(
            shard
                .map(|Shard { number, count }| {
                    lock(&root, &format!("shard-{number}-of-{count}"), false)
                })
                .transpose()?,
        );
        Ok(Self { root, shard, _locks: locks })
    }

    /// Waits until no other shard is planning. Planning is over when the result is dropped.
    pub fn wait_to_plan(&self) -> Result<File> {
        let path = self.path("work/plan.lock");
        File::create(&path).and_then(|file| file.lock().map(|()| file)).on("lock", &path)
    }

    /// The absolute path of something in the folder.
    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.root.join(relative)
    }

    /// The folder itself.
    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Whether the piece of work with this number is this run's, and not another shard's.
    pub(crate) fn is_own_share(&self, work: u128) -> bool {
        self.shard.is_none_or(|shard| work % u128::from(shard.count) + 1 == shard.number.into())
    }

    pub(crate) fn replay(&self, id: MatchId) -> PathBuf {
        self.path(replay_name(id))
    }

    /// Writes a file that can be made again. A reader sees the old one or the new one, never a part.
    pub(crate) fn write(&self, relative: impl AsRef<Path>, content: impl AsRef<[u8]>) -> Result {
        replace(&self.path(relative), false, |out| out.write_all(content.as_ref()))
    }

    /// Empties a subfolder that is made again each time, so that nothing outdated stays in it.
    pub(crate) fn clear(&self, relative: &str) -> Result {
        let path = self.path(relative);
        if path.exists() { fs::remove_dir_all(&path).on("clear", &path) } else { Ok(()) }
    }
}

/// Where a match's replay is, from the top of the folder.
pub(crate) fn replay_name(id: MatchId) -> String {
    format!("replays/{id}.replay.gz")
}

fn lock(root: &Path, name: &str, shared: bool) -> Result<File> {
    let path = root.join(format!("work/{name}.lock"));
    let file = File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(&path)
        .on("open", &path)?;
    match if shared { file.try_lock_shared() } else { file.try_lock() } {
        Ok(()) => Ok(file),
        Err(TryLockError::Error(error)) => Err(error).on("lock", &path),
        Err(TryLockError::WouldBlock) => {
            let cause = format!("another run is using {}", root.display());
            Err(Error::Input(Problem::new(
                cause,
                "wait for it to end, or give --out another folder",
            )))
        }
    }
}

/// Replaces a file at one stroke. A `durable` one also survives a crash of the machine.
///
/// The old file must be closed by the time `fill` returns: Windows may refuse to replace an open
/// one, and NFS keeps it under another name.
pub(crate) fn replace(
    path: &Path,
    durable: bool,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result {
    let folder = path.parent().unwrap_or(path);
    let draft = folder.join(format!(".{}.part", path.file_name().unwrap_or_default().display()));
    let attempt = || {
        fs::create_dir_all(folder)?;
        let mut out = BufWriter::new(File::create(&draft)?);
        fill(&mut out)?;
        out.flush()?;
        if durable {
            out.get_ref().sync_data()?;
        }
        // Over NFS, other machines are sure to see all of a file only once it is closed.
        drop(out);
        fs::rename(&draft, path)
    };
    attempt().inspect_err(|_| drop(fs::remove_file(&draft))).on("write", path)
}

/// Makes the names in a folder survive a crash of the machine, where the system can.
pub(crate) fn sync_names(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

/// A stranger's name as a file name that every system accepts. Different names stay different.
pub(crate) fn file_name(name: &str) -> String {
    let plain: String = name
        .chars()
        .map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' })
        .take(40)
        .collect();
    let is_reserved = ["con", "prn", "aux", "nul"].contains(&name)
        || name.starts_with("com") && name.len() == 4
        || name.starts_with("lpt");
    if plain == name && name == name.to_lowercase() && !name.starts_with('-') && !is_reserved {
        return plain;
    }
    format!(
        "{}-{}",
        plain.trim_start_matches('-'),
        &arena_runner::submission::fingerprint([name])[..6]
    )
}
