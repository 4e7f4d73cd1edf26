//! A dry run: what a tournament would make of each submission.

use std::{
    collections::BTreeMap,
    fs,
    path::Path,
    sync::{Mutex, PoisonError},
};

use arena_runner::{
    Sandbox,
    inspect::Inspector,
    submission::{Builder, Installations},
};
use tempfile::TempDir;
use tokio_util::sync::CancellationToken;

use crate::{
    Entry, Error, Options, Result, Schedule, Session,
    grade::{Marking, Settled},
    intake::Bundle,
    require_confinement,
};

/// What a tournament would do.
#[derive(Debug)]
pub struct Preview {
    /// The students' entries.
    pub entries: Vec<Entry>,
    /// The matches that depend on no result.
    pub schedule: Schedule,
    /// What became of the entries that need a build.
    pub builds: Builds,
    /// Why a real run would stop before its first match.
    pub obstacle: Option<arena_games::Problem>,
}

/// Where the grades would go.
#[derive(Debug, Default)]
pub struct Rows {
    /// With a gradebook, the rows of each entry, by its name.
    pub of_entries: BTreeMap<String, Vec<String>>,
    /// The rows that have no entry.
    pub others: Vec<String>,
    /// How late each late entry is.
    pub lateness: BTreeMap<String, String>,
    /// What the teacher should check.
    pub warnings: Vec<String>,
}

impl Rows {
    pub(crate) fn new(students: &[&Entry], marking: &Marking, settled: Settled) -> Self {
        let names = || students.iter().map(|entry| entry.name.clone());
        let late = names().zip(&settled.lateness).filter(|(_, lateness)| lateness.is_late());
        let lateness = late.map(|(name, lateness)| (name, lateness.to_string())).collect();
        let mut rows = Self { lateness, warnings: settled.warnings, ..Self::default() };
        if let Some((gradebook, placement)) = marking.gradebook.as_ref().zip(settled.placement) {
            let described =
                placement.students.iter().map(|it| gradebook.describe(it, &settled.written));
            rows.of_entries = names().zip(described).collect();
            rows.others = gradebook.without_an_entry(&placement);
            rows.warnings.extend(placement.doubts);
        }
        rows
    }
}

/// Whether a dry run tried the builds. It runs a stranger's build only in confinement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Builds {
    /// No entry needs one.
    NoneNeeded,
    /// Each was tried, confined, and then thrown away.
    Tried,
    /// None was tried, since the options turn confinement off.
    NotConfined,
    /// None was tried, since this system cannot confine.
    CannotConfine,
}

/// Takes in each bundle in the session's folder, which is a temporary one.
pub(crate) fn entries(
    options: &Options,
    bundles: Vec<Bundle>,
    out: Option<&Path>,
    inspector: &Inspector,
    session: &Session<'_>,
) -> Result<(Vec<Entry>, Builds)> {
    let root = session.folder.root();
    let (sandbox, builds) = match options.caps.map(|_| require_confinement(options.confinement)) {
        None => (None, Builds::NotConfined),
        Some(Err(_)) => (None, Builds::CannotConfine),
        Some(Ok(kind)) => (options.sandbox(out.unwrap_or(root), kind), Builds::Tried),
    };
    let (installations, idle) = (Installations::default(), Mutex::new(Vec::new()));
    let idle = || idle.lock().unwrap_or_else(PoisonError::into_inner);
    let look = async |bundle: Bundle| {
        let opened = options.intake.open(&bundle, root, inspector)?;
        let needs_a_build = opened.needs_a_build();
        let Some(sandbox) = sandbox.as_ref().filter(|_| needs_a_build) else {
            return Ok((opened.check_tools(&installations)?, needs_a_build));
        };
        let waiting = idle().pop();
        let temporary = waiting.map_or_else(|| TemporaryBuilder::new(root, sandbox), Ok)?;
        let entry = opened.build(&temporary.builder).await?.entry;
        temporary.empty();
        idle().push(temporary);
        Ok::<_, Error>((entry, true))
    };
    let work = async |bundle, stop: &CancellationToken| {
        stop.run_until_cancelled(look(bundle)).await.transpose()
    };
    let (mut entries, mut any_needs_a_build) = (Vec::new(), false);
    session.each("submissions", bundles, work, |(entry, needs_a_build)| {
        entries.push(entry);
        any_needs_a_build |= needs_a_build;
        Ok(())
    })?;
    entries.sort_by(|a, b| a.name.cmp(&b.name));
    Ok((entries, if any_needs_a_build { builds } else { Builds::NoneNeeded }))
}

/// A builder for one job at a time, so that its folder can be emptied after each.
struct TemporaryBuilder {
    builder: Builder,
    dir: TempDir,
}

impl TemporaryBuilder {
    fn new(root: &Path, sandbox: &Sandbox) -> Result<Self> {
        let refused = |error| Error::refused("make a temporary folder", &error);
        let dir = tempfile::tempdir_in(root).map_err(refused)?;
        let builder = Builder::isolated(dir.path(), Some(sandbox.clone())).map_err(refused)?;
        Ok(Self { builder, dir })
    }

    /// A whole class's builds may not fit in the temporary folder. What they share, such as Go's
    /// library, stays.
    fn empty(&self) {
        let places = fs::read_dir(self.dir.path()).into_iter().flatten().flatten();
        for place in places.map(|entry| entry.path()).filter(|path| path.join("files").exists()) {
            let _ = fs::remove_dir_all(place);
        }
    }
}
