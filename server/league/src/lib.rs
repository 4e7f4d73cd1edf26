//! Many matches: comparing two agents, ranking a class, and grading.
//!
//! A tournament is a [`Plan`] and a ledger of results, both in one [`Folder`]. What is still to be
//! played, the standings and the report are all worked out from those two, so any run can stop at
//! any moment and the next one carries on.

mod error;
mod folder;
pub mod grade;
pub mod intake;
mod ledger;
mod plan;
mod rating;
pub mod report;
mod run;
mod schedule;
pub mod slurm;
pub mod sprt;
mod standings;

pub use error::{Error, Result};
pub use folder::{Folder, Shard};
pub use ledger::{Ledger, MatchId};
pub use plan::{Entry, Format, Plan, Role};
pub use run::{Progress, Runner};
pub use schedule::{Fixture, Schedule};
pub use standings::{Row, Standings};
