//! The zip that Gradescope runs.

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use arena_games::Problem;
use arena_host::Terms;
use arena_runner::{
    inspect::Assignment,
    submission::{Submission, is_archive},
};
use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{Result, Yardstick, file_problem, folder::replace};

/// The C library of Ubuntu 22.04, which Gradescope runs, is 2.35.
const NEWEST_GLIBC: u32 = 35;

/// What goes into an autograder.
pub struct Autograder<'a> {
    /// The build of `arena` that Gradescope runs.
    pub program: &'a Path,
    /// The rubric's text.
    pub rubric: &'a str,
    /// The folder that the paths of the rubric's opponents start from.
    pub rubric_folder: &'a Path,
    /// The rubric's opponents.
    pub opponents: &'a [Yardstick],
    /// The terms for each maze.
    pub venues: &'a [Terms],
    /// The caps, the limits, and what the course offers.
    pub assignment: &'a Assignment,
    /// The time limit that is set on Gradescope, in minutes.
    pub minutes: u32,
}

impl Autograder<'_> {
    /// Fails if the zip's name or the program will not do.
    pub fn check(&self, path: &Path) -> Result {
        if path.extension().is_none_or(|extension| extension != "zip") {
            let cause = format!("{} is not a zip's name", path.display());
            return Err(Problem::new(cause, "give --autograder a name that ends in .zip").into());
        }
        Ok(check_program(&read(self.program)?)?)
    }

    /// Writes the zip.
    pub fn write(&self, path: &Path) -> Result {
        self.check(path)?;
        let terms = &self.venues[0];
        let mut settings = terms.settings();
        let description = terms
            .stored()
            .description
            .map(|it| (format!("game/{}", it.file), it.text.into_bytes()));
        settings["game"] =
            description.as_ref().map_or(terms.setup.game().name(), |(file, _)| file).into();
        settings["seed"] = terms.seed.to_string().into();
        settings["assignment"] = self.assignment.settings();
        let settings = toml::to_string(&settings).expect("settings are tables of numbers and text");
        let mut files = vec![
            ("rubric/rubric.toml".to_owned(), self.rubric.as_bytes().to_vec()),
            ("settings.toml".to_owned(), settings.into_bytes()),
        ];
        files.extend(description);
        let mut arguments = ["--rubric", "rubric/rubric.toml", "--config", "settings.toml"]
            .map(String::from)
            .to_vec();
        for (number, rows) in (1..).zip(self.venues.iter().filter_map(|venue| venue.setup.maze())) {
            files.push((format!("maze-{number}.txt"), rows.join("\n").into_bytes()));
            arguments.push(format!("--mazes=maze-{number}.txt"));
        }
        for opponent in self.opponents {
            files.extend(self.opponent_files(opponent)?);
        }
        // The rest of the time is for working out what has finished.
        let run = include_str!("run_autograder.sh")
            .replace("seconds=570", &format!("seconds={}", 60 * self.minutes - 30))
            .replace("\"${ARGUMENTS[@]}\"", &shell_words(&arguments)?);
        write_zip(path, &read(self.program)?, [&self.setup()?, &run], &files)
    }

    /// The script that builds Gradescope's image, with the packages that the course offers.
    fn setup(&self) -> Result<String> {
        let packages = self.assignment.offer.packages().unwrap_or_default();
        let words = shell_words(&packages)?;
        Ok(include_str!("setup.sh").replace("packages=()", &format!("packages=({words})")))
    }

    /// The teacher's own agent, at the same path from the rubric.
    fn opponent_files(
        &self,
        Yardstick { name, path }: &Yardstick,
    ) -> Result<Vec<(String, Vec<u8>)>> {
        let Some(path) = path else { return Ok(Vec::new()) };
        let refused = |why: String| {
            Problem::new(
                format!("the opponent {name} cannot go into an autograder: {why}"),
                "keep a working agent inside the rubric's folder",
            )
        };
        if Path::new(name).is_absolute() || name.contains("..") {
            return Err(refused("it is elsewhere".into()).into());
        }
        let submission = Submission::open(path, self.assignment.limits)
            .map_err(|fault| refused(fault.to_string()))?;
        let base = std::path::absolute(self.rubric_folder.join("."))
            .map_err(|error| file_problem("find", path, &error))?;
        let whole: Vec<PathBuf> = match is_archive(path) {
            true => vec![base.join(name)],
            false => {
                submission.files.paths.iter().map(|file| submission.files.root.join(file)).collect()
            }
        };
        let packed = |file: &PathBuf| {
            let relative =
                file.strip_prefix(&base).map_err(|_| refused("it is elsewhere".into()))?;
            Ok((format!("rubric/{}", relative.to_string_lossy().replace('\\', "/")), read(file)?))
        };
        whole.iter().map(packed).collect()
    }
}

fn shell_words(words: &[String]) -> std::result::Result<String, Problem> {
    shlex::try_join(words.iter().map(String::as_str))
        .map_err(|error| Problem::new(error.to_string(), "remove it"))
}

fn read(path: &Path) -> Result<Vec<u8>> {
    Ok(fs::read(path).map_err(|error| file_problem("read", path, &error))?)
}

/// `files` go into the zip beside the program and the two scripts.
fn write_zip(
    path: &Path,
    program: &[u8],
    [setup, run]: [&str; 2],
    files: &[(String, Vec<u8>)],
) -> Result {
    let programs =
        [("setup.sh", setup.as_bytes()), ("run_autograder", run.as_bytes()), ("arena", program)];
    replace(&std::path::absolute(path).unwrap_or_else(|_| path.into()), false, |out| {
        let mut zip = ZipWriter::new(out);
        let plain = files.iter().map(|(name, content)| (name.as_str(), content.as_slice(), 0o644));
        // Two opponents may share a file.
        let mut seen = std::collections::HashSet::new();
        let plain = plain.filter(|(name, ..)| seen.insert(*name));
        for (name, content, mode) in
            programs.into_iter().map(|(name, content)| (name, content, 0o755)).chain(plain)
        {
            zip.start_file(
                name,
                SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(3)),
            )?;
            zip.write_all(content)?;
        }
        zip.finish().map(drop).map_err(io::Error::from)
    })
}

/// Refuses a program that would not start there.
fn check_program(program: &[u8]) -> std::result::Result<(), Problem> {
    const X86_64: &[u8] = &[62, 0];
    let fix =
        "build arena on Ubuntu 22.04 or Debian 12, on x86-64, and name that file with --program";
    if !program.starts_with(b"\x7fELF") || program.get(18..20) != Some(X86_64) {
        return Err(Problem::new("Gradescope needs a program for Linux on x86-64", fix));
    }
    // The names of the versions that it needs are strings of their own.
    let minor = |string: &[u8]| {
        std::str::from_utf8(string.strip_prefix(b"GLIBC_2.")?).ok()?.parse::<u32>().ok()
    };
    match program.split(|&byte| byte == 0).filter_map(minor).max() {
        Some(needed) if needed > NEWEST_GLIBC => Err(Problem::new(
            format!("this program needs glibc 2.{needed}, and Gradescope has 2.{NEWEST_GLIBC}"),
            fix,
        )),
        _ => Ok(()),
    }
}
