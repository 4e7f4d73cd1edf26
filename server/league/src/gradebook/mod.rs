//! Filling in the teacher's own export from Canvas, Moodle, Blackboard or Brightspace.
//!
//! A grade goes only to a row that is surely its student's, and no other cell changes.

mod columns;
mod fill;
mod groups;
mod people;
mod placement;
mod sheet;
mod worksheet;

use arena_games::Problem;
use columns::Columns;
pub use fill::Cell;
pub(crate) use fill::Written;
pub use groups::Groups;
use people::Person;
pub(crate) use placement::Placement;
use sheet::Sheet;

use crate::{
    grade::{Lateness, Rubric},
    intake::Layout,
};

/// How to fill in a gradebook.
#[derive(Default)]
pub struct Options {
    /// All or part of the title of the column to fill.
    pub column: Option<String>,
    /// Who shares a grade.
    pub groups: Option<Groups>,
    /// Whether to replace marks that were entered by hand.
    pub overwrite: bool,
    /// The title of the column that takes the feedback, if one should.
    pub comments: Option<String>,
}

/// An export that is known to have a column to fill.
pub struct Gradebook {
    sheet: Sheet,
    columns: Columns,
    people: Vec<Person>,
    comments: Option<usize>,
    options: Options,
}

impl Gradebook {
    /// Reads an export.
    pub fn parse(name: &str, bytes: &[u8], options: Options) -> Result<Self, Problem> {
        let (sheet, system) = Sheet::read(name, bytes, columns::recognise)?.ok_or_else(|| {
            Problem::new(
                format!("{name} has no column called ID or Identifier"),
                "give the gradebook export of Canvas, Blackboard or Brightspace, or Moodle's offline grading worksheet",
            )
        })?;
        let columns = Columns::of(&sheet, system, options.column.as_deref())?;
        let find_comments = |title: &String| {
            let found = sheet.header().find(&[title]).filter(|&at| at > columns.grade + 1);
            found.filter(|_| system == Layout::Moodle).ok_or_else(|| {
                Problem::new(
                    format!("{name} is not a Moodle worksheet with a column called {title}"),
                    "turn on feedback comments for the assignment, and give that column's title to --comments",
                )
            })
        };
        let comments = options.comments.as_ref().map(find_comments).transpose()?;
        let book =
            Self { people: Person::all(&sheet, &columns), sheet, columns, comments, options };
        let width = book.sheet.header().cells.len();
        // Its later cells would be under the wrong titles.
        let is_too_long = |person: &&Person| {
            book.sheet.records[person.row].cells.iter().skip(width).any(|it| !it.trim().is_empty())
        };
        match book.people.iter().find(is_too_long) {
            Some(person) => Err(Problem::new(
                format!(
                    "line {} of {name} has more cells than there are titles",
                    book.sheet.line(person.row)
                ),
                "export it again, or put quotes around a name that holds the separator",
            )),
            None => Ok(book),
        }
    }

    /// Every name, number and login in it, for reading the download's names.
    pub fn roster(&self) -> Vec<String> {
        let about = |person: &Person| {
            let cells = self.sheet.records[person.row].cells.iter();
            // A worksheet has its groups before the grade.
            let groups = cells.take(if self.columns.system == Layout::Moodle {
                self.columns.grade
            } else {
                0
            });
            let own = [&person.id, &person.name].into_iter().chain(&person.keys);
            own.chain(groups).cloned().collect::<Vec<_>>()
        };
        let groups =
            self.options.groups.iter().flat_map(|it| &it.0).map(|(group, _)| group.clone());
        self.people.iter().flat_map(about).chain(groups).collect()
    }

    fn title(&self) -> &str {
        self.sheet.header().cell(self.columns.grade)
    }

    /// Fails if this rubric's grades could not be written, and otherwise says what to check.
    pub(crate) fn check(
        &self,
        rubric: &Rubric,
        placement: &Placement,
    ) -> Result<Vec<String>, Problem> {
        self.people.iter().try_for_each(|person| self.value(person, 0.0, rubric).map(drop))?;
        let placed = || placement.students.iter().flatten().map(|&index| &self.people[index]);
        if rubric.missing.is_some()
            && !placement.unplaced.is_empty()
            && placed().count() < self.people.len()
        {
            return Err(Problem::new(
                format!(
                    "the rubric has `missing`, but a row that seems to have no submission may belong to {}",
                    crate::words::some_of(&placement.unplaced)
                ),
                "take out a student who has left; give or correct --groups for a group; or leave `missing` out of the rubric",
            ));
        }
        let is_unscaled =
            placed().any(|person| self.columns.most(&self.sheet, person.row).is_none());
        let unscaled = is_unscaled.then(|| {
            let (name, total) = (&self.sheet.name, rubric.total());
            format!(
                "{name} does not give the assignment's points, so the grades are out of {total}"
            )
        });
        let drafts =
            placed().filter(|it| self.columns.system == Layout::Moodle && self.is_draft(it));
        let drafts =
            drafts.map(|person| format!("{} has only a draft, which is graded", person.label()));
        Ok(unscaled.into_iter().chain(drafts).collect())
    }

    /// Each of these students, with what their cell holds and what would become of that.
    pub(crate) fn describe(&self, students: &[usize], written: &Written) -> Vec<String> {
        let describe = |person: &Person| {
            let ours = written.columns.get(self.title()).and_then(|column| column.get(&person.id));
            let old = arena_games::plain_text(self.sheet.cell(person.row, self.columns.grade));
            let fate = match self.reason_to_keep(person, ours) {
                Some(why) => format!(", which keeps \"{old}\": {why}"),
                None if old.is_empty() => String::new(),
                None => format!(", in place of \"{old}\""),
            };
            format!("{} on line {}{fate}", person.label(), self.sheet.line(person.row))
        };
        students.iter().map(|&index| describe(&self.people[index])).collect()
    }

    /// The students who have no entry.
    pub(crate) fn without_an_entry(&self, placement: &Placement) -> Vec<String> {
        let is_placed = |index| placement.students.iter().any(|students| students.contains(&index));
        (0..self.people.len())
            .filter(|&it| !is_placed(it))
            .map(|it| self.people[it].label())
            .collect()
    }

    /// How late these students were, if this is a Moodle worksheet. One member's extension is the group's.
    pub(crate) fn lateness(&self, students: &[usize]) -> Option<Lateness> {
        let each = students.iter().map(|&index| self.lateness_of(&self.people[index]));
        each.min().filter(|_| self.columns.system == Layout::Moodle)
    }
}

#[cfg(test)]
mod property;
#[cfg(test)]
mod tests;
