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
mod link;
mod probe;
mod process;
mod program;
mod sandbox;
mod scratch;
pub mod submission;
pub mod supervisor;
mod sys;
mod tree;
mod unconfined;

pub use link::Usage;
pub use process::{Failure, Interference, Output, Process};
pub use program::Program;
pub use sandbox::{Caps, Confinement, Sandbox};
#[cfg(unix)]
pub use sys::ignores_hangup;
pub use sys::{cores, current_core, machine_name, raise_file_limit};
