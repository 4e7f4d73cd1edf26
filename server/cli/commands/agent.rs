use std::{
    io::ErrorKind,
    net::{IpAddr, TcpListener},
    thread,
    time::Duration,
};

use arena_agents::{Make, general};
use arena_client::{Client, Endpoint, Error};
use arena_games::{Problem, plain_text};
use arena_host::{Clock, Password};
use clap::Args;

use crate::{
    bundled,
    config::SettingFlags,
    failure::{Failure, Result},
    log,
};

#[derive(Debug, Args)]
pub struct Agent {
    /// A bundled agent (see `arena list`)
    #[arg(value_name = "NAME")]
    agent: String,
    #[command(flatten)]
    server: ServerFlags,
    /// The game [default: hunt]
    #[arg(long, value_name = "NAME|FILE", env = "ARENA_GAME")]
    game: Option<String>,
    /// Take the game and the port from this file or preset
    #[arg(long, value_name = "FILE")]
    config: Option<String>,
    /// Fixes the agent's own chance [default: random]
    #[arg(long, value_name = "N", env = "ARENA_AGENT_SEED")]
    seed: Option<u64>,
    /// The name to show [default: the agent's]
    #[arg(long, value_name = "TEXT")]
    name: Option<String>,
    /// Instead, wait on this port for a game manager of the GGP protocol, which sends the game; 0 picks a free one
    #[arg(long, value_name = "PORT", conflicts_with = "config")]
    ggp: Option<u16>,
    /// The address to wait on; 0.0.0.0 opens the agent to the network
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1", requires = "ggp")]
    listen: IpAddr,
}

/// The flags that say where a server is.
#[derive(Debug, Default, Args)]
pub struct ServerFlags {
    /// The server's host [default: 127.0.0.1]
    #[arg(long, env = "ARENA_HOST")]
    pub host: Option<String>,
    /// The server's port [default: 4868]
    #[arg(long, value_name = "P", env = "ARENA_PORT")]
    pub port: Option<u16>,
    /// The server's password
    #[arg(long, value_name = "WORD", env = "ARENA_PASSWORD", hide_env_values = true)]
    pub password: Option<Password>,
}

impl ServerFlags {
    /// Connects, giving a server that was started at the same moment time to bind.
    pub fn connect(&self, default_port: u16, name: &str) -> Result<Client> {
        const ATTEMPTS: u32 = 40;
        let host = self.host.as_deref().unwrap_or("127.0.0.1");
        let mut endpoint = Endpoint::new(host, self.port.unwrap_or(default_port));
        endpoint.password = self.password.as_ref().map(|password| password.as_str().to_owned());
        let mut attempt = 1;
        loop {
            match Client::connect(&endpoint, &plain_text(name)) {
                Err(Error::Connect(_, cause))
                    if cause.kind() == ErrorKind::ConnectionRefused && attempt < ATTEMPTS =>
                {
                    attempt += 1;
                    thread::sleep(Duration::from_millis(50));
                }
                connected => return connected.map_err(Failure::from),
            }
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Connect(address, cause) => Self::failed(
                format!("cannot connect to {address}: {cause}"),
                "start `arena serve --clients N` first, or check --host and --port",
            ),
            _ => Self::failed(error.to_string(), "the server's log says more"),
        }
    }
}

impl Agent {
    fn serve_managers(&self, port: u16) -> Result {
        let agents = general::ROSTER.agents;
        let Some(Make::General(strategy)) =
            agents.iter().find(|agent| agent.name == self.agent).map(|agent| agent.make)
        else {
            return Err(Problem::unknown(
                "agent for any game",
                &self.agent,
                agents.iter().map(|agent| agent.name),
            )
            .into());
        };
        let bound = TcpListener::bind((self.listen, port))
            .and_then(|listener| Ok((listener.local_addr()?, listener)));
        let (address, listener) = bound.map_err(|error| {
            Failure::failed(
                format!("cannot listen on {}:{port}: {error}", self.listen),
                "give --ggp another port, or check --listen",
            )
        })?;
        log::say(&format!("listening on {address}"));
        arena_ggp::serve(
            &listener,
            self.name.as_deref().unwrap_or(&self.agent),
            strategy,
            self.seed.unwrap_or_else(rand::random),
        );
        Ok(())
    }

    pub fn run(self) -> Result {
        if let Some(port) = self.ggp {
            return self.serve_managers(port);
        }
        let settings =
            SettingFlags { game: self.game, config: self.config, ..SettingFlags::default() };
        let config = settings.load_config(Clock::UNTIMED)?;
        let agent = bundled::find(config.terms.setup.game(), &self.agent)?;
        let mut bot =
            bundled::bot(agent, &*config.terms.setup, self.seed.unwrap_or_else(rand::random));
        let client =
            self.server.connect(config.network.port, self.name.as_deref().unwrap_or(agent.name))?;
        let served = arena_agents::serve(&mut *bot, client);
        bot.take_fault().map_or(Ok(()), Err)?;
        Ok(served?)
    }
}
