//! From a submission to a running, confined process: unpacking, detecting, building and launching.
//!
//! Nothing here knows a game or a match. A [`Submission`](submission::Submission) is built into a
//! [`Program`], which can be started any number of times, each as a [`Process`].
//!
//! A program that uses this crate must call [`supervisor::run_if_asked`] first in its `main`.

#[cfg_attr(
    not(all(
        target_os = "linux",
        any(target_arch = "x86_64", target_arch = "aarch64"),
        not(portable)
    )),
    path = "unconfinable.rs"
)]
mod confine;
pub mod inspect;
mod process;
mod program;
mod sandbox;
pub mod submission;
mod sys;

pub use process::{Failure, Output, Process, probe_confinement, supervisor};
pub use program::Program;
pub use sandbox::{Caps, Sandbox};
pub use sys::{cores, current_core, raise_file_limit};
