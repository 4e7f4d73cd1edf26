//! The terminal view.

mod board;
mod cockpit;
mod feed;
mod help;
mod inspector;
mod keys;
mod layout;
mod live;
mod lobby;
mod scoreboard;
mod screen;
#[cfg(test)]
mod tests;
mod theme;
mod viewer;

pub use board::print;
pub use cockpit::fly;
pub use live::{Live, watch_live, watch_replay};
pub use lobby::Waiting;
pub use screen::Screen;
