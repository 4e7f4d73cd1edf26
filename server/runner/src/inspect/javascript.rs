//! Following a JavaScript agent's imports, and having Node.js parse each file.

use std::{
    collections::{BTreeMap, HashMap, VecDeque},
    path::Path,
    sync::{Mutex, OnceLock, PoisonError},
};

use sha2::{Digest, Sha256};

use super::{
    Severity, Topic, Warning, helper, js_imports,
    languages::{self, JAVASCRIPT},
    sources::{self, Sources, folder_of},
    start::Start,
    survey::{self, Reach, Survey},
};
use crate::submission::Installations;

/// Each file costs a start of Node.js.
const MOST_PARSED: usize = 40;
const MOST_SPARE: usize = 4;
const MOST_MISSING: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Script,
    Module,
}

#[derive(Clone, Debug)]
enum Parse {
    Fine,
    Broken { line: Option<usize>, error: String },
    Unknown,
}

#[derive(Debug, Default)]
pub(super) struct Node {
    built_in: OnceLock<Option<String>>,
    /// By the hash of the text, since most of a class hands in the same kit.
    parsed: Mutex<HashMap<([u8; 32], Kind), Parse>>,
}

impl Node {
    pub fn survey(
        &self,
        installations: &Installations,
        sources: &Sources<'_>,
        start: &Start,
    ) -> Survey {
        let mut survey = Survey::default();
        let node = start.uses(JAVASCRIPT).then(|| installations.program("node"));
        let Some(node) = node.flatten() else { return survey };
        let reached = self.follow(&node, sources, start, &mut survey.warnings);
        let spare =
            sources.own().filter(|name| is_javascript(name) && !reached.contains_key(*name));
        let mut files: Vec<(Reach, &str)> = reached
            .iter()
            .map(|(name, &reach)| (reach, name.as_str()))
            .chain(spare.take(MOST_SPARE).map(|name| (Reach::Spare, name)))
            .collect();
        files.sort_by_key(|&(reach, _)| std::cmp::Reverse(reach));
        let files = files.into_iter().filter(|(_, name)| !name.ends_with(".json"));
        for (reach, name) in files.take(MOST_PARSED) {
            match self.verdict(&node, sources, name, reach) {
                (Parse::Fine, _) => {}
                (Parse::Broken { line, error }, reach) => {
                    let warning = survey::does_not_parse(reach, "Node.js", &error);
                    survey.warnings.push(warning.at(name, line));
                }
                (Parse::Unknown, _) => {
                    survey.warnings.push(survey::unread("Node.js").at(name, None));
                    break;
                }
            }
        }
        Survey { used: reached.into_keys().collect(), ..survey }
    }

    /// The files that the agent may load. What it imports and does not have goes into `warnings`.
    fn follow(
        &self,
        node: &Path,
        sources: &Sources<'_>,
        start: &Start,
        warnings: &mut Vec<Warning>,
    ) -> BTreeMap<String, Reach> {
        let mut reached: BTreeMap<String, Reach> = BTreeMap::new();
        let mut waiting: VecDeque<(String, Reach)> = start
            .named_in(JAVASCRIPT)
            .map(|one| (one.file.clone(), if one.is_sure { Reach::Sure } else { Reach::Maybe }))
            .collect();
        while let Some((name, reach)) = waiting.pop_front() {
            if reached.get(&name) >= Some(&reach) {
                continue;
            }
            reached.insert(name.clone(), reach);
            let text = sources.text(&name).unwrap_or_default();
            for js_imports::Import { specifier, line, reach: own } in js_imports::imports(&text) {
                let (reach, is_path) = (reach.min(own), specifier.starts_with('.'));
                let missing = match resolve(sources, &name, specifier).filter(|_| is_path) {
                    Some(file) => {
                        waiting.push_back((file, reach));
                        continue;
                    }
                    None if warnings.len() >= MOST_MISSING => continue,
                    None if reach == Reach::Spare || sources::is_kit(specifier) => continue,
                    None if is_path => missing_file(sources, &name, specifier),
                    None if self.is_built_in(node, specifier) => continue,
                    None => missing_package(sources, &name, specifier),
                };
                warnings.extend(missing.map(|warning| warning.at(&name, Some(line))));
            }
        }
        reached
    }

    fn is_built_in(&self, node: &Path, specifier: &str) -> bool {
        let ask = || {
            let script = b"console.error(require('module').builtinModules.join(' '))";
            helper::complaints(command(node), script.to_vec())
        };
        // `node:fs` is built in, and `#tools` is one of the package's own names.
        specifier.contains([':', '#'])
            || self
                .built_in
                .get_or_init(ask)
                .as_ref()
                .is_none_or(|names| names.split_whitespace().any(|name| name == specifier))
    }

