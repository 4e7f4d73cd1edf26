//! What only Moodle's grading worksheet has: groups, lateness and locks.

use arena_games::Problem;

use super::{
    Gradebook,
    columns::participant,
    people::{self, Person},
};
use crate::{
    grade::Lateness,
    words::{letters, some_of, without_accents, words},
};

/// How the words for a length of time start in English, German, French, Spanish, Italian,
/// Portuguese and Dutch, with their seconds.
const UNITS: [(&str, i64); 4] = [
    ("day tag jour dia giorn dag", 86_400),
    ("hour stunde heure hora ora ore uur uren", 3600),
    ("min", 60),
    ("sec sek seg", 1),
];
/// "No", in the languages of most sites.
const NO: &str = "no nein non nee não nej nei ei ne nie nem nu ez нет ні не όχι hayır tidak không לא لا خیر 否 不 いいえ 아니오 아니요";

/// A word without its vowels, which differ between "Müller" and "Mueller".
fn consonants(word: String) -> String {
    let short = word.replace(['a', 'e', 'i', 'o', 'u'], "");
    if short.len() < 3 { word } else { short }
}

fn has_year(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() == 4)
}

impl Gradebook {
    /// The column of the groups, if the owners in the download are groups.
    pub(super) fn group_column(&self, owners: &[(&str, Option<&str>)]) -> Option<usize> {
        let header = self.sheet.header();
        if header.find(&["Identifier"]).is_some() {
            return header.find(&["Group"]);
        }
        let is_student = |&(owner, id): &(&str, Option<&str>)| {
            let found = people::with_id(&self.people, id.unwrap_or_default());
            found.iter().any(|&index| letters(&self.people[index].name) == letters(owner))
        };
        let names_one = |column: &usize| {
            let cells =
                self.people.iter().map(|person| letters(self.sheet.cell(person.row, *column)));
            cells
                .filter(|cell| !cell.is_empty())
                .any(|cell| owners.iter().any(|it| letters(it.0) == cell))
        };
        // It comes before the grade, or before the marker who does.
        let mut candidates = (2..self.columns.grade).rev().take(2);
        candidates.find(names_one).filter(|_| !owners.iter().all(is_student))
    }

    /// The members of the group that a folder is named after.
    pub(super) fn group_called(
        &self,
        column: usize,
        owner: &str,
        id: Option<&str>,
    ) -> Result<Vec<usize>, Problem> {
        let group = |index: usize| self.sheet.cell(self.people[index].row, column);
        let mut members: Vec<usize> =
            (0..self.people.len()).filter(|&it| letters(group(it)) == letters(owner)).collect();
        if members.iter().any(|&index| group(index) != group(members[0])) {
            let mut names: Vec<&str> = members.iter().map(|&index| group(index)).collect();
            members.retain(|&index| group(index).replace('_', " ") == owner);
            if members.is_empty() || members.iter().any(|&it| group(it) != group(members[0])) {
                names.sort_unstable();
                names.dedup();
                return Err(Problem::new(
                    format!("the folder of {owner} may be any of the groups {}", some_of(names)),
                    "give those groups names that differ in a letter or a digit, and download both files again",
                ));
            }
        }
        if members.is_empty() {
            // Before Moodle 4.1, each member had a copy, called `<group>-<name>_<participant>`.
            members = people::with_id(&self.people, id.unwrap_or_default());
            members.retain(|&index| {
                let rest = letters(owner).strip_prefix(&letters(group(index))).map(str::to_owned);
                owner.contains('-')
                    && rest.is_some_and(|rest| self.is_named(&self.people[index], &rest))
            });
        }
        Ok(members)
    }

    fn is_named(&self, person: &Person, owner: &str) -> bool {
        let word = participant(self.sheet.cell(person.row, self.columns.id)).map_or("", |it| it.0);
        [word, &person.name].into_iter().any(|name| letters(name) == letters(owner))
    }

