//! Where an agent starts, and how much around its code belongs to it.
//!
//! The same code in `src/` may open `data/x` or `../data/x`, and each works from only one folder. The
//! paths that it spells out show which folder its author ran it from.

use std::path::{Path, PathBuf};

use super::{
    project::Project,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Language, Recipe},
};

/// Calls whose argument is not relative to the working directory.
const ANCHORED: [&str; 13] = [
    "require(",
    "import(",
    "URL(",
    "with_name(",
    "joinpath(",
    "resolve(",
    ".join(",
    "getResource(",
    "getResourceAsStream(",
    "include_str!(",
    "include_bytes!(",
    "print(",
    "println(",
];

/// The strings in a source that would be taken from the working directory, if they are paths.
fn spelled_paths(source: &Source) -> Vec<&str> {
    let code = &source.code;
    let starts_a_path = |before: &str, text: &str| {
        let before = before.strip_suffix(['f', 'r']).map_or(before, str::trim_end);
        let is_joined =
            ["path.join(", "filepath.Join(", "path.resolve("].map(|c| before.ends_with(c));
        match before.chars().last() {
            Some('(') => is_joined.contains(&true) || !ANCHORED.iter().any(|c| before.ends_with(c)),
            Some('=') => !before.ends_with("==") && !before.ends_with("!="),
            Some('[' | '{' | ':') | None => text.contains('/'),
            // After a comma it may be the second part of a path, but `data/x` rarely is.
            Some(',') => text.contains('/') && !before.contains("join(") && !before.contains("__"),
            _ => false,
        }
    };
    let literals = code.literals.iter().filter(|l| starts_a_path(code.before(l), &l.text));
    let mut found: Vec<&str> = literals.map(|literal| &*literal.text).collect();
    if source.kind == Kind::Script && !source.text.contains("dirname") {
        found.extend(code.bare.split_whitespace().filter(|word| word.contains(['/', '.'])));
        found.extend(code.literals.iter().map(|literal| &*literal.text));
    }
    found
        .retain(|text| text.len() < 200 && !text.contains('\n') && !["", ".", "./"].contains(text));
    found
}

/// How well a path fits a folder. One that is written, or filled in later, has only its start there.
fn fit(project: &Project<'_>, folder: &Path, text: &str) -> usize {
    let path = Path::new(text);
    let leading = path.iter().take_while(|part| *part == "." || *part == "..").count();
    let start: PathBuf = path.iter().take(leading + 1).collect();
    let exists = |path: &Path| paths::follow(folder, path).is_some_and(|to| project.has(to));
    usize::from(exists(&start)) + usize::from(exists(path))
}

/// The folder from which most of the code's paths lead somewhere. A tie goes to the recipe's own.
pub(super) fn choose(project: &Project<'_>, recipe: &Recipe, entry: &Source) -> PathBuf {
    let spelled: Vec<&str> = project.reach(entry).into_iter().flat_map(spelled_paths).collect();
    let mut folders = vec![recipe.workdir.clone()];
    folders.extend(entry.folder().ancestors().map(Path::to_owned));
    if project.has(recipe.folder.join("CMakeLists.txt")) {
        // It was run in its build folder, for which any other folder of the project can stand.
        let outer = spelled.iter().filter_map(|text| text.strip_prefix("../")?.split_once('/'));
        let beside = outer.filter_map(|(name, _)| paths::follow(&recipe.folder, name));
        folders.extend(beside.filter(|path| project.has(path)));
    }
    let score = |folder: &PathBuf| spelled.iter().map(|text| fit(project, folder, text)).sum();
    folders.into_iter().rev().max_by_key::<usize, _>(score).unwrap_or_default()
}

/// The deepest folder that holds all that the agent may need.
pub(super) fn top(project: &Project<'_>, recipe: &mut Recipe, entry: Option<&Source>) -> PathBuf {
    let mut top = recipe.folder.clone();
    let mut hold = |path: &Path| top = paths::shared(&top, path);
    recipe.each_path(|path| hold(path));
    let files = project.files;
    let is_named = |path: &Path| recipe.habits.named.contains(paths::name(path));
    let needed = files.paths.iter().filter(|path| !is_paperwork(path) || is_named(path));
    needed
        .chain(files.empty_folders.iter().filter(|path| is_used(recipe, path)))
        .for_each(|p| hold(p));
    for (link, target) in &files.links {
        hold(link);
        hold(&paths::follow(paths::parent(link), target).unwrap_or_default());
    }
    // It may write a file above itself that is not there yet.
    for source in entry.map(|entry| project.reach(entry)).unwrap_or_default() {
        let above = spelled_paths(source).into_iter().filter(|text| text.starts_with("../"));
        above.filter_map(|text| paths::follow(&recipe.workdir, text)).for_each(|path| hold(&path));
        if recipe.language == Language::Python
            && source.code.has_any(&["parent.parent", "parents["])
        {
            hold(paths::parent(source.folder()));
        }
    }
    top
}

/// Whether the code names an empty folder.
pub(super) fn is_used(recipe: &Recipe, folder: &Path) -> bool {
    recipe.habits.named.contains(paths::name(folder))
}

/// Whether a file is for a person or an IDE, or is what an IDE compiled.
fn is_paperwork(path: &Path) -> bool {
    const KINDS: [&str; 14] = [
        "class", "doc", "docx", "iml", "ipynb", "md", "odt", "pages", "pdf", "ppt", "pptx", "rtf",
        "sln", "tex",
    ];
    const NAMES: [&str; 7] =
        ["authors", "licence", "license", "notes", "protocol", "readme", "report"];
    let extension = paths::extension(path);
    KINDS.contains(&&*extension)
        || ["", "txt"].contains(&&*extension) && NAMES.contains(&&*paths::stem(path).to_lowercase())
}
