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
struct Signals(Vec<tokio::signal::unix::Signal>);

#[cfg(unix)]
impl Signals {
    fn new() -> io::Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        let mut kinds = vec![SignalKind::interrupt(), SignalKind::terminate()];
        // A run under `nohup` must outlive its terminal.
        kinds.extend((!arena_runner::ignores_hangup()).then(SignalKind::hangup));
        kinds.into_iter().map(signal).collect::<io::Result<_>>().map(Self)
    }

    async fn next(&mut self) {
        use std::task::Poll;
        std::future::poll_fn(|cx| {
            let has_come = self.0.iter_mut().any(|signal| signal.poll_recv(cx).is_ready());
            if has_come { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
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
