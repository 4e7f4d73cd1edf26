//! Python: scripts, packages, and the folders that their imports need.

use std::path::{Path, PathBuf};

use super::{
    project::Project,
    scan::Code,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Edit, GENERATED, KitPlace, Language, Place, Recipe, Run, Word},
};

const PROJECT_FILES: [&str; 2] = ["pyproject.toml", "setup.py"];

/// Stands in for a package that is the submission's own top folder, whose name may be anything.
const STAND_IN: &str = r#"import os

__path__ = [os.environ["ARENA_PACKAGE"]]
__file__ = os.path.join(__path__[0], "__init__.py")
if os.path.exists(__file__):
    with open(__file__, "rb") as _source:
        exec(compile(_source.read(), __file__, "exec"))
"#;

/// `from ..a.b import c` has 2 dots, the module `a.b` and the name `c`.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Import<'a> {
    dots: usize,
    pub module: Vec<&'a str>,
    pub names: Vec<&'a str>,
    /// An indented one may be only a first try.
    is_certain: bool,
}

pub(super) fn imports(code: &Code) -> Vec<Import<'_>> {
    fn first_words(list: &str) -> impl Iterator<Item = &str> {
        list.split(',').filter_map(|item| {
            item.split(|c: char| c.is_whitespace() || "()\\".contains(c)).find(|w| !w.is_empty())
        })
    }
    let (mut found, mut lines) = (Vec::new(), code.bare.lines());
    while let Some(line) = lines.next() {
        let is_certain = !line.starts_with([' ', '\t']);
        for statement in line.split(';').map(str::trim) {
            if let Some(list) = statement.strip_prefix("import ") {
                found.extend(first_words(list).map(|module| Import {
                    dots: 0,
                    module: module.split('.').collect(),
                    names: Vec::new(),
                    is_certain,
                }));
            } else if let Some((module, list)) =
                statement.strip_prefix("from ").and_then(|rest| rest.split_once(" import"))
            {
                let mut names: Vec<&str> = first_words(list).collect();
                let mut is_open = list.contains('(') && !list.contains(')');
                while is_open && let Some(more) = lines.next() {
                    names.extend(first_words(more));
                    is_open = !more.contains(')');
                }
                let dots = module.trim().chars().take_while(|&c| c == '.').count();
                let module = module.trim().split('.').filter(|part| !part.is_empty()).collect();
                found.push(Import { dots, module, names, is_certain });
            }
        }
    }
    found
}

/// Whether running a file does more than define things.
pub(super) fn acts(source: &Source) -> bool {
    let outer = || source.code.bare.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let starts = |line: &str, words: &[&str]| words.iter().any(|word| line.starts_with(word));
    let defines = |line: &str| starts(line, &["def ", "async def ", "class "]);
    let does = |line: &str| match line.split_once(['=', '(']) {
        _ if defines(line) || starts(line, &["import ", "from ", "if TYPE_CHECKING"]) => false,
        _ if starts(line, &["if ", "for ", "while ", "with ", "try"]) => true,
        Some((start, _)) if line[start.len()..].starts_with('(') => true,
        _ => ["main(", "run(", "play("]
            .iter()
            .chain(&super::entry::IN_PYTHON)
            .any(|call| line.contains(call)),
    };
    outer().any(does) || !outer().any(defines) && source.stem() != "__init__"
}

/// The module and the function of each script in a `pyproject.toml`.
fn scripts<'a>(project: &'a Project<'_>) -> Vec<(&'a Source, String)> {
    let mut found = Vec::new();
    for path in project.called(&["pyproject.toml"]) {
        let Ok(table) = project.text_of(path).parse::<toml::Table>() else { continue };
        let poetry = table.get("tool").and_then(|tool| tool.get("poetry"));
        let sections = table.get("project").into_iter().chain(poetry);
        let targets =
            sections.filter_map(|it| it.get("scripts")?.as_table()).flat_map(|t| t.values());
        for (module, function) in targets.filter_map(|target| target.as_str()?.split_once(':')) {
            let file = format!("{}.py", module.replace('.', "/"));
            let source = project.of_kind(Kind::Python).find(|source| source.path.ends_with(&file));
            let is_name = function.chars().all(|c| c.is_alphanumeric() || c == '_');
            found.extend(source.filter(|_| is_name).map(|source| (source, function.to_owned())));
        }
    }
    found
}

