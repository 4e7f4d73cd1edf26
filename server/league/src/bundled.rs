//! Giving a bundled agent a seat.

use std::sync::Arc;

use arena_agents::{Bundled, ROSTERS, Roster};
use arena_client::Message;
use arena_games::{Game, Problem};
use arena_host::{Agent, Responder};

/// The bundled agents of a game.
pub fn roster(game: &dyn Game) -> &'static Roster {
    ROSTERS.iter().find(|roster| roster.game == game.name()).expect("every game has agents")
}

/// The bundled agent of this name.
pub fn find(game: &dyn Game, name: &str) -> Result<&'static Bundled, Problem> {
    let agents = roster(game).agents;
    let found = agents.iter().find(|agent| agent.name == name);
    found.ok_or_else(|| {
        Problem::unknown("bundled agent", name, agents.iter().map(|agent| agent.name))
    })
}

/// A bundled agent that runs inside this process.
pub fn in_process(agent: &'static Bundled) -> Agent {
    Agent::Local(Arc::new(|seed| -> Box<dyn Responder> {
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
