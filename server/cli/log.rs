//! The log: standard error, or the live view while that has the terminal.

use std::{
    io::{self, Write},
    sync::{Mutex, MutexGuard, PoisonError},
};

use arena_games::plain_text;
use arena_host::{Broadcast, Event};

/// How many warnings are held back to be printed when the view closes.
const MAX_HELD: usize = 50;

static VIEW: Mutex<Option<(Broadcast, Vec<String>)>> = Mutex::new(None);

fn view() -> MutexGuard<'static, Option<(Broadcast, Vec<String>)>> {
    VIEW.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn init() {
    tracing_subscriber::fmt().without_time().with_target(false).with_writer(|| Sink).init();
}

/// Prints a line to standard error, which may be closed.
pub fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Sends the log to a view until this is dropped, and then prints the warnings again.
pub struct Diversion;

impl Diversion {
    pub fn new(broadcast: Broadcast) -> Self {
        *view() = Some((broadcast, Vec::new()));
        Self
    }
}

impl Drop for Diversion {
    fn drop(&mut self) {
        let held = view().take().map(|(_, held)| held);
        held.into_iter().flatten().for_each(|line| say(&line));
    }
}

/// Gets one whole entry a write, after its level.
struct Sink;

impl Write for Sink {
    fn write(&mut self, entry: &[u8]) -> io::Result<usize> {
        let line = plain_text(String::from_utf8_lossy(entry).trim());
        let (level, text) = line.split_once(' ').unwrap_or(("INFO", &line));
        let warning = (level != "INFO").then(|| format!("warning: {text}"));
        match (&mut *view(), warning) {
            (None, warning) => say(warning.as_deref().unwrap_or(text)),
            (Some((broadcast, held)), warning) => {
                broadcast.send(Event::Log(text.to_owned()));
                held.extend(warning.filter(|_| held.len() < MAX_HELD));
            }
        }
        Ok(entry.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
