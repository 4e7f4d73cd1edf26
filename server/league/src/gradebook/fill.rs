//! Deciding each cell of the grade's column.

use std::collections::{BTreeMap, BTreeSet};

use arena_games::{Problem, plain_text};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::{Gradebook, Placement, people::Person, sheet::number};
use crate::{
    grade::{Grade, Rubric},
    intake::Layout,
    words::some_of,
};

/// What Blackboard writes for an attempt that has no grade yet.
const UNMARKED: [&str; 3] = ["Needs Grading", "Needs Marking", "In Progress"];
/// How our own comment starts, so that a teacher's is never replaced.
const OUR_COMMENT: &str = "<pre class=\"arena\">";

/// What was done with one student's cell.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Cell {
    /// The student, as the gradebook has them.
    pub student: String,
    /// Their entry, if they have one.
    pub entry: Option<String>,
    /// What it held.
    pub old: String,
    /// What it holds now.
    pub new: String,
    /// Why it does not hold the entry's grade, if it does not.
    pub remark: Option<String>,
}

/// Every value that has been written, by column and student. Any other was entered by hand.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Written {
    pub columns: BTreeMap<String, BTreeMap<String, BTreeSet<String>>>,
}

/// A gradebook with the grades in it.
pub(crate) struct Filled {
    pub bytes: Vec<u8>,
    pub cells: Vec<Cell>,
    /// Each row and each entry that needs the teacher.
    pub unmatched: Vec<String>,
}

fn is_same(a: &str, b: &str) -> bool {
    a == b || number(a).is_some_and(|a| number(b) == Some(a))
}

impl Gradebook {
    /// A score on the gradebook's own scale, with its own decimal mark.
    pub(super) fn value(
        &self,
        person: &Person,
        score: f64,
        rubric: &Rubric,
    ) -> Result<String, Problem> {
        let most = self.columns.most(&self.sheet, person.row);
        if let Some(steps) = most.filter(|most| most.contains('\n')) {
            return self.step(steps, score, rubric);
        }
        let scale = match most {
            None => rubric.total(),
            Some(text) => number(text).filter(|&most| most > 0.0).ok_or_else(|| {
                let title = self.sheet.header().cell(self.columns.grade);
                Problem::new(
                    format!("{} gives \"{text}\" as the most points for {title}", self.sheet.name),
                    "choose a column that takes points, give the assignment its points, and export the gradebook again",
                )
            })?,
        };
        let value =
            ((100.0 * score / rubric.total() * scale).round() / 100.0).min(scale).to_string();
        let marks = self.people.iter().map(|other| self.sheet.cell(other.row, self.columns.grade));
        let mut numbers = most.into_iter().chain(marks).filter(|text| number(text).is_some());
        // The other two systems never write semicolons, so theirs say nothing of the site's language.
        let is_european = self.sheet.separator == b';'
            && !matches!(self.columns.system, Layout::Blackboard | Layout::Brightspace);
        let wants_comma = numbers
            .find_map(|text| text.matches([',', '.']).next_back())
            .map_or(is_european, |mark| mark == ",");
        Ok(if wants_comma { value.replace('.', ",") } else { value })
    }

    /// The step of a Moodle scale that the rubric gives for a score.
    fn step(&self, steps: &str, score: f64, rubric: &Rubric) -> Result<String, Problem> {
        let steps: Vec<&str> = steps.lines().map(str::trim).collect();
        let reached = rubric.scale.iter().filter(|step| step.from <= score);
        let spelt = |name: &str| steps.iter().copied().find(|step| step.nfc().eq(name.nfc()));
        match reached.max_by(|a, b| a.from.total_cmp(&b.from)).and_then(|step| spelt(&step.name)) {
            Some(step) if rubric.scale.iter().all(|it| spelt(&it.name).is_some()) => {
                Ok(step.to_owned())
            }
            _ => Err(Problem::new(
                format!("{} takes a scale, and not points: {}", self.sheet.name, some_of(&steps)),
                format!(
                    "say in the rubric where each of those steps starts, as in:\n[[scale]]\nname = {:?}\nfrom = 0",
                    steps[0]
                ),
            )),
        }
    }

