//! The kill feed and the log, newest first.

use std::cmp::Reverse;

use arena_games::{Seat, frame::News};
use ratatui::text::{Line, Span};

use super::{
    theme::{self, fit, seat_colour},
    viewer::Viewer,
};

pub(super) fn lines(viewer: &Viewer, width: usize, height: usize) -> Vec<Line<'static>> {
    let (theme, position) = (viewer.theme, viewer.playback.position());
    let news = viewer.playback.news();
    let so_far = news[..news.partition_point(|&(at, _)| at <= position)].iter().rev().take(height);
    let logged = viewer.log.iter().filter(|&&(at, _)| at <= position).take(height);
    let mut entries: Vec<(usize, Vec<Span<'_>>)> =
        so_far
            .map(|(at, news)| (*at, sentence(viewer, news, width.saturating_sub(6))))
            .chain(logged.map(|(at, line)| {
                (*at, vec![Span::styled(line.clone(), theme.fg(theme::WARNING))])
            }))
            .collect();
    entries.sort_by_key(|&(at, _)| Reverse(at));
    let dated = |(at, spans)| Line::from([vec![theme.faint(format!("{at:>5} "))], spans].concat());
    entries.into_iter().take(height).map(dated).collect()
}

fn sentence(viewer: &Viewer, news: &News, width: usize) -> Vec<Span<'static>> {
    let room = width.saturating_sub(news.verb.len() + 2) / (1 + usize::from(news.target.is_some()));
    let name = |seat: Seat| {
        // The ID tells namesakes apart when there is no colour.
        let text = fit(&format!("{seat} {}", viewer.playback.now().name(seat)), room);
        Span::styled(text.trim_end().to_owned(), viewer.theme.fg(seat_colour(seat)))
    };
    let verb = format!(" {} ", news.verb);
    let verb = if news.major { Span::raw(verb) } else { viewer.theme.faint(verb) };
    [Some(name(news.actor)), Some(verb), news.target.map(name)].into_iter().flatten().collect()
}
