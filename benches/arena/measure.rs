//! Timing, pinning, and watching processes.

use std::{
    fmt, fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

pub fn arena(dir: &Path, args: &str) -> Command {
    release(env!("CARGO_BIN_EXE_arena").as_ref(), dir, args)
}

/// The same for any build of the program.
pub fn release(program: &Path, dir: &Path, args: &str) -> Command {
    let mut command = Command::new(program);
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

/// The median of the rounds' ratios, and the range in which it lies with 95% confidence. With fewer than
/// six rounds, that is their whole range.
#[derive(Clone, Copy, Debug)]
pub struct Ratio {
    pub median: f64,
    low: f64,
    high: f64,
}

impl Ratio {
    fn of(mut ratios: Vec<f64>) -> Self {
        ratios.sort_by(f64::total_cmp);
        let count = ratios.len();
        // How many rounds fall below the true median is binomial.
        let chances = (0..count).scan(0.5_f64.powi(count as i32), |chance, below| {
            Some(std::mem::replace(chance, *chance * (count - below) as f64 / (below + 1) as f64))
        });
        let tails = chances.scan(0.0, |sum, chance| {
            *sum += chance;
            Some(*sum)
        });
        let outside = tails.take_while(|&tail| tail <= 0.025).count().saturating_sub(1);
        Self { median: ratios[count / 2], low: ratios[outside], high: ratios[count - 1 - outside] }
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}x ({:.2} to {:.2})", self.median, self.low, self.high)
    }
}

/// The medians of two measurements taken in turn, and the second over the first.
pub fn with_interval(rounds: usize, measure: impl Fn(usize) -> f64) -> ([f64; 2], Ratio) {
    let round = |number: usize| {
        let mut pair = [0.0; 2];
        [number % 2, 1 - number % 2].into_iter().for_each(|side| pair[side] = measure(side));
        pair
    };
    let rounds: Vec<[f64; 2]> = (0..rounds).map(round).collect();
    let medians = [0, 1].map(|side| median(rounds.iter().map(|round| round[side]).collect()));
    (medians, Ratio::of(rounds.iter().map(|[first, second]| second / first).collect()))
}

/// The same, with only the median of the ratio.
pub fn side_by_side(rounds: usize, measure: impl Fn(usize) -> f64) -> [f64; 3] {
    let ([first, second], ratio) = with_interval(rounds, measure);
    [first, second, ratio.median]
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
