//! A submission's code, read once for all the languages to look at.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use super::{
    c, go, python,
    scan::words,
    source::{Kind, Source},
};
use crate::submission::{Files, files, manifest, paths};

pub(super) struct Project<'a> {
    pub files: &'a Files,
    /// The student's own code, without installed packages.
    pub sources: Vec<Source>,
    /// The deepest folder that holds all the code.
    pub core: PathBuf,
    /// Each Python file without its extension, and each folder above one.
    pub modules: HashSet<PathBuf>,
    /// Every file, link and folder.
    present: HashSet<&'a Path>,
    /// For each source, those that it seems to use.
    uses: Vec<Vec<usize>>,
}

impl<'a> Project<'a> {
    pub fn read(files: &'a Files) -> Self {
        let is_hidden = |path: &Path| path.iter().any(|p| p.as_encoded_bytes().starts_with(b"."));
        let kinds: Vec<(&Path, Kind)> = (files.paths.iter())
            .filter(|path| !is_hidden(path) || files.paths.len() == 1)
            .filter_map(|path| Some((path.as_path(), Kind::of(&files.root.join(path))?)))
            .collect();
        let core = core(files, &kinds);
        let sources: Vec<Source> = (kinds.iter())
            .filter(|(path, _)| !paths::is_under(path, &["node_modules"]))
            .map(|&(path, kind)| Source::read(&files.root, path, kind, &core))
            .collect();
        let python = sources.iter().filter(|source| source.kind == Kind::Python);
        let modules = python
            .flat_map(|it| {
                it.folder().ancestors().map(Path::to_owned).chain([it.path.with_extension("")])
            })
            .collect();
        let present = files.all().flat_map(Path::ancestors).collect();
        Self { files, core, modules, present, uses: uses(&sources), sources }
    }

    pub fn has(&self, path: impl AsRef<Path>) -> bool {
        self.present.contains(path.as_ref())
    }

    /// The text of a file of settings. It is empty if there is no such file.
    pub fn text_of(&self, path: &Path) -> String {
        if self.has(path) { files::text_of(&self.files.root.join(path)) } else { String::new() }
    }

    /// The first few files with one of these names.
    pub fn called(&self, names: &[&str]) -> impl Iterator<Item = &'a Path> {
        let paths = self.files.paths.iter().map(PathBuf::as_path);
        paths
            .filter(|path| {
                names.contains(&paths::name(path)) && !paths::is_under(path, &["node_modules"])
            })
            .take(16)
    }

    /// The first file with one of these names, from a folder upwards.
    pub fn nearest(&self, folder: &Path, names: &[&str]) -> Option<PathBuf> {
        let tries = folder.ancestors().flat_map(|above| names.iter().map(|name| above.join(name)));
        tries.into_iter().find(|path| self.has(path))
    }

    /// The folder of that file, or else the folder itself.
    pub fn root_of(&self, folder: &Path, names: &[&str]) -> PathBuf {
        self.nearest(folder, names).as_deref().map_or(folder, paths::parent).to_owned()
    }

    pub fn of_kind(&self, kind: Kind) -> impl Iterator<Item = &Source> {
        self.sources.iter().filter(move |source| source.kind == kind)
    }

    pub fn source(&self, path: &Path) -> Option<&Source> {
        self.sources.iter().find(|source| source.path == path)
    }

    /// Where a plain project with this entry point is built and run.
    pub fn base(&self, entry: &Source) -> PathBuf {
        paths::shared(&self.core, entry.folder())
    }

    /// An entry point, and then every source that it seems to use, directly or not.
    pub fn reach(&self, entry: &Source) -> Vec<&Source> {
        let first = self.sources.iter().position(|source| source.given == entry.given);
        spread(first.into_iter().collect(), &self.uses).map(|index| &self.sources[index]).collect()
    }

    /// For each source, whether it or one that it uses passes a test.
    pub fn leading_to(&self, test: impl Fn(&Source) -> bool) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.sources.len()];
        for (user, used) in self.uses.iter().enumerate() {
            used.iter().for_each(|&index| users[index].push(user));
        }
        let passing = (0..users.len()).filter(|&index| test(&self.sources[index])).collect();
        let mut leads = vec![false; users.len()];
        spread(passing, &users).for_each(|index| leads[index] = true);
        leads
    }

    /// For each source, whether one that is neither a test nor a script seems to use it.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.sources.len()];
        for (user, indices) in self.sources.iter().zip(&self.uses) {
            if !matches!(user.kind, Kind::Script | Kind::Build) && !user.is_test {
                indices.iter().for_each(|&index| used[index] = true);
            }
        }
        used
    }
}

