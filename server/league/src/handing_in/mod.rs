//! The student's side of an assignment: what would be handed in, and a rehearsal of its grading.

mod parcel;
mod rehearsal;
mod report;
mod zip_file;

pub use parcel::{Omitted, Parcel, limits_at_home};
pub use rehearsal::{Packed, Rehearsal};
pub use report::{Confined, Report, Verdict};
