//! The agents that come with the arena. Each sees only the messages that any client would, and
//! plays the same way again for the same seed.

pub mod hunt;
mod mastermind;
mod snake;
mod wumpus;

use arena_client::{Client, Error, Message};

/// An agent of any game.
pub trait Bot: Send {
    /// Appends the text that follows `#T` in the answer to this message.
    fn answer(&mut self, message: Message<'_>, action: &mut String);
}

/// A bundled agent.
#[derive(Clone, Copy, Debug)]
pub struct Bundled {
    /// What users call it.
    pub name: &'static str,
    /// How it plays, in one line.
    pub about: &'static str,
    /// Makes one from a seed.
    pub make: fn(u64) -> Box<dyn Bot>,
}

/// The bundled agents of one game.
#[derive(Clone, Copy, Debug)]
pub struct Roster {
    /// The game's name.
    pub game: &'static str,
    /// From the weakest to the strongest.
    pub agents: &'static [Bundled],
    /// The name of the one for a beginner to beat.
    pub first_rival: &'static str,
    /// The names of those that play in the demo.
    pub demo: &'static [&'static str],
}

/// The bundled agents of every game.
pub static ROSTERS: &[Roster] = &[hunt::ROSTER, snake::ROSTER, wumpus::ROSTER, mastermind::ROSTER];

/// Answers every message on a connection, up to the last.
pub fn serve(bot: &mut dyn Bot, mut client: Client) -> Result<(), Error> {
    let mut action = String::new();
    while let Some(message) = client.receive()? {
        if !message.is_last() {
            action.clear();
            bot.answer(message, &mut action);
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
