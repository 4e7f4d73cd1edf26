//! The log: standard error, or the live view while that has the terminal.

use std::{
    fmt,
    io::{self, Write},
    sync::{
        LazyLock, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use arena_games::plain_text;
use arena_host::{Broadcast, Event};
use indicatif::{HumanDuration, MultiProgress, ProgressBar, ProgressState, ProgressStyle};
use tracing_subscriber::fmt::writer::MakeWriterExt;

/// How many warnings are held back to be printed when the view closes.
const MAX_HELD: usize = 50;

static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
static MUTED: AtomicBool = AtomicBool::new(false);
static VIEW: Mutex<Option<(Broadcast, Vec<String>)>> = Mutex::new(None);

fn view() -> MutexGuard<'static, Option<(Broadcast, Vec<String>)>> {
    VIEW.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn init() {
    let is_wanted = |entry: &tracing::Metadata<'_>| {
        !(MUTED.load(Ordering::Relaxed) && entry.target().starts_with("arena_host"))
    };
    tracing_subscriber::fmt()
        .without_time()
        .with_target(false)
        .with_writer((|| Sink).with_filter(is_wanted))
        .init();
}

/// Prints a line to standard error, which may be closed.
pub fn say(line: &str) {
    BARS.suspend(|| drop(io::stderr().write_all(format!("{line}\n").as_bytes())));
}

/// While this lives, the host does not log.
pub struct Muted;

impl Muted {
    pub fn new() -> Self {
        MUTED.store(true, Ordering::Relaxed);
        Self
    }
}

impl Drop for Muted {
    fn drop(&mut self) {
        MUTED.store(false, Ordering::Relaxed);
    }
}

/// A progress bar on standard error, if that is a terminal. While it lives, the host does not log:
/// each match's faults are in its result.
pub struct Progress(pub ProgressBar);

impl Progress {
    /// Without a length, it only counts.
    pub fn new(length: Option<usize>, unit: &str) -> Self {
        let template = match length {
            Some(_) => format!("{{bar:20}} {{pos}}/{{len}} {unit}{{left}}  {{wide_msg}}"),
            None => format!("{{pos}} {unit}, {{wide_msg}}"),
        };
        // Before the first step there is nothing to estimate from.
        let left = |state: &ProgressState, out: &mut dyn fmt::Write| {
            if state.pos() > 0 {
                let _ = write!(out, ", {:#} left", HumanDuration(state.eta()));
            }
        };
        let style = ProgressStyle::with_template(&template).expect("the template is valid");
        MUTED.store(true, Ordering::Relaxed);
        let bar = ProgressBar::new(length.unwrap_or(0) as u64);
        let bar = BARS.add(bar.with_style(style.with_key("left", left)));
        if length.is_some() {
            bar.tick();
        }
        Self(bar)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
        BARS.remove(&self.0);
        MUTED.store(false, Ordering::Relaxed);
    }
}

/// Runs something that prints, with the progress bar out of its way.
pub fn above_the_bar<T>(print: impl FnOnce() -> T) -> T {
    BARS.suspend(print)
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
