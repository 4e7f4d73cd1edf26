//! A CSV file in which single cells can be changed, while every other byte stays as it was.

use std::ops::Range;

use arena_games::{Problem, Source};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// How far down the header may be, under a title or a `sep=` line.
const PREAMBLE: usize = 10;

pub(super) struct Record {
    pub cells: Vec<String>,
    /// Where it is in the text, without its line end.
    span: Range<usize>,
}

impl Record {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell.trim())
    }

    /// The first column with the first of these titles that is there.
    pub fn find(&self, titles: &[&str]) -> Option<usize> {
        let is = |cell: &String, title: &str| {
            let words =
                cell.split(|c: char| c.is_whitespace() || c == '_').filter(|w| !w.is_empty());
            words.collect::<Vec<_>>().join(" ").eq_ignore_ascii_case(title)
        };
        titles.iter().find_map(|title| self.cells.iter().position(|cell| is(cell, title)))
    }
}

pub(super) struct Sheet {
    pub name: String,
    encoding: &'static Encoding,
    has_mark: bool,
    text: String,
    pub separator: u8,
    /// From the header on.
    pub records: Vec<Record>,
}

impl Sheet {
    /// Finds the separator and the header for which `recognise` has an answer. It gets the records
    /// from a possible header on.
    pub fn read<T>(
        name: &str,
        bytes: &[u8],
        recognise: impl Fn(&[Record]) -> Option<T>,
    ) -> Result<Option<(Self, T)>, Problem> {
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let fix = "save it as CSV, or download the CSV again";
            return Err(Problem::new(format!("{name} is a workbook"), fix));
        }
        let (encoding, mark) =
            Encoding::for_bom(bytes).unwrap_or((Source::guess_encoding(bytes), 0));
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
        if is_damaged {
            let cause = format!("{name} is not all in {}", encoding.name());
            return Err(Problem::new(cause, "export it again, or save it as CSV in UTF-8"));
        }
        Ok(b",;\t|".iter().find_map(|&separator| {
            let mut records = split(&text, separator);
            let mut headers =
                (0..records.len().min(PREAMBLE)).filter(|&at| records[at].cells.len() > 1);
            let (at, found) = headers.find_map(|at| Some((at, recognise(&records[at..])?)))?;
            records.drain(..at);
            let (name, text) = (name.to_owned(), text.to_string());
            Some((Self { name, encoding, has_mark: mark > 0, text, separator, records }, found))
        }))
    }

    pub fn header(&self) -> &Record {
        &self.records[0]
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.records[row].cell(column)
    }

    /// The line of the file on which a row starts.
    pub fn line(&self, row: usize) -> usize {
        let before = self.text[..self.records[row].span.start].replace("\r\n", "\n");
        1 + before.matches(['\r', '\n']).count()
    }

    /// The file with a new text in each of these rows and columns.
    pub fn with(&self, mut changes: Vec<(usize, usize, String)>) -> Vec<u8> {
        changes.sort();
        let (separator, mut text, mut copied) = (char::from(self.separator), String::new(), 0);
        for row in changes.chunk_by(|a, b| a.0 == b.0) {
            let span = self.records[row[0].0].span.clone();
            let mut cells = raw_cells(&self.text[span.clone()], separator);
            for (_, column, value) in row {
                cells.resize(cells.len().max(column + 1), String::new());
                let is_plain = !value.contains([separator, '"', '\r', '\n']);
                cells[*column] = match is_plain && !cells[*column].starts_with('"') {
                    true => value.clone(),
                    false => format!("\"{}\"", value.replace('"', "\"\"")),
                };
            }
            text += &self.text[copied..span.start];
            text += &cells.join(&separator.to_string());
            copied = span.end;
        }
        self.encode(&(text + &self.text[copied..]))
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

/// A record's cells with their quotes. The `csv` crate does not say where a cell is.
fn raw_cells(record: &str, separator: char) -> Vec<String> {
    let (mut cells, mut is_quoted, mut may_open) = (vec![String::new()], false, true);
    for c in record.chars() {
        if c == separator && !is_quoted {
            cells.push(String::new());
            may_open = true;
            continue;
        }
        // A quote opens at the start of a cell, or right after one that closed.
        (is_quoted, may_open) = match c {
            '"' if is_quoted => (false, true),
            '"' if may_open => (true, false),
            _ => (is_quoted, false),
        };
        cells.last_mut().expect("there is always one").push(c);
    }
    cells
}

/// A number with a point or a comma for its decimals. `1,000` could be one or a thousand, and is none.
pub(super) fn number(text: &str) -> Option<f64> {
    let text: String = text.chars().filter(|&c| !c.is_whitespace() && c != '\'').collect();
    let (whole, decimals) = text.rsplit_once([',', '.']).unwrap_or((&text, "0"));
    let is_unclear = decimals.len() == 3 && decimals != "000" && !whole.contains([',', '.'])
        || decimals == "000" && whole.len() == 1;
    let value: f64 = format!("{}.{decimals}", whole.replace([',', '.'], "")).parse().ok()?;
    (!is_unclear && text.contains(|c: char| c.is_ascii_digit()) && value.is_finite())
        .then_some(value)
}
