//! `<lastfirst>[_LATE]_<user>_<attachment>_<file name>`, or `…_<user>_text.html` or `link.html`.
//!
//! A group's files have the group's name and one member's number. Anonymous ones start with
//! `[LATE_]anon_<code>`. A name can end in a number and a file name can start with one, so some
//! names can be read in two ways.

use std::collections::HashSet;

use arena_games::Problem;

use super::{Layout, Top, Upload};
use crate::words::is_number;

pub(super) fn fits(top: &Top) -> bool {
    anonymous(top).is_some() || !readings(top).is_empty()
}

/// The attachment's number and the file's name, from what follows the owner.
fn file_of(rest: &[&str]) -> Option<(Option<String>, String)> {
    match rest {
        [page @ ("text.html" | "link.html")] => Some((None, (*page).to_owned())),
        [number, file @ ..] if is_number(number) && !file.is_empty() => {
            Some((Some((*number).to_owned()), file.join("_")))
        }
        _ => None,
    }
}

fn upload(owner: &str, user: &str, late: bool, rest: &[&str]) -> Option<Upload> {
    let (attachment, file) = file_of(rest)?;
    let mut upload = Upload { late, ..Upload::of(Layout::Canvas, owner, user, &file) };
    upload.origin.attachment = attachment;
    Some(upload)
}

fn anonymous(top: &Top) -> Option<Upload> {
    let on_time = top.name.strip_prefix("LATE_");
    let parts: Vec<&str> = on_time.unwrap_or(&top.name).split('_').collect();
    match &parts[..] {
        ["anon", code, rest @ ..] if !top.is_folder => {
            upload(&format!("anon_{code}"), "", on_time.is_some(), rest)
        }
        _ => None,
    }
}

/// Canvas takes any number out of the middle of a name, so the user's is the first or the second.
fn readings(top: &Top) -> Vec<Upload> {
    let parts: Vec<&str> = top.name.split('_').collect();
    let at = |user: usize| {
        let late = user > 1 && parts[user - 1].eq_ignore_ascii_case("late");
        let owner = parts[..user - usize::from(late)].join("_");
        let rest = parts.get(user + 1..).filter(|_| !top.is_folder && is_number(parts[user]))?;
        upload(&owner, parts[user], late, rest)
    };
    let first = (1..parts.len()).find(|&user| at(user).is_some());
    first.map_or(Vec::new(), |first| [first, first + 1].into_iter().filter_map(at).collect())
}

fn attachment(upload: &Upload) -> Option<f64> {
    upload.origin.attachment.as_ref()?.parse().ok()
}

pub(super) fn read(
    tops: &[Top],
    known: &HashSet<String>,
    is_chosen: bool,
) -> Result<Vec<Option<Upload>>, Problem> {
    if tops.iter().filter(|top| fits(top)).all(|top| anonymous(top).is_some()) {
        return Ok(tops.iter().map(anonymous).collect());
    }
    let all: Vec<Vec<Upload>> = tops.iter().map(readings).collect();
    let choose = |(top, ways): (&Top, &Vec<Upload>)| match &ways[..] {
        [_, _] => choose(top, ways, &all, known).map(Some),
        _ => Ok(ways.first().cloned()),
    };
    let uploads: Vec<Option<Upload>> =
        tops.iter().zip(&all).map(choose).collect::<Result<_, _>>()?;
    let distinct = |field: fn(&Upload) -> &String| {
        uploads.iter().flatten().map(field).collect::<HashSet<_>>().len()
    };
    let count = uploads.iter().flatten().count();
    if !is_chosen && distinct(|it| &it.key) == 1 && distinct(|it| &it.file) < count {
        return Err(Problem::new(
            format!("read as Canvas's names, all {count} files are one student's, and some twice"),
            "give --layout plain if each file is another student's, or else --layout canvas",
        ));
    }
    Ok(uploads)
}

/// Whether the first or the second reading is plausible.
type Test<'a> = &'a dyn Fn(usize, &Upload) -> bool;

/// The reading that the first telling test favours.
fn choose(
    top: &Top,
    ways: &[Upload],
    all: &[Vec<Upload>],
    known: &HashSet<String>,
) -> Result<Upload, Problem> {
    let sure = || all.iter().filter(|ways| ways.len() == 1).flatten();
    let others = || all.iter().filter(|other| !std::ptr::eq(other.as_slice(), ways));
    let is_near = |a: f64, b: f64| a < 2.0 * b && b < 2.0 * a;
    let tests: [Test<'_>; 6] = [
        &|_, way| known.contains(&way.key),
        &|_, way| sure().any(|it| it.key == way.key && it.origin.owner == way.origin.owner),
        // A site numbers all its files in one series, and has more files than users.
        &|_, way| {
            sure()
                .filter_map(attachment)
                .any(|n| attachment(way).is_some_and(|own| is_near(own, n)))
        },
        &|_, way| attachment(way).is_none_or(|own| way.key.parse().is_ok_and(|id: f64| id < own)),
        &|index, way| {
            let mut same = others().filter_map(|other| other.get(index));
            !same.any(|it| it.origin.attachment == way.origin.attachment && it.key != way.key)
        },
        // Namesakes are rare, and groups called Team_1, Team_2 and so on are not.
        &|index, way| {
            let mut same = others().filter_map(|other| other.get(index));
            !same.any(|it| it.origin.owner == way.origin.owner && it.key != way.key)
        },
    ];
    let telling = tests.iter().find(|test| test(0, &ways[0]) != test(1, &ways[1]));
    telling.map(|test| ways[usize::from(test(1, &ways[1]))].clone()).ok_or_else(|| {
        Problem::new(
            format!("{} may belong to user {} or to user {}", top.name, ways[0].key, ways[1].key),
            "give --gradebook, or rename the file so that only the user's and the file's numbers stand between underscores",
        )
    })
}
