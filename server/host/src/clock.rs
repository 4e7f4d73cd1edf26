//! The clock, as a state machine that is told the time.

use std::{
    io::Write,
    time::{Duration, Instant},
};

use arena_games::{Game, MAX_TURNS, Problem, settings::Section};
use serde::Serialize;

const DAY_MS: u64 = 24 * 60 * 60 * 1000;
/// A wait grows by at most this many times its length. An agent can make work for the arena on
/// purpose, and must not hold up a class that way.
pub(crate) const MOST_REFUNDS: u32 = 3;

/// The `[clock]` table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Clock {
    /// The time to answer a message. With 0, nothing is timed.
    pub turn_ms: u64,
    /// The time to start, connect and give the first answer.
    pub first_turn_ms: u64,
    /// Spare time for the whole match.
    pub bank_ms: u64,
    /// How many turns in a row an agent misses before it is out.
    pub max_missed: u32,
    /// If not 0, every turn lasts just this long, and waits for nobody.
    #[serde(skip_serializing_if = "is_zero")]
    pub tick_ms: u64,
    /// If not 0, a real-time game runs on the wall clock, and one of its seconds lasts this long.
    #[serde(skip_serializing_if = "is_zero")]
    pub play_clock_ms: u64,
}

fn is_zero(ms: &u64) -> bool {
    *ms == 0
}

impl Clock {
    /// The default for agents that the arena launches.
    pub const TIMED: Self = Self {
        turn_ms: 1000,
        first_turn_ms: 10_000,
        bank_ms: 0,
        max_missed: 3,
        tick_ms: 0,
        play_clock_ms: 0,
    };
    /// The default for agents that people start, perhaps in a debugger.
    pub const UNTIMED: Self = Self { turn_ms: 0, ..Self::TIMED };

    /// Reads `[clock]`, taking what it leaves out from `self`.
    pub fn read(self, settings: &Section<'_>, game: &dyn Game) -> Result<Self, Problem> {
        let (table, is_real_time) = (settings.section("clock")?, game.outline().is_real_time);
        let (unfit, kind, fit) = match is_real_time {
            true => ("tick_ms", "in real time", "play_clock_ms"),
            false => ("play_clock_ms", "of turns", "tick_ms"),
        };
        if let Some(setting) =
            table.get(unfit).filter(|setting| !matches!(setting.whole(0..=DAY_MS), Ok(0)))
        {
            let cause = format!("{} is a game {kind}, so {unfit} has no meaning", game.name());
            return Err(
                setting.blame(Problem::new(cause, format!("leave it out, or set clock.{fit}")))
            );
        }
        let play_clock_ms = table.whole("play_clock_ms", 0..=DAY_MS)?.unwrap_or(self.play_clock_ms);
        Ok(Self {
            play_clock_ms: if is_real_time { play_clock_ms } else { 0 },
            turn_ms: table.whole("turn_ms", 0..=DAY_MS)?.unwrap_or(self.turn_ms),
            first_turn_ms: table.whole("first_turn_ms", 0..=DAY_MS)?.unwrap_or(self.first_turn_ms),
            bank_ms: table.whole("bank_ms", 0..=DAY_MS)?.unwrap_or(self.bank_ms),
            max_missed: table.whole("max_missed", 1..=MAX_TURNS)?.unwrap_or(self.max_missed),
            tick_ms: table.whole("tick_ms", 0..=DAY_MS)?.unwrap_or(self.tick_ms),
        })
    }

    /// The time for a turn, or `None` if there is no limit.
    pub fn turn(&self) -> Option<Duration> {
        (self.turn_ms > 0).then(|| Duration::from_millis(self.turn_ms))
    }

    /// The length of every turn, if that is fixed.
    pub fn tick(&self) -> Option<Duration> {
        (self.tick_ms > 0).then(|| Duration::from_millis(self.tick_ms))
    }

    /// Whether a real-time game runs on the wall clock, and not in simulated time.
    pub fn is_on_the_wall(&self) -> bool {
        self.play_clock_ms > 0
    }

