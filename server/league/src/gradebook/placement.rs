//! Which rows of a gradebook each entry's grade goes to.

use std::collections::BTreeMap;

use arena_games::Problem;

use super::{Gradebook, people};
use crate::{
    Entry,
    intake::{Layout, Member, Origin},
    words::{letters, some_of, without_accents, words},
};

/// Where the grades go.
#[derive(Debug, Default)]
pub(crate) struct Placement {
    /// For each entry, its students, as indices into the gradebook's.
    pub students: Vec<Vec<usize>>,
    /// What the teacher should check.
    pub doubts: Vec<String>,
    /// The entries and members that may belong to a row that seems to have no entry.
    pub unplaced: Vec<String>,
    /// Whether Moodle's numbers are those of groups.
    pub has_moodle_groups: bool,
}

struct Placer<'a> {
    book: &'a Gradebook,
    group_column: Option<usize>,
    /// The teacher's groups, each with its students.
    groups: BTreeMap<&'a str, Vec<usize>>,
    placement: Placement,
}

impl Gradebook {
    /// Fails wherever a grade could go to the wrong student.
    pub(crate) fn place(&self, entries: &[&Entry]) -> Result<Placement, Problem> {
        let origins: Vec<Origin> = entries.iter().map(|entry| self.origin_of(entry)).collect();
        let from_moodle = origins.iter().zip(entries).filter(|(it, _)| it.layout == Layout::Moodle);
        let owners: Vec<_> =
            from_moodle.map(|(it, entry)| (&*it.owner, entry.student_id.as_deref())).collect();
        let group_column =
            self.group_column(&owners).filter(|_| self.columns.system == Layout::Moodle);
        let placement =
            Placement { has_moodle_groups: group_column.is_some(), ..Placement::default() };
        let mut placer = Placer { book: self, group_column, groups: BTreeMap::new(), placement };
        placer.find_groups()?;
        let mut claims: BTreeMap<usize, &str> = BTreeMap::new();
        for (entry, origin) in entries.iter().zip(&origins) {
            let students = placer.students_of(entry, origin)?;
            for &student in &students {
                if let Some(other) = claims.insert(student, &entry.name) {
                    let row = self.people[student].label();
                    return Err(Problem::new(
                        format!("both {other} and {} belong to the row of {row}", entry.name),
                        "take the one that should not count out of the download",
                    ));
                }
            }
            placer.placement.unplaced.extend(students.is_empty().then(|| entry.name.clone()));
            placer.placement.students.push(students);
        }
        if claims.is_empty() {
            placer.placement.doubts.push(format!(
                "no row of {} belongs to any entry; export this class's gradebook, with names and logins, and for groups give --groups",
                self.sheet.name
            ));
        }
        Ok(placer.placement)
    }

    /// The first release kept only the number, which it took for the gradebook's own.
    fn origin_of(&self, entry: &Entry) -> Origin {
        entry.origin.clone().unwrap_or_else(|| {
            let id = entry.student_id.as_deref().unwrap_or_default();
            let layout = match self.columns.system {
                _ if id.is_empty() => Layout::Plain,
                Layout::Moodle => Layout::Moodle,
                _ => Layout::Canvas,
            };
            let owner = entry.name.trim_end_matches(&format!(" ({id})")).to_owned();
            Origin { layout, owner, ..Origin::default() }
        })
    }
}

