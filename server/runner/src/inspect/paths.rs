//! Files that an agent names, and that will not be there at grading.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    path::{Path, PathBuf},
};

use unicode_normalization::UnicodeNormalization;

use super::{
    Severity, Topic, Warning,
    languages::{self, JAVASCRIPT, PYTHON},
    quoted::{self, Base, Quoted},
    sources::{self, Sources, file_name, folder_of, is_absolute},
    survey::Survey,
    warning::list,
};
use crate::submission::{Recipe, Submission, is_clutter};

/// What a confined agent has too.
const SYSTEM: [&str; 6] = ["/usr/", "/bin/", "/lib", "/dev/", "/tmp/", "/proc/"];
/// Where people keep their own files.
const PERSONAL: [&str; 7] = ["~/", "/home/", "/Users/", "/root/", "/mnt/", "/media/", "/content/"];
const MOST_TEXTS: usize = 5000;

/// A place in the source that names a path.
#[derive(Debug)]
pub(super) struct Mention {
    path: String,
    base: Base,
    file: String,
    line: usize,
}

impl Mention {
    fn warning(&self, cause: &str, fix: &str) -> Warning {
        Warning::new(Severity::Warning, Topic::Path, cause, fix).at(&self.file, Some(self.line))
    }

    pub fn left_out(&self) -> Warning {
        self.warning(
            &format!("it uses {}, which is left out of a submission", self.path),
            "keep it as a plain file in the agent's folder, under a name that no tool uses",
        )
    }

    /// The names that `path` may stand for there: from the working folder, or the source's own.
    fn names(&self, sources: &Sources<'_>, path: &str) -> impl Iterator<Item = String> + use<> {
        let own = folder_of(&self.file);
        let folders = match self.base {
            Base::Source => [own, own],
            Base::Unknown => [&*sources.workdir, own],
        };
        folders.map(|folder| sources::join(folder, path)).into_iter().flatten()
    }
}

/// The short quoted texts in the source that the agent uses. Any of them may be a path.
fn quoted(sources: &Sources<'_>, survey: &Survey) -> Vec<Mention> {
    let mut mentions = Vec::new();
    for file in survey.used.iter().filter(|name| !sources::is_kit(name)) {
        let text = sources.text(file).unwrap_or_default();
        let found = quoted::paths(&text, MOST_TEXTS - mentions.len()).into_iter();
        mentions.extend(found.map(|Quoted { path, base, line }| Mention {
            path,
            base,
            file: file.clone(),
            line,
        }));
    }
    mentions
}

/// Either spelling of an accent works at grading.
fn composed(name: &str) -> String {
    name.nfc().collect()
}

/// Paths in the source that lead somewhere only on the author's computer.
pub(super) fn in_sources(sources: &Sources<'_>, survey: &Survey) -> Vec<Warning> {
    let folders =
        sources.names.iter().flat_map(|it| it.match_indices('/').map(|(at, _)| &it[..at]));
    let exact: BTreeSet<String> =
        sources.names.iter().map(String::as_str).chain(folders).map(composed).collect();
    let by_lower_case: HashMap<String, &String> =
        exact.iter().map(|name| (name.to_lowercase(), name)).collect();
    let warning = |mention: Mention| {
        let path = &composed(&mention.path);
        let is_on_a_drive = is_absolute(path) && path.get(1..2) == Some(":") && path.len() > 6;
        let is_above = path.starts_with("../") && mention.names(sources, path).next().is_none();
        if is_on_a_drive || is_above || PERSONAL.iter().any(|start| path.starts_with(start)) {
            return Some(mention.warning(
                &format!("it names {path}, which is outside the submission"),
                "keep what the agent needs in its own folder, and name it from there",
            ));
        }
        let path = fixed_part(path);
        let loose = path.replace('\\', "/");
        let meant = mention
            .names(sources, &loose)
            .find_map(|name| by_lower_case.get(&composed(&name).to_lowercase()))?;
        let is_exact = |name: String| exact.contains(&composed(&name));
        (!mention.names(sources, path).any(is_exact)).then(|| {
            mention.warning(
                &format!("it names {path}, and on Linux that does not find {meant}"),
                "write the name in the same letter case as the file has, with / between folders",
            )
        })
    };
    quoted(sources, survey).into_iter().filter_map(warning).collect()
}

