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

use crate::{Error, native};

/// Plays one match on the server that [`discover`](crate::Endpoint::discover) finds, asking
/// `agent` for each action.
///
/// `agent` also sees the last message, whose [`Percept::end`] is set; that answer is not sent.
///
/// Fails if it cannot connect, gets no seat, is seated in another game, or loses the connection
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
    let mut percept = Percept::default();
    native::run("HUNT", name, |message| {
        percept.read(message);
        agent(&percept)
    })
}