impl Placer<'_> {
    /// At most one student, out of those that `who` may stand for.
    fn one(&self, who: &str, found: Vec<usize>) -> Result<Option<usize>, Problem> {
        let Gradebook { sheet, people, .. } = self.book;
        let row = |&index: &usize| {
            format!("{} on line {}", people[index].label(), sheet.line(people[index].row))
        };
        match found[..] {
            [] | [_] => Ok(found.first().copied()),
            _ => Err(Problem::new(
                format!(
                    "{who} fits several rows of {}: {}",
                    sheet.name,
                    some_of(found.iter().map(row))
                ),
                "say whose it is in a --groups file, with the entry's name as the group, and one student's login in each row",
            )),
        }
    }

    fn member(&mut self, member: &Member, knows_ids: bool) -> Result<Option<usize>, Problem> {
        let who = format!("{} {}", member.name, member.keys.join(" ")).trim().to_owned();
        let (found, by_name_alone) = people::like(&self.book.people, member, knows_ids);
        let found = self.one(&who, found)?;
        match found {
            None => {
                self.placement.doubts.push(format!("no row for the member {who}"));
                self.placement.unplaced.push(who);
            }
            Some(index) if !knows_ids && self.book.people[index].is_unlike(&member.name) => {
                let row = self.book.people[index].label();
                self.placement
                    .doubts
                    .push(format!("{who} is taken for {row}, though the names differ"));
            }
            Some(index) if by_name_alone => self.placement.doubts.push(format!(
                "{who} is taken for {} by the name alone",
                self.book.people[index].label()
            )),
            Some(_) => {}
        }
        Ok(found)
    }

    fn find_groups(&mut self) -> Result<(), Problem> {
        let book = self.book;
        for (group, member) in book.options.groups.iter().flat_map(|groups| &groups.0) {
            let found = self.member(member, true)?;
            let is_elsewhere = |(name, members): &(&&str, &Vec<usize>)| {
                *name != group && found.is_some_and(|student| members.contains(&student))
            };
            if let Some(((other, _), student)) = self.groups.iter().find(is_elsewhere).zip(found) {
                return Err(Problem::new(
                    format!("{} is in both {other} and {group}", book.people[student].label()),
                    "keep one row for each student in the --groups file",
                ));
            }
            let members = self.groups.entry(group).or_default();
            members.extend(found.filter(|student| !members.contains(student)));
        }
        Ok(())
    }

    /// The teacher's group that an entry is named after.
    fn group_called(&self, entry: &Entry, owner: &str) -> Result<Option<Vec<usize>>, Problem> {
        // Brightspace writes the member who handed it in after the group.
        for name in [&entry.name, owner, owner.split(" - ").next().unwrap_or_default()] {
            let alike = self.groups.keys().filter(|group| letters(group) == letters(name));
            match alike.collect::<Vec<_>>()[..] {
                _ if self.groups.contains_key(name) => return Ok(Some(self.groups[name].clone())),
                [] => {}
                [group] => return Ok(Some(self.groups[group].clone())),
                ref several => {
                    let cause = format!("{name} may be any of the groups {}", some_of(several));
                    return Err(Problem::new(cause, "name the right one as the entry is named"));
                }
            }
        }
        Ok(None)
    }

    fn students_of(&mut self, entry: &Entry, origin: &Origin) -> Result<Vec<usize>, Problem> {
        let (book, owner, id) = (self.book, &*origin.owner, entry.student_id.as_deref());
        let system = book.columns.system;
        let named = self.group_called(entry, owner)?;
        let is_numbered = matches!(origin.layout, Layout::Canvas | Layout::Moodle);
        let found = match (origin.layout, id, self.group_column) {
            (Layout::Canvas, Some(id), _) if matches!(system, Layout::Canvas | Layout::Plain) => {
                people::with_id(&book.people, id)
            }
            _ if named.is_some() => Vec::new(),
            (Layout::Canvas, None, _) => {
                return Err(Problem::new(
                    "the download from Canvas is anonymous, and the gradebook does not have its codes",
                    "grade without --gradebook, and enter the grades in SpeedGrader; or turn anonymous grading off, and download both again",
                ));
            }
            (layout, ..) if is_numbered && system != layout && system != Layout::Plain => {
                return Err(Problem::new(
                    format!(
                        "the download is from {layout}, and {} is from {system}",
                        book.sheet.name
                    ),
                    format!("their numbers are unrelated, so give the gradebook from {layout}"),
                ));
            }
            (Layout::Moodle, _, Some(column)) => return book.group_called(column, owner, id),
            (Layout::Moodle, ..) => people::with_id(&book.people, id.unwrap_or_default()),
            (Layout::Gradescope, ..) => {
                let members = origin.members.iter().map(|member| self.member(member, false));
                let mut students: Vec<_> =
                    members.filter_map(Result::transpose).collect::<Result<_, _>>()?;

                students.dedup();
                return Ok(students);
            }
            (Layout::Blackboard, ..) => people::with_login(&book.people, owner),
            (Layout::Brightspace, ..) => people::in_label(&book.people, owner),
            _ => people::called(&book.people, owner),
        };
        let Some(student) = self.one(&entry.name, found)? else {
            return Ok(named.unwrap_or_default());
        };
        let person = &book.people[student];
        if origin.layout == Layout::Moodle {
            book.check_name(person, owner)?;
        }
        let own_group = self.groups.values().find(|members| members.contains(&student)).cloned();
        if named.is_some() && named != own_group {
            return Err(Problem::new(
                format!(
                    "{} was handed in by {}, who is not in that group",
                    entry.name,
                    person.label()
                ),
                "correct the --groups file",
            ));
        }
        let spells_the_name = || {
            let owner = without_accents(owner);
            let name = words(&without_accents(&person.name));
            name.iter().all(|word| owner.to_lowercase().contains(word))
        };
        if origin.layout == Layout::Canvas && own_group.is_none() && !spells_the_name() {
            self.placement.unplaced.push(entry.name.clone());
            self.placement.doubts.push(format!(
                "{} has the number of {}, but not the name; if it is a group, give --groups, so that every member gets the grade",
                entry.name,
                person.label()
            ));
        }
        Ok(own_group.unwrap_or(vec![student]))
    }
}