    /// Fails if a participant's number is someone else's in the worksheet.
    pub(super) fn check_name(&self, person: &Person, owner: &str) -> Result<(), Problem> {
        // Other letters may have been garbled by a zip or a spreadsheet.
        let comparable = |name: &str| -> Vec<String> {
            words(&without_accents(name))
                .into_iter()
                .filter(|word| word.is_ascii())
                .map(consonants)
                .collect()
        };
        let (own, theirs) = (comparable(&person.name), comparable(owner));
        let is_garbled =
            !(person.name.is_ascii() || owner.is_ascii()) && (own.is_empty() || theirs.is_empty());
        let shared = own.iter().filter(|word| theirs.contains(word)).count();
        let is_alike =
            shared > 0 && (shared == own.len().min(theirs.len()) || !person.name.is_ascii());
        if person.name.is_empty() || is_garbled || is_alike || self.is_named(person, owner) {
            return Ok(());
        }
        Err(Problem::new(
            format!(
                "number {} is {owner} in the download, and {} in {}",
                person.id, person.name, self.sheet.name
            ),
            "download both from the same assignment. For groups, the worksheet needs its Group column",
        ))
    }

    fn status(&self, person: &Person) -> Vec<&str> {
        let columns = match self.sheet.header().find(&["Status"]) {
            Some(column) => column..column + 1,
            None => self.columns.name.len() + 1..self.columns.grade,
        };
        columns.map(|column| self.sheet.cell(person.row, column)).collect()
    }

    /// What follows the first part of the status, as far as it has a number in it.
    fn remarks(&self, person: &Person) -> Vec<String> {
        let cells = self
            .status(person)
            .into_iter()
            .map(|cell| cell.replace(['–', '—'], "-").replace('\u{a0}', " "));
        let parts =
            cells.flat_map(|cell| cell.split(" - ").skip(1).map(str::to_owned).collect::<Vec<_>>());
        parts.filter(|part| part.contains(|c: char| c.is_ascii_digit())).collect()
    }

    /// Only an extension has a date. When it is over, the status also says by how much.
    pub(super) fn has_extension(&self, person: &Person) -> bool {
        matches!(&self.remarks(person)[..], [only] if has_year(only))
    }

    /// From a status such as "Submitted for grading - 1 day 2 hours late".
    pub(super) fn lateness_of(&self, person: &Person) -> Lateness {
        let is_length = |part: &String| !has_year(part) && !part.contains(':');
        let Some(remark) = self.remarks(person).into_iter().find(is_length) else {
            return Lateness::OnTime;
        };
        let remark = without_accents(&remark).to_lowercase();
        let words: Vec<&str> = remark.split(|c: char| !c.is_alphanumeric()).collect();
        let seconds = |pair: &[&str]| {
            let count = i64::from(pair[0].parse::<u32>().ok()?);
            let is_meant = |starts: &str| starts.split(' ').any(|start| pair[1].starts_with(start));
            Some(UNITS.iter().find(|unit| is_meant(unit.0)).map(|unit| count * unit.1))
        };
        match words.windows(2).filter_map(seconds).sum::<Option<i64>>() {
            Some(seconds @ 1..) => Lateness::Minutes((seconds + 59) / 60),
            _ => Lateness::Unreadable,
        }
    }

    pub(super) fn has_submitted(&self, person: &Person) -> bool {
        let after = self.columns.maximum.map_or(0..0, |maximum| maximum + 2..maximum + 4);
        let titled = self.sheet.header().find(&["Last modified (submission)"]);
        let mut dates = titled.map_or(after, |column| column..column + 1);
        dates.any(|column| has_year(self.sheet.cell(person.row, column)))
            || self.status(person).iter().any(|cell| cell.starts_with("Submitted"))
    }

    pub(super) fn is_draft(&self, person: &Person) -> bool {
        self.status(person).iter().any(|cell| cell.starts_with("Draft"))
    }

    /// Moodle passes over such a row without a word.
    pub(super) fn is_locked(&self, person: &Person) -> bool {
        let Some(maximum) = self.columns.maximum else { return false };
        let titled = self.sheet.header().find(&["Grade can be changed"]);
        let mut columns = titled.map_or(maximum + 1..maximum + 3, |column| column..column + 1);
        columns.any(|column| {
            NO.split(' ').any(|no| no == self.sheet.cell(person.row, column).to_lowercase())
        })
    }
}
