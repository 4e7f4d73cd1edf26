//! A command that is ready to run.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use crate::sandbox::Policy;

/// Where a program works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Workspace {
    /// In its folder, with the user's home.
    Own,
    /// In its folder, which it may change, with a scratch folder as its home.
    Build,
    /// In a scratch folder, which is also its home, and has links to what is in its folder.
    Scratch,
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
        self.env.extend(policy.iter().flat_map(|policy| policy.env.clone()));
        Self { policy, ..self }
    }

    /// A file that it needs and that this machine lacks, if there is one.
    pub fn missing_file(&self) -> Option<&Path> {
        [&self.argv[0], &self.dir].into_iter().map(Path::new).find(|path| !path.exists())
    }

    /// Adds variables to its environment.
    #[must_use]
    pub fn with_env<'a>(mut self, env: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        self.env.extend(env.into_iter().map(|(name, value)| (name.into(), value.into())));
        self
    }

    /// Lets it connect to a loopback port, which replaces `{host}` and `{port}` in its arguments.
    #[must_use]
    pub fn connecting_to(mut self, host: &str, port: u16) -> Self {
        if let Some(policy) = &mut self.policy {
            policy.port = Some(port);
        }
        for argument in &mut self.argv {
            if let Some(text) = argument.to_str() {
                *argument =
                    text.replace("{host}", host).replace("{port}", &port.to_string()).into();
            }
        }
        self
    }
}
