//! Showing how a series of games goes, from its first second.

use std::{
    sync::{
        Mutex, PoisonError,
        atomic::{AtomicU64, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use arena_host::Terms;
use indicatif::HumanDuration;

use crate::log::{self, Progress};

const TICK: Duration = Duration::from_millis(200);
/// Without a terminal, as in an IDE or a notebook, a line is printed after so long, and then so often.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LATER_LINES: Duration = Duration::from_secs(30);

pub struct Pace {
    /// The turns of all games so far. The series counts them.
    pub turns: AtomicU64,
    progress: Progress,
    remark: Mutex<String>,
    /// The most turns that are played, on all jobs together, before a game ends.
    turns_to_a_result: Option<u64>,
}

impl Pace {
    /// `games` is how many there will be, if that is known.
    pub fn new(terms: &Terms, games: Option<usize>, jobs: usize) -> Self {
        // A game with roles ends by its own rules, long before its limit.
        let has_a_length = terms.setup.game().outline().roles.is_empty();
        Self {
            turns: AtomicU64::new(0),
            progress: Progress::new(games, "games"),
            remark: Mutex::default(),
            turns_to_a_result: has_a_length.then(|| u64::from(terms.setup.turns()) * jobs as u64),
        }
    }

    /// One more game has ended, and this can be said of those so far.
    pub fn count_game(&self, remark: String) {
        self.progress.0.inc(1);
        *self.remark.lock().unwrap_or_else(PoisonError::into_inner) = remark;
    }

    /// Keeps the user informed while `work` runs.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        let (start, (is_working, has_ended)) = (Instant::now(), mpsc::channel::<()>());
        thread::scope(|scope| {
            scope.spawn(move || {
                let (bar, mut next_line) = (&self.progress.0, FIRST_LINE);
                while has_ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                    let (elapsed, games) = (start.elapsed(), bar.position());
                    bar.set_message(self.describe(games, elapsed));
                    if bar.is_hidden() && elapsed >= next_line {
                        next_line += LATER_LINES;
                        log::say(&format!("so far: {games} games, {}", bar.message()));
                    }
                }
            });
            let _is_working = is_working;
            work()
        })
    }

    fn describe(&self, games: u64, elapsed: Duration) -> String {
        let turns = self.turns.load(Ordering::Relaxed);
        let remark = match self.turns_to_a_result.filter(|_| games == 0 && turns > 0) {
            Some(most) => {
                let seconds = elapsed.as_secs_f64() * most as f64 / turns as f64;
                format!("a game takes up to {}", HumanDuration(Duration::from_secs_f64(seconds)))
            }
            None => self.remark.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        };
        let separator = if remark.is_empty() { "" } else { "; " };
        format!("{turns} turns in {} s{separator}{remark}", elapsed.as_secs())
    }
}
