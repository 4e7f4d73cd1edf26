//! Everything that differs between operating systems.
//!
//! `--cfg portable` builds the code for other Unix systems on Linux, which is how it is tested.

#[cfg(all(target_os = "linux", not(portable)))]
#[path = "linux.rs"]
mod extras;
#[cfg(not(all(target_os = "linux", not(portable))))]
#[path = "portable.rs"]
mod extras;

#[cfg(unix)]
#[path = "unix.rs"]
mod base;
#[cfg(windows)]
#[path = "windows.rs"]
mod base;
#[cfg(windows)]
mod job;

#[cfg(unix)]
pub use base::ignores_hangup;
pub(crate) use base::*;
pub use base::{machine_name, raise_file_limit};
pub(crate) use extras::*;
pub use extras::{cores, current_core};
