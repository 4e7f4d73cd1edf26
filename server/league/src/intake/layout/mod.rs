//! Whose each file in the class's download is. The layout is decided once, for all of them.

mod blackboard;
mod brightspace;
mod canvas;
pub(super) mod gradescope;
mod moodle;

use std::{collections::HashSet, fmt, path::Path};

use arena_games::Problem;
use serde::{Deserialize, Serialize};

use crate::{Moment, words::some_of};

/// Files of these kinds hold no agent.
const DOCUMENTS: &str = "csv doc docx htm html jpg json jsonl log md odt pdf png toml txt xlsx yml";

/// The system that named the files of a download.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Layout {
    /// A folder, a file or an archive for each student, under the student's name.
    #[default]
    Plain,
    Canvas,
    Moodle,
    Blackboard,
    Brightspace,
    Gradescope,
}

impl Layout {
    /// Every layout.
    pub const ALL: [Self; 6] = [
        Self::Plain,
        Self::Canvas,
        Self::Moodle,
        Self::Blackboard,
        Self::Brightspace,
        Self::Gradescope,
    ];
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// What the download says about an entry.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    /// The system that named its files.
    pub layout: Layout,
    /// The student or the group, as the files name them.
    pub owner: String,
    /// When it was handed in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub handed_in: Option<Moment>,
    /// Who handed it in, where the download lists them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub members: Vec<Member>,
    /// Canvas's number for one of its files.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub attachment: Option<String>,
}

/// A student, as a list other than the gradebook has them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Member {
    /// Their name.
    pub name: String,
    /// Their numbers, logins and e-mail addresses.
    pub keys: Vec<String>,
}

/// What is known of a download before it is opened.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The layout, if the teacher has named it.
    pub layout: Option<Layout>,
    /// The names, numbers and logins in the gradebook. They settle what a file's name leaves open.
    pub roster: Vec<String>,
}

/// A file or a folder at the top of the download.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Top {
    pub name: String,
    pub is_folder: bool,
}

/// What its name says.
#[derive(Clone, Debug, Default)]
pub(super) struct Upload {
    /// Tells its owner from a namesake.
    pub key: String,
    pub origin: Origin,
    pub id: Option<String>,
    pub late: bool,
    /// What the student called it. It is empty for a folder, which is the submission itself.
    pub file: String,
    /// The same for all files of one attempt.
    pub attempt: String,
    /// The system wrote it, and not the student.
    pub is_receipt: bool,
}

impl Upload {
    fn of(layout: Layout, owner: &str, id: &str, file: &str) -> Self {
        Self {
            key: id.to_owned(),
            origin: Origin { layout, owner: owner.to_owned(), ..Origin::default() },
            id: Some(id.to_owned()).filter(|id| !id.is_empty()),
            file: file.to_owned(),
            ..Self::default()
        }
    }

    /// A file or folder that is named after its student.
    pub fn plain(Top { name, is_folder }: &Top) -> Self {
        let stem = name.rsplit_once('.').map_or(&**name, |(stem, _)| stem);
        // In `entry.tar.gz`, both are the extension.
        let inner = stem.rsplit_once('.').filter(|(_, inner)| inner.eq_ignore_ascii_case("tar"));
        let stem = inner.map_or(stem, |(stem, _)| stem);
        let (owner, file) = if *is_folder { (&**name, "") } else { (stem, &**name) };
        Self { key: name.clone(), ..Self::of(Layout::Plain, owner, "", file) }
    }
}

pub(super) fn is_document(name: &str) -> bool {
    let extension = Path::new(name).extension().unwrap_or_default().to_string_lossy();
    DOCUMENTS.split(' ').any(|known| extension.eq_ignore_ascii_case(known))
}

