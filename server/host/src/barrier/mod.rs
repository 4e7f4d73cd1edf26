//! The turn barrier: prompting every agent, and waiting until each has answered or run out of time.
//!
//! One task polls every seat, so a turn costs each agent one write and one read.
//!
//! Launched agents share this machine, so they take turns: each gets its message when the one before
//! has answered. If it takes more than a moment, the others are frozen and only then does its clock
//! start. The time that its own supervisor takes is given back. So no agent can spend another's time, whether on its own turn or in the background.

mod lending;
mod seat;

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use arena_games::{Fault, Seat};
use seat::{Phase, SeatState};
use tokio::time::Sleep;

use crate::{Note, Play, Referee, SeatedAgent, Sleepers, Turn};

/// How often a waiting match looks up, to save its replay and to say whom it awaits.
pub(crate) const HEARTBEAT: Duration = Duration::from_millis(100);

/// What ended a call to [`Barrier::poll_turn`].
pub(crate) enum Progress {
    Complete,
    /// The turn may still be waiting.
    Heartbeat,
    /// It waits for this agent alone, which is asleep and is likely to stay so.
    Hang(Seat),
}

pub(crate) struct Barrier {
    /// A seat is empty once its agent has been handed back.
    states: Vec<Option<SeatState>>,
    awaited: Vec<Seat>,
    /// The agent whose clock starts when the others are frozen.
    awaiting_freeze: Option<Seat>,
    pub turn: Turn,
    /// Set for the next heartbeat or deadline. It is moved only when it must ring sooner, and
    /// rings harmlessly if that deadline was met.
    alarm: Pin<Box<Sleep>>,
    next_beat: Instant,
    /// Replying to questions keeps the runtime from looking at its timers, so then the time is read here.
    reads_the_time: bool,
    /// Only a match that shares its core has these.
    pub sleepers: Option<Sleepers>,
    has_core_since: Instant,
}

impl Barrier {
    pub fn new(agents: Vec<SeatedAgent>, referee: &Referee, is_observed: bool) -> Self {
        let clock = referee.terms().clock;
        let state = |(seat, agent)| Some(SeatState::new(seat, agent, clock, is_observed));
        let next_beat = Instant::now() + HEARTBEAT;
        let reads_the_time = agents.iter().any(|agent| agent.inbox.takes_questions);
        let states: Vec<Option<SeatState>> = referee.seats().zip(agents).map(state).collect();
        let is_measured = states.iter().flatten().any(|state| state.is_measured);
        let answer_times = vec![None; if is_measured { states.len() } else { 0 }];
        Self {
            reads_the_time,
            states,
            awaited: Vec::new(),
            awaiting_freeze: None,
            turn: Turn { answer_times, ..Turn::default() },
            alarm: Box::pin(tokio::time::sleep_until(next_beat.into())),
            next_beat,
            sleepers: None,
            has_core_since: Instant::now(),
        }
    }

    pub fn take_agent(&mut self, seat: Seat) -> Option<SeatedAgent> {
        self.states[seat.index()].take().map(|state| state.agent)
    }

    /// Makes the agents of a resumed match fit the state that their seats were left in.
    pub fn take_over(&mut self, referee: &mut Referee) {
        let is_on_the_wall = referee.terms().clock.is_on_the_wall();
        for SeatState { seat, agent, .. } in self.states.iter_mut().flatten() {
            if referee.is_lagging(*seat) {
                // The seat gets no message until the answer that it owes has come.
                agent.inbox.buffer.extend_from_slice(b"#T ?\0");
            } else if is_on_the_wall && agent.is_a_person && !referee.awaits(*seat) {
                // A person must see the game before its next event.
                agent.send(|out| referee.write_recap(*seat, out));
            }
        }
    }

    /// A fault in the rules that an agent's search or question has led to.
    pub fn take_fault(&mut self) -> Option<Fault> {
        self.states.iter_mut().flatten().find_map(|state| state.agent.fault.take())
    }

    /// Whether a person or a debugger has a seat.
    pub fn has_untimed_seat(&self) -> bool {
        self.states.iter().flatten().any(|state| !state.agent.is_timed)
    }

    /// On the wall clock, any agent may answer at any time. Ready once one has, or has left.
    pub fn poll_any(&mut self, cx: &mut Context<'_>, referee: &mut Referee) -> Poll<()> {
        let mut has_news = false;
        for state in self.states.iter_mut().flatten() {
            state.agent.set_frozen(false);
            if referee.exit(state.seat).is_none() {
                has_news |= state.poll_freely(cx, referee, &mut self.turn);
            }
        }
        if has_news { Poll::Ready(()) } else { Poll::Pending }
    }

