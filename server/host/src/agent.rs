//! From an agent to a seat in one match.

use std::{
    future::poll_fn,
    io,
    sync::Arc,
    task::Poll,
    time::{Duration, Instant},
};

use arena_client::DEFAULT_PORT;
use arena_games::{Seat, Setup, agent_seed};
use arena_runner::{Process, Program};

use crate::{
    Clock, Exit, Listener, Network, Responder, SeatedAgent, Status, Terms, clock::MOST_REFUNDS,
    net::Connection, relay, seated::end_because,
};

const HOST: &str = "127.0.0.1";

/// Makes an agent that runs inside this process. It is told the settings, but not the match's seed.
pub type MakeResponder = dyn Fn(&Arc<dyn Setup>, Clock, u32) -> Box<dyn Responder> + Send + Sync;

/// Something that can play any number of matches.
#[derive(Clone)]
pub enum Agent {
    /// An agent inside this process, made from the terms and its seed.
    Local(Arc<MakeResponder>),
    /// Like [`Local`](Self::Local), for one that may take long. It runs on a thread of its own and keeps
    /// its own time, so the clock does not apply to it.
    Relayed(Arc<MakeResponder>),
    /// A program.
    Program(Program),
    /// It forfeits every match, for this reason.
    Broken(Exit),
}

/// An agent, with the name that it has unless it sends one.
#[derive(Clone)]
pub struct NamedAgent {
    /// Its name.
    pub name: String,
    /// The agent.
    pub agent: Agent,
}

impl Agent {
    pub(crate) async fn start(&self, seed: u32, terms: &Terms) -> io::Result<SeatedAgent> {
        match self {
            // On the wall clock, its thinking must not hold up the others' moves.
            Self::Local(make) if terms.clock.is_on_the_wall() => {
                relay::start(make(&terms.setup, terms.clock, seed))
            }
            Self::Local(make) => Ok(SeatedAgent::local(make(&terms.setup, terms.clock, seed))),
            Self::Relayed(make) => {
                Ok(relay::start(make(&terms.setup, terms.clock, seed))?.untimed())
            }
            Self::Program(program) => launch(program, seed, terms).await,
            Self::Broken(exit) => Ok(SeatedAgent::absent(exit.clone())),
        }
    }
}

/// Starts the named agents one at a time, so that none slows another's start-up.
/// An error is the arena's own failure, never an agent's.
pub async fn seat_all<'a>(
    agents: impl IntoIterator<Item = (Seat, &'a str, &'a Agent)>,
    terms: &Terms,
) -> io::Result<Vec<SeatedAgent>> {
    let mut seated: Vec<SeatedAgent> = Vec::new();
    for (seat, name, agent) in agents {
        if let Agent::Program(_) = agent {
            seated.iter_mut().for_each(|other| other.set_frozen(true));
            for other in &mut seated {
                poll_fn(|cx| other.poll_frozen(cx)).await;
            }
        }
        seated.push(agent.start(agent_seed(terms.seed, seat), terms).await?.named(name));
    }
    Ok(seated)
}

/// Starts a program with a port of its own, and waits for it to connect.
async fn launch(program: &Program, seed: u32, terms: &Terms) -> io::Result<SeatedAgent> {
    let (mut process, listener) = start_with_port(program, seed, terms).await?;
    let (started, overhead_at_start) = (Instant::now(), process.overhead().unwrap_or_default());
    // What the arena itself takes meanwhile is not the agent's time, up to a bound.
    let start_up = |process: &Process| {
        let overhead = process.overhead().unwrap_or_default().saturating_sub(overhead_at_start);
        let elapsed = started.elapsed();
        elapsed.saturating_sub(overhead).max(elapsed / (1 + MOST_REFUNDS))
    };
    let patience = terms.clock.first_turn().unwrap_or(Duration::MAX);
    let exit = loop {
        let left = patience.saturating_sub(start_up(&process));
        let arrival = poll_fn(|cx| {
            process.poll_output(cx);
            process.poll_reports(cx);
            let ended = process.failure().is_some() || process.is_gone();
            match listener.poll_accept(cx) {
                Poll::Pending if ended => Poll::Ready(None),
                accepted => accepted.map(Some),
            }
        });
        match tokio::time::timeout(left, arrival).await {
            Ok(Some(accepted)) => {
                let (connection, start_up) = (Connection::new(accepted?.0), start_up(&process));
                let mut seated = SeatedAgent::launched(connection, process, start_up);
                seated.keeps_its_files = program.keeps_its_files();
                return Ok(seated);
            }
            Ok(None) => {
                let failure = process.failure().map(Exit::from);
                break failure.unwrap_or_else(|| no_show("it ended without connecting"));
            }
            Err(_) if left.is_zero() => {
                break no_show(&format!("it did not connect within {} ms", patience.as_millis()));
            }
            Err(_) => {}
        }
    };
    let exit = end_because(&mut process, exit).await;
    Ok(SeatedAgent::absent(exit).with_process(process))
}

async fn start_with_port(
    program: &Program,
    seed: u32,
    terms: &Terms,
) -> io::Result<(Process, Listener)> {
    if program.has_own_network() {
        let mut process = Process::start(&for_seat(program, DEFAULT_PORT, seed, terms)).await?;
        let listener = Listener::adopt(process.take_listeners())?;
        return Ok((process, listener));
    }
    let listener = Listener::bind(Network::ANY_PORT).map_err(io::Error::other)?;
    let program = for_seat(program, listener.address().port(), seed, terms);
    Ok((Process::start(&program).await?, listener))
}

fn no_show(what: &str) -> Exit {
    Exit::new(
        Status::NoShow,
        format!("{what}; it must connect to the host and port in ARENA_HOST and ARENA_PORT"),
    )
}

fn for_seat(program: &Program, port: u16, seed: u32, terms: &Terms) -> Program {
    let env = [
        ("ARENA_HOST", HOST),
        ("ARENA_PORT", &port.to_string()),
        ("ARENA_AGENT_SEED", &seed.to_string()),
        ("ARENA_GAME", terms.setup.game().name()),
        // Python would otherwise hold back what it prints, order its sets differently in each run,
        // and litter the agent's folder.
        ("PYTHONUNBUFFERED", "1"),
        ("PYTHONHASHSEED", "0"),
        ("PYTHONDONTWRITEBYTECODE", "1"),
        ("PYTHONUTF8", "1"),
    ];
    program.clone().connecting_to(HOST, port, DEFAULT_PORT).with_env(env)
}
