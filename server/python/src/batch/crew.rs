//! The threads of a batch.

use std::sync::{Mutex, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuilder};

/// The caller's thread, and some that help it.
pub struct Crew {
    threads: usize,
    /// The helpers, with the ID of the process that has them.
    helpers: Option<(ThreadPool, u32)>,
}

impl Crew {
    pub fn new(threads: usize) -> Self {
        Self { threads, helpers: None }
    }

    /// Into how many shares to divide some work. A thread that is done early then takes another's.
    pub fn shares(&self) -> usize {
        if self.threads == 1 { 1 } else { 8 * self.threads }
    }

    pub fn run<S: Send>(&mut self, shares: Vec<S>, work: impl Fn(S) + Sync) {
        let count = self.threads - 1;
        let Some(helpers) = self.helpers() else { return shares.into_iter().for_each(work) };
        let shares = Mutex::new(shares.into_iter());
        let left = || shares.lock().unwrap_or_else(PoisonError::into_inner);
        // From opposite ends, so that a share mostly stays in the cache of one core.
        helpers.in_place_scope(|scope| {
            for _ in 0..count {
                scope.spawn(|_| std::iter::from_fn(|| left().next_back()).for_each(&work));
            }
            std::iter::from_fn(|| left().next()).for_each(&work);
        });
    }

    /// There are none if the system refuses to start them.
    fn helpers(&mut self) -> Option<&ThreadPool> {
        self.forget_those_of_a_parent();
        if self.helpers.is_none() && self.threads > 1 {
            let pool = ThreadPoolBuilder::new().num_threads(self.threads - 1).build();
            self.helpers = pool.ok().map(|pool| (pool, std::process::id()));
        }
        self.helpers.as_ref().map(|(pool, _)| pool)
    }

    /// After a fork the threads are gone, and their locks may be held for ever.
    fn forget_those_of_a_parent(&mut self) {
        std::mem::forget(self.helpers.take_if(|(_, process)| *process != std::process::id()));
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.forget_those_of_a_parent();
    }
}
