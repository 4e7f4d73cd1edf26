//! Which system wrote a gradebook, and what its columns hold.

use std::collections::HashSet;

use arena_games::Problem;

use super::sheet::{Record, Sheet, number};
use crate::{intake::Layout, words::is_number};

/// Titles of columns that hold a student's number, login or address.
const KEYS: [&str; 11] = [
    "SIS User ID",
    "SIS Login ID",
    "Integration ID",
    "Email address",
    "Email",
    "ID number",
    "Username",
    "Student ID",
    "OrgDefinedId",
    "Org Defined ID",
    "SID",
];

pub(super) struct Columns {
    /// `Plain` for a teacher's own sheet.
    pub system: Layout,
    /// What makes a row a student's.
    pub id: usize,
    /// The parts of the name.
    pub name: Vec<usize>,
    pub keys: Vec<usize>,
    pub grade: usize,
    /// In a Moodle worksheet: the most points, or the steps of a scale.
    pub maximum: Option<usize>,
}

/// The system whose header the first record is.
pub(super) fn recognise(records: &[Record]) -> Option<Layout> {
    let header = &records[0];
    let has = |titles: &[&str]| header.find(titles).is_some();
    if has(&["End-of-Line Indicator"]) || header.cells.iter().any(|it| brightspace(it).is_some()) {
        Some(Layout::Brightspace)
    } else if header.cells.iter().any(|title| blackboard(title).is_some()) {
        Some(Layout::Blackboard)
    } else if has(&["ID"]) && has(&["Student", "LastName", "SIS Login ID"]) {
        Some(Layout::Canvas)
    } else if has(&["Identifier"]) || !moodle_grades(records).is_empty() {
        Some(Layout::Moodle)
    } else {
        has(&["ID"]).then_some(Layout::Plain)
    }
}

/// The most points in `HUNT Points Grade <Numeric MaxPoints:20 Weight:5>`.
fn brightspace(title: &str) -> Option<&str> {
    title.split_once("Points Grade <")?.1.split_once("MaxPoints:")?.1.split([' ', '>']).next()
}

/// The most points, and how a grade is shown, in `HUNT [Total Pts: 20 Score] |123`.
fn blackboard(title: &str) -> Option<(&str, &str)> {
    let (start, _) = title.trim().rsplit_once('|').filter(|(_, id)| is_number(id.trim()))?;
    let total = start.trim_end().strip_suffix(']')?.rsplit_once('[')?.1.split_once(':')?.1.trim();
    Some(total.split_once(' ').unwrap_or((total, "")))
}

/// Moodle writes a participant's number after a word.
pub(super) fn participant(cell: &str) -> Option<(&str, &str)> {
    let word = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    (!word.is_empty() && word.len() < cell.len()).then(|| (word, &cell[word.len()..]))
}

/// The columns that can be a worksheet's grade, in any language: the next has the same maximum or
/// scale in every row.
fn moodle_grades(records: &[Record]) -> Vec<usize> {
    let rows: Vec<&Record> = records[1..].iter().filter(|row| !row.cell(0).is_empty()).collect();
    let word = |row: &Record| participant(row.cell(0)).map(|(word, _)| word.to_owned());
    let Some(first) = rows.first().filter(|first| word(first).is_some()) else { return Vec::new() };
    if participant(records[0].cell(0)).is_some() || rows.iter().any(|row| word(row) != word(first))
    {
        return Vec::new();
    }
    let is_grade = |&column: &usize| {
        let (most, is_scale) = (first.cell(column + 1), first.cell(column + 1).contains('\n'));
        let fits = |grade: &str| match is_scale {
            true => most.lines().any(|step| step.trim() == grade),
            false => number(grade).is_some() || grade.eq_ignore_ascii_case("EX"),
        };
        (is_scale || number(most).is_some())
            && rows.iter().all(|row| {
                row.cell(column + 1) == most
                    && (row.cell(column).is_empty() || fits(row.cell(column)))
            })
    };
    // At least two columns of dates follow.
    let mut found: Vec<usize> =
        (2..records[0].cells.len().saturating_sub(3)).filter(is_grade).collect();
    // A group may be called 7, but Moodle writes a maximum as 7.00.
    let is_whole = |&column: &usize| is_number(first.cell(column + 1));
    if !found.iter().all(is_whole) {
        found.retain(|column| !is_whole(column));
    }
    found
}

