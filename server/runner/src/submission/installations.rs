//! Where each language really is.
//!
//! What is on the PATH may be a shim, as with pyenv or rustup. A shim is slow, and needs the user's
//! home, which a confined agent cannot read. So each language is asked once where it lives.

use std::{
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::OnceLock,
};

use super::Language;
use crate::sandbox::Installation;

/// The parts of an installation. Granting only these keeps the rest of a prefix such as `~/.local` private.
const PARTS: [&str; 9] =
    ["bin", "conf", "include", "jmods", "lib", "lib64", "libexec", "pyvenv.cfg", "release"];

/// The languages of this machine. Each is looked for when it is first needed.
#[derive(Debug, Default)]
pub struct Installations {
    python: OnceLock<Option<Installation>>,
    node: OnceLock<Option<Installation>>,
    java: OnceLock<Option<Installation>>,
    rust: OnceLock<Option<Installation>>,
    c: OnceLock<Option<Installation>>,
}

#[derive(Clone, Copy, Debug)]
enum Toolchain {
    Python,
    Node,
    Java,
    Rust,
    C,
}

impl Installations {
    fn get(&self, toolchain: Toolchain) -> Option<&Installation> {
        match toolchain {
            Toolchain::Python => self.python.get_or_init(find_python),
            Toolchain::Node => self.node.get_or_init(find_node),
            Toolchain::Java => self.java.get_or_init(find_java),
            Toolchain::Rust => self.rust.get_or_init(find_rust),
            Toolchain::C => self.c.get_or_init(find_c),
        }
        .as_ref()
    }

    /// The real `python3`, `node`, `java`, `javac`, `rustc` or `cargo`.
    pub(crate) fn program(&self, name: &str) -> Option<PathBuf> {
        let installation = match name {
            "python3" => return Some(self.get(Toolchain::Python)?.program.clone()),
            "node" => return Some(self.get(Toolchain::Node)?.program.clone()),
            "java" | "javac" => self.get(Toolchain::Java),
            _ => self.get(Toolchain::Rust),
        };
        let beside = executable(installation?.program.parent()?, name);
        if beside.is_file() { Some(beside) } else { which::which(name).ok() }
    }

    /// What an agent in this language may use. One whose commands are its own may use any.
    pub(super) fn for_language(&self, language: Language) -> Vec<&Installation> {
        use Toolchain::{C, Java, Node, Python, Rust};
        let wanted: &[Toolchain] = match language {
            Language::Python => &[Python],
            Language::JavaScript | Language::TypeScript => &[Node],
            Language::Java => &[Java],
            Language::Rust => &[Rust, C],
            Language::C | Language::Cpp | Language::CMake => &[C],
            Language::Go | Language::Makefile | Language::Program | Language::Manifest => {
                &[Python, Node, Java, Rust, C]
            }
        };
        wanted.iter().filter_map(|&toolchain| self.get(toolchain)).collect()
    }
}

fn find_python() -> Option<Installation> {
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
}

fn find_node() -> Option<Installation> {
    Some(Installation::at(ask("node", &["-p", "process.execPath"])?.trim().into()))
}

fn find_java() -> Option<Installation> {
    let answer = ask("java", &["-XshowSettings:properties", "-version"])?;
    let home = answer.lines().find_map(|line| line.trim().strip_prefix("java.home = "))?;
    Some(Installation::at(executable(&Path::new(home).join("bin"), "java")))
}

fn find_rust() -> Option<Installation> {
    let sysroot = ask("rustc", &["--print", "sysroot"])?;
    Some(Installation::at(executable(&Path::new(sysroot.trim()).join("bin"), "rustc")))
}

fn find_c() -> Option<Installation> {
    Some(Installation::at(which::which("cc").ok()?))
}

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
