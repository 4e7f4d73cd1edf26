//! Filling in the teacher's own export from Canvas or Moodle.
//!
//! Only the rows that get a grade are written anew. Every other byte stays as it was.

use std::ops::Range;

use arena_games::{Problem, Source};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::Grade;
use crate::{Folder, Result};

/// How far down the header may be, under a title or a `sep=` line.
const PREAMBLE: usize = 10;

struct Record {
    cells: Vec<String>,
    /// Where it is in the text, without its line end.
    span: Range<usize>,
}

/// An export that is known to have a column to fill.
pub struct Gradebook {
    encoding: &'static Encoding,
    has_mark: bool,
    text: String,
    separator: u8,
    /// From the header on.
    records: Vec<Record>,
    /// The columns of the number that the download also has, of other things that name a student, and of the grade.
    id: usize,
    identities: Vec<usize>,
    target: usize,
    /// Moodle has the most points in a column, and Canvas in a row.
    maximum_column: Option<usize>,
}

fn position(header: &[String], names: &[&str]) -> Option<usize> {
    header.iter().position(|title| names.iter().any(|name| title.trim().eq_ignore_ascii_case(name)))
}

fn split(text: &str, separator: u8) -> Vec<Record> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut records, mut record, mut start) = (Vec::new(), csv::StringRecord::new(), 0);
    while reader.read_record(&mut record).unwrap_or(false) {
        let end = reader.position().byte() as usize;
        let (raw, is_break) = (&text[start..end], |c| c == '\r' || c == '\n');
        let span = end - raw.trim_start_matches(is_break).len()
            ..start + raw.trim_end_matches(is_break).len();
        records.push(Record { cells: record.iter().map(str::to_owned).collect(), span });
        start = end;
    }
    records
}