impl Columns {
    /// `wanted` is all or part of the title of the column to fill.
    pub fn of(sheet: &Sheet, system: Layout, wanted: Option<&str>) -> Result<Self, Problem> {
        let header = sheet.header();
        let parts = [["Last Name", "LastName"], ["First Name", "FirstName"]];
        let mut name: Vec<usize> = match header.find(&["Student", "Full name", "Name"]) {
            Some(whole) => vec![whole],
            None => parts.iter().filter_map(|titles| header.find(titles)).collect(),
        };
        let mut keys: Vec<usize> = KEYS.iter().filter_map(|key| header.find(&[key])).collect();
        let id = match system {
            Layout::Moodle => header.find(&["Identifier"]).unwrap_or(0),
            // In any language it starts with the last name, the first name and the login.
            Layout::Blackboard
                if header.find(&["Username"]).is_none() && blackboard(header.cell(2)).is_none() =>
            {
                name = vec![0, 1];
                keys.push(2);
                2
            }
            Layout::Blackboard | Layout::Brightspace => {
                header.find(&["Username"]).or(keys.first().copied()).unwrap_or(0)
            }
            _ => header.find(&["ID"]).unwrap_or(0),
        };
        let grade = choose_grade(sheet, system, wanted)?;
        if grade == id || name.contains(&grade) || keys.contains(&grade) {
            let cause = format!("the column {} says who a student is", header.cell(grade));
            return Err(Problem::new(cause, "name the assignment's column with --column"));
        }
        let is_foreign = system == Layout::Moodle && header.find(&["Identifier"]).is_none();
        if is_foreign && name.is_empty() {
            // With anonymous marking, the status comes right after the number.
            let seconds: HashSet<&str> = sheet.records[1..].iter().map(|row| row.cell(1)).collect();
            name.extend((grade > 2 && 2 * seconds.len() >= sheet.records.len()).then_some(1));
            keys.extend(2..grade.saturating_sub(1));
        }
        let titled = header.find(&["Maximum grade", "Scale"]);
        let maximum = titled.or(is_foreign.then_some(grade + 1));
        Ok(Self { system, id, name, keys, grade, maximum })
    }

    /// The most points as the gradebook writes them for a row, if it does.
    pub fn most<'a>(&self, sheet: &'a Sheet, row: usize) -> Option<&'a str> {
        let title = sheet.header().cell(self.grade);
        match (self.system, self.maximum) {
            (_, Some(column)) => Some(sheet.cell(row, column)),
            (Layout::Blackboard, _) => blackboard(title).map(|(most, _)| most),
            (Layout::Brightspace, _) => brightspace(title),
            _ => {
                let others =
                    || sheet.records[1..].iter().filter(|row| row.cell(self.id).is_empty());
                let is_titled = |row: &&Record| row.find(&["Points Possible"]).is_some();
                let is_numeric = |row: &&Record| {
                    self.system == Layout::Canvas && number(row.cell(self.grade)).is_some()
                };
                let row =
                    sheet.records[1..].iter().find(is_titled).or_else(|| others().find(is_numeric));
                row.map(|row| row.cell(self.grade))
            }
        }
    }
}

fn choose_grade(sheet: &Sheet, system: Layout, wanted: Option<&str>) -> Result<usize, Problem> {
    let header = sheet.header();
    // Canvas puts an assignment's number after its name.
    let is_assignment = |title: &str| {
        let end = title.strip_suffix(')').and_then(|rest| rest.rsplit_once(" ("));
        end.is_some_and(|(_, id)| is_number(id)) && !title.contains(" Score (")
    };
    let is_fillable = |&column: &usize| {
        let title = header.cell(column);
        match system {
            Layout::Brightspace => brightspace(title).is_some(),
            Layout::Blackboard => blackboard(title)
                .is_some_and(|(most, _)| most.starts_with(|c: char| c.is_ascii_digit())),
            _ => is_assignment(title) || title.eq_ignore_ascii_case("Grade"),
        }
    };
    let mut fillable: Vec<usize> = (0..header.cells.len()).filter(is_fillable).collect();
    if fillable.is_empty() && system == Layout::Moodle {
        fillable = moodle_grades(&sheet.records);
    }
    let mut candidates = fillable.clone();
    if let Some(wanted) = wanted.map(|title| title.trim().to_lowercase()) {
        let title = |column: usize| header.cell(column).to_lowercase();
        // Only a sheet with nothing better takes any column.
        let any = (0..header.cells.len()).filter(|column| {
            matches!(system, Layout::Plain | Layout::Canvas)
                || fillable.is_empty()
                || fillable.contains(column)
        });
        let exact: Vec<usize> = any.filter(|&column| title(column) == wanted).collect();
        candidates.retain(|&column| title(column).contains(&wanted));
        let is_named = |&column: &usize| {
            let rest = title(column).strip_prefix(&wanted).map(str::to_owned);
            rest.is_some_and(|rest| {
                [" (", " [", " points grade"].iter().any(|end| rest.starts_with(end))
            })
        };
        let named: Vec<usize> = candidates.iter().copied().filter(is_named).collect();
        candidates = [exact, named].into_iter().find(|it| !it.is_empty()).unwrap_or(candidates);
    }
    let [column] = candidates[..] else {
        let titles: Vec<&str> = fillable.iter().map(|&column| header.cell(column)).collect();
        let fix = match titles.is_empty() {
            true => "create the assignment, export the gradebook again with points, or name a column's whole title with --column".to_owned(),
            false => format!("name one with --column: {}", titles.join("; ")),
        };
        return Err(Problem::new(
            format!("cannot tell which column of {} to fill", sheet.name),
            fix,
        ));
    };
    match blackboard(header.cell(column)) {
        Some((_, shown @ ("Percentage" | "Letter" | "Text" | "Complete/Incomplete"))) => {
            Err(Problem::new(
                format!("Blackboard shows that column as {shown}, and would misread points"),
                "set the column's primary display to Score, and export it again",
            ))
        }
        _ => Ok(column),
    }
}
