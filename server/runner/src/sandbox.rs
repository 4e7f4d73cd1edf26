//! What a confined agent may do. `confine` enforces it, and `docs/confinement.md` explains it.

use std::{
    ffi::OsString,
    fmt, fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

/// What every program needs to read. `/proc` is not here: it shows every command line.
const SYSTEM: &[&str] = &[
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib64",
    "/nix/store",
    "/dev/full",
    "/dev/null",
    "/dev/random",
    "/dev/urandom",
    "/dev/zero",
    "/proc/cpuinfo",
    "/proc/loadavg",
    "/proc/meminfo",
    "/proc/stat",
    "/proc/uptime",
    "/proc/version",
    "/sys/devices/system/cpu",
    "/etc/ssl/openssl.cnf",
];
/// The same, for the entries of `/etc` whose names start so.
const SYSTEM_SETTINGS: &[&str] = &[
    "alternatives",
    "crypto-policies",
    "fonts",
    "group",
    "hosts",
    "java",
    "ld.so",
    "localtime",
    "matplotlibrc",
    "mime.types",
    "nsswitch",
    "os-release",
    "passwd",
    "protocols",
    "python",
    "services",
    "timezone",
];
const SYSTEM_PATH: [&str; 3] = ["/usr/local/bin", "/usr/bin", "/bin"];

/// How much a confined agent may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caps {
    /// The memory of all its processes together.
    pub memory_mib: u64,
    /// How many processes it may have at once.
    pub processes: usize,
    /// How much its files may grow.
    pub disk_mib: u64,
}

impl Default for Caps {
    fn default() -> Self {
        Self { memory_mib: 512, processes: 16, disk_mib: 64 }
    }
}

impl Caps {
    /// The size that no file may pass, for a program whose own files have this size. Shared memory is
    /// a file too.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    pub(crate) fn largest_file(self, own_size: u64) -> u64 {
        own_size + ((self.disk_mib.max(self.memory_mib) + 1) << 20)
    }

    /// Compilers need more than agents do.
    fn for_a_build(self) -> Self {
        Self {
            memory_mib: self.memory_mib.max(2048),
            processes: self.processes.max(64),
            disk_mib: self.disk_mib.max(1024),
        }
    }
}

/// A way to confine programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Confinement {
    /// Linux's user namespaces. A program has its own files, processes and network.
    #[default]
    Namespaces,
    /// Linux's Landlock, for systems that forbid those.
    Landlock,
}

impl Confinement {
    /// Every kind, from the best.
    pub const ALL: [Self; 2] = [Self::Namespaces, Self::Landlock];
}

impl fmt::Display for Confinement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// The terms on which strangers' programs run.
#[derive(Clone, Debug, Default)]
pub struct Sandbox {
    /// How they are enforced.
    pub confinement: Confinement,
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
    pub confinement: Confinement,
    pub caps: Caps,
    /// Absolute paths, which may lead through links.
    pub readable: Vec<PathBuf>,
    /// Real paths that it must not read, even inside something readable.
    pub hidden: Vec<PathBuf>,
    pub ports: Option<Ports>,
    pub env: Vec<(OsString, OsString)>,
}

/// The loopback port of a program's seat.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Ports {
    pub real: u16,
    /// A program that connects to this one reaches its seat too.
    pub usual: u16,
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
        let hidden = secrets.filter_map(|path| path.canonicalize().ok()).collect();
        let programs = installations.iter().map(|installation| installation.program.clone());
        let readable = shared.chain(programs).filter(|path| path.exists() && path != own);
        let readable = readable.filter_map(|path| std::path::absolute(path).ok()).collect();

        let bins = installations.iter().filter_map(|installation| installation.program.parent());
        let path = std::env::join_paths(bins.chain(SYSTEM_PATH.map(Path::new))).unwrap_or_default();
        // A virtual machine sizes its heap by the computer, and would collect garbage too late.
        let heap = caps.memory_mib * 5 / 8;
        // A compiler ends before the optimiser that is meant for long runs has paid for itself.
        let tiers = if is_build { " -XX:TieredStopAtLevel=1" } else { "" };
        let env = [
            ("PATH", path),
            ("LANG", "C.UTF-8".into()),
            ("_JAVA_OPTIONS", format!("-Xms{heap}m -Xmx{heap}m -XX:-UsePerfData{tiers}").into()),
            ("NODE_OPTIONS", format!("--max-old-space-size={heap}").into()),
            ("CARGO_NET_OFFLINE", "true".into()),
            // The search for leaks cannot work in a process that is traced already.
            ("ASAN_OPTIONS", "detect_leaks=0".into()),
        ];
        let env = env
            .into_iter()
            .chain(installations.iter().flat_map(|installation| installation.env.clone()));
        Policy {
            confinement: self.confinement,
            caps,
            readable,
            hidden,
            ports: None,
            env: env.map(|(name, value)| (name.into(), value)).collect(),
        }
    }
}

fn children(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}
