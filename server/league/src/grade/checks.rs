//! Running `arena check` on each student's agent, and keeping what it found.

use std::{fs, path::Path};

use arena_host::{Agent, check};

use super::rubric::Measure;
use crate::{
    Entry, Error, Folder, Format, MatchId, Plan, Result, Role, Session, error::OnFile, player,
    retry,
};

/// Where an entry's findings are kept. They depend on what its matches do, so they are keyed alike.
fn findings_path(plan: &Plan, entry: &Entry) -> String {
    let terms = serde_json::json!([plan.venues[0], plan.caps]).to_string();
    format!("checks/{}.json", MatchId::of([&*terms, &entry.fingerprint]))
}

pub(super) fn load_findings(
    folder: &Folder,
    plan: &Plan,
    entry: &Entry,
) -> Option<Vec<check::Finding>> {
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
            let findings = player::check(&agents[index], &terms, |_| ()).await?;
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
