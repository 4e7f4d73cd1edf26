//! From the class's download to entries that are ready to play.

mod download;
mod names;

use std::{fs, io, path::Path};

use arena_games::Problem;
use arena_host::{
    Contender, Exit, Program, Status,
    submission::{Fault, SizeLimits, Submission, Workshop, fingerprint},
};
pub use download::{Bundle, survey};
use tempfile::TempDir;

use crate::{Entry, Error, Folder, Plan, Result, Role, Runner, error::OnFile};

/// Each language, with the name and the text of the kit that its agents may have left out.
pub type Kits<'a> = &'a [(&'a str, &'a str, &'a str)];

/// How submissions are taken in.
#[derive(Clone, Copy, Debug)]
pub struct Intake<'a> {
    /// How large each may be.
    pub limits: SizeLimits,
    /// What to supply to a submission that lacks it.
    pub kits: Kits<'a>,
}

/// An entry, and its program unless it is bundled or broken.
pub type Admitted = (Entry, Option<Program>);

impl Entry {
    /// A bundled agent under this name. Its play may change with the release.
    pub fn bundled(name: String, agent: &str, role: Role) -> Self {
        let fingerprint = format!("{agent} {}", env!("CARGO_PKG_VERSION"));
        Self {
            bundled: Some(agent.to_owned()),
            recipe: "bundled".into(),
            fingerprint,
            ..Self::blank(name, role)
        }
    }

    fn blank(name: String, role: Role) -> Self {
        Self {
            name,
            role,
            student_id: None,
            late: false,
            bundled: None,
            recipe: String::new(),
            fingerprint: String::new(),
            broken: None,
        }
    }

    /// Makes it forfeit. Its matches are played again once it is mended, even if that is by
    /// installing its language.
    fn forfeits(&mut self, exit: Exit) {
        self.fingerprint = fingerprint([&*self.fingerprint, "forfeits"]);
        self.broken = Some(exit);
    }

    fn refused(mut self, problem: &Problem) -> Self {
        let status = if problem.cause.contains("over the limit") {
            Status::OverLimit
        } else {
            Status::BuildFailed
        };
        self.forfeits(Exit::new(status, problem.to_string()));
        self
    }

    fn describe(&mut self, submission: &Submission) -> io::Result<()> {
        self.recipe = format!("{}: {}", submission.recipe.language, submission.recipe);
        self.fingerprint = fingerprint([&*submission.files.fingerprint()?, &self.recipe]);
        Ok(())
    }
}

impl Intake<'_> {
    /// Says how a bundle would be run, without building or running anything.
    pub fn preview(&self, bundle: &Bundle) -> Result<Entry> {
        let (entry, opened) = self.open(bundle, &std::env::temp_dir())?;
        Ok(match opened.map(|(submission, _staged)| submission.check_tools()) {
            Some(Err(problem)) => entry.refused(&problem),
            _ => entry,
        })
    }

    /// Unpacks and builds every bundle. One that is broken becomes an entry that forfeits.
    pub fn admit(
        &self,
        bundles: Vec<Bundle>,
        workshop: &Workshop,
        runner: &Runner<'_>,
    ) -> Result<Vec<Admitted>> {
        let (folder, mut admitted) = (runner.folder, Vec::new());
        let staging = folder.path("work/staging");
        folder.clear("work/staging")?;
        fs::create_dir(&staging).on("make", &staging)?;
        let work = async |bundle: Bundle, stop: &tokio_util::sync::CancellationToken| match self
            .open(&bundle, &staging)?
        {
            (entry, Some((submission, _staged))) => {
                stop.run_until_cancelled(build(entry, &submission, workshop)).await.transpose()
            }
            (entry, None) => Ok(Some((entry, None))),
        };
        runner.each("submissions", bundles, work, |one| {
            admitted.push(one);
            Ok(())
        })?;
        Ok(admitted)
    }

    /// Takes in the teacher's own agent, which must work.
    pub async fn admit_yardstick(
        &self,
        name: &str,
        path: &Path,
        workshop: &Workshop,
    ) -> Result<Admitted> {
        let mut entry = Entry::blank(name.to_owned(), Role::Yardstick);
        let blame = |why: String| {
            Error::Input(Problem::new(format!("{} cannot be run", path.display()), why))
        };
        let submission =
            Submission::open(path, self.limits).map_err(|fault| blame(fault.to_string()))?;
        entry.describe(&submission).on("read", path)?;
        let (entry, program) = build(entry, &submission, workshop).await?;
        entry.broken.clone().map_or(Ok((entry, program)), |exit| Err(blame(exit.detail)))
    }

    fn open(
        &self,
        bundle: &Bundle,
        staging: &Path,
    ) -> Result<(Entry, Option<(Submission, TempDir)>)> {
        let mut entry = Entry {
            student_id: bundle.student_id.clone(),
            late: bundle.late,
            ..Entry::blank(bundle.name.clone(), Role::Student)
        };
        let mut attempt = || -> std::result::Result<_, Fault> {
            let staged = tempfile::tempdir_in(staging)?;
            bundle.stage(staged.path(), self.limits)?;
            let mut submission = Submission::open(staged.path(), self.limits)?;
            for &(_, name, text) in self
                .kits
                .iter()
                .filter(|kit| kit.0 == submission.recipe.language)
                .collect::<Vec<_>>()
            {
                submission.supply(name, text)?;
            }
            entry.describe(&submission)?;
            Ok((submission, staged))
        };
        match attempt() {
            Ok(opened) => Ok((entry, Some(opened))),
            Err(fault) => Ok((entry.refused(&blame_student(fault, &bundle.name)?), None)),
        }
    }
}

