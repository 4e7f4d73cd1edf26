//! What a project's code and build do with the files around them.

use std::{
    collections::{BTreeSet, HashSet},
    path::{Path, PathBuf},
};

use super::{
    project::Project,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Habits, Language, Recipe, command_line},
};

/// How code finds the folder of its own source or program.
const SELF_LOCATING: [&str; 12] = [
    "__file__",
    "__dirname",
    "import.meta",
    "dirname(argv",
    "dirname \"$0",
    "dirname $0",
    "argv[0]).parent_path",
    "/proc/self/exe",
    "current_exe",
    "CARGO_MANIFEST_DIR",
    "os.Executable",
    "getCodeSource",
];
/// Lines with which a compiler takes in a file.
const EMBEDDING: [&str; 4] = ["include", "embed", "incbin", "#[path"];
/// These read only the files that their arguments, sources and project files name.
const COMPILERS: [&str; 13] = [
    "c++", "cargo", "cc", "clang", "clang++", "cmake", "g++", "gcc", "go", "javac", "make",
    "mkdir", "rustc",
];
/// What a build may read without naming it.
const BUILD_INPUTS: [&str; 15] = [
    "a", "asm", "class", "def", "in", "inc", "l", "lock", "mod", "o", "s", "so", "sum", "work", "y",
];

pub(super) fn of(project: &Project<'_>, recipe: &Recipe, entry: Option<&Source>) -> Habits {
    let code = || project.sources.iter().filter(|it| !it.is_kit() && it.kind != Kind::Build);
    let mut named = BTreeSet::new();
    for source in code() {
        let short = source.code.literals.iter().map(|it| &*it.text).filter(|text| text.len() < 200);
        let unquoted = (source.kind == Kind::Script).then_some(&*source.code.bare);
        named.extend(short.chain(unquoted).flat_map(names).map(str::to_owned));
    }
    let passes_its_folder = |text: &str| {
        text.contains("configure_file") || text.contains("definitions") && text.contains("_DIR}")
    };
    let mut running =
        entry.map_or_else(|| code().collect(), |entry| project.reach(entry)).into_iter();
    let locates_itself = running.any(|it| SELF_LOCATING.iter().any(|mark| it.text.contains(mark)))
        || project.of_kind(Kind::Build).any(|source| passes_its_folder(&source.text));
    let unread = if locates_itself { BTreeSet::new() } else { unread(project, recipe) };
    Habits { unread, named, locates_itself }
}

/// The parts of a text that could each be the name of a file or folder.
fn names(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split(|c: char| !c.is_alphanumeric() && !"._-+*%".contains(c));
    parts.chain(text.split(['/', '\\'])).filter(|part| !part.is_empty() && part.len() < 100)
}

fn unread(project: &Project<'_>, recipe: &Recipe) -> BTreeSet<PathBuf> {
    let commands = || recipe.attempts().flat_map(|attempt| &attempt.build);
    let is_compiler = |word: &std::ffi::OsString| COMPILERS.iter().any(|name| word == name);
    let has_build_script = project.called(&["build.rs"]).next().is_some();
    let is_typescript = recipe.language == Language::TypeScript;
    let is_known = is_typescript || commands().all(|command| is_compiler(&command[0]));
    if recipe.build.is_empty() || has_build_script || !is_known {
        return BTreeSet::new();
    }
    let mut said: String = commands().map(|command| command_line(command) + "\n").collect();
    let reads_build_files =
        matches!(recipe.language, Language::Makefile | Language::CMake | Language::Manifest);
    if reads_build_files {
        said.extend(project.of_kind(Kind::Build).map(|source| &*source.text));
        // There is no telling what a script reads.
        let mut scripts = project
            .sources
            .iter()
            .filter(|it| matches!(it.kind, Kind::Script | Kind::Python | Kind::JavaScript));
        if scripts.any(|script| said.contains(script.name())) {
            return BTreeSet::new();
        }
    }
    for source in project.sources.iter().filter(|source| source.kind != Kind::Build) {
        let lines: Vec<&str> = source.text.lines().collect();
        for (index, line) in lines.iter().enumerate() {
            // What compiled TypeScript imports, it finds beside itself in the copy.
            let marks = if is_typescript { &["require", "import"][..] } else { &EMBEDDING };
            if marks.iter().any(|mark| line.contains(mark)) {
                // A formatter may have moved the argument to the next line.
                let next = lines.get(index + 1).filter(|_| line.ends_with('('));
                said.extend([line, next.unwrap_or(&""), "\n"]);
            }
        }
    }
    let said: HashSet<&str> = names(&said).collect();
    let patterns: Vec<(&str, &str)> = (said.iter())
        .filter_map(|name| name.split_once(['*', '%']))
        .filter(|(start, end)| start.len() + end.len() > 0)
        .collect();
    let sources: HashSet<&Path> = project.sources.iter().map(|source| &*source.given).collect();
    let is_read = |path: &Path| {
        let name = paths::name(path);
        sources.contains(path)
            || BUILD_INPUTS.contains(&&*paths::extension(path))
            || ["Cargo.toml", "modules.txt", "package.json"].contains(&name)
            || paths::is_under(path, &[".cargo", "node_modules", "vendor"])
            || said.contains(name)
            || paths::parent(path)
                .iter()
                .any(|part| part != "src" && part.to_str().is_some_and(|part| said.contains(part)))
            || patterns.iter().any(|(start, end)| name.starts_with(start) && name.ends_with(end))
    };
    project.files.paths.iter().filter(|path| !is_read(path)).cloned().collect()
}
