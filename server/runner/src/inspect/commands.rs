//! What the student's own way of starting the agent does, and grading does not.

use super::{
    Severity, Topic, Warning,
    languages::SHELL,
    sources::{self, Sources, folder_of},
    start::Start,
};
use crate::submission::{Language, Recipe, Submission};

pub(super) fn check(submission: &Submission, sources: &Sources<'_>, start: &Start) -> Vec<Warning> {
    let mut warnings = Vec::new();
    match submission.recipe.language {
        Language::Manifest => warnings.extend(in_manifest(submission, sources)),
        Language::Program => {}
        _ => warnings.extend(unused_scripts(submission, sources, start)),
    }
    for script in start.named_in(SHELL) {
        let text = sources.text(&script.file).unwrap_or_default();
        let found = (1..).zip(text.lines()).find(|(_, line)| installs(line));
        warnings.extend(found.map(|(line, _)| no_network().at(&script.file, Some(line))));
    }
    for (script, text) in &sources.rewritten {
        let found = (1..).zip(text.lines()).find(|(_, it)| it.trim().starts_with(Recipe::SKIPPED));
        warnings.extend(found.map(|(line, _)| {
            let fix = "name files from the notebook's folder, or call os.chdir";
            Warning::new(Severity::Warning, Topic::Start, "the change of folder is skipped", fix)
                .at(script, Some(line))
        }));
    }
    warnings
}

fn in_manifest(submission: &Submission, sources: &Sources<'_>) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for step in submission.recipe.steps() {
        let folder = sources::name_of(step.folder).unwrap_or_default();
        let is_for_windows = |(at, word): &(usize, &String)| {
            let name = || sources::join(&folder, &word.replace('\\', "/"));
            *at == 0 && *word == "py"
                || word.contains('\\') && name().is_some_and(|it| sources.has(&it))
        };
        warnings.extend(step.words.iter().enumerate().find(is_for_windows).map(|(_, word)| {
            let cause = format!("its command has `{word}`, which works only on Windows");
            let fix = "write python3 for py, and forward slashes between folders";
            Warning::new(Severity::Warning, Topic::Start, &cause, fix)
        }));
        warnings.extend(installs(&step.words.join(" ")).then(no_network));
    }
    warnings
}

/// Whether a line has pip install something that was not handed in.
fn installs(line: &str) -> bool {
    !line.trim_start().starts_with('#')
        && ["pip install", "pip3 install"].iter().any(|it| line.contains(it))
        && !["--find-links", " -f ", ".whl"].iter().any(|it| line.contains(it))
}

fn no_network() -> Warning {
    Warning::new(
        Severity::Warning,
        Topic::Package,
        "it runs `pip install`, and grading has no network",
        "take that command out, and list the package in requirements.txt; the course must offer it",
    )
}

fn unused_scripts(submission: &Submission, sources: &Sources<'_>, start: &Start) -> Vec<Warning> {
    let entries = start.named.iter().map(|entrance| folder_of(&entrance.file));
    let folders = entries.chain(["", &*sources.workdir]);
    let scripts =
        folders.flat_map(|folder| ["run.sh", "start.sh"].map(|it| sources::join(folder, it)));
    let warning = |script: String| {
        let cause =
            format!("this script is not used, and the agent is run as `{}`", submission.recipe);
        let fix = format!(
            "to use it, write an agent.toml with run = \"bash {script}\"; or else remove it"
        );
        Warning::new(Severity::Warning, Topic::Start, &cause, &fix).at(&script, None)
    };
    scripts.flatten().filter(|script| sources.has(script)).map(warning).collect()
}
