//! Agents inside this process.

use arena_games::Fault;

use crate::Exit;

/// An agent that runs inside this process. It still sees only messages.
pub trait Responder: Send {
    /// Appends what it would send in reply to one whole message.
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>);

    /// Someone will watch this match, so drawing is worth its time.
    fn show_beliefs(&mut self) {}

    /// What went wrong with its last reply, if anything.
    fn take_trouble(&mut self) -> Option<Trouble> {
        None
    }
}

/// What can go wrong with an agent inside this process. Only a [relayed](crate::Agent::Relayed) one can
/// be late or out.
#[derive(Debug)]
pub enum Trouble {
    /// Its search has met a fault in the rules.
    Rules(Fault),
    /// The reply stands for one that did not come in time.
    Late,
    /// It can play no further.
    Out(Exit),
}

impl<F: FnMut(&[u8], &mut Vec<u8>) + Send> Responder for F {
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>) {
        self(message, reply);
    }
}
