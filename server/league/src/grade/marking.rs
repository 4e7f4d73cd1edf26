//! All that goes into a grade besides the matches. It is checked before any is played.

use std::path::Path;

use super::{Change, Lateness, Override, Rubric, late::DAY, overrides::Overrides};
use crate::{
    Entry, Result,
    gradebook::{Gradebook, Placement, Written},
    intake::Layout,
    stored,
};

pub(super) const OVERRIDES: &str = "overrides.json";
pub(super) const WRITTEN: &str = "written.json";

/// What the teacher gives for turning results into grades.
#[derive(Default)]
pub struct Marking {
    /// The export to fill in.
    pub gradebook: Option<Gradebook>,
    /// Overrides to add to those in the folder.
    pub overrides: Vec<Override>,
    /// Whether to grade what has been played, though more is due.
    pub is_partial: bool,
}

/// A marking, held against the class.
#[derive(Default)]
pub(crate) struct Settled {
    pub placement: Option<Placement>,
    /// For each student.
    pub lateness: Vec<Lateness>,
    pub(super) overrides: Overrides,
    pub written: Written,
    pub warnings: Vec<String>,
}

impl Settled {
    pub fn on_time(students: usize) -> Self {
        Self { lateness: vec![Lateness::OnTime; students], ..Self::default() }
    }
}

impl Marking {
    /// Fails wherever a grade would be a guess. `folder` is the one for the results, if there is one.
    pub(crate) fn settle(
        &self,
        rubric: &Rubric,
        students: &[&Entry],
        folder: Option<&Path>,
    ) -> Result<Settled> {
        let mut settled = Settled::default();
        if let Some(folder) = folder {
            settled.overrides = stored::load(&folder.join(OVERRIDES))?;
            settled.written = stored::load(&folder.join(WRITTEN))?;
        }
        for new in &self.overrides {
            settled.warnings.extend(settled.overrides.add(new, students, rubric.total())?);
        }
        settled.overrides.check_total(students, rubric.total())?;
        settled.warnings.extend(settled.overrides.doubts(students));
        if let Some(gradebook) = &self.gradebook {
            let placement = gradebook.place(students)?;
            settled.warnings.extend(gradebook.check(rubric, &placement)?);
            settled.placement = Some(placement);
        } else if rubric.missing.is_some() {
            settled.warnings.push("the rubric's `missing` does nothing without --gradebook".into());
        }
        let mut untimed = Vec::new();
        for (index, entry) in students.iter().enumerate() {
            let rows = settled.placement.as_ref().map(|placement| &*placement.students[index]);
            // An entry with no row gets no grade in the gradebook, and is listed.
            let worksheet = self
                .gradebook
                .as_ref()
                .zip(rows)
                .map(|(book, rows)| book.lateness(rows).unwrap_or_default());
            let told = settled.overrides.of(entry).into_iter().find_map(|it| match it.change {
                Change::DaysLate(0) => Some(Lateness::OnTime),
                Change::DaysLate(days) => Some(Lateness::Minutes(i64::from(days) * DAY)),
                _ => None,
            });
            settled.lateness.push(match (told, &rubric.late) {
                (Some(told), _) => told,
                (None, Some(policy)) => {
                    let is_plain =
                        entry.origin.as_ref().is_some_and(|it| it.layout == Layout::Plain);
                    untimed.extend(
                        (is_plain && worksheet.is_none_or(|it| !it.is_late()))
                            .then_some(&entry.name),
                    );
                    policy.judge(entry, worksheet)?
                }
                (None, None) if entry.late => Lateness::Marked,
                (None, None) => worksheet.unwrap_or_default(),
            });
        }
        if !untimed.is_empty() {
            settled.warnings.push(format!(
                "nothing says when these were handed in, so they count as on time: {}",
                crate::words::some_of(untimed)
            ));
        }
        Ok(settled)
    }
}
