//! What the followed agent reported beside its answer, and the look of its drawing.

use std::time::Duration;

use arena_games::{
    Seat,
    frame::{Content, Grid, Panel, Pos},
};
use arena_host::drawing::{Colour, HOTTEST};
use ratatui::{
    style::{Color, Style},
    text::{Line, Span},
};
use unicode_width::UnicodeWidthStr;

use super::{
    panels::flow,
    theme::{self, Theme, fit},
    viewer::Viewer,
};
use crate::{
    sketch::{self, Sketch, answered_position},
    time_limit::{has_bank, time_limit},
};

pub(super) const MARK: char = '▪';
/// Dark enough for white text.
const SHADES: [u8; 8] = [17, 53, 89, 88, 124, 130, 166, 172];
const BARS: [char; 8] = ['▁', '▁', '▂', '▃', '▄', '▅', '▆', '▇'];

fn step(level: u8) -> usize {
    usize::from(level.clamp(1, HOTTEST) - 1) * SHADES.len() / usize::from(HOTTEST)
}

pub(super) fn shade(level: u8) -> Color {
    Color::Indexed(SHADES[step(level)])
}

/// What stands for a shade where there is no colour.
pub(super) fn bar(level: u8) -> char {
    BARS[step(level)]
}

pub(super) fn ink(colour: Colour, theme: Theme) -> Style {
    theme.fg(theme::cube(sketch::rgb(colour)))
}

/// A board for a drawing in a game that shows none.
pub(super) fn blank_board((columns, rows): (i32, i32)) -> Panel {
    let names = |count: i32| (0..count).map(|index| index.to_string()).collect();
    let (columns, rows, (holes, squares, pieces)) =
        (names(columns), names(rows), Default::default());
    let grid = Grid { columns, rows, block: None, holes, squares, pieces };
    Panel::new("its drawing", Content::Grid(grid))
}

/// A number with at most five digits that count, or all of its whole part up to a thousand million.
fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.4e}").parse().unwrap_or(value);
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e5 => rounded.to_string(),
        1e5..1e9 => format!("{value:.0}"),
        _ if rounded.is_finite() => format!("{rounded:e}"),
        _ => format!("{value:.4e}"),
    }
}

pub(super) fn milliseconds(time: Duration) -> String {
    match time.as_secs_f64() * 1e3 {
        0.0 => "<0.1 ms".to_owned(),
        ms @ ..100.0 => format!("{} ms", number(ms)),
        ms => format!("{ms:.0} ms"),
    }
}

/// How long the answer took, beside its limit, and what came of going over that.
pub(super) fn time_lines(viewer: &Viewer, seat: Seat) -> Vec<Line<'static>> {
    let (playback, theme) = (&viewer.playback, viewer.theme);
    let (position, clock) = (answered_position(playback), &playback.now().terms().clock);
    let Some(time) = playback.answer_time(position, seat) else { return Vec::new() };
    let is_first = (0..position).all(|earlier| playback.answer_time(earlier, seat).is_none());
    let limit = time_limit(clock, is_first);
    let (is_over, is_missed) = (limit.is_some_and(|it| time > it), playback.missed(position, seat));
    let title = match (is_missed, is_first) {
        (true, _) => Span::styled("  missed: ", theme.fg(theme::DANGER)),
        (false, true) => theme.faint("  start "),
        (false, false) => theme.faint("  answer "),
    };
    let colour = if is_over { theme::WARNING } else { theme::TEXT };
    let mut lines = vec![Line::from(vec![
        title,
        Span::styled(milliseconds(time), theme.fg(colour)),
        theme.faint(limit.map_or_else(String::new, |limit| format!(" of {}", milliseconds(limit)))),
    ])];
    if is_over && !is_missed && has_bank(clock) {
        lines.push(Line::styled("  it used its bank", theme.fg(theme::WARNING)));
    }
    lines
}

/// Who draws, for a spectator who follows nobody.
pub(super) fn hint(viewer: &Viewer) -> Option<Line<'static>> {
    let seats = viewer.playback.now().seats();
    let ids: Vec<u16> = seats.filter(|&seat| viewer.playback.draws(seat)).map(Seat::id).collect();
    let key = if *ids.first()? <= 9 { ids[0].to_string() } else { "Tab".to_owned() };
    let who = match ids[..] {
        [id] => format!("agent {id} draws"),
        _ => format!("{} agents draw", ids.len()),
    };
    Some(Line::styled(format!("  {who}: press {key}"), viewer.theme.fg(theme::GOOD)))
}

/// The numbers and remarks that go with a seat's drawing. `lists_labels` is for a board whose
/// squares are too narrow for them.
pub(super) fn lines(
    viewer: &Viewer,
    seat: Seat,
    sketch: Option<&Sketch>,
    lists_labels: bool,
    width: usize,
) -> Vec<Line<'static>> {
    let (playback, theme) = (&viewer.playback, viewer.theme);
    let warning = |text: String| Line::styled(format!("  {text}"), theme.fg(theme::WARNING));
    if let Some(end) = playback.drawing_ends(seat).filter(|&it| it <= answered_position(playback)) {
        return vec![
            warning("over the replay's limit:".into()),
            warning(format!("none from turn {end}")),
        ];
    }
    let Some(Sketch { drawing, dropped, .. }) = sketch else {
        return vec![theme.faint("  none with this answer").into()];
    };
    let mut lines = Vec::new();
    if let Some([low, high]) = drawing.heat_range {
        let sample = |level| match theme.colour {
            true => Span::styled(" ", theme.bg(shade(level))),
            false => Span::raw(bar(level).to_string()),
        };
        let mut line = Line::from(vec![theme.faint("  heat "), format!("{} ", number(low)).into()]);
        let high = format!(" {}", number(high));
        let stride = if line.width() + SHADES.len() + high.len() > width { 5 } else { 2 };
        line.extend((1..=HOTTEST).step_by(stride).map(sample).chain([high.into()]));
        lines.push(line);
    }
    let entry = |name: &str, value: String| {
        let name = fit(name, name.width().min(width.saturating_sub(value.width() + 3)));
        vec![theme.faint(name + " "), Span::raw(value)]
    };
    let numbers = drawing.numbers.iter().map(|(name, value)| entry(name, number(*value)));
    lines.extend(flow(numbers, "  ", width));
    if *dropped > 0 {
        lines.push(warning(format!("cells off the board: {dropped}")));
    }
    let labels = drawing.labels.iter().filter(|(_, text)| lists_labels && text.width() > 3);
    let label = |(at, text): (&Pos, &String)| {
        vec![theme.faint(format!("{} {}: ", at.x, at.y)), Span::raw(text.clone())]
    };
    lines.extend(flow(labels.map(label), "  ", width));
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        let values = [-0.0, 7.0, 0.1 + 0.2, -1.0 / 3.0, 1234567.8, 1e-6, 2.5e12, f64::MAX];
        let expected = ["0", "7", "0.3", "-0.33333", "1234568", "1e-6", "2.5e12", "1.7977e308"];
        assert_eq!(values.map(number), expected);
    }
}
