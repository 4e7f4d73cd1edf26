//! Where a submission starts, and what it is written in, as far as its commands tell.

use std::collections::{BTreeSet, HashMap};

use super::{
    languages::{self, C, CPP, JAVASCRIPT, PYTHON, SHELL, SourceLanguage, TYPESCRIPT},
    sources::{self, Sources, file_name},
};
use crate::submission::Submission;

/// How many files the commands are followed into.
const MOST_NAMED: usize = 200;
/// Options of Python and Node.js that change neither what is parsed nor what is imported.
const HARMLESS: [&str; 5] = ["-u", "-B", "-O", "-OO", "--no-warnings"];

#[derive(Debug)]
pub(super) struct Start {
    /// What it is written in. It is empty for a program without its source.
    pub languages: Vec<&'static SourceLanguage>,
    /// The source files that its commands and their scripts name.
    pub named: Vec<Entrance>,
}

/// A source file that the agent may start in.
#[derive(Debug, serde::Serialize)]
pub(super) struct Entrance {
    pub file: String,
    #[serde(skip)]
    pub language: &'static SourceLanguage,
    /// Where Python first looks for what it imports.
    pub search: String,
    /// Whether this very text is given to the interpreter that the inspection uses too.
    pub is_sure: bool,
}

impl Start {
    pub fn of(submission: &Submission, sources: &Sources<'_>) -> Self {
        let commands: Vec<Vec<String>> = submission.recipe.commands().collect();
        let mut by_file_name: HashMap<&str, Vec<&str>> = HashMap::new();
        for name in sources.own() {
            by_file_name.entry(file_name(name)).or_default().push(name);
        }
        let mut search = Search { sources, by_file_name, seen: BTreeSet::new(), found: Vec::new() };
        let mut lines: Vec<String> = commands.iter().map(|words| words.join(" ")).collect();
        let mut used = Vec::new();
        if let [only] = &commands[..] {
            search.interpreted(only);
        }
        while let Some(line) = lines.pop() {
            used.extend(programs(&line).filter_map(languages::of_program));
            lines.extend(search.follow(&line));
        }
        used.extend(search.found.iter().map(|entrance| entrance.language));
        Self { languages: written_in(used, sources), named: search.found }
    }

    pub fn uses(&self, language: &'static SourceLanguage) -> bool {
        self.languages.contains(&language)
    }

    pub fn named_in(&self, language: &'static SourceLanguage) -> impl Iterator<Item = &Entrance> {
        self.named.iter().filter(move |entrance| entrance.language == language)
    }
}

/// A script only starts something else, so it counts as shell only if there is nothing else.
fn written_in(
    mut used: Vec<&'static SourceLanguage>,
    sources: &Sources<'_>,
) -> Vec<&'static SourceLanguage> {
    let has_script = used.contains(&SHELL);
    used.retain(|&language| language != SHELL);
    if used.is_empty() {
        let own = sources.own().filter(|name| !sources::is_kit(name));
        used.extend(own.filter_map(languages::of_extension).filter(|&found| found != SHELL));
        // Beside what a build tool compiles, Python is for plots and training.
        if !has_script && used.iter().any(|&language| language == C || language == CPP) {
            used.retain(|&language| language == C || language == CPP);
        }
    }
    if used.is_empty() && has_script {
        used.push(SHELL);
    }
    for (language, implied) in [(CPP, C), (TYPESCRIPT, JAVASCRIPT)] {
        if used.contains(&language) {
            used.retain(|&other| other != implied);
        }
    }
    used.sort_by_key(|language| language.title);
    used.dedup();
    used
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || "\"'`;&|()<>".contains(c))
        .filter(|word| !word.is_empty())
}

/// The first word of each command in a line, so that `echo go` does not count as Go.
fn programs(line: &str) -> impl Iterator<Item = &str> {
    const BEFORE: [&str; 9] = ["exec", "env", "then", "else", "do", "time", "npx", "sh", "bash"];
    let is_before =
        |word: &&str| BEFORE.contains(word) || word.contains('=') || word.starts_with('-');
    line.split([';', '&', '|']).filter_map(move |command| words(command).find(|w| !is_before(w)))
}

struct Search<'a> {
    sources: &'a Sources<'a>,
    by_file_name: HashMap<&'a str, Vec<&'a str>>,
    seen: BTreeSet<String>,
    found: Vec<Entrance>,
}

impl Search<'_> {
    /// Takes the entry point of `python3 FILE`, `python3 -m MODULE` or `node FILE`.
    fn interpreted(&mut self, command: &[String]) {
        let mut words = command.iter().map(String::as_str).filter(|word| !HARMLESS.contains(word));
        let language = match words.next() {
            Some("python3" | "python") => PYTHON,
            Some("node") => JAVASCRIPT,
            _ => return,
        };
        match (words.next(), words.next()) {
            (Some("-m"), Some(module)) if language == PYTHON => self.module(module, true),
            (Some(path), _) => {
                let name = sources::join("", &path.replace('\\', "/")).unwrap_or_default();
                if self.sources.language(&name) == Some(language) {
                    self.add(&name, language, sources::folder_of(&name), true);
                }
            }
            _ => {}
        }
    }

    fn module(&mut self, module: &str, is_sure: bool) {
        let path = module.replace('.', "/");
        for (search, is_sure) in [("", is_sure), ("src", false)] {
            let mut names = [format!("{path}/__main__.py"), format!("{path}.py")]
                .into_iter()
                .filter_map(|name| sources::join(search, &name));
            if let Some(name) = names.find(|name| self.sources.has(name)) {
                return self.add(&name, PYTHON, search, is_sure);
            }
        }
    }

    /// Takes the files that a line names, and returns the lines of those that are scripts.
    fn follow(&mut self, line: &str) -> Vec<String> {
        let (mut lines, mut previous) = (Vec::new(), "");
        for word in words(line) {
            if std::mem::replace(&mut previous, word) == "-m" {
                self.module(word, false);
            }
            for name in self.files_called(&word.replace('\\', "/")) {
                if self.seen.contains(&name) || self.seen.len() >= MOST_NAMED {
                    continue;
                }
                let Some(language) = self.sources.language(&name) else {
                    self.seen.insert(name);
                    continue;
                };
                self.add(&name, language, sources::folder_of(&name), false);
                if language == SHELL {
                    let text = self.sources.text(&name).unwrap_or_default();
                    let code = text.lines().filter(|line| !line.trim_start().starts_with('#'));
                    lines.extend(code.map(str::to_owned));
                }
            }
        }
        lines
    }

    /// A script may change its folder, or start a path with a variable.
    fn files_called(&self, word: &str) -> Vec<String> {
        match sources::join("", word).filter(|name| self.sources.has(name)) {
            Some(name) => vec![name],
            None => {
                let namesakes = self.by_file_name.get(file_name(word)).into_iter().flatten();
                namesakes.take(4).map(|&name| name.to_owned()).collect()
            }
        }
    }

    fn add(&mut self, file: &str, language: &'static SourceLanguage, search: &str, is_sure: bool) {
        if self.sources.has(file) && self.seen.insert(file.to_owned()) {
            let (file, search) = (file.to_owned(), search.to_owned());
            self.found.push(Entrance { file, language, search, is_sure });
        }
    }
}