/// The layout that a name fits. Canvas's comes last, since many an ordinary name fits it.
pub(super) fn shape(top: &Top) -> Layout {
    if top.name == gradescope::METADATA {
        Layout::Gradescope
    } else if moodle::read(top).is_some() {
        Layout::Moodle
    } else if blackboard::fits(top) {
        Layout::Blackboard
    } else if brightspace::read(top).is_some() {
        Layout::Brightspace
    } else if canvas::fits(top) {
        Layout::Canvas
    } else {
        Layout::Plain
    }
}

/// The one layout of a download.
pub(super) fn decide(tops: &[Top]) -> Result<Layout, Problem> {
    let with = |layout| tops.iter().filter(move |top| shape(top) == layout);
    let sure = [Layout::Gradescope, Layout::Moodle, Layout::Blackboard, Layout::Brightspace];
    let mut sure = sure.into_iter().filter(|&layout| with(layout).next().is_some());
    let canvas = with(Layout::Canvas).count();
    let plain = with(Layout::Plain).filter(|top| top.is_folder || !is_document(&top.name)).count();
    let (one, other) = match (sure.next(), sure.next()) {
        (Some(one), Some(other)) => (one, other),
        (Some(one), None) if canvas == 0 => return Ok(one),
        (Some(one), None) => (one, Layout::Canvas),
        // A teacher may add a few late files to a download, and a few plain names may hold numbers.
        (None, _) if canvas > plain => return Ok(Layout::Canvas),
        (None, _) if 4 * canvas <= plain => return Ok(Layout::Plain),
        (None, _) => (Layout::Canvas, Layout::Plain),
    };
    let examples = |layout| some_of(with(layout).take(2).map(|top| &top.name));
    Err(Problem::new(
        format!(
            "the download mixes two layouts: {one} ({}) and {other} ({})",
            examples(one),
            examples(other)
        ),
        "take out the files that do not belong, or name the right layout with --layout",
    ))
}

