//! Telling a submission's language, its entry point, and where it starts.
//!
//! A recipe's text and the top folder key stored results. So each language adds to its plain recipe
//! only when the code shows that it needs more.

mod c;
mod c_builds;
mod entry;
mod go;
mod habits;
mod java;
mod javascript;
mod machina;
mod native;
mod notebook;
mod project;
mod python;
mod scan;
mod source;
mod typescript;
mod unrunnable;
mod workdir;

use std::path::{Path, PathBuf};

use arena_input::Problem;
use project::Project;
use source::{Kind, Source};
pub(super) use unrunnable::{NO_ENTRY_POINT, check_genuine};

use super::{
    Files, manifest, paths,
    recipe::{Edit, Language, Place, Recipe, Run, Word, Words, words},
};

/// What a file or a folder was taken for.
#[derive(Debug)]
pub(super) struct Detected {
    /// The folder that the submission really starts in, from the one that was looked at.
    pub top: PathBuf,
    /// From that top, as is the recipe.
    pub files: Files,
    pub recipe: Recipe,
    pub game: Option<String>,
    /// Whether nothing shows that its code is an agent.
    pub is_doubtful: bool,
}

/// A single file is its own entry point. It may use the files of its language beside it.
pub(super) fn file(path: &Path) -> Result<Detected, Problem> {
    if machina::is_source(path) {
        return machina::file(path);
    }
    let companions: &[&str] = match Kind::of(path) {
        Some(Kind::Python | Kind::Notebook) => &["py"],
        Some(Kind::JavaScript) => &["js", "mjs", "cjs", "json"],
        Some(Kind::TypeScript) => &["ts", "mts", "cts", "js", "mjs", "cjs", "json"],
        Some(Kind::Java) => &["java"],
        Some(Kind::C | Kind::Cpp) => &["h", "hpp"],
        Some(Kind::Rust) => &["rs"],
        Some(Kind::Go) => &["go"],
        Some(Kind::Jar | Kind::Script | Kind::Program) => &[],
        Some(Kind::Header | Kind::Foreign | Kind::Build) | None => {
            return Err(unrunnable::file(path));
        }
    };
    let files = Files::around(path, companions);
    let project = Project::read(&files);
    let entry = project.sources.iter().find(|it| Some(it.given.as_os_str()) == path.file_name());
    let entry = entry.ok_or_else(|| unrunnable::file(path))?;
    // The file was asked for, so a fault in the `agent.toml` beside it is not in the way.
    let game = manifest::read(&files.root, Path::new("")).ok().and_then(|manifest| manifest.game);
    let recipe = starting_in(&project, entry)?;
    Ok(Detected { game, ..finish(&project, recipe, Some(entry)) })
}

pub(super) fn code(files: &Files) -> String {
    let project = Project::read(files);
    let settings = project.called(&["agent.toml", "package.json"]).map(|it| project.text_of(it));
    let sources = project.sources.iter().filter(|it| !it.is_kit()).map(|it| it.text.clone());
    sources.chain(settings).collect::<Vec<_>>().join("\n")
}

pub(super) fn folder(files: &Files) -> Result<Detected, Problem> {
    let project = Project::read(files);
    let (mut game, mut stated) = (None, None);
    let mut folders: Vec<&Path> = project.core.ancestors().collect();
    while let Some(folder) = folders.pop().filter(|_| stated.is_none()) {
        if project.has(folder.join("agent.toml")) {
            let manifest = manifest::read(&files.root, folder)?;
            (game, stated) = (manifest.game.or(game), manifest.recipe);
        }
        if stated.is_none() && project.has(folder.join("Cargo.toml")) {
            stated = Some(cargo(folder));
        }
        if stated.is_none()
            && let Some(make) = c_builds::make(&project, folder)
        {
            if let Some(entry) = native::agent_beside(&project, folder) {
                let mut recipe = starting_in(&project, entry)?;
                native::build_first(&project, &mut recipe, &make);
                return Ok(Detected { game, ..finish(&project, recipe, Some(entry)) });
            }
            stated = Some(make);
        }
    }
    let Some(recipe) = stated else {
        let chosen = entry::choose(&project, |_| true);
        // Beside a player, other code is taken for the agent only if it talks to a server.
        let is_agent = chosen.as_ref().map_or_else(
            |problem| !problem.cause.starts_with(NO_ENTRY_POINT),
            |entry| {
                entry.talks || matches!(entry.source.kind, Kind::Jar | Kind::Program | Kind::Script)
            },
        );
        if !is_agent && let Some(player) = machina::folder(files, game.as_deref()) {
            return player;
        }
        let entry = match chosen {
            Ok(entry) => entry,
            // CMake builds them all, and the choice is made among the programs.
            Err(problem) => {
                let recipe = c_builds::cmake(&project, &project.core).ok_or(problem)?;
                return Ok(Detected { game, ..finish(&project, recipe, None) });
            }
        };
        let recipe = starting_in(&project, entry.source)?;
        let is_source = !matches!(entry.source.kind, Kind::Jar | Kind::Program);
        let detected = finish(&project, recipe, Some(entry.source));
        return Ok(Detected { game, is_doubtful: is_source && !entry.talks, ..detected });
    };
    if let Some(main) = machina::named_by(&recipe, files) {
        return machina::starting_in(files, &main, game);
    }
    let is_built = |source: &Source| match recipe.language {
        Language::Rust => source.kind == Kind::Rust,
        Language::Makefile => source.kind.is_c(),
        _ => false,
    };
    let entry = entry::choose(&project, is_built).ok().map(|entry| entry.source);
    Ok(Detected { game, ..finish(&project, recipe, entry) })
}

