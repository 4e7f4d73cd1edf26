//! A core that goes to another match while an agent hangs.
//!
//! Only one match runs on it at a time, and the other's agents are asleep or frozen.

use std::{
    collections::HashMap,
    ffi::{OsStr, OsString},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

use tokio::sync::{Semaphore, SemaphorePermit};

/// What a batch of matches has learned of the programs that were found asleep, by their folders.
#[derive(Clone, Debug, Default)]
pub struct Sleepers(Arc<Mutex<HashMap<OsString, Habit>>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Habit {
    /// It has slept through a whole turn.
    Hangs,
    /// It has woken while another match had its core. That holds for good.
    Wakes,
}

impl Sleepers {
    fn habits(&self) -> MutexGuard<'_, HashMap<OsString, Habit>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a program is likely to sleep to the end of its turn, once it is asleep.
    pub(crate) fn is_likely(&self, program: &OsStr, has_just_missed: bool) -> bool {
        self.habits().get(program).map_or(has_just_missed, |&habit| habit == Habit::Hangs)
    }

    pub(crate) fn note(&self, program: &OsStr, habit: Habit) {
        let mut habits = self.habits();
        let known = habits.entry(program.to_owned()).or_insert(habit);
        if habit == Habit::Wakes {
            *known = habit;
        }
    }
}

/// The right to run on one core, for the threads that are pinned to it.
#[derive(Debug)]
pub struct SharedCore {
    permit: Semaphore,
    /// How many matches wait for it in the middle of their play.
    wanted: AtomicUsize,
    pub(crate) sleepers: Sleepers,
}

impl SharedCore {
    /// The most memory that the agents of a match may hold while another match has their core.
    pub const PARKED_MIB: u64 = 192;

    /// A core that nobody has yet.
    pub fn new(sleepers: Sleepers) -> Self {
        Self { permit: Semaphore::new(1), wanted: AtomicUsize::new(0), sleepers }
    }

    /// Waits until the core is free, and takes it for one match.
    pub async fn occupy(&self) -> SemaphorePermit<'_> {
        self.permit.acquire().await.expect("it is never closed")
    }

    pub(crate) fn is_wanted(&self) -> bool {
        self.wanted.load(Ordering::Relaxed) > 0
    }

    /// Lets others have it while `wait` runs, and then takes it back. This must not be cancelled.
    pub(crate) async fn lend<T>(&self, wait: impl Future<Output = T>) -> T {
        self.permit.add_permits(1);
        let result = wait.await;
        self.wanted.fetch_add(1, Ordering::Relaxed);
        self.occupy().await.forget();
        self.wanted.fetch_sub(1, Ordering::Relaxed);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_one_that_has_missed_is_expected_to_hang_and_never_again_once_it_woke() {
        let (sleepers, program) = (Sleepers::default(), OsStr::new("a"));
        let guesses = || [false, true].map(|has_missed| sleepers.is_likely(program, has_missed));
        assert_eq!(guesses(), [false, true]);
        sleepers.note(program, Habit::Hangs);
        assert_eq!(guesses(), [true, true]);
        sleepers.note(program, Habit::Wakes);
        sleepers.note(program, Habit::Hangs);
        assert_eq!(guesses(), [false, false]);
    }
}
