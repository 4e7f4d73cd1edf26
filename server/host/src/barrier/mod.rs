//! The turn barrier: prompting every agent, and waiting until each has answered or run out of time.
//!
//! One task polls every seat, so a turn costs each agent one write and one read.

use std::{
    pin::Pin,
    task::{Context, Poll},
    time::{Duration, Instant},
};

use arena_games::Seat;
use tokio::time::Sleep;
use tracing::warn;

use crate::{Exit, Note, Play, Player, Referee, Status, Turn, clock::Timer};

/// How often a waiting match looks up, to save its replay and to say whom it awaits.
pub(crate) const HEARTBEAT: Duration = Duration::from_millis(100);
/// How long a match without a clock bears with an agent that answers without reading.
const DEAF_LIMIT: Duration = Duration::from_secs(5);
/// How long a match waits before it says why.
const PATIENCE: Duration = Duration::from_secs(3);

struct Chair {
    /// `None` once the agent has been handed back.
    player: Option<Player>,
    timer: Timer,
    /// The next answer is to an earlier turn.
    owes_answer: bool,
    asked: Instant,
    warned: bool,
}

/// What ended a call to [`Barrier::poll_turn`].
pub(crate) enum Progress {
    Complete,
    /// The turn may still be waiting.
    Heartbeat,
}

pub(crate) struct Barrier {
    chairs: Vec<Chair>,
    pub awaited: Vec<Seat>,
    pub turn: Turn,
    /// Set for the next heartbeat or deadline. It is moved only when it must ring sooner, and
    /// rings harmlessly if that deadline was met.
    alarm: Pin<Box<Sleep>>,
    spelling: Vec<u8>,
}

impl Barrier {
    pub fn new(players: Vec<Player>, referee: &Referee) -> Self {
        let chair = |player: Player| Chair {
            timer: Timer::new(referee.terms().clock, player.start_up),
            player: Some(player),
            owes_answer: false,
            asked: Instant::now(),
            warned: false,
        };
        Self {
            chairs: players.into_iter().map(chair).collect(),
            awaited: Vec::new(),
            turn: Turn::default(),
            alarm: Box::pin(tokio::time::sleep(HEARTBEAT)),
            spelling: Vec::new(),
        }
    }

    pub fn take_player(&mut self, seat: Seat) -> Option<Player> {
        self.chairs[seat.index()].player.take()
    }

    /// Sends the messages of a new turn and starts the clocks.
    pub fn open_turn(&mut self, referee: &mut Referee) {
        self.turn.notes.clear();
        self.turn.plays.clear();
        self.turn.plays.resize(self.chairs.len(), Play::Absent);
        self.awaited.clear();
        self.awaited.extend(referee.seats().filter(|&seat| referee.awaits(seat)));
        for &seat in &self.awaited {
            let chair = &mut self.chairs[seat.index()];
            chair.owes_answer = referee.is_lagging(seat);
            if let Some(player) = chair.player.as_mut().filter(|_| !chair.owes_answer) {
                player.send(|out| referee.write_message(seat, None, out));
            }
            chair.start_clock();
        }
    }

    pub fn poll_turn(&mut self, cx: &mut Context<'_>, referee: &mut Referee) -> Poll<Progress> {
        let rang = self.alarm.as_mut().poll(cx).is_ready().then(Instant::now);
        let mut awaited = std::mem::take(&mut self.awaited);
        awaited.retain(|&seat| self.poll_seat(cx, seat, rang, referee).is_pending());
        self.awaited = awaited;

        let deadlines =
            self.awaited.iter().filter_map(|seat| self.chairs[seat.index()].timer.deadline());
        let current = self.alarm.deadline().into_std();
        let wanted = deadlines.fold(rang.map_or(current, |now| now + HEARTBEAT), Instant::min);
        if rang.is_some() || wanted < current {
            self.alarm.as_mut().reset(wanted.into());
        }
        match (rang, self.awaited.is_empty()) {
            (Some(_), _) => Poll::Ready(Progress::Heartbeat),
            (None, true) => Poll::Ready(Progress::Complete),
            (None, false) => Poll::Pending,
        }
    }

