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

/// The TypeScript compiler in a project that has its own.
pub(super) const OWN_TSC: &str = "node_modules/typescript/bin/tsc";

/// The languages of this machine. Each is looked for when it is first needed.
#[derive(Debug, Default)]
pub struct Installations {
    python: OnceLock<Option<Installation>>,
    node: OnceLock<Option<Installation>>,
    java: OnceLock<Option<Installation>>,
    rust: OnceLock<Option<Installation>>,
    c: OnceLock<Option<Installation>>,
    go: OnceLock<Option<Installation>>,
    cmake: OnceLock<Option<Installation>>,
    typescript: OnceLock<Option<Installation>>,
    node_strips_types: OnceLock<bool>,
}

#[derive(Clone, Copy, Debug)]
enum Toolchain {
    Python,
    Node,
    Java,
    Rust,
    C,
    Go,
    CMake,
    TypeScript,
}

impl Installations {
    fn get(&self, toolchain: Toolchain) -> Option<&Installation> {
        match toolchain {
            Toolchain::Python => self.python.get_or_init(find_python),
            Toolchain::Node => self.node.get_or_init(find_node),
            Toolchain::Java => self.java.get_or_init(find_java),
            Toolchain::Rust => self.rust.get_or_init(find_rust),
            Toolchain::C => self.c.get_or_init(find_c),
            Toolchain::Go => self.go.get_or_init(find_go),
            Toolchain::CMake => self.cmake.get_or_init(find_cmake),
            Toolchain::TypeScript => self.typescript.get_or_init(find_typescript),
        }
        .as_ref()
    }

    /// The real `python3`, `node`, `java`, `javac`, `rustc` or `cargo`.
    pub(crate) fn program(&self, name: &str) -> Option<PathBuf> {
        let installation = match name {
            "python3" => return Some(self.get(Toolchain::Python)?.program.clone()),
            "node" => return Some(self.get(Toolchain::Node)?.program.clone()),
            "tsc" => return Some(self.get(Toolchain::TypeScript)?.program.clone()),
            "go" => self.get(Toolchain::Go),
            "cmake" => self.get(Toolchain::CMake),
            "java" | "javac" => self.get(Toolchain::Java),
            _ => self.get(Toolchain::Rust),
        };
        let beside = executable(installation?.program.parent()?, name);
        if beside.is_file() { Some(beside) } else { which::which(name).ok() }
    }

    /// Whether there is a `tsc`, or a Node that can do without.
    pub(super) fn can_compile_typescript(&self) -> bool {
        let script = "process.exit(require('module').stripTypeScriptTypes ? 0 : 1)";
        self.get(Toolchain::TypeScript).is_some()
            || *self.node_strips_types.get_or_init(|| ask("node", &["-e", script]).is_some())
    }

    /// What an agent in this language may use. One whose commands are its own may use any.
    pub(super) fn for_language(&self, language: Language) -> Vec<&Installation> {
        use Toolchain::{C, CMake, Go, Java, Node, Python, Rust, TypeScript};
        let wanted: &[Toolchain] = match language {
            Language::Python => &[Python],
            Language::JavaScript => &[Node],
            Language::TypeScript => &[Node, TypeScript],
            Language::Go => &[Go, C],
            Language::Java => &[Java],
            Language::Machina => &[],
            Language::Rust => &[Rust, C],
            Language::C | Language::Cpp => &[C],
            Language::CMake | Language::Makefile | Language::Program | Language::Manifest => {
                &[Python, Node, Java, Rust, C, Go, CMake, TypeScript]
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

fn find_go() -> Option<Installation> {
    let root = PathBuf::from(ask("go", &["env", "GOROOT"])?.trim());
    let env = vec![("GOPROXY", "off".into()), ("GOTOOLCHAIN", "local".into())];
    Some(Installation { program: executable(&root.join("bin"), "go"), folders: vec![root], env })
}

fn find_cmake() -> Option<Installation> {
    let folder = tempfile::tempdir().ok()?;
    let script = folder.path().join("where.cmake");
    std::fs::write(&script, "message(\"${CMAKE_COMMAND}\\n${CMAKE_ROOT}\")").ok()?;
    let answer = ask("cmake", &["-P", script.to_str()?])?;
    let mut lines = answer.lines().map(PathBuf::from);
    let mut cmake = Installation::at(lines.next()?);
    cmake.folders.extend(lines);
    Some(cmake)
}

/// Its program is the script in the package, which Node runs.
fn find_typescript() -> Option<Installation> {
    let found = which::which("tsc").ok()?;
    // On Unix, npm puts a link on the PATH. On Windows, it puts a batch file beside the packages.
    let beside = Some(found.with_file_name(OWN_TSC)).filter(|path| path.is_file());
    let program = beside.or_else(|| found.canonicalize().ok())?;
    let package = program.ancestors().nth(2).filter(|it| it.join("package.json").is_file())?;
    Some(Installation { folders: vec![package.to_owned()], program, env: Vec::new() })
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
