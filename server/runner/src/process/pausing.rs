//! Taking a program off the processor, and hearing that it sleeps by itself.

use std::{
    io::Write,
    task::{Context, Poll},
    time::Duration,
};

use tokio::time::sleep;

use super::{Process, Started};
use crate::{link, sys};

/// How long a supervisor is given to freeze a program. Someone may have stopped it.
const FREEZE: Duration = Duration::from_secs(10);

impl Process {
    /// Takes the program off the processor, or lets it run again.
    pub fn set_frozen(&mut self, frozen: bool) {
        if self.frozen == frozen || self.is_gone() {
            return;
        }
        self.frozen = frozen;
        if let Some(Started::Unconfined(leader)) = self.started {
            sys::freeze_group(leader, frozen);
        } else if self.order(if frozen { link::FREEZE } else { link::THAW }) {
            self.freezing += u32::from(frozen);
        }
    }

    /// Ready once every order to freeze has taken effect.
    pub fn poll_frozen(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        if self.freezing > 0 {
            self.poll_reports(cx);
        }
        if self.freezing > 0 && !self.is_gone() {
            let deadline = self.freeze_deadline.get_or_insert_with(|| Box::pin(sleep(FREEZE)));
            std::task::ready!(deadline.as_mut().poll(cx));
            self.lose_supervisor();
        }
        Poll::Ready(())
    }

    /// Starts to watch for the program to fall asleep. Returns whether that can be done.
    pub fn watch_for_sleep(&mut self) -> bool {
        self.is_asleep = false;
        self.order(link::WATCH)
    }

    /// Ready once none of its threads has run for some milliseconds since then.
    pub fn poll_asleep(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.poll_reports(cx);
        if self.is_asleep { Poll::Ready(()) } else { Poll::Pending }
    }

    /// Has a sleeping program frozen within some milliseconds of its waking. Freezing it ends that.
    pub fn freeze_on_waking(&mut self) {
        self.order(link::GUARD);
    }

    /// Ready once that has happened, or it has ended.
    pub fn poll_woken(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.poll_reports(cx);
        if self.is_asleep && !self.is_gone() { Poll::Pending } else { Poll::Ready(()) }
    }

    /// About how many bytes of memory a confined program held when it was last frozen or asleep.
    pub fn holds(&self) -> u64 {
        self.holds
    }

    /// Returns whether it has a supervisor that takes orders.
    fn order(&mut self, order: u8) -> bool {
        let control = self.control.as_mut();
        let control = control.filter(|_| matches!(self.started, Some(Started::Confined(_))));
        // If this fails the supervisor is gone, and its reports will say so.
        control.map(|control| control.write_all(&[order])).is_some()
    }
}
