//! Giving a bundled agent a seat.

use std::sync::Arc;

use arena_agents::{Bot, Bundled, ROSTERS, Roster, general};
use arena_client::{Message, draw::Drawing};
use arena_games::{Game, Problem, Setup};
use arena_host::{Agent, Responder, Trouble};

/// The bundled agents of a game.
pub fn roster(game: &dyn Game) -> &'static Roster {
    if game.rules().is_some() {
        return &general::ROSTER;
    }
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

/// Makes a bundled agent for one match.
pub fn bot(agent: &Bundled, setup: &dyn Setup, seed: u64) -> Box<dyn Bot> {
    agent.bot(seed, setup.game().rules().map(|rules| (rules, setup.effort())))
}

/// A bundled agent that runs inside this process.
pub fn in_process(agent: &'static Bundled) -> Agent {
    seat(|setup, seed| bot(agent, setup, seed))
}

/// The same for any bot that is made from a seed.
pub(crate) fn seat(
    make: impl Fn(&dyn Setup, u64) -> Box<dyn Bot> + Send + Sync + 'static,
) -> Agent {
    Agent::Local(Arc::new(move |setup, _, seed| {
        Box::new(InProcess {
            bot: make(&**setup, seed.into()),
            action: String::new(),
            drawing: None,
        })
    }))
}

struct InProcess {
    bot: Box<dyn Bot>,
    action: String,
    /// Only one that is watched draws.
    drawing: Option<Drawing>,
}

impl Responder for InProcess {
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>) {
        let message = Message::new(message);
        if !message.is_last() && !message.as_bytes().starts_with(b"#X") {
            self.action.clear();
            self.bot.answer(message, &mut self.action);
            if let Some(drawing) = &mut self.drawing {
                drawing.clear();
                self.bot.draw(drawing);
                reply.extend_from_slice(drawing.as_bytes());
            }
            reply.extend(b"#T ".iter().chain(self.action.as_bytes()).chain(b"\0"));
        }
    }

    fn show_beliefs(&mut self) {
        self.drawing = Some(Drawing::default());
    }

    fn take_trouble(&mut self) -> Option<Trouble> {
        self.bot.take_fault().map(Trouble::Rules)
    }
}
