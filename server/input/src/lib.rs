//! What people write: decoding a file, reading settings from it, saying what is wrong with it, and
//! showing it safely.
//!
//! Nothing here knows a game or opens a file.

mod problem;
pub mod settings;
mod source;
mod text;

pub use problem::{Place, Problem, nearest};
pub use source::Source;
pub use text::{plain_text, steers, visible_lines, visible_text};
