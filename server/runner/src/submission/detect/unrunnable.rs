//! Naming what cannot be run for what it is.

use std::path::Path;

use arena_input::Problem;

use super::project::Project;
use crate::submission::{executable::Executable, files, paths};

pub(super) const MANIFEST: &str = "add an agent.toml with a line such as run = \"python3 bot.py\"";
/// How the cause starts for a folder with nothing to start.
pub(in crate::submission) const NO_ENTRY_POINT: &str = "it has no entry point";
const SOURCE: &str = "hand in the agent's source files";

/// Languages that need an `agent.toml`, with their extensions.
const LANGUAGES: [(&str, &str); 20] = [
    ("C#", "cs csproj"),
    ("Kotlin", "kt"),
    ("Scala", "scala"),
    ("Swift", "swift"),
    ("Ruby", "rb"),
    ("Perl or Prolog", "pl"),
    ("PHP", "php"),
    ("Lua", "lua"),
    ("R", "r rmd"),
    ("Julia", "jl"),
    ("Haskell", "hs"),
    ("OCaml", "ml"),
    ("F#", "fs"),
    ("Visual Basic", "vb"),
    ("MATLAB or Objective-C", "m mlx"),
    ("Lisp", "lisp scm rkt clj"),
    ("Dart", "dart"),
    ("Zig", "zig"),
    ("Pascal", "pas"),
    ("Elixir or Erlang", "ex exs erl"),
];

/// Other things, with their extensions and their fix.
const THINGS: [(&str, &str, &str); 8] = [
    ("compiled Java", "class", "hand in the .java files, or a jar that `java -jar` can run"),
    ("compiled Python", "pyc", "hand in the .py files"),
    ("a compiled part of a program", "o obj a lib so dll dylib", SOURCE),
    ("a script for Windows", "bat cmd ps1", SOURCE),
    ("a shortcut", "lnk url webloc desktop gdoc", "hand in the files that it leads to"),
    ("a PDF", "pdf", SOURCE),
    ("a Word or other office document", "doc docx odt rtf pages ppt pptx xls xlsx", SOURCE),
    ("a picture", "png jpg jpeg gif heic", SOURCE),
];

/// What a file is, as in "it is …", and the fix. The lower the rank, the likelier it is the agent.
struct Verdict {
    rank: usize,
    what: String,
    fix: String,
}

fn verdict(rank: usize, what: impl Into<String>, fix: impl Into<String>) -> Option<Verdict> {
    Some(Verdict { rank, what: what.into(), fix: fix.into() })
}

/// What a file is, if its content belies its name.
fn disguised(path: &Path) -> Option<Verdict> {
    let start = files::beginning(path, 64);
    if start.starts_with(b"version https://git-lfs") {
        verdict(
            0,
            "a Git LFS pointer, not the file itself",
            "run `git lfs pull`, and hand it in again",
        )
    } else if start.starts_with(b"book\0\0\0\0mark") {
        verdict(0, "a macOS alias", "hand in the files that it leads to")
    } else if start.starts_with(b"{\\rtf") && paths::extension(path) != "rtf" {
        verdict(0, "rich text", "save it as plain text, with an editor for code")
    } else {
        None
    }
}

fn judge(path: &Path) -> Option<Verdict> {
    let extension = paths::extension(path);
    let is_among = |extensions: &str| extensions.split(' ').any(|known| known == extension);
    let inner = paths::extension(paths::stem(path).as_ref());
    if let Some(found) = disguised(path) {
        Some(found)
    } else if extension == "txt"
        && ["py", "java", "c", "cpp", "js", "ts", "go", "rs", "mc"].contains(&&*inner)
    {
        verdict(0, "source code with .txt after its name", format!("call it {}", paths::stem(path)))
    } else if let Some((language, _)) = LANGUAGES.iter().find(|(_, known)| is_among(known)) {
        let fix = "add an agent.toml whose `build` and `run` say how, if the course has that \
                   language; or use Python, Java, C, C++, JavaScript, TypeScript, Go or Rust";
        verdict(1, format!("{language}, which the arena has no recipe for"), fix)
    } else if let Some(Executable::Foreign(system)) = Executable::of(path) {
        verdict(2, format!("a program for {system}, which cannot run here"), SOURCE)
    } else if extension == "ipynb" {
        verdict(
            2,
            "a notebook with no Python code that can be read",
            "save it again, or export it as a .py file",
        )
    } else if is_among("java c cpp cc cxx rs go") {
        verdict(2, "source code with no `main`", "add a `main` that starts the agent")
    } else {
        let rank = THINGS.iter().position(|(_, known, _)| is_among(known))?;
        verdict(3 + rank, THINGS[rank].0, THINGS[rank].2)
    }
}

fn said(path: &Path, Verdict { what, fix, .. }: Verdict) -> Problem {
    Problem::new(format!("{} is {what}", path.display()), fix)
}

/// Fails if a file is not what its name says.
pub(in crate::submission) fn check_genuine(root: &Path, path: &Path) -> Result<(), Problem> {
    disguised(&root.join(path)).map_or(Ok(()), |found| Err(said(path, found)))
}

/// Why a single file cannot be run.
pub(super) fn file(path: &Path) -> Problem {
    let name = Path::new(path.file_name().unwrap_or_default());
    judge(path).map(|found| said(name, found)).unwrap_or_else(|| {
        let fix = "give a Python, Java, C, C++, JavaScript, TypeScript, Go, Rust or Machĭna source file, \
                   a notebook, a script with a #! line, or a folder";
        Problem::new(format!("cannot tell how to run {}", name.display()), fix)
    })
}

/// Why a folder has nothing to start.
pub(super) fn folder(project: &Project<'_>) -> Problem {
    let files = project.files;
    let is_kit = |path: &Path| project.sources.iter().any(|it| it.given == path && it.is_kit());
    let judged = files.paths.iter().filter_map(|path| Some((path, judge(&files.root.join(path))?)));
    let best = judged.filter(|(path, _)| !is_kit(path)).min_by_key(|(_, found)| found.rank);
    let Problem { cause, fix, .. } = match best {
        Some((path, found)) => said(path, found),
        None if files.paths.is_empty() => Problem::new("it is empty", SOURCE),
        None if project.sources.iter().any(|source| source.is_kit()) => {
            Problem::new("it has the kit, but no agent", "add the file that uses the kit")
        }
        None if files.paths.iter().any(|path| super::machina::is_source(path)) => Problem::new(
            "its Machĭna is a game, and not a player",
            "hand in a player: a file of its own that imports the game's module, and has no `seats`",
        ),
        None => {
            let fix = "call the main file agent.py, Agent.java, agent.c or agent.js";
            return Problem::new(NO_ENTRY_POINT, format!("{fix}, or {MANIFEST}"));
        }
    };
    Problem::new(format!("{NO_ENTRY_POINT}: {cause}"), fix)
}
