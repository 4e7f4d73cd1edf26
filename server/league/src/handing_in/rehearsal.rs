//! Packing an agent, and taking that very zip through what grading does.

use std::{
    path::{Path, PathBuf},
    thread,
    time::Duration,
};

use arena_games::{Problem, Seat};
use arena_host::{
    Agent, Controls, Played, SeatedAgent, Standing, Status, Terms,
    check::{self, Finding},
    seat_all,
};
use arena_runner::{
    Confinement, Sandbox,
    inspect::{Assignment, Inspector, Severity, Topic, Warning},
    submission::{Builder, Fault, Submission, is_zip},
};
use serde::Serialize;
use tokio_util::sync::CancellationToken;

use super::{Confined, Omitted, Parcel, Report, Verdict, report::verdict, zip_file};
use crate::{
    Error, Result, batch, bundled,
    intake::{Bundle, Intake, Kit},
    player, require_confinement,
};

/// How long the match of a brief rehearsal lasts, at most.
const BRIEF: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Length {
    /// The checks and a whole match.
    Whole,
    /// The start of a match.
    Brief,
}

/// How a student's agent is tried before it is handed in.
pub struct Rehearsal<'a> {
    /// The terms of the checks and the match.
    pub terms: &'a Terms,
    /// The caps, the limits, and what the course offers.
    pub assignment: &'a Assignment,
    /// What grading supplies to a submission that lacks it.
    pub kits: &'static [Kit],
    /// Whether to confine the agent where this system can.
    pub confines: bool,
    /// How to confine it, or `None` for the best way that works here.
    pub confinement: Option<Confinement>,
    /// More that the agent may read.
    pub allow_read: &'a [PathBuf],
    /// Stops the work early.
    pub stop: &'a CancellationToken,
}

/// A zip that is ready to be rehearsed.
#[derive(Debug, Serialize)]
pub struct Packed<'a> {
    /// Where it is.
    #[serde(serialize_with = "as_text")]
    pub zip: PathBuf,
    /// The files that were put in it, or `None` if the student made it.
    pub files: Option<Vec<String>>,
    /// What is not part of the submission.
    pub left_out: Vec<Omitted>,
    #[serde(skip)]
    parcel: Parcel<'a>,
}

/// JSON cannot hold every path.
fn as_text<S: serde::Serializer>(path: &Path, out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_str(&path.display())
}

