//! How long an agent may think.

use std::time::Instant;

use crate::{Message, connection};

/// An agent's times, in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clock {
    /// What is left for this answer, before the bank is used. It is infinite with no limit.
    pub left: f64,
    /// The limit for each turn. It is infinite if there is none.
    pub limit: f64,
    /// What is left of the bank.
    pub bank: f64,
}

impl Clock {
    const UNLIMITED: Self = Self { left: f64::INFINITY, limit: f64::INFINITY, bank: 0.0 };
    pub(crate) const STOPPED: Self = Self { left: 0.0, limit: 0.0, bank: 0.0 };

    pub(crate) fn read(reply: Message<'_>) -> Self {
        let seconds = |index| Some(reply.line('A')?.field::<f64>(index)? / 1000.0);
        let told = || Some(Self { left: seconds(1)?, limit: seconds(2)?, bank: seconds(3)? });
        told().unwrap_or(Self::UNLIMITED)
    }

    pub(crate) fn since(self, then: Instant) -> Self {
        let left = self.left - then.elapsed().as_secs_f64();
        Self { left: left.max(0.0), bank: (self.bank + left.min(0.0)).max(0.0), ..self }
    }
}

/// Your times now. Only the first call in a turn asks the arena, so a search may call it often.
///
/// All are 0 when no answer is due, as at the last message. With no connection there is no limit.
///
/// ```
/// assert_eq!(arena_client::clock().limit, f64::INFINITY);
/// ```
pub fn clock() -> Clock {
    connection::with_current(connection::Connection::clock).unwrap_or(Clock::UNLIMITED)
}

/// The seconds that are left for this answer, before the bank is used. It is [`Clock::left`].
///
/// ```
/// let mut depth = 1;
/// while depth < 20 && arena_client::time_left() > 0.05 {
///     depth += 1;
/// }
/// ```
pub fn time_left() -> f64 {
    clock().left
}
