//! Whoever sits in a seat: a socket, perhaps with a process behind it, or an agent in this process.

mod leaving;
mod reading;
mod responder;

use std::{
    sync::mpsc::Receiver,
    task::{Context, Poll, Waker},
    time::Duration,
};

use arena_games::{Fault, LookAhead, Setup};
use arena_runner::Process;
pub(crate) use leaving::{TIME_TO_EXIT, end_because};
pub use responder::{Responder, Trouble};

use crate::{Exit, inbox::Inbox, net::Connection};

enum Link {
    Remote(Connection),
    Local { agent: Box<dyn Responder>, message: Vec<u8>, reply: Vec<u8> },
    Closed,
}

/// An agent that is ready to take a seat.
pub struct SeatedAgent {
    link: Link,
    pub(crate) inbox: Inbox,
    pub(crate) process: Option<Box<Process>>,
    /// Why it cannot play at all.
    pub(crate) absent: Option<Exit>,
    /// The part of its first turn's time that it took to connect.
    pub(crate) start_up: Duration,
    pub(crate) is_timed: bool,
    pub(crate) is_a_person: bool,
    /// Whether what it writes outlasts the match.
    pub(crate) keeps_its_files: bool,
    /// The longest that it has kept a turn waiting, after the first.
    pub(crate) slowest_answer: Option<Duration>,
    look_ahead: Option<Box<dyn LookAhead>>,
    /// Only an agent on a thread of this process has these.
    reports: Option<Receiver<Trouble>>,
    /// The answer that has come is too late to be played.
    pub(crate) is_late: bool,
    /// A fault in the rules that its search, or one of its questions, has led to.
    pub(crate) fault: Option<Fault>,
}

impl SeatedAgent {
    fn new(link: Link, inbox: Inbox) -> Self {
        Self {
            link,
            inbox,
            process: None,
            absent: None,
            start_up: Duration::ZERO,
            is_timed: true,
            is_a_person: false,
            keeps_its_files: false,
            slowest_answer: None,
            look_ahead: None,
            reports: None,
            is_late: false,
            fault: None,
        }
    }

    pub(crate) fn remote(connection: Connection, inbox: Inbox) -> Self {
        Self::new(Link::Remote(connection), inbox)
    }

    pub(crate) fn launched(connection: Connection, process: Process, start_up: Duration) -> Self {
        Self { start_up, ..Self::remote(connection, Inbox::default()).with_process(process) }
    }

    pub(crate) fn local(agent: Box<dyn Responder>) -> Self {
        Self::new(Link::Local { agent, message: Vec::new(), reply: Vec::new() }, Inbox::default())
    }

    pub(crate) fn relayed(connection: Connection, reports: Receiver<Trouble>) -> Self {
        Self { reports: Some(reports), ..Self::remote(connection, Inbox::default()) }
    }

    pub(crate) fn absent(exit: Exit) -> Self {
        Self { absent: Some(exit), ..Self::new(Link::Closed, Inbox::default()) }
    }

    pub(crate) fn with_process(self, process: Process) -> Self {
        Self { process: Some(Box::new(process)), ..self }
    }

    /// Gives it a name, unless it has sent one.
    #[must_use]
    pub fn named(mut self, name: &str) -> Self {
        self.inbox.name.get_or_insert_with(|| name.to_owned());
        self
    }

    /// Makes it keep its name, whatever it sends.
    #[must_use]
    pub fn unable_to_rename(mut self) -> Self {
        self.inbox.name_is_fixed = true;
        self
    }

    /// Frees it from the clock, as a person or a debugger needs.
    #[must_use]
    pub fn untimed(self) -> Self {
        Self { is_timed: false, ..self }
    }

    /// Says that a person plays it, so a long wait for it is no cause for a warning.
    pub fn mark_as_a_person(&mut self) {
        self.is_a_person = true;
    }

    /// Says that a person will watch this match. Its drawings get more room, and a bundled agent draws.
    pub fn watch(&mut self) {
        self.inbox.easel.is_watched = true;
        if let Link::Local { agent, .. } = &mut self.link {
            agent.show_beliefs();
        }
    }

    /// Whether it is a program outside the arena, so that its time says something.
    pub(crate) fn is_outside(&self) -> bool {
        matches!(self.link, Link::Remote(_)) && !self.is_relayed() && !self.is_a_person
    }

    /// Lets it ask what would follow a move, if the game allows that. Call it before any clock runs.
    pub(crate) fn offer_look_ahead(&mut self, setup: &dyn Setup, seed: u32) -> Result<(), Fault> {
        if matches!(self.link, Link::Remote(_)) && !self.is_relayed() {
            self.look_ahead = setup.look_ahead(seed.into())?;
            self.inbox.takes_questions = self.look_ahead.is_some();
        }
        Ok(())
    }

    /// Drops the answer that has come, as [`Inbox::consume`] does, and the states that led to it.
    pub(crate) fn consume(&mut self, usual: Option<&[u8]>) {
        self.inbox.consume(usual);
        self.look_ahead.iter_mut().for_each(|look_ahead| look_ahead.forget());
    }

    pub(crate) fn is_relayed(&self) -> bool {
        self.reports.is_some()
    }

    /// How many bytes it has not made room for.
    pub(crate) fn unsent(&self) -> usize {
        if let Link::Remote(connection) = &self.link { connection.outbox.len() } else { 0 }
    }

    pub(crate) fn set_frozen(&mut self, frozen: bool) {
        if let Some(process) = &mut self.process {
            process.set_frozen(frozen);
        }
    }

    /// Ready once every order to freeze it has taken effect.
    pub(crate) fn poll_frozen(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.process.as_mut().map_or(Poll::Ready(()), |process| process.poll_frozen(cx))
    }

    /// The processor time that watching over it has taken so far.
    pub(crate) fn overhead(&self) -> Duration {
        self.process.as_ref().and_then(|process| process.overhead()).unwrap_or_default()
    }

    /// Sends the message that `write` appends.
    pub(crate) fn send(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        match &mut self.link {
            Link::Remote(connection) => {
                let start = connection.outbox.len();
                write(&mut connection.outbox);
                if let Some(look_ahead) = &mut self.look_ahead {
                    look_ahead.hear(&connection.outbox[start..]);
                }
                // What does not fit now goes out while its answer is awaited.
                let _ = connection.poll_flush(&mut Context::from_waker(Waker::noop()));
            }
            Link::Local { agent, message, reply } => {
                message.clear();
                reply.clear();
                write(message);
                agent.respond(message, reply);
                if let Some(Trouble::Rules(fault)) = agent.take_trouble() {
                    self.fault = Some(fault);
                }
                self.inbox.buffer.extend_from_slice(reply);
            }
            Link::Closed => {}
        }
    }
}
