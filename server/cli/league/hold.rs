//! Running `tournament` or `grade` from start to end.

use arena_league::{Class, Folder, Ledger, Options, Plan, Schedule, gradebook::Gradebook, slurm};

use super::{ClassFlags, Display, Workplace, flags::missing, printing::print_preview};
use crate::{
    agents,
    failure::Result,
    interrupt, log,
    output::{self, quoted},
};

pub fn hold(flags: &ClassFlags, mut options: Options) -> Result {
    flags.submissions.as_ref().ok_or_else(|| missing("SUBMISSIONS"))?;
    let (marking, sbatch) =
        (flags.report.marking.read()?, slurm::Options::parse(&flags.cluster.sbatch)?);
    options.hints.roster = marking.gradebook.as_ref().map(Gradebook::roster).unwrap_or_default();
    let mut class = Class::find(&options, flags.out.as_deref(), &Display::default())?;
    let rows = class.check_marking(&marking)?;
    if flags.dry_run {
        let preview =
            class.preview(agents::jobs(flags.jobs), &interrupt::catch()?, &Display::default())?;
        rows.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        return print_preview(&preview, &rows, flags.report.json);
    }
    let out = flags.out.as_deref().ok_or_else(|| missing("--out"))?;
    class.check_machine()?;
    let workplace = Workplace::new(Folder::create(out, flags.cluster.shard)?, flags.jobs)?;
    let plan = class.plan(&workplace.session())?;
    if let Some(tasks) = flags.cluster.slurm {
        return submit(flags, workplace.folder, &plan, tasks, &sbatch);
    }
    let ledger = workplace.play(&plan, options.confinement)?;
    match flags.cluster.shard {
        Some(shard) => output::print(&format!(
            "Shard {shard} is done. When all are, run: arena merge {}{}\n",
            quoted(&out.to_string_lossy()),
            flags
                .report
                .arguments()
                .iter()
                .map(|word| format!(" {}", quoted(word)))
                .collect::<String>()
        )),
        None => workplace.conclude(&plan, ledger, &flags.report, &marking),
    }
}

fn submit(
    flags: &ClassFlags,
    folder: Folder,
    plan: &Plan,
    tasks: u32,
    options: &slurm::Options,
) -> Result {
    let program = agents::own_program()?;
    let schedule = Schedule::new(plan, &Ledger::open(&folder, &Display::default())?);
    let root = folder.root().to_owned();
    // A task may start at once, and needs the folder's lock.
    drop(folder);
    let merge_arguments = flags.report.arguments();
    let cores = flags.jobs.map_or(1, usize::from);
    let jobs = slurm::Submission {
        program: &program,
        tasks,
        cores,
        options,
        confinement: flags.limits.confinement.kind,
        merge_arguments: &merge_arguments,
    }
    .submit(&root, plan, &schedule, &Display::default())?;
    log::say(&format!(
        "Slurm's logs go to {}. The last job writes the report.",
        root.join("slurm").display()
    ));
    match flags.report.json {
        true => output::print_json(&serde_json::json!({ "jobs": jobs })),
        false => output::print(&format!("Submitted jobs {}.\n", jobs.join(" "))),
    }
}
