//! From the flags and the download to a plan, and on to the end.

use std::path::{Path, PathBuf};

use arena_games::{Game, Problem, plain_text, visible_text};
use arena_host::{Sandbox, Terms, submission::Workshop};
use arena_league::{
    Entry, Folder, Format, Ledger, Plan, Role, Schedule,
    intake::{self, Admitted, Bundle},
    slurm,
};

use super::{ClassFlags, Workplace, conclude, require_confinement};
use crate::{
    bundled, entrants,
    failure::{Failure, Result, file_problem},
    interrupt, log,
    output::{self, quoted},
};

/// An agent that the teacher adds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Yardstick {
    pub name: String,
    /// Where it is, unless it is bundled.
    pub path: Option<PathBuf>,
}

impl Yardstick {
    /// A bundled agent, or one at a path from `folder`.
    pub fn find(
        game: &dyn Game,
        written: &str,
        folder: &Path,
    ) -> std::result::Result<Self, Problem> {
        let path = folder.join(written);
        match bundled::agent(game, written) {
            Ok(agent) => Ok(Self { name: agent.name.to_owned(), path: None }),
            Err(_) if !written.is_empty() && path.exists() => {
                Ok(Self { name: plain_text(written), path: Some(path) })
            }
            Err(problem) => Err(Problem {
                fix: format!("give the path of your own agent, or {}", problem.fix),
                ..problem
            }),
        }
    }
}

/// Runs `tournament` or `grade`. `format` is given the number of entries.
pub fn hold(
    flags: &ClassFlags,
    venues: &[Terms],
    yardsticks: &[Yardstick],
    format: impl Fn(usize) -> Format,
) -> Result {
    let missing = |what: &str| {
        Problem::new(
            format!("{what} is missing"),
            "write the class's folder or zip, and then --out DIR",
        )
    };
    let download = flags.submissions.as_deref().ok_or_else(|| missing("SUBMISSIONS"))?;
    let mut bundles = intake::survey(download, flags.out.as_deref())?;
    for bundle in &mut bundles {
        while yardsticks.iter().any(|yardstick| yardstick.name == bundle.name) {
            bundle.name += " (submission)";
        }
    }

    let format = format(bundles.len() + yardsticks.len());
    flags.report.read_gradebook()?;
    if flags.dry_run {
        return preview(flags, &bundles, yardsticks, format, venues);
    }
    let out = flags.out.as_deref().ok_or_else(|| missing("--out"))?;
    if let Some((path, error)) =
        flags.limits.allow_read.iter().find_map(|path| Some((path, path.metadata().err()?)))
    {
        return Err(file_problem("read", path, &error).into());
    }
    if !flags.limits.no_sandbox {
        require_confinement()?;
    }
    let workplace = Workplace::new(Folder::create(out, flags.cluster.shard)?, flags.jobs)?;
    let plan = plan(flags, &workplace, bundles, yardsticks, format)?;
    if let Some(tasks) = flags.cluster.slurm {
        return submit(flags, workplace.folder, &plan, tasks);
    }
    let ledger = workplace.play(&plan)?;
    match flags.cluster.shard {
        Some(shard) => output::print(&format!(
            "Shard {shard} is done. When all are, run: arena merge {}\n",
            quoted(&out.to_string_lossy())
        )),
        None => conclude(&workplace, &plan, ledger, &flags.report),
    }
}

