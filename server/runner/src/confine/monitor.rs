//! Holding a program to its caps. Without a cgroup, the kernel will not cap a group of processes.

use std::{
    collections::HashMap,
    time::{Duration, Instant},
};

use super::{
    procfs,
    raw::Tid,
    storage::{Originals, Store, Unmeasurable},
    tracer::Tracer,
};
use crate::Caps;

/// How long a program runs between two measurements, at least.
const INTERVAL: Duration = Duration::from_millis(25);
/// While several processes are under the cap even with what they share counted twice, only every so
/// many measurements are exact.
const ROUGH_ROUNDS: u32 = 10;
/// While an overlay copies a file up, that looks like a new file. Stopping the program to be sure would
/// make the copying start again, so this many measurements are let pass. The tmpfs has a limit too.
const COPYING_ROUNDS: u32 = 80;
const MAX_THREADS: usize = 512;
const MAX_ZOMBIES: usize = 4096;

pub struct Monitor {
    caps: Caps,
    files: Vec<Store>,
    /// What the files held before the program started.
    files_at_start: u64,
    originals: Option<Originals>,
    shared_memory: Vec<Store>,
    /// The size of each shared mapping with no file behind it, by inode. It counts in full, since its
    /// pages can stay in memory while no process shows them.
    mappings: HashMap<u64, u64>,
    has_mapped: bool,
    /// How long the program may still run before its memory, and its files, are measured.
    memory_due: Duration,
    files_due: Duration,
    rounds: u32,
    /// Under an overlay, how many more measurements may find its files over the cap.
    rounds_of_grace: Option<u32>,
    pub peak_memory: u64,
    /// What its files held when they were last measured.
    files_now: u64,
}

/// Which cap is broken, as a whole clause.
type Broken = String;

impl From<Unmeasurable> for Broken {
    fn from(_: Unmeasurable) -> Self {
        "it made a folder that is locked or too deep, so its size cannot be measured".to_owned()
    }
}

fn total(stores: &[Store], threads: &[Tid]) -> Result<u64, Unmeasurable> {
    stores.iter().map(|store| store.size(threads)).sum()
}

/// When to do again what began at `start`. The program must still get most of the processor.
fn next_after(start: Instant) -> Duration {
    INTERVAL.max(4 * start.elapsed())
}

impl Monitor {
    pub fn new(
        caps: Caps,
        files: Vec<Store>,
        originals: Option<Originals>,
        shared_memory: Vec<Store>,
    ) -> Self {
        let files_at_start = total(&files, &[]).unwrap_or(0);
        Self {
            caps,
            files_at_start,
            files_now: files_at_start,
            files,
            rounds_of_grace: originals.as_ref().map(|_| COPYING_ROUNDS),
            originals,
            shared_memory,
            mappings: HashMap::new(),
            has_mapped: false,
            memory_due: INTERVAL,
            files_due: INTERVAL,
            rounds: 0,
            peak_memory: 0,
        }
    }

    /// About the most that it holds of the machine's memory, where its files may be too.
    pub fn holds(&self) -> u64 {
        self.peak_memory + self.files_now
    }

    /// How long the program may run before the next measurement.
    pub fn due(&self) -> Duration {
        self.memory_due.min(self.files_due)
    }

    /// The program has been free to run for this long.
    pub fn has_run(&mut self, time: Duration) {
        self.memory_due = self.memory_due.saturating_sub(time);
        self.files_due = self.files_due.saturating_sub(time);
    }

    /// Measures what is due.
    pub fn check(&mut self, tracer: &mut Tracer) -> Result<(), Broken> {
        if self.memory_due.is_zero() {
            let start = Instant::now();
            self.check_processes(tracer)?;
            self.memory_due = next_after(start);
        }
        if self.files_due.is_zero() {
            let start = Instant::now();
            self.check_files(tracer)?;
            self.files_due = next_after(start);
        }
        Ok(())
    }

    /// Measures everything, as the program's first process ends.
    pub fn check_at_end(&mut self, tracer: &mut Tracer) -> Result<(), Broken> {
        self.rounds_of_grace = None;
        self.check_processes(tracer)?;
        self.check_files(tracer)
    }