/// A path, or its folders before the first part that is a pattern or is filled in later.
fn fixed_part(path: &str) -> &str {
    path.find(['*', '{', '%', '$']).map_or(path, |at| folder_of(&path[..at]))
}

/// The names that may have been misread from the archive, since no source spells them so.
pub(super) fn guessed(
    submission: &Submission,
    sources: &Sources<'_>,
    survey: &Survey,
) -> Option<Warning> {
    let guessed: HashSet<&str> = submission.guessed_names.iter().map(String::as_str).collect();
    let parts = sources.names.iter().flat_map(|name| name.split('/'));
    let mut doubtful: BTreeSet<&str> = parts.filter(|part| guessed.contains(part)).collect();
    doubtful.first()?;
    for mention in quoted(sources, survey) {
        mention.path.split(['/', '\\']).for_each(|part| _ = doubtful.remove(part));
    }
    doubtful.first()?;
    let cause = format!(
        "its archive has names in an unknown code page, which were read as {}",
        list(doubtful)
    );
    let fix = "make the zip with `arena pack`, or use only English letters in file names";
    Some(Warning::new(Severity::Warning, Topic::Path, &cause, fix))
}

/// The folders beside a single file that it names.
pub(super) fn folders(sources: &Sources<'_>, survey: &Survey) -> Vec<Mention> {
    let is_data = |name: &String| {
        let whole = sources.root.join(name);
        !name.is_empty()
            && whole.is_dir()
            && !whole.join("pyvenv.cfg").exists()
            && !name.split('/').any(|part| is_clutter(part.as_ref()))
    };
    let folder = |mention: Mention| {
        let path = mention.path.replace('\\', "/");
        let path = mention.names(sources, fixed_part(&path)).find(is_data)?;
        Some(Mention { path, ..mention })
    };
    quoted(sources, survey).into_iter().filter_map(folder).collect()
}

/// Paths in the commands that build and run it, and in the `#!` lines of what they run.
pub(super) fn in_commands(submission: &Submission, sources: &Sources<'_>) -> Vec<Warning> {
    let mut words: Vec<(String, String)> = Vec::new();
    for step in submission.recipe.steps() {
        let folder = sources::name_of(step.folder).unwrap_or_default();
        let script = step.words.first().and_then(|first| sources::join(&folder, first));
        let shebang = script.and_then(|script| sources.shebang(&script));
        words.extend(step.words.into_iter().chain(shebang).map(|word| (folder.clone(), word)));
    }
    // What is left out is listed from further up, and a build may make it again.
    let is_left_out = |name: &str| {
        let is_it = |part: &str| submission.left_out.iter().any(|left| left.path.ends_with(part));
        !submission.recipe.needs_a_build()
            && !sources.holds(name)
            && folder_of(name)
                .split('/')
                .any(|part| part == ".venv" || !part.is_empty() && is_it(part))
    };
    let warning = |(folder, path): (&str, &str)| {
        let which = match sources::join(folder, path) {
            None if SYSTEM.iter().any(|start| path.starts_with(start)) => return None,
            None => "outside the submission",
            Some(name) if is_left_out(&name) => "left out of a submission",
            Some(_) => return None,
        };
        let cause = format!("its command names {path}, which is {which}");
        let fix =
            "name a program by its plain name, such as python3, and a file from the agent's folder";
        Some(Warning::new(Severity::Warning, Topic::Path, &cause, fix))
    };
    // A word may be a whole line for a shell, or an option with its value.
    let paths = words.iter().flat_map(|(folder, word)| {
        let is_a_mark = move |c| !is_absolute(word) && (c == ' ' || c == '=');
        word.split(is_a_mark).map(move |path| (&**folder, path))
    });
    paths.filter_map(warning).collect()
}

