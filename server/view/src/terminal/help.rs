//! The box of keys and symbols.

use arena_games::frame::{Content, Frame, Kind};
use ratatui::{
    layout::{Constraint, Rect},
    text::{Line, Span},
    widgets::{Block, BorderType, Clear, Padding, Paragraph},
};

use super::theme::{self, Theme, fit};

pub(super) fn lines(
    keys: &[(&str, &str)],
    legend: &[Kind],
    frame: &Frame,
    theme: Theme,
) -> Vec<Line<'static>> {
    let gauges = frame.vitals.iter().map(|vitals| &vitals.gauges).find(|gauges| !gauges.is_empty());
    let things =
        legend.iter().map(|kind| (kind.glyph.to_owned(), kind.name, theme::cube(kind.colour)));
    let gauges = gauges
        .into_iter()
        .flatten()
        .map(|gauge| (format!("{} ", gauge.symbol), gauge.name, theme::FAINT));
    let mut symbols: Vec<_> = things.chain(gauges).collect();
    if frame.field().is_some_and(|field| field.shows_visits) {
        symbols.push((" ·".to_owned(), "an agent has been here", theme::TEXT));
    }
    let has = |test: fn(&Content) -> bool| frame.panels.iter().any(|panel| test(&panel.content));
    if has(|content| matches!(content, Content::Pegs(_))) {
        symbols.push((" ●".to_owned(), "black peg: right place", theme::FAINT));
        symbols.push((" ○".to_owned(), "white peg: wrong place", theme::WHITE));
        symbols.push((" -".to_owned(), "a turn without a guess", theme::FAINT));
    }
    if has(|content| matches!(content, Content::Grid(_))) {
        symbols.push(("[]".to_owned(), "a square that has changed", theme::WARNING));
    }
    if has(|content| matches!(content, Content::Table(_))) {
        symbols.push((" *".to_owned(), "a new fact", theme::WARNING));
    }
    let line = |row: usize| {
        let (key, meaning) = keys.get(row).copied().unwrap_or_default();
        let mut spans =
            vec![Span::styled(fit(key, 11), theme.fg(theme::WARNING)), Span::raw(fit(meaning, 26))];
        if let Some((glyph, name, colour)) = symbols.get(row) {
            spans.extend([
                Span::styled(glyph.clone(), theme.fg(*colour).bold()),
                Span::raw(format!(" {name}")),
            ]);
        }
        Line::from(spans)
    };
    (0..keys.len().max(symbols.len())).map(line).collect()
}

/// Draws lines in a box in the middle of an area.
pub(super) fn draw_box(
    screen: &mut ratatui::Frame<'_>,
    area: Rect,
    title: &str,
    lines: Vec<Line<'_>>,
    theme: Theme,
) {
    let width = lines.iter().map(Line::width).fold(title.len() + 2, usize::max) as u16 + 4;
    let area = area.centered(Constraint::Length(width), Constraint::Length(lines.len() as u16 + 2));
    let block = Block::bordered().border_type(BorderType::Rounded).title(format!(" {title} "));
    let block = block.padding(Padding::horizontal(1)).style(theme.page());
    screen.render_widget(Clear, area);
    screen.render_widget(Paragraph::new(lines).block(block), area);
}
