//! What `tournament`, `grade`, `shard` and `merge` have in common.

mod calibration;
mod flags;
mod hold;
mod marking;
mod printing;

use std::{
    num::NonZeroUsize,
    sync::{Mutex, PoisonError},
};

use arena_league::{Folder, Ledger, Plan, Session, grade::Marking};
use arena_runner::Confinement;
pub use calibration::calibrate;
pub use flags::{ClassFlags, ConfinementFlag, LimitFlags, ReportFlags};
pub use hold::hold;
use tokio_util::sync::CancellationToken;

use crate::{
    agents,
    failure::Result,
    interrupt,
    log::{self, Progress},
};

/// Shows the league's progress and warnings on standard error.
#[derive(Default)]
pub struct Display {
    bar: Mutex<Option<Progress>>,
}

impl arena_league::Progress for Display {
    fn begin(&self, steps: usize, unit: &str) {
        let mut bar = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        // The old bar must be gone before the new one mutes the log.
        *bar = None;
        *bar = (steps > 0).then(|| Progress::new(Some(steps), unit));
    }

    fn step(&self) {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner).take_if(|Progress(bar)| {
            bar.inc(1);
            Some(bar.position()) == bar.length()
        });
    }

    fn warn(&self, message: &str) {
        tracing::warn!("{message}");
    }
}

/// A folder being worked in from the command line.
pub struct Workplace {
    pub folder: Folder,
    jobs: usize,
    stop: CancellationToken,
    display: Display,
}

impl Workplace {
    pub fn new(folder: Folder, jobs: Option<NonZeroUsize>) -> Result<Self> {
        let (jobs, stop) = (agents::jobs(jobs), interrupt::catch()?);
        Ok(Self { folder, jobs, stop, display: Display::default() })
    }

    pub fn session(&self) -> Session<'_> {
        Session { folder: &self.folder, jobs: self.jobs, stop: &self.stop, progress: &self.display }
    }

    pub fn play(&self, plan: &Plan, confinement: Option<Confinement>) -> Result<Ledger> {
        let (ledger, played) = self.session().play(plan, confinement)?;
        log::say(&format!("played {played} matches"));
        Ok(ledger)
    }

    pub fn conclude(
        &self,
        plan: &Plan,
        ledger: Ledger,
        flags: &ReportFlags,
        marking: &Marking,
    ) -> Result {
        const NAMED: usize = 10;
        let conclusion = self.session().conclude(plan, ledger, flags.options(), marking)?;
        printing::print_conclusion(&conclusion, flags.json)?;
        let path = |name: &str| self.folder.path(name).display().to_string();
        for finding in conclusion.findings.iter().take(NAMED) {
            tracing::warn!("to review: {}", finding.summary);
        }
        if let count @ 1.. = conclusion.findings.len() {
            log::say(&format!(
                "the review changes no grade; its whole list ({count}), with the evidence: {}",
                path("review.html")
            ));
        }
        if marking.gradebook.is_some() && conclusion.grades.is_some() {
            log::say(&format!("to import: {}", path("gradebook.csv")));
        }

        log::say(&format!("the report on {} matches: {}", conclusion.matches, path("index.html")));
        Ok(())
    }
}
