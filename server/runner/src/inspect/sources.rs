//! A submission's files by name, and reading them within bounds.

use std::{
    cell::Cell,
    collections::{BTreeMap, BTreeSet},
    fs::File,
    io::Read,
    ops::Bound,
    path::{Component, Path},
};

use arena_input::Source;

use super::languages::{self, SourceLanguage};
use crate::submission::{Recipe, Submission};

/// A larger file is data, even if it is named as source.
const LARGEST: u64 = 1 << 20;
/// How much is read of one submission, in all.
const BUDGET: u64 = 16 << 20;

pub(super) struct Sources<'a> {
    pub root: &'a Path,
    /// From the root, with `/` between folders.
    pub names: BTreeSet<String>,
    /// The files that run in another form than they were handed in, such as a notebook's script.
    pub rewritten: BTreeMap<String, &'a str>,
    /// The folder that the agent runs in.
    pub workdir: String,
    /// The links that stay inside, and the empty folders. A link is never followed here.
    others: Vec<String>,
    budget: Cell<u64>,
}

impl<'a> Sources<'a> {
    pub fn new(Submission { files, recipe, .. }: &'a Submission) -> Self {
        let rewritten = recipe.rewritten().filter_map(|(path, text)| Some((name_of(path)?, text)));
        let rewritten: BTreeMap<String, &str> = rewritten.collect();
        let given = files.paths.iter().filter_map(|path| name_of(path));
        let others = files.links.iter().map(|(path, _)| path).chain(&files.empty_folders);
        Self {
            root: &files.root,
            names: given.chain(rewritten.keys().cloned()).collect(),
            rewritten,
            workdir: name_of(recipe.run_step().folder).unwrap_or_default(),
            others: others.filter_map(|path| name_of(path)).collect(),
            budget: Cell::new(BUDGET),
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn has_folder(&self, name: &str) -> bool {
        let prefix = format!("{name}/");
        let mut later = self.names.range::<str, _>((Bound::Included(&*prefix), Bound::Unbounded));
        name.is_empty() || later.next().is_some_and(|next| next.starts_with(&prefix))
    }

    /// Whether the name will lead to something at grading.
    pub fn holds(&self, name: &str) -> bool {
        let is_other = self.others.iter().any(|other| Path::new(name).starts_with(other));
        self.has(name) || self.has_folder(name) || is_other
    }

    /// The files that the student wrote, as far as their folders tell.
    pub fn own(&self) -> impl Iterator<Item = &str> {
        let is_copied =
            |part| ["node_modules", "site-packages", "vendor", Recipe::GENERATED].contains(&part);
        self.names.iter().map(String::as_str).filter(move |name| !name.split('/').any(is_copied))
    }

    /// A whole file of the submission, unless it is too large or too much has been read.
    pub fn bytes(&self, name: &str) -> Option<Vec<u8>> {
        let most = LARGEST.min(self.budget.get());
        if let Some(text) = self.rewritten.get(name) {
            self.budget.set(self.budget.get().saturating_sub(text.len() as u64));
            return (text.len() as u64 <= most).then(|| text.as_bytes().to_vec());
        }
        let file = self.open(name).filter(|file| file.metadata().is_ok_and(|m| m.len() <= most))?;
        let mut bytes = Vec::new();
        file.take(most).read_to_end(&mut bytes).ok()?;
        self.budget.set(self.budget.get() - bytes.len() as u64);
        Some(bytes)
    }

    /// The same as text, however it was saved.
    pub fn text(&self, name: &str) -> Option<String> {
        Some(Source::decode(name, &self.bytes(name)?).text.clone())
    }

    /// By its extension, or else by its `#!` line.
    pub fn language(&self, name: &str) -> Option<&'static SourceLanguage> {
        languages::of_extension(name)
            .or_else(|| self.shebang(name)?.split_whitespace().find_map(languages::of_program))
    }

    /// What follows the `#!` of a script.
    pub fn shebang(&self, name: &str) -> Option<String> {
        let mut start = Vec::new();
        self.open(name)?.take(256).read_to_end(&mut start).ok()?;
        Some(String::from_utf8_lossy(start.strip_prefix(b"#!")?).lines().next()?.to_owned())
    }

    /// The notebook that a script was made from.
    pub fn notebook_of(&self, name: &str) -> Option<String> {
        let notebook =
            file_name(name).strip_suffix(".py").filter(|stem| stem.ends_with(".ipynb"))?;
        join(folder_of(folder_of(name)), notebook).filter(|_| self.rewritten.contains_key(name))
    }

    fn open(&self, name: &str) -> Option<File> {
        self.has(name).then(|| File::open(self.root.join(name)).ok())?
    }
}

pub(super) fn name_of(path: &Path) -> Option<String> {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    Some(parts.map(|part| part.as_os_str().to_str()).collect::<Option<Vec<_>>>()?.join("/"))
}

pub(super) fn folder_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(folder, _)| folder)
}

pub(super) fn file_name(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

/// The name that `path` stands for in `folder`, unless it leads out of the submission.
pub(super) fn join(folder: &str, path: &str) -> Option<String> {
    let mut parts: Vec<&str> = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    (!is_absolute(path)).then(|| parts.join("/"))
}

/// Whether a path starts from the top of a disk or a home, on any system.
pub(super) fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/' | b'\\', ..] | [b'~', b'/', ..])
        || matches!(path.as_bytes(), [drive, b':', b'/' | b'\\', ..] if drive.is_ascii_alphabetic())
}

/// Whether a file is a client kit, which says nothing of what the student wrote.
pub(super) fn is_kit(name: &str) -> bool {
    let stem = file_name(name).split('.').next().unwrap_or_default();
    stem.eq_ignore_ascii_case("arena")
}
