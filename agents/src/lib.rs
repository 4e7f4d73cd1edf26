//! The agents that come with the arena. Each sees only the messages that any client would, and
//! plays the same way again for the same seed.

pub mod general;
pub mod hunt;
mod mastermind;
mod snake;
mod wumpus;

use std::sync::Arc;

use arena_client::{
    Client, Error, Message,
    draw::{self, Drawing},
};
use arena_rules::{Fault, Rules};

/// An agent of any game.
pub trait Bot: Send {
    /// Appends the text that follows `#T` in the answer to this message.
    fn answer(&mut self, message: Message<'_>, action: &mut String);

    /// Adds what it believed when it gave its last answer.
    fn draw(&self, _drawing: &mut Drawing) {}

    /// A fault that its search has met in the rules.
    fn take_fault(&mut self) -> Option<Fault> {
        None
    }
}

/// How a bundled agent is made.
#[derive(Clone, Copy, Debug)]
pub enum Make {
    /// It knows its game.
    FromSeed(fn(u64) -> Box<dyn Bot>),
    /// It is given a description.
    General(general::Strategy),
}

/// A bundled agent.
#[derive(Clone, Copy, Debug)]
pub struct Bundled {
    /// What users call it.
    pub name: &'static str,
    /// How it plays, in one line.
    pub about: &'static str,
    /// How one is made.
    pub make: Make,
}

impl Bundled {
    /// Makes one from a seed. One that plays any described game also needs the rules, and about how many
    /// nanoseconds it may search for a move.
    ///
    /// # Panics
    /// If it needs those and is not given them.
    pub fn bot(&self, seed: u64, described: Option<(&Arc<dyn Rules>, u64)>) -> Box<dyn Bot> {
        match self.make {
            Make::FromSeed(make) => make(seed),
            Make::General(strategy) => {
                let (rules, effort) = described.expect("only a described game has these agents");
                Box::new(general::Player::new(strategy, rules, seed, effort))
            }
        }
    }
}

/// The bundled agents of one game.
#[derive(Clone, Copy, Debug)]
pub struct Roster {
    /// The game's name.
    pub game: &'static str,
    /// From the weakest to the strongest, and then any that is only for some kinds of play.
    pub agents: &'static [Bundled],
    /// The name of the one for a beginner to beat.
    pub first_rival: &'static str,
    /// The names of those that play in the demo.
    pub demo: &'static [&'static str],
}

/// The bundled agents of every game that is written in Rust.
pub static ROSTERS: &[Roster] = &[hunt::ROSTER, snake::ROSTER, wumpus::ROSTER, mastermind::ROSTER];

/// Answers every message on a connection, up to the last. Drawing takes longer than most of them think.
pub fn serve(bot: &mut dyn Bot, mut client: Client, draws: bool) -> Result<(), Error> {
    let (mut action, mut drawing) = (String::new(), Drawing::default());
    while let Some(message) = client.receive()? {
        if !message.is_last() {
            action.clear();
            bot.answer(message, &mut action);
            if draws {
                drawing.clear();
                bot.draw(&mut drawing);
                draw::add(&drawing);
            }
            client.answer(&action)?;
        }
    }
    Ok(())
}

/// Always gives this answer.
struct Constant(char);

impl Bot for Constant {
    fn answer(&mut self, _: Message<'_>, action: &mut String) {
        action.push(self.0);
    }
}

/// The answer for a direction, in the games that have one.
fn compass_letter(heading: arena_client::hunt::Heading) -> char {
    ['N', 'E', 'S', 'W'][heading as usize]
}