impl Gradebook {
    /// Reads an export. `column` is all or part of the title of the column to fill.
    pub fn parse(
        name: &str,
        bytes: &[u8],
        column: Option<&str>,
    ) -> std::result::Result<Self, Problem> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Problem::new(
                format!("{name} is a workbook"),
                "save it as CSV, or download the CSV again",
            ));
        }
        let (encoding, mark) =
            Encoding::for_bom(bytes).unwrap_or((Source::guess_encoding(bytes), 0));
        let text = encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
        let is_header = |record: &Record| {
            record.cells.len() > 1 && position(&record.cells, &["ID", "Identifier"]).is_some()
        };
        let found = b",;\t|".iter().find_map(|&separator| {
            let mut records = split(&text, separator);
            records.drain(..records.iter().take(PREAMBLE).position(is_header)?);
            Some((separator, records))
        });
        let (separator, records) = found.ok_or_else(|| {
            let fix =
                "give Canvas's gradebook export, or Moodle's offline grading worksheet, in English";
            Problem::new(format!("{name} has no column called ID or Identifier"), fix)
        })?;
        let header = &records[0].cells;
        let identities = [
            "Student",
            "SIS User ID",
            "SIS Login ID",
            "Full name",
            "Email address",
            "ID number",
            "Username",
        ];
        Ok(Self {
            id: position(header, &["Identifier"]).or(position(header, &["ID"])).unwrap_or_default(),
            identities: identities.iter().filter_map(|name| position(header, &[name])).collect(),
            target: choose_column(name, header, column)?,
            maximum_column: position(header, &["Maximum grade"]),
            has_mark: mark > 0,
            encoding,
            text,
            separator,
            records,
        })
    }

    fn cell(&self, row: usize, column: usize) -> &str {
        self.records[row].cells.get(column).map_or("", |cell| cell.trim())
    }

    /// The digits of the ID, which Moodle writes after a word, and a spreadsheet may give decimals.
    fn student_id(&self, row: usize) -> &str {
        let id = self.cell(row, self.id).trim_start_matches(|c: char| !c.is_ascii_digit());
        id.strip_suffix(".0").unwrap_or(id).trim_start_matches('0')
    }

    /// The one row that is this student's. A number from the download is never second-guessed by a name.
    fn row_of(&self, grade: &Grade) -> Option<usize> {
        let is_match = |&row: &usize| match &grade.student_id {
            Some(id) => self.student_id(row) == id.trim_start_matches('0'),
            None => self.identities.iter().chain([&self.id]).any(|&column| {
                words(self.cell(row, column).split('@').next().unwrap_or_default())
                    == words(&grade.name)
            }),
        };
        let mut rows = self.students().filter(is_match);
        rows.next().filter(|_| rows.next().is_none())
    }

    fn students(&self) -> impl Iterator<Item = usize> {
        (1..self.records.len()).filter(|&row| !self.student_id(row).is_empty())
    }

    /// The grade on the gradebook's own scale, with its own decimal mark.
    fn value(&self, row: usize, grade: &Grade) -> String {
        let possible = || {
            (1..self.records.len())
                .find(|&row| self.cell(row, 0).eq_ignore_ascii_case("Points Possible"))
        };
        let most = self
            .maximum_column
            .map(|column| self.cell(row, column))
            .or_else(|| Some(self.cell(possible()?, self.target)))
            .unwrap_or("");
        let scale = most
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|most: &f64| most.is_finite() && *most > 0.0)
            .unwrap_or(grade.max_score);
        let value = ((100.0 * grade.score / grade.max_score * scale).round() / 100.0).to_string();
        let wants_comma = most.contains(',') || (self.separator == b';' && !most.contains('.'));
        if wants_comma { value.replace('.', ",") } else { value }
    }

    /// Writes `gradebook.csv` and `unmatched.txt`, and returns the lines of the second.
    pub fn fill(&self, grades: &[Grade], folder: &Folder) -> Result<Vec<String>> {
        let (bytes, unmatched) = self.filled(grades);
        folder.write("gradebook.csv", bytes)?;
        folder.write(
            "unmatched.txt",
            unmatched.iter().map(|line| format!("{line}\n")).collect::<String>(),
        )?;
        Ok(unmatched)
    }

    fn filled(&self, grades: &[Grade]) -> (Vec<u8>, Vec<String>) {
        let rows: Vec<Option<usize>> = grades.iter().map(|grade| self.row_of(grade)).collect();
        let (mut text, mut copied, mut unmatched, mut placed) =
            (String::new(), 0, Vec::new(), vec![false; grades.len()]);
        for row in self.students() {
            let claims: Vec<usize> =
                (0..grades.len()).filter(|&index| rows[index] == Some(row)).collect();
            let Record { cells, span } = &self.records[row];
            let [index] = claims[..] else {
                let name = self.identities.first().map_or("", |&column| self.cell(row, column));
                let what = if claims.is_empty() { "no submission" } else { "several submissions" };
                unmatched.push(arena_games::plain_text(&format!(
                    "{what} for the row of {name} ({})",
                    self.student_id(row)
                )));
                continue;
            };
            let mut cells = cells.clone();
            cells.resize(cells.len().max(self.target + 1), String::new());
            cells[self.target] = self.value(row, &grades[index]);
            text += &self.text[copied..span.start];
            text += &self.join(&cells);
            (copied, placed[index]) = (span.end, true);
        }
        text += &self.text[copied..];
        let left_over = grades.iter().zip(placed).filter(|(_, placed)| !placed);
        unmatched.extend(left_over.map(|(grade, _)| {
            format!(
                "no single row for {}, who has {} of {}",
                grade.name, grade.score, grade.max_score
            )
        }));
        (self.encode(&text), unmatched)
    }

    fn join(&self, cells: &[String]) -> String {
        let mut writer =
            csv::WriterBuilder::new().delimiter(self.separator).from_writer(Vec::new());
        writer.write_record(cells).expect("writing to memory cannot fail");
        let line = writer.into_inner().expect("writing to memory cannot fail");
        String::from_utf8_lossy(&line[..line.len() - 1]).into_owned()
    }

    /// A legacy code page was read as Windows-1252, which gives back every byte as it was.
    fn encode(&self, text: &str) -> Vec<u8> {
        let text = format!("{}{text}", if self.has_mark { "\u{feff}" } else { "" });
        match self.encoding {
            e if e == UTF_8 => text.into_bytes(),
            e if e == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            e if e == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            legacy => legacy.encode(&text).0.into_owned(),
        }
    }
}

/// A name's words in a fixed order, so that "One, Student" is "student_one".
fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|w| !w.is_empty())
        .map(str::to_lowercase)
        .collect();
    words.sort();
    words
}