    /// Ready once this seat's part in the turn is settled. `now` is given when the alarm has rung.
    fn poll_seat(
        &mut self,
        cx: &mut Context<'_>,
        seat: Seat,
        now: Option<Instant>,
        referee: &mut Referee,
    ) -> Poll<()> {
        let chair = &mut self.chairs[seat.index()];
        let Some(player) = &mut chair.player else { return Poll::Ready(()) };
        let overdue =
            now.zip(chair.timer.deadline()).is_some_and(|(now, deadline)| now >= deadline);
        if overdue {
            player.catch_up();
        }
        let exit = match player.poll_answer(cx) {
            Poll::Ready(Ok(())) => return self.take_answer(cx, seat, referee),
            Poll::Ready(Err(exit)) => Some(exit),
            Poll::Pending if overdue => {
                self.turn.plays[seat.index()] = Play::Missed;
                chair.miss()
            }
            Poll::Pending => match now.and_then(|now| chair.check_on(seat, now, referee)) {
                None => return Poll::Pending,
                exit => exit,
            },
        };
        self.turn.notes.extend(exit.map(|exit| Note::Left(seat, exit)));
        Poll::Ready(())
    }

    fn take_answer(&mut self, cx: &mut Context<'_>, seat: Seat, referee: &mut Referee) -> Poll<()> {
        let chair = &mut self.chairs[seat.index()];
        let Some(player) = &mut chair.player else { return Poll::Ready(()) };
        let setup = &*referee.terms().setup;
        let answer = player.inbox.peek().ok().flatten().and_then(|text| setup.parse(text));
        let play = answer.map_or(Play::Invalid, Play::Acted);
        if play == Play::Invalid {
            player.inbox.hint_invalid();
        }
        self.spelling.clear();
        play.spell(setup, &mut self.spelling);
        if !std::mem::take(&mut chair.owes_answer) {
            player.inbox.consume(Some(&self.spelling));
            chair.timer.answered(Instant::now);
            self.turn.plays[seat.index()] = play;
            return Poll::Ready(());
        }
        player.inbox.consume(None);
        let spelling = String::from_utf8_lossy(&self.spelling);
        let action = spelling.split(' ').next().unwrap_or_default();
        player.send(|out| referee.write_message(seat, Some(action), out));
        self.turn.notes.push(Note::Late(seat, action.to_owned()));
        chair.start_clock();
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    /// Adds to the turn what the agents said beside their answers.
    pub fn close_turn(&mut self, referee: &Referee) {
        for (seat, chair) in referee.seats().zip(&mut self.chairs) {
            if let Some(player) = &mut chair.player {
                self.turn.notes.extend(player.inbox.name.take().map(|name| Note::Name(seat, name)));
                self.turn
                    .notes
                    .extend(player.inbox.take_sent().map(|lines| Note::Sent(seat, lines)));
                log_hints(player, seat, referee);
            }
        }
    }
}

impl Chair {
    fn start_clock(&mut self) {
        self.asked = Instant::now();
        self.timer.start(self.asked);
    }

    fn miss(&mut self) -> Option<Exit> {
        let player = self.player.as_mut().filter(|_| self.timer.missed())?;
        let clock = self.timer.clock();
        let (turns, ms) = (clock.max_missed, clock.turn_ms);
        let detail = format!("it missed {turns} in a row, at {ms} ms a turn; {}", player.silence());
        Some(Exit::new(Status::Timeout, detail))
    }

    /// Says why a long wait goes on, and ends one that never will.
    fn check_on(&mut self, seat: Seat, now: Instant, referee: &Referee) -> Option<Exit> {
        let player = self.player.as_mut()?;
        let waited = now.saturating_duration_since(self.asked);
        log_hints(player, seat, referee);
        if waited > PATIENCE && !std::mem::replace(&mut self.warned, true) {
            warn!("waiting for {} (ID {seat}): {}", referee.name(seat), player.silence());
        }
        let hopeless = waited > DEAF_LIMIT && self.timer.deadline().is_none() && player.is_deaf();
        hopeless.then(|| Exit::new(Status::Timeout, player.silence()))
    }
}

fn log_hints(player: &mut Player, seat: Seat, referee: &Referee) {
    for hint in player.inbox.hints.drain(..) {
        warn!("{} (ID {seat}): {hint}", referee.name(seat));
    }
}
