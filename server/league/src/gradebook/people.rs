//! The students in a gradebook, and finding one by a name or a login.

use std::collections::BTreeMap;

use arena_games::plain_text;

use super::{
    columns::{Columns, participant},
    sheet::Sheet,
};
use crate::{
    intake::{Layout, Member},
    words::{without_accents, words},
};

pub(super) struct Person {
    pub row: usize,
    /// The gradebook's own number or login.
    pub id: String,
    pub name: String,
    /// Other numbers, logins and addresses, in lower case.
    pub keys: Vec<String>,
    /// The words of the name, and of each key up to any `@`.
    spellings: Vec<Vec<String>>,
}

/// A number without what a spreadsheet adds or takes away. Anything else is only put in lower case.
pub(super) fn key(cell: &str) -> String {
    // Brightspace puts a `#` in front, so that spreadsheets leave it alone.
    let cell = cell.trim().trim_start_matches(['#', '\'']);
    let digits = cell.strip_suffix(".0").unwrap_or(cell);
    match crate::words::is_number(digits) {
        true => digits.trim_start_matches('0').to_owned(),
        false => cell.to_lowercase(),
    }
}

fn before_at(key: &str) -> &str {
    key.split('@').next().unwrap_or_default()
}

impl Person {
    pub fn all(sheet: &Sheet, columns: &Columns) -> Vec<Self> {
        let person = |row: usize| {
            let cells = |of: &[usize]| of.iter().map(|&at| sheet.cell(row, at)).collect::<Vec<_>>();
            let mut keys: Vec<String> = cells(&columns.keys).into_iter().map(key).collect();
            keys.retain(|key| !key.is_empty());
            let id = sheet.cell(row, columns.id);
            let id = match columns.system {
                Layout::Moodle => key(participant(id).map_or(id, |(_, number)| number)),
                Layout::Brightspace if key(id).is_empty() => keys.first()?.clone(),
                _ => key(id),
            };
            let name = plain_text(cells(&columns.name).join(" ").trim());
            let spellings =
                keys.iter().map(|key| before_at(key)).chain([&*name]).map(words).collect();
            // A sheet that was put together from two may repeat its header.
            let is_student =
                !id.is_empty() && sheet.cell(row, columns.id) != sheet.cell(0, columns.id);
            is_student.then_some(Self { row, id: plain_text(&id), name, keys, spellings })
        };
        (1..sheet.records.len()).filter_map(person).collect()
    }

    pub fn label(&self) -> String {
        format!("{} ({})", self.name, self.id).trim_start().to_owned()
    }

    /// Whether a name is given, and has no word of this student's.
    pub fn is_unlike(&self, name: &str) -> bool {
        let (own, given) = (words(&without_accents(&self.name)), words(&without_accents(name)));
        !own.is_empty() && !given.is_empty() && !own.iter().any(|word| given.contains(word))
    }

    fn has_key(&self, key: &str) -> bool {
        // Two addresses that differ after the `@` are not one student's.
        self.keys.iter().any(|own| own == key || before_at(own) == key || own == before_at(key))
    }
}

fn those(people: &[Person], test: impl Fn(&Person) -> bool) -> Vec<usize> {
    (0..people.len()).filter(|&index| test(&people[index])).collect()
}

pub(super) fn with_id(people: &[Person], id: &str) -> Vec<usize> {
    let id = key(id);
    those(people, |person| person.id == id)
}

fn with_name(people: &[Person], name: &str) -> Vec<usize> {
    let (given, plain) = (words(name), words(&without_accents(name)));
    let exact = those(people, |person| !given.is_empty() && person.spellings.contains(&given));
    match exact.is_empty() && !plain.is_empty() {
        true => those(people, |person| words(&without_accents(&person.name)) == plain),
        false => exact,
    }
}

/// Those whom a login, a number or a name may stand for.
pub(super) fn called(people: &[Person], label: &str) -> Vec<usize> {
    let key = key(label);
    let exact = those(people, |person| person.id == key || person.has_key(&key));
    if exact.is_empty() { with_name(people, label) } else { exact }
}

/// Those whose login this is. Blackboard's files have nothing else.
pub(super) fn with_login(people: &[Person], login: &str) -> Vec<usize> {
    let login = key(login);
    those(people, |person| person.has_key(&login))
}

/// Those whom Brightspace's name may stand for. A site may put a login or a number beside it.
pub(super) fn in_label(people: &[Person], label: &str) -> Vec<usize> {
    let (parts, spelt) = (label.split([' ', ',']).map(key).collect::<Vec<_>>(), words(label));
    let keyed = those(people, |person| {
        let name = words(&person.name);
        // Where the export has no names, a login such as "kim" could be another student's first name.
        let is_telling = |part: &String| match name.is_empty() {
            true => part.contains(|c: char| c.is_ascii_digit()),
            false => !name.contains(part),
        };
        parts.iter().any(|part| person.keys.contains(part) && is_telling(part))
            && name.iter().all(|word| spelt.contains(word))
    });
    if keyed.is_empty() { with_name(people, label) } else { keyed }
}

/// Those who agree with a member in the most ways, and whether only the name does.
pub(super) fn like(people: &[Person], member: &Member, knows_ids: bool) -> (Vec<usize>, bool) {
    let mut votes: BTreeMap<usize, usize> = BTreeMap::new();
    for key in member.keys.iter().map(|it| key(it)).filter(|key| !key.is_empty()) {
        // The start of a private address may be another student's login.
        let has_it = |person: &Person| {
            person.keys.contains(&key)
                || (person.has_key(&key) && !person.is_unlike(&member.name))
                || (knows_ids && person.id == key)
        };
        those(people, has_it).into_iter().for_each(|index| *votes.entry(index).or_default() += 1);
    }
    let by_name_alone = votes.is_empty() && !member.keys.is_empty();
    // A list with one column may have logins or names in it, under any title.
    let texts = member.keys.iter().filter(|_| by_name_alone && member.name.is_empty());
    for text in texts.chain([&member.name]).filter(|text| !text.is_empty()) {
        let named = if knows_ids { called(people, text) } else { with_name(people, text) };
        named.into_iter().for_each(|index| *votes.entry(index).or_default() += 1);
    }
    let most = votes.values().copied().max();
    let best = votes.into_iter().filter(|&(_, count)| Some(count) == most);
    (best.map(|(index, _)| index).collect(), by_name_alone && !member.name.is_empty())
}
