//! Finding the programs that build and run agents.

use std::{
    ffi::OsStr,
    path::{Path, PathBuf},
};

use arena_input::Problem;

use super::{
    Installations, Language, Recipe, files,
    installations::OWN_TSC,
    paths,
    recipe::{Run, Word, Words},
    variables,
};
use crate::sys;

/// Fails if the first tool of a recipe is not installed.
pub(super) fn check(
    recipe: &Recipe,
    root: &Path,
    installations: &Installations,
) -> Result<(), Problem> {
    if recipe.language == Language::Machina {
        return Ok(());
    }
    let dir = root.join(&recipe.folder);
    let first = match (recipe.build.first(), &recipe.run) {
        (Some(command), _) | (None, Run::Written(command)) => {
            command[variables::program_at(command)].clone()
        }
        (None, Run::Command(words)) => match &words[0] {
            Word::Text(tool) => tool.clone(),
            other => paths::local(&recipe.folder, &other.file().unwrap_or_default()).into(),
        },
        (None, Run::Built(_)) => return Ok(()),
    };
    let script = paths::follow(&recipe.folder, &first);
    match recipe.edits.iter().rfind(|edit| Some(&edit.path) == script.as_ref()) {
        Some(edit) => drop(interpreter(&edit.text, &dir, installations)?),
        None => drop(resolve(vec![first], &dir, installations)?),
    }
    if recipe.language == Language::TypeScript
        && !dir.join(OWN_TSC).is_file()
        && !installations.can_compile_typescript()
    {
        return Err(Problem::new(
            "it is TypeScript, but `tsc` is not installed and Node.js is older than 22.13",
            "run `npm install --global typescript`, or hand in the compiled .js files too",
        ));
    }
    Ok(())
}

/// Makes a command's program an absolute path, or says what is missing.
pub(super) fn resolve(
    mut command: Words,
    dir: &Path,
    installations: &Installations,
) -> Result<Words, Problem> {
    if let at @ 1.. = variables::program_at(&command) {
        let rest = resolve(command.split_off(at), dir, installations)?;
        let env = find("env".as_ref(), dir, installations)?;
        return Ok([vec![env.into()], command, rest].concat());
    }
    // The one on the PATH may be a version manager's script, which cannot run confined.
    if command[0] == "pip" || command[0] == "pip3" {
        command.splice(..1, ["python3", "-m", "pip"].map(Into::into));
    }
    let program = Path::new(&command[0]);
    if program.components().count() == 1 && !program.starts_with(".") {
        command[0] = find(&command[0], dir, installations)?.into();
        return Ok(command);
    }
    let path: PathBuf = dir.join(program).components().collect();
    if !path.is_file() {
        return Err(Problem::new(
            format!("there is no program {}", program.display()),
            "check the path",
        ));
    }
    let interpreter = shebang(&path, dir, installations)?;
    if interpreter.is_empty() && !sys::is_executable(&path) {
        let fix =
            "run chmod +x on a compiled program, or start a script with a line such as #!/bin/sh";
        return Err(Problem::new(format!("{} is not executable", program.display()), fix));
    }
    command[0] = path.into();
    Ok([interpreter, command].concat())
}

/// The command in a script's `#!` line. Running that spares the script its execute permission.
fn shebang(script: &Path, dir: &Path, installations: &Installations) -> Result<Words, Problem> {
    let start = files::beginning(script, 512);
    let start = String::from_utf8_lossy(&start);
    let line =
        start.strip_prefix("#!").and_then(|rest| rest.split('\n').next()).unwrap_or_default();
    // These two read such lines themselves, but a shell would fail on every one.
    if line.ends_with('\r') && !line.contains("python") && !line.contains("node") {
        let name = script.file_name().unwrap_or_default().display();
        let fix = format!("save it with Unix (LF) line ends, or run: dos2unix {name}");
        return Err(Problem::new(
            format!("{name} has Windows (CRLF) line ends, which break its #! line"),
            fix,
        ));
    }
    interpreter(&start, dir, installations)
}

fn interpreter(script: &str, dir: &Path, installations: &Installations) -> Result<Words, Problem> {
    let line = script.strip_prefix("#!").and_then(|rest| rest.lines().next()).unwrap_or_default();
    let words = line.split_whitespace().skip_while(|word| word.ends_with("/env") || *word == "-S");
    let mut words: Words = words.map(Into::into).collect();
    if let Some(program) = words.first_mut() {
        *program = find(program, dir, installations)?.into();
    }
    Ok(words)
}

fn find(program: &OsStr, dir: &Path, installations: &Installations) -> Result<PathBuf, Problem> {
    let name = program.to_string_lossy();
    let found = match &*name {
        "python3" | "python" => project_python(dir).or_else(|| installations.program("python3")),
        "node" | "java" | "javac" | "cargo" | "rustc" | "go" | "cmake" => {
            installations.program(&name)
        }
        "cc" => ["cc", "gcc", "clang"].into_iter().find_map(|name| which::which(name).ok()),
        "c++" => ["c++", "g++", "clang++"].into_iter().find_map(|name| which::which(name).ok()),
        _ => which::which(program).ok(),
    };
    found.ok_or_else(|| {
        let package = match &*name {
            "python3" | "python" => "Python 3",
            "java" | "javac" => "a Java Development Kit (JDK), version 17 or later,",
            "node" => "Node.js",
            "go" => "Go, version 1.18 or later,",
            "cmake" => "CMake",
            "cc" | "c++" | "make" => {
                "a C compiler and make (build-essential, or Xcode's command line tools)"
            }
            "cargo" | "rustc" => "Rust, with rustup,",
            "py" => {
                return Problem::new(
                    "`py` is a command that only Windows has",
                    "write python3, and forward slashes between folders",
                );
            }
            _ if dir.join(program).is_file() => {
                return Problem::new(
                    format!("`{name}` is not on the PATH"),
                    format!("write ./{name} for the file beside the agent"),
                );
            }
            _ => "it",
        };
        Problem::new(
            format!("`{name}` is not installed, or not on the PATH"),
            format!("install {package} and open a new terminal"),
        )
    })
}

/// The interpreter of a virtual environment in the agent's own folder.
fn project_python(dir: &Path) -> Option<PathBuf> {
    [".venv", "venv"].into_iter().find_map(|name| python_of(&dir.join(name)))
}

/// The interpreter of a virtual environment, if it works on this machine.
pub(super) fn python_of(environment: &Path) -> Option<PathBuf> {
    let inside = if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" };
    Some(environment.join(inside)).filter(|path| sys::is_executable(path))
}
