use std::net::SocketAddr;

use arena_games::MAX_AGENTS;
use arena_host::{Clock, Event, Listener, Lobby, Network, Password};
use arena_view::terminal::Waiting;
use clap::{Args, builder::RangedU64ValueParser};

use crate::{
    config::{Config, NetworkFlags, SettingFlags},
    failure::Result,
    log,
    single_match::{ShowFlags, SingleMatch},
};

#[derive(Debug, Args)]
pub struct Serve {
    /// How many clients to wait for, up to 256
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::from(1..=MAX_AGENTS as u64))]
    clients: usize,
    /// Admit only clients that send this word
    #[arg(long, value_name = "WORD", env = "ARENA_PASSWORD", hide_env_values = true)]
    password: Option<Password>,
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    show: ShowFlags,
}

impl Serve {
    pub fn run(self) -> Result {
        let layers = self.settings.layer(&self.network)?.for_agents(Some(self.clients));
        let game = layers.game_or_default()?;
        let config = layers.check(&*game, Clock::UNTIMED, Network::DEFAULT)?;
        if !config.network.listen.is_loopback() && self.password.is_none() {
            tracing::warn!(
                "anyone who can reach this machine can take a seat; --password prevents that"
            );
        }
        serve(config, self.clients, self.password, &self.show, |_| Ok(()))
    }
}

/// Waits for clients and plays. `once_bound` is given the address.
pub fn serve(
    Config { terms, network, .. }: Config,
    seats: usize,
    password: Option<Password>,
    show: &ShowFlags,
    once_bound: impl FnOnce(SocketAddr) -> Result,
) -> Result {
    terms.setup.admits(seats)?;
    let single = SingleMatch::new(show)?;
    let listener = single.runtime.block_on(async { Listener::bind(network) })?;
    let address = listener.address();
    log::say(&format!("listening on {address}"));
    once_bound(address)?;
    let played = single.play(Waiting { terms, seats, address: Some(address) }, async |view| {
        let mut lobby = Lobby::new(listener, password);
        let agents = lobby
            .gather(seats, |connected| {
                view.into_iter().for_each(|v| v.send(Event::Lobby(connected.to_vec())))
            })
            .await;
        tokio::spawn(lobby.turn_away_latecomers());
        Ok(agents)
    });
    played?.print(show.json)
}
