//! What a build left: the program to run, and whether that can run outside the built copy.

use std::{
    collections::BTreeSet,
    ffi::{OsStr, OsString},
    path::{Path, PathBuf},
};

use arena_input::Problem;
use serde::{Deserialize, Serialize};

use super::{
    Files, Language, Recipe,
    executable::Executable,
    files, paths,
    recipe::{Habits, Run, Word},
};
use crate::sys;

/// Kept beside a built copy. JSON cannot hold every path, but it can hold every `OsString`.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Outcome {
    /// Which of the recipe's attempts succeeded.
    pub attempt: usize,
    /// The program, if the recipe could not name it.
    pub program: Option<OsString>,
    /// The paths in a student's own command that lead to what the build made.
    pub made: BTreeSet<OsString>,
    /// Something made by the build that the agent may look for in its working directory.
    pub anchor: Option<OsString>,
    /// With an anchor, the fingerprint of all the files, since the agent reads its data in the copy too.
    pub copied: String,
}

impl Outcome {
    /// `outputs` are the files in `dir` that the build made or changed.
    pub fn of(
        recipe: &Recipe,
        habits: &Habits,
        files: &Files,
        dir: &Path,
        outputs: &[PathBuf],
    ) -> Result<Self, Problem> {
        let mut outcome = Self::default();
        let scripts = recipe.edits.iter().filter(|edit| {
            let is_interpreted =
                ["py", "js", "mjs", "cjs"].contains(&&*paths::extension(&edit.path));
            let is_ours = matches!(recipe.run, Run::Command(_));
            edit.replaces.is_some()
                && (edit.text.starts_with("#!") && !is_interpreted || is_interpreted && !is_ours)
        });
        let mut loose: Vec<&Path> = scripts.map(|edit| &*edit.path).collect();
        let mut libraries = Vec::new();
        if matches!(recipe.language, Language::Makefile | Language::Manifest) {
            loose.extend(outputs.iter().map(PathBuf::as_path));
        } else if recipe.build.first().is_some_and(|command| command[0] == "make") {
            // Another language loads what was made by a name that its code need not spell out.
            let is_native = |it: &&PathBuf| !is_intermediate(it) && paths::extension(it) != "class";
            libraries.extend(outputs.iter().filter(is_native).map(PathBuf::as_path));
        }
        let mut started: Vec<PathBuf> = Vec::new();
        match &recipe.run {
            Run::Command(words) => started.extend(words.iter().filter_map(|word| word.file())),
            Run::Built(usual) => {
                let usual = paths::follow(&recipe.folder, usual).unwrap_or_default();
                let program = choose_program(dir, &usual, files, outputs)?;
                outcome.program = Some(program.clone().into());
                // A script that was handed in starts the real program by a relative path.
                started.extend(outputs.contains(&program).then_some(program));
            }
            Run::Written(command) => {
                for part in command.iter().flat_map(std::env::split_paths) {
                    let Some(path) = paths::follow(&recipe.workdir, &part) else { continue };
                    if path != recipe.workdir && loose.iter().any(|it| it.starts_with(&path)) {
                        outcome.made.insert(part.into());
                        started.push(path);
                    }
                }
                if is_java(&command[0]) {
                    loose.retain(|path| paths::extension(path) != "class");
                }
            }
        }
        let is_harmless = |path: &Path| {
            let is_unnamed_program = || {
                !habits.named.contains(paths::name(path))
                    && Executable::of(&dir.join(path)).is_some()
            };
            started.iter().any(|it| path.starts_with(it))
                || is_intermediate(path)
                || !started.is_empty() && is_unnamed_program()
        };
        let needed = loose.into_iter().filter(|path| !is_harmless(path));
        outcome.anchor = libraries.into_iter().chain(needed).next().map(Into::into);
        // With -m, Python looks in the working directory first, and would find what was not converted.
        if matches!(&recipe.run, Run::Command(words) if words.contains(&Word::text("-m"))) {
            let converted = recipe.edits.iter().find(|edit| edit.replaces.is_some());
            outcome.anchor = converted.map(|edit| edit.path.clone().into()).or(outcome.anchor);
        }
        Ok(outcome)
    }
}

pub(super) fn is_java(program: &OsStr) -> bool {
    paths::stem(program.as_ref()) == "java"
}

fn is_intermediate(path: &Path) -> bool {
    const KINDS: [&str; 10] = ["a", "cmake", "d", "gch", "gcno", "lock", "map", "o", "obj", "pdb"];
    KINDS.contains(&&*paths::extension(path))
        || ["CMakeCache.txt", "Makefile", ".depend"].contains(&paths::name(path))
        || paths::is_under(path, &["CMakeFiles", "target", "__pycache__"])
        || path.iter().any(|part| paths::extension(part.as_ref()) == "dsym")
}

/// The first field on which two programs differ decides between them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// One that was handed in is the last resort, unless it is a script called `agent`.
    is_fresh: bool,
    is_called_agent: bool,
    is_no_test: bool,
    talks: bool,
    is_in_the_usual_place: bool,
}

fn choose_program(
    dir: &Path,
    usual: &Path,
    files: &Files,
    outputs: &[PathBuf],
) -> Result<PathBuf, Problem> {
    /// A program's strings are near its start, before what a debugger reads.
    const SEARCHED: u64 = 16 << 20;
    let is_a_tools = |path: &Path| {
        paths::is_under(path, &["CMakeFiles", "_deps"])
            || usual.ends_with("target/release") && paths::parent(path) != usual
    };
    let given = files.paths.iter().filter(|path| paths::parent(path) == usual);
    let candidates: BTreeSet<&PathBuf> = outputs.iter().chain(given).collect();
    let judge = |path: &Path| {
        let whole = dir.join(path);
        let is_regular = whole.symlink_metadata().is_ok_and(|meta| meta.is_file());
        if !is_regular || is_a_tools(path) || !sys::is_executable(&whole) {
            return None;
        }
        let kind = Executable::of(&whole).filter(|kind| !matches!(kind, Executable::Foreign(_)))?;
        let (stem, content) =
            (paths::stem(path).to_lowercase(), files::beginning(&whole, SEARCHED));
        let holds = |mark: &[u8]| content.windows(mark.len()).any(|bytes| bytes == mark);
        Some(Merit {
            is_fresh: outputs.iter().any(|it| it == path)
                || stem == "agent" && kind == Executable::Script,
            is_called_agent: stem == "agent",
            is_no_test: !stem.starts_with("test") && !stem.trim_end_matches('s').ends_with("test"),
            talks: holds(b"ARENA_PORT") || holds(b"\0connect\0"),
            is_in_the_usual_place: paths::parent(path) == usual,
        })
    };
    let is_library = |path: &Path| paths::name(path).contains(".so.");
    let mut programs: Vec<(&PathBuf, Merit)> = (candidates.into_iter())
        .filter(|path| !is_library(path))
        .filter_map(|path| Some((path, judge(path)?)))
        .collect();
    let best = programs.iter().map(|(_, merit)| *merit).max();
    programs.retain(|(_, merit)| Some(*merit) == best);
    let fix = "call the one to run `agent`, or name it as `run` in an agent.toml";
    match programs[..] {
        [(only, _)] => Ok(only.clone()),
        [] => Err(Problem::new("there is no program", "make the first target build one")),
        _ => {
            let names: Vec<&str> = programs.iter().take(6).map(|(it, _)| paths::name(it)).collect();
            let (count, names) = (programs.len(), names.join(", "));
            Err(Problem::new(format!("there are {count} programs to choose from: {names}"), fix))
        }
    }
}
