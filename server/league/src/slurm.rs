//! Handing a planned tournament to Slurm.

use std::{io::Write, path::Path, process::Command};

use arena_games::Problem;
use arena_runner::Confinement;

use crate::{Error, Result, Schedule, folder::replace};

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
    pub options: &'a [String],
    /// How the shards confine agents, or `None` for the best way that works on each node.
    pub confinement: Option<Confinement>,
    /// The arguments that follow `arena merge DIR`.
    pub merge_arguments: &'a [String],
}

impl Submission<'_> {
    /// Submits an array of shards for each round that is left, each after the one before, and then
    /// the merge. Returns the jobs' IDs.
    ///
    /// Each waits for the one before to end, however it ends. So the merge always runs, and names
    /// what a failed task left undone.
    pub fn submit(&self, folder: &Path, schedule: &Schedule) -> Result<Vec<String>> {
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

        let mut jobs: Vec<String> = Vec::new();
        for _ in 0..=schedule.rounds_to_draw {
            jobs.push(self.sbatch(
                folder,
                "shard",
                &[format!("--array=1-{tasks}"), "--output=shard-%A-%a.log".into()],
                &jobs,
            )?);
        }
        jobs.push(self.sbatch(folder, "merge", &["--output=merge-%j.log".into()], &jobs)?);
        Ok(jobs)
    }

    fn sbatch(
        &self,
        folder: &Path,
        name: &str,
        own_options: &[String],
        earlier: &[String],
    ) -> Result<String> {
        let mut command = Command::new("sbatch");
        command
            .current_dir(folder.join("slurm"))
            .args(["--parsable", "--requeue"])
            .args(own_options);
        command
            .args([format!("--job-name=arena-{name}"), format!("--cpus-per-task={}", self.cores)]);
        command
            .args(earlier.last().map(|job| format!("--dependency=afterany:{job}")))
            .args(self.options)
            .arg(format!("{name}.sh"));
        let output = command.output().map_err(|error| {
            Problem::new(
                format!("cannot run sbatch: {error}"),
                "use --slurm on a cluster's login node; elsewhere, use --shard I/N",
            )
        })?;
        let answer = String::from_utf8_lossy(&output.stdout);
        match answer
            .trim()
            .split(';')
            .next()
            .filter(|job| output.status.success() && !job.is_empty())
        {
            Some(job) => Ok(job.to_owned()),
            None => {
                let cause = format!(
                    "sbatch refused the job: {}",
                    String::from_utf8_lossy(&output.stderr).trim()
                );
                let queued = if earlier.is_empty() {
                    String::new()
                } else {
                    format!("; first run: scancel {}", earlier.join(" "))
                };
                Err(Error::Failed(Problem::new(
                    cause,
                    format!(
                        "give it what your cluster wants, as in --sbatch=--partition=short{queued}"
                    ),
                )))
            }
        }
    }
}

fn quote(word: &Path) -> Result<String> {
    let quoted = word.to_str().and_then(|word| shlex::try_quote(word).ok());
    Ok(quoted
        .ok_or_else(|| {
            Problem::new(format!("{} is not UTF-8", word.display()), "choose another name")
        })?
        .into_owned())
}