    /// The time until the first answer, or `None` if there is no limit.
    pub fn first_turn(&self) -> Option<Duration> {
        self.turn()
            .filter(|_| self.first_turn_ms > 0)
            .map(|turn| turn.max(Duration::from_millis(self.first_turn_ms)))
    }

    /// The time that a launched agent has to end after its last message, as when it saves what it has
    /// learned. It is as long as the time to start, and never endless.
    pub fn time_to_exit(&self) -> Duration {
        let usual = Duration::from_millis(Self::TIMED.first_turn_ms);
        self.first_turn().unwrap_or(usual).max(Duration::from_secs(2))
    }
}

/// What an agent is told when it asks for the time. `None` is no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeLeft {
    /// For this answer, before the bank is used.
    pub answer: Option<Duration>,
    pub each_turn: Option<Duration>,
    pub bank: Duration,
}

impl TimeLeft {
    /// When `taken` has passed of a wait that allows this much.
    pub fn after(self, taken: Duration) -> Self {
        let over = self.answer.map_or(Duration::ZERO, |time| taken.saturating_sub(time));
        let answer = self.answer.map(|time| time.saturating_sub(taken));
        Self { answer, bank: self.bank.saturating_sub(over), ..self }
    }

    /// Appends the reply to `#Q time`.
    pub fn write(self, out: &mut Vec<u8>) {
        let [answer, each_turn] = [self.answer, self.each_turn]
            .map(|time| time.map_or("infinity".to_owned(), |time| time.as_millis().to_string()));
        write!(out, "#A time {answer} {each_turn} {}\0#E\0", self.bank.as_millis())
            .expect("writing to memory cannot fail");
    }
}

/// One agent's clock.
#[derive(Debug)]
pub(crate) struct Timer {
    clock: Clock,
    /// What the next wait allows before it draws on the bank.
    allowance: Option<Duration>,
    bank: Duration,
    /// When the current wait starts to draw on the bank.
    free_until: Option<Instant>,
    missed_in_a_row: u32,
}

impl Timer {
    /// `start_up` is the part of the first turn's time that the agent took to connect.
    pub fn new(clock: Clock, start_up: Duration) -> Self {
        Self {
            allowance: clock.first_turn().map(|first| first.saturating_sub(start_up)),
            bank: Duration::from_millis(clock.bank_ms),
            free_until: None,
            missed_in_a_row: 0,
            clock,
        }
    }

    /// Starts waiting for an answer.
    pub fn start(&mut self, now: Instant) {
        self.free_until = self.allowance.map(|allowance| now + allowance);
    }

    /// Starts waiting for an answer, without counting the time.
    pub fn hold(&mut self) {
        self.free_until = None;
    }

    /// Gives back time that the arena itself took during the current wait.
    pub fn refund(&mut self, time: Duration) {
        self.free_until = self.free_until.map(|end| end + time);
    }

    /// When the current wait ends. Nothing that an agent sends moves it.
    pub fn deadline(&self) -> Option<Instant> {
        Some(self.free_until? + self.bank)
    }

    /// What the current wait still allows.
    pub fn left(&self, now: Instant) -> TimeLeft {
        let each_turn = self.clock.turn();
        let bank = each_turn.map_or(Duration::ZERO, |_| self.bank);
        let Some(free_until) = self.free_until else {
            return TimeLeft { answer: self.allowance, each_turn, bank };
        };
        let answer = Some(free_until.saturating_duration_since(now));
        TimeLeft { answer, each_turn, bank }.after(now.saturating_duration_since(free_until))
    }

    /// An answer that will be played has come.
    pub fn answered(&mut self, now: impl FnOnce() -> Instant) {
        (self.missed_in_a_row, self.allowance) = (0, self.clock.turn());
        if let Some(free_until) = self.free_until.filter(|_| !self.bank.is_zero()) {
            self.bank = self.bank.saturating_sub(now().saturating_duration_since(free_until));
        }
    }