/// Everything that can be reached from `found`, nearest first.
fn spread(mut found: Vec<usize>, edges: &[Vec<usize>]) -> impl Iterator<Item = usize> + use<> {
    let (mut seen, mut next): (HashSet<usize>, _) = (found.iter().copied().collect(), 0);
    while let Some(&index) = found.get(next) {
        found.extend(edges[index].iter().filter(|&&other| seen.insert(other)));
        next += 1;
    }
    found.into_iter()
}

/// Stored results depend on this folder, so a notebook or a Go file beside a Python agent, say, does
/// not move it.
fn core(files: &Files, kinds: &[(&Path, Kind)]) -> PathBuf {
    let is_decisive = |&(path, kind): &(&Path, Kind)| match kind {
        Kind::Notebook | Kind::TypeScript | Kind::Go | Kind::Header | Kind::Build => false,
        Kind::Script => files::beginning(&files.root.join(path), 2) == b"#!",
        _ => true,
    };
    let says_how = |path: &&Path| {
        paths::name(path) == "agent.toml"
            && !manifest::read(&files.root, paths::parent(path)).is_ok_and(|m| m.recipe.is_none())
    };
    let manifests = files.paths.iter().map(PathBuf::as_path).filter(says_how);
    let decisive = kinds.iter().filter(|pair| is_decisive(pair)).map(|(path, _)| *path);
    let holder = |code: &mut dyn Iterator<Item = &Path>| {
        code.map(|path| paths::parent(path).to_owned()).reduce(|a, b| paths::shared(&a, &b))
    };
    holder(&mut decisive.chain(manifests))
        .or_else(|| holder(&mut kinds.iter().map(|(path, _)| *path)))
        .unwrap_or_default()
}

fn uses(sources: &[Source]) -> Vec<Vec<usize>> {
    /// A name that more files share, as in a bundled library, says nothing, and would cost much.
    const NAMESAKES: usize = 64;
    let mut known: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, source) in sources.iter().enumerate() {
        known.entry(source.stem()).or_default().push(index);
        if source.kind == Kind::Go || ["__init__", "index", "mod"].contains(&source.stem()) {
            known.entry(paths::name(source.folder())).or_default().push(index);
        }
        if source.kind == Kind::Go {
            go::declarations(source).for_each(|name| known.entry(name).or_default().push(index));
        }
    }
    known.retain(|_, indices| indices.len() <= NAMESAKES);
    let used_by = |(index, source): (usize, &Source)| {
        let names = mentions(source);
        let named = names.iter().filter_map(|name| known.get(name.as_str())).flatten().copied();
        // In C and Go, one program cannot use another's `main`, whatever names they share.
        let links = source.kind.is_c() || matches!(source.kind, Kind::Header | Kind::Go);
        let may_use = |other: &Source| !(links && other.has_main && !other.code.has_any(&["#if"]));
        named.filter(|&other| other != index && may_use(&sources[other])).collect()
    };
    sources.iter().enumerate().map(used_by).collect()
}

/// The names by which a source may refer to others.
pub(super) fn mentions(source: &Source) -> HashSet<String> {
    let code = &source.code;
    let literals = code.literals.iter().filter(|literal| literal.text.len() < 200);
    let stem = |text: &str| paths::stem(text.as_ref()).to_owned();
    // A helper that is started or loaded by its file's name.
    let mut names: HashSet<String> = (literals.clone())
        .flat_map(|literal| literal.text.split_whitespace())
        .filter(|word| {
            let kinds = ["py", "js", "mjs", "cjs", "ts", "mts", "sh", "jar"];
            word.starts_with("./") || kinds.contains(&&*paths::extension(word.as_ref()))
        })
        .map(stem)
        .collect();
    let loaded = |marks: &'static [&str]| {
        (literals.clone()).filter(|l| marks.iter().any(|mark| code.before(l).contains(mark)))
    };
    match source.kind {
        Kind::Python | Kind::Notebook => {
            for import in python::imports(code) {
                names.extend(import.module.into_iter().chain(import.names).map(str::to_owned));
            }
            let modules = loaded(&["import", "run_module", "executable"]);
            names.extend(modules.flat_map(|literal| words(&literal.text)).map(str::to_owned));
        }
        Kind::JavaScript | Kind::TypeScript => {
            names.extend(loaded(&["require", "import", "from"]).map(|l| stem(&l.text)));
        }
        Kind::C | Kind::Cpp | Kind::Header => {
            names.extend(c::includes(source).map(|include| stem(&include.name)));
        }
        Kind::Go => {
            names.extend(literals.map(|literal| stem(&literal.text)));
            names.extend(code.words().map(str::to_owned));
        }
        Kind::Java | Kind::Rust => names.extend(code.words().map(str::to_owned)),
        Kind::Script => {
            names.extend(words(&source.text).map(str::to_owned));
            names.extend(source.text.split_whitespace().map(stem));
        }
        Kind::Jar | Kind::Program | Kind::Foreign | Kind::Build => {}
    }
    names
}
