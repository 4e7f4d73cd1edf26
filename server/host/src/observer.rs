//! Following a match from outside. Observers are told what happened, and can change nothing.

use std::sync::{
    atomic::{AtomicU64, Ordering},
    mpsc::Sender,
};

use arena_games::Seat;

use crate::{Note, Referee, SeatStart, Terms, Turn, WaitingAgent};

/// Something that follows a match, such as a replay file or a view.
pub trait Observer: Send {
    /// The match starts.
    fn begin(&mut self, referee: &Referee, seats: &[SeatStart]);

    /// The referee has just applied this turn.
    fn turn(&mut self, referee: &Referee, turn: &Turn);

    /// Called several times a second, with the agents that have kept the turn waiting.
    fn heartbeat(&mut self, awaited: &[Seat]);

    /// The match is over. `notes` is what the agents sent and printed after their last message.
    fn end(&mut self, referee: &Referee, notes: &[Note]);
}

/// What a live view is told.
pub enum Event {
    /// Who holds a seat in the lobby.
    Lobby(Vec<WaitingAgent>),
    /// See [`Observer::begin`].
    Begin(Terms, Vec<SeatStart>),
    /// See [`Observer::turn`].
    Turn(Turn),
    /// See [`Observer::heartbeat`].
    Awaiting(Vec<Seat>),
    /// See [`Observer::end`].
    End {
        /// Whether a person stopped the match.
        interrupted: bool,
        /// The agents' last words.
        notes: Vec<Note>,
    },
    /// A line of the log.
    Log(String),
}

/// Passes a match on to another thread. The match goes on if that thread has stopped listening.
#[derive(Clone, Debug)]
pub struct Broadcast(pub Sender<Event>);

impl Broadcast {
    /// Sends one event.
    pub fn send(&self, event: Event) {
        let _ = self.0.send(event);
    }
}

impl Observer for Broadcast {
    fn begin(&mut self, referee: &Referee, seats: &[SeatStart]) {
        self.send(Event::Begin(referee.terms().clone(), seats.to_vec()));
    }

    fn turn(&mut self, _: &Referee, turn: &Turn) {
        self.send(Event::Turn(turn.clone()));
    }

    fn heartbeat(&mut self, awaited: &[Seat]) {
        self.send(Event::Awaiting(awaited.to_vec()));
    }

    fn end(&mut self, referee: &Referee, notes: &[Note]) {
        self.send(Event::End { interrupted: referee.outcome().interrupted, notes: notes.to_vec() });
    }
}

/// Adds a match's turns to a count that another thread reads, at each heartbeat.
#[derive(Debug)]
pub struct TurnCounter<'a> {
    total: &'a AtomicU64,
    unreported: u64,
}

impl<'a> TurnCounter<'a> {
    /// Counts into `total`.
    pub fn new(total: &'a AtomicU64) -> Self {
        Self { total, unreported: 0 }
    }
}

impl Observer for TurnCounter<'_> {
    fn begin(&mut self, _: &Referee, _: &[SeatStart]) {}

    fn turn(&mut self, _: &Referee, _: &Turn) {
        self.unreported += 1;
    }

    fn heartbeat(&mut self, _: &[Seat]) {
        self.total.fetch_add(std::mem::take(&mut self.unreported), Ordering::Relaxed);
    }

    fn end(&mut self, _: &Referee, _: &[Note]) {
        self.heartbeat(&[]);
    }
}
