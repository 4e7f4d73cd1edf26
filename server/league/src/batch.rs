//! Many matches at once, each with its agents on one core.

use std::{
    io,
    ops::ControlFlow,
    sync::{Arc, Mutex, PoisonError, mpsc},
    thread,
};

use arena_host::{Controls, SharedCore, Sleepers};
use tokio::runtime::{Builder, Runtime};
use tokio_util::sync::CancellationToken;

use crate::{Error, Result};

/// A runtime for the calling thread.
pub fn runtime() -> io::Result<Runtime> {
    Builder::new_current_thread().enable_all().build()
}

/// Runs a future on the calling thread.
pub fn block_on<T>(future: impl Future<Output = T>) -> Result<T> {
    Ok(runtime().map_err(|error| Error::refused("start a runtime", &error))?.block_on(future))
}

/// Runs `work` on each task, `jobs` at a time, and hands the results to `collect` as they finish.
///
/// When `stop` is cancelled or `collect` breaks, no more tasks start, and the token that `work` was
/// given is cancelled. A task that was cut short returns `None`.
///
/// With `sleepers`, each job has a second thread, which gets the core while an agent hangs.
pub(crate) fn run<T, R: Send, B>(
    jobs: usize,
    sleepers: Option<&Sleepers>,
    tasks: impl Iterator<Item = T> + Send,
    stop: &CancellationToken,
    work: impl AsyncFn(T, &Controls) -> Option<R> + Sync,
    mut collect: impl FnMut(R) -> ControlFlow<B>,
) -> io::Result<ControlFlow<B>> {
    let (tasks, stop, cores) = (Mutex::new(tasks), stop.child_token(), arena_runner::cores());
    let next = || {
        tasks.lock().unwrap_or_else(PoisonError::into_inner).next().filter(|_| !stop.is_cancelled())
    };
    thread::scope(|scope| {
        let _stop_on_return = stop.clone().drop_guard();
        let (sender, results) = mpsc::sync_channel(4 * jobs);
        for &core in cores.iter().cycle().take(jobs) {
            let shared = sleepers.map(|sleepers| Arc::new(SharedCore::new(sleepers.clone())));
            for _ in 0..if shared.is_some() { 2 } else { 1 } {
                let controls =
                    Controls { core: shared.clone(), ..Controls::stopped_by(stop.clone()) };
                let (runtime, sender, next, work) = (runtime()?, sender.clone(), &next, &work);
                thread::Builder::new().spawn_scoped(scope, move || {
                    core.pin();
                    loop {
                        let _core = controls.core.as_ref().map(|it| runtime.block_on(it.occupy()));
                        let Some(task) = next() else { break };
                        let result = runtime.block_on(work(task, &controls));
                        if result.is_some_and(|result| sender.send(result).is_err()) {
                            break;
                        }
                    }
                })?;
            }
        }
        drop(sender);
        Ok(results.into_iter().try_for_each(&mut collect))
    })
}

/// A GGP player has one match at a time.
pub(crate) fn most_at_once<'a>(names: impl IntoIterator<Item = &'a str>) -> usize {
    if names.into_iter().any(|name| name.starts_with(arena_ggp::PREFIX)) { 1 } else { usize::MAX }
}