    /// Only a file that parses neither as a script nor as a module is sure to fail.
    fn verdict(
        &self,
        node: &Path,
        sources: &Sources<'_>,
        name: &str,
        reach: Reach,
    ) -> (Parse, Reach) {
        let Some(bytes) = sources.bytes(name) else { return (Parse::Fine, reach) };
        let text = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes);
        let declared = declared_kind(name);
        let mut lines = text.split(|&byte| byte == b'\n');
        let is_like_a_module =
            lines.any(|l| l.starts_with(b"import ") || l.starts_with(b"export "));
        let (likely, other) = match (declared, is_like_a_module) {
            (Some(Kind::Module), _) | (None, true) => (Kind::Module, Kind::Script),
            (Some(Kind::Script), _) | (None, false) => (Kind::Script, Kind::Module),
        };
        match self.parse(node, text, likely) {
            broken @ Parse::Broken { .. } => match self.parse(node, text, other) {
                Parse::Broken { .. } => (broken, reach),
                Parse::Fine if declared.is_none() => (Parse::Fine, reach),
                Parse::Fine | Parse::Unknown => (broken, reach.min(Reach::Maybe)),
            },
            parse => (parse, reach),
        }
    }

    /// Given a path instead, `node --check` passes any file that looks like a module.
    fn parse(&self, node: &Path, text: &[u8], kind: Kind) -> Parse {
        let key = (Sha256::digest(text).into(), kind);
        let parsed = || self.parsed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = parsed().get(&key) {
            return known.clone();
        }
        let mut command = command(node);
        command.arg("--check").arg(match kind {
            Kind::Script => "--input-type=commonjs",
            Kind::Module => "--input-type=module",
        });
        let parse = helper::complaints(command, text.to_vec()).map_or(Parse::Unknown, read_error);
        parsed().insert(key, parse.clone());
        parse
    }
}

fn command(node: &Path) -> std::process::Command {
    let mut command = helper::command(node);
    // The first could load code, and the second slows every start.
    command.env_remove("NODE_OPTIONS").env_remove("NODE_EXTRA_CA_CERTS").arg("--no-warnings");
    command
}

fn read_error(complaints: String) -> Parse {
    let line = complaints.lines().find_map(|line| line.strip_prefix("[stdin]:")?.parse().ok());
    // The source's own line is quoted before the error.
    match complaints.lines().rfind(|line| line.starts_with("SyntaxError: ")) {
        Some(error) => Parse::Broken { line, error: error.chars().take(200).collect() },
        None if complaints.is_empty() => Parse::Fine,
        None => Parse::Unknown,
    }
}

fn is_javascript(name: &str) -> bool {
    languages::of_extension(name) == Some(JAVASCRIPT)
}

/// The folder of a file, and those around it up to the top of the submission.
fn folders_around(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(folder_of(name)), |f| (!f.is_empty()).then(|| folder_of(f)))
}

/// What a package.json says does not count, since the arena runs a .js file as what it is.
fn declared_kind(name: &str) -> Option<Kind> {
    match name.rsplit('.').next() {
        Some("mjs") => Some(Kind::Module),
        Some("cjs") => Some(Kind::Script),
        _ => None,
    }
}

const ENDINGS: [&str; 4] = ["", ".js", ".json", "/index.js"];

fn resolve(sources: &Sources<'_>, importer: &str, specifier: &str) -> Option<String> {
    let path = sources::join(folder_of(importer), specifier)?;
    let mut names =
        ENDINGS.iter().filter_map(|ending| sources::join("", &format!("./{path}{ending}")));
    names
        .find(|name| sources.has(name))
        .filter(|name| is_javascript(name) || name.ends_with(".json"))
}

fn missing_file(sources: &Sources<'_>, importer: &str, specifier: &str) -> Option<Warning> {
    let is_there = |path: String| ENDINGS.iter().any(|end| sources.holds(&format!("{path}{end}")));
    let cause = format!("it imports `{specifier}`, which is not in the submission");
    let fix = "hand in the agent's whole folder, with that file in it";
    (!sources::join(folder_of(importer), specifier).is_some_and(is_there))
        .then(|| Warning::new(Severity::Warning, Topic::Path, &cause, fix))
}

fn missing_package(sources: &Sources<'_>, importer: &str, specifier: &str) -> Option<Warning> {
    let parts = if specifier.starts_with('@') { 2 } else { 1 };
    let package = specifier.split('/').take(parts).collect::<Vec<_>>().join("/");
    let mut places = folders_around(importer)
        .filter_map(|folder| sources::join(folder, &format!("node_modules/{package}")));
    let cause =
        format!("it imports `{package}`, which is not part of Node.js or of the submission");
    let fix = "grading installs nothing, so do without it or hand in node_modules too";
    (!places.any(|place| sources.holds(&place) || sources.has(&format!("{place}.js"))))
        .then(|| Warning::new(Severity::Warning, Topic::Package, &cause, fix))
}
