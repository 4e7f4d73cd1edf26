//! Where each language really is.
//!
//! What is on the PATH may be a shim, as with pyenv or rustup. A shim is slow, and needs the user's
//! home, which a confined agent cannot read. So each language is asked once where it lives.

use std::{
    ffi::OsString,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::LazyLock,
};

/// The parts of an installation. Granting only these keeps the rest of a prefix such as `~/.local` private.
const PARTS: [&str; 9] =
    ["bin", "conf", "include", "jmods", "lib", "lib64", "libexec", "pyvenv.cfg", "release"];

#[derive(Debug)]
pub(crate) struct Installation {
    /// The real interpreter or compiler.
    pub program: PathBuf,
    /// What it needs to read.
    pub folders: Vec<PathBuf>,
    pub env: Vec<(&'static str, OsString)>,
}

type Lazy = LazyLock<Option<Installation>>;

static PYTHON: Lazy = Lazy::new(|| {
    let script = "import site, sys; print(sys.executable, site.getuserbase(), sys.base_prefix, \
                  site.getusersitepackages(), *site.getsitepackages(), sep='\\n')";
    let answer = ["python3", "python", "py"]
        .into_iter()
        .find_map(|name| ask(name, &["-I", "-X", "utf8", "-c", script]))?;
    let mut lines = answer.lines().map(PathBuf::from);
    let mut python = Installation::at(lines.next()?);
    python.env.push(("PYTHONUSERBASE", lines.next()?.into()));
    python.folders.extend(parts(&lines.next()?).chain(lines));
    Some(python)
});

static NODE: Lazy =
    Lazy::new(|| Some(Installation::at(ask("node", &["-p", "process.execPath"])?.trim().into())));

static JAVA: Lazy = Lazy::new(|| {
    let answer = ask("java", &["-XshowSettings:properties", "-version"])?;
    let home = answer.lines().find_map(|line| line.trim().strip_prefix("java.home = "))?;
    Some(Installation::at(executable(&Path::new(home).join("bin"), "java")))
});

static RUST: Lazy = Lazy::new(|| {
    let sysroot = ask("rustc", &["--print", "sysroot"])?;
    Some(Installation::at(executable(&Path::new(sysroot.trim()).join("bin"), "rustc")))
});

static C: Lazy = Lazy::new(|| Some(Installation::at(which::which("cc").ok()?)));

impl Installation {
    /// The installation whose `bin` folder holds this program.
    fn at(program: PathBuf) -> Self {
        let folders = program.ancestors().nth(2).into_iter().flat_map(parts).collect();
        Self { program, folders, env: Vec::new() }
    }
}

fn parts(prefix: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    PARTS.map(|part| prefix.join(part)).into_iter()
}

fn executable(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

/// What a program prints, if it is there and succeeds. Java answers on standard error.
fn ask(program: &str, args: &[&str]) -> Option<String> {
    let output =
        Command::new(which::which(program).ok()?).args(args).stdin(Stdio::null()).output().ok()?;
    let text = if output.stdout.is_empty() { output.stderr } else { output.stdout };
    output.status.success().then(|| String::from_utf8_lossy(&text).into_owned())
}

/// The real `python3`, `node`, `java`, `javac`, `rustc` or `cargo`.
pub(super) fn program(name: &str) -> Option<PathBuf> {
    let installation = match name {
        "python3" => return Some(PYTHON.as_ref()?.program.clone()),
        "node" => return Some(NODE.as_ref()?.program.clone()),
        "java" | "javac" => JAVA.as_ref(),
        _ => RUST.as_ref(),
    };
    let beside = executable(installation?.program.parent()?, name);
    if beside.is_file() { Some(beside) } else { which::which(name).ok() }
}

/// What an agent in this language may use. One whose commands are its own may use any.
pub(super) fn for_language(language: &str) -> Vec<&'static Installation> {
    let wanted: &[&Lazy] = match language {
        "Python" => &[&PYTHON],
        "JavaScript" => &[&NODE],
        "Java" => &[&JAVA],
        "Rust" => &[&RUST, &C],
        "C" | "C++" => &[&C],
        _ => &[&PYTHON, &NODE, &JAVA, &RUST, &C],
    };
    wanted.iter().filter_map(|installation| installation.as_ref()).collect()
}
