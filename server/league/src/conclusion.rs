//! The end of a tournament: gathering its results, and writing the grades and the report.

use std::path::Path;

use arena_games::Problem;
use arena_host::Status;

use crate::{
    Error, Fixture, Ledger, Plan, Result, Schedule, Session, Standings,
    grade::{self, Grade, Marking},
    gradebook::Cell,
    report::{self, Graded},
    review::{self, Finding},
};

/// What a finished tournament came to.
#[derive(Debug)]
pub struct Conclusion {
    /// How many matches it had.
    pub matches: usize,
    /// The ranking.
    pub standings: Standings,
    /// Each student's grade, if the format is grading.
    pub grades: Option<Vec<Grade>>,
    /// What became of each student's cell in the gradebook.
    pub cells: Vec<Cell>,
    /// What the teacher should review.
    pub findings: Vec<Finding>,
}

impl Session<'_> {
    /// The folder's results, with those that shards of the same plan left in other folders.
    pub fn merge(&self, plan: &Plan, others: &[impl AsRef<Path>]) -> Result<Ledger> {
        let mut ledger = Ledger::open(self.folder, self.progress)?;
        for other in others.iter().map(AsRef::as_ref) {
            if Plan::require(other)?.venues != plan.venues {
                let cause =
                    format!("{} was played with another seed or other settings", other.display());
                let fix = "give every shard the same command, with --seed";
                return Err(Problem::new(cause, fix).into());
            }
            ledger.import(self.folder, other, self.progress)?;
            grade::import_checks(self.folder, other)?;
        }
        Ok(ledger)
    }

    /// Writes the report if every match has been played, and otherwise names what is missing.
    pub fn conclude(
        &self,
        plan: &Plan,
        ledger: Ledger,
        options: report::Options,
        marking: &Marking,
    ) -> Result<Conclusion> {
        let schedule = Schedule::new(plan, &ledger);
        let ledger = if marking.is_partial && plan.format.is_grading() {
            ledger
        } else {
            self.require_complete(plan, &schedule, &ledger)?;
            ledger.tidy(self.folder, &schedule.fixtures)?;
            Ledger::open(self.folder, self.progress)?
        };
        self.warn_of_cuts(plan, &schedule, &ledger);
        let standings = Standings::new(plan, &schedule, &ledger);
        let (mut grades, mut cells, mut findings) = (None, Vec::new(), Vec::new());
        if let Some(rubric) = plan.format.rubric() {
            let settled = marking.settle(rubric, &plan.students(), Some(self.folder.root()))?;
            settled.warnings.iter().for_each(|warning| self.progress.warn(warning));
            let given = grades.insert(grade::grade_all(
                self,
                plan,
                rubric,
                (&schedule, &ledger),
                &settled,
            )?);
            cells = grade::write(self, plan, rubric, given, marking, settled)?;
            findings = review::find(self, plan, &schedule, &ledger)?;
        }
        let graded =
            grades.as_deref().map(|grades| Graded { grades, findings: &findings, cells: &cells });
        report::write(plan, (&schedule, &ledger), &standings, graded, options, self)?;
        Ok(Conclusion { matches: schedule.fixtures.len(), standings, grades, cells, findings })
    }

    /// The grades alone, with nothing written. There are none unless the format is grading.
    pub fn grades(&self, plan: &Plan, ledger: &Ledger) -> Result<Vec<Grade>> {
        let Some(rubric) = plan.format.rubric() else { return Ok(Vec::new()) };
        let schedule = Schedule::new(plan, ledger);
        self.require_complete(plan, &schedule, ledger)?;
        self.warn_of_cuts(plan, &schedule, ledger);
        let settled = grade::Settled::on_time(plan.students().len());
        grade::grade_all(self, plan, rubric, (&schedule, ledger), &settled)
    }

    /// One warning for all the matches that the turn limit ended.
    pub(crate) fn warn_of_cuts(&self, plan: &Plan, schedule: &Schedule, ledger: &Ledger) {
        // A match also ends early when its agents have left.
        let is_cut = |fixture: &&Fixture| {
            ledger.is_cut_short(fixture)
                && fixture.is_played(plan)
                && ledger
                    .results(fixture)
                    .into_iter()
                    .flatten()
                    .any(|it| it.status == Status::Finished)
        };
        let mut cut = schedule.fixtures.iter().filter(is_cut);
        if let Some(first) = cut.next() {
            self.progress.warn(&format!(
                "the turn limit ended {} of {} matches before the rules did, such as match {}, so they have the scores of an unfinished game. If you did not mean that, raise --turns or make the rules end sooner",
                1 + cut.count(),
                schedule.fixtures.len(),
                first.id
            ));
        }
    }

    fn require_complete(&self, plan: &Plan, schedule: &Schedule, ledger: &Ledger) -> Result {
        const NAMED: usize = 10;
        let name = |&entry: &usize| plan.entries[entry].name.as_str();
        let describe = |fixture: &Fixture| {
            let names: Vec<&str> = fixture.seats.iter().map(name).collect();
            format!("match {}: {}", fixture.id, names.join(" v "))
        };
        let mut missing: Vec<String> = schedule.pending(ledger).map(describe).collect();
        let unchecked = grade::unchecked(self.folder, plan);
        missing.extend(unchecked.iter().map(|entry| format!("the check of {}", name(entry))));
        if missing.is_empty() {
            return Ok(());
        }
        let later = match schedule.rounds_to_draw {
            0 => String::new(),
            rounds => format!(", and {rounds} rounds follow"),
        };
        let fix = format!(
            "run the shards again, or the command without --shard; only what is missing is played. It starts with:\n{}",
            missing[..missing.len().min(NAMED)].join("\n")
        );
        Err(Error::Failed(Problem::new(
            format!("{} results are missing{later}", missing.len()),
            fix,
        )))
    }
}
