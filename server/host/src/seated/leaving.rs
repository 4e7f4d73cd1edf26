//! Closing an agent's connection, and ending its process.

use std::{sync::mpsc::TryRecvError, time::Duration};

use arena_runner::Process;

use super::{Link, SeatedAgent};
use crate::{Exit, Status};

/// How long a process is given to end by itself when it has nothing to save.
pub(crate) const TIME_TO_EXIT: Duration = Duration::from_secs(1);

impl SeatedAgent {
    /// Ends its process, and tells a crash from the disconnection that it first looks like.
    pub(crate) async fn put_out(&mut self, exit: Exit) -> Exit {
        let Some(process) = &mut self.process else { return exit };
        if exit.status == Status::Disconnected {
            process.wait(TIME_TO_EXIT).await;
        }
        let exit = process.failure().map_or(exit, Exit::from);
        end_because(process, exit).await
    }

    /// Closes the connection in good order, and gives its process `patience` to finish.
    /// Returns whether that ended by itself.
    pub(crate) async fn close(&mut self, patience: Duration) -> bool {
        let link = std::mem::replace(&mut self.link, Link::Closed);
        let closed = async {
            if let Link::Remote(connection) = link {
                connection.close(&mut self.inbox.buffer).await;
            }
        };
        let reports = self.reports.take();
        let ended = async {
            // A thread ends within its own time limits, and may still have a player to tell.
            if let Some(reports) = reports {
                while !matches!(reports.try_recv(), Err(TryRecvError::Disconnected)) {
                    tokio::time::sleep(Duration::from_millis(2)).await;
                }
            }
            match &mut self.process {
                Some(process) => process.wait(patience).await,
                None => true,
            }
        };
        tokio::join!(closed, ended).1
    }

    /// Ends its process, if it has one, and returns that.
    pub(crate) async fn finish(&mut self) -> Option<Box<Process>> {
        let mut process = self.process.take()?;
        process.end().await;
        Some(process)
    }
}

/// Ends a process, and adds the end of its output to the reason.
pub(crate) async fn end_because(process: &mut Process, mut exit: Exit) -> Exit {
    const LINES: usize = 12;
    process.end().await;
    if !process.output.is_empty() {
        exit.detail += &format!("\nThe end of its output:\n{}", process.output.last_lines(LINES));
    }
    exit
}
