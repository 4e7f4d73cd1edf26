//! Asking Python about source and packages. `reader.py` answers.

use std::{
    fs,
    path::{Path, PathBuf},
    sync::{Mutex, OnceLock, PoisonError},
};

use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};

use super::{
    Severity, Topic, Warning,
    helper::{self, Helper},
    languages::PYTHON,
    sources::Sources,
    start::Start,
    survey::{self, Import, Reach, Survey},
};
use crate::submission::{Installations, Omission, Submission};

/// Modules of the standard library that only Windows has, where nobody grades.
const WINDOWS_ONLY: [&str; 3] = ["msvcrt", "winreg", "winsound"];

#[derive(Debug, Default)]
pub(super) struct Python {
    idle: Mutex<Vec<Helper>>,
    installed: OnceLock<Option<Vec<Distribution>>>,
}

/// A package as pip installed it.
#[derive(Clone, Debug, Deserialize)]
pub(super) struct Distribution {
    pub name: String,
    pub version: String,
    /// The names under which it is imported.
    pub modules: Vec<String>,
    /// The distributions that always come with it.
    pub requires: Vec<String>,
}

#[derive(Deserialize)]
struct Reading {
    version: String,
    used: Vec<String>,
    imports: Vec<Import>,
    broken: Vec<Broken>,
}

#[derive(Deserialize)]
struct Broken {
    file: String,
    line: Option<usize>,
    error: String,
    reach: Reach,
}

impl Python {
    pub fn survey(
        &self,
        installations: &Installations,
        sources: &Sources<'_>,
        start: &Start,
        environments: &[PathBuf],
    ) -> Survey {
        let entrances: Vec<_> = start.named_in(PYTHON).collect();
        // A missing interpreter is reported when the agent is built.
        if !start.uses(PYTHON) || installations.program("python3").is_none() {
            return Survey::default();
        }
        let question = json!({
            "ask": "survey",
            "root": sources.root.to_string_lossy(),
            "files": sources.names,
            "rewritten": sources.rewritten,
            "entrances": entrances,
            "python_path": start.python_path,
            "top_package": start.top_package,
            "environments": texts(environments),
            "not_standard": WINDOWS_ONLY,
        });
        let Some(reading) = self.ask::<Reading>(installations, &question) else {
            return Survey { warnings: vec![survey::unread("Python")], ..Survey::default() };
        };
        let parser = format!("Python {}", reading.version);
        let broken = reading.broken.iter().map(|Broken { file, line, error, reach }| {
            survey::does_not_parse(*reach, &parser, error).at(file, *line)
        });
        let (for_windows, imports): (Vec<_>, _) =
            reading.imports.into_iter().partition(|import| WINDOWS_ONLY.contains(&&*import.module));
        let warnings = broken.chain(for_windows.iter().map(needs_windows)).collect();
        Survey { used: reading.used.into_iter().collect(), imports, warnings }
    }

    /// What this machine's Python has, or `None` if there is no Python.
    pub fn installed(&self, installations: &Installations) -> Option<&[Distribution]> {
        let ask = || self.ask(installations, &json!({ "ask": "distributions", "folders": null }));
        self.installed.get_or_init(ask).as_deref()
    }

    /// What is installed in these folders.
    pub fn installed_in(
        &self,
        installations: &Installations,
        folders: &[PathBuf],
    ) -> Vec<Distribution> {
        let question = json!({ "ask": "distributions", "folders": texts(folders) });
        let answer = (!folders.is_empty()).then(|| self.ask(installations, &question));
        answer.flatten().unwrap_or_default()
    }

    /// Whether this machine's Python has a module of this name, with or without pip's records.
    pub fn can_import(&self, installations: &Installations, module: &str) -> bool {
        self.ask(installations, &json!({ "ask": "find", "module": module })) == Some(true)
    }

    fn ask<T: DeserializeOwned>(
        &self,
        installations: &Installations,
        question: &Value,
    ) -> Option<T> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let helper = waiting.or_else(|| {
            let mut command = helper::command(&installations.program("python3")?);
            command.args(["-I", "-B", "-X", "utf8", "-c", include_str!("reader.py")]);
            Helper::start(command)
        })?;
        let answer = serde_json::from_str(&helper.ask(question.to_string())?).ok()?;
        idle().push(helper);
        Some(answer)
    }
}

fn texts(paths: &[PathBuf]) -> Vec<&str> {
    paths.iter().filter_map(|path| path.to_str()).collect()
}

fn needs_windows(Import { module, file, line, .. }: &Import) -> Warning {
    let cause = format!("it imports `{module}`, which only Windows has");
    let fix = "do without it, or import it inside `try`";
    Warning::new(Severity::Warning, Topic::Package, &cause, fix).at(file, Some(*line))
}

/// The package folders of the virtual environments of the agent that was opened from `path`.
pub(super) fn environments(submission: &Submission, path: &Path) -> Vec<PathBuf> {
    let children = |folder: &Path| {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let inside =
        submission.left_out.iter().filter(|one| one.reason == Omission::VirtualEnvironment);
    let inside = inside.filter_map(|one| std::path::absolute(path.join(&one.path)).ok());
    // A single file has no list of what lies beside it.
    let roots = inside.chain([".venv", "venv"].map(|name| submission.files.root.join(name)));
    let libraries = roots.flat_map(|root| children(&root.join("lib")).chain([root.join("Lib")]));
    libraries.map(|library| library.join("site-packages")).filter(|path| path.is_dir()).collect()
}
