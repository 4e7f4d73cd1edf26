//! The turn barrier: prompting every agent, and waiting until each has answered or run out of time.
//!
//! One task polls every seat, so a turn costs each agent one write and one read.
//!
//! Launched agents share this machine, so they take turns: each gets its message when the one before
//! has answered. If it takes more than a moment, the others are frozen and only then does its clock
//! start. So no agent can spend another's time, whether on its own turn or in the background.

mod chair;

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use arena_games::Seat;
use chair::{Chair, Phase};
use tokio::time::Sleep;

use crate::{Note, Play, Player, Referee, Turn};

/// How often a waiting match looks up, to save its replay and to say whom it awaits.
pub(crate) const HEARTBEAT: Duration = Duration::from_millis(100);

/// What ended a call to [`Barrier::poll_turn`].
pub(crate) enum Progress {
    Complete,
    /// The turn may still be waiting.
    Heartbeat,
}

pub(crate) struct Barrier {
    /// A seat is empty once its agent has been handed back.
    chairs: Vec<Option<Chair>>,
    awaited: Vec<Seat>,
    pub turn: Turn,
    /// Set for the next heartbeat or deadline. It is moved only when it must ring sooner, and
    /// rings harmlessly if that deadline was met.
    alarm: Pin<Box<Sleep>>,
    next_beat: Instant,
}

impl Barrier {
    pub fn new(players: Vec<Player>, referee: &Referee) -> Self {
        let chair = |(seat, player)| Some(Chair::new(seat, player, referee.terms().clock));
        let next_beat = Instant::now() + HEARTBEAT;
        Self {
            chairs: referee.seats().zip(players).map(chair).collect(),
            awaited: Vec::new(),
            turn: Turn::default(),
            alarm: Box::pin(tokio::time::sleep_until(next_beat.into())),
            next_beat,
        }
    }

    pub fn take_player(&mut self, seat: Seat) -> Option<Player> {
        self.chairs[seat.index()].take().map(|chair| chair.player)
    }

    /// The agents that have been prompted and have not answered.
    pub fn thinking(&self) -> Vec<Seat> {
        self.awaited_chairs()
            .filter(|chair| chair.phase != Phase::Queued)
            .map(|chair| chair.seat)
            .collect()
    }

    fn awaited_chairs(&self) -> impl Iterator<Item = &Chair> {
        self.awaited.iter().filter_map(|seat| self.chairs[seat.index()].as_ref())
    }

    /// Starts a new turn. With a fixed tick, it lasts until `tick_end`.
    pub fn open_turn(&mut self, referee: &mut Referee, tick_end: Option<Instant>) {
        self.turn.notes.clear();
        self.turn.plays.clear();
        self.turn.plays.resize(self.chairs.len(), Play::Absent);
        self.awaited.clear();
        for chair in self.chairs.iter_mut().flatten() {
            if referee.awaits(chair.seat) {
                self.awaited.push(chair.seat);
                (chair.phase, chair.tick_end) = (Phase::Queued, tick_end);
                if !chair.shares_processor() {
                    chair.prompt(referee);
                }
            }
        }
    }

    pub fn poll_turn(&mut self, cx: &mut Context<'_>, referee: &mut Referee) -> Poll<Progress> {
        let rang = self.alarm.as_mut().poll(cx).is_ready().then(Instant::now);
        if let Some(now) = rang {
            self.clear_the_processor(now);
        }
        let mut processor_is_taken = false;
        self.awaited.retain(|seat| {
            let Some(chair) = &mut self.chairs[seat.index()] else { return false };
            if chair.phase == Phase::Queued {
                if processor_is_taken {
                    return true;
                }
                chair.prompt(referee);
            }
            let pending = chair.poll(cx, rang, referee, &mut self.turn).is_pending();
            processor_is_taken |= pending && chair.shares_processor();
            pending
        });

        let beat = rang.filter(|&now| now >= self.next_beat);
        if let Some(now) = beat {
            self.next_beat = now + HEARTBEAT;
        }
        let wanted =
            self.awaited_chairs().filter_map(Chair::due).fold(self.next_beat, Instant::min);
        if rang.is_some() || wanted < self.alarm.deadline().into_std() {
            self.alarm.as_mut().reset(wanted.into());
            // An alarm that has rung has forgotten whom to wake.
            if self.alarm.as_mut().poll(cx).is_ready() {
                cx.waker().wake_by_ref();
            }
        }
        match (beat, self.awaited.is_empty()) {
            (Some(_), _) => Poll::Ready(Progress::Heartbeat),
            (None, true) => Poll::Ready(Progress::Complete),
            (None, false) => Poll::Pending,
        }
    }

    /// Gives an agent that has taken more than a moment the processor to itself.
    fn clear_the_processor(&mut self, now: Instant) {
        let slow = self
            .awaited_chairs()
            .find(|chair| matches!(chair.phase, Phase::Unclocked(end) if end <= now));
        let Some(slow) = slow.map(|chair| chair.seat) else { return };
        for chair in self.chairs.iter_mut().flatten() {
            chair.player.set_frozen(chair.seat != slow);
        }
        if let Some(chair) = &mut self.chairs[slow.index()] {
            chair.start_clock();
        }
    }

    /// Completes the record of the turn with why agents left, and what they sent and printed.
    pub async fn close_turn(&mut self, referee: &Referee) {
        for note in &mut self.turn.notes {
            if let Note::Left(seat, exit) = note
                && let Some(chair) = &mut self.chairs[seat.index()]
            {
                *exit = chair.player.put_out(exit.clone()).await;
            }
        }
        for chair in self.chairs.iter_mut().flatten() {
            chair.add_notes(referee, &mut self.turn.notes);
        }
    }
}