pub(super) fn declared(project: &Project<'_>) -> Vec<PathBuf> {
    scripts(project).into_iter().map(|(source, _)| source.path.clone()).collect()
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Recipe {
    let base = project.base(entry);
    let mut recipe = Recipe::new(Language::Python, &base, Vec::new(), Run::Command(Vec::new()));
    recipe.workdir = project.root_of(&base, &PROJECT_FILES);
    let function = scripts(project).into_iter().find(|(it, _)| it.path == entry.path && !acts(it));
    let own_name = own_name(project, entry);
    let Some(mut home) = package_home(project, entry, function.is_some() || own_name.is_some())
    else {
        let file = Word::File(Place::Given(entry.path.clone()));
        recipe.run = Run::Command(vec![Word::text("python3"), file]);
        find_imports(project, entry, &mut recipe, &[entry.folder()], Vec::new());
        return recipe;
    };
    if own_name.is_some() {
        home = Home::AboveTheTop;
    }
    let generated = base.join(GENERATED);
    let (mut parts, start, search) = match home {
        Home::In(folder) => (Vec::new(), folder.clone(), Place::Given(folder)),
        Home::AboveTheTop => {
            let name = own_name.unwrap_or("submission");
            recipe.edits.push(Edit::new(generated.join(name).join("__init__.py"), STAND_IN));
            let top = Word::Search(vec![Place::Given(PathBuf::new())]);
            recipe.env.push(("ARENA_PACKAGE", top.unsaid_if(true)));
            (vec![name.to_owned()], PathBuf::new(), Place::Built(generated.clone()))
        }
    };
    if matches!(search, Place::Given(_)) && recipe.workdir.starts_with(&start) {
        recipe.workdir = project.root_of(&start, &PROJECT_FILES);
    }
    let inner = paths::route(&start, &entry.path.with_extension(""));
    parts.extend(inner.iter().map(|part| part.to_string_lossy().into_owned()));
    if parts.len() > 1 && entry.stem() == "__main__" && function.is_none() {
        parts.pop();
    }
    let module = parts.join(".");
    let arguments = match function {
        None => vec![Word::text("-m"), Word::text(module)],
        Some((_, function)) => {
            let script = generated.join(format!("start_{function}.py"));
            let text = format!(
                "import importlib\nimport sys\n\nif __name__ == \"__main__\":\n    \
                 sys.exit(importlib.import_module({module:?}).{function}())\n"
            );
            recipe.edits.push(Edit::new(script.clone(), text));
            vec![Word::File(Place::Built(script))]
        }
    };
    recipe.run = Run::Command([vec![Word::text("python3")], arguments].concat());
    find_imports(project, entry, &mut recipe, &[], vec![search]);
    recipe
}

/// The folder from which a module's full name starts.
enum Home {
    In(PathBuf),
    AboveTheTop,
}

/// There is none for a file that can run as a script.
fn package_home(project: &Project<'_>, entry: &Source, is_module: bool) -> Option<Home> {
    let imports = imports(&entry.code);
    let depth = |import: &Import<'_>| match import.module.first() {
        _ if !import.is_certain => 0,
        _ if import.dots > 0 => import.dots,
        Some(name) if import.module.len() == 1 && has_module(project, entry.folder(), name) => 0,
        Some(name) if project.has(entry.folder().join(name)) => 0,
        Some(name) => (entry.folder().ancestors())
            .position(|folder| paths::name(folder) == *name && is_own(project, folder, import))
            .map_or(0, |above| above + 1),
        None => 0,
    };
    let least = imports.iter().map(depth).max().unwrap_or(0);
    if least == 0 && !is_module {
        return None;
    }
    let mut folders = entry.folder().ancestors().skip(least).peekable();
    let lowest = folders.peek().map(|folder| folder.to_path_buf());
    let outside = folders.find(|folder| !project.has(folder.join("__init__.py")));
    Some(outside.map(Path::to_owned).or(lowest).map_or(Home::AboveTheTop, Home::In))
}

