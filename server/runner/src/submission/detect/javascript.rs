//! JavaScript for Node.js, as CommonJS or as ES modules.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{
    project::Project,
    source::{Kind, Source},
    typescript,
};
use crate::submission::{
    paths,
    recipe::{Edit, GENERATED, KitPlace, Language, Place, Recipe, Run, Word},
    variables,
};

const PACKAGE: &str = "package.json";

fn package(project: &Project<'_>, path: &Path) -> Value {
    serde_json::from_str(&project.text_of(path)).unwrap_or_default()
}

/// The `type` in the `package.json` that governs a source.
pub(super) fn module_type(project: &Project<'_>, source: &Source) -> Option<String> {
    let path = project.nearest(source.folder(), &[PACKAGE])?;
    package(project, &path)["type"].as_str().map(str::to_owned)
}

pub(super) fn is_module(source: &Source) -> bool {
    let starts = ["import ", "import{", "import\"", "import*", "export "];
    source.code.bare.lines().any(|line| starts.iter().any(|start| line.starts_with(start)))
}

/// Whether running a file does more than export things.
pub(super) fn acts(source: &Source) -> bool {
    const DECLARING: [&str; 13] = [
        "abstract ",
        "async function",
        "class ",
        "const ",
        "declare ",
        "enum ",
        "export",
        "function",
        "import",
        "interface ",
        "let ",
        "module.exports",
        "type ",
    ];
    let starts = |line: &str| {
        ["run(", "onnect", "main("]
            .iter()
            .chain(&super::entry::IN_JAVASCRIPT)
            .any(|it| line.contains(it))
    };
    let mut outer = source
        .code
        .bare
        .lines()
        .filter(|line| line.starts_with(|c: char| c.is_alphabetic() || c == '('));
    !source.code.has_any(&["export"])
        || outer.any(|line| match DECLARING.iter().find(|start| line.starts_with(**start)) {
            Some(&("const " | "let ")) => starts(line),
            Some(_) => false,
            None => true,
        })
}

/// What a `package.json` starts: Node's options, the file, and the file's own arguments.
struct Start {
    variables: Vec<(String, String)>,
    options: Vec<String>,
    file: PathBuf,
    arguments: Vec<String>,
}

/// The last command of a script, and the variables that are set for it.
fn last_command(script: &str) -> (Vec<(String, String)>, Vec<String>) {
    let (mut set, mut last) = (Vec::new(), Vec::new());
    let mut commands = script.split("&&").peekable();
    while let Some(command) = commands.next() {
        last = shlex::split(command).unwrap_or_default();
        let starts_with = |names: &[&str]| last.first().is_some_and(|it| names.contains(&&**it));
        let lasts = starts_with(&["export", "set"]);
        if lasts || starts_with(&["env", "cross-env"]) {
            last.remove(0);
        }
        if lasts || commands.peek().is_none() {
            set.extend(variables::leading(&last));
        }
    }
    // A server that is named there is the one from a run by hand, and only a shell can fill in a `$`.
    set.retain(|(name, value)| {
        !name.split('_').any(|part| part == "HOST" || part == "PORT") && !value.contains('$')
    });
    (set, last.split_off(variables::program_at(&last)))
}

fn start(project: &Project<'_>, path: &Path) -> Option<Start> {
    let package = package(project, path);
    let passed_over = typescript::passed_over(project);
    let find = |word: &str| {
        let named = paths::follow(paths::parent(path), word)?;
        let is_it =
            |source: &&Source| source.path == named || source.path.with_extension("") == named;
        let scripts = || {
            project
                .sources
                .iter()
                .filter(|it| matches!(it.kind, Kind::JavaScript | Kind::TypeScript))
        };
        // What it names may be what TypeScript is compiled to.
        let original =
            scripts().find(|it| it.kind == Kind::TypeScript && is_compiled_to(it, &named));
        let found = original.into_iter().chain(scripts().find(is_it));
        found.map(|source| source.path.clone()).find(|path| !passed_over.contains(&**path))
    };
    let (variables, words) = last_command(package["scripts"]["start"].as_str().unwrap_or_default());
    let named = words.iter().enumerate().skip(1).find_map(|(at, word)| Some((at, find(word)?)));
    let Some((at, file)) = named else {
        let file = find(package["main"].as_str()?)?;
        return Some(Start {
            variables: Vec::new(),
            options: Vec::new(),
            file,
            arguments: Vec::new(),
        });
    };
    let is_lasting = |word: &&String| {
        let kinds = ["--env-file", "--experimental", "--expose", "--stack-size", "--harmony"];
        words[0] == "node" && kinds.iter().any(|kind| word.starts_with(kind))
    };
    // A server that is named there is the one from a run by hand.
    let arguments = &words[at + 1..];
    let are_options = arguments.first().is_some_and(|word| word.starts_with('-'))
        && !arguments.iter().any(|word| word.contains("host") || word.contains("port"));
    Some(Start {
        variables,
        options: words[1..at].iter().filter(is_lasting).cloned().collect(),
        file,
        arguments: if are_options { arguments.to_vec() } else { Vec::new() },
    })
}

