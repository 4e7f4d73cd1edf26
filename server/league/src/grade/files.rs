//! Writing the grades: for the teacher, for each student, and for the course site.

use std::{
    fs,
    io::{self, Write},
};

use zip::{ZipWriter, write::SimpleFileOptions};

use super::{
    Grade, Marking, Rubric, hundredths,
    marking::{OVERRIDES, Settled, WRITTEN},
};
use crate::{
    Entry, Folder, Plan, Result, Session,
    folder::{file_name, replace},
    gradebook::Cell,
    intake::Layout,
    report::tables,
    stored,
    words::letters,
};

/// Writes every file, and returns the gradebook's cells.
pub(crate) fn write(
    session: &Session<'_>,
    plan: &Plan,
    rubric: &Rubric,
    grades: &[Grade],
    marking: &Marking,
    mut settled: Settled,
) -> Result<Vec<Cell>> {
    let folder = session.folder;
    if !marking.overrides.is_empty() {
        stored::save(&folder.path(OVERRIDES), &settled.overrides)?;
    }
    let before = fs::read(folder.path("grades.csv")).ok();
    write_lists(folder, rubric, grades)?;
    // An earlier run's files have other grades, and must not be imported by mistake.
    let is_outdated = before != fs::read(folder.path("grades.csv")).ok();
    let had_gradebook = is_outdated && folder.path("gradebook.csv").exists();
    if is_outdated {
        for name in ["gradebook.csv", "changes.csv", "unmatched.txt", "feedback.zip"] {
            let _ = fs::remove_file(folder.path(name));
        }
    }

    let is_participant = settled.placement.as_ref().is_some_and(|it| !it.has_moodle_groups);
    let importable = grades.iter().filter_map(|grade| {
        Some((import_name(&plan.entries[grade.entry], is_participant)?, grade.feedback()))
    });
    write_zip(folder, importable.collect())?;

    let Some((gradebook, placement)) = marking.gradebook.as_ref().zip(settled.placement) else {
        if had_gradebook {
            session.progress.warn("the grades have changed, so the earlier gradebook.csv is removed; --gradebook writes it again");
        }
        return Ok(Vec::new());
    };
    let filled = gradebook.fill(grades, &placement, rubric, &mut settled.written)?;
    stored::save(&folder.path(WRITTEN), &settled.written)?;
    folder.write("gradebook.csv", filled.bytes)?;
    folder.write(
        "unmatched.txt",
        filled.unmatched.iter().map(|line| format!("{line}\n")).collect::<String>(),
    )?;
    filled.unmatched.iter().for_each(|line| session.progress.warn(line));
    let row = |Cell { student, entry, old, new, remark }: &Cell| {
        let [entry, remark] = [entry, remark].map(|it| it.as_deref().unwrap_or_default());
        [student, entry, old, new, remark].map(tables::text).into()
    };
    let titles = ["student", "entry", "old", "new", "remark"];
    folder.write("changes.csv", tables::csv(&titles, filled.cells.iter().map(row)))?;
    Ok(filled.cells)
}

fn write_lists(folder: &Folder, rubric: &Rubric, grades: &[Grade]) -> Result {
    ["feedback", "gradescope"].into_iter().try_for_each(|subfolder| folder.clear(subfolder))?;
    for grade in grades {
        let name = file_name(&grade.name);
        folder.write(format!("feedback/{name}.txt"), grade.feedback())?;
        folder.write(
            format!("gradescope/{name}/results.json"),
            format!("{:#}\n", grade.for_gradescope()),
        )?;
    }
    let criteria = rubric.criteria.iter().map(|criterion| &*criterion.name);
    let header = ["name", "student_id", "late", "score", "max_score"].into_iter().chain(criteria);
    let header: Vec<String> =
        header.chain(["adjustment", "score_low", "score_high"]).map(tables::text).collect();
    let row = |grade: &Grade| {
        let id = tables::text(grade.student_id.as_deref().unwrap_or_default());
        let adjustment = hundredths(grade.adjustments.iter().map(|it| it.points).sum());
        let scores =
            [grade.score, grade.max_score].into_iter().chain(grade.tests.iter().map(|it| it.score));
        let scores =
            scores.chain([adjustment, grade.score_low, grade.score_high]).map(|it| it.to_string());
        [tables::text(&grade.name), id, grade.late.to_string()].into_iter().chain(scores).collect()
    };
    folder.write("grades.csv", tables::csv(&header, grades.iter().map(row)))?;
    folder.write(
        "grades.json",
        format!("{:#}\n", serde_json::json!({ "version": 1, "grades": grades })),
    )
}

/// The name under which the course site takes a file as this entry's feedback.
///
/// Moodle's versions differ on whether a group's number means the group or a participant, so only
/// a number that the worksheet shows to be a participant's is used.
fn import_name(entry: &Entry, is_participant: bool) -> Option<String> {
    let (origin, id) = entry.origin.as_ref().zip(entry.student_id.as_ref())?;
    // Both sites take the first number between underscores for the student's.
    let name: String =
        letters(&origin.owner).chars().filter(|c| !c.is_numeric()).take(40).collect();
    let name = if name.is_empty() || name == "anon" { "entry" } else { &name };
    match origin.layout {
        Layout::Canvas => Some(format!("{name}_{id}_{}_feedback.txt", origin.attachment.as_ref()?)),
        Layout::Moodle if is_participant => {
            Some(format!("{name}_{id}_assignsubmission_file_feedback.txt"))
        }
        _ => None,
    }
}

fn write_zip(folder: &Folder, files: Vec<(String, String)>) -> Result {
    if files.is_empty() {
        return Ok(());
    }
    replace(&folder.path("feedback.zip"), false, |out| {
        let mut zip = ZipWriter::new(out);
        for (name, text) in files {
            zip.start_file(name, SimpleFileOptions::default())?;
            zip.write_all(text.as_bytes())?;
        }
        zip.finish().map(drop).map_err(io::Error::from)
    })
}
