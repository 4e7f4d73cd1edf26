//! The terminal view.

mod board;
mod feed;
mod help;
mod inspector;
mod keyboard;
mod keys;
mod layout;
mod live;
mod lobby;
mod menu;
mod panels;
mod scoreboard;
mod screen;
#[cfg(test)]
mod tests;
mod theme;
mod viewer;

pub use board::print;
pub use keyboard::play_from_keyboard;
pub use live::{Live, watch_live, watch_replay};
pub use lobby::Waiting;
pub use screen::Screen;
