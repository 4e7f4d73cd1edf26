//! Ctrl-C and its relatives.

use std::{io, thread};

use tokio::runtime::Runtime;
use tokio_util::sync::CancellationToken;

use crate::failure::{Failure, Result};

/// A runtime for the calling thread.
pub fn runtime() -> Result<Runtime> {
    arena_league::batch::runtime().map_err(|error| Failure::system("start a runtime", &error))
}

/// From now on, a request to end the program cancels the returned token. A second one ends it.
pub fn catch() -> Result<CancellationToken> {
    const STATUS_AFTER_SIGINT: i32 = 130;
    let (runtime, token) = (runtime()?, CancellationToken::new());
    let failed = |error: io::Error| Failure::system("watch for Ctrl-C", &error);
    let mut signals = runtime.block_on(async { Signals::new() }).map_err(failed)?;
    let stop = token.clone();
    let watch = async move {
        signals.next().await;
        stop.cancel();
        // A tool like `timeout` sends two at once.
        let _ = tokio::time::timeout(std::time::Duration::from_millis(300), async {
            loop {
                signals.next().await;
            }
        })
        .await;
        signals.next().await;
        std::process::exit(STATUS_AFTER_SIGINT);
    };
    thread::Builder::new().spawn(move || runtime.block_on(watch)).map_err(failed)?;
    Ok(token)
}

#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(windows)]
struct Signals(tokio::signal::windows::CtrlC);

#[cfg(windows)]
impl Signals {
    fn new() -> io::Result<Self> {
        tokio::signal::windows::ctrl_c().map(Self)
    }

    async fn next(&mut self) {
        self.0.recv().await;
    }
}