/// What the agent imports or names that is in its folder, and not in the submission. Those imports
/// are taken out of the survey, since they are no packages.
pub(super) fn take_unlisted(sources: &Sources<'_>, survey: &mut Survey) -> Vec<Mention> {
    let is_unlisted = |name: &String| {
        let is_held = sources.holds(name) || sources.holds(&name.nfd().collect::<String>());
        !is_held && sources.root.join(name).exists()
    };
    let mut unlisted = Vec::new();
    survey.imports.retain(|import| {
        let (file, line) = (import.file.clone(), import.line);
        let mention = Mention { path: import.module.clone(), base: Base::Unknown, file, line };
        let mut forms = vec![format!("{}.py", import.module)];
        forms.extend((!import.is_installed).then(|| import.module.clone()));
        let found = forms.iter().flat_map(|form| mention.names(sources, form)).find(is_unlisted);
        found.map(|path| unlisted.push(Mention { path, ..mention })).is_none()
    });
    for mention in quoted(sources, survey) {
        // On Windows a backslash could lead anywhere.
        let path = mention.path.replace('\\', "/");
        let is_file = |name: &String| sources.root.join(name).is_file();
        let found = mention.names(sources, &path).filter(is_unlisted).find(is_file);
        unlisted.extend(found.map(|path| Mention { path, ..mention }));
    }
    unlisted
}

/// The name of the agent's file, if it was given as one file and not as a folder or an archive.
pub(super) fn single_file(submission: &Submission, path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok().filter(|path| path.is_file())?;
    let name = path.file_name()?.to_str()?;
    (path.parent() == Some(&submission.files.root)).then(|| name.to_owned())
}

/// A single file uses only some of the files beside it, and the rest may be other agents.
pub(super) fn narrow_to(file: &str, sources: &Sources<'_>, survey: &mut Survey) {
    survey.warnings.retain(|warning| warning.severity != Severity::Note);
    if sources.language(file).is_some_and(|found| found == PYTHON || found == JAVASCRIPT) {
        return;
    }
    // In the other languages, a file is used by its name: as a class, a header or a module.
    let mut used = BTreeSet::from([file.to_owned()]);
    let mut waiting = vec![file.to_owned()];
    while let Some(name) = waiting.pop() {
        let text = sources.text(&name).unwrap_or_default();
        let words: HashSet<&str> = text.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        let is_named = |other: &&String| match languages::of_extension(other) {
            Some(_) => other.rsplit_once('.').is_some_and(|(stem, _)| words.contains(stem)),
            None => text.contains(&format!("\"{other}\"")),
        };
        let named = sources.names.iter().filter(is_named);
        waiting.extend(named.filter(|&other| used.insert(other.clone())).cloned());
    }
    survey.used = used;
}

/// What a single file uses from its folder, and the warnings of what handing in only it would lose.
pub(super) fn beside(
    file: &str,
    survey: &Survey,
    unlisted: Vec<Mention>,
) -> (Vec<PathBuf>, Vec<Warning>) {
    let is_hidden =
        |one: &Mention| folder_of(&one.path).split('/').any(|part| is_clutter(part.as_ref()));
    let (hidden, plain): (Vec<_>, Vec<_>) = unlisted.into_iter().partition(is_hidden);
    let is_given = |name: &&str| !name.split('/').any(|part| part == Recipe::GENERATED);
    let mut names: BTreeSet<&str> =
        survey.used.iter().map(String::as_str).filter(is_given).collect();
    names.extend(plain.iter().map(|one| one.path.as_str()));
    names.remove(file);
    let mut warnings: Vec<Warning> = hidden.iter().map(Mention::left_out).collect();
    let lost: Vec<_> = names.iter().filter(|name| !sources::is_kit(name)).collect();
    if !lost.is_empty() {
        let cause = format!("{} uses {} from its folder", file_name(file), list(lost));
        let fix =
            "it does not work when handed in alone, so hand in the zip that `arena pack` makes";
        warnings.push(Warning::new(Severity::Warning, Topic::Companions, &cause, fix));
    }
    (names.into_iter().map(PathBuf::from).collect(), warnings)
}
