use std::{fs, path::Path};

use arena_games::Source;

use super::*;
use crate::{
    Entry, Progress,
    grade::Grade,
    intake::{self, Hints},
};

pub(super) struct Quiet;

impl Progress for Quiet {}

pub(super) fn rubric(more: &str) -> Rubric {
    let text = format!("{more}\n[[criterion]]\nkind = 'check'\npoints = 100");
    Rubric::parse(&Source::decode("", text.as_bytes()), |_| unreachable!()).unwrap()
}

/// Grades a download, in which each `agent.py` holds its own score.
pub(super) fn fill_from(
    download: &Path,
    book: &Gradebook,
    rubric: &Rubric,
) -> Result<fill::Filled, Problem> {
    let hints = Hints { layout: None, roster: book.roster() };
    let bundles = intake::survey(download, None, &hints, &Quiet)?;
    let entries: Vec<Entry> = bundles.iter().map(Entry::of_bundle).collect();
    let grade = |bundle: &intake::Bundle| {
        let dir = tempfile::tempdir().unwrap();
        bundle.stage(dir.path(), Default::default()).unwrap();
        let score = fs::read_to_string(dir.path().join("agent.py")).unwrap().parse().unwrap();
        Grade { name: bundle.name.clone(), score, max_score: 100.0, ..Grade::default() }
    };
    let placement = book.place(&entries.iter().collect::<Vec<_>>())?;
    book.check(rubric, &placement)?;
    let grades: Vec<Grade> = bundles.iter().map(grade).collect();
    book.fill(&grades, &placement, rubric, &mut Written::default())
}

#[derive(Default)]
struct Case<'a> {
    files: &'a [(&'a str, &'a str)],
    options: Options,
    rubric: &'a str,
}

impl Case<'_> {
    fn fill(self, bytes: &[u8]) -> Result<fill::Filled, String> {
        let dir = tempfile::tempdir().unwrap();
        for (name, score) in self.files {
            fs::create_dir_all(dir.path().join(name).parent().unwrap()).unwrap();
            fs::write(dir.path().join(name), score).unwrap();
        }
        let book = Gradebook::parse("g.csv", bytes, self.options);
        book.and_then(|book| fill_from(dir.path(), &book, &rubric(self.rubric)))
            .map_err(|it| it.to_string())
    }

    /// Each student's new cell.
    fn cells(self, text: &str) -> String {
        let cells =
            self.fill(text.as_bytes()).map(|filled| filled.cells.into_iter().map(|it| it.new));
        cells.map_or_else(|problem| problem, |cells| cells.collect::<Vec<_>>().join("|"))
    }
}

fn case<'a>(files: &'a [(&'a str, &'a str)]) -> Case<'a> {
    Case { files, ..Case::default() }
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in: {text}");
}

const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),HUNT (8),Current Score\r\n\
    ,,,,,,Manual Posting,\r\n\
    \"    Points Possible\",,,,,5.00,10.00,(read only)\r\n\
    \"One, Élève\",11,s1,e1,\"A\",4,,80\r\n\
    \"Two, Student\",12,s2,s2,\"A\",3,,60\r\n\
    \"Three, Student\",13,s3,third,A,,,\r\n";

fn hunt<'a>(files: &'a [(&'a str, &'a str)]) -> Case<'a> {
    Case { options: Options { column: Some("Hunt".into()), ..Options::default() }, ..case(files) }
}

