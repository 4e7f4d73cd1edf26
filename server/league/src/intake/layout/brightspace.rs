//! `<user>-<assignment> - <name> - <time>`, as a folder, or with ` - <file name>` as a file.
//!
//! Some sites put the login or the student's number beside the name. The gradebook does not have
//! the user's number.

use super::{Layout, Top, Upload};
use crate::{
    Moment,
    words::{is_number, without_accents},
};

/// How each month starts in English, French, Spanish, Portuguese, German and Dutch.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fev",
    "mar maa mrt",
    "apr avr abr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aou ago",
    "sep set",
    "oct okt out",
    "nov",
    "dec dic dez",
];

pub(super) fn read(top: &Top) -> Option<Upload> {
    let (numbers, rest) = top.name.split_once(" - ")?;
    let (user, _) = numbers.split_once('-').filter(|(a, b)| is_number(a) && is_number(b))?;
    let parts: Vec<&str> = rest.split("- ").collect();
    let is_year = |word: &str| word.len() == 4 && word.starts_with("20") && is_number(word);
    let has_year = |part: &str| part.split(|c: char| !c.is_ascii_digit()).any(is_year);
    let time = (1..parts.len()).find(|&at| moment(parts[at]).is_some());
    let time = time.or_else(|| (1..parts.len()).find(|&at| has_year(parts[at])))?;
    let (owner, file) = (parts[..time].join("- "), parts[time + 1..].join("- "));
    let mut upload = Upload::of(Layout::Brightspace, owner.trim(), user, &file);
    upload.origin.handed_in = moment(parts[time]);
    Some(Upload { attempt: parts[time].trim().to_owned(), ..upload })
}

/// Reads `Nov 2, 2026 951 PM` or `2 November 2026 2151`. A month in digits could be the day.
fn moment(text: &str) -> Option<Moment> {
    let text = without_accents(text).to_lowercase().replace(['.', ':'], "");
    let words: Vec<&str> = text.split(|c: char| !c.is_alphanumeric()).collect();
    let is_named = |starts: &&str| {
        starts.split(' ').any(|start| words.iter().any(|word| word.starts_with(start)))
    };
    let month = MONTHS.iter().position(is_named)? as u32 + 1;
    let numbers: Vec<u32> = words.iter().filter_map(|word| word.parse().ok()).collect();
    let (day, year, hour, minute) = match numbers[..] {
        [day, year, clock] => (day, year, clock / 100, clock % 100),
        [day, year, hour, minute] => (day, year, hour, minute),
        _ => return None,
    };
    let hour = match (words.contains(&"am"), words.contains(&"pm")) {
        (true, _) => hour % 12,
        (_, true) => hour % 12 + 12,
        _ => hour,
    };
    Moment::new([year, month, day, hour, minute])
}
