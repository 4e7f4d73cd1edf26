//! Timing, pinning, and watching processes.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

pub fn arena(dir: &Path, args: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_arena"));
    command.current_dir(dir).args(args.split_whitespace()).env("ARENA_CACHE", dir.join("cache"));
    command
}

pub fn scratch() -> tempfile::TempDir {
    tempfile::tempdir().expect("there is a temporary folder")
}

pub fn write(dir: &Path, name: &str, text: &str) {
    let path = dir.join(name);
    fs::create_dir_all(path.parent().unwrap_or(dir))
        .and_then(|()| fs::write(path, text))
        .expect("the folder is writable");
}

/// Runs a command that must succeed. Returns its seconds and its output.
pub fn run(mut command: Command) -> (f64, String) {
    let start = Instant::now();
    let output = command.output().expect("it starts");
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    (start.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stdout).into_owned())
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The medians of two measurements taken in turn, and the median of the second over the first.
pub fn side_by_side(rounds: usize, measure: impl Fn(usize) -> f64) -> [f64; 3] {
    let round = |number: usize| {
        let mut pair = [0.0; 2];
        [number % 2, 1 - number % 2].into_iter().for_each(|side| pair[side] = measure(side));
        [pair[0], pair[1], pair[1] / pair[0]]
    };
    let rounds: Vec<[f64; 3]> = (0..rounds).map(round).collect();
    [0, 1, 2].map(|column| median(rounds.iter().map(|round| round[column]).collect()))
}

/// Runs `work` on one core, with every process that it starts.
pub fn pinned<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let on_one_core = || {
        arena_runner::current_core().pin();
        work()
    };
    thread::scope(|scope| scope.spawn(on_one_core).join().expect("the benchmark ran"))
}

/// Makes whatever the arena leaves behind a child of this process, so that it can be counted.
pub fn adopt_orphans() {
    rustix::process::set_child_subreaper(Some(rustix::process::getpid()))
        .expect("Linux has subreapers");
}

fn status(pid: u32, key: &str) -> Option<u64> {
    let text = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    text.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

pub fn descendants() -> Vec<u32> {
    let pids = fs::read_dir("/proc")
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok());
    let parents: Vec<(u32, u32)> =
        pids.filter_map(|pid| Some((pid, status(pid, "PPid:")? as u32))).collect();
    let (mut family, mut next) = (vec![std::process::id()], 0);
    while let Some(&parent) = family.get(next) {
        family.extend(parents.iter().filter(|pair| pair.1 == parent).map(|pair| pair.0));
        next += 1;
    }
    family.split_off(1)
}

#[derive(Debug, Default)]
pub struct Usage {
    pub seconds: f64,
    /// The arena's own peak.
    pub peak_mb: f64,
    /// The most that it and all its agents were seen to hold.
    pub family_mb: f64,
    /// How many descriptors it had open, at each look.
    pub descriptors: Vec<usize>,
}

/// Runs a command that must succeed, and looks at it this often.
pub fn watch(mut command: Command, interval: Duration) -> Usage {
    const FAMILY_INTERVAL: Duration = Duration::from_millis(200);
    let (start, mut usage) = (Instant::now(), Usage::default());
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().expect("it starts");
    let mut next_census = start + FAMILY_INTERVAL;
    let megabytes = |kib: u64| kib as f64 * 1024.0 / 1e6;
    while child.try_wait().expect("it can be waited for").is_none() {
        usage.peak_mb = usage.peak_mb.max(megabytes(status(child.id(), "VmHWM:").unwrap_or(0)));
        if Instant::now() >= next_census {
            next_census += FAMILY_INTERVAL;
            usage
                .descriptors
                .extend(fs::read_dir(format!("/proc/{}/fd", child.id())).map(Iterator::count));
            usage.family_mb = usage.family_mb.max(megabytes(
                descendants().iter().filter_map(|&pid| status(pid, "VmRSS:")).sum(),
            ));
        }
        thread::sleep(interval);
    }
    assert!(child.wait().expect("it has ended").success(), "{command:?} failed");
    Usage { seconds: start.elapsed().as_secs_f64(), ..usage }
}
