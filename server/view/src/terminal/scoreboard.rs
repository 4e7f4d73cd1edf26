//! The agents, best first, in as much detail as there is room for.

use arena_games::frame::{Card, Frame, Gauge};
use arena_host::{Standing, Status};
use ratatui::{
    style::Style,
    text::{Line, Span},
};

use super::{
    board::arrow,
    theme::{self, Theme, fit, seat_colour},
    viewer::Viewer,
};

/// `ranked` are the standings to show. Returns at most `height` lines.
pub(super) fn lines(
    viewer: &Viewer,
    frame: &Frame,
    ranked: &[Standing],
    width: usize,
    height: usize,
) -> Vec<Line<'static>> {
    let theme = viewer.theme;
    let each = (height / ranked.len().max(1)).clamp(1, 4);
    let mut lines = Vec::new();
    for standing in ranked {
        let card = &frame.cards[standing.id.index()];
        let mut entry = vec![title(viewer, frame, standing, width)];
        if standing.status == Status::Finished {
            entry.extend([gauges(card, theme, width), badges(card, standing, theme)]);
        } else {
            entry
                .push(Line::styled(format!("  out: {}", standing.status), theme.fg(theme::DANGER)));
        }
        entry.resize(each, Line::default());
        lines.append(&mut entry);
    }
    if lines.len() > height {
        // The followed agent stays on the list wherever it ranks.
        let place = ranked.iter().position(|standing| Some(standing.id) == viewer.followed);
        let kept = height.saturating_sub(1);
        if let Some(place) = place.filter(|&place| place >= kept && kept > 0) {
            lines.swap(kept - 1, place);
        }
        lines.truncate(kept);
        lines.push(theme.faint(format!("  and {} more", ranked.len() - kept)).into());
    }
    lines
}

fn title(viewer: &Viewer, frame: &Frame, standing: &Standing, width: usize) -> Line<'static> {
    let (theme, seat) = (viewer.theme, standing.id);
    let heading =
        frame.tokens.iter().find(|token| token.seat == seat).and_then(|token| token.heading);
    let chip = format!("{seat}{}", heading.map_or(' ', arrow));
    let score = format!(" {}", standing.score);
    let name = fit(&standing.name, width.saturating_sub(chip.chars().count() + score.len() + 2));
    let mut style = theme.fg(seat_colour(seat)).bold();
    if standing.status != Status::Finished {
        style = theme.fg(theme::FAINT).crossed_out();
    }
    Line::from(vec![
        Span::raw(if viewer.followed == Some(seat) { "»" } else { " " }),
        Span::styled(chip, theme.chip(seat_colour(seat))),
        Span::raw(" "),
        Span::styled(name, style),
        Span::styled(score, Style::new().bold()),
    ])
}

pub(super) fn gauges(card: &Card, theme: Theme, width: usize) -> Line<'static> {
    let bars = card.gauges.iter().filter(|gauge| gauge.full.is_some()).count().max(1);
    let length = (width.saturating_sub(1 + 6 * card.gauges.len()) / bars).min(12);
    let mut spans = vec![Span::raw(" ")];
    for &Gauge { symbol, value, full, .. } in &card.gauges {
        spans.push(theme.faint(format!(" {symbol}")));
        if let Some(full) = full {
            let share = (f64::from(value) / f64::from(full.max(1))).min(1.0);
            let filled = (share * length as f64).ceil() as usize;
            let colour =
                [theme::DANGER, theme::WARNING, theme::GOOD][((share * 3.0) as usize).min(2)];
            spans.push(Span::styled("■".repeat(filled), theme.fg(colour)));
            spans.push(theme.faint("·".repeat(length - filled)));
        }
        spans.push(Span::raw(format!("{value:>3}")));
    }
    Line::from(spans)
}

fn badges(card: &Card, standing: &Standing, theme: Theme) -> Line<'static> {
    let mut spans = vec![Span::raw("  ")];
    if standing.kills + standing.deaths > 0 {
        spans.push(theme.faint(format!("k/d {}/{} ", standing.kills, standing.deaths)));
    }
    spans.push(Span::styled(card.badges.join(" "), theme.fg(theme::WARNING)));
    Line::from(spans)
}
