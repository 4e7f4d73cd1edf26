//! What a confined agent may do. `confine` enforces it, and `docs/confinement.md` explains it.

use std::{
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

/// What every program needs to read. `/proc` is not here: it shows every command line.
const SYSTEM: &[&str] = &[
    "/usr",
    "/bin",
    "/lib",
    "/lib64",
    "/nix/store",
    "/dev/random",
    "/dev/urandom",
    "/dev/zero",
    "/proc/cpuinfo",
    "/proc/meminfo",
    "/proc/stat",
    "/sys/devices/system/cpu",
    "/etc/ssl/openssl.cnf",
];
/// The same, for the entries of `/etc` whose names start so.
const SYSTEM_SETTINGS: &[&str] = &[
    "crypto-policies",
    "group",
    "hosts",
    "java",
    "ld.so",
    "localtime",
    "nsswitch",
    "passwd",
    "python",
];
const SYSTEM_PATH: [&str; 3] = ["/usr/local/bin", "/usr/bin", "/bin"];

/// How much a confined agent may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caps {
    /// The memory of all its processes together.
    pub memory_mib: u64,
    /// How many processes it may have at once.
    pub processes: usize,
    /// The size of its scratch folder.
    pub disk_mib: u64,
}

impl Default for Caps {
    fn default() -> Self {
        Self { memory_mib: 512, processes: 16, disk_mib: 64 }
    }
}

impl Caps {
    /// Compilers need more than agents do.
    fn for_a_build(self) -> Self {
        Self {
            memory_mib: self.memory_mib.max(2048),
            processes: self.processes.max(64),
            disk_mib: self.disk_mib.max(1024),
        }
    }
}

/// The terms on which strangers' programs run.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    /// What each may use.
    pub caps: Caps,
    /// More that each may read.
    pub readable: Vec<PathBuf>,
    /// What none may read, even where it lies inside something readable.
    pub secrets: Vec<PathBuf>,
}

/// Where a language really is.
#[derive(Debug)]
pub(crate) struct Installation {
    /// The real interpreter or compiler.
    pub program: PathBuf,
    /// What it needs to read.
    pub folders: Vec<PathBuf>,
    pub env: Vec<(&'static str, OsString)>,
}

/// The terms for one program.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Policy {
    pub caps: Caps,
    pub readable: Vec<PathBuf>,
    /// The loopback port of its seat.
    pub port: Option<u16>,
    pub env: Vec<(OsString, OsString)>,
}

impl Sandbox {
    /// The terms for a program whose own files are in `own`.
    pub(crate) fn policy(
        &self,
        own: &Path,
        installations: &[&Installation],
        is_build: bool,
    ) -> Policy {
        let caps = if is_build { self.caps.for_a_build() } else { self.caps };
        let is_setting = |path: &PathBuf| {
            SYSTEM_SETTINGS
                .iter()
                .any(|start| path.to_string_lossy().starts_with(&format!("/etc/{start}")))
        };
        let shared =
            SYSTEM.iter().map(PathBuf::from).chain(children(Path::new("/etc")).filter(is_setting));
        let shared = shared
            .chain(installations.iter().flat_map(|i| i.folders.clone()))
            .chain(self.readable.clone());
        // Other agents' scratch folders are in the temporary folder.
        let secrets = self.secrets.iter().cloned().chain([std::env::temp_dir()]);
        let secrets: Vec<PathBuf> = secrets.filter_map(|path| path.canonicalize().ok()).collect();
        let mut readable = vec![own.to_owned()];
        shared
            .filter_map(|path| path.canonicalize().ok())
            .for_each(|path| add_around(path, &secrets, &mut readable));

        let bins = installations.iter().filter_map(|installation| installation.program.parent());
        let path = std::env::join_paths(bins.chain(SYSTEM_PATH.map(Path::new))).unwrap_or_default();
        // A virtual machine sizes its heap by the computer, and would collect garbage too late.
        let heap = caps.memory_mib * 5 / 8;
        let env = [
            ("PATH", path),
            ("LANG", "C.UTF-8".into()),
            ("_JAVA_OPTIONS", format!("-Xmx{heap}m -XX:-UsePerfData").into()),
            ("NODE_OPTIONS", format!("--max-old-space-size={heap}").into()),
            ("CARGO_NET_OFFLINE", "true".into()),
        ];
        let env = env
            .into_iter()
            .chain(installations.iter().flat_map(|installation| installation.env.clone()));
        Policy {
            caps,
            readable,
            port: None,
            env: env.map(|(name, value)| (name.into(), value)).collect(),
        }
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Adds a path, or if a secret lies inside it, everything in it but the way to that secret.
fn add_around(path: PathBuf, secrets: &[PathBuf], readable: &mut Vec<PathBuf>) {
    if !secrets.iter().any(|secret| secret.starts_with(&path)) {
        readable.push(path);
    } else if !secrets.contains(&path) {
        children(&path)
            .filter(|child| !child.is_symlink())
            .for_each(|child| add_around(child, secrets, readable));
    }
}