fn starting_in(project: &Project<'_>, entry: &Source) -> Result<Recipe, Problem> {
    check_genuine(&project.files.root, &entry.given)?;
    let base = project.base(entry);
    let file = Word::File(Place::Given(entry.path.clone()));
    let program = |words| Recipe::new(Language::Program, &base, Vec::new(), Run::Command(words));
    Ok(match entry.kind {
        Kind::Python => python::recipe(project, entry),
        Kind::Notebook => notebook::recipe(project, entry)?,
        Kind::JavaScript => javascript::recipe(project, entry),
        Kind::TypeScript => typescript::recipe(project, entry),
        Kind::Java => java::recipe(project, entry)?,
        Kind::Jar => java::jar(project, entry),
        Kind::C | Kind::Cpp => c_builds::recipe(project, entry),
        Kind::Go => go::recipe(project, entry)?,
        Kind::Rust => match project.nearest(entry.folder(), &["Cargo.toml"]) {
            Some(manifest) => cargo(paths::parent(&manifest)),
            None => {
                let rustc = "rustc -O --edition 2024 --crate-name agent";
                compiled(Language::Rust, &base, rustc, vec![local(&base, &entry.path)])
            }
        },
        Kind::Script if !entry.text.starts_with("#!") => {
            let shell = if which::which("bash").is_ok() { "bash" } else { "sh" };
            program(vec![Word::text(shell), file])
        }
        Kind::Script | Kind::Program | Kind::Foreign | Kind::Header | Kind::Build => {
            program(vec![file])
        }
    })
}

fn cargo(folder: &Path) -> Recipe {
    let build = words("cargo build --release --quiet --target-dir target".split(' '));
    Recipe::new(Language::Rust, folder, vec![build], Run::Built("target/release"))
}

/// The recipe for a compiler that takes `-o`.
fn compiled(language: Language, folder: &Path, compiler: &str, arguments: Words) -> Recipe {
    let program = folder.join(format!("agent-built{}", std::env::consts::EXE_SUFFIX));
    let output = vec!["-o".into(), local(folder, &program)];
    let build = [words(compiler.split(' ')), output, arguments].concat();
    let run = Run::Command(vec![Word::File(Place::Built(program))]);
    Recipe::new(language, folder, vec![build], run)
}

/// A path as an argument of a build.
fn local(folder: &Path, path: &Path) -> std::ffi::OsString {
    paths::local(folder, path).into()
}

/// Code that is converted runs from a copy, so a script that nothing starts is left as it is.
fn conversions(project: &Project<'_>, recipe: &Recipe, entry: Option<&Source>) -> Vec<Edit> {
    let is_script = |it: &Source| matches!(it.kind, Kind::Python | Kind::JavaScript | Kind::Script);
    let is_built = |it: &&Source| {
        !recipe.build.is_empty()
            && !is_script(it)
            && (it.kind == Kind::Header || it.path.starts_with(&recipe.folder))
    };
    let mut needed: Vec<&Source> = project.sources.iter().filter(is_built).collect();
    let mut commands =
        if recipe.language == Language::Manifest { recipe.to_string() } else { String::new() };
    commands.extend(needed.iter().filter(|it| it.kind == Kind::Build).map(|it| &*it.text));
    let started = project.sources.iter().filter(|it| {
        is_script(it)
            && (commands.contains(it.name()) || commands.contains(&format!("-m {}", it.stem())))
    });
    needed.extend(started.chain(entry).flat_map(|source| project.reach(source)));
    needed.sort_by_key(|source| &source.given);
    needed.dedup_by_key(|source| &source.given);
    needed.into_iter().filter_map(Source::converted).collect()
}

/// Adds what is the same for every language.
fn finish(project: &Project<'_>, mut recipe: Recipe, entry: Option<&Source>) -> Detected {
    let habits = habits::of(project, &recipe, entry);
    let workdir = entry.map(|entry| workdir::choose(project, &recipe, entry));
    let converted = conversions(project, &recipe, entry);
    let stale = c_builds::stale(project);
    recipe.habits = habits;
    recipe.amend(&mut |attempt| {
        attempt.edits.splice(0..0, converted.iter().cloned());
        attempt.workdir = workdir.clone().unwrap_or_else(|| attempt.workdir.clone());
        if !attempt.build.is_empty() {
            let inside = stale.iter().filter(|path| path.starts_with(&attempt.folder));
            attempt.stale.extend(inside.cloned());
        }
    });

    let top = workdir::top(project, &mut recipe, entry);
    let mut files = project.files.under(&top);
    let used = files.empty_folders.iter().filter(|folder| workdir::is_used(&recipe, folder));
    files.used_folders = used.cloned().collect();
    recipe.each_path(|path| *path = paths::route(&top, path));
    let unread = recipe.habits.unread.iter().map(|path| paths::route(&top, path));
    recipe.habits.unread = unread.collect();
    Detected { top, files, recipe, game: None, is_doubtful: false }
}
