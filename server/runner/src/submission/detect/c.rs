//! C and C++ with no build file: the sources, and the folders that their headers are in.

use std::{
    collections::{HashMap, HashSet},
    path::{Path, PathBuf},
};

use super::{
    compiled, local,
    project::Project,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Edit, KitPlace, Language, Recipe, Words, words},
};

const KIT: &str = "arena.h";

pub(super) struct Include {
    pub name: String,
    is_quoted: bool,
}

pub(super) fn includes(source: &Source) -> impl Iterator<Item = Include> {
    let lines = source.text.lines().zip(source.code.bare.lines());
    lines.filter(|(_, bare)| bare.contains("include")).filter_map(|(line, _)| {
        let rest =
            line.trim().strip_prefix('#')?.trim_start().strip_prefix("include")?.trim_start();
        let name = rest.strip_prefix(['"', '<'])?.split(['"', '>']).next()?;
        Some(Include { name: name.to_owned(), is_quoted: rest.starts_with('"') })
    })
}

/// What it takes for every `#include` to find its file.
#[derive(Default)]
pub(super) struct Headers {
    folders: Vec<PathBuf>,
    /// For names that only Windows would find.
    pub aliases: Vec<Edit>,
    pub kit: Vec<KitPlace>,
}

impl Headers {
    pub fn of<'a>(project: &Project<'_>, sources: impl IntoIterator<Item = &'a Source>) -> Self {
        let mut headers = Self::default();
        let mut known: HashMap<String, Vec<&Source>> = HashMap::new();
        for header in project.of_kind(Kind::Header) {
            known.entry(header.name().to_lowercase()).or_default().push(header);
        }
        for source in sources {
            for include in includes(source) {
                let name = include.name.rsplit(['/', '\\']).next().unwrap_or_default();
                let namesakes = known.get(&name.to_lowercase()).map_or(&[][..], Vec::as_slice);
                headers.find(project, source, &include, namesakes);
            }
        }
        headers
    }

    fn find(
        &mut self,
        project: &Project<'_>,
        source: &Source,
        include: &Include,
        namesakes: &[&Source],
    ) {
        let name = include.name.replace('\\', "/");
        let beside = paths::follow(source.folder(), &name);
        if include.is_quoted
            && name == include.name
            && beside.as_ref().is_some_and(|it| project.has(it))
        {
            return;
        }
        let lower = |path: &Path| PathBuf::from(path.to_string_lossy().to_lowercase());
        let (wanted, wanted_beside) = (lower(name.as_ref()), beside.as_deref().map(lower));
        let is_kit = paths::name(&wanted) == KIT;
        let fits = |header: &&Source| {
            // A student's own time.h is not what <time.h> means.
            let is_offered = include.is_quoted
                || is_kit
                || paths::is_under(&header.path, &["include", "inc", "third_party", "vendor"]);
            is_offered && {
                let path = lower(&header.path);
                path.ends_with(&wanted) || Some(path) == wanted_beside
            }
        };
        let nearness =
            |header: &&Source| paths::shared(header.folder(), source.folder()).iter().count();
        match namesakes.iter().copied().filter(fits).max_by_key(nearness) {
            Some(header) if header.given.ends_with(&include.name) => {
                let depth = Path::new(&name).iter().count();
                self.search(header.path.ancestors().nth(depth).unwrap_or(Path::new("")));
            }
            Some(header) if include.is_quoted && !cfg!(windows) => {
                let Some(alias) = paths::follow(source.folder(), &include.name) else { return };
                // Where letter case does not count, the alias would be the header itself.
                if !project.files.root.join(&alias).exists() && alias != header.path {
                    let real = paths::route(paths::parent(&alias), &header.path);
                    self.aliases
                        .push(Edit::new(alias, format!("#include \"{}\"\n", real.display())));
                }
            }
            None if is_kit => {
                let Some(path) = beside else { return };
                let place = KitPlace::new(paths::parent(&path));
                if !include.is_quoted {
                    self.search(source.folder());
                }
                if !self.kit.contains(&place) {
                    self.kit.push(place);
                }
            }
            _ => {}
        }
    }

    fn search(&mut self, folder: &Path) {
        if !self.folders.iter().any(|known| known == folder) {
            self.folders.push(folder.to_owned());
        }
    }
}

fn needs_a_framework(source: &Source) -> bool {
    const FRAMEWORKS: [&str; 6] = ["gtest", "catch", "doctest", "criterion", "unity", "boost/test"];
    source.is_test
        && includes(source).any(|it| FRAMEWORKS.iter().any(|name| it.name.contains(name)))
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Recipe {
    let base = project.base(entry);
    let is_part = |source: &&Source| source.kind.is_c() && source.path != entry.path;
    let parts =
        project.sources.iter().filter(is_part).filter(|source| source.path.starts_with(&base));
    let all: Vec<&Source> =
        parts.filter(|it| !it.has_main && !needs_a_framework(it)).chain([entry]).collect();
    // Other programs and old attempts may clash, so the second try has only what the entry includes.
    let reached = project.reach(entry);
    let included: HashSet<String> = reached
        .iter()
        .flat_map(|it| includes(it))
        .map(|it| paths::name(it.name.as_ref()).to_owned())
        .collect();
    let nearness = |it: &Source| paths::shared(it.folder(), entry.folder()).iter().count();
    let parts = || reached.iter().copied().filter(is_part);
    let is_outdone = |part: &Source| {
        parts().any(|other| other.name() == part.name() && nearness(other) > nearness(part))
    };
    let needed: Vec<&Source> = parts()
        .filter(|it| !included.contains(it.name()) && !is_outdone(it))
        .chain([entry])
        .collect();

    let used = reached.iter().copied().filter(|source| source.kind == Kind::Header);
    let headers = Headers::of(project, all.iter().copied().chain(used));
    let compile = |sources: &[&Source], tells_c_apart: bool| {
        let is_cpp = sources.iter().any(|source| source.kind == Kind::Cpp);
        let mut arguments = Words::new();
        for folder in &headers.folders {
            arguments.extend(["-I".into(), local(&base, folder)]);
        }
        for source in sources {
            if tells_c_apart && is_cpp {
                arguments.extend(words(["-x", if source.kind == Kind::C { "c" } else { "c++" }]));
            }
            arguments.push(local(&base, &source.path));
        }
        arguments.push("-lm".into());
        if cfg!(windows) {
            arguments.push("-lws2_32".into());
        }
        let (language, compiler) = match is_cpp {
            true => (Language::Cpp, "c++ -O2 -std=gnu++20 -pthread"),
            false => (Language::C, "cc -O2 -pthread"),
        };
        let kit =
            if headers.kit.is_empty() { vec![KitPlace::new(&base)] } else { headers.kit.clone() };
        Recipe {
            edits: headers.aliases.clone(),
            kit,
            ..compiled(language, &base, compiler, arguments)
        }
    };
    compile(&all, false).or(compile(&needed, needed.iter().any(|source| source.kind == Kind::C)))
}
