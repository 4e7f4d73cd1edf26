//! Starting a program's first process, traced and with no privileges.

use std::{
    io::{self, PipeReader, Read, Write},
    os::unix::process::CommandExt,
    process::Command,
};

use rustix::{
    process::{Resource, Rlimit, getrlimit, setrlimit},
    thread::{CapabilitySet, CapabilitySets, set_capabilities, set_no_new_privs},
};
use seccompiler::BpfProgram;

use super::{
    Doing,
    raw::{self, Tid},
    tracer::Tracer,
};
use crate::{link::Report, scratch};

/// What a first process is started with.
pub struct Launch<'a> {
    pub command: Command,
    pub filter: BpfProgram,
    /// The size that no file may pass, even between two measurements.
    pub largest_file: u64,
    /// Confines the calling process further.
    pub restrict: &'a dyn Fn() -> io::Result<()>,
}

/// A first process, which may not have become the program yet.
pub struct First {
    pub pid: Tid,
    /// It has a number and a text if that failed. The number is 0 if confinement did.
    failure: PipeReader,
}

impl Launch<'_> {
    pub fn start(mut self) -> io::Result<(First, Tracer)> {
        let ((mut await_tracer, mut tracer_is_ready), (failure, mut report)) =
            (io::pipe()?, io::pipe()?);
        let Some(pid) = raw::fork().doing("start a process")? else {
            drop(tracer_is_ready);
            // If the supervisor has given up or died, nothing must run.
            let confined = await_tracer.read_exact(&mut [0]).and_then(|()| self.confine_self());
            let _ = match confined {
                Ok(()) => write!(
                    report,
                    "{} ",
                    self.command.exec().raw_os_error().unwrap_or(libc::EINVAL)
                ),
                Err(error) => write!(report, "0 {error}"),
            };
            raw::exit_at_once(1);
        };
        let tracer = Tracer::seize(pid).doing("trace a process")?;
        tracer_is_ready.write_all(&[0])?;
        Ok((First { pid, failure }, tracer))
    }

    fn confine_self(&self) -> io::Result<()> {
        rustix::process::setpgid(None, None)?;
        raw::block_only(&[]);
        let limits = [
            (Resource::Fsize, self.largest_file),
            (Resource::Nofile, 1024),
            (Resource::Core, 0),
            (Resource::Nice, 0),
            (Resource::Rtprio, 0),
        ];
        for (resource, limit) in limits {
            let limit = Some(getrlimit(resource).maximum.map_or(limit, |most| most.min(limit)));
            setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
        }
        set_no_new_privs(true)?;
        (self.restrict)()?;
        let none = CapabilitySet::empty();
        set_capabilities(
            None,
            CapabilitySets { effective: none, permitted: none, inheritable: none },
        )?;
        raw::install_filter(&self.filter).doing("install a seccomp filter")
    }
}

impl First {
    /// Says why it ended before it became the program.
    pub fn report_failure(&mut self) {
        let mut text = String::new();
        let _ = self.failure.read_to_string(&mut text);
        match text.split_once(' ').and_then(|(number, text)| Some((number.parse().ok()?, text))) {
            Some((0, text)) => Report::Failed(text.to_owned()).send(),
            Some((errno, _)) => scratch::report_unstartable(&io::Error::from_raw_os_error(errno)),
            // A damaged program can end a process in the middle of its start.
            None => Report::Unstartable("it ended while it was being loaded".to_owned()).send(),
        }
    }
}
