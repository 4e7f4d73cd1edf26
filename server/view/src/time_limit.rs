//! What the views show beside an answer's time.

use std::time::Duration;

use arena_host::Clock;

/// The time for an agent's first answer, or for a later one, before its bank is used.
pub(crate) fn time_limit(clock: &Clock, is_first: bool) -> Option<Duration> {
    let timed = if is_first { clock.first_turn() } else { clock.turn() };
    clock.tick().or(timed).filter(|_| !clock.is_on_the_wall())
}

/// Whether an answer may go over its limit and still be played.
pub(crate) fn has_bank(clock: &Clock) -> bool {
    clock.bank_ms > 0 && clock.tick().is_none()
}