/// Whether an import that starts with a folder's name is of something in that folder.
fn is_own(project: &Project<'_>, folder: &Path, import: &Import<'_>) -> bool {
    let mut inner = import.module.get(1).into_iter().chain(&import.names);
    inner.any(|name| *name == "arena" || has_module(project, folder, name))
}

/// The name by which the code imports the top folder, if that is a package.
fn own_name<'a>(project: &Project<'_>, entry: &'a Source) -> Option<&'a str> {
    let (top, imports) = (Path::new(""), imports(&entry.code));
    let absolute = || imports.iter().filter(|import| import.dots == 0 && !import.module.is_empty());
    let is_the_top = |name: &&str| {
        let mut of_it = absolute().filter(|import| import.module[0] == *name);
        !has_module(project, top, name) && of_it.all(|import| is_own(project, top, import))
    };
    absolute()
        .map(|import| import.module[0])
        .find(is_the_top)
        .filter(|_| project.has("__init__.py"))
}

fn has_module(project: &Project<'_>, folder: &Path, name: &str) -> bool {
    project.modules.contains(&folder.join(name))
}

/// Puts the folders that the code imports from on the path, as an IDE does, and notes where it looks for
/// the kit. Python itself searches `implied`.
pub(super) fn find_imports(
    project: &Project<'_>,
    entry: &Source,
    recipe: &mut Recipe,
    implied: &[&Path],
    mut search: Vec<Place>,
) {
    let reached = project.reach(entry);
    let kit = project.of_kind(Kind::Python).find(|source| source.is_kit());
    let kit_folder = kit.map_or(recipe.folder.clone(), |kit| kit.folder().to_owned());
    let above = entry.folder().ancestors();
    let likely: Vec<PathBuf> = above
        .flat_map(|folder| [folder.to_owned(), folder.join("src"), folder.join("lib")])
        .collect();
    let is_python = |source: &&&Source| matches!(source.kind, Kind::Python | Kind::Notebook);
    for source in reached.iter().filter(is_python).filter(|source| !source.is_kit()) {
        for import in imports(&source.code) {
            let searched = implied.iter().copied().chain(search.iter().map(Place::path));
            let searched: Vec<PathBuf> = searched.map(Path::to_owned).collect();
            let folder = match (import.dots, import.module.first()) {
                (0, Some(&"arena")) if kit.is_none() => Some(&*kit_folder),
                (0, Some(name)) => (searched.iter().chain(&likely).map(PathBuf::as_path))
                    .find(|folder| has_module(project, folder, name))
                    .or((*name == "arena").then_some(&kit_folder)),
                (dots, _) => source.folder().ancestors().nth(dots.saturating_sub(1)),
            };
            let Some(folder) = folder else { continue };
            if import.dots == 0 && !searched.iter().any(|known| known == folder) {
                search.push(Place::Given(folder.to_owned()));
            }
            if import.module.last() == Some(&"arena") || import.names.contains(&"arena") {
                let package = import.module.iter().take_while(|part| **part != "arena");
                let place =
                    KitPlace::new(&package.fold(folder.to_owned(), |at, part| at.join(part)));
                if project.has(&place.folder) && !recipe.kit.contains(&place) {
                    recipe.kit.push(place);
                }
            }
        }
    }
    if recipe.kit.is_empty() {
        recipe.kit.push(KitPlace::new(&recipe.folder));
    }
    if !search.is_empty() {
        let helps_itself =
            !implied.is_empty() && reached.iter().any(|it| it.code.has_any(&["sys.path"]));
        recipe.env.push(("PYTHONPATH", Word::Search(search).unsaid_if(helps_itself)));
    }
}
