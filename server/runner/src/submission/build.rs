//! Building each version of a submission once.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};

use arena_input::Problem;

use super::{
    Fault, Installations, Recipe, Submission, files,
    recipe::{Run, Words, command_line},
    tools,
};
use crate::{
    Interference, Process, Program, Sandbox, process::remove_tree, program::Workspace, sys,
};

const BUILD_TIME: Duration = Duration::from_secs(300);
const UNUSED_FOR: Duration = Duration::from_secs(14 * 24 * 60 * 60);

/// Builds submissions, and keeps them in a folder. Several arenas may share one.
///
/// Each has a folder named by a hash of its files and commands, with `files` in it, a `lock`, and
/// `built` once the build has succeeded.
#[derive(Debug)]
pub struct Builder {
    dir: PathBuf,
    /// Whether agents run from a copy, in a scratch folder.
    isolates: bool,
    sandbox: Option<Sandbox>,
    installations: Installations,
}

impl Builder {
    /// The builder in this folder, which is made when it is first needed.
    pub fn new(dir: &Path) -> io::Result<Self> {
        Ok(Self {
            dir: std::path::absolute(dir)?,
            isolates: false,
            sandbox: None,
            installations: Installations::default(),
        })
    }

    /// A builder for strangers' work: each agent runs from a copy, in a scratch folder, and so keeps
    /// nothing between matches. With a sandbox, it and its build are confined too.
    pub fn isolated(dir: &Path, sandbox: Option<Sandbox>) -> io::Result<Self> {
        Ok(Self { isolates: true, sandbox, ..Self::new(dir)? })
    }

    /// Makes a submission ready to play.
    ///
    /// Unless the builder isolates, what needs no build runs where it is.
    pub async fn prepare(
        &self,
        submission: &Submission,
        on_build: impl FnOnce(),
    ) -> Result<Program, Fault> {
        let Submission { files, recipe, unpacked } = submission;
        if recipe.build.is_empty() && unpacked.is_empty() && !self.isolates {
            return Ok(self.program(submission, &files.root)?);
        }
        let key = files::fingerprint([
            &*files.fingerprint()?,
            &recipe.to_string(),
            std::env::consts::ARCH,
        ]);
        let place = self.dir.join(&key[..32]);
        let (dir, built) = (place.join("files"), place.join("built"));
        fs::create_dir_all(&place)?;
        let lock = File::create(place.join("lock"))?;
        lock.lock()?;
        lock.set_modified(SystemTime::now())?;
        if !built.exists() {
            if dir.exists() {
                remove_tree(&dir)?;
            }
            files.copy_to(&dir)?;
            if !recipe.build.is_empty() {
                on_build();
            }
            for command in &recipe.build {
                let step = self.command(
                    tools::resolve(command.clone(), &dir, &self.installations)?,
                    &dir,
                    recipe,
                    Workspace::Build,
                );
                build_step(command, &step).await?;
            }
            // A crash of the machine must not leave the mark without the files.
            if self.isolates {
                sync_tree(&dir)?;
            }
            File::create(built)?;
        }
        self.program(submission, &dir).map_err(|problem| match recipe.build.is_empty() {
            true => Fault::Unusable(problem),
            false => Fault::BuildFailed(format!("after its build, {problem}")),
        })
    }

    fn program(&self, submission: &Submission, dir: &Path) -> Result<Program, Problem> {
        let command = match &submission.recipe.run {
            Run::Command(command) => command.clone(),
            Run::Built(folder) => vec![built_program(&dir.join(folder), submission)?.into()],
        };
        let argv = tools::resolve(command, dir, &self.installations)?;
        Ok(self.command(argv, dir, &submission.recipe, Workspace::Scratch))
    }

    fn command(&self, argv: Words, dir: &Path, recipe: &Recipe, workspace: Workspace) -> Program {
        let policy = self.sandbox.as_ref().map(|sandbox| {
            let installations = self.installations.for_language(recipe.language);
            sandbox.policy(dir, &installations, workspace == Workspace::Build)
        });
        let workspace = if self.isolates { workspace } else { Workspace::Own };
        Program { workspace, ..Program::new(argv, dir.to_owned()) }.confined(policy)
    }

    /// Removes what has not been used for two weeks.
    pub fn tidy(&self) {
        for place in
            fs::read_dir(&self.dir).into_iter().flatten().flatten().map(|entry| entry.path())
        {
            let used = fs::metadata(place.join("lock")).and_then(|meta| meta.modified());
            if used.is_ok_and(|used| used.elapsed().is_ok_and(|age| age > UNUSED_FOR)) {
                let _ =
                    fs::remove_file(place.join("built")).and_then(|()| fs::remove_dir_all(place));
            }
        }
    }
}

async fn build_step(command: &Words, step: &Program) -> Result<(), Fault> {
    const LINES: usize = 30;
    let mut process = Process::start(step).await?;
    let in_time = process.wait(BUILD_TIME).await;
    let how = match process.failure() {
        Some(failure) => Some(failure.to_string()),
        None => (!in_time).then(|| format!("it took over {} seconds", BUILD_TIME.as_secs())),
    };
    process.end().await;
    if let Some(Interference::Certain(reason)) = process.interference() {
        return Err(io::Error::other(reason.clone()).into());
    }
    // A compiler's first error is the one to read.
    let failed = |how| {
        format!("`{}` failed: {how}\n{}", command_line(command), process.output.first_lines(LINES))
    };
    how.map_or(Ok(()), |how| Err(Fault::BuildFailed(failed(how).trim_end().to_owned())))
}

fn sync_tree(dir: &Path) -> io::Result<()> {
    let files = walkdir::WalkDir::new(dir)
        .into_iter()
        .flatten()
        .filter(|entry| entry.file_type().is_file());
    files
        .filter_map(|entry| File::options().write(true).open(entry.path()).ok())
        .try_for_each(|file| file.sync_data())
}

/// The program called `agent`, or else the only one. One that was handed in is the last resort.
fn built_program(folder: &Path, submission: &Submission) -> Result<PathBuf, Problem> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut programs: Vec<PathBuf> =
        entries.filter(|path| sys::is_executable(path) && files::is_program(path)).collect();
    let merit = |path: &PathBuf| {
        let is_new =
            !submission.files.paths.iter().any(|given| Some(given.as_os_str()) == path.file_name());
        (path.file_stem().is_some_and(|stem| stem == "agent"), is_new)
    };
    let best = programs.iter().map(merit).max();
    programs.retain(|path| Some(merit(path)) == best);
    let count = programs.len();
    programs.pop().filter(|_| count == 1).ok_or_else(|| {
        let fix = "call the one to run `agent`, or name it as `run` in an agent.toml";
        Problem::new(format!("there are {count} programs to choose from"), fix)
    })
}
