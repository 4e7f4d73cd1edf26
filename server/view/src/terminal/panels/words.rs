//! Tables and text.

use arena_games::{
    Time,
    frame::{Row, Table},
};
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Lines;
use crate::terminal::{
    inspector::break_up,
    theme::{self, Theme, fit},
};

/// The room for a lifetime, such as ` 12.5 s left`.
const LIFETIME: usize = 12;
/// A table with less room has no column for lifetimes.
const NARROW: usize = 32;

pub(in crate::terminal) fn seconds(time: Time) -> String {
    format!("{:.1} s", time.0 as f64 / 1e6)
}

/// A table that is longer than `height` goes on beside itself, as far as there is room.
pub(super) fn table(table: &Table, width: usize, height: usize, theme: Theme) -> Lines {
    let squeezed: Vec<Row>;
    let rows = if width < NARROW {
        squeezed = table.rows.iter().cloned().map(without_a_column_for_time).collect();
        &squeezed
    } else {
        &table.rows
    };
    let lifetime = if rows.iter().any(|row| row.left.is_some()) { LIFETIME } else { 0 };
    let mut room = width.saturating_sub(2 + lifetime);
    let count = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut widths: Vec<usize> = (0..count)
        .map(|index| rows.iter().filter_map(|row| row.cells.get(index)).map(|it| it.width()).max())
        .map(Option::unwrap_or_default)
        .collect();
    // The narrow columns take what they need, and the others share the rest.
    let mut narrowest_first: Vec<&mut usize> = widths.iter_mut().collect();
    narrowest_first.sort();
    for (done, columns) in narrowest_first.into_iter().enumerate() {
        *columns = (*columns).min((room / (count - done)).saturating_sub(1));
        room = room.saturating_sub(*columns + 1);
    }
    let entry = |row: &Row| {
        let mark = Span::styled(if row.is_new { " *" } else { "  " }, theme.fg(theme::WARNING));
        let cell = |(index, &columns): (usize, &usize)| {
            let text = fit(row.cells.get(index).map_or("", String::as_str), columns) + " ";
            let colour = if index == 0 { theme::FAINT } else { theme::TEXT };
            Span::styled(text, theme.fg(if row.is_new { theme::WARNING } else { colour }))
        };
        let left = row.left.map_or_else(String::new, |left| format!("{} left", seconds(left)));
        let left = Span::styled(format!("{left:>lifetime$}"), theme.fg(theme::GOOD));
        [vec![mark], widths.iter().enumerate().map(cell).collect(), vec![left]].concat()
    };
    let entry_width = 2 + lifetime + widths.iter().sum::<usize>() + count;
    let length = rows.len().div_ceil((width / entry_width).max(1)).max(height.min(rows.len()));
    let line = |first: usize| rows[first..].iter().step_by(length).flat_map(entry).collect();
    let mut lines: Lines = (0..length).map(line).collect();
    if table.left_out > 0 {
        lines.push(theme.faint(format!("  and {} more", table.left_out)).into());
    }
    lines
}

fn without_a_column_for_time(mut row: Row) -> Row {
    if let Some((left, last)) = row.left.take().zip(row.cells.last_mut()) {
        *last = format!("{} {last}", seconds(left));
    }
    row
}

pub(super) fn text(paragraphs: &[String], width: usize) -> Lines {
    let lines = paragraphs.iter().flat_map(|text| wrap(text, width.saturating_sub(3)));
    lines.map(|line| Line::raw(format!("  {line}"))).collect()
}

/// Puts entries side by side in indented lines, and breaks none.
pub(in crate::terminal) fn flow(
    entries: impl IntoIterator<Item = Vec<Span<'static>>>,
    gap: &'static str,
    width: usize,
) -> Lines {
    let mut lines = Lines::new();
    for entry in entries {
        let needed = gap.len() + entry.iter().map(Span::width).sum::<usize>();
        match lines.last_mut().filter(|line| line.width() + needed <= width) {
            Some(line) => line.extend([Span::raw(gap)].into_iter().chain(entry)),
            None => lines.push([Span::raw("  ")].into_iter().chain(entry).collect()),
        }
    }
    lines
}

/// Breaks text between words where it can. The later lines are indented.
pub(in crate::terminal) fn wrap(text: &str, width: usize) -> Vec<String> {
    const INDENT: &str = "   ";
    let mut lines: Vec<String> = Vec::new();
    let room = width.saturating_sub(INDENT.len());
    for word in text.split(' ').flat_map(|word| break_up(word, room)) {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= width => *line += &format!(" {word}"),
            Some(_) => lines.push(format!("{INDENT}{word}")),
            None => lines.push(word),
        }
    }
    lines
}
