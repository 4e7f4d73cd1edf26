//! From an AGENT argument to something that can play.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
};

use arena_games::{Game, Problem, nearest, plain_text};
use arena_host::{Agent, Exit, NamedAgent, Status};
use arena_league::bundled::in_process;
use arena_runner::submission::{self, Builder, Fault, SizeLimits, Submission};

use crate::{
    bundled,
    failure::{Failure, Result},
    interrupt, log,
};

/// What `--help` says of an AGENT.
pub const HELP: &str =
    "AGENT is a bundled name (see `arena list`), a source file, a folder, a zip, or cmd:COMMAND.";

/// Finds each agent, and builds those that need it. All are found before any is built.
pub fn prepare(game: &dyn Game, arguments: &[impl AsRef<str>]) -> Result<Vec<NamedAgent>> {
    let found: Vec<(&str, Found)> = arguments
        .iter()
        .map(|argument| Ok((argument.as_ref(), find(game, argument.as_ref())?)))
        .collect::<Result<_>>()?;
    let builder = Builder::new(&cache().join("builds"))
        .map_err(|error| Failure::system("find the cache", &error))?;
    let mut named: Vec<NamedAgent> = Vec::new();
    for (index, (argument, source)) in found.iter().enumerate() {
        let twin = found[..index].iter().position(|(earlier, _)| earlier == argument);
        let agent = match (twin, source) {
            (Some(twin), _) => named[twin].agent.clone(),
            (_, Found::Ready(agent)) => agent.clone(),
            (_, Found::Files(submission)) => {
                let announce = || {
                    log::say(&format!(
                        "building {} ({})",
                        plain_text(argument),
                        submission.recipe.language
                    ));
                    builder.tidy();
                };
                let prepared =
                    interrupt::runtime()?.block_on(builder.prepare(submission, announce));
                match prepared {
                    Ok(program) => Agent::Program(program),
                    Err(Fault::BuildFailed(detail)) => {
                        Agent::Broken(Exit::new(Status::BuildFailed, detail))
                    }
                    Err(fault) => return Err(blame(argument, fault)),
                }
            }
        };
        named.push(NamedAgent { name: label(argument), agent });
    }
    Ok(named)
}

enum Found {
    Ready(Agent),
    Files(Submission),
}

fn find(game: &dyn Game, argument: &str) -> Result<Found> {
    let found = match (argument.strip_prefix("cmd:"), bundled::find(game, argument)) {
        (Some(line), _) => {
            submission::command(line).map(|program| Found::Ready(Agent::Program(program)))
        }
        (_, Ok(agent)) => {
            if Path::new(argument).exists() {
                tracing::warn!("{argument} is the bundled agent; write ./{argument} for your own");
            }
            Ok(Found::Ready(in_process(agent)))
        }
        _ if Path::new(argument).exists() => {
            Submission::open(argument.as_ref(), SizeLimits::default()).map(Found::Files)
        }
        _ => {
            let names = || bundled::roster(game).agents.iter().map(|agent| agent.name);
            let guess = nearest(argument, names())
                .map(|name| format!("did you mean `{name}`? "))
                .unwrap_or_default();
            let all = names().collect::<Vec<_>>().join(", ");
            let fix = format!(
                "{guess}give a source file, a folder, a zip, cmd:COMMAND, or one of: {all}"
            );
            return Err(Problem::new(
                format!("`{argument}` is neither a file nor a bundled agent"),
                fix,
            )
            .into());
        }
    };
    found.map_err(|fault| blame(argument, fault))
}

fn blame(argument: &str, fault: Fault) -> Failure {
    match fault {
        Fault::BuildFailed(detail) => {
            Problem::new(format!("{argument} does not build"), detail).into()
        }
        Fault::Unusable(problem) | Fault::TooLarge(problem) => {
            Problem { cause: format!("{argument}: {}", problem.cause), ..problem }.into()
        }
        Fault::Arena(error) => Failure::failed(
            format!("cannot prepare {argument} in {}: {error}", cache().display()),
            "free some space, or set ARENA_CACHE to another folder",
        ),
    }
}

/// The name that an agent has unless it sends one.
fn label(argument: &str) -> String {
    let path = match argument.strip_prefix("cmd:") {
        // In `python3 bot.py --fast`, the best word is the last that looks like a file.
        Some(line) => {
            let words = shlex::split(line).unwrap_or_default();
            PathBuf::from(
                words
                    .iter()
                    .rfind(|word| Path::new(word).is_file())
                    .or(words.first())
                    .map_or("", String::as_str),
            )
        }
        None => Path::new(argument)
            .canonicalize()
            .ok()
            .filter(|path| path.is_dir())
            .unwrap_or_else(|| argument.into()),
    };
    let name = if path.is_dir() { path.file_name() } else { path.file_stem() };
    plain_text(&name.unwrap_or(argument.as_ref()).to_string_lossy())
}

/// The path of this program, for starting it again.
pub fn own_program() -> Result<PathBuf> {
    std::env::current_exe().map_err(|error| Failure::system("find this program", &error))
}

fn cache() -> PathBuf {
    let usual = || dirs::cache_dir().unwrap_or_else(|| ".cache".into()).join("hunt-arena");
    std::env::var_os("ARENA_CACHE")
        .filter(|path| !path.is_empty())
        .map_or_else(usual, PathBuf::from)
}

/// How many matches to play at once.
pub fn jobs(asked: Option<NonZeroUsize>) -> usize {
    const MOST: usize = 1024;
    let cores = arena_runner::cores().len();
    let jobs = asked.map_or(cores, usize::from).min(MOST);
    if jobs > cores {
        tracing::warn!(
            "{jobs} jobs share {cores} cores, so an agent may miss turns because of another match"
        );
    }
    jobs
}
