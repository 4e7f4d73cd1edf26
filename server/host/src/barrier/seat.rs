//! One seat's part in a turn.

use std::{
    task::{Context, Poll},
    time::{Duration, Instant},
};

use arena_games::Seat;
use tracing::warn;

use crate::{
    Clock, Exit, Note, Play, Referee, SeatedAgent, Sleepers, Status, Turn,
    clock::{MOST_REFUNDS, TimeLeft, Timer},
};

/// How long a launched agent thinks before the others are frozen, at most.
const MOMENT: Duration = Duration::from_millis(5);
/// How long a match without a clock waits for an agent that answers without reading.
const DEAF_LIMIT: Duration = Duration::from_secs(5);
/// How long a match waits before it says why.
const PATIENCE: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    /// Not prompted yet.
    Queued,
    /// Thinking while others may run too, so for free, until this time.
    Unclocked(Instant),
    /// Still thinking for free, until the others are known to be frozen.
    AwaitingFreeze,
    /// Thinking on its own time.
    Clocked,
}

pub(super) struct SeatState {
    pub seat: Seat,
    pub agent: SeatedAgent,
    pub phase: Phase,
    timer: Timer,
    /// With a fixed tick, the end of this turn. The timer then never runs.
    pub tick_end: Option<Instant>,
    /// The next answer is to an earlier turn.
    owes_answer: bool,
    asked: Instant,
    /// Whether anyone wants to know how long its answers take.
    pub is_measured: bool,
    /// If so, when it got the message that it has not answered.
    prompted: Option<Instant>,
    /// The time that watching over it had taken when its clock was last set, and how much more of that
    /// this wait can give back.
    overhead: Duration,
    refundable: Duration,
    /// Its supervisor will say if it falls asleep in this wait.
    pub may_hang: bool,
    warned: bool,
    spelling: Vec<u8>,
}

impl SeatState {
    pub fn new(seat: Seat, agent: SeatedAgent, clock: Clock, is_observed: bool) -> Self {
        Self {
            seat,
            is_measured: agent.process.is_some() || is_observed && agent.is_outside(),
            timer: Timer::new(
                if agent.is_timed && clock.tick().is_none() && !clock.is_on_the_wall() {
                    clock
                } else {
                    Clock::UNTIMED
                },
                agent.start_up,
            ),
            agent,
            tick_end: None,
            phase: Phase::Queued,
            owes_answer: false,
            asked: Instant::now(),
            prompted: None,
            overhead: Duration::ZERO,
            refundable: Duration::ZERO,
            may_hang: false,
            warned: false,
            spelling: Vec::new(),
        }
    }

    /// Whether it is timed while it competes with other agents for this machine.
    pub fn shares_processor(&self) -> bool {
        self.agent.process.is_some() && self.timer.clock().turn().is_some()
    }

    /// Sends its message, unless it still owes an answer, and starts to wait.
    pub fn prompt(&mut self, referee: &mut Referee) {
        self.owes_answer = referee.is_lagging(self.seat);
        if !self.owes_answer {
            self.prompted = self.is_measured.then(Instant::now);
            self.agent.send(|out| referee.write_message(self.seat, None, out));
        }
        self.agent.set_frozen(false);
        self.start_waiting();
    }

    fn start_waiting(&mut self) {
        self.may_hang = false;
        match self.timer.clock().turn().filter(|_| self.shares_processor()) {
            Some(turn) => {
                self.asked = Instant::now();
                self.phase = Phase::Unclocked(self.asked + MOMENT.min(turn / 4));
                self.timer.hold();
            }
            None => self.start_clock(),
        }
    }

    pub fn start_clock(&mut self) {
        (self.phase, self.asked) = (Phase::Clocked, Instant::now());
        self.timer.start(self.asked);
        self.overhead = self.agent.overhead();
        let allowed = self.timer.deadline().map_or(Duration::ZERO, |end| end - self.asked);
        self.refundable = allowed * MOST_REFUNDS;
    }