    /// Why a cell must stay as it is. `ours` is what earlier runs wrote there.
    pub(super) fn reason_to_keep(
        &self,
        person: &Person,
        ours: Option<&BTreeSet<String>>,
    ) -> Option<&'static str> {
        let old = self.sheet.cell(person.row, self.columns.grade);
        let is_empty = old.is_empty() || old == "-" || UNMARKED.contains(&old);
        let is_ours = ours.is_some_and(|ours| ours.iter().any(|value| is_same(old, value)));
        if ["EX", "Excused", "Exempt"].iter().any(|mark| old.eq_ignore_ascii_case(mark)) {
            Some("the student is excused")
        } else if old.eq_ignore_ascii_case("N/A") {
            Some("the assignment is hidden, or is not this student's")
        } else if self.columns.system == Layout::Moodle && self.is_locked(person) {
            Some("the grade is locked")
        } else if is_empty || is_ours || self.options.overwrite {
            None
        } else {
            Some("it was entered by hand; --overwrite replaces it")
        }
    }

    /// Why a student with no entry may still get one.
    fn reason_to_wait(&self, person: &Person) -> Option<&'static str> {
        let is_moodle = self.columns.system == Layout::Moodle;
        if UNMARKED.contains(&self.sheet.cell(person.row, self.columns.grade))
            || (is_moodle && self.has_submitted(person))
        {
            Some("the gradebook has one; download them again")
        } else {
            (is_moodle && self.has_extension(person)).then_some("there is an extension")
        }
    }

    /// `grades` has one for each entry that was placed.
    pub(crate) fn fill(
        &self,
        grades: &[Grade],
        placement: &Placement,
        rubric: &Rubric,
        written: &mut Written,
    ) -> Result<Filled, Problem> {
        let owners = placement.students.iter().zip(grades);
        let owners: BTreeMap<usize, &Grade> = owners
            .flat_map(|(students, grade)| students.iter().map(move |&it| (it, grade)))
            .collect();
        let written = written.columns.entry(self.title().to_owned()).or_default();
        let (mut changes, mut cells, mut unmatched) = (Vec::new(), Vec::new(), Vec::new());
        for (index, person) in self.people.iter().enumerate() {
            let (grade, student) = (owners.get(&index), person.label());
            let old = self.sheet.cell(person.row, self.columns.grade);
            let excuse = self.reason_to_wait(person).filter(|_| grade.is_none());
            let for_nothing = rubric.missing.filter(|_| old.is_empty() && excuse.is_none());
            let score = grade.map(|grade| grade.score).or(for_nothing);
            let value = score.map(|score| self.value(person, score, rubric)).transpose()?;
            let excuse = excuse.map(|why| format!(", but {why}")).unwrap_or_default();
            let mut remark = grade.is_none().then(|| format!("no submission{excuse}"));
            unmatched.extend(
                grade.is_none().then(|| format!("no submission for the row of {student}{excuse}")),
            );
            let mut new = old.to_owned();
            match (value, self.reason_to_keep(person, written.get(&person.id))) {
                (Some(value), Some(why)) if !is_same(old, &value) => {
                    let kept = if old.is_empty() { "its empty cell" } else { old };
                    unmatched
                        .push(format!("the row of {student} keeps {kept}, and not {value}: {why}"));
                    remark = Some(format!("not {value}: {why}"));
                }
                (Some(value), _) => {
                    if !is_same(old, &value) {
                        new.clone_from(&value);
                        changes.push((person.row, self.columns.grade, value.clone()));
                    }
                    written.entry(person.id.clone()).or_default().insert(value);
                    changes.extend(grade.and_then(|grade| self.comment(person, grade)));
                }
                (None, _) => {}
            }
            let [old, new] = [old, &new].map(plain_text);
            cells.push(Cell { student, entry: grade.map(|it| it.name.clone()), old, new, remark });
        }
        let left_over = grades.iter().zip(&placement.students).filter(|(_, rows)| rows.is_empty());
        unmatched.extend(left_over.map(|(Grade { name, score, max_score, .. }, _)| {
            format!("no single row for {name}, who has {score} of {max_score}")
        }));
        let unmatched =
            unmatched.iter().chain(&placement.doubts).map(|it| plain_text(it)).collect();
        Ok(Filled { bytes: self.sheet.with(changes), cells, unmatched })
    }

    /// The feedback for Moodle's column of comments, which it shows as HTML.
    fn comment(&self, person: &Person, grade: &Grade) -> Option<(usize, usize, String)> {
        let column = self.comments?;
        let old = self.sheet.cell(person.row, column);
        let text = grade.feedback().replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        (old.is_empty() || (old.starts_with(OUR_COMMENT) && old.ends_with("</pre>")))
            .then(|| (person.row, column, format!("{OUR_COMMENT}{text}</pre>")))
    }
}
