//! What is the same for every match of a batch.

use std::sync::Arc;

use arena_agents::{Bundled, ROSTERS};
use arena_games::{
    Game, MAX_AGENTS, MAX_TURNS, Problem, Setup, Source, Spec, hunt::HuntSetup, settings::Settings,
};

use crate::observation::Encoder;

pub enum Venue {
    /// The matches of HUNT take these in turn.
    Mazes(Vec<HuntSetup>),
    Other(Arc<dyn Setup>),
}

pub struct Terms {
    pub game: Arc<dyn Game>,
    pub venue: Venue,
    /// The first seats are the caller's, and the opponents have the rest.
    pub agents: usize,
    pub opponents: Vec<&'static Bundled>,
    /// One that has read nothing yet.
    pub encoder: Encoder,
    /// How many numbers make an action, in a game where that is a list.
    pub pegs: Option<usize>,
    /// The reward for each of an agent's [discoveries](Encoder::discoveries).
    pub bonus: f64,
}

/// Terms as Python gives them.
pub struct Wishes {
    pub game: String,
    /// The name and the bytes of each.
    pub mazes: Vec<(String, Vec<u8>)>,
    /// A JSON object, with `turns` and `rules`.
    pub settings: String,
    pub agents: usize,
    /// Without a list, the game's first rival plays.
    pub opponents: Option<Vec<String>>,
    pub bonus: f64,
}

impl Terms {
    pub fn new(wishes: &Wishes) -> Result<Self, Problem> {
        let (game, encoder) = (arena_games::find(&wishes.game)?, Encoder::new(&wishes.game)?);
        let (agents, opponents) = (wishes.agents, opponents(wishes)?);
        let count = agents.saturating_add(opponents.len());
        if agents == 0 || count > MAX_AGENTS {
            let fix = format!("give from 1 to {MAX_AGENTS} agents");
            return Err(Problem::new("that is no match", fix));
        }
        if wishes.bonus != 0.0 && encoder.discoveries().is_none() {
            let cause =
                format!("{} has no bonus, since its score changes during play", game.name());
            return Err(Problem::new(cause, "leave `bonus` out"));
        }
        let json = serde_json::from_str(&wishes.settings)
            .map_err(|error| Problem::new(error.to_string(), "use finite numbers"))?;
        let settings = Settings::from_json(&json, "settings");
        let turns = settings.root().whole("turns", 1..=MAX_TURNS)?.unwrap_or(game.default_turns());
        let spec = |maze| Spec { turns, maze, settings: settings.root() };
        let in_maze = |(name, bytes): &(String, Vec<u8>)| {
            let setup = HuntSetup::new(spec(Some(Source::decode(name, bytes))))?;
            setup.admits(count).map(|()| setup)
        };
        let (venue, pegs) = match (&encoder, &wishes.mazes[..]) {
            (Encoder::Hunt(_), []) => return Err(Problem::new("that is no match", "give a maze")),
            (Encoder::Hunt(_), mazes) => {
                (Venue::Mazes(mazes.iter().map(in_maze).collect::<Result<_, _>>()?), None)
            }
            (_, []) => {
                let setup = game.configure(spec(None))?;
                setup.admits(count)?;
                let pegs = setup.settings()["rules"]["code_length"].as_u64();
                (Venue::Other(setup), pegs.map(|pegs| pegs as usize))
            }
            _ => return Err(Problem::new(format!("{} has no maze", game.name()), "leave it out")),
        };
        settings.finish()?;
        Ok(Self { game, venue, agents, opponents, encoder, pegs, bonus: wishes.bonus })
    }

    /// The numbers in one turn's actions for one match.
    pub fn numbers(&self) -> usize {
        self.agents * self.pegs.unwrap_or(1)
    }

    /// The bytes of one match's observations.
    pub fn bytes(&self) -> usize {
        self.agents * self.encoder.size()
    }
}

fn opponents(wishes: &Wishes) -> Result<Vec<&'static Bundled>, Problem> {
    let roster = ROSTERS.iter().find(|it| it.game == wishes.game).expect("each game has agents");
    let find = |name: &str| {
        let names = roster.agents.iter().map(|agent| agent.name);
        let found = roster.agents.iter().find(|agent| agent.name == name);
        found.ok_or_else(|| Problem::unknown("bundled agent", name, names))
    };
    match &wishes.opponents {
        Some(names) => names.iter().map(|name| find(name)).collect(),
        None => Ok(vec![find(roster.first_rival)?]),
    }
}
