//! What the views show beside an answer's time.

use std::time::Duration;

use arena_games::Seat;
use arena_host::{Clock, replay::Playback};

/// The time for an agent's first answer, or for a later one, before its bank is used.
pub(crate) fn time_limit(clock: &Clock, is_first: bool) -> Option<Duration> {
    let timed = if is_first { clock.first_turn() } else { clock.turn() };
    clock.tick().or(timed).filter(|_| !clock.is_on_the_wall())
}

/// Whether an answer may go over its limit and still be played.
pub(crate) fn has_bank(clock: &Clock) -> bool {
    clock.bank_ms > 0 && clock.tick().is_none()
}

/// The seats that were waited for in vain in the turn that starts from a position.
pub(crate) fn missed(playback: &mut Playback, position: usize) -> Vec<Seat> {
    let cursor = playback.position();
    playback.seek(position + 1);
    let was_awaited = |&seat: &Seat| playback.answer_time(position, seat).is_some();
    let after = playback.now();
    let seats = after.seats().filter(|&seat| after.is_lagging(seat)).filter(was_awaited).collect();
    playback.seek(cursor);
    seats
}
