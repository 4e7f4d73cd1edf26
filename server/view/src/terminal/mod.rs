//! The terminal view.

mod belief;
mod board;
mod feed;
mod help;
mod inspector;
mod keyboard;
mod keys;
mod layout;
mod lines;
mod live;
mod lobby;
mod menu;
mod panels;
mod scoreboard;
mod screen;
mod side;
#[cfg(test)]
mod tests;
mod theme;
mod viewer;

pub use board::print;
pub use keyboard::play_from_keyboard;
pub use live::{Live, watch_live, watch_replay};
pub use lobby::Waiting;
pub use screen::Screen;
