//! Go, with or without a module.

use std::path::Path;

use arena_input::Problem;

use super::{
    compiled, local,
    project::Project,
    scan,
    source::{Kind, Source},
};
use crate::submission::{
    go_cache, paths,
    recipe::{Edit, Language, Recipe, Words},
};

/// The names by which the other files of its package use a file.
pub(super) fn declarations(source: &Source) -> impl Iterator<Item = &str> {
    let names = source.code.bare.lines().filter_map(|line| {
        let (keyword, rest) = line.split_once(' ')?;
        let after_receiver = rest.strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let name = scan::words(after_receiver.map_or(rest, |(_, rest)| rest)).next();
        name.filter(|_| ["func", "type", "var", "const"].contains(&keyword))
    });
    names.filter(|name| *name != "main")
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Result<Recipe, Problem> {
    let module = project.nearest(entry.folder(), &["go.mod"]);
    let folder = module.as_deref().map_or(project.base(entry), |it| paths::parent(it).to_owned());
    let beside = || {
        let beside = project.of_kind(Kind::Go).filter(|source| source.folder() == entry.folder());
        beside.filter(|it| it.path != entry.path && !it.stem().ends_with("_test"))
    };
    let sources: Words = match module.is_some() && !beside().any(|source| source.has_main) {
        true => vec![local(&folder, entry.folder())],
        false => {
            let parts = beside().filter(|it| !it.has_main && it.code.has_any(&["package main"]));
            parts.chain([entry]).map(|source| local(&folder, &source.path)).collect()
        }
    };
    let mut recipe = compiled(Language::Go, &folder, "go build", sources);
    recipe.build_env = go_cache::SETTINGS.into();
    if project.of_kind(Kind::Go).any(|source| source.text.contains("import \"C\"")) {
        recipe.build_env.push(("CGO_ENABLED", "1"));
    }
    let Some(module) = module else { return Ok(recipe) };
    let text = project.text_of(&module);
    check_dependencies(project, entry, &folder, &text)?;

    // `go mod init` writes the student's own version of Go, which an older one refuses unread.
    let asks_for_go = |line: &&str| line.starts_with("go ") || line.starts_with("toolchain ");
    let rest: Vec<&str> = text.lines().filter(|line| !asks_for_go(line)).collect();
    let for_go = |version: &str| Recipe {
        edits: vec![Edit::new(module.clone(), format!("{}\ngo {version}\n", rest.join("\n")))],
        ..recipe.clone()
    };
    // Loop variables changed their meaning in 1.22, so that comes first where it was asked for.
    let minor = text
        .lines()
        .find_map(|it| it.strip_prefix("go 1.")?.split('.').next()?.trim().parse().ok());
    Ok(match minor.unwrap_or(0u32) {
        ..=21 => recipe.clone().or(for_go("1.18")),
        22.. => recipe.clone().or(for_go("1.22")).or(for_go("1.18")),
    })
}

fn check_dependencies(
    project: &Project<'_>,
    entry: &Source,
    folder: &Path,
    module: &str,
) -> Result<(), Problem> {
    if project.has(folder.join("vendor")) {
        return Ok(());
    }
    let required = module.lines().filter_map(|line| {
        match line.trim().trim_start_matches("require ").split_whitespace().collect::<Vec<_>>()[..]
        {
            [name, version, ..] if name.contains('.') && version.starts_with('v') => Some(name),
            _ => None,
        }
    });
    let is_local = |name: &str| module.lines().any(|it| it.contains(name) && it.contains("=> ."));
    let reached = project.reach(entry);
    let is_imported = |name: &str| {
        reached
            .iter()
            .flat_map(|it| &it.code.literals)
            .any(|literal| literal.text.starts_with(name))
    };
    match required.into_iter().find(|name| is_imported(name) && !is_local(name)) {
        None => Ok(()),
        Some(name) => Err(Problem::new(
            format!("its go.mod asks for {name}, but the arena downloads nothing"),
            "run `go mod vendor`, and hand in the vendor folder too",
        )),
    }
}
