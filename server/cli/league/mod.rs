//! What `tournament`, `grade`, `shard` and `merge` have in common.

mod calibration;
mod flags;
mod hold;
mod marking;
mod printing;

use std::{
    io::{self, IsTerminal},
    num::NonZeroUsize,
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use arena_league::{Folder, Ledger, Plan, Session, grade::Marking};
use arena_runner::Confinement;
pub use calibration::{calibrate, measure_scale};
pub use flags::{ClassFlags, ConfinementFlag, LimitFlags, ReportFlags};
pub use hold::hold;
use tokio_util::sync::CancellationToken;

use crate::{
    agents,
    failure::Result,
    interrupt,
    log::{self, Progress},
};

/// How often progress is told in a line, where there is no terminal for a bar.
const BETWEEN_LINES: Duration = Duration::from_secs(15);

/// Shows the league's progress and warnings on standard error.
#[derive(Default)]
pub struct Display {
    bar: Mutex<Option<(Progress, String)>>,
    last_line: Mutex<Option<Instant>>,
}

impl arena_league::Progress for Display {
    fn begin(&self, steps: usize, unit: &str) {
        let mut bar = self.bar.lock().unwrap_or_else(PoisonError::into_inner);
        // The old bar must be gone before the new one mutes the log.
        *bar = None;
        *bar = (steps > 0).then(|| (Progress::new(Some(steps), unit), format!("{steps} {unit}")));
    }

    fn step(&self) {
        self.bar.lock().unwrap_or_else(PoisonError::into_inner).take_if(
            |(Progress(bar), whole)| {
                bar.inc(1);
                let mut last = self.last_line.lock().unwrap_or_else(PoisonError::into_inner);
                if last.get_or_insert_with(Instant::now).elapsed() >= BETWEEN_LINES
                    && !io::stderr().is_terminal()
                {
                    *last = Some(Instant::now());
                    log::say(&format!("{} of {whole} are done", bar.position()));
                }
                Some(bar.position()) == bar.length()
            },
        );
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
