//! The agents, best first, in as much detail as there is room for.

use arena_games::{
    Statistic,
    frame::{Frame, Gauge, Vitals},
};
use arena_host::{Standing, Status};
use ratatui::{
    style::Style,
    text::{Line, Span},
};

use super::{
    board::arrow,
    theme::{self, Theme, fit},
    viewer::Viewer,
};

/// `frame` is a spectator's, and `ranked` are the standings to show. Returns at most `height` lines.
pub(super) fn lines(
    viewer: &Viewer,
    frame: &Frame,
    hides_scores: bool,
    ranked: &[Standing],
    width: usize,
    height: usize,
) -> Vec<Line<'static>> {
    let theme = viewer.theme;
    let has_roles = ranked.iter().any(|standing| standing.role.is_some());
    let each = (height / ranked.len().max(1)).clamp(1, if has_roles { 2 } else { 4 });
    let mut lines = Vec::new();
    for standing in ranked {
        let vitals = &frame.vitals[standing.id.index()];
        let mut entry = vec![title(viewer, frame, standing, hides_scores, width)];
        if standing.status == Status::Finished {
            let statistics = match hides_scores {
                true => Vec::new(),
                false => viewer.playback.now().game().statistics(standing.id),
            };
            entry.extend((!has_roles).then(|| gauges(vitals, theme, width)));
            entry.push(badges(vitals, &statistics, theme));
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

fn title(
    viewer: &Viewer,
    frame: &Frame,
    standing: &Standing,
    hides_score: bool,
    width: usize,
) -> Line<'static> {
    let (theme, seat) = (viewer.theme, standing.id);
    let mut tokens = frame.field().into_iter().flat_map(|field| &field.tokens);
    let heading = tokens.find(|token| token.seat == seat).and_then(|token| token.heading);
    let chip = format!("{seat}{}", heading.map_or(' ', arrow));
    let score = if hides_score { " ?".to_owned() } else { format!(" {}", standing.score) };
    let role = standing.role.as_ref().map(|role| format!("{}: ", fit(role, 12).trim_end()));
    let name = fit(
        &(role.unwrap_or_default() + &standing.name),
        width.saturating_sub(chip.chars().count() + score.len() + 2),
    );
    let mut style = theme.fg(theme.seat(seat)).bold();
    if standing.status != Status::Finished {
        style = theme.fg(theme::FAINT).crossed_out();
    }
    Line::from(vec![
        Span::raw(if viewer.followed == Some(seat) { "»" } else { " " }),
        Span::styled(chip, theme.chip(theme.seat(seat))),
        Span::raw(" "),
        Span::styled(name, style),
        Span::styled(score, Style::new().bold()),
    ])
}

pub(super) fn gauges(vitals: &Vitals, theme: Theme, width: usize) -> Line<'static> {
    let bars = vitals.gauges.iter().filter(|gauge| gauge.full.is_some()).count().max(1);
    let length = (width.saturating_sub(1 + 6 * vitals.gauges.len()) / bars).min(12);
    let mut spans = vec![Span::raw(" ")];
    for &Gauge { symbol, value, full, .. } in &vitals.gauges {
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

fn badges(vitals: &Vitals, statistics: &[Statistic], theme: Theme) -> Line<'static> {
    let mut spans = vec![Span::raw("  ")];
    if statistics.iter().any(|statistic| statistic.value > 0) {
        // Several are written short, as `k/d 4/1`.
        let length = if statistics.len() > 1 { 1 } else { usize::MAX };
        let names: Vec<String> =
            statistics.iter().map(|it| it.name.chars().take(length).collect()).collect();
        let values: Vec<String> = statistics.iter().map(|it| it.value.to_string()).collect();
        spans.push(theme.faint(format!("{} {} ", names.join("/"), values.join("/"))));
    }
    spans.push(Span::styled(vitals.badges.join(" "), theme.fg(theme::WARNING)));
    Line::from(spans)
}
