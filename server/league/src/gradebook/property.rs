//! Random classes, with the download and the gradebook that each system writes for them.

use std::{
    collections::BTreeMap,
    fs,
    io::Write,
    sync::atomic::{AtomicUsize, Ordering},
};

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};

use super::{
    tests::{fill_from, rubric},
    *,
};

/// Few enough that namesakes are common.
const FIRST: [&str; 6] = ["One", "Two", "Élève", "Студент", "学生", "One Two"];
const LAST: [&str; 7] = ["Student", "Anon", "Late", "O'Three", "Four-Five", "Two", "Six_7"];
const GROUPS: [&str; 5] = ["Red", "Team_2", "Team 1.1", "7", "Équipe, \"B\""];
const MARKS: [&str; 7] = ["", "", "", "", "", "EX", "3.25"];

#[derive(Clone, Debug)]
struct Student {
    first: &'static str,
    last: &'static str,
    group: usize,
    hands_in: bool,
    is_late: bool,
    is_enrolled: bool,
    mark: &'static str,
}

#[derive(Clone, Debug)]
struct Class {
    layout: Layout,
    students: Vec<Student>,
    in_groups: bool,
    /// Moodle in German, or another way to pack or name the download.
    is_other_form: bool,
    is_zipped: bool,
    separator: u8,
    quotes_all: bool,
}

fn class() -> impl Strategy<Value = Class> {
    let often = || prop::bool::weighted(0.85);
    let student = (
        select(&FIRST[..]),
        select(&LAST[..]),
        0..GROUPS.len(),
        often(),
        any::<bool>(),
        often(),
        select(&MARKS[..]),
    );
    let student = student.prop_map(|(first, last, group, hands_in, is_late, is_enrolled, mark)| {
        Student { first, last, group, hands_in, is_late, is_enrolled, mark }
    });
    (
        select(&Layout::ALL[..]),
        prop::collection::vec(student, 2..9),
        any::<[bool; 4]>(),
        select(&b",;\t"[..]),
    )
        .prop_map(
            |(layout, students, [in_groups, is_other_form, is_zipped, quotes_all], separator)| {
                Class {
                    in_groups: in_groups && layout != Layout::Plain,
                    layout,
                    students,
                    is_other_form,
                    is_zipped,
                    separator,
                    quotes_all,
                }
            },
        )
}

/// The numbers of students and of groups overlap, as they do on a real site.
fn number(index: usize) -> usize {
    41 + index
}

impl Class {
    /// The student who handed in the work that this one is graded on.
    fn author(&self, index: usize) -> Option<usize> {
        let shares = |other: usize| {
            other == index
                || (self.in_groups && self.students[other].group == self.students[index].group)
        };
        (0..self.students.len()).find(|&other| shares(other) && self.students[other].hands_in)
    }

    fn score(author: usize) -> usize {
        10 * (author + 1)
    }