    /// Notes the shared mappings of a process, before it can unmap a part of one.
    pub fn note_mappings(&mut self, tid: Tid) {
        for (inode, size) in procfs::shared_mappings(tid) {
            let known = self.mappings.entry(inode).or_default();
            *known = size.max(*known);
            self.has_mapped = true;
        }
    }

    fn check_processes(&mut self, tracer: &mut Tracer) -> Result<(), Broken> {
        if tracer.thread_count() > MAX_THREADS {
            return Err(format!("it had more than {MAX_THREADS} threads"));
        }
        if tracer.zombie_count(MAX_ZOMBIES) > MAX_ZOMBIES {
            return Err(format!(
                "it left more than {MAX_ZOMBIES} ended processes without waiting for them"
            ));
        }
        let cap = self.caps.memory_mib << 20;
        let Some(mut memory) = self.memory(&tracer.memory_owners())? else { return Ok(()) };
        // While processes run, a shared page can move from one's share to another's between two reads.
        if memory > cap && tracer.stop_all() {
            self.rounds = 0;
            memory = self.memory(&tracer.memory_owners())?.unwrap_or(memory);
        }
        self.peak_memory = self.peak_memory.max(memory);
        if memory > cap {
            return Err(format!("it used more than {} MiB of memory", self.caps.memory_mib));
        }
        Ok(())
    }

    /// The program's memory, with every page counted once. `None` means that it is under the cap.
    fn memory(&mut self, owners: &[Tid]) -> Result<Option<u64>, Unmeasurable> {
        if self.has_mapped {
            let mapped: HashMap<u64, u64> =
                owners.iter().flat_map(|&tid| procfs::shared_mappings(tid)).collect();
            self.mappings.retain(|inode, _| mapped.contains_key(inode));
            // One that was being moved may have been missed the last time.
            for (inode, size) in mapped {
                self.mappings.entry(inode).or_insert(size);
            }
        }
        let shared = total(&self.shared_memory, owners)? + self.mappings.values().sum::<u64>();
        let bytes = |text: &str, keys: [&str; 2]| {
            keys.into_iter().map(|key| Some(procfs::number(text, key)? << 10)).sum::<Option<u64>>()
        };
        let own =
            |&tid: &Tid| bytes(&procfs::read(tid, "status"), ["RssAnon", "VmSwap"]).unwrap_or(0);
        let rough = shared + owners.iter().map(own).sum::<u64>();
        if owners.len() < 2 {
            return Ok(Some(rough));
        }
        let is_exact_round = self.rounds.is_multiple_of(ROUGH_ROUNDS);
        self.rounds += 1;
        if rough <= self.caps.memory_mib << 20 && !is_exact_round {
            return Ok(None);
        }
        let share = |tid: &Tid| {
            let text = procfs::read(*tid, "smaps_rollup");
            // Before Linux 5.3, the share of the program's own code cannot be left out.
            let share =
                bytes(&text, ["Pss_Anon", "SwapPss"]).or_else(|| bytes(&text, ["Pss", "SwapPss"]));
            share.unwrap_or_else(|| own(tid))
        };
        Ok(Some(shared + owners.iter().map(share).sum::<u64>()))
    }

    fn check_files(&mut self, tracer: &Tracer) -> Result<(), Broken> {
        // A file that is moved during one measurement can be counted twice.
        if self.files_fit(tracer)? || self.files_fit(tracer)? {
            self.rounds_of_grace = self.rounds_of_grace.map(|_| COPYING_ROUNDS);
            return Ok(());
        }
        match &mut self.rounds_of_grace {
            Some(rounds @ 1..) => *rounds -= 1,
            _ => return Err(format!("it wrote more than {} MiB of files", self.caps.disk_mib)),
        }
        Ok(())
    }

    fn files_fit(&mut self, tracer: &Tracer) -> Result<bool, Unmeasurable> {
        self.files_now = total(&self.files, &tracer.memory_owners())?;
        let added = self.files_now.saturating_sub(self.files_at_start);
        let cap = self.caps.disk_mib << 20;
        Ok(added <= cap || added <= cap + self.originals.as_ref().map_or(0, Originals::copied_size))
    }
}
