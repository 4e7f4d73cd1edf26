//! C and C++ with a Makefile or with CMake.

use std::{
    collections::HashSet,
    path::{Path, PathBuf},
};

use super::{
    c::{self, Headers},
    project::Project,
    scan,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Edit, KitPlace, Language, Recipe, Run, words},
};

const LISTS: &str = "CMakeLists.txt";
const OUTPUT: &str = "cmake-built";

fn with_headers(project: &Project<'_>, mut recipe: Recipe) -> Option<Recipe> {
    let inside = || project.sources.iter().filter(|source| source.path.starts_with(&recipe.folder));
    inside().find(|source| source.kind.is_c())?;
    let headers =
        Headers::of(project, inside().filter(|it| it.kind.is_c() || it.kind == Kind::Header));
    recipe.edits.extend(headers.aliases);
    recipe.kit = headers.kit;
    Some(recipe)
}

pub(super) fn makefile<'a>(project: &'a Project<'_>, folder: &Path) -> Option<&'a Source> {
    project.of_kind(Kind::Build).find(|source| {
        source.folder() == folder
            && ["makefile", "gnumakefile"].contains(&&*source.name().to_lowercase())
            && !source.text.starts_with("# CMAKE generated file")
    })
}

/// The recipe for the Makefile in this folder, if there is one with C or C++ under it.
pub(super) fn make(project: &Project<'_>, folder: &Path) -> Option<Recipe> {
    let makefile = makefile(project, folder)?;
    let mut build = words(["make", "--always-make"]);
    if !["Makefile", "makefile", "GNUmakefile"].contains(&makefile.name()) {
        build.extend(words(["-f", makefile.name()]));
    }
    let mut recipe = Recipe::new(Language::Makefile, folder, vec![build], Run::Built("."));
    // Since everything is made again, so is a folder that is already there.
    let text = makefile.text.replace("\tmkdir ", "\tmkdir -p ").replace("@mkdir ", "@mkdir -p ");
    if text != makefile.text && !cfg!(windows) {
        recipe.edits.push(makefile.edited(text));
    }
    with_headers(project, recipe)
}

/// The recipe for the outermost CMake project that holds this folder, if there is one.
pub(super) fn cmake(project: &Project<'_>, inner: &Path) -> Option<Recipe> {
    let folder = inner.ancestors().filter(|folder| project.has(folder.join(LISTS))).last()?;
    let configure = format!("cmake -S . -B {OUTPUT} -DCMAKE_BUILD_TYPE=Release --log-level=ERROR");
    let build = [configure, format!("cmake --build {OUTPUT} --config Release")];
    let build = build.iter().map(|line| words(line.split(' '))).collect();
    let mut recipe = Recipe::new(Language::CMake, folder, build, Run::Built(OUTPUT));
    let lists = project.of_kind(Kind::Build).filter(|source| source.name() == LISTS);
    recipe.edits.extend(lists.filter_map(for_any_cmake));
    // Its lines of progress would crowd the compiler's error out of the message.
    recipe.build[0].extend(words(["-DCMAKE_RULE_MESSAGES=OFF", "-DCMAKE_TARGET_MESSAGES=OFF"]));
    let mut recipe = with_headers(project, recipe)?;
    let listed = project.text_of(&folder.join(LISTS));
    let kit = listed.split([' ', '\n', '\t', '(', ')', '"']).find(|word| word.ends_with("arena.h"));
    if let Some(path) = kit.filter(|it| !it.contains('$')).and_then(|it| paths::follow(folder, it))
    {
        recipe.kit.push(KitPlace::new(paths::parent(&path)));
    }
    Some(recipe)
}

/// An IDE asks for the version of CMake that it came with, which is often newer than a server's. As
/// the end of a range, the version keeps its meaning and is no longer a demand.
fn for_any_cmake(lists: &Source) -> Option<Edit> {
    let call = lists.text.to_ascii_lowercase().find("cmake_minimum_required")?;
    let end = call + lists.text[call..].find(')')?;
    let version =
        lists.text[call..end].split_whitespace().find(|it| it.starts_with(char::is_numeric))?;
    let newest = version.rsplit("...").next()?;
    let numbers: Vec<u32> = newest.split('.').map_while(|part| part.parse().ok()).collect();
    let range = if numbers > vec![3, 5] { format!("3.5...{newest}") } else { "3.5".into() };
    let (before, after) = (&lists.text[..call], &lists.text[end..]);
    Some(lists.edited(format!("{before}cmake_minimum_required(VERSION {range}{after}")))
}

/// With CMake if the project has it, and with the compiler alone if that fails or is not installed.
pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Recipe {
    let plain = c::recipe(project, entry);
    match cmake(project, entry.folder()) {
        Some(cmake) if only_lists_sources(project, &cmake.folder) => plain.or(cmake),
        Some(cmake) => cmake.or(plain),
        None => plain,
    }
}

/// Whether a CMake project is the one that an IDE starts with, which says nothing that the plain recipe
/// does not do faster.
fn only_lists_sources(project: &Project<'_>, folder: &Path) -> bool {
    let Some(lists) = project.source(&folder.join(LISTS)) else { return false };
    let is_plain = |call: &str| match scan::words(call).collect::<Vec<_>>()[..] {
        [] | ["cmake_minimum_required" | "project" | "add_executable", ..] => true,
        ["set", name, _] => name.starts_with("CMAKE_") && name.contains("_STANDARD"),
        _ => false,
    };
    let code = &lists.code.bare;
    let mut sources = project.sources.iter().filter(|source| source.kind.is_c());
    code.split(')').all(is_plain)
        && code.matches("add_executable").count() == 1
        && sources.all(|source| code.contains(source.name()))
}

/// What an earlier build left of each source. Its lists of headers have another machine's paths.
pub(super) fn stale(project: &Project<'_>) -> Vec<PathBuf> {
    let sources = project.sources.iter().filter(|it| it.kind.is_c() || it.kind == Kind::Header);
    let names: HashSet<&str> = sources.flat_map(|source| [source.stem(), source.name()]).collect();
    let is_stale = |path: &&PathBuf| {
        ["d", "gch", "pch"].contains(&&*paths::extension(path)) && names.contains(paths::stem(path))
    };
    project.files.paths.iter().filter(is_stale).cloned().collect()
}