fn plan(
    flags: &ClassFlags,
    workplace: &Workplace,
    bundles: Vec<Bundle>,
    yardsticks: &[Yardstick],
    format: Format,
) -> Result<Plan> {
    let folder = &workplace.folder;
    let _planning = folder.wait_to_plan()?;
    let earlier = Plan::load(folder.root())?;
    let is_grading = |format: &Format| matches!(format, Format::Grade { .. });
    if earlier.as_ref().is_some_and(|earlier| is_grading(&earlier.format) != is_grading(&format)) {
        let cause = format!(
            "{} holds the results of the other of `tournament` and `grade`",
            folder.root().display()
        );
        return Err(Problem::new(cause, "give --out another folder").into());
    }
    let (venues, caps, intake) =
        (flags.venues(earlier.as_ref())?, flags.limits.caps(), flags.limits.intake());
    let named = [
        flags.submissions.clone(),
        flags.settings.config.clone().map(Into::into),
        flags.report.gradebook.clone(),
    ];
    let secrets = named
        .into_iter()
        .flatten()
        .chain([folder.root().to_owned()])
        .chain(yardsticks.iter().filter_map(|y| y.path.clone()));
    let sandbox = caps.map(|caps| Sandbox {
        caps,
        readable: flags.limits.allow_read.clone(),
        secrets: secrets.collect(),
    });
    let workshop = Workshop::isolated(&folder.path("work/builds"), sandbox)
        .map_err(|error| Failure::system("find the folder", &error))?;

    let mut admitted: Vec<Admitted> = Vec::new();
    for Yardstick { name, path } in yardsticks {
        admitted.push(match path {
            Some(path) => {
                interrupt::runtime()?.block_on(intake.admit_yardstick(name, path, &workshop))?
            }
            None => (Entry::bundled(name.clone(), name, Role::Yardstick), None),
        });
    }
    admitted.extend(intake.admit(bundles, &workshop, &workplace.runner())?);
    intake::save_programs(folder, &admitted)?;
    let salt = earlier
        .as_ref()
        .map_or_else(|| format!("{:032x}", rand::random::<u128>()), |earlier| earlier.salt.clone());
    let plan = Plan::new(
        format,
        caps,
        &venues,
        salt,
        admitted.into_iter().map(|(entry, _)| entry).collect(),
    )?;
    if earlier
        .as_ref()
        .is_some_and(|earlier| (&earlier.venues, earlier.caps) != (&plan.venues, plan.caps))
    {
        tracing::warn!(
            "the settings, the seed or the caps have changed; results under the old ones move to superseded.jsonl"
        );
    }
    plan.save(folder)?;
    for (entry, exit) in
        plan.entries.iter().filter_map(|entry| Some((entry, entry.broken.as_ref()?)))
    {
        tracing::warn!(
            "{} forfeits: {}",
            entry.name,
            exit.detail.lines().next().unwrap_or_default()
        );
    }
    Ok(plan)
}

fn preview(
    flags: &ClassFlags,
    bundles: &[Bundle],
    yardsticks: &[Yardstick],
    format: Format,
    venues: &[Terms],
) -> Result {
    let students: Vec<Entry> = bundles
        .iter()
        .map(|bundle| flags.limits.intake().preview(bundle))
        .collect::<arena_league::Result<_>>()?;
    let added = yardsticks
        .iter()
        .map(|Yardstick { name, .. }| Entry::bundled(name.clone(), name, Role::Yardstick));
    let schedule = Schedule::opening(&Plan::new(
        format,
        None,
        venues,
        String::new(),
        added.chain(students.clone()).collect(),
    )?);
    let (matches, rounds) = (schedule.fixtures.len(), schedule.rounds_to_draw);
    if flags.report.json {
        return output::print_json(
            &serde_json::json!({ "entries": students, "matches": matches, "later_rounds": rounds }),
        );
    }
    let row = |entry: &Entry| {
        let how = entry
            .broken
            .as_ref()
            .map_or(entry.recipe.clone(), |exit| format!("FORFEITS: {}", exit.detail));
        let id = format!(
            "{}{}",
            entry.student_id.as_deref().unwrap_or_default(),
            if entry.late { " late" } else { "" }
        );
        [entry.name.clone(), id, visible_text(&how)]
    };
    let later =
        if rounds > 0 { format!(" in the first of {} rounds", rounds + 1) } else { String::new() };
    let table = output::table(["Entry", "ID", "How it would be run"], students.iter().map(row));
    output::print(&format!(
        "{table}\n{} submissions, and {matches} matches{later}. Nothing was built or written.\n",
        students.len()
    ))
}

fn submit(flags: &ClassFlags, folder: Folder, plan: &Plan, tasks: u32) -> Result {
    let program = entrants::own_program()?;
    let (schedule, root) = (Schedule::new(plan, &Ledger::open(&folder)?), folder.root().to_owned());
    // A task may start at once, and needs the folder's lock.
    drop(folder);
    let merge_arguments = flags.report.arguments();
    let cores = flags.jobs.map_or(1, usize::from);
    let jobs = slurm::Submission {
        program: &program,
        tasks,
        cores,
        options: &flags.cluster.sbatch,
        merge_arguments: &merge_arguments,
    }
    .submit(&root, &schedule)?;
    log::say(&format!(
        "Slurm's logs go to {}. The last job writes the report.",
        root.join("slurm").display()
    ));
    match flags.report.json {
        true => output::print_json(&serde_json::json!({ "jobs": jobs })),
        false => output::print(&format!("Submitted jobs {}.\n", jobs.join(" "))),
    }
}
