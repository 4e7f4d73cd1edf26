//! The list of moves that a person picks from.

use arena_games::Menu;
use ratatui::{
    layout::Rect,
    text::{Line, Span},
};

use super::{
    layout::heading,
    panels::wrap,
    theme::{self, Theme, fit},
};

/// `is_open` says whether a move can be played now.
pub(super) fn lines(
    menu: &Menu,
    remarks: &[String],
    is_open: bool,
    area: Rect,
    theme: Theme,
) -> Vec<Line<'static>> {
    let (columns, height) = (usize::from(area.width).saturating_sub(3), usize::from(area.height));
    let own = menu.seat.map_or(theme::TEXT, |seat| theme.seat(seat));
    let remark = |(index, text): (usize, &String)| {
        let style = if index == 0 { theme.fg(own).bold() } else { theme.fg(theme::WARNING) };
        let lines = wrap(text, columns).into_iter().take(3);
        lines.map(move |line| Line::styled(format!("  {line}"), style))
    };
    let mut lines: Vec<_> = remarks.iter().enumerate().flat_map(remark).collect();
    if menu.total > 0 {
        let kept = if menu.played.is_empty() { 0 } else { (height / 4).min(menu.played.len() + 1) };
        let room = height.saturating_sub(lines.len() + kept);
        lines.extend(choices(menu, is_open, Rect { height: room as u16, ..area }, theme));
    }
    if !menu.played.is_empty() {
        lines.push(heading("played", area.width, theme));
        let played = menu.played.iter().take(height).map(|made| fit(made, columns));
        lines.extend(played.map(|made| theme.faint(format!("  {made}")).into()));
    }
    lines
}

fn choices(menu: &Menu, is_open: bool, area: Rect, theme: Theme) -> Vec<Line<'static>> {
    let (columns, count) = (usize::from(area.width).saturating_sub(3), menu.choices.len());
    let title = match count {
        _ if menu.is_on_the_board => format!("{count} of {} moves", menu.total),
        0 => "no move fits".to_owned(),
        _ if count < menu.total => format!("{count} of {} moves fit", menu.total),
        _ => format!("move {} of {count}", menu.chosen + 1),
    };
    let skipped = menu.filter.chars().count().saturating_sub(columns.saturating_sub(1));
    let typed = match menu.filter.chars().skip(skipped).collect::<String>() {
        typed if typed.is_empty() => theme.faint(format!("  {}", menu.prompt)),
        typed => Span::styled(format!("  {typed}_"), theme.fg(theme::WARNING).bold()),
    };
    let mut lines = vec![heading(&title, area.width, theme), typed.into()];
    // The chosen move is written in full, since long ones may differ only at their ends.
    let chosen = menu.choices.get(menu.chosen).map_or(Vec::new(), |made| wrap(made, columns));
    let room = usize::from(area.height).saturating_sub(1 + chosen.len().max(1) + 1) + 1;
    let middle = if menu.is_on_the_board { 0 } else { menu.chosen };
    let first = middle.saturating_sub(room / 2).min(count.saturating_sub(room));
    for (index, made) in menu.choices.iter().enumerate().skip(first).take(room) {
        if !is_open {
            lines.push(theme.faint(format!("  {}", fit(made, columns))).into());
        } else if index == menu.chosen && !menu.is_on_the_board {
            let line = |(index, text): (usize, &String)| {
                let text = Span::styled(fit(text, columns), theme.chip(theme::GOOD));
                Line::from(vec![Span::raw(if index == 0 { " »" } else { "  " }), text])
            };
            lines.extend(chosen.iter().enumerate().map(line));
        } else {
            lines.push(Line::raw(format!("  {}", fit(made, columns))));
        }
    }
    lines
}
