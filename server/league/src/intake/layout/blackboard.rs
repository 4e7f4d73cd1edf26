//! `<assignment>_<login>_attempt_<time>_<file name>`, and a receipt, `…_<time>.txt`.
//!
//! A group's name stands in place of the login. Both that and the assignment may hold underscores.

use std::collections::HashSet;

use arena_games::Problem;

use super::{Layout, Top, Upload};
use crate::Moment;

struct Parts<'a> {
    /// The assignment and the login.
    start: &'a str,
    time: &'a str,
    moment: Moment,
    rest: &'a str,
}

fn parts(top: &Top) -> Option<Parts<'_>> {
    const TIME: usize = "2026-11-02-10-11-12".len();
    top.name.match_indices('_').find_map(|(at, _)| {
        let (time, rest) = top.name[at + 1..].split_at_checked(TIME)?;
        let numbers: Vec<u32> = time.split('-').map(|n| n.parse().ok()).collect::<Option<_>>()?;
        let [year, month, day, hour, minute, _] = numbers[..] else { return None };
        // The word before the time is in the site's language.
        let (start, word) = top.name[..at].rsplit_once('_')?;
        let is_attempt = word == "attempt"
            || word.chars().all(char::is_alphabetic) && { rest.starts_with('_') || rest == ".txt" };
        let moment = Moment::new([year, month, day, hour, minute])?;
        (is_attempt && start.contains('_')).then_some(Parts { start, time, moment, rest })
    })
}

pub(super) fn fits(top: &Top) -> bool {
    parts(top).is_some()
}

pub(super) fn read(
    tops: &[Top],
    known: &HashSet<String>,
    text: &dyn Fn(&str) -> Result<String, Problem>,
) -> Result<Vec<Option<Upload>>, Problem> {
    let all: Vec<Option<Parts<'_>>> = tops.iter().map(parts).collect();
    let starts: Vec<&str> = all.iter().flatten().map(|parts| parts.start).collect();
    let Some(first) = starts.first() else { return Ok(vec![None; tops.len()]) };
    let cuts = first.match_indices('_').map(|(at, _)| at + 1);
    let mut shared: Vec<usize> =
        cuts.filter(|&cut| starts.iter().all(|start| start.starts_with(&first[..cut]))).collect();
    // A receipt starts with "Name: Full Name (login)".
    if let Some((top, parts)) = tops
        .iter()
        .zip(&all)
        .find_map(|(top, it)| Some((top, it.as_ref().filter(|it| it.rest == ".txt")?)))
    {
        let line = text(&top.name)?.lines().next().unwrap_or_default().trim_end().to_owned();
        let stated = shared
            .iter()
            .copied()
            .find(|&cut| line.ends_with(&format!("({})", &parts.start[cut..])));
        shared = stated.map_or(shared, |cut| vec![cut]);
    }
    let known_logins = |&cut: &usize| {
        starts.iter().filter(|start| known.contains(&start[cut..].to_lowercase())).count()
    };
    // Among equals, this takes the longest name for the assignment.
    let cut = shared.iter().copied().max_by_key(known_logins).ok_or_else(|| {
        Problem::new(
            "the download from Blackboard holds more than one assignment",
            "keep the files of one assignment, or give --layout plain",
        )
    })?;
    if let Some(other) =
        shared.iter().find(|&it| *it != cut && known_logins(it) == known_logins(&cut).max(1))
    {
        return Err(Problem::new(
            format!(
                "cannot tell which login is in {first}: {} or {}",
                &first[*other..],
                &first[cut..]
            ),
            "keep Blackboard's .txt files in the download",
        ));
    }
    let upload = |Parts { start, time, moment, rest }: Parts<'_>| {
        let (login, file) = (&start[cut..], rest.strip_prefix('_').unwrap_or(rest));
        let mut upload = Upload::of(Layout::Blackboard, login, login, file);
        upload.origin.handed_in = Some(moment);
        Upload { attempt: time.to_owned(), is_receipt: rest == ".txt", ..upload }
    };
    Ok(all.into_iter().map(|parts| parts.map(upload)).collect())
}