/// Whether `output` is where a TypeScript source would usually be compiled to.
pub(super) fn is_compiled_to(source: &Source, output: &Path) -> bool {
    let route = || paths::route(source.folder(), paths::parent(output));
    paths::stem(output) == source.stem()
        && paths::extension(output).ends_with("js")
        && (paths::parent(output) == source.folder()
            || route()
                .iter()
                .any(|part| ["build", "dist", "lib", "out"].iter().any(|it| part == *it)))
}

pub(super) fn declared(project: &Project<'_>) -> Vec<PathBuf> {
    project.called(&[PACKAGE]).filter_map(|path| Some(start(project, path)?.file)).collect()
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Recipe {
    run_by_node(project, entry, Language::JavaScript, Place::Given(entry.path.clone()))
}

/// The recipe that runs `file`, which is the entry point or was compiled from it.
pub(super) fn run_by_node(
    project: &Project<'_>,
    entry: &Source,
    language: Language,
    file: Place,
) -> Recipe {
    let base = project.base(entry);
    let mut recipe = Recipe::new(language, &base, Vec::new(), Run::Command(Vec::new()));
    recipe.workdir = project.root_of(&base, &[PACKAGE]);
    let reached = project.reach(entry);
    for source in &reached {
        let named = source.code.literals.iter().map(|literal| Path::new(&literal.text));
        let kits = named.filter(|it| it.starts_with(".") || it.starts_with(".."));
        let kits = kits.filter(|it| ["arena", "arena.js"].contains(&paths::name(it)));
        for path in kits.filter_map(|path| paths::follow(source.folder(), path)) {
            let place = KitPlace::new(paths::parent(&path));
            if !recipe.kit.contains(&place) {
                recipe.kit.push(place);
            }
        }
    }
    let mut command = vec![Word::text("node")];
    // Node takes a .js file for what its package says, which is wrong for the kit among ES modules, and
    // for an ES module in a starter. With no package, only a recent Node looks at the file itself.
    let kind = module_type(project, entry);
    let is_plain_js = |source: &&&Source| paths::extension(&source.path) == "js";
    let is_misjudged = match kind.as_deref() {
        Some("module") => {
            !recipe.kit.is_empty()
                && !reached.iter().any(|it| it.name() == "arena.js" && is_module(it))
        }
        _ => reached.iter().filter(is_plain_js).any(|source| is_module(source)),
    };
    if is_misjudged || language == Language::TypeScript {
        let hook = base.join(GENERATED).join("modules.mjs");
        recipe.edits.push(Edit::new(hook.clone(), include_str!("modules.mjs")));
        let is_usual = kind.is_none() || language == Language::TypeScript;
        command.push(Word::Preload(Place::Built(hook)).unsaid_if(is_usual));
    }
    let start = project.nearest(entry.folder(), &[PACKAGE]).and_then(|path| start(project, &path));
    let (options, arguments) = match start {
        Some(start) if start.file == entry.path => {
            recipe.variables = start.variables;
            (start.options, start.arguments)
        }
        _ => Default::default(),
    };
    command.extend(options.into_iter().map(Word::text));
    command.push(Word::File(file));
    command.extend(arguments.into_iter().map(Word::text));
    recipe.run = Run::Command(command);
    if recipe.kit.is_empty() {
        recipe.kit.push(KitPlace::new(&base));
    }
    recipe
}