    fn download(&self) -> BTreeMap<String, String> {
        let (mut files, mut metadata) = (BTreeMap::new(), String::new());
        for (index, student) in
            self.students.iter().enumerate().filter(|it| self.author(it.0) == Some(it.0))
        {
            let Student { first, last, is_late, .. } = student;
            let (id, name, group) =
                (number(index), format!("{first} {last}"), GROUPS[student.group].replace('"', ""));
            let or_group = |own: String| if self.in_groups { group.clone() } else { own };
            let path = match self.layout {
                Layout::Plain if self.is_other_form => format!("u_{index}/agent.py"),
                Layout::Plain => format!("{name}{}/agent.py", "_".repeat(index)),
                Layout::Canvas => {
                    let owner = or_group(format!("{last}, {first}"))
                        .to_lowercase()
                        .replace(|c: char| !c.is_alphanumeric() && c != '_', "");
                    let start = format!("{owner}{}_{id}", if *is_late { "_LATE" } else { "" });
                    files
                        .insert(format!("{start}_{}_2026_report.pdf", 9000 + index), String::new());
                    format!(
                        "{start}_{}_agent{}.py",
                        9100 + index,
                        if self.is_other_form { "-3" } else { "" }
                    )
                }
                Layout::Moodle => {
                    let id = if self.in_groups { number(student.group) } else { id };
                    format!(
                        "{}_{id}_assignsubmission_file{}agent.py",
                        or_group(name).replace('_', " "),
                        if *is_late { "/" } else { "_" }
                    )
                }
                Layout::Blackboard => {
                    let start = format!("Lab_2_{}_attempt_2026-11", or_group(format!("u_{index}")));
                    files.insert(format!("{start}-01-10-11-12_agent.py"), "1".into());
                    files.insert(format!("{start}-02-09-11-12.txt"), String::new());
                    format!("{start}-02-09-11-12_agent.py")
                }
                Layout::Brightspace => {
                    let own =
                        if self.is_other_form { format!("u_{index} {name}") } else { name.clone() };
                    let start = format!(
                        "{id}-77 - {}",
                        if self.in_groups { format!("{group} - {name}") } else { own }
                    );
                    files.insert(format!("{start} - Oct 30, 2026 1159 PM/agent.py"), "1".into());
                    files.insert(format!("{start} - Nov 3, 2026 900 AM/report.pdf"), String::new());
                    format!("{start} - Nov 2, 2026 101 AM/agent.py")
                }
                Layout::Gradescope => {
                    metadata += &format!(
                        "submission_{id}:\n  :created_at: 2026-11-02 10:11:12.000000000 Z\n  :submitters:\n"
                    );
                    for (member, it) in self
                        .students
                        .iter()
                        .enumerate()
                        .filter(|it| self.author(it.0) == Some(index))
                    {
                        // Another student's number in the gradebook is this one's here.
                        let (name, sid) = (format!("{} {}", it.first, it.last), number(member + 1));
                        metadata += &format!(
                            "  - :name: {name:?}\n    :sid: '{sid}'\n    :email: u_{member}@example.org\n"
                        );
                    }
                    metadata += "...\n";
                    files.insert("submission_metadata.yml".into(), metadata.clone());
                    format!("submission_{id}/agent.py")
                }
            };
            files.insert(path, Self::score(index).to_string());
        }
        files
    }

    /// Its rows, where the students' start, and the column to fill, which is out of 20.
    fn gradebook(&self) -> (Vec<Vec<String>>, usize, usize) {
        let (header, column) = match (self.layout, self.is_other_form) {
            (Layout::Moodle, false) => (
                "Identifier/Full name/Email address/Status/Group/Grade/Maximum grade/Grade can be changed/Last modified (submission)/Last modified (grade)",
                5,
            ),
            (Layout::Moodle, true) => (
                "ID/Vollständiger Name/E-Mail-Adresse/Status/Gruppe/Bewertung/Bestwertung/Änderbar/Abgabe/Geändert",
                5,
            ),
            (Layout::Blackboard, _) => (
                "Last Name/First Name/Username/Total [Total Pts: up to 20 Score] |1/Lab_2 [Total Pts: 20 Score] |2",
                4,
            ),
            (Layout::Brightspace, _) => (
                "Username/Last Name/First Name/HUNT Points Grade <Numeric MaxPoints:20 Weight:5>/End-of-Line Indicator",
                3,
            ),
            _ => (
                "Student/ID/SIS User ID/SIS Login ID/Section/HUNT (7)/Current Score\n    Points Possible/////20.00/(read only)",
                5,
            ),
        };
        let mut lines: Vec<String> = header.lines().map(str::to_owned).collect();
        let first_row = lines.len();
        for (index, student) in self.students.iter().enumerate().filter(|it| it.1.is_enrolled) {
            let (Student { first, last, mark, .. }, id, group) =
                (student, number(index), GROUPS[student.group]);
            lines.push(match self.layout {
                Layout::Moodle => format!("Participant {id}/{first} {last}/u_{index}@example.org/-/{group}/{mark}/20.00/Yes/-/-"),
                Layout::Blackboard => format!("{last}/{first}/u_{index}/0/{mark}"),
                Layout::Brightspace => format!("#u_{index}/{last}/{first}/{mark}/#"),
                _ => format!("{last}, {first}/{id}/s{index}/u_{index}/\"A\"\nB/{mark}/1.00"),
            });
        }
        let mut rows: Vec<Vec<String>> =
            lines.iter().map(|line| line.split('/').map(str::to_owned).collect()).collect();
        let has_no_groups = self.layout == Layout::Moodle && !self.in_groups;
        rows.iter_mut().filter(|_| has_no_groups).for_each(|row| drop(row.remove(4)));
        (rows, first_row, column - usize::from(has_no_groups))
    }

