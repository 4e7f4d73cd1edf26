//! Building each version of a submission once.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
    time::{Duration, Instant, SystemTime},
};

use arena_input::{Problem, plain_text};

use super::{
    Fault, Files, Installations, Language, Recipe, Submission,
    copy::{self, Snapshot},
    files, go_cache,
    launch::{Folders, Launch, join},
    outcome::Outcome,
    recipe::{GENERATED, Words, command_line},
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
/// `built`, which holds the outcome, once the build has succeeded.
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
    /// Unless the builder isolates, an agent from a folder works in that folder, so that what it learns
    /// stays there. Only what is built or converted is then taken from the copy.
    pub async fn prepare(
        &self,
        submission: &Submission,
        on_build: impl FnOnce(),
    ) -> Result<Program, Fault> {
        let Submission { files, recipe, .. } = submission;
        let at_home = submission.unpacked.is_empty() && !self.isolates;
        if at_home && recipe.build.is_empty() && recipe.edits.is_empty() {
            let folders = Folders { own: &files.root, built: &files.root };
            return Ok(self.program(submission, &Outcome::default(), folders)?);
        }
        let mut on_build = Some(on_build);
        let mut announce = || on_build.take().map_or((), |announce| announce());
        let (copied, key) = match at_home {
            true => needed_at_home(files, recipe)?,
            false => (files.clone(), whole_key(files)?),
        };
        let (mut dir, mut outcome) = self.build(&copied, recipe, &key, &mut announce).await?;
        if at_home && outcome.anchor.is_some() {
            let key = whole_key(files)?;
            if key != outcome.copied {
                (dir, outcome) = self.build(files, recipe, &key, &mut announce).await?;
            }
        }
        if at_home {
            warn_of_lost_data(submission, &outcome, &dir);
        }
        let own = if at_home && outcome.anchor.is_none() { &files.root } else { &dir };
        self.program(submission, &outcome, Folders { own, built: &dir }).map_err(|problem| {
            if recipe.build.is_empty() { problem.into() } else { after_its_build(&problem) }
        })
    }

    /// The built copy for a key, which is made unless it is there.
    async fn build(
        &self,
        files: &Files,
        recipe: &Recipe,
        key: &str,
        announce: &mut impl FnMut(),
    ) -> Result<(PathBuf, Outcome), Fault> {
        let steps: Vec<String> = recipe
            .attempts()
            .map(|it| format!("{it} {:?} {:?} {:?}", it.edits, it.stale, it.build_env))
            .collect();
        let key = files::fingerprint([key, &steps.concat(), std::env::consts::ARCH]);
        let place = self.dir.join(&key[..32]);
        let (dir, built) = (place.join("files"), place.join("built"));
        fs::create_dir_all(&place)?;
        let lock = File::create(place.join("lock"))?;
        lock.lock()?;
        lock.set_modified(SystemTime::now())?;
        if let Ok(outcome) = serde_json::from_slice(&fs::read(&built).unwrap_or_default()) {
            return Ok((dir, outcome));
        }
        let (start, mut faults) = (Instant::now(), Vec::new());
        for (index, attempt) in recipe.attempts().enumerate() {
            match self.attempt(files, attempt, recipe, &dir, announce).await {
                Ok(mut outcome) => {
                    outcome.attempt = index;
                    if outcome.anchor.is_some() && !self.isolates {
                        outcome.copied = whole_key(files)?;
                    }
                    // A crash of the machine must not leave the mark without the files.
                    if self.isolates {
                        copy::sync(&dir)?;
                    }
                    fs::write(built, serde_json::to_vec(&outcome).map_err(io::Error::from)?)?;
                    return Ok((dir, outcome));
                }
                Err(fault @ Fault::Arena(_)) => return Err(fault),
                Err(fault) => faults.push(fault),
            }
            if start.elapsed() > BUILD_TIME {
                break;
            }
        }
        // The first try is the project's own way, except that Go's later ones get past its version.
        Err(faults.swap_remove(if recipe.language == Language::Go { faults.len() - 1 } else { 0 }))
    }

    async fn attempt(
        &self,
        files: &Files,
        attempt: &Recipe,
        recipe: &Recipe,
        dir: &Path,
        announce: &mut impl FnMut(),
    ) -> Result<Outcome, Fault> {
        copy::make(files, attempt, dir)?;
        let mut outputs = Vec::new();
        if !attempt.build.is_empty() {
            tools::check(attempt, dir, &self.installations)?;
            announce();
            let before = Snapshot::of(dir);
            self.run_build(attempt, dir).await?;
            outputs = before.changes(dir);
        }
        Outcome::of(attempt, &recipe.habits, files, dir, &outputs)
            .map_err(|it| after_its_build(&it))
    }

    async fn run_build(&self, recipe: &Recipe, dir: &Path) -> Result<(), Fault> {
        let mut env: Vec<_> =
            recipe.build_env.iter().map(|(name, it)| (name.into(), it.into())).collect();
        let go_cache = dir.join(GENERATED).join("go-cache");
        match recipe.language {
            Language::Go if self.isolates => {
                if let Some(go) = self.installations.program("go") {
                    go_cache::fill(&go_cache, &go, &self.dir)?;
                    env.push(("GOCACHE".into(), go_cache.clone().into()));
                }
            }
            Language::TypeScript => {
                env.extend(
                    self.installations.program("tsc").map(|tsc| ("ARENA_TSC".into(), tsc.into())),
                );
            }
            _ => {}
        }
        let mut result = Ok(());
        for command in &recipe.build {
            let argv =
                tools::resolve(command.clone(), &join(dir, &recipe.folder), &self.installations)?;
            let mut step = self.command(argv, dir, recipe, Workspace::Build);
            step.subfolder = recipe.folder.clone().into();
            step.env.extend(env.iter().cloned());
            let mut in_doubt = false;
            result = build_step(command, &step, &mut in_doubt).await;
            // A signal that may have come from outside is the build's own doing if it comes again.
            if in_doubt {
                result = build_step(command, &step, &mut in_doubt).await;
            }
            if result.is_err() {
                break;
            }
        }
        if !dir.symlink_metadata().is_ok_and(|meta| meta.is_dir()) {
            let _ = fs::remove_file(dir);
            return Err(Fault::BuildFailed("its build removed its own folder".to_owned()));
        }
        // The build may have put a link in the way, and that must not be followed.
        if go_cache.canonicalize().ok()
            == Some(dir.canonicalize()?.join(GENERATED).join("go-cache"))
        {
            let _ = remove_tree(&go_cache);
        }
        result
    }

    fn program(
        &self,
        submission: &Submission,
        outcome: &Outcome,
        folders: Folders<'_>,
    ) -> Result<Program, Problem> {
        let recipe =
            submission.recipe.attempts().nth(outcome.attempt).unwrap_or(&submission.recipe);
        let Launch { mut argv, env } = Launch::of(recipe, outcome, folders);
        if let Some(python) = submission.python.as_ref().filter(|_| !self.isolates)
            && (argv[0] == "python3" || argv[0] == "python")
        {
            argv[0] = python.into();
        }
        let argv = tools::resolve(argv, &join(folders.own, &recipe.workdir), &self.installations)?;
        let mut program = self.command(argv, folders.own, recipe, Workspace::Scratch);
        program.subfolder = recipe.workdir.clone().into();
        for (name, mut value) in env {
            // Where the agent has the user's environment, their own search paths still count.
            let theirs = std::env::var_os(&name).filter(|_| self.sandbox.is_none());
            if let Some(theirs) = theirs.filter(|_| name.to_string_lossy().ends_with("PATH")) {
                value.extend([if cfg!(windows) { ";" } else { ":" }.into(), theirs]);
            }
            program.env.push((name, value));
        }
        Ok(program)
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

async fn build_step(command: &Words, step: &Program, in_doubt: &mut bool) -> Result<(), Fault> {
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
    *in_doubt = process.interference() == Some(&Interference::Possible);
    // A compiler's first error is the one to read.
    let failed = |how| {
        format!("`{}` failed: {how}\n{}", command_line(command), process.output.first_lines(LINES))
    };
    how.map_or(Ok(()), |how| Err(Fault::BuildFailed(failed(how).trim_end().to_owned())))
}

fn after_its_build(problem: &Problem) -> Fault {
    Fault::BuildFailed(format!("after its build, {problem}"))
}

/// Tells apart any two copies that an agent could.
fn whole_key(files: &Files) -> io::Result<String> {
    let executable: Vec<_> =
        files.paths.iter().filter(|it| sys::is_executable(&files.root.join(it))).collect();
    Ok(format!("{} {:?} {executable:?}", files.fingerprint()?, files.empty_folders))
}

/// What to copy for an agent that works in its own folder, and the key of that copy.
fn needed_at_home(files: &Files, recipe: &Recipe) -> io::Result<(Files, String)> {
    if recipe.build.is_empty() && !recipe.runs_converted() {
        return Ok((Files::default(), String::new()));
    }
    let mut inputs = Files { used_folders: Vec::new(), ..files.clone() };
    inputs.paths.retain(|path| !recipe.habits.unread.contains(path));
    Ok((files.clone(), inputs.fingerprint()?))
}

/// An agent that learns must not do so in the cache without its author knowing.
fn warn_of_lost_data(submission: &Submission, outcome: &Outcome, dir: &Path) {
    let Submission { files, recipe, .. } = submission;
    let runs_from_copy = !recipe.build.is_empty() || recipe.runs_converted();
    let (what, fix) = match &outcome.anchor {
        Some(anchor) => (
            format!(
                "works in a copy, because it may need {} from there",
                Path::new(anchor).display()
            ),
            "to keep its data, pass what is built as an argument of `run` in agent.toml",
        ),
        None if runs_from_copy && recipe.habits.locates_itself => (
            "looks for files beside its own code, which runs from a copy".to_owned(),
            "to keep its data, open that by a relative path",
        ),
        None => return,
    };
    let converted = recipe.edits.iter().find_map(|edit| edit.replaces.as_ref());
    let fix = match converted.filter(|_| recipe.runs_converted()) {
        Some(file) => &format!(
            "save {} as UTF-8 with Unix (LF) line ends, under a name that ends in small letters",
            file.display()
        ),
        None => fix,
    };
    let (agent, copy) = (files.root.display(), dir.display());
    let warning =
        format!("{agent} {what}. What it writes in {copy} is lost at its next edit; {fix}");
    tracing::warn!("{}", plain_text(&warning));
}
