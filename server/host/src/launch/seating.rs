//! From a contender to a player in a seat.

use std::{
    ffi::OsString,
    future::poll_fn,
    io,
    path::{Path, PathBuf},
    sync::Arc,
    task::Poll,
    time::{Duration, Instant},
};

use arena_games::{Seat, agent_seed};

use serde::{Deserialize, Serialize};

use super::{
    Process,
    keeper::{Job, Workspace},
    sandbox::Policy,
};
use crate::{Exit, Listener, Network, Player, Responder, Status, Terms, net::Connection};

const HOST: &str = "127.0.0.1";

/// A command that is ready to run as an agent.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Program {
    /// The program and its arguments, in which `{host}` and `{port}` are replaced.
    pub(crate) argv: Vec<OsString>,
    /// Where it runs.
    pub(crate) dir: PathBuf,
    pub(crate) workspace: Workspace,
    pub(crate) policy: Option<Policy>,
}

impl Program {
    /// A command that runs in `dir`.
    pub fn new(argv: Vec<OsString>, dir: PathBuf) -> Self {
        Self { argv, dir, workspace: Workspace::Own, policy: None }
    }

    /// A file that it needs and that this machine lacks, if there is one.
    pub fn missing_file(&self) -> Option<&Path> {
        [Path::new(&self.argv[0]), &self.dir].into_iter().find(|path| !path.exists())
    }

    /// The job that runs it as it is.
    pub(crate) fn job(&self) -> Job {
        let env = self.policy.iter().flat_map(|policy| policy.env.clone()).collect();
        Job {
            argv: self.argv.clone(),
            dir: self.dir.clone().into(),
            env,
            workspace: self.workspace,
            policy: self.policy.clone(),
        }
    }
}

/// Something that can play any number of matches.
#[derive(Clone)]
pub enum Contender {
    /// An agent inside this process, made from its seed.
    Local(Arc<dyn Fn(u32) -> Box<dyn Responder> + Send + Sync>),
    /// A program.
    Program(Program),
    /// It forfeits every match, for this reason.
    Broken(Exit),
}

impl Contender {
    pub(crate) async fn start(&self, seed: u32, terms: &Terms) -> io::Result<Player> {
        match self {
            Self::Local(make) => Ok(Player::local(make(seed))),
            Self::Program(program) => launch(program, seed, terms).await,
            Self::Broken(exit) => Ok(Player::absent(exit.clone())),
        }
    }
}

/// Starts the named contenders one at a time, so that none slows another's start-up.
/// An error is the arena's own failure, never an agent's.
pub async fn seat_all<'a>(
    contenders: impl IntoIterator<Item = (Seat, &'a str, &'a Contender)>,
    terms: &Terms,
) -> io::Result<Vec<Player>> {
    let mut players: Vec<Player> = Vec::new();
    for (seat, name, contender) in contenders {
        if let Contender::Program(_) = contender {
            players.iter_mut().for_each(|player| player.set_frozen(true));
        }
        players.push(contender.start(agent_seed(terms.seed, seat), terms).await?.named(name));
    }
    Ok(players)
}

/// Starts a program with a port of its own, and waits for it to connect.
async fn launch(program: &Program, seed: u32, terms: &Terms) -> io::Result<Player> {
    let listener = Listener::bind(Network::ANY_PORT).map_err(io::Error::other)?;
    let mut process = Process::start(&job(program, listener.address().port(), seed, terms)).await?;
    let started = Instant::now();
    let arrival = poll_fn(|cx| {
        process.poll_output(cx);
        process.poll_reports(cx);
        let ended = process.failure().is_some() || process.is_gone();
        match listener.poll_accept(cx) {
            Poll::Pending if ended => Poll::Ready(None),
            accepted => accepted.map(Some),
        }
    });
    let patience = terms.clock.first_turn();
    let exit = match tokio::time::timeout(patience.unwrap_or(Duration::MAX), arrival).await {
        Ok(Some(accepted)) => {
            return Ok(Player::launched(Connection::new(accepted?.0), process, started.elapsed()));
        }
        Ok(None) => {
            process.failure().cloned().unwrap_or_else(|| no_show("it ended without connecting"))
        }
        Err(_) => no_show(&format!(
            "it did not connect within {} ms",
            patience.unwrap_or_default().as_millis()
        )),
    };
    let exit = process.end_because(exit).await;
    Ok(Player::absent(exit).with_process(process))
}

fn no_show(what: &str) -> Exit {
    Exit::new(
        Status::NoShow,
        format!("{what}; it must connect to the host and port in ARENA_HOST and ARENA_PORT"),
    )
}

fn job(program: &Program, port: u16, seed: u32, terms: &Terms) -> Job {
    let mut job = program.job();
    if let Some(policy) = &mut job.policy {
        policy.port = Some(port);
    }
    let port = port.to_string();
    let fill = |arg: &OsString| match arg.to_str() {
        Some(text) => text.replace("{host}", HOST).replace("{port}", &port).into(),
        None => arg.clone(),
    };
    let env = [
        ("ARENA_HOST", HOST),
        ("ARENA_PORT", &port),
        ("ARENA_AGENT_SEED", &seed.to_string()),
        ("ARENA_GAME", terms.setup.game().name()),
        // Python would otherwise hold back what it prints, order its sets anew in each run, and
        // litter the agent's folder.
        ("PYTHONUNBUFFERED", "1"),
        ("PYTHONHASHSEED", "0"),
        ("PYTHONDONTWRITEBYTECODE", "1"),
        ("PYTHONUTF8", "1"),
    ];
    job.argv = program.argv.iter().map(fill).collect();
    job.env.extend(env.map(|(name, value)| (name.into(), value.into())));
    job
}
