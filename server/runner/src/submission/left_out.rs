//! What is in a student's folder, but is no part of the submission.

use std::{
    ffi::OsStr,
    fmt,
    path::{Path, PathBuf},
};

use super::paths;

/// A file or a whole folder that was left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LeftOut {
    /// From the top of the folder or archive that was opened.
    pub path: PathBuf,
    /// Why it was left out.
    pub reason: Omission,
}

/// Why something is left out of a submission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Omission {
    /// An editor, a version control system or the operating system keeps it for itself.
    Clutter,
    /// A Python environment, which works only on the machine that made it.
    VirtualEnvironment,
    /// A build made it, and the arena builds from the source.
    BuildOutput,
    /// A link to something that is not in the submission.
    OutsideLink,
    /// A pipe, a socket or a device.
    SpecialFile,
    /// It lies beside the folder or archive that holds the agent, whose code does not name it.
    BesideTheAgent,
}

/// A clause, to follow the path and a colon.
impl fmt::Display for Omission {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Clutter => "it belongs to an editor, a tool or the system",
            Self::VirtualEnvironment => "a virtual environment works only where it was made",
            Self::BuildOutput => "a build made it, and the arena builds from the source",
            Self::OutsideLink => "it is a link to something outside the submission",
            Self::SpecialFile => "it is not a regular file",
            Self::BesideTheAgent => {
                "it is outside the agent's folder, and the code does not name it"
            }
        })
    }
}

/// Whether a name in a folder of submissions or results is hidden, or the system's own.
pub fn is_clutter(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.') || SYSTEM.contains(&&*name)
}

const SYSTEM: [&str; 4] = ["__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"];

/// Hidden names that tools keep, without the dot. A `*` stands for any ending. Other hidden files,
/// such as `.env`, may be the agent's.
const TOOLS: &str = "_* #* ~* AppleDouble DS_Store Spotlight* Trash* directory fseventsd fuse_hidden* \
    localized nfs* bzr* git* hg* svn pre-commit* circleci travis* dockerignore devcontainer* \
    ccls* classpath claude codeium cproject cursor* editorconfig factorypath fleet history idea \
    metadata project replit settings spyproject vs vscode* zed \
    bloop bsp dart_tool direnv dvc metals pythonlibs upm vagrant \
    cache clang* deps gradle kotlin m2 mvn rustfmt* clippy* sdkmanrc tool-versions \
    coverage* eggs flake8 hypothesis ipynb_checkpoints ipython isort* jupyter mypy* nox pdm* pixi \
    pylintrc pytest_cache python-version python_history ropeproject ruff* tox virtual_documents \
    babelrc* eslint* husky next node-version npm* nvmrc nyc_output parcel-cache pnpm-store \
    prettier* turbo yarn* \
    aws bash* gnupg netrc pypirc ssh viminfo zsh*";

/// A folder on disk, or the list of an archive. One rule serves both, so that a folder and its zip
/// are the same submission.
pub(super) trait Tree {
    /// Whether there is a file or a folder at this path.
    fn has(&self, path: &Path) -> bool;
    /// The text of the `agent.toml` in this folder, if there is one.
    fn manifest(&self, folder: &Path) -> String;
}

/// Why a file or folder is left out, by its name and its neighbours.
pub(super) fn omission(path: &Path, tree: &impl Tree) -> Option<Omission> {
    let name = paths::name(path);
    let holds = |inner: &str| tree.has(&path.join(inner));
    let beside = |other: &str| tree.has(&path.with_file_name(other));
    if holds("pyvenv.cfg") || holds("conda-meta") || name == ".venv" {
        return Some(Omission::VirtualEnvironment);
    }
    if SYSTEM.contains(&name) || is_a_tools(path) {
        return Some(Omission::Clutter);
    }
    let is_output = match name {
        "target" if beside("Cargo.toml") => return Some(Omission::BuildOutput),
        "target" => beside("pom.xml") && beside("src"),
        "build" if beside("build.gradle") || beside("build.gradle.kts") => beside("src"),
        "CMakeFiles" | "CMakeCache.txt" | "cmake_install.cmake" => true,
        _ if name.starts_with("cmake-build-") => true,
        _ => (holds("CMakeCache.txt") || holds("CMakeFiles")) && !holds("CMakeLists.txt"),
    };
    // A student may run what they built themselves.
    let is_run = || {
        let mut manifests = path.ancestors().skip(1).map(|folder| tree.manifest(folder));
        manifests.any(|text| text.contains(name) && !has_a_build(&text))
    };
    (is_output && !is_run()).then_some(Omission::BuildOutput)
}

fn has_a_build(manifest: &str) -> bool {
    manifest.lines().any(|line| line.trim_start().starts_with("build"))
}

fn is_a_tools(path: &Path) -> bool {
    let Some(name) = paths::name(path).strip_prefix('.') else { return false };
    if paths::is_under(path, &["node_modules"]) {
        // That is where pnpm keeps the packages themselves.
        return name != "pnpm";
    }
    let matches = |pattern: &str| match pattern.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => name == pattern,
    };
    TOOLS.split_whitespace().any(matches)
        || ["keep", "placeholder"].contains(&name)
        || ["swp", "swo", "un~"].contains(&&*paths::extension(path))
}