    /// The agents that have been prompted and have not answered.
    pub fn thinking(&self) -> Vec<Seat> {
        self.awaited_states()
            .filter(|state| state.phase != Phase::Queued)
            .map(|state| state.seat)
            .collect()
    }

    fn awaited_states(&self) -> impl Iterator<Item = &SeatState> {
        self.awaited.iter().filter_map(|seat| self.states[seat.index()].as_ref())
    }

    /// Starts a new turn. With a fixed tick, it lasts until `tick_end`.
    pub fn open_turn(&mut self, referee: &mut Referee, tick_end: Option<Instant>) {
        self.turn.notes.clear();
        self.turn.drawn.clear();
        self.turn.answer_times.fill(None);
        self.turn.plays.clear();
        self.turn.plays.resize(self.states.len(), Play::Absent);
        self.awaited.clear();
        for state in self.states.iter_mut().flatten() {
            if referee.awaits(state.seat) {
                self.awaited.push(state.seat);
                (state.phase, state.tick_end) = (Phase::Queued, tick_end);
                if !state.shares_processor() {
                    state.prompt(referee);
                }
            }
        }
    }

    pub fn poll_turn(&mut self, cx: &mut Context<'_>, referee: &mut Referee) -> Poll<Progress> {
        let is_due = self.reads_the_time && Instant::now() >= self.alarm.deadline().into_std();
        let rang = (is_due || self.alarm.as_mut().poll(cx).is_ready()).then(Instant::now);
        if let Some(now) = rang {
            self.clear_the_processor(now);
        }
        self.start_clock_when_clear(cx);
        let mut processor_is_taken = false;
        self.awaited.retain(|seat| {
            let Some(state) = &mut self.states[seat.index()] else { return false };
            if state.phase == Phase::Queued {
                if processor_is_taken {
                    return true;
                }
                state.prompt(referee);
            }
            let pending = state.poll(cx, rang, referee, &mut self.turn).is_pending();
            processor_is_taken |= pending && state.shares_processor();
            pending
        });

        let beat = rang.filter(|&now| now >= self.next_beat);
        if let Some(now) = beat {
            self.next_beat = now + HEARTBEAT;
        }
        let wanted =
            self.awaited_states().filter_map(SeatState::due).fold(self.next_beat, Instant::min);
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
            (None, false) => {
                self.poll_sleeper(cx).map_or(Poll::Pending, |seat| Progress::Hang(seat).into())
            }
        }
    }

    /// Gives an agent that has taken more than a moment the processor to itself.
    fn clear_the_processor(&mut self, now: Instant) {
        let slow = self
            .awaited_states()
            .find(|state| matches!(state.phase, Phase::Unclocked(end) if end <= now));
        let Some(slow) = slow.map(|state| state.seat) else { return };
        for state in self.states.iter_mut().flatten() {
            state.agent.set_frozen(state.seat != slow);
        }
        if let Some(state) = &mut self.states[slow.index()] {
            state.phase = Phase::AwaitingFreeze;
            self.awaiting_freeze = Some(slow);
        }
    }

    fn start_clock_when_clear(&mut self, cx: &mut Context<'_>) {
        let Some(slow) = self.awaiting_freeze else { return };
        if self.states.iter_mut().flatten().all(|state| state.agent.poll_frozen(cx).is_ready()) {
            self.awaiting_freeze = None;
            // It may have answered meanwhile.
            let state = self.states[slow.index()].as_mut();
            if let Some(state) = state.filter(|state| state.phase == Phase::AwaitingFreeze) {
                state.start_clock();
                self.sleepers.iter().for_each(|sleepers| state.watch_for_sleep(sleepers));
            }
        }
    }

    /// Completes the record of the turn with why agents left, and what they sent and printed.
    pub async fn close_turn(&mut self, referee: &Referee) {
        for note in &mut self.turn.notes {
            if let Note::Left(seat, exit) = note
                && let Some(state) = &mut self.states[seat.index()]
            {
                *exit = state.agent.put_out(exit.clone()).await;
            }
        }
        for state in self.states.iter_mut().flatten() {
            state.add_notes(referee, &mut self.turn);
        }
    }
}