    /// Has it watched for sleep, if it is likely to hang and its turn is long enough to lend.
    pub fn watch_for_sleep(&mut self, sleepers: &Sleepers) {
        let is_long = self.timer.clock().turn().is_some_and(|turn| turn >= 20 * MOMENT);
        self.may_hang = self.agent.process.as_mut().is_some_and(|process| {
            is_long
                && self.timer.deadline().is_some()
                && sleepers.is_likely(process.folder(), self.owes_answer)
                && process.watch_for_sleep()
        });
    }

    /// Gives back time in which it could not run.
    pub fn refund(&mut self, time: Duration) {
        self.prompted = self.prompted.map(|prompted| prompted + time);
        self.timer.refund(time);
    }

    /// Gives back the time that watching over the agent has taken on its clock.
    pub fn refund_overhead(&mut self) {
        if self.phase == Phase::Clocked && self.agent.process.is_some() {
            let time = self.agent.overhead().saturating_sub(self.overhead).min(self.refundable);
            self.overhead += time;
            self.refundable -= time;
            self.refund(time);
        }
    }

    fn note_time_taken(&mut self, referee: &Referee, turn: &mut Turn) {
        let Some(mut taken) = self.prompted.map(|prompted| prompted.elapsed()) else { return };
        if referee.turns_played() == 0 {
            taken += self.agent.start_up;
        } else {
            self.agent.slowest_answer = self.agent.slowest_answer.max(Some(taken));
        }
        turn.answer_times[self.seat.index()] = Some(taken.into());
    }

    fn poll_answer(&mut self, cx: &mut Context<'_>, clock: &Clock) -> Poll<Result<(), Exit>> {
        let Self { agent, timer, tick_end, owes_answer, .. } = self;
        agent.poll_answer(cx, &|| {
            let now = Instant::now();
            let in_ticks = |end: Instant| TimeLeft {
                answer: Some(end.saturating_duration_since(now)),
                each_turn: clock.tick(),
                bank: Duration::ZERO,
            };
            let left = tick_end.map_or_else(|| timer.left(now), in_ticks);
            if *owes_answer { left.after(Duration::MAX) } else { left }
        })
    }

    fn deadline(&self) -> Option<Instant> {
        self.tick_end.or(self.timer.deadline())
    }

    /// When something must happen if no answer has come.
    pub fn due(&self) -> Option<Instant> {
        match self.phase {
            Phase::Queued | Phase::AwaitingFreeze => None,
            Phase::Unclocked(end) => Some(end),
            Phase::Clocked => self.deadline(),
        }
    }

