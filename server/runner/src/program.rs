//! A command that is ready to run.

use std::{
    ffi::{OsStr, OsString},
    io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use serde::{Deserialize, Serialize};

use crate::sandbox::{Confinement, Policy, Ports};

/// The name of the folder that holds a built submission, and of each private copy of it.
pub(crate) const FILES: &str = "files";

/// Each variable that says where a tool lives, with its usual folder under the user's home.
const TOOL_FOLDERS: &[(&str, &str)] = &[
    ("ASDF_DATA_DIR", ".asdf"),
    ("RUSTUP_HOME", ".rustup"),
    #[cfg(target_os = "linux")]
    ("PYTHONUSERBASE", ".local"),
];

/// Where a program works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Workspace {
    /// In its folder, with the user's home.
    Own,
    /// In its folder, which it may change, with a home that lasts for one run.
    Build,
    /// In a private copy of its folder, and with a home, that last for one run.
    Scratch,
}

/// The folders of one run, as the program sees them.
#[derive(Clone, Debug)]
pub(crate) struct Places {
    pub files: PathBuf,
    pub home: PathBuf,
    pub temporary: PathBuf,
}

/// A folder on a disk that could be full.
pub(crate) struct Disk<'a> {
    /// Where a supervisor can try to write.
    pub folder: &'a Path,
    /// What the user knows that as.
    pub name: &'a Path,
}

impl Places {
    /// The disks that hold them, if they are at their real paths.
    pub fn disks(&self) -> Vec<Disk<'_>> {
        let mut parents: Vec<&Path> =
            [&self.files, &self.temporary].into_iter().filter_map(|it| it.parent()).collect();
        parents.dedup();
        parents.into_iter().map(|folder| Disk { folder, name: folder }).collect()
    }
}

/// A command that is ready to run, any number of times.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    pub(crate) argv: Vec<OsString>,
    /// The folder that holds its files. JSON cannot hold every path, but it can hold every `OsString`.
    pub(crate) dir: OsString,
    /// Its working directory, from that folder.
    pub(crate) subfolder: OsString,
    /// With a policy, this is its whole environment.
    pub(crate) env: Vec<(OsString, OsString)>,
    pub(crate) workspace: Workspace,
    pub(crate) policy: Option<Policy>,
}

impl Program {
    /// A command that runs in `dir`, unconfined.
    pub fn new(argv: Vec<OsString>, dir: PathBuf) -> Self {
        Self {
            argv,
            dir: dir.into(),
            subfolder: OsString::new(),
            env: Vec::new(),
            workspace: Workspace::Own,
            policy: None,
        }
    }

    pub(crate) fn confined(mut self, policy: Option<Policy>) -> Self {
        // What the program was given for itself comes later, and so wins.
        self.env.splice(..0, policy.iter().flat_map(|policy| policy.env.clone()));
        Self { policy, ..self }
    }

    /// A file that it needs and that this machine lacks, if there is one.
    pub fn missing_file(&self) -> Option<&Path> {
        let is_missing = |path: &&Path| path.symlink_metadata().is_err();
        [&self.argv[0], &self.dir].into_iter().map(Path::new).find(is_missing)
    }

    /// How it is confined, if it is.
    pub fn confinement(&self) -> Option<Confinement> {
        self.policy.as_ref().map(|policy| policy.confinement)
    }

    /// Changes how it is confined, if it is.
    #[must_use]
    pub fn confined_by(mut self, confinement: Confinement) -> Self {
        if let Some(policy) = &mut self.policy {
            policy.confinement = confinement;
        }
        self
    }

    /// Whether what it writes is still there after it has ended.
    pub fn keeps_its_files(&self) -> bool {
        self.workspace != Workspace::Scratch
    }

    /// Whether it has a network to itself. If so, its port is opened there when it is started, and
    /// [`Process::take_listeners`](crate::Process::take_listeners) gives that.
    pub fn has_own_network(&self) -> bool {
        self.confinement() == Some(Confinement::Namespaces)
    }

    /// Adds variables to its environment.
    #[must_use]
    pub fn with_env<'a>(mut self, env: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        self.env.extend(env.into_iter().map(|(name, value)| (name.into(), value.into())));
        self
    }

    /// Puts a folder first in one of its search paths, such as `PYTHONPATH`.
    #[must_use]
    pub fn searching_first(mut self, name: &str, folder: &Path) -> Self {
        let given = self.env.iter().rfind(|(known, _)| known == name).map(|(_, value)| value);
        let rest = given.into_iter().flat_map(std::env::split_paths);
        let joined = std::env::join_paths([folder.to_owned()].into_iter().chain(rest));
        self.env.extend(joined.map(|value| (name.into(), value)));
        self
    }

    /// Lets it connect to a loopback port, which replaces `{host}` and `{port}` in its arguments. If
    /// it is confined, the `usual` port leads there too.
    #[must_use]
    pub fn connecting_to(mut self, host: &str, port: u16, usual: u16) -> Self {
        if let Some(policy) = &mut self.policy {
            policy.ports = Some(Ports { real: port, usual });
        }
        for argument in &mut self.argv {
            if let Some(text) = argument.to_str() {
                *argument =
                    text.replace("{host}", host).replace("{port}", &port.to_string()).into();
            }
        }
        self
    }

    /// The command that a supervisor runs. Without `places`, it runs where it is.
    pub(crate) fn command(&self, places: Option<&Places>) -> Command {
        let files = places.map_or(Path::new(&self.dir), |places| &places.files);
        let moved = |word: &OsString| move_paths(word, &self.dir, files);
        let mut command = Command::new(moved(&self.argv[0]));
        command.args(self.argv[1..].iter().map(moved)).stdin(Stdio::null()).stdout(io::stderr());
        command.current_dir(files.join(&self.subfolder));
        if self.policy.is_some() {
            command.env_clear();
        }
        command.envs(self.env.iter().map(|(name, value)| (name, moved(value))));
        if let Some(Places { files, home, temporary }) = places {
            // These tools would otherwise look for themselves in its new, empty home.
            for (name, usual) in TOOL_FOLDERS.iter().filter(|_| self.policy.is_none()) {
                let real =
                    std::env::home_dir().map(|home| home.join(usual)).filter(|it| it.is_dir());
                command
                    .envs(real.filter(|_| std::env::var_os(name).is_none()).map(|it| (name, it)));
            }
            command.env("ARENA_SCRATCH", files).env("HOME", home);
            command.envs(["TMPDIR", "TMP", "TEMP"].map(|name| (name, temporary)));
            command.env("PWD", files.join(&self.subfolder).components().collect::<PathBuf>());
        }
        command
    }
}

/// A word in which each path under `from` is under `to` instead.
fn move_paths(word: &OsStr, from: &OsStr, to: &Path) -> OsString {
    if from == to {
        return word.to_owned();
    }
    match (word.to_str(), from.to_str(), to.to_str()) {
        (Some(word), Some(from), Some(to)) => word.replace(from, to).into(),
        _ => Path::new(word).strip_prefix(from).map_or(word.into(), |rest| to.join(rest).into()),
    }
}
