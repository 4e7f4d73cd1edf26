//! TypeScript, which is compiled to JavaScript beside its sources.

use std::{collections::HashSet, path::Path};

use serde_json::json;

use super::{
    javascript, local,
    project::Project,
    source::{Kind, Source},
};
use crate::submission::{
    installations, paths,
    recipe::{Edit, GENERATED, Language, Place, Recipe},
};

fn is_declarations(source: &Source) -> bool {
    source.stem().ends_with(".d")
}

/// The files that are no entry point because they are another's twin. The source is the one to run,
/// unless there is no compiler for it.
pub(super) fn passed_over<'a>(project: &'a Project<'_>) -> HashSet<&'a Path> {
    let mut passed_over = HashSet::new();
    let mut sources = project.of_kind(Kind::TypeScript).peekable();
    let can_compile = sources.peek().is_some()
        && (project.files.paths.iter().any(|path| path.ends_with(installations::OWN_TSC))
            || which::which("tsc").is_ok());
    for source in sources {
        if is_declarations(source) {
            passed_over.insert(&*source.path);
        }
        for output in project.of_kind(Kind::JavaScript) {
            if javascript::is_compiled_to(source, &output.path) {
                passed_over.insert(if can_compile { &output.path } else { &source.path });
            }
        }
    }
    passed_over
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Recipe {
    let output = entry.path.with_extension(paths::extension(&entry.path).replace("ts", "js"));
    let mut recipe =
        javascript::run_by_node(project, entry, Language::TypeScript, Place::Built(output));
    recipe.folder = recipe.workdir.clone();
    let generated = recipe.folder.join(GENERATED);
    let is_compiled =
        |source: &&Source| source.kind == Kind::TypeScript && !is_declarations(source);
    let sources: Vec<&Source> = project.reach(entry).into_iter().filter(is_compiled).collect();
    let needs_modules = |source: &&Source| {
        let awaits = |line: &str| {
            !line.starts_with([' ', '\t']) && line.contains("await ") && !line.contains("async")
        };
        source.code.has_any(&["import.meta"]) || source.code.bare.lines().any(awaits)
    };
    let as_modules = javascript::module_type(project, entry).as_deref() == Some("module")
        || paths::extension(&entry.path) == "mts"
        || sources.iter().any(needs_modules);
    let files = sources.iter().map(|it| paths::route(&generated, &it.path).display().to_string());
    let config = json!({
        "compilerOptions": {
            "target": "es2020",
            "module": if as_modules { "es2022" } else { "commonjs" },
            "lib": ["es2020"],
            "types": [],
            "esModuleInterop": true,
            "skipLibCheck": true,
        },
        "files": files.collect::<Vec<_>>(),
    });
    let script = generated.join("compile.mjs");
    recipe.build = vec![vec!["node".into(), local(&recipe.folder, &script)]];
    recipe.edits.push(Edit::new(script, include_str!("compile.mjs")));
    recipe.edits.push(Edit::new(generated.join("tsconfig.json"), config.to_string()));
    recipe
}
