use std::path::{Path, PathBuf};

use arena_games::{Problem, visible_text};
use arena_host::check::{Fault, Finding};
use arena_league::handing_in::{Confined, Packed, Rehearsal, Report, Verdict};
use arena_runner::{Caps, submission::is_zip};
use clap::Args;

use crate::{
    agents,
    config::{NetworkFlags, SettingFlags},
    failure::{Failure, Result},
    findings, interrupt,
    league::LimitFlags,
    log,
    output::{self, quoted},
    starter::KITS,
};

#[derive(Debug, Args)]
#[command(
    after_help = "Give the settings file of your course with --config, so that your agent is run as your teacher will run it."
)]
pub struct Pack {
    /// The agent's folder or source file, or a zip to try as it is
    agent: String,
    /// The zip to write; only one that `pack` made is replaced [default: the agent's name, here]
    #[arg(long, value_name = "ZIP")]
    out: Option<PathBuf>,
    /// Print the findings as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

impl Pack {
    pub fn run(self) -> Result {
        let path = Path::new(&self.agent);
        if !path.exists() {
            let cause = format!("there is no file or folder `{}`", self.agent);
            return Err(Problem::new(cause, "name the folder that holds your agent").into());
        }
        let layers = self.limits.over(self.settings.layer(&NetworkFlags::default())?);
        let (config, opened) = agents::open(layers, &self.agent)?;
        let submission = match opened {
            Ok(submission) => submission,
            Err(problem) => return self.refuse(problem),
        };
        let setup = &config.terms.setup;
        setup.admits(setup.game().outline().seats().unwrap_or(2))?;
        let assignment = config.assignment.unwrap_or_default();
        let rehearsal = Rehearsal {
            terms: &config.terms,
            assignment: &assignment,
            kits: KITS,
            confines: !self.limits.no_sandbox,
            confinement: self.limits.confinement.kind,
            allow_read: &self.limits.allow_read,
            stop: &interrupt::catch()?,
        };
        let packed = rehearsal.pack(path, &submission, &self.zip(path))?;
        self.say(&describe(&packed))?;
        let _quiet = log::Muted::new();
        // A failure to print shows again below.
        let report = rehearsal.run(&packed, &|step| drop(self.say(&findings::describe(step))))?;
        self.say(&findings::warnings(&report.warnings))?;
        self.say(&conclusion(&packed, &report, assignment.caps))?;
        if self.json {
            #[derive(serde::Serialize)]
            struct Json<'a> {
                passed: bool,
                #[serde(flatten)]
                packed: &'a Packed<'a>,
                #[serde(flatten)]
                report: &'a Report,
            }
            let passed = report.verdict != Verdict::Failed;
            output::print_json(&Json { passed, packed: &packed, report: &report })?;
        }
        match report.verdict {
            Verdict::Ready | Verdict::Doubtful => Ok(()),
            Verdict::Failed => Err(Failure::failed(
                format!("{} is not ready to hand in", packed.zip.display()),
                "fix the first fault above, and pack again",
            )),
        }
    }

    fn zip(&self, agent: &Path) -> PathBuf {
        match &self.out {
            Some(out) => out.clone(),
            None if agent.is_file() && is_zip(agent) => agent.to_owned(),
            None => format!("{}.zip", agents::label(&self.agent).trim_end_matches(".tar")).into(),
        }
    }

    fn say(&self, text: &str) -> Result {
        if self.json { Ok(()) } else { output::print(text) }
    }

    /// There is no agent to put in a zip.
    fn refuse(&self, problem: Problem) -> Result {
        if self.json {
            let fault = Fault { fault: problem.cause.clone(), fix: problem.fix.clone() };
            output::print_json(&serde_json::json!({
                "passed": false, "zip": null, "files": [], "left_out": [], "verdict": Verdict::Failed,
                "confinement": null, "checks": [Finding::of("intake", Some(fault))], "warnings": [], "match": null,
            }))?;
        }
        Err(Failure::Failed(problem))
    }
}

fn describe(Packed { zip, files, left_out, .. }: &Packed<'_>) -> String {
    const MOST: usize = 20;
    let zip = quoted(&zip.to_string_lossy());
    let mut text = match files.as_deref() {
        Some(few) if few.len() <= 6 => {
            format!("Wrote {zip}, with {}.\n", visible_text(&few.join(", ")))
        }
        Some(many) => format!("Wrote {zip}, with {} files.\n", many.len()),
        None => format!("Trying {zip} as it is.\n"),
    };
    for one in left_out.iter().take(MOST) {
        text += &format!("Left out {}: {}.\n", visible_text(&one.path), one.reason);
    }
    if left_out.len() > MOST {
        text += &format!("Left out {} more, which --json lists.\n", left_out.len() - MOST);
    }
    text + "\n"
}

fn conclusion(packed: &Packed<'_>, report: &Report, caps: Caps) -> String {
    let Caps { memory_mib, processes, disk_mib } = caps;
    let caps =
        format!("{memory_mib} MiB of memory, {processes} processes and {disk_mib} MiB of disk");
    let untested =
        format!("Grading also keeps it from the network and your other files, and allows {caps}.");
    let confinement = match &report.confinement {
        Confined::Yes(kind) => format!("The rehearsal was confined, with {caps}. It used {kind}."),
        Confined::Declined => {
            format!("The rehearsal was not confined, as --no-sandbox asks.\n{untested}")
        }
        Confined::Unavailable(why) => {
            format!("The rehearsal was not confined, since {}.\n{untested}", visible_text(why))
        }
    };
    let zip = quoted(&packed.zip.to_string_lossy());
    let verdict = match report.verdict {
        Verdict::Ready => format!("{zip} is ready to hand in.\n"),
        Verdict::Doubtful => {
            format!("{zip} works here, but read the warnings before you hand it in.\n")
        }
        Verdict::Failed => "If the agent works at home, look for what differs at grading. It runs from a copy, in a folder \
 with another name.\nIts home folder is empty, and it has no network, no .venv and none of your environment variables.\n".to_owned(),
    };
    format!("\n{confinement}\n{verdict}")
}