impl<'a> Rehearsal<'a> {
    /// Writes the zip of the agent that was opened from `path`. If `path` is itself `zip`, that is
    /// left as it is.
    pub fn pack(&self, path: &Path, submission: &Submission, zip: &Path) -> Result<Packed<'a>> {
        let parcel =
            Parcel::new(path, submission, self.assignment).map_err(|fault| match fault {
                Fault::Arena(error) => Error::refused("gather the agent's files", &error),
                other => {
                    Problem::new(format!("{} cannot be packed", path.display()), other.to_string())
                        .into()
                }
            })?;
        let is_as_it_is =
            is_zip(zip) && zip.is_file() && path.canonicalize().ok() == zip.canonicalize().ok();
        let files = if is_as_it_is {
            None
        } else {
            zip_file::check_place(zip)?;
            Some(zip_file::write(&parcel, zip)?)
        };
        Ok(Packed { zip: zip.to_owned(), files, left_out: parcel.left_out.clone(), parcel })
    }

    /// Takes the zip through intake, its build, the checks and a match, all in a temporary folder.
    /// `on_step` is told of each step as it ends.
    pub fn run(&self, packed: &Packed<'_>, on_step: &(dyn Fn(&Finding) + Sync)) -> Result<Report> {
        self.run_as(Length::Whole, packed, on_step)
    }

    /// Plays a few seconds of a match as grading would, and returns all the warnings about an agent
    /// that is known to work at home.
    pub fn try_briefly(&self, parcel: Parcel<'a>) -> Result<Vec<Warning>> {
        let warnings = parcel.warnings();
        // The cause of a failure is known already.
        if warnings.iter().any(|warning| warning.severity <= Severity::Error) {
            return Ok(warnings);
        }
        let work = tempfile::tempdir()
            .map_err(|error| Error::refused("make a temporary folder", &error))?;
        let zip = work.path().join("agent.zip");
        let files = Some(zip_file::write(&parcel, &zip)?);
        let packed = Packed { zip, files, left_out: Vec::new(), parcel };
        let report = self.run_as(Length::Brief, &packed, &|_| ())?;
        // A package that is missing without the agent's own environment has its own warning.
        let lacks_package = warnings.iter().any(|warning| warning.topic == Topic::Package);
        let is_news =
            |found: &&check::Fault| !(lacks_package && found.fault.contains("ModuleNotFoundError"));
        let faults =
            report.checks.iter().filter_map(|finding| finding.fault.as_ref()).filter(is_news);
        let warning = |check::Fault { fault, .. }: &check::Fault| {
            // The last line of an agent's output is most often its error.
            let (first, rest) = fault.split_once('\n').unwrap_or((fault, ""));
            let last =
                rest.lines().last().map(|line| format!(" ({})", line.trim())).unwrap_or_default();
            let cause = format!("it fails when it is run as at grading: {first}{last}");
            Warning::new(
                Severity::Warning,
                Topic::Limit,
                &cause,
                "run `arena pack` to see the whole fault",
            )
        };
        Ok(faults.map(warning).chain(report.warnings).collect())
    }

    fn run_as(
        &self,
        length: Length,
        packed: &Packed<'_>,
        on_step: &(dyn Fn(&Finding) + Sync),
    ) -> Result<Report> {
        let confinement = match self.confines.then(|| require_confinement(self.confinement)) {
            None => Confined::Declined,
            Some(Ok(kind)) => Confined::Yes(kind),
            Some(Err(Error::Input(problem))) => Confined::Unavailable(problem.cause),
            Some(Err(failure)) => return Err(failure),
        };
        let mut report = Report {
            verdict: Verdict::Failed,
            confinement,
            checks: Vec::new(),
            warnings: Vec::new(),
            outcome: None,
        };
        // As at grading, the agent gets one core. The caller's own thread stays free of that.
        let on_one_core = || {
            arena_runner::current_core().pin();
            batch::block_on(self.stop.run_until_cancelled(self.steps(
                length,
                packed,
                &mut report,
                on_step,
            )))
        };
        let ended = thread::scope(|scope| scope.spawn(on_one_core).join());
        let stopped =
            || Problem::new("it was stopped before the end", "run the same command again");
        ended
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?
            .ok_or_else(|| Error::Failed(stopped()))??;
        // The zip has the companions in it, and a fault of intake need not be told twice.
        let faults = || report.checks.iter().filter_map(|finding| finding.fault.as_ref());
        let is_news = |warning: &Warning| {
            (warning.topic != Topic::Companions || length == Length::Brief)
                && !faults().any(|told| told.fault == warning.to_string())
        };
        report.warnings.splice(..0, packed.parcel.warnings().into_iter().filter(is_news));
        report.verdict = verdict(&report);
        Ok(report)
    }

    async fn steps(
        &self,
        length: Length,
        packed: &Packed<'_>,
        report: &mut Report,
        on_step: &(dyn Fn(&Finding) + Sync),
    ) -> Result {
        let refused = |error| Error::refused("rehearse the agent", &error);
        let work = tempfile::tempdir().map_err(refused)?;
        let inspector = Inspector::new(self.assignment.offer.clone());
        let gate = inspector.write_gate(&work.path().join("gate")).map_err(refused)?;
        let sandbox = match report.confinement {
            Confined::Yes(confinement) => Some(Sandbox {
                confinement,
                caps: self.assignment.caps,
                readable: self.allow_read.iter().cloned().chain(gate.clone()).collect(),
                secrets: Vec::new(),
            }),
            _ => None,
        };
        let builder = Builder::isolated(&work.path().join("builds"), sandbox).map_err(refused)?;
        let game = self.terms.setup.game();
        let intake = Intake {
            limits: self.assignment.limits,
            kits: self.kits,
            offer: self.assignment.offer.clone(),
            game: Some(game.name().to_owned()),
            rules: game.rules().cloned(),
        };
        let mut record = |finding: Finding| {
            on_step(&finding);
            report.checks.push(finding);
        };

        let bundle = Bundle::of_path("agent", &packed.zip);
        let opened = intake.open(&bundle, work.path(), &inspector)?;
        if let Some(exit) = &opened.entry.broken {
            let fix = "fix that, or the entry forfeits every match";
            record(step("intake", Some((&exit.detail, fix))));
            return Ok(());
        }
        record(step(&format!("intake, as {}", opened.entry.recipe), None));
        let mut admitted = opened.build(&builder).await?;
        if let Some(gate) = &gate {
            admitted.program = admitted.program.map(|it| it.searching_first("PYTHONPATH", gate));
        }
        let fix = "fix the first error; the others often follow from it";
        record(step("the build", admitted.entry.broken.as_ref().map(|exit| (&*exit.detail, fix))));
        if admitted.entry.broken.is_some() {
            return Ok(());
        }

        let agent = admitted.agent(game)?;
        if length == Length::Whole {
            let findings =
                player::check(&agent, self.terms, |finding| record(finding.clone())).await;
            if findings.map_err(refused)?.first().is_some_and(|first| !first.passed) {
                return Ok(());
            }
        }

        let rival = bundled::roster(game).first_rival;
        let Played { outcome, usage, .. } = self.play(&agent, rival, length).await?;
        let Standing { status, detail, missed_turns, refused_moves, .. } = &outcome.agents[0];
        let fault = format!("{status}: {}", detail.as_deref().unwrap_or_default());
        let seed = &outcome.seed;
        let fix = match status {
            Status::OverLimit => "use less than that, since grading has the same limit".to_owned(),
            _ => format!(
                "`arena match` against {rival} with --seed {seed} plays the same game at home"
            ),
        };
        let title = if outcome.agents.len() > 1 {
            format!("a match against {rival}")
        } else {
            "a match".to_owned()
        };
        record(step(&title, (*status != Status::Finished).then_some((&*fault, &*fix))));
        if *missed_turns > 0 && *status == Status::Finished {
            let cause = format!("it answered too late in {missed_turns} of the match's turns");
            let fix = "do less in each turn, since the grading machine may be slower";
            report.warnings.push(Warning::new(Severity::Warning, Topic::Limit, &cause, fix));
        }
        if let Some(moves) = crate::words::illegal_moves(u64::from(*refused_moves)) {
            let cause = format!("it sent {moves} in the match");
            let fix = "answer with one of the legal moves in the message";
            report.warnings.push(Warning::new(Severity::Warning, Topic::Limit, &cause, fix));
        }
        // Without confinement, nothing has held it to the cap.
        let cap = self.assignment.caps.memory_mib;
        if let Some(peak) = usage.first().and_then(|usage| usage.peak_memory_mib)
            && peak > cap as f64
            && *status == Status::Finished
        {
            let cause = format!("it used {peak:.0} MiB of memory, and grading allows {cap} MiB");
            report.warnings.push(Warning::new(
                Severity::Warning,
                Topic::Limit,
                &cause,
                "keep less in memory",
            ));
        }
        report.outcome = Some(outcome);
        Ok(())
    }

    async fn play(&self, agent: &Agent, rival: &str, length: Length) -> Result<Played> {
        let count = self.terms.setup.game().outline().seats().unwrap_or(2);
        self.terms.setup.admits(count)?;
        let bundled = bundled::in_process(bundled::find(self.terms.setup.game(), rival)?);
        let seats = Seat::all(count)
            .zip([("yours", agent)].into_iter().chain(std::iter::repeat((rival, &bundled))));
        let seated = seat_all(seats.map(|(seat, (name, agent))| (seat, name, agent)), self.terms)
            .await
            .map_err(|error| Error::refused("launch the agent", &error))?;
        let seated = seated.into_iter().map(SeatedAgent::unable_to_rename).collect();
        let controls = Controls::default();
        if length == Length::Brief {
            let stop = controls.stop.clone();
            tokio::spawn(async move {
                tokio::time::sleep(BRIEF).await;
                stop.cancel();
            });
        }
        Ok(arena_host::play(self.terms, seated, &mut [], &controls).await?)
    }
}

/// `fault` is what went wrong, with what to do about it.
fn step(title: &str, fault: Option<(&str, &str)>) -> Finding {
    let fault = fault.map(|(fault, fix)| check::Fault { fault: fault.into(), fix: fix.into() });
    Finding::of(title, fault)
}