#[test]
fn a_canvas_export_is_filled_on_its_own_scale_in_any_encoding_and_the_rest_is_listed() {
    let files = [
        ("oneélève_11_1_agent.py", "87.5"),
        ("third/agent.py", "0"),
        ("twostudent_99_2_agent.py", "50"),
    ];
    let expected = CANVAS.replace("4,,80", "4,8.75,80").replace("A,,,", "A,,0,");
    let savers: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.into(),
        |text| format!("\u{feff}Term 1\n\n{}", text.replace("\r\n", "\n").trim_end()).into(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace("\r\n", "\r").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for save in savers {
        let filled = hunt(&files).fill(&save(CANVAS)).unwrap();
        assert_eq!(filled.bytes, save(&expected));
        let listed = [
            "no submission for the row of Two, Student (12)",
            "no single row for twostudent, who has 50 of 100",
        ];
        assert_eq!(filled.unmatched, listed);
    }
}

#[test]
fn excused_and_hand_entered_marks_stay_and_only_the_second_can_be_overwritten() {
    let files = [
        ("oneélève_11_1_agent.py", "10"),
        ("twostudent_12_2_agent.py", "20"),
        ("threestudent_13_3_agent.py", "30"),
    ];
    let book =
        CANVAS.replace("4,,80", "4,ex,80").replace("3,,60", "3,9.50,60").replace("A,,,", "A,,N/A,");
    let filled = hunt(&files).fill(book.as_bytes()).unwrap();
    assert_eq!((filled.bytes, filled.unmatched.len()), (book.clone().into_bytes(), 3));
    assert_has(&filled.unmatched[1], "keeps 9.50, and not 2: it was entered by hand");
    let mut overwriting = hunt(&files);
    overwriting.options.overwrite = true;
    assert_eq!(overwriting.cells(&book), "ex|2|N/A");
}

#[test]
fn a_canvas_group_is_noticed_and_with_the_list_every_member_gets_its_grade() {
    let files = [("team_2_11_501_agent.py", "70")];
    assert_has(
        &hunt(&files).fill(CANVAS.as_bytes()).unwrap().unmatched.join("\n"),
        "give --groups",
    );
    assert_has(
        &Case { rubric: "missing = 0", ..hunt(&files) }.cells(CANVAS),
        "may belong to team_2",
    );
    let with = |list: &str| {
        let mut case = Case { rubric: "missing = 0", ..hunt(&files) };
        case.options.groups = Some(Groups::parse("groups.csv", list.as_bytes()).unwrap());
        case.cells(CANVAS)
    };
    let canvas = "name,canvas_user_id,user_id,login_id,sections,group_name,canvas_group_id,group_id\n\
        \"One, Élève\",11,0,e1,A,Team_2,12,\n\"Two, Student\",12,0,s2,A,,,\n\"Three, Student\",13,0,third,A,Team_2,12,\n";
    assert_eq!(with(canvas), "7|0|7");
    assert_eq!(with("Team;Login\nx;e1\nx;s2@example.org"), "7|7|0");
    assert_has(&with("group,login\nTeam 2,s2"), "who is not in that group");
    assert_has(&with("group,login\na,e1\nb,e1"), "is in both a and b");
    assert_has(&hunt(&[("anon_a1b2c_5_agent.py", "1")]).cells(CANVAS), "is anonymous");
}

const GERMAN: &str = "ID,Vollständiger Name,E-Mail-Adresse,Status,Gruppe,Bewertung,Bestwertung,Bewertung kann geändert werden,Zuletzt geändert (Abgabe),Zuletzt geändert (Bewertung)\n\
    Teilnehmer/in41,Student One,a@example.org,Zur Bewertung abgegeben - 1 Tag 2 Stunden später,Rot,,\"20,00\",Ja,-,-\n\
    Teilnehmer/in42,Student Two,b@example.org,Zur Bewertung abgegeben,Rot,,\"20,00\",Nein,-,-\n\
    Teilnehmer/in43,Student Three,c@example.org,Zur Bewertung abgegeben - 2 дня,Blau,,\"20,00\",Ja,-,-\n";

#[test]
fn a_worksheet_in_another_language_is_scaled_and_its_groups_are_found_by_name() {
    let groups = [
        ("Rot_43_assignsubmission_file/agent.py", "17.5"),
        ("Blau_41_assignsubmission_file/agent.py", "100"),
    ];
    assert_eq!(case(&groups).cells(GERMAN), "3,5||20");
    let older = [("Rot-Student One_41_assignsubmission_file_/agent.py", "50"), groups[1]];
    assert_eq!(case(&older).cells(GERMAN), "10||20");
    let without_groups = GERMAN.replace("Gruppe,", "").replace("Rot,", "").replace("Blau,", "");
    assert_has(
        &case(&groups).cells(&without_groups),
        "number 41 is Blau in the download, and Student One",
    );
    let other_term = [("Student Two_41_assignsubmission_file/agent.py", "50")];
    assert_has(&case(&other_term).cells(&without_groups), "number 41 is Student Two");
    assert_eq!(
        case(&[("Teilnehmerin_43_assignsubmission_file/agent.py", "50")]).cells(&without_groups),
        "||10"
    );
    assert_has(
        &case(&[("one_41_1_agent.py", "50")]).cells(GERMAN),
        "the download is from Canvas, and g.csv is from Moodle",
    );

    let book = Gradebook::parse("g.csv", GERMAN.as_bytes(), Options::default()).unwrap();
    let lateness = [0, 1, 2].map(|student| book.lateness(&[student]).unwrap());
    assert_eq!(lateness, [Lateness::Minutes(26 * 60), Lateness::OnTime, Lateness::Unreadable]);
}

#[test]
fn a_scale_needs_its_steps_in_the_rubric_and_comments_are_text() {
    let sheet = "sep=;\nIdentifier;Full name;Grade;Scale;Feedback comments\n\
        Participant 1;<A>;;\"Fail\nPass\";\nParticipant 2;B;;\"Fail\nPass\";\"mine\"\n";
    let files = [
        ("<A>_1_assignsubmission_file_agent.py", "49.99"),
        ("B_2_assignsubmission_file_agent.py", "50"),
    ];
    assert_has(&case(&files).cells(sheet), "takes a scale, and not points: Fail, Pass");
    let rubric = "[[scale]]\nname = 'Pass'\nfrom = 50\n[[scale]]\nname = 'Fail'\nfrom = 0";
    let options = Options { comments: Some("Feedback comments".into()), ..Options::default() };
    let filled = Case { files: &files, options, rubric }.fill(sheet.as_bytes()).unwrap();
    let comment = "\"<pre class=\"\"arena\"\">&lt;A&gt;: 49.99 of 100 points\n</pre>\"";
    let expected = sheet
        .replace("<A>;;", "<A>;Fail;")
        .replace("B;;", "B;Pass;")
        .replace("Pass\";\n", &format!("Pass\";{comment}\n"));
    assert_eq!(String::from_utf8(filled.bytes).unwrap(), expected);
}

#[test]
fn an_unclear_column_row_or_file_is_refused() {
    let one = [("oneélève_11_1_agent.py", "1")];
    assert!(case(&one).cells(CANVAS).ends_with("--column: Quiz (7); HUNT (8)"));
    assert_has(&case(&one).cells("a,b\n1,2"), "no column called ID");
    assert_has(&case(&one).cells("PK\x03\x04"), "save it as CSV");
    for (from, to, expected) in [
        ("10.00", "0.00", "as the most points"),
        ("10.00", "\"1,000\"", "as the most points"),
        ("\"One, Élève\"", "One, Élève", "more cells than there are titles"),
        (",12,", ",11,", "fits several rows"),
    ] {
        assert_has(&hunt(&one).cells(&CANVAS.replace(from, to)), expected);
    }
    assert_has(
        &hunt(&[("e1/agent.py", "1"), ("Élève One/agent.py", "2")]).cells(CANVAS),
        "both e1 and Élève One",
    );
    let other_class = hunt(&one).fill(CANVAS.replace(",11,", ",14,").as_bytes()).unwrap();
    assert_has(&other_class.unmatched.join("\n"), "no row of g.csv belongs to any entry");
    let letters = "Last Name,First Name,Username,HUNT [Total Pts: 20 Letter] |5\nOne,Student,s1,\n";
    assert_has(&case(&one).cells(letters), "shows that column as Letter");
}

#[test]
fn a_zip_in_a_windows_code_page_is_read_as_the_gradebook_spells_it() {
    let names: [(&str, &[u8]); 4] = [
        ("Один", b"\x8e\xa4\xa8\xad"),
        ("João", b"Jo\xc6o"),
        ("表一", b"\x95\x5c\x88\xea"),
        ("Łyk", b"\x9dy\x6b"),
    ];
    for (name, raw) in names {
        let (dir, stand_in) = (tempfile::tempdir().unwrap(), "~".repeat(raw.len()));
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for folder in [&*stand_in, "other"] {
            zip.start_file(format!("{folder}\\agent.py"), zip::write::SimpleFileOptions::default())
                .unwrap();
            std::io::Write::write_all(&mut zip, b"40").unwrap();
        }
        let mut bytes = zip.finish().unwrap().into_inner();
        while let Some(at) = memchr::memmem::find(&bytes, format!("{stand_in}\\").as_bytes()) {
            bytes[at..at + raw.len()].copy_from_slice(raw);
        }
        fs::write(dir.path().join("c.zip"), bytes).unwrap();
        let text = format!("Student,ID,HUNT (1)\n{name},1,\n");
        let book = Gradebook::parse("g.csv", text.as_bytes(), Options::default()).unwrap();
        assert_eq!(
            fill_from(&dir.path().join("c.zip"), &book, &rubric("")).unwrap().cells[0].new,
            "40",
            "{name}"
        );
    }
}

#[test]
fn no_submission_gets_its_points_only_where_nothing_speaks_against_that() {
    let sheet = "ID,Name,Status,Bewertung,Bestwertung,Änderbar,Abgabe,Bewertet\n\
        T1,Jörg Müller,Abgegeben – 2 Stunden später,,20.00,Ja,2.11.2026,-\nT2,B,Abgegeben,,20.00,Ja,2.11.2026,-\n\
        T3,C,Keine Abgabe - Verlängert bis: 25.12.2026,,20.00,Ja,-,-\nT4,D,Keine Abgabe,,20.00,Ja,-,-\n\
        T5,E,Keine Abgabe - Überfällig: 2 Tage - Verlängert bis: 1.11.2026,,20.00,Ja,-,-\nT6,F,Keine Abgabe,,20.00,否,-,-\n";
    let files = [("Joerg Mueller_1_assignsubmission_file/agent.py", "50")];
    assert_eq!(Case { rubric: "missing = 0", ..case(&files) }.cells(sheet), "10|||0|0|");
    let book = Gradebook::parse("g.csv", sheet.as_bytes(), Options::default()).unwrap();
    assert_eq!(book.lateness(&[0]), Some(Lateness::Minutes(120)));

    let files = [("red_11_501_agent.py", "70")];
    let book = CANVAS.replace("One, Élève", "学, 生");
    assert_has(&Case { rubric: "missing = 0", ..hunt(&files) }.cells(&book), "may belong to red");
    let mut misspelt = Case { rubric: "missing = 0", ..hunt(&files) };
    misspelt.options.groups = Some(Groups::parse("", b"group,login\nRed,e1\nRed,thrid").unwrap());
    assert_has(&misspelt.cells(CANVAS), "may belong to thrid");
}

#[test]
fn a_private_address_is_not_a_login_and_blackboard_is_read_in_any_language() {
    let metadata = "submission_1:\n  :submitters:\n  - :name: Someone Else\n    :email: third@example.com\n  - :name: Student Two\n    :sid: s2\n";
    let files = [("submission_1/agent.py", "50"), ("submission_metadata.yml", metadata)];
    assert_eq!(hunt(&files).cells(&CANVAS.replace("Quiz", "HUNT 2")), "|5|");
    let german = "Nachname;Vorname;Benutzername;Student ID;HUNT [Gesamtpunktzahl: 20 Punkte] |1\nA;B;s1;7;\nC;D;s2;8;7,5\n";
    let files = [("HUNT_s1_Versuch_2026-11-02-10-11-12_agent.py", "33")];
    assert_eq!(case(&files).cells(german), "6,6|7,5");
    assert_eq!(case(&files).cells(&german.replace("7,5", "7.5")), "6.6|7.5");
}