/// The problem, if it is the submission's and not this machine's.
fn blame_student(fault: Fault, name: &str) -> Result<Problem> {
    use io::ErrorKind::{
        AlreadyExists, InvalidFilename, InvalidInput, IsADirectory, NotADirectory, PermissionDenied,
    };
    match fault {
        Fault::Unusable(problem) => Ok(problem),
        Fault::Arena(error)
            if matches!(
                error.kind(),
                PermissionDenied
                    | InvalidFilename
                    | InvalidInput
                    | IsADirectory
                    | NotADirectory
                    | AlreadyExists
            ) =>
        {
            Ok(Problem::new(
                format!("its files cannot be copied: {error}"),
                "check their names and permissions",
            ))
        }
        Fault::Arena(error) => Err(Error::system(&format!("take in {name}"), &error)),
    }
}

async fn build(mut entry: Entry, submission: &Submission, workshop: &Workshop) -> Result<Admitted> {
    match workshop.prepare(submission, || ()).await {
        Ok(Contender::Program(program)) => return Ok((entry, Some(program))),
        Ok(Contender::Broken(exit)) => entry.forfeits(exit),
        Ok(Contender::Local(_)) => unreachable!("a workshop makes programs"),
        Err(fault) => entry = entry.clone().refused(&blame_student(fault, &entry.name)?),
    }
    Ok((entry, None))
}

/// How to start each of a plan's programs, by name. Each planning writes it anew, so it is no
/// stored format.
const PROGRAMS: &str = "work/programs.json";

/// Saves the programs for the shards.
pub fn save_programs(folder: &Folder, admitted: &[Admitted]) -> Result {
    let programs: Vec<_> = admitted
        .iter()
        .filter_map(|(entry, program)| Some((&entry.fingerprint, program.as_ref()?)))
        .collect();
    folder.write(
        PROGRAMS,
        serde_json::to_vec(&programs)
            .map_err(io::Error::from)
            .on("write", &folder.path(PROGRAMS))?,
    )
}

/// A contender for each of the plan's entries. `bundled` finds a bundled agent by name.
pub fn contenders(
    folder: &Folder,
    plan: &Plan,
    bundled: impl Fn(&str) -> std::result::Result<Contender, Problem>,
) -> Result<Vec<Contender>> {
    let saved = fs::read(folder.path(PROGRAMS)).unwrap_or_default();
    let programs: Vec<(String, Program)> = serde_json::from_slice(&saved).unwrap_or_default();
    let contender = |entry: &Entry| {
        let program = programs
            .iter()
            .find(|(fingerprint, _)| *fingerprint == entry.fingerprint)
            .map(|(_, program)| program);
        match (&entry.broken, &entry.bundled, program) {
            (Some(exit), ..) => Ok(Contender::Broken(exit.clone())),
            (_, Some(name), _) => Ok(bundled(name)?),
            (.., Some(program)) if program.missing_file().is_none() => {
                Ok(Contender::Program(program.clone()))
            }
            _ => {
                let lacking = program
                    .and_then(Program::missing_file)
                    .map_or("its build".into(), |path| path.display().to_string());
                let fix = "run the command that planned this folder again, on a machine like those that will play";
                Err(Error::Failed(Problem::new(
                    format!("{} needs {lacking}, which is not here", entry.name),
                    fix,
                )))
            }
        }
    };
    plan.entries.iter().map(contender).collect()
}
