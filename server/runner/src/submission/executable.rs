//! Telling a program by its first bytes.

use std::{env::consts, path::Path};

use super::{files, paths};

/// What kind of program a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Executable {
    /// It has a `#!` line.
    Script,
    /// It was compiled for this system.
    Native,
    /// It was compiled for another, as in "a program for …".
    Foreign(&'static str),
}

impl Executable {
    pub fn of(path: &Path) -> Option<Self> {
        if ["o", "so", "dll", "dylib", "class"].contains(&&*paths::extension(path)) {
            return None;
        }
        let on = |here, system| Some(if here { Self::Native } else { Self::Foreign(system) });
        let start = files::beginning(path, 20);
        match start[..] {
            [b'#', b'!', ..] => Some(Self::Script),
            [0x7f, b'E', b'L', b'F', ..] => match (start.get(18), consts::ARCH) {
                _ if cfg!(any(windows, target_os = "macos")) => on(false, "Linux"),
                (Some(0xb7), "x86_64") => on(false, "an ARM processor"),
                (Some(0x3e), "aarch64") => on(false, "an x86 processor"),
                _ => Some(Self::Native),
            },
            [0xcf, 0xfa, 0xed, 0xfe, ..] | [0xca, 0xfe, 0xba, 0xbe, ..] => {
                on(cfg!(target_os = "macos"), "macOS")
            }
            [b'M', b'Z', ..] => on(cfg!(windows), "Windows"),
            _ => files::decode(&start).starts_with("#!").then_some(Self::Script),
        }
    }
}
