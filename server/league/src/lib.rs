//! Many matches: comparing two agents, ranking a class, and grading.
//!
//! A tournament is a [`Plan`] and a ledger of results, both in one [`Folder`]. What is still to be
//! played, the standings and the report are all worked out from those two, so any run can stop at
//! any moment and the next one carries on.
//!
//! A front end fills in [`Options`], finds the [`Class`], and has a [`Session`] plan, play and
//! conclude. `tests/front_end.rs` takes the same steps for one entry and one fixture.

pub mod batch;
pub mod book;
pub mod bundled;
mod comparison;
mod conclusion;
mod confinement;
mod error;
mod folder;
pub mod grade;
pub mod gradebook;
pub mod handing_in;
pub mod intake;
mod ledger;
mod moment;
mod options;
mod plan;
mod planning;
mod play;
pub mod player;
mod preview;
mod rating;
mod replay_file;
pub mod report;
mod result;
mod retry;
pub mod review;
mod schedule;
pub mod series;
mod session;
pub mod slurm;
pub mod sprt;
mod standings;
mod stored;
mod words;

pub use comparison::Comparison;
pub use conclusion::Conclusion;
pub use confinement::require_confinement;
pub use error::{Error, Result, file_problem};
pub use folder::{Folder, Shard};
pub use ledger::{Ledger, MatchId, PlayedFixture};
pub use moment::Moment;
pub use options::{FormatOptions, Options, Yardstick};
pub use plan::{Entry, Format, Plan, Role};
pub use planning::Class;
pub use play::play_fixture;
pub use preview::{Builds, Preview, Rows};
pub use replay_file::ReplayFile;
pub use schedule::{Fixture, Schedule};
pub use session::{Progress, Session};
pub use standings::{Row, Standings};
