use std::{
    io::ErrorKind,
    net::{IpAddr, TcpListener},
    path::Path,
    thread,
    time::Duration,
};

use arena_agents::{Bot, Make, general};
use arena_client::{
    Client, Endpoint, Error, Message,
    draw::{self, Drawing},
};
use arena_games::{Problem, plain_text, visible_text};
use arena_host::{Clock, Network, Password};
use arena_languages::machina::Playing;
use arena_league::player;
use arena_rules::Update;
use clap::Args;

use crate::{
    agents, bundled,
    config::{Config, NetworkFlags, SettingFlags},
    failure::{Failure, Result},
    log, output,
};

#[derive(Debug, Args)]
pub struct Agent {
    /// A bundled agent (see `arena list`), or a player in Machĭna: its file, folder or zip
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
    /// Sets a key as the server does, as in --set rules.width=30; may be repeated
    #[arg(long, value_name = "KEY=VALUE", conflicts_with = "ggp")]
    set: Vec<String>,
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
        let seed = self.seed.unwrap_or_else(rand::random);
        let (config, mut mind) = self.make(None, seed)?;
        let name = self.name.clone().unwrap_or_else(|| agents::label(&self.agent));
        let mut client = self.server.connect(config.network.port, &name)?;
        let mut seats = config.terms.setup.game().outline().seats();
        // One that the arena has launched may be in a tournament, where drawings only take time and room.
        let is_started_by_hand = std::env::var_os("ARENA_AGENT_SEED").is_none();
        while let Some(message) = client.receive()? {
            if message.is_last() {
                continue;
            }
            // The server may have chosen the number of players.
            if let Some(expected) = seats.take()
                && let Some(introduction) = Update::read(message.as_bytes()).introduction
                && introduction.numbers[1] as usize != expected
            {
                mind = self.make(Some(introduction.numbers[1] as usize), seed)?.1;
            }
            let action = mind.answer(message)?;
            if let (Mind::Bundled(bot), true) = (&mind, is_started_by_hand) {
                let mut drawing = Drawing::default();
                bot.draw(&mut drawing);
                draw::add(&drawing);
            }
            client.answer(&action)?;
        }
        Ok(())
    }

    fn make(&self, seats: Option<usize>, seed: u64) -> Result<(Config, Mind)> {
        let (game, config, set) = (self.game.clone(), self.config.clone(), self.set.clone());
        let settings = SettingFlags { game, config, set, ..SettingFlags::default() };
        let layers = settings.layer(&NetworkFlags::default())?.for_agents(seats);
        let game = layers.game_or_default()?;
        if bundled::find(&*game, &self.agent).is_ok() || !Path::new(&self.agent).exists() {
            let config = layers.check(&*game, Clock::UNTIMED, Network::DEFAULT)?;
            let bot = bundled::bot(bundled::find(&*game, &self.agent)?, &*config.terms.setup, seed);
            return Ok((config, Mind::Bundled(bot)));
        }
        let (config, submission) = agents::open(layers, &self.agent)?;
        let player = player::read(&submission?, config.terms.setup.game().rules());
        let player = player.ok_or_else(|| {
            Problem::new(
                format!("{} is neither a bundled agent nor a player in Machĭna", self.agent),
                "start it yourself, with the server's address in ARENA_HOST and ARENA_PORT",
            )
        })??;
        Ok((config, Mind::Machina(Box::new(player.start(seed)))))
    }
}

enum Mind {
    Bundled(Box<dyn Bot>),
    Machina(Box<Playing>),
}

impl Mind {
    fn answer(&mut self, message: Message<'_>) -> Result<String> {
        match self {
            Self::Bundled(bot) => {
                let mut action = String::new();
                bot.answer(message, &mut action);
                bot.take_fault().map_or(Ok(action), |fault| Err(fault.into()))
            }
            Self::Machina(playing) => {
                let action = player::answer(playing, message.as_bytes());
                for line in playing.take_printed() {
                    output::print(&(visible_text(&line) + "\n"))?;
                }
                action.map_err(Failure::Failed)
            }
        }
    }
}
