use std::{
    net::{Ipv4Addr, SocketAddr},
    thread,
};

use arena_client::{Client, Endpoint};
use arena_games::{Seat, Setup, agent_seed};
use arena_host::{Clock, Network};
use clap::Args;

use super::serve::serve;
use crate::{
    bundled,
    config::{NetworkFlags, SettingFlags},
    failure::{Failure, Result},
    single_match::ShowFlags,
};

#[derive(Debug, Args)]
pub struct Demo {
    #[command(flatten)]
    network: NetworkFlags,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    show: ShowFlags,
}

impl Demo {
    pub fn run(self) -> Result {
        let mut config = self.settings.load_with(Clock::TIMED, Network::ANY_PORT, &self.network)?;
        let (setup, seed) = (config.terms.setup.clone(), config.terms.seed);
        let demo = bundled::roster(setup.game()).demo;
        let seats = setup.game().outline().seats().unwrap_or(demo.len());
        // These agents count their effort, and some games are slow.
        if setup.game().rules().is_some() {
            config.terms.clock.turn_ms = 0;
        }
        let names: Vec<&str> = demo.iter().copied().cycle().take(seats).collect();
        let draw = self.show.replay.is_some() || !self.show.is_headless();
        serve(config, seats, None, &self.show, |address| {
            connect_agents(&*setup, &names, seed, address, draw)
        })
    }
}

/// Connects one after another, so that the seed fixes who gets which ID.
fn connect_agents(
    setup: &dyn Setup,
    names: &[&str],
    seed: u64,
    address: SocketAddr,
    draw: bool,
) -> Result {
    let host = if address.ip() == Ipv4Addr::UNSPECIFIED {
        Ipv4Addr::LOCALHOST.into()
    } else {
        address.ip()
    };
    let endpoint = Endpoint::new(host.to_string(), address.port());
    for (index, name) in names.iter().enumerate() {
        let mut bot = bundled::bot(
            bundled::find(setup.game(), name)?,
            setup,
            agent_seed(seed, Seat::from_index(index)).into(),
        );
        let client = Client::connect(&endpoint, name).map_err(|error| {
            Failure::failed(error.to_string(), "check that a firewall allows loopback")
        })?;
        // The server reports an agent that is cut off.
        let play = move || drop(arena_agents::serve(&mut *bot, client, draw));
        thread::Builder::new()
            .spawn(play)
            .map_err(|error| Failure::system("start an agent", &error))?;
    }
    Ok(())
}