    fn csv(&self, rows: &[Vec<String>]) -> Vec<u8> {
        let quoting =
            if self.quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
        let mut writer = csv::WriterBuilder::new()
            .delimiter(self.separator)
            .quote_style(quoting)
            .from_writer(Vec::new());
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        writer.into_inner().unwrap()
    }

    fn options(&self) -> Options {
        let members = self
            .students
            .iter()
            .enumerate()
            .map(|(index, it)| vec![GROUPS[it.group].to_owned(), format!("u_{index}")]);
        let rows: Vec<_> =
            [vec!["group".to_owned(), "login".to_owned()]].into_iter().chain(members).collect();
        let needs_a_list =
            self.in_groups && !matches!(self.layout, Layout::Moodle | Layout::Gradescope);
        Options {
            groups: needs_a_list.then(|| Groups::parse("", &self.csv(&rows)).unwrap()),
            ..Options::default()
        }
    }

    fn save_download(&self, dir: &std::path::Path) -> std::path::PathBuf {
        let mut zip = zip::ZipWriter::new(fs::File::create(dir.join("class.zip")).unwrap());
        // Not an entry, but it keeps a lone student's folder from being taken for the class's.
        for (name, text) in
            self.download().into_iter().chain([("notes.txt".to_owned(), String::new())])
        {
            zip.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
            let path = dir.join("class").join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        zip.finish().unwrap();
        dir.join(if self.is_zipped { "class.zip" } else { "class" })
    }

    /// Whether a download that has only names cannot say whose an entry is.
    fn has_namesakes(&self) -> bool {
        let names = self
            .students
            .iter()
            .map(|it| crate::words::words(&format!("{} {}", it.first, it.last)));
        matches!(self.layout, Layout::Plain | Layout::Brightspace | Layout::Gradescope)
            && names.collect::<std::collections::HashSet<_>>().len() < self.students.len()
    }
}

#[test]
fn each_row_gets_its_own_students_grade_or_is_listed_and_nothing_else_changes() {
    let graded = AtomicUsize::new(0);
    let check = |class: Class| {
        let dir = tempfile::tempdir().unwrap();
        let (mut rows, first_row, column) = class.gradebook();
        let enrolled: Vec<usize> =
            (0..class.students.len()).filter(|&it| class.students[it].is_enrolled).collect();
        // No program can tell a student who has left from their namesake, where there are only names.
        prop_assume!(!class.has_namesakes() || enrolled.len() == class.students.len());
        prop_assume!(enrolled.iter().any(|&index| class.author(index).is_some()));
        let book = Gradebook::parse("g.csv", &class.csv(&rows), class.options());
        let filled = match book
            .and_then(|book| fill_from(&class.save_download(dir.path()), &book, &rubric("")))
        {
            Ok(filled) => filled,
            Err(problem) => {
                let is_fair = class.has_namesakes() && problem.cause.contains("fits several rows");
                prop_assert!(is_fair || problem.cause.contains("may belong to user"), "{problem}");
                return Ok(());
            }
        };
        for ((row, &index), cell) in rows[first_row..].iter_mut().zip(&enrolled).zip(&filled.cells)
        {
            match class.author(index).filter(|_| row[column].is_empty()) {
                Some(author) => row[column] = (Class::score(author) / 5).to_string(),
                None => {
                    prop_assert!(filled.unmatched.iter().any(|line| line.contains(&cell.student)))
                }
            }
            graded.fetch_add(1, Ordering::Relaxed);
        }
        prop_assert_eq!(String::from_utf8(filled.bytes), String::from_utf8(class.csv(&rows)));
        Ok(())
    };
    let config = Config { cases: 1000, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
        .run(&class(), check)
        .unwrap();
    assert!(graded.into_inner() > 3000, "too many classes were refused");
}
