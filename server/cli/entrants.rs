//! From an AGENT argument to something that can play.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_agents::Bundled;
use arena_client::Message;
use arena_games::{Game, Problem, nearest, plain_text};
use arena_host::{
    Contender, Responder,
    submission::{self, Fault, SizeLimits, Submission, Workshop},
};

use crate::{
    bundled,
    failure::{Failure, Result},
    interrupt, log,
};

/// What `--help` says of an AGENT.
pub const HELP: &str =
    "AGENT is a bundled name (see `arena list`), a source file, a folder, a zip, or cmd:COMMAND.";

/// An agent named on the command line.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    pub contender: Contender,
}

/// A bundled agent that runs inside this process.
pub fn in_process(agent: &'static Bundled) -> Contender {
    Contender::Local(Arc::new(|seed| -> Box<dyn Responder> {
        let (mut bot, mut action) = ((agent.make)(seed.into()), String::new());
        Box::new(move |message: &[u8], reply: &mut Vec<u8>| {
            let message = Message::new(message);
            if !message.is_last() {
                action.clear();
                bot.answer(message, &mut action);
                reply.extend(b"#T ".iter().chain(action.as_bytes()).chain(b"\0"));
            }
        })
    }))
}

/// Finds each agent, and builds those that need it. All are found before any is built.
pub fn prepare(game: &dyn Game, arguments: &[impl AsRef<str>]) -> Result<Vec<Named>> {
    let found: Vec<(&str, Found)> = arguments
        .iter()
        .map(|argument| Ok((argument.as_ref(), find(game, argument.as_ref())?)))
        .collect::<Result<_>>()?;
    let workshop = Workshop::new(&cache().join("builds"))
        .map_err(|error| Failure::system("find the cache", &error))?;
    let mut named: Vec<Named> = Vec::new();
    for (index, (argument, source)) in found.iter().enumerate() {
        let twin = found[..index].iter().position(|(earlier, _)| earlier == argument);
        let contender = match (twin, source) {
            (Some(twin), _) => named[twin].contender.clone(),
            (_, Found::Ready(contender)) => contender.clone(),
            (_, Found::Files(submission)) => {
                let announce = || {
                    log::say(&format!(
                        "building {} ({})",
                        plain_text(argument),
                        submission.recipe.language
                    ));
                    workshop.tidy();
                };
                let prepared =
                    interrupt::runtime()?.block_on(workshop.prepare(submission, announce));
                prepared.map_err(|fault| blame(argument, fault))?
            }
        };
        named.push(Named { name: label(argument), contender });
    }
    Ok(named)
}

enum Found {
    Ready(Contender),
    Files(Submission),
}

fn find(game: &dyn Game, argument: &str) -> Result<Found> {
    let found = match (argument.strip_prefix("cmd:"), bundled::agent(game, argument)) {
        (Some(line), _) => {
            submission::command(line).map(|program| Found::Ready(Contender::Program(program)))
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
        Fault::Unusable(problem) => {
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
        // In `python3 bot.py --fast`, the telling word is the last that looks like a file.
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
    let cores = arena_host::cores().len();
    let jobs = asked.map_or(cores, usize::from).min(MOST);
    if jobs > cores {
        tracing::warn!(
            "{jobs} jobs share {cores} cores, so an agent may miss turns because of another match"
        );
    }
    jobs
}
