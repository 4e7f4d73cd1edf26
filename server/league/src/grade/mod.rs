//! Grading against a rubric.

pub mod autograder;
mod gradebook;
mod points;
mod rubric;

use std::{fs, path::Path};

use arena_host::{Agent, check};
pub use gradebook::Gradebook;
pub use points::Grade;
use rubric::Measure;
pub use rubric::Rubric;

use crate::{
    Entry, Error, Folder, Format, Ledger, MatchId, Plan, Result, Role, Schedule, Session,
    error::OnFile, folder::file_name, report::tables, retry,
};

/// Where an entry's findings are kept. They depend on what its matches do, so they are keyed alike.
fn findings_path(plan: &Plan, entry: &Entry) -> String {
    let terms = serde_json::json!([plan.venues[0], plan.caps]).to_string();
    format!("checks/{}.json", MatchId::of([&*terms, &entry.fingerprint]))
}

fn load_findings(folder: &Folder, plan: &Plan, entry: &Entry) -> Option<Vec<check::Finding>> {
    serde_json::from_slice(&fs::read(folder.path(findings_path(plan, entry))).ok()?).ok()
}

/// The entries that a rubric wants checked and that have not been, by index.
pub(crate) fn unchecked(folder: &Folder, plan: &Plan) -> Vec<usize> {
    let Format::Grade { rubric } = &plan.format else { return Vec::new() };
    let is_wanted = rubric.criteria.iter().any(|criterion| criterion.measure == Measure::Check);
    let is_due = |entry: &Entry| {
        entry.role == Role::Student
            && entry.broken.is_none()
            && load_findings(folder, plan, entry).is_none()
    };
    (0..plan.entries.len()).filter(|&index| is_wanted && is_due(&plan.entries[index])).collect()
}

/// Runs `arena check` on those entries, or on a shard's share of them.
pub(crate) fn check_all(plan: &Plan, agents: &[Agent], session: &Session<'_>) -> Result {
    let folder = session.folder;
    // The checks owe nothing to the hidden seed, so their faults can be quoted to the student.
    let terms = arena_host::Terms { seed: 0, ..plan.terms()?.swap_remove(0) };
    let is_ours = |&index: &usize| folder.is_own_share(index as u128);
    let work = async |index: usize, stop: &tokio_util::sync::CancellationToken| {
        let attempt = async || {
            let findings = check::run(&agents[index], &terms, |_| ()).await?;
            let interference =
                findings.iter().filter_map(|finding| finding.interference.clone()).max();
            Ok((findings, interference))
        };
        let findings = stop.run_until_cancelled(retry::undisturbed(attempt)).await.transpose();
        Ok(findings
            .map_err(|error| Error::system("check an agent fairly", &error))?
            .map(|findings| (index, findings)))
    };
    session.each(
        "checks",
        unchecked(folder, plan).into_iter().filter(is_ours).collect(),
        work,
        |(index, findings)| {
            folder.write(
                findings_path(plan, &plan.entries[index]),
                serde_json::json!(findings).to_string(),
            )
        },
    )
}

/// Takes in the checks that shards made in another folder.
pub(crate) fn import_checks(folder: &Folder, other: &Path) -> Result {
    fs::read_dir(other.join("checks")).into_iter().flatten().flatten().try_for_each(|entry| {
        folder.write(
            Path::new("checks").join(entry.file_name()),
            fs::read(entry.path()).on("read", &entry.path())?,
        )
    })
}

/// Grades every student, and writes the grades, the feedback and Gradescope's results.
pub(crate) fn write(
    folder: &Folder,
    plan: &Plan,
    rubric: &Rubric,
    schedule: &Schedule,
    ledger: &Ledger,
) -> Result<Vec<Grade>> {
    let students = plan.entries.iter().enumerate().filter(|(_, entry)| entry.role == Role::Student);
    let grade = |(index, entry): (usize, &Entry)| {
        let games: Vec<_> =
            schedule.fixtures.iter().filter(|fixture| fixture.seats.contains(&index)).collect();
        points::Evidence {
            plan,
            ledger,
            entry: index,
            games,
            findings: load_findings(folder, plan, entry).unwrap_or_default(),
        }
        .grade(rubric)
    };
    let grades: Vec<Grade> = students.map(grade).collect::<Result<_>>()?;

    ["feedback", "gradescope"].into_iter().try_for_each(|subfolder| folder.clear(subfolder))?;
    for grade in &grades {
        folder.write(format!("feedback/{}.txt", file_name(&grade.name)), grade.feedback())?;
        folder.write(
            format!("gradescope/{}/results.json", file_name(&grade.name)),
            format!("{:#}\n", grade.for_gradescope()),
        )?;
    }
    let header = ["name", "student_id", "late", "score", "max_score"].map(String::from).into_iter();
    let header: Vec<String> = header
        .chain(rubric.criteria.iter().map(|criterion| tables::text(&criterion.name)))
        .collect();
    let row = |grade: &Grade| {
        let facts = [
            tables::text(&grade.name),
            grade.student_id.clone().unwrap_or_default(),
            grade.late.to_string(),
        ];
        let scores = [grade.score, grade.max_score]
            .into_iter()
            .chain(grade.tests.iter().map(|test| test.score));
        facts.into_iter().chain(scores.map(|score| score.to_string())).collect()
    };
    folder.write("grades.csv", tables::csv(&header, grades.iter().map(row)))?;
    folder.write(
        "grades.json",
        format!("{:#}\n", serde_json::json!({ "version": 1, "grades": grades })),
    )?;
    Ok(grades)
}