    /// Ready once its part in the turn is settled. `now` is given when the alarm has rung.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        now: Option<Instant>,
        referee: &mut Referee,
        turn: &mut Turn,
    ) -> Poll<()> {
        if now.is_some() {
            self.refund_overhead();
        }
        let overdue = now.zip(self.deadline()).is_some_and(|(now, deadline)| now >= deadline);
        let failure = now.and_then(|_| self.agent.poll_failure(cx));
        if overdue || failure.is_some() {
            self.agent.catch_up();
        }
        let exit = match self.poll_answer(cx, &referee.terms().clock) {
            // Its answer stays, and is refused like any late one when it is next asked.
            Poll::Ready(Ok(())) if std::mem::take(&mut self.agent.is_late) => {
                turn.plays[self.seat.index()] = Play::Missed;
                None
            }
            Poll::Ready(Ok(())) => return self.take_answer(cx, referee, turn),
            Poll::Ready(Err(exit)) => Some(exit),
            Poll::Pending if self.agent.fault.is_some() => None,
            Poll::Pending if failure.is_some() => failure,
            Poll::Pending if overdue => {
                turn.plays[self.seat.index()] = Play::Missed;
                self.note_time_taken(referee, turn);
                self.miss()
            }
            Poll::Pending => match now.and_then(|now| self.check_on(now, referee)) {
                None => return Poll::Pending,
                exit => exit,
            },
        };
        turn.notes.extend(exit.map(|exit| Note::Left(self.seat, exit)));
        Poll::Ready(())
    }

    /// On the wall clock, notes an answer or an exit if one has come. Returns whether one has.
    pub fn poll_freely(
        &mut self,
        cx: &mut Context<'_>,
        referee: &mut Referee,
        turn: &mut Turn,
    ) -> bool {
        const MOST_UNREAD: usize = 16 << 20;
        let exit = match self.poll_answer(cx, &referee.terms().clock) {
            Poll::Ready(Ok(())) => return self.take_answer(cx, referee, turn).is_ready(),
            Poll::Ready(Err(exit)) => Some(exit),
            Poll::Pending if self.agent.unsent() > MOST_UNREAD => {
                Some(Exit::new(Status::Timeout, "it does not read its messages"))
            }
            Poll::Pending => self.agent.poll_failure(cx),
        };
        let has_left = exit.is_some();
        turn.notes.extend(exit.map(|exit| Note::Left(self.seat, exit)));
        has_left || self.agent.fault.is_some()
    }

    fn take_answer(
        &mut self,
        cx: &mut Context<'_>,
        referee: &mut Referee,
        turn: &mut Turn,
    ) -> Poll<()> {
        self.refund_overhead();
        self.note_time_taken(referee, turn);
        let (inbox, setup) = (&mut self.agent.inbox, &*referee.terms().setup);
        let text = inbox.peek().ok().flatten().unwrap_or_default();
        let play = match self.owes_answer {
            // The state that it answers has gone.
            true => setup.parse(text).map_or(Play::Invalid, Play::Acted),
            false => referee.read_answer(self.seat, text),
        };
        if matches!(play, Play::Invalid) && !(self.owes_answer && setup.game().rules().is_some()) {
            inbox.hint_invalid(setup.game());
        }
        self.spelling.clear();
        play.spell(setup, &mut self.spelling);
        if !std::mem::take(&mut self.owes_answer) {
            self.agent.consume(Some(&self.spelling));
            self.timer.answered(Instant::now);
            turn.plays[self.seat.index()] = play;
            return Poll::Ready(());
        }
        self.agent.consume(None);
        let spelling = String::from_utf8_lossy(&self.spelling);
        let action = spelling.split(' ').next().unwrap_or_default();
        self.agent.send(|out| referee.write_message(self.seat, Some(action), out));
        turn.notes.push(Note::Late(self.seat, action.to_owned()));
        self.prompted = self.is_measured.then(Instant::now);
        self.start_waiting();
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    fn miss(&mut self) -> Option<Exit> {
        let Clock { max_missed, turn_ms, .. } = *self.timer.clock();
        (self.tick_end.is_none() && self.timer.missed()).then(|| {
            let detail = format!(
                "it missed {max_missed} in a row, at {turn_ms} ms a turn; {}",
                self.agent.silence()
            );
            Exit::new(Status::Timeout, detail)
        })
    }

    /// Says why a long wait goes on, and ends one that never will.
    fn check_on(&mut self, now: Instant, referee: &Referee) -> Option<Exit> {
        let waited = now.saturating_duration_since(self.asked);
        self.log_hints(referee);
        if waited > PATIENCE
            && !self.agent.is_relayed()
            && !self.agent.is_a_person
            && !std::mem::replace(&mut self.warned, true)
        {
            warn!(
                "waiting for {} (ID {}): {}",
                referee.name(self.seat),
                self.seat,
                self.agent.silence()
            );
        }
        let hopeless = waited > DEAF_LIMIT && self.due().is_none() && self.agent.is_deaf();
        hopeless.then(|| Exit::new(Status::Timeout, self.agent.silence()))
    }

    /// Notes what it said in this turn beside its answer.
    pub fn add_notes(&mut self, referee: &Referee, Turn { notes, drawn, .. }: &mut Turn) {
        let (seat, inbox) = (self.seat, &mut self.agent.inbox);
        drawn.extend(inbox.easel.take_change().map(|change| (seat, change)));
        notes.extend(inbox.name.take().map(|name| Note::Name(seat, name)));
        notes.extend(inbox.take_sent().map(|lines| Note::Sent(seat, lines)));
        if let Some(process) = &mut self.agent.process {
            process.catch_up();
            notes.extend(process.output.take_new().map(|text| Note::Printed(seat, text)));
        }
        self.log_hints(referee);
    }

    fn log_hints(&mut self, referee: &Referee) {
        let inbox = &mut self.agent.inbox;
        for hint in inbox.hints.drain(..).chain(inbox.notices.drain(..)) {
            warn!("{} (ID {}): {hint}", referee.name(self.seat), self.seat);
        }
    }
}