    /// The deadline has passed. Returns whether the agent is now out.
    pub fn missed(&mut self) -> bool {
        (self.bank, self.allowance) = (Duration::ZERO, self.clock.turn());
        self.missed_in_a_row += 1;
        self.missed_in_a_row >= self.clock.max_missed
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLOCK: Clock = Clock { turn_ms: 100, first_turn_ms: 1000, ..Clock::TIMED };

    /// Starts a wait and returns how long it may last.
    fn wait(timer: &mut Timer, now: Instant) -> Option<u128> {
        timer.start(now);
        timer.deadline().map(|deadline| (deadline - now).as_millis())
    }

    #[test]
    fn the_first_turn_has_its_own_budget_less_the_start_up() {
        let mut timer = Timer::new(CLOCK, Duration::from_millis(300));
        assert_eq!(wait(&mut timer, Instant::now()), Some(700));
        timer.answered(Instant::now);
        assert_eq!(wait(&mut timer, Instant::now()), Some(100));
    }

    #[test]
    fn without_a_turn_limit_nothing_is_timed() {
        let mut timer = Timer::new(Clock { turn_ms: 0, bank_ms: 5, ..CLOCK }, Duration::ZERO);
        assert_eq!([(); 2].map(|()| wait(&mut timer, Instant::now())), [None, None]);
    }

    #[test]
    fn time_beyond_the_turn_is_drawn_from_the_bank_and_a_miss_empties_it() {
        let (mut timer, t) =
            (Timer::new(Clock { bank_ms: 500, ..CLOCK }, Duration::ZERO), Instant::now());
        for (allowed, taken) in [(1500, 999), (600, 300), (400, 1), (400, 150)] {
            assert_eq!(wait(&mut timer, t), Some(allowed));
            timer.answered(|| t + Duration::from_millis(taken));
        }
        assert_eq!(wait(&mut timer, t), Some(350));
        timer.missed();
        assert_eq!(wait(&mut timer, t), Some(100));
    }

    #[test]
    fn refunded_time_moves_the_deadline_and_spares_the_bank() {
        let (mut timer, t) =
            (Timer::new(Clock { bank_ms: 500, ..CLOCK }, Duration::ZERO), Instant::now());
        timer.start(t);
        timer.refund(Duration::from_millis(200));
        assert_eq!(timer.deadline(), Some(t + Duration::from_millis(1700)));
        timer.answered(|| t + Duration::from_millis(1250));
        assert_eq!(wait(&mut timer, t), Some(550));
    }

    #[test]
    fn the_time_that_is_left_runs_down_and_then_the_bank() {
        let reply = |timer: &Timer, now| {
            let mut out = Vec::new();
            timer.left(now).write(&mut out);
            String::from_utf8(out).unwrap()
        };
        let (clock, t) = (Clock { bank_ms: 500, ..CLOCK }, Instant::now());
        let mut timer = Timer::new(clock, Duration::from_millis(300));
        timer.hold();
        assert_eq!(reply(&timer, t), "#A time 700 100 500\0#E\0");
        timer.answered(|| t);
        timer.start(t);
        for (ms, left) in [(30, "70 100 500"), (250, "0 100 350"), (900, "0 100 0")] {
            let now = t + Duration::from_millis(ms);
            assert_eq!(reply(&timer, now), format!("#A time {left}\0#E\0"));
        }
        let untimed = Timer::new(Clock { turn_ms: 0, ..clock }, Duration::ZERO);
        assert_eq!(reply(&untimed, t), "#A time infinity infinity 0\0#E\0");
    }

    #[test]
    fn only_misses_in_a_row_put_an_agent_out() {
        let mut timer = Timer::new(CLOCK, Duration::ZERO);
        assert_eq!([timer.missed(), timer.missed()], [false, false]);
        timer.answered(Instant::now);
        assert_eq!([timer.missed(), timer.missed(), timer.missed()], [false, false, true]);
    }
}
