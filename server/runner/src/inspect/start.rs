//! Where a submission starts, and what it is written in, as far as its commands tell.

use std::collections::{BTreeSet, HashMap};

use super::{
    languages::{
        self, C, CPP, GO, JAVA, JAVASCRIPT, PYTHON, RUST, SHELL, SourceLanguage, TYPESCRIPT,
    },
    sources::{self, Sources, file_name},
};
use crate::submission::{Language, Recipe, Submission};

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
    /// The folders that the arena has Python import from.
    pub python_path: Vec<String>,
    /// The name under which Python imports the submission's top folder, if that is a package.
    pub top_package: Option<String>,
}

/// A source file that the agent may start in.
#[derive(Debug, serde::Serialize)]
pub(super) struct Entrance {
    pub file: String,
    #[serde(skip)]
    pub language: &'static SourceLanguage,
    /// Where Python first looks for what it imports.
    pub search: String,
    /// The packages that Python loads on its way to the file.
    pub packages: Vec<String>,
    /// Whether this very text is given to the interpreter that the inspection uses too.
    pub is_sure: bool,
}

impl Start {
    pub fn of(submission: &Submission, sources: &Sources<'_>) -> Self {
        let recipe = &submission.recipe;
        let mut by_file_name: HashMap<&str, Vec<&str>> = HashMap::new();
        for name in sources.own() {
            by_file_name.entry(file_name(name)).or_default().push(name);
        }
        let python_path = recipe.folders_in("PYTHONPATH").into_iter().filter_map(sources::name_of);
        let (python_path, run): (Vec<String>, _) = (python_path.collect(), recipe.run_step().words);
        let stand_in = sources.rewritten.keys().find_map(|name| {
            name.strip_suffix("/__init__.py")
                .filter(|folder| file_name(sources::folder_of(folder)) == Recipe::GENERATED)
        });
        let top_package = stand_in.map(|folder| file_name(folder).to_owned());
        let mut search = Search {
            sources,
            python_path: &python_path,
            top_package: top_package.as_deref(),
            by_file_name,
            seen: BTreeSet::new(),
            found: Vec::new(),
        };
        let runs_its_source = !recipe.needs_a_build()
            || matches!(recipe.language, Language::Python | Language::JavaScript);
        if !recipe.needs_a_build() {
            search.interpreted(&run);
        }
        let mut lines: Vec<String> =
            recipe.steps().iter().map(|step| step.words.join(" ")).collect();
        let languages = match recipe.language {
            Language::Python => vec![PYTHON],
            Language::JavaScript => vec![JAVASCRIPT],
            Language::TypeScript => vec![TYPESCRIPT],
            Language::Java => vec![JAVA],
            Language::C => vec![C],
            Language::Cpp => vec![CPP],
            Language::Rust => vec![RUST],
            Language::Go => vec![GO],
            Language::Machina => vec![languages::MACHINA],
            Language::Makefile | Language::CMake => written_in(Vec::new(), sources),
            Language::Program | Language::Manifest => {
                let mut used = Vec::new();
                while let Some(line) = lines.pop() {
                    used.extend(programs(&line).filter_map(languages::of_program));
                    lines.extend(search.follow(&line));
                }
                used.extend(search.found.iter().map(|entrance| entrance.language));
                written_in(used, sources)
            }
        };
        // With options that are not known to be harmless, it is still the likely place to start.
        if search.found.is_empty() && runs_its_source {
            search.follow(&run.join(" "));
        }
        Self { languages, named: search.found, python_path, top_package }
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
    python_path: &'a [String],
    top_package: Option<&'a str>,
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
                let name = sources::join(&self.sources.workdir, &path.replace('\\', "/"))
                    .unwrap_or_default();
                if self.sources.language(&name) == Some(language) {
                    self.script(&name, language, true);
                }
            }
            _ => {}
        }
    }

    fn module(&mut self, module: &str, is_sure: bool) {
        let workdir = &self.sources.workdir;
        let mut parts: Vec<String> = module.split('.').map(str::to_owned).collect();
        let is_of_the_top = self.top_package == Some(&parts[0]);
        let inner = parts[usize::from(is_of_the_top)..].join("/");
        let homes = match is_of_the_top {
            true => vec![""],
            false => [workdir].into_iter().chain(self.python_path).map(String::as_str).collect(),
        };
        for home in homes {
            for (ending, is_a_package) in [("/__main__.py", true), (".py", false)] {
                let name = sources::join(home, &format!("./{inner}{ending}"));
                if let Some(file) = name.filter(|name| self.sources.has(name)) {
                    parts.truncate(parts.len() - usize::from(!is_a_package));
                    let (search, language) = (workdir.clone(), PYTHON);
                    return self.add(Entrance { file, language, search, packages: parts, is_sure });
                }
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
                self.script(&name, language, false);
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
        match sources::join(&self.sources.workdir, word).filter(|name| self.sources.has(name)) {
            Some(name) => vec![name],
            None => {
                let namesakes = self.by_file_name.get(file_name(word)).into_iter().flatten();
                namesakes.take(4).map(|&name| name.to_owned()).collect()
            }
        }
    }

    fn script(&mut self, file: &str, language: &'static SourceLanguage, is_sure: bool) {
        let (file, search) = (file.to_owned(), sources::folder_of(file).to_owned());
        self.add(Entrance { file, language, search, packages: Vec::new(), is_sure });
    }

    fn add(&mut self, entrance: Entrance) {
        if self.sources.has(&entrance.file) && self.seen.insert(entrance.file.clone()) {
            self.found.push(entrance);
        }
    }
}
