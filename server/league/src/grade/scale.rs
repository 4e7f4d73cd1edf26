//! The scale that a rubric's reference agents have set.

use arena_games::Problem;

use super::{Rubric, margin::Curve};
use crate::{Error, Ledger, Plan, Result, Schedule, Session, schedule::Results};

/// The rubric's margins, if grades can be given by them.
pub(super) fn checked<'a>(
    session: &Session<'_>,
    plan: &Plan,
    rubric: &'a Rubric,
    schedule: &Schedule,
    results: Results<'_>,
) -> Result<Vec<Curve<'a>>> {
    let curves = schedule.curves(plan, rubric, results).ok_or_else(|| {
        let cause = "the rubric's reference agents have not played all their matches";
        Error::Failed(Problem::new(cause, "run `arena grade` again; it carries on"))
    })?;
    for ramp in curves.iter().flat_map(|curve| &curve.ramps) {
        if plan.seats().is_some() {
            ramp.check_scores()?;
            ramp.doubt().inspect(|doubt| session.progress.warn(doubt));
        } else if !ramp.is_sound() {
            session.progress.warn(&format!(
                "under these settings \"{}\" measures little or nothing: its `from` leads by {:.1}, and its `to` by {:.1}. Play longer matches, or change the rubric",
                ramp.criterion.name, ramp.from.value, ramp.to.value
            ));
        }
    }
    Ok(curves)
}

impl Session<'_> {
    /// The `text` of a grading's rubric, with what was measured in place of each `from` and `to`.
    pub fn rubric_in_numbers(&self, plan: &Plan, ledger: &Ledger, text: &str) -> Result<String> {
        let Some(rubric) = plan.format.rubric() else { return Ok(text.to_owned()) };
        let schedule = Schedule::new(plan, ledger);
        self.warn_of_cuts(plan, &schedule, ledger);
        let curves = checked(self, plan, rubric, &schedule, &ledger.lookup())?;
        let mut root: toml::Table = text.parse().map_err(|error| {
            Problem::new(format!("the rubric cannot be read: {error}"), "write it in TOML")
        })?;
        let tables = root.get_mut("criterion").and_then(toml::Value::as_array_mut);
        for (table, criterion) in tables.into_iter().flatten().zip(&rubric.criteria) {
            let mut ramps = curves.iter().flat_map(|curve| &curve.ramps);
            if let Some(ramp) = ramps.find(|ramp| std::ptr::eq(ramp.criterion, criterion)) {
                table["from"] = ramp.from.value.into();
                table["to"] = ramp.to.value.into();
            }
        }
        Ok(root.to_string())
    }
}