/// What each name says, or `None` for one that does not fit the layout. `text` reads a file by its name.
pub(super) fn read(
    layout: Layout,
    tops: &[Top],
    hints: &Hints,
    text: &dyn Fn(&str) -> Result<String, Problem>,
    warn: &dyn Fn(String),
) -> Result<Vec<Option<Upload>>, Problem> {
    let known: HashSet<String> = hints.roster.iter().map(|cell| cell.to_lowercase()).collect();
    match layout {
        Layout::Plain => Ok(vec![None; tops.len()]),
        Layout::Canvas => canvas::read(tops, &known, hints.layout.is_some()),
        Layout::Moodle => Ok(tops.iter().map(moodle::read).collect()),
        Layout::Blackboard => blackboard::read(tops, &known, text),
        Layout::Brightspace => Ok(tops.iter().map(brightspace::read).collect()),
        Layout::Gradescope => gradescope::read(tops, &text(gradescope::METADATA)?, warn),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each name as "owner|id|late|file|time". A folder's name ends in a slash.
    fn owners(names: &[&str], roster: &[&str]) -> Result<Vec<String>, String> {
        let top = |name: &&str| Top {
            name: name.trim_end_matches('/').into(),
            is_folder: name.ends_with('/'),
        };
        let tops: Vec<Top> = names.iter().map(top).collect();
        let hints = Hints { layout: None, roster: roster.iter().map(|&it| it.into()).collect() };
        let uploads = decide(&tops).and_then(|layout| {
            read(layout, &tops, &hints, &|_| Ok("Name: A (B) (a_kim)\n".into()), &|_| ())
        });
        let show = |(upload, top): (Option<Upload>, &Top)| {
            let Upload { origin, id, late, file, .. } =
                upload.unwrap_or_else(|| Upload::plain(top));
            let time = origin.handed_in.map(String::from).unwrap_or_default();
            let late = if late { "late" } else { "" };
            format!("{}|{}|{late}|{file}|{time}", origin.owner, id.unwrap_or_default())
        };
        Ok(uploads.map_err(|it| it.cause)?.into_iter().zip(&tops).map(show).collect())
    }

    #[test]
    fn each_systems_names_are_read() {
        for (name, expected) in [
            ("one_two_LATE_12_345_my_agent-2.py", "one_two|12|late|my_agent-2.py|"),
            ("student_12_345_1_2_a.zip", "student|12||1_2_a.zip|"),
            ("team_2_LATE_12_345_a.zip", "team_2|12|late|a.zip|"),
            ("student_12_link.html", "student|12||link.html|"),
            ("LATE_anon_12345_345_agent.py", "anon_12345||late|agent.py|"),
            ("anon_a1B2c_text.html", "anon_a1B2c|||text.html|"),
            ("Student_One É_77_assignsubmission_file_/", "Student_One É|77|||"),
            ("Student One_77_assignsubmission_file_my_1_2_a.py", "Student One|77||my_1_2_a.py|"),
            ("Default group_assignsubmission_file/", "Default group||||"),
            ("Lab_2_s1_attempt_2026-11-02-10-11-12_a_b.py", "s1|s1||a_b.py|2026-11-02 10:11"),
            ("7-9 - Student One - Nov 2, 2026 1201 AM/", "Student One|7|||2026-11-02 00:01"),
            ("7-9 - One- 2 March, 2026 951 PM - a - b.py", "One|7||a - b.py|2026-03-02 21:51"),
            ("7-9 - s1 - One - 2 juil. 2026 2359 - a.py", "s1 - One|7||a.py|2026-07-02 23:59"),
            ("team_1_2_final.v2/", "team_1_2_final.v2||||"),
            ("team.one.TAR.gz", "team.one|||team.one.TAR.gz|"),
        ] {
            assert_eq!(owners(&[name], &[]).unwrap(), [expected]);
        }
    }

    #[test]
    fn a_row_of_numbers_is_read_by_the_gradebook_or_the_other_files_or_not_at_all() {
        let team = "team_2_11_501_a.py";
        assert!(owners(&[team], &[]).unwrap_err().contains("user 2 or to user 11"));
        assert_eq!(owners(&[team], &["11"]).unwrap(), ["team_2|11||a.py|"]);
        assert_eq!(owners(&[team, "red_12_502_a.py"], &[]).unwrap()[0], "team_2|11||a.py|");
        assert_eq!(owners(&[team, "team_3_12_502_a.py"], &[]).unwrap()[1], "team_3|12||a.py|");
        let dated = ["one_11_501_2026_a.py", "two_12_502_2026_a.py"];
        assert_eq!(owners(&dated, &[]).unwrap()[0], "one|11||2026_a.py|");
    }

    #[test]
    fn the_layout_is_decided_for_the_whole_download() {
        let plain = ["hw_1_2_a.py", "b.py", "c.py", "d/", "e.zip"];
        assert_eq!(owners(&plain, &[]).unwrap()[0], "hw_1_2_a|||hw_1_2_a.py|");
        assert!(owners(&plain[..2], &[]).unwrap_err().contains("Canvas (hw_1_2_a.py) and Plain"));
        let mixed = ["a_1_2_a.py", "B_3_assignsubmission_file/"];
        assert!(owners(&mixed, &[]).unwrap_err().contains("two layouts"));
        let merged = ["hw_2_101_agent.py", "hw_2_102_agent.py"];
        assert!(owners(&merged, &[]).unwrap_err().contains("one student"));
        let logins = ["s_1", "s_2"].map(|it| format!("A_{it}_attempt_2026-11-02-10-11-12_a.py"));
        let read = owners(&[&logins[0], &logins[1]], &["S_1", "s_2"]).unwrap();
        assert!(read[0].starts_with("s_1|"), "{read:?}");
        let [file, receipt] =
            ["_a.py", ".txt"].map(|end| format!("A_a_kim_attempt_2026-11-02-10-11-12{end}"));
        assert!(owners(&[&file], &["a_kim", "kim"]).unwrap_err().contains("which login"));
        assert!(owners(&[&file, &receipt], &["a_kim", "kim"]).unwrap()[0].starts_with("a_kim|"));
    }
}
