//! From an AGENT argument to something that can play.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{GAMES, Game, Problem, nearest, plain_text};
use arena_host::{Agent, Clock, Exit, NamedAgent, Network, Status};
use arena_languages::machina::Player;
use arena_league::{book, bundled::in_process, handing_in::limits_at_home, player};
use arena_runner::{
    Program,
    inspect::Assignment,
    submission::{self, Builder, Fault, Submission},
};

use crate::{
    bundled,
    config::{Config, Layers},
    failure::{Failure, Result},
    games, interrupt, log,
};

/// What `--help` says of an AGENT.
pub const HELP: &str = "AGENT is a bundled name (see `arena list`), a source file, a folder, a zip, cmd:COMMAND, book:FILE (see `arena game book`), or for a game in GDL ggp:HOST:PORT.";

/// An AGENT argument, and what it stands for.
pub type Named<'a> = (&'a str, Found);

pub enum Found {
    Ready(Agent),
    Files(Box<Submission>),
    /// A player in Machĭna, with its agent.
    Player(Box<Submission>, Agent),
}

/// Finds each agent, and checks the settings. If those name no game, the agents' own is played.
pub fn find_all<'a>(
    layers: Layers,
    clock: Clock,
    arguments: &'a [impl AsRef<str>],
) -> Result<(Config, Vec<Named<'a>>)> {
    let (named, limits) =
        (layers.game()?, limits_at_home(&layers.assignment()?.unwrap_or_default()));
    let is_a_path = |argument: &str| {
        !argument.starts_with("cmd:")
            && bundled::find(named.as_deref().unwrap_or(&*GAMES[0]), argument).is_err()
            && Path::new(argument).exists()
    };
    let arguments = arguments.iter().map(AsRef::as_ref);
    let opened: Vec<_> = arguments
        .map(|argument| {
            (argument, is_a_path(argument).then(|| Submission::open(argument.as_ref(), limits)))
        })
        .collect();
    let own = opened
        .iter()
        .filter_map(|(argument, files)| Some((*argument, files.as_ref()?.as_ref().ok()?)));
    let game = &*choose_game(named.clone(), own)?;
    let config = layers.check(game, clock, Network::DEFAULT)?;
    let found = opened.into_iter().map(|(argument, files)| {
        // Under the agents' game, other names are bundled.
        let reopen =
            || Path::new(argument).exists().then(|| Submission::open(argument.as_ref(), limits));
        Ok((argument, find(config.terms.setup.game(), argument, || files.or_else(reopen))?))
    });
    let found = found.collect::<Result<_>>()?;
    Ok((config, found))
}

/// A player that prints runs in a process of its own, so that its output is kept like any program's.
fn compile(found: Found, game: &dyn Game, argument: &str) -> Result<Found> {
    let Found::Files(submission) = found else { return Ok(found) };
    let agent = match player::read(&submission, game.rules()) {
        None => return Ok(Found::Files(submission)),
        Some(read) if read.as_ref().is_ok_and(Player::prints) => {
            Agent::Program(over_tcp(game, argument)?)
        }
        Some(read) => player::agent(read),
    };
    Ok(Found::Player(submission, agent))
}

/// The command `arena agent`, for a bundled agent or a player in Machĭna.
pub fn over_tcp(game: &dyn Game, argument: &str) -> Result<Program> {
    let mut words = vec![own_program()?.into(), "agent".into()];
    words.extend(flags_for(game).into_iter().map(Into::into));
    words.extend(["--".into(), argument.into()]);
    Ok(Program::new(words, ".".into()))
}

/// The flags that choose a game, with the values of its own settings.
pub fn flags_for(game: &dyn Game) -> Vec<String> {
    let mut words = vec!["--game".to_owned(), games::argument_for(game)];
    for parameter in game.rules().iter().flat_map(|rules| rules.parameters()) {
        let value = match parameter.is_flag {
            true => (parameter.value == 1).to_string(),
            false => parameter.value.to_string(),
        };
        words.push(format!("--set=rules.{}={value}", parameter.name));
    }
    words
}

/// Finds each agent for a game that is settled already.
pub fn find_for<'a>(game: &dyn Game, arguments: &'a [String]) -> Result<Vec<Named<'a>>> {
    let limits = limits_at_home(&Assignment::default());
    let named = |argument: &'a String| {
        let open =
            || Path::new(argument).exists().then(|| Submission::open(argument.as_ref(), limits));
        Ok((argument.as_str(), find(game, argument, open)?))
    };
    arguments.iter().map(named).collect()
}

