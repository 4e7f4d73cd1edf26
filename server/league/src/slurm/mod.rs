//! Handing a planned tournament to Slurm.

mod options;

use std::{
    io::Write,
    path::Path,
    process::{Command, Output},
};

use arena_games::{Problem, visible_lines};
use arena_host::SharedCore;
use arena_runner::Confinement;
pub use options::Options;

use crate::{Error, Format, Plan, Progress, Result, Schedule, folder::replace};

/// Slurm's default limit on an array's indices.
pub const MAX_TASKS: u32 = 1000;

/// How to submit.
#[derive(Debug)]
pub struct Submission<'a> {
    /// This program, where every node can run it.
    pub program: &'a Path,
    /// How many shards.
    pub tasks: u32,
    /// How many cores each asks for.
    pub cores: usize,
    /// More options for sbatch.
    pub options: &'a Options,
    /// How the shards confine agents, or `None` for the best way that works on each node.
    pub confinement: Option<Confinement>,
    /// The arguments that follow `arena merge DIR`.
    pub merge_arguments: &'a [String],
}

/// The jobs so far.
struct Chain<'a> {
    submission: &'a Submission<'a>,
    folder: &'a Path,
    progress: &'a dyn Progress,
    jobs: Vec<String>,
    /// The cluster that took them, if sbatch named it. A job can only wait for one on its own.
    cluster: Option<String>,
    /// What each asks for, in MiB.
    memory: Option<u64>,
}

impl Submission<'_> {
    /// Submits an array of shards for each round that is left, each after the one before, and then
    /// the merge. Returns the jobs' IDs.
    ///
    /// Each waits for the one before to end, however it ends. So the merge always runs, and names
    /// what a failed task left undone.
    pub fn submit(
        &self,
        folder: &Path,
        plan: &Plan,
        schedule: &Schedule,
        progress: &dyn Progress,
    ) -> Result<Vec<String>> {
        let (program, root) = (quote(self.program)?, quote(folder)?);
        let merge_arguments: Vec<String> =
            self.merge_arguments.iter().map(|word| quote(word.as_ref())).collect::<Result<_>>()?;
        let Self { tasks, cores, .. } = self;
        let kind =
            self.confinement.map(|kind| format!(" --confinement {kind}")).unwrap_or_default();
        let script = |name: &str, command: String| {
            replace(&folder.join("slurm").join(name), false, |out| {
                writeln!(out, "#!/bin/sh\nexec {program} {command}")
            })
        };
        script(
            "shard.sh",
            format!("shard {root} \"$SLURM_ARRAY_TASK_ID/{tasks}\" --jobs {cores}{kind}"),
        )?;
        script("merge.sh", format!("merge {root} --jobs {cores} {}", merge_arguments.join(" ")))?;

        let is_asked = self.options.has_memory || std::env::var_os("SBATCH_MEM_PER_NODE").is_some();
        let memory = (!is_asked).then(|| self.memory(plan));
        let mut chain =
            Chain { submission: self, folder, progress, jobs: Vec::new(), cluster: None, memory };
        for _ in 0..=schedule.rounds_to_draw {
            chain.add("shard", "shard-%A-%a.log", Some(format!("--array=1-{tasks}")))?;
        }
        chain.add("merge", "merge-%j.log", None)?;
        Ok(chain.jobs)
    }

    /// Enough MiB for every agent to reach its caps at once. Its files may be kept in memory.
    fn memory(&self, plan: &Plan) -> u64 {
        const ARENA: u64 = 512;
        let seats = if let Format::Melee { table, .. } = plan.format { table.max(3) } else { 2 };
        let caps = plan.caps.unwrap_or_default();
        let a_core = seats as u64 * (caps.memory_mib + caps.disk_mib) + SharedCore::PARKED_MIB;
        ARENA + self.cores as u64 * a_core
    }
}

