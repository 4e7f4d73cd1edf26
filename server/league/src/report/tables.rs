//! CSV for spreadsheets.

use arena_games::plain_text;

use crate::Row;

/// A stranger's text as a cell that no spreadsheet takes for a formula.
pub(crate) fn text(text: &str) -> String {
    // Where the list separator is a semicolon, a spreadsheet would start a new cell at one.
    let text = plain_text(&text.replace('\n', " ")).replace(';', ",");
    if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        format!("'{text}")
    } else {
        text
    }
}

pub(crate) fn csv(
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let header = header.iter().map(|title| title.as_ref().to_owned()).collect();
    [header]
        .into_iter()
        .chain(rows)
        .for_each(|row: Vec<String>| writer.write_record(row).expect("each row fits the header"));
    writer.into_inner().expect("writing to memory cannot fail")
}

/// The same fields as the JSON has.
pub(super) fn standings(rows: &[Row]) -> Vec<u8> {
    let fields = |row: &Row| match serde_json::to_value(row) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => unreachable!("a row is a struct"),
    };
    let cell = |value: &serde_json::Value| match value {
        serde_json::Value::String(string) => text(string),
        serde_json::Value::Null => String::new(),
        other => other.to_string(),
    };
    let header: Vec<String> =
        fields(rows.first().unwrap_or(&Row::default())).keys().cloned().collect();
    csv(&header, rows.iter().map(|row| fields(row).values().map(cell).collect()))
}