/// Like [`find_all`], for one agent that is surely a path. The inner error is what makes it no agent.
pub fn open(
    layers: Layers,
    argument: &str,
) -> Result<(Config, std::result::Result<Submission, Problem>)> {
    let limits = limits_at_home(&layers.assignment()?.unwrap_or_default());
    let opened =
        match Submission::open(argument.as_ref(), limits).map_err(|fault| blame(argument, fault)) {
            Ok(submission) => Ok(submission),
            Err(Failure::Input(problem)) => Err(problem),
            Err(failure) => return Err(failure),
        };
    let game = choose_game(layers.game()?, opened.iter().map(|submission| (argument, submission)))?;
    Ok((layers.check(&*game, Clock::TIMED, Network::DEFAULT)?, opened))
}

/// The game that the settings and every agent's agent.toml agree on.
fn choose_game<'a>(
    named: Option<Arc<dyn Game>>,
    agents: impl Iterator<Item = (&'a str, &'a Submission)>,
) -> std::result::Result<Arc<dyn Game>, Problem> {
    let mut chosen = named.map(|game| (game, None));
    for (argument, submission) in agents {
        let Some(written) = &submission.game else { continue };
        let name = arena_games::name_of_description(written);
        if chosen.as_ref().is_some_and(|(game, _)| game.name() == name) {
            continue;
        }
        let own = games::find(written, &submission.files.root).map_err(|problem| Problem {
            cause: format!("{argument}: in agent.toml, {}", problem.cause),
            ..problem
        })?;
        let (game, chooser) = &*chosen.get_or_insert((own.clone(), Some(argument)));
        let (other, fix) = match chooser {
            _ if game.name() == own.name() => continue,
            Some(first) => (format!("{first} plays"), "name agents for one game".to_owned()),
            None => ("--game or the settings choose".to_owned(), format!("choose {name} there")),
        };
        return Err(Problem::new(
            format!("{argument} plays {name}, but {other} {}", game.name()),
            format!("{fix}, or correct `game` in the agent's agent.toml"),
        ));
    }
    Ok(chosen.map_or_else(|| GAMES[0].clone(), |(game, _)| game))
}

/// Builds the agents that need it.
pub fn prepare(found: &[Named<'_>]) -> Result<Vec<NamedAgent>> {
    let builder = Builder::new(&cache().join("builds"))
        .map_err(|error| Failure::system("find the cache", &error))?;
    let mut named: Vec<NamedAgent> = Vec::new();
    for (index, (argument, source)) in found.iter().enumerate() {
        let twin = found[..index].iter().position(|(earlier, _)| earlier == argument);
        let agent = match (twin, source) {
            (Some(twin), _) => named[twin].agent.clone(),
            (_, Found::Ready(agent) | Found::Player(_, agent)) => agent.clone(),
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

fn find(
    game: &dyn Game,
    argument: &str,
    open: impl FnOnce() -> Option<std::result::Result<Submission, Fault>>,
) -> Result<Found> {
    if let Some(address) = argument.strip_prefix(arena_ggp::PREFIX) {
        return Ok(Found::Ready(arena_ggp::seat(address, game)?));
    }
    if let Some(file) = argument.strip_prefix(book::PREFIX) {
        return Ok(Found::Ready(book::seat(file.as_ref(), game)?));
    }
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
        _ => open().ok_or_else(|| unknown(game, argument))?.map(Box::new).map(Found::Files),
    };
    compile(found.map_err(|fault| blame(argument, fault))?, game, argument)
}

fn unknown(game: &dyn Game, argument: &str) -> Problem {
    let names = || bundled::roster(game).agents.iter().map(|agent| agent.name);
    let guess = nearest(argument, names())
        .map(|name| format!("did you mean `{name}`? "))
        .unwrap_or_default();
    let all = names().collect::<Vec<_>>().join(", ");
    let fix = format!("{guess}give a source file, a folder, a zip, cmd:COMMAND, or one of: {all}");
    Problem::new(
        format!("`{argument}` is neither a file nor a bundled agent of {}", game.name()),
        fix,
    )
}

pub fn blame(argument: &str, fault: Fault) -> Failure {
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
pub fn label(argument: &str) -> String {
    if argument.starts_with(arena_ggp::PREFIX) || argument.starts_with(book::PREFIX) {
        return plain_text(argument);
    }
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