fn choose_column(
    file: &str,
    header: &[String],
    wanted: Option<&str>,
) -> std::result::Result<usize, Problem> {
    // Canvas puts an assignment's number after its name.
    let is_assignment = |title: &str| {
        title
            .trim()
            .strip_suffix(')')
            .and_then(|rest| rest.rsplit_once(" ("))
            .is_some_and(|(_, n)| n.parse::<u64>().is_ok())
    };
    let columns = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        (0..header.len()).filter(|&column| test(&header[column])).collect()
    };
    let fillable =
        columns(&|title| is_assignment(title) || title.trim().eq_ignore_ascii_case("Grade"));
    let candidates = match wanted {
        None => fillable.clone(),
        Some(wanted) => match position(header, &[wanted.trim()]) {
            Some(exact) => vec![exact],
            None => fillable
                .iter()
                .copied()
                .filter(|&column| header[column].to_lowercase().contains(&wanted.to_lowercase()))
                .collect(),
        },
    };
    if let [column] = candidates[..] {
        return Ok(column);
    }
    let titles: Vec<&str> = fillable.iter().map(|&column| header[column].trim()).collect();
    let fix = match titles.is_empty() {
        true => "create the assignment, export the gradebook again, or name a column's whole title with --column".to_owned(),
        false => format!("name one with --column: {}", titles.join("; ")),
    };
    Err(Problem::new(format!("cannot tell which column of {file} to fill"), fix))
}

#[cfg(test)]
mod tests {
    use super::*;

    const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),HUNT (8),Current Score\r\n\
        \"    Points Possible\",,,,,5.00,10.00,(read only)\r\n\
        \"One, Élève\",11,s1,e1,A,4,,80\r\n\
        \"Two, Student\",12,s2,s2,\"A\",3,,60\r\n\
        \"Three, Student\",13,s3,third,A,,,\r\n";

    fn grades() -> Vec<Grade> {
        let grade = |(name, id, score): (&str, Option<&str>, f64)| Grade {
            name: name.into(),
            student_id: id.map(Into::into),
            late: false,
            score,
            max_score: 100.0,
            forfeit: None,
            tests: Vec::new(),
        };
        [("oneeleve", Some("11"), 87.5), ("third", None, 0.0), ("student two", Some("99"), 50.0)]
            .map(grade)
            .into()
    }

    fn fill(bytes: &[u8], column: Option<&str>) -> (Vec<u8>, Vec<String>) {
        Gradebook::parse("g.csv", bytes, column).unwrap().filled(&grades())
    }

    #[test]
    fn a_canvas_export_is_filled_on_its_own_scale_in_any_encoding_and_the_rest_is_listed() {
        let expected = CANVAS.replace("4,,80", "4,8.75,80").replace("A,,,", "A,,0,");
        let savers: [fn(&str) -> Vec<u8>; 5] = [
            |text| text.into(),
            |text| format!("\u{feff}Term 1\n\n{}", text.replace("\r\n", "\n").trim_end()).into(),
            |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.replace("\r\n", "\r").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for save in savers {
            let (filled, unmatched) = fill(&save(CANVAS), Some("hunt"));
            assert_eq!(filled, save(&expected));
            assert_eq!(
                unmatched,
                [
                    "no submission for the row of Two, Student (12)",
                    "no single row for student two, who has 50 of 100"
                ]
            );
        }
    }

    #[test]
    fn a_moodle_worksheet_keeps_its_separator_and_decimal_comma() {
        let sheet = "sep=;\nIdentifier;Full name;Grade;Maximum grade;Feedback comments\nParticipant 11;Élève One;;20,00;\"a\nb\"\n";
        assert_eq!(fill(sheet.as_bytes(), None).0, sheet.replace(";;20", ";17,5;20").as_bytes());
    }

    #[test]
    fn an_unclear_column_or_file_is_refused() {
        let refusal = |bytes: &[u8], column| {
            Gradebook::parse("g.csv", bytes, column).err().unwrap().to_string()
        };
        assert!(refusal(CANVAS.as_bytes(), None).ends_with("--column: Quiz (7); HUNT (8)"));
        assert!(refusal(CANVAS.as_bytes(), Some("exam")).contains("cannot tell which column"));
        assert!(refusal(b"a,b\n1,2", None).contains("no column called ID"));
        assert!(refusal(b"PK\x03\x04", None).contains("save it as CSV"));
    }
}