impl Chain<'_> {
    fn add(&mut self, name: &str, log: &str, array: Option<String>) -> Result {
        let mut output = self.sbatch(name, log, array.as_deref())?;
        // Some clusters give out only whole nodes, and refuse any request for memory.
        if !output.status.success()
            && said(&output).contains("--mem")
            && self.memory.take().is_some()
        {
            self.progress.warn("this cluster refuses a request for memory, so none is made");
            output = self.sbatch(name, log, array.as_deref())?;
        }
        let answer = String::from_utf8_lossy(&output.stdout);
        let Some((job, cluster)) =
            answer.lines().rev().find_map(job_in).filter(|_| output.status.success())
        else {
            let cluster =
                self.cluster.as_ref().map(|name| format!(" --clusters={name}")).unwrap_or_default();
            let queued = match self.jobs.is_empty() {
                true => String::new(),
                false => format!("; first run: scancel{cluster} {}", self.jobs.join(" ")),
            };
            let (cause, fix) = match output.status.success() {
                true => (
                    "sbatch gave no job's number",
                    "see with squeue whether the job is there, and cancel it",
                ),
                false => (
                    "sbatch refused the job",
                    "give it what your cluster wants, as in --sbatch=--partition=short or --sbatch=--mem=1G",
                ),
            };
            return Err(Error::Failed(Problem::new(
                cause,
                format!("{fix}{queued}\nIt said: {}", said(&output)),
            )));
        };
        self.jobs.push(job.to_owned());
        self.cluster = cluster.map(str::to_owned).or(self.cluster.take());
        Ok(())
    }

    /// Of two options with one name, sbatch takes the later. So the teacher's replace the first of
    /// ours, and not the last.
    fn sbatch(&self, name: &str, log: &str, array: Option<&str>) -> Result<Output> {
        let Submission { options, cores, .. } = self.submission;
        let dependency =
            self.jobs.last().map(|job| format!("afterany:{job}")).or(options.dependency.clone());
        let mut command = Command::new("sbatch");
        command
            .current_dir(self.folder.join("slurm"))
            .env_remove("SBATCH_ARRAY_INX")
            .env_remove("SBATCH_WAIT")
            .args(["--requeue", &format!("--job-name=arena-{name}"), &format!("--output={log}")])
            .arg(format!("--cpus-per-task={cores}"))
            .args(self.memory.map(|mib| format!("--mem={mib}M")))
            .args(&options.all)
            .arg("--parsable")
            .args(array)
            .args(self.cluster.as_ref().map(|name| format!("--clusters={name}")))
            .args(dependency.map(|dependency| format!("--dependency={dependency}")))
            .arg(format!("{name}.sh"));
        Ok(command.output().map_err(|error| {
            let fix = "use --slurm on a cluster's login node; elsewhere, use --shard I/N";
            Problem::new(format!("cannot run sbatch: {error}"), fix)
        })?)
    }
}

fn said(output: &Output) -> String {
    visible_lines(String::from_utf8_lossy(&[&*output.stdout, &output.stderr].concat()).trim())
}

/// The job and the cluster in `101`, `101;north` or `Submitted batch job 101 on cluster north`.
/// A site's own sbatch may print other lines around that.
fn job_in(line: &str) -> Option<(&str, Option<&str>)> {
    let line = line.trim().trim_start_matches("Submitted batch job ");
    let parts = line.split_once(';').or_else(|| line.split_once(" on cluster "));
    let (job, cluster) = parts.map_or((line, None), |(job, cluster)| (job, Some(cluster)));
    crate::words::is_number(job).then_some((job, cluster.filter(|name| !name.is_empty())))
}

fn quote(word: &Path) -> Result<String> {
    let quoted = word.to_str().and_then(|word| shlex::try_quote(word).ok());
    Ok(quoted
        .ok_or_else(|| {
            Problem::new(format!("{} is not UTF-8", word.display()), "choose another name")
        })?
        .into_owned())
}
