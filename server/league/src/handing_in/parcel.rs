//! What a student would hand in, and what a tournament would have against it.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

use arena_runner::{
    inspect::{Assignment, Inspection, Inspector, Severity, Topic, Warning},
    submission::{Fault, Files, LeftOut, Omission, SizeLimits, Submission},
};
use serde::Serialize;

use super::zip_file;

/// The limits for opening one's own agent. One that is too large to hand in still plays at home.
pub fn limits_at_home(assignment: &Assignment) -> SizeLimits {
    let (given, usual) = (assignment.limits, SizeLimits::default());
    SizeLimits { mib: given.mib.max(usual.mib), files: given.files.max(usual.files) }
}

/// A file or a folder that stays at home.
#[derive(Clone, Debug, Serialize)]
pub struct Omitted {
    /// From the agent's folder.
    pub path: String,
    /// A clause that says why.
    pub reason: String,
}

/// An agent as it would be handed in.
#[derive(Debug)]
pub struct Parcel<'a> {
    assignment: &'a Assignment,
    pub(super) files: Files,
    /// The text of an `agent.toml` that a single file needs beside it.
    pub(super) manifest: Option<String>,
    pub(super) left_out: Vec<Omitted>,
    found_by_reading: Vec<Warning>,
}

impl<'a> Parcel<'a> {
    /// Gathers the files of the agent that was opened from `path`, and reads them.
    pub fn new(
        path: &Path,
        submission: &Submission,
        assignment: &'a Assignment,
    ) -> Result<Self, Fault> {
        let Inspection { warnings, companions } =
            Inspector::new(assignment.offer.clone()).at_home(submission, path);
        let is_left_out = |one: &&LeftOut| one.reason != Omission::BesideTheAgent || !path.is_dir();
        let left_out = submission
            .left_out
            .iter()
            .filter(is_left_out)
            .map(|one| omitted(&one.path, one.reason));
        let mut parcel = Self {
            assignment,
            files: submission.files.clone(),
            manifest: None,
            left_out: left_out.collect(),
            found_by_reading: warnings,
        };
        let limits = limits_at_home(assignment);
        match companions {
            Some(companions) => parcel.narrow_to(path, companions, submission, limits)?,
            // The project may start further in, and a report beside it is for the teacher too.
            None if path.is_dir() => parcel.files = Files::of_folder(path, limits)?,
            None => {}
        }
        let root = parcel.files.root.clone();
        parcel.leave_out("`arena pack` made it", |name| zip_file::is_ours(&root.join(name)));
        parcel.leave_out("a zip cannot hold its name", |name| name.to_str().is_none());
        Ok(parcel)
    }

    /// All that a tournament under the assignment would or might refuse, with the gravest first.
    pub fn warnings(&self) -> Vec<Warning> {
        let Assignment { limits, .. } = *self.assignment;
        let mut warnings = self.found_by_reading.clone();
        warnings.extend(self.size_warning(limits));
        warnings.sort_by_key(|warning| warning.severity);
        warnings
    }

    fn size_warning(&self, limits: SizeLimits) -> Option<Warning> {
        let size = |path| fs::metadata(self.files.root.join(path)).map_or(0, |meta| meta.len());
        let (count, bytes) = (self.files.paths.len(), self.files.paths.iter().map(size).sum());
        limits.check(count, bytes).err()?;
        let mib = |bytes: u64| bytes as f64 / f64::from(1 << 20);
        let cause = if count > limits.files {
            format!("it has {count} files, and the limit is {}", limits.files)
        } else {
            let largest = self.files.paths.iter().max_by_key(|&path| size(path))?;
            format!(
                "it has {:.1} MiB, of which {} has {:.1}, and the limit is {} MiB",
                mib(bytes),
                largest.display(),
                mib(size(largest)),
                limits.mib
            )
        };
        let fix = "move what the agent does not need out of its folder";
        Some(Warning::new(Severity::Forfeit, Topic::Limit, &cause, fix))
    }

    /// Keeps a single file and what it uses, of all that lies around it.
    fn narrow_to(
        &mut self,
        file: &Path,
        companions: Vec<PathBuf>,
        submission: &Submission,
        limits: SizeLimits,
    ) -> Result<(), Fault> {
        let mut paths = BTreeSet::from([PathBuf::from(file.file_name().unwrap_or_default())]);
        for companion in companions {
            let whole = self.files.root.join(&companion);
            if whole.is_dir() {
                let inner = Files::of_folder(&whole, limits)?.paths;
                paths.extend(inner.iter().map(|path| companion.join(path)));
            } else {
                paths.insert(companion);
            }
        }
        let unused = self.files.paths.iter().filter(|&path| !paths.contains(path));
        self.left_out.extend(unused.map(|path| omitted(path, "the agent does not seem to use it")));
        self.files.paths = paths.into_iter().collect();

        let mut manifest = toml::Table::new();
        manifest.extend(submission.game.clone().map(|game| ("game".into(), game.into())));
        if let Some(run) = submission.recipe.as_manifest()
            && !self.is_detected_as(submission, limits)?
        {
            manifest.insert("run".into(), run.into());
        }
        self.manifest = (!manifest.is_empty()).then(|| manifest.to_string());
        Ok(())
    }

    /// Among its helpers, the file may no longer be the obvious place to start.
    fn is_detected_as(&self, submission: &Submission, limits: SizeLimits) -> Result<bool, Fault> {
        let copy = tempfile::tempdir()?;
        self.files.copy_to(copy.path())?;
        Ok(Submission::open(copy.path(), limits)
            .is_ok_and(|it| it.recipe.to_string() == submission.recipe.to_string()))
    }

    fn leave_out(&mut self, reason: &str, is_unwanted: impl Fn(&Path) -> bool) {
        let unwanted = self.files.paths.extract_if(.., |path| is_unwanted(path));
        self.left_out.extend(unwanted.map(|path| omitted(&path, reason)));
    }
}

fn omitted(path: &Path, reason: impl ToString) -> Omitted {
    Omitted { path: zip_file::name_of(path), reason: reason.to_string() }
}
