//! HUNT: what an agent perceives and what it can do.

mod action;
mod cell;
mod heading;
mod percept;
mod wire;

pub use action::Action;
pub use cell::{Cell, Item, Trap};
pub use heading::Heading;
pub use percept::{Blip, End, Enemy, Facing, Kill, Map, Percept, Start};

use crate::{Client, Endpoint, Error};

/// Plays one match on the server that [`Endpoint::discover`] finds, asking `agent` for each action.
///
/// `agent` also sees the last message, whose [`Percept::end`] is set; that answer is not sent.
///
/// Fails if it cannot connect, gets no seat, is seated in a described game, or loses the connection
/// before the last message.
///
/// ```no_run
/// use arena_client::hunt::{self, Action};
///
/// hunt::run("turret", |percept| match percept.enemy {
///     Some(_) => Action::Shoot,
///     None => Action::TurnLeft,
/// })?;
/// # Ok::<(), arena_client::Error>(())
/// ```
pub fn run(name: &str, mut agent: impl FnMut(&Percept) -> Action) -> Result<(), Error> {
    let mut client = Client::connect(&Endpoint::discover(), name)?;
    let mut percept = Percept::default();
    let mut is_first = true;
    while let Some(message) = client.receive()? {
        if std::mem::take(&mut is_first) && message.line('O').is_some() {
            return Err(Error::NotHunt);
        }
        percept.read(message);
        client.answer(agent(&percept))?;
    }
    Ok(())
}
