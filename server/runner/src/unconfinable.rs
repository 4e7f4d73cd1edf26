//! Systems that cannot confine an agent.

use std::{
    io,
    path::PathBuf,
    process::{Child, Command},
};

use crate::sandbox::Policy;

pub fn spawn(
    _: Command,
    _: &Policy,
    _: Vec<PathBuf>,
    _: fn(String),
) -> io::Result<io::Result<Child>> {
    Err(io::Error::other("confinement needs Linux on x86-64 or ARM64"))
}
