//! Systems that cannot confine an agent.

use std::{io, net::TcpListener, time::Duration};

use crate::{Program, Usage, link::Control, sandbox::Policy};

fn unsupported() -> io::Error {
    io::Error::other("confinement needs Linux on x86-64 or ARM64")
}

pub fn supervise(_: &Program, _: &Policy) -> io::Result<Usage> {
    Err(unsupported())
}

pub fn receive_listeners(_: &Control) -> io::Result<Vec<TcpListener>> {
    Err(unsupported())
}

pub fn cpu_time(_pid: i32) -> Option<Duration> {
    None
}
