//! The teacher's list of who is in which group.

use arena_games::{Problem, plain_text};

use super::sheet::Sheet;
use crate::intake::Member;

const GROUP: [&str; 5] = ["group name", "group", "team name", "team", "group code"];
/// Columns of Canvas's list that say nothing of who a student is.
const OTHERS: [&str; 4] = ["sections", "section", "canvas group id", "group id"];

/// Each student, with the name of their group.
pub struct Groups(pub(super) Vec<(String, Member)>);

impl Groups {
    /// Reads a CSV file with a row for each student, such as Canvas's list of a group set.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Self, Problem> {
        let Some((sheet, group)) = Sheet::read(name, bytes, |records| records[0].find(&GROUP))?
        else {
            return Err(Problem::new(
                format!("{name} has no column called group"),
                "give it a row for each student, under titles such as: group,login",
            ));
        };
        let header = sheet.header();
        let parts = [&["name", "student", "full name"][..], &["first name"], &["last name"]];
        let names: Vec<usize> = parts.iter().filter_map(|titles| header.find(titles)).collect();
        let others: Vec<usize> =
            GROUP.iter().chain(&OTHERS).filter_map(|title| header.find(&[title])).collect();
        let is_key = |column: &usize| !others.contains(column) && !names.contains(column);
        let mut members = Vec::new();
        for record in sheet.records[1..].iter().filter(|record| !record.cell(group).is_empty()) {
            let name: Vec<&str> = names.iter().map(|&column| record.cell(column)).collect();
            let keys = (0..record.cells.len()).filter(is_key).map(|column| record.cell(column));
            let keys = keys.filter(|key| !key.is_empty()).map(plain_text).collect();
            members.push((
                plain_text(record.cell(group)),
                Member { name: plain_text(&name.join(" ")), keys },
            ));
        }
        Ok(Self(members))
    }
}
