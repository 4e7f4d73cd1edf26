//! Replay files, and moving about in a match that has been recorded. `docs/replays.md` has the format.

mod beliefs;
mod exchange;
mod format;
mod moves;
mod playback;
mod reader;
mod saved;
mod writer;

pub use beliefs::Series;
pub use exchange::{Exchange, Spoken};
pub use moves::{Move, moves};
pub use playback::Playback;
pub use reader::{Flaw, ReplayError, is_replay, verify};
pub use saved::{Saved, Sitting};
pub use writer::Recorder;
