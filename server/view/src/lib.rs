//! Showing matches. A view plays its own copy of a match from the recorded turns, and draws the
//! [frames](arena_games::frame) of that copy, so it knows no game and cannot disturb a live one.

pub mod page;
mod palette;
mod sketch;
pub mod terminal;
#[cfg(test)]
mod test_match;
mod time_limit;
