//! Supervising a program that has all the user's rights.

use std::{
    io,
    process::{Child, ExitStatus},
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use crate::{
    Program, Usage,
    link::Report,
    program::{Places, Workspace},
    scratch::{self, Scratch},
    sys,
};

pub(crate) fn supervise(program: &Program) -> io::Result<Usage> {
    let scratch =
        (program.workspace != Workspace::Own).then(|| Scratch::new(program)).transpose()?;
    let places = scratch.as_ref().map(|scratch| &scratch.places);
    let mut command = program.command(places);
    sys::detach(&mut command);
    match command.spawn() {
        Ok(child) => watch(child, places),
        Err(error) => scratch::report_unstartable(&error),
    }
    Ok(sys::usage_of_children())
}

enum News {
    FamilyGone,
    Dismissed,
}

fn watch(child: Child, places: Option<&Places>) {
    let leader = child.id();
    Report::Started(leader).send();
    let (to_main, news) = mpsc::channel();
    let (from_input, places) = (to_main.clone(), places.cloned());
    thread::spawn(move || {
        sys::wait_for_family(child, |status| {
            if let Some(places) = places.as_ref().filter(|_| !status.success()) {
                scratch::report_full_disk(&places.disks());
            }
            Report::exited(status, may_be_from_outside(status)).send();
        });
        to_main.send(News::FamilyGone)
    });
    thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        from_input.send(News::Dismissed)
    });
    if let Ok(News::Dismissed) = news.recv() {
        sys::kill_group(leader);
        while let Err(RecvTimeoutError::Timeout) = news.recv_timeout(Duration::from_millis(10)) {
            sys::kill_strays();
        }
    }
}

/// Whether it ended by a signal that a scheduler or a shutdown sends. A shell or the JVM passes one
/// on as an exit status 128 higher.
#[cfg(unix)]
fn may_be_from_outside(status: ExitStatus) -> bool {
    use std::os::unix::process::ExitStatusExt;

    use rustix::process::Signal;
    let signal = status.signal().or(status.code().map(|code| code - 128));
    [Signal::HUP, Signal::INT, Signal::KILL, Signal::TERM]
        .iter()
        .any(|known| Some(known.as_raw()) == signal)
}

/// Whether it ended as a program does when its console is closed or the system shuts down.
#[cfg(not(unix))]
fn may_be_from_outside(status: ExitStatus) -> bool {
    const STATUS_CONTROL_C_EXIT: u32 = 0xc000_013a;
    status.code() == Some(STATUS_CONTROL_C_EXIT as i32)
}
