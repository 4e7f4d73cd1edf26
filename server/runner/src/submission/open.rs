//! Finding the agent in a file, a folder, or archives inside one another.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use arena_input::Problem;

use super::{
    Archive, Fault, Files, LeftOut, Omission, SizeLimits, Submission,
    detect::{self, Detected},
    files, is_archive, paths, respell, tools,
};

/// An archive may hold an archive, but not without end.
const DEEPEST: usize = 3;
/// No more archives are tried in one submission, since each may be as large as a submission.
const MOST_ARCHIVES: usize = 6;

pub(super) struct Opener {
    limits: SizeLimits,
    archives: usize,
}

impl Opener {
    pub fn new(limits: SizeLimits) -> Self {
        Self { limits, archives: 0 }
    }

    pub fn open(mut self, path: &Path) -> Result<Submission, Fault> {
        let found = if is_archive(path) {
            self.archive(path, 1)?
        } else if path.is_file() {
            Found::new(detect::file(path)?, Vec::new())
        } else {
            self.folder(path, 0)?
        };
        Ok(found.submission)
    }

    fn archive(&mut self, path: &Path, depth: usize) -> Result<Found, Fault> {
        detect::check_genuine(paths::parent(path), path.file_name().unwrap_or_default().as_ref())?;
        self.archives += 1;
        let (folder, mut archive) = (tempfile::tempdir()?, Archive::open(path)?);
        archive.unpack(&archive.files()?, folder.path(), self.limits)?;
        respell(folder.path(), self.limits)?;
        let mut found = self.folder(folder.path(), depth)?;
        found.submission.guessed_names.extend(archive.guessed_names());
        found.submission.left_out.splice(..0, archive.left_out());
        found.submission.unpacked.push(folder);
        Ok(found)
    }

    fn folder(&mut self, path: &Path, depth: usize) -> Result<Found, Fault> {
        let (files, mut left_out) = Files::survey(path, self.limits)?;
        let loose = detect::folder(&files);
        let mut outcomes = Vec::new();
        if depth < DEEPEST && !loose.as_ref().is_ok_and(|detected| !detected.is_doubtful) {
            // An archive that the code names is its data.
            let is_data = |inner: &Path| {
                loose.as_ref().is_ok_and(|it| it.recipe.habits.named.contains(paths::name(inner)))
            };
            for inner in files.paths.iter().filter(|it| !is_data(it) && is_archive(&path.join(it)))
            {
                if self.archives < MOST_ARCHIVES {
                    outcomes.push((inner, self.archive(&path.join(inner), depth + 1)));
                }
            }
        }
        let (mut agents, mut faults) = (Vec::new(), Vec::new());
        for (inner, outcome) in outcomes {
            match outcome {
                Ok(found) => agents.push((inner, found)),
                Err(Fault::Arena(error)) => return Err(error.into()),
                Err(fault) => faults.push(fault),
            }
        }
        if loose.is_ok() || agents.iter().any(|(_, found)| !found.is_doubtful) {
            agents.retain(|(_, found)| !found.is_doubtful);
        }
        if agents.len() == 1
            && let Some((inner, mut found)) = agents.pop()
        {
            left_out.extend(adopt(&mut found.submission, &files, inner, self.limits)?);
            found.submission.left_out.splice(..0, left_out);
            return Ok(found);
        }
        match loose {
            Ok(detected) => {
                let outside = files.all().filter(|it| !it.starts_with(&detected.top));
                left_out.extend(outside.map(beside));
                let python = python_among(&left_out, path, &detected).filter(|_| depth == 0);
                let mut found = Found::new(detected, left_out);
                found.submission.python = python;
                Ok(found)
            }
            Err(_) if agents.len() > 1 => {
                let names: Vec<_> = agents.iter().map(|(it, _)| it.display().to_string()).collect();
                let cause = format!("it has an agent in each of {}", names.join(", "));
                Err(Problem::new(cause, "hand in only one").into())
            }
            Err(problem) if problem.cause.starts_with(detect::NO_ENTRY_POINT) => {
                Err(faults.into_iter().next().unwrap_or(problem.into()))
            }
            Err(problem) => Err(problem.into()),
        }
    }
}

struct Found {
    submission: Submission,
    is_doubtful: bool,
}

impl Found {
    fn new(detected: Detected, left_out: Vec<LeftOut>) -> Self {
        let Detected { files, recipe, game, is_doubtful, .. } = detected;
        let submission = Submission {
            files,
            recipe: Box::new(recipe),
            game,
            left_out,
            guessed_names: Vec::new(),
            python: None,
            unpacked: Vec::new(),
        };
        Self { submission, is_doubtful }
    }
}

fn beside(path: &Path) -> LeftOut {
    LeftOut { path: path.to_owned(), reason: Omission::BesideTheAgent }
}

/// Gives an unpacked agent the files beside its archive that its code names, and returns the rest.
fn adopt(
    submission: &mut Submission,
    around: &Files,
    archive: &Path,
    limits: SizeLimits,
) -> Result<Vec<LeftOut>, Fault> {
    let (mut rest, Submission { files, recipe, .. }) = (Vec::new(), submission);
    for path in around.paths.iter().filter(|path| *path != archive) {
        let name = paths::name(path);
        let inside = path.strip_prefix(paths::parent(archive)).map(|it| recipe.workdir.join(it));
        match inside {
            Ok(inside)
                if recipe.habits.named.contains(name)
                    && !files.all().any(|it| paths::name(it) == name) =>
            {
                let mut content = fs::File::open(around.root.join(path))?;
                io::copy(&mut content, &mut files::create(&files.root.join(&inside))?)?;
                files.paths.push(inside);
            }
            _ => rest.push(beside(path)),
        }
    }
    let sizes = files.paths.iter().filter_map(|path| files.root.join(path).metadata().ok());
    limits.check(files.paths.len(), sizes.map(|meta| meta.len()).sum())?;
    Ok(rest)
}

/// The interpreter of the virtual environment that is nearest to the code.
fn python_among(left_out: &[LeftOut], root: &Path, detected: &Detected) -> Option<PathBuf> {
    let code = detected.top.join(&detected.recipe.folder);
    let environments = left_out.iter().filter(|it| it.reason == Omission::VirtualEnvironment);
    let above = environments.map(|it| &it.path).filter(|it| code.starts_with(paths::parent(it)));
    let usable = above.filter_map(|path| Some((path, tools::python_of(&root.join(path))?)));
    let merit =
        |path: &Path| (path.iter().count(), path.ends_with(".venv"), path.ends_with("venv"));
    usable.max_by_key(|(path, _)| merit(path)).map(|(_, python)| python)
}
