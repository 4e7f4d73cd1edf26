//! The news and the log, newest first.

use std::cmp::Reverse;

use arena_games::{Seat, frame::News};
use ratatui::text::{Line, Span};

use unicode_width::UnicodeWidthStr;

use super::{
    panels::wrap,
    theme::{self, fit},
    viewer::Viewer,
};

pub(super) fn lines(viewer: &Viewer, width: usize, height: usize) -> Vec<Line<'static>> {
    let (theme, position) = (viewer.theme, viewer.playback.position());
    let news = viewer.playback.news();
    let has_roles = viewer.playback.now().terms().setup.game().outline().seats().is_some();
    let so_far = news[..news.partition_point(|&(at, _)| at <= position)].iter().rev();
    let is_known = |news: &News| viewer.eyes().is_none_or(|seat| news.audience.includes(seat));
    let so_far = so_far.filter(|(_, news)| is_known(news)).take(height);
    let logged = viewer.log.iter().filter(|&&(at, _)| at <= position).take(height);
    let mut entries: Vec<(usize, Vec<Span<'_>>)> =
        so_far
            .map(|(at, news)| (*at, sentence(viewer, news, width.saturating_sub(6))))
            .chain(logged.map(|(at, line)| {
                (*at, vec![Span::styled(line.clone(), theme.fg(theme::WARNING))])
            }))
            .collect();
    entries.sort_by_key(|&(at, _)| Reverse(at));
    let digits = if has_roles { position.to_string().len().max(2) + 1 } else { 5 };
    let dated = |(at, mut spans): (usize, Vec<Span<'static>>)| {
        // A move that is too long for its line goes on in the next.
        let mut lines = Vec::new();
        let before: usize = spans.iter().rev().skip(1).map(Span::width).sum();
        if let Some(verb) = spans.last_mut().filter(|_| has_roles) {
            let indent = if verb.content.starts_with(' ') { " " } else { "" };
            let room = width.saturating_sub(digits + before + indent.len());
            let mut pieces = wrap(verb.content.trim(), room).into_iter().take(3);
            verb.content = format!("{indent}{}", pieces.next().unwrap_or_default()).into();
            lines.extend(
                pieces.map(|piece| Line::styled(format!("{:digits$} {piece}", ""), verb.style)),
            );
        }
        lines.insert(0, Line::from([vec![theme.faint(format!("{at:>digits$} "))], spans].concat()));
        lines
    };
    entries.into_iter().flat_map(dated).take(height).collect()
}

fn sentence(viewer: &Viewer, news: &News, width: usize) -> Vec<Span<'static>> {
    let (referee, theme) = (viewer.playback.now(), viewer.theme);
    let roles = &referee.terms().setup.game().outline().roles;
    let room =
        width.saturating_sub(news.verb.width() + 2) / (1 + usize::from(news.target.is_some()));
    let name = |seat: Seat| {
        // The ID tells namesakes apart when there is no colour.
        let text = match roles.get(seat.index()) {
            Some(role) => fit(role, 10),
            None => fit(&format!("{seat} {}", referee.name(seat)), room),
        };
        Span::styled(text.trim_end().to_owned(), theme.fg(theme.seat(seat)))
    };
    let verb = format!("{}{} ", if news.actor.is_some() { " " } else { "" }, news.verb);
    let verb = if news.major { Span::raw(verb) } else { theme.faint(verb) };
    [news.actor.map(name), Some(verb), news.target.map(name)].into_iter().flatten().collect()
}
