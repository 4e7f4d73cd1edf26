//! What `tournament`, `grade`, `shard` and `merge` have in common.

mod conclusion;
mod flags;
mod planning;

use std::{cell::RefCell, num::NonZeroUsize};

use arena_games::Problem;
use arena_host::Sandbox;
use arena_league::{Folder, Ledger, Plan, Runner, grade, intake};
pub use conclusion::conclude;
pub use flags::{ClassFlags, ReportFlags};
pub use planning::{Yardstick, hold};
use tokio_util::sync::CancellationToken;

use crate::{
    bundled, entrants,
    failure::{Failure, Result},
    interrupt,
    log::{self, Progress},
};

/// Fails unless this system can confine agents.
pub fn require_confinement() -> Result {
    interrupt::runtime()?.block_on(Sandbox::probe()).map_err(|error| {
        let fix = "use another machine, or give --no-sandbox if you trust every submission with your files and your network";
        Failure::Input(Problem::new(format!("this system cannot confine agents: {error}"), fix))
    })
}

/// A folder being worked in.
pub struct Workplace {
    pub folder: Folder,
    jobs: usize,
    stop: CancellationToken,
    bar: RefCell<Option<Progress>>,
}

impl arena_league::Progress for Workplace {
    fn begin(&self, steps: usize, unit: &str) {
        self.bar.take();
        self.bar.replace((steps > 0).then(|| Progress::new(Some(steps), unit)));
    }

    fn step(&self) {
        let mut bar = self.bar.borrow_mut();
        bar.take_if(|Progress(bar)| {
            bar.inc(1);
            Some(bar.position()) == bar.length()
        });
    }
}

impl Workplace {
    pub fn new(folder: Folder, jobs: Option<NonZeroUsize>) -> Result<Self> {
        Ok(Self {
            folder,
            jobs: entrants::jobs(jobs),
            stop: interrupt::catch()?,
            bar: RefCell::default(),
        })
    }

    pub fn runner(&self) -> Runner<'_> {
        Runner { folder: &self.folder, jobs: self.jobs, stop: &self.stop, progress: self }
    }

    /// Plays and checks what is left, or a shard's share of it.
    pub fn play(&self, plan: &Plan) -> Result<Ledger> {
        let game = arena_games::find(&plan.venues[0].game)?;
        let contenders = intake::contenders(&self.folder, plan, |name| {
            bundled::agent(game, name).map(entrants::in_process)
        })?;
        let mut ledger = Ledger::open(&self.folder)?;
        grade::check_all(plan, &contenders, &self.runner())?;
        let played = self.runner().play(plan, &contenders, &mut ledger)?;
        log::say(&format!("played {played} matches"));
        Ok(ledger)
    }
}
