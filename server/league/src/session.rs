//! One run of work in a folder.

use std::ops::ControlFlow;

use arena_games::Problem;
use arena_host::{Controls, Sleepers};
use tokio_util::sync::CancellationToken;

use crate::{Error, Folder, Result, batch};

/// Who is told how a long piece of work goes. Every method does nothing unless it is replaced.
pub trait Progress: Sync {
    /// A stage with this many steps begins.
    fn begin(&self, _steps: usize, _unit: &str) {}
    /// One step is done.
    fn step(&self) {}
    /// The teacher should know this, and the work goes on.
    fn warn(&self, _message: &str) {}
}

/// One run of work in a folder.
#[derive(Clone, Copy)]
pub struct Session<'a> {
    /// Where the results go.
    pub folder: &'a Folder,
    /// How many things to do at once.
    pub jobs: usize,
    /// Stops the work early.
    pub stop: &'a CancellationToken,
    /// Who is told how it goes.
    pub progress: &'a dyn Progress,
}

impl Session<'_> {
    /// Runs `work` on each task, and `collect` on each result, until one fails or a person stops it.
    pub(crate) fn each<T: Send, R: Send>(
        &self,
        unit: &str,
        tasks: Vec<T>,
        work: impl AsyncFn(T, &CancellationToken) -> Result<Option<R>> + Sync,
        collect: impl FnMut(R) -> Result,
    ) -> Result {
        let work = async |task, controls: &Controls| work(task, &controls.stop).await;
        self.each_match(unit, tasks, None, work, collect)
    }

    /// The same for matches. With `sleepers`, they share their cores while an agent hangs.
    pub(crate) fn each_match<T: Send, R: Send>(
        &self,
        unit: &str,
        tasks: Vec<T>,
        sleepers: Option<&Sleepers>,
        work: impl AsyncFn(T, &Controls) -> Result<Option<R>> + Sync,
        mut collect: impl FnMut(R) -> Result,
    ) -> Result {
        self.progress.begin(tasks.len(), unit);
        let collect = |result: Result<R>| {
            self.progress.step();
            result.and_then(&mut collect).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        let work = async |task, controls: &Controls| work(task, controls).await.transpose();
        let flow = batch::run(self.jobs, sleepers, tasks.into_iter(), self.stop, work, collect);
        match flow.map_err(|error| Error::system("start the work", &error))? {
            ControlFlow::Break(error) => Err(error),
            ControlFlow::Continue(()) if self.stop.is_cancelled() => {
                Err(Error::Failed(Problem::new(
                    "it was stopped before the end",
                    "run the same command again; it carries on",
                )))
            }
            ControlFlow::Continue(()) => Ok(()),
        }
    }
}
