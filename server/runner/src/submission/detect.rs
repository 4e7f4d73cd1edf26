//! Telling a submission's language and entry point.

use std::{
    collections::BTreeSet,
    ffi::OsString,
    path::{Path, PathBuf},
};

use arena_input::Problem;

use super::{
    Files,
    files::{self, extension},
    manifest,
    recipe::{Language, Recipe, Run, Words, words},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum FileKind {
    Python,
    JavaScript,
    Java,
    Jar,
    C,
    Rust,
    /// A script with a `#!` line, or a compiled program.
    Program,
}

const CPP: [&str; 3] = ["cpp", "cc", "cxx"];
/// The client kits, which are never an entry point.
const KITS: [&str; 3] = ["arena.py", "arena.js", "Arena.java"];

impl FileKind {
    fn of(path: &Path) -> Option<Self> {
        match &*extension(path) {
            "py" => Some(Self::Python),
            "js" | "mjs" | "cjs" => Some(Self::JavaScript),
            "java" => Some(Self::Java),
            "jar" => Some(Self::Jar),
            "rs" => Some(Self::Rust),
            other if other == "c" || CPP.contains(&other) => Some(Self::C),
            _ => files::is_program(path).then_some(Self::Program),
        }
    }

    /// Whether a file of this language can be where a program starts.
    fn may_start(self, path: &Path) -> bool {
        let has_main = || {
            let text =
                String::from_utf8_lossy(&files::beginning(path, 4 << 20)).replace([' ', '\t'], "");
            ["intmain(", "voidmain(", "fnmain(", "\nmain("].iter().any(|mark| text.contains(mark))
        };
        let is_kit = path.file_name().is_some_and(|name| KITS.iter().any(|kit| name == *kit));
        !is_kit && (!matches!(self, Self::Java | Self::C | Self::Rust) || has_main())
    }
}

/// A single file is its own entry point. It may use the files of its language beside it.
pub(super) fn file(path: &Path) -> Result<(Files, Recipe), Problem> {
    let name = Path::new(path.file_name().unwrap_or_default());
    let language = FileKind::of(path).ok_or_else(|| {
        let fix = "give a Python, Java, C, C++, JavaScript or Rust source file, a script with a #! line, or a folder";
        Problem::new(format!("cannot tell how to run {}", name.display()), fix)
    })?;
    let companions: &[&str] = match language {
        FileKind::Python => &["py"],
        FileKind::JavaScript => &["js", "mjs", "cjs", "json"],
        FileKind::Java => &["java"],
        FileKind::C => &["h", "hpp"],
        FileKind::Rust => &["rs"],
        FileKind::Jar | FileKind::Program => &[],
    };
    let files = Files::around(path, companions);
    let recipe = recipe(&files, name, language);
    Ok((files, recipe))
}

/// Also returns the files again, from the folder that the project really starts in.
pub(super) fn folder(files: &Files) -> Result<(Files, Recipe), Problem> {
    let has = |name: &str| files.paths.iter().any(|path| path == Path::new(name));
    let built = |language, command: &str, folder| Recipe {
        language,
        build: vec![words(command.split(' '))],
        run: Run::Built(folder),
    };
    let recipe = if has("agent.toml")
        && let Some(recipe) = manifest::read(&files.root.join("agent.toml"))?.recipe
    {
        recipe
    } else if has("Cargo.toml") {
        built(Language::Rust, "cargo build --release --quiet --target-dir target", "target/release")
    } else if (has("Makefile") || has("makefile"))
        && !files.with(|path| FileKind::of(path) == Some(FileKind::C)).is_empty()
    {
        built(Language::Makefile, "make --always-make", ".")
    } else if let Some(inner) = wrapper(files) {
        return folder(&files.under(&inner));
    } else {
        let (entry, language) = entry_point(files)?;
        recipe(files, entry, language)
    };
    Ok((files.clone(), recipe))
}

/// The one folder that holds all the code, if there is such a folder.
fn wrapper(files: &Files) -> Option<PathBuf> {
    let is_code = |path: &Path| FileKind::of(path).is_some() || path.ends_with("agent.toml");
    let tops: BTreeSet<_> =
        files.with(is_code).into_iter().filter_map(|path| path.iter().next()).collect();
    let top = tops.first().filter(|_| tops.len() == 1)?;
    files.root.join(top).is_dir().then(|| top.into())
}

fn entry_point(files: &Files) -> Result<(&Path, FileKind), Problem> {
    let is_library = |path: &Path| path.iter().any(|part| part == "node_modules");
    let typed = files.paths.iter().filter(|path| !is_library(path)).filter_map(|path| {
        let whole = files.root.join(path);
        FileKind::of(&whole)
            .filter(|language| language.may_start(&whole))
            .map(|language| (path.as_path(), language))
    });
    // Source beats what was built from it, the top beats a subfolder, and a telling name beats any.
    let merit = |&(path, language): &(&Path, FileKind)| {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let telling = ["agent", "main", "index", "__main__"].contains(&&*stem);
        (!matches!(language, FileKind::Program | FileKind::Jar), path.iter().count() == 1, telling)
    };
    let mut candidates: Vec<(&Path, FileKind)> = typed.collect();
    let best = candidates.iter().map(merit).max();
    candidates.retain(|candidate| Some(merit(candidate)) == best);
    let manifest = "or add an agent.toml with a line such as run = \"python3 bot.py\"";
    match candidates[..] {
        [only] => Ok(only),
        [] => Err(Problem::new(
            "it has no entry point",
            format!("call the main file agent.py, Agent.java, agent.c or agent.js, {manifest}"),
        )),
        _ => {
            let names: Vec<String> =
                candidates.iter().take(6).map(|(path, _)| path.display().to_string()).collect();
            let cause = format!("it has more than one entry point: {}", names.join(", "));
            Err(Problem::new(
                cause,
                format!("call only the main one `agent` or `main`, {manifest}"),
            ))
        }
    }
}

fn recipe(files: &Files, entry: &Path, language: FileKind) -> Recipe {
    // With ./ in front, no name can pass for an option.
    let local = |path: &Path| OsString::from(Path::new(".").join(path));
    let with = |start: &str, rest: Words| [words(start.split(' ')), rest].concat();
    let program = local(format!("agent-built{}", std::env::consts::EXE_SUFFIX).as_ref());
    let (language, build, run) = match language {
        FileKind::Python => (Language::Python, None, with("python3", vec![local(entry)])),
        FileKind::JavaScript => (Language::JavaScript, None, with("node", vec![local(entry)])),
        FileKind::Program => (Language::Program, None, vec![local(entry)]),
        FileKind::Jar => (Language::Java, None, with(&format!("{JAVA} -jar"), vec![local(entry)])),
        FileKind::Java => {
            let (class, source_root) = java_class(&files.root, entry);
            // From its source path, javac takes only what the entry needs. Without one, it gets all.
            let sources = match source_root {
                Some(root) => vec!["-sourcepath".into(), local(root), local(entry)],
                None => {
                    files.with(|path| extension(path) == "java").into_iter().map(local).collect()
                }
            };
            let compile = with("javac -encoding UTF-8 -d classes-built", sources);
            (
                Language::Java,
                Some(compile),
                with(&format!("{JAVA} -cp classes-built"), vec![class.into()]),
            )
        }
        FileKind::Rust => {
            let compile = with(
                "rustc -O --edition 2024 --crate-name agent -o",
                vec![program.clone(), local(entry)],
            );
            (Language::Rust, Some(compile), vec![program])
        }
        FileKind::C => {
            let is_part = |path: &Path| {
                FileKind::of(path) == Some(FileKind::C) && !FileKind::C.may_start(path)
            };
            let sources: Vec<&Path> =
                files.with(is_part).into_iter().filter(|&p| p != entry).chain([entry]).collect();
            let is_cpp = sources.iter().any(|path| CPP.contains(&&*extension(path)));
            let rest = [program.clone()]
                .into_iter()
                .chain(sources.into_iter().map(local))
                .chain(["-lm".into()]);
            let compile = with(
                if is_cpp { "c++ -O2 -std=gnu++20 -pthread -o" } else { "cc -O2 -pthread -o" },
                rest.collect(),
            );
            (if is_cpp { Language::Cpp } else { Language::C }, Some(compile), vec![program])
        }
    };
    Recipe { language, build: Vec::from_iter(build), run: Run::Command(run) }
}

/// The serial collector suits one core, and the performance data would be a file in a shared folder.
const JAVA: &str = "java -XX:+UseSerialGC -XX:-UsePerfData -Dfile.encoding=UTF-8";

/// The full name of a file's class, and the folder that its package starts from, if that is there.
fn java_class<'a>(root: &Path, entry: &'a Path) -> (String, Option<&'a Path>) {
    let text = String::from_utf8_lossy(&files::beginning(&root.join(entry), 1 << 20)).into_owned();
    let package =
        text.lines().find_map(|line| line.trim().strip_prefix("package ")?.split(';').next());
    let mut parts: Vec<String> = package
        .into_iter()
        .flat_map(|name| name.split('.'))
        .map(|part| part.trim().to_owned())
        .collect();
    let source_root = entry.ancestors().nth(parts.len() + 1);
    parts.push(entry.file_stem().unwrap_or_default().to_string_lossy().into_owned());
    (parts.join("."), source_root)
}
