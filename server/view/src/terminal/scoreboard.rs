//! The agents, best first, in as much detail as there is room for.

use arena_games::{
    Statistic,
    frame::{Carried, Frame, Gauge, Kind, Vitals},
};
use arena_host::{Standing, Status};
use ratatui::{
    style::Style,
    text::{Line, Span},
};

use super::{
    belief,
    board::arrow,
    panels::flow,
    theme::{self, Theme, fit},
    viewer::Viewer,
};
use crate::sketch::answered_position;

type Lines = Vec<Line<'static>>;

/// `frame` is a spectator's, and `ranked` are the standings to show. Returns at most `height` lines,
/// or with 0 as many as they need.
pub(super) fn lines(
    viewer: &Viewer,
    frame: &Frame,
    hides_scores: bool,
    ranked: &[Standing],
    width: usize,
    height: usize,
) -> Lines {
    let entry = |standing, is_whole| entry(viewer, frame, standing, hides_scores, is_whole, width);
    let place = ranked.iter().position(|standing| Some(standing.id) == viewer.followed);
    let mut entries: Vec<Lines> = ranked.iter().map(|standing| entry(standing, true)).collect();
    if height == 0 {
        return entries.concat();
    }
    // The last lose their detail first, and the followed agent keeps its own for longest.
    let others = (0..ranked.len()).rev().filter(|&index| Some(index) != place);
    let mut total: usize = entries.iter().map(Vec::len).sum();
    let cuts =
        [3, 2, 1].into_iter().flat_map(|most| others.clone().map(move |index| (index, most)));
    for (index, most) in cuts {
        if total > height && entries[index].len() > most {
            let mut short = entry(&ranked[index], false);
            short.truncate(most);
            total -= entries[index].len() - short.len();
            entries[index] = short;
        }
    }
    // Spare lines keep each agent in its place as the entries grow and shrink.
    let has_roles = ranked.iter().any(|standing| standing.role.is_some());
    let each = (height / ranked.len().max(1)).min(if has_roles { 2 } else { 4 });
    for entry in &mut entries {
        let padding = each.saturating_sub(entry.len()).min(height.saturating_sub(total));
        entry.resize(entry.len() + padding, Line::default());
        total += padding;
    }
    if total <= height {
        return entries.concat();
    }
    // The followed agent stays on the list wherever it ranks.
    let mut own = place.map(|place| entries.remove(place)).unwrap_or_default();
    own.truncate(height - 1);
    entries.truncate(height - 1 - own.len());
    let more = ranked.len() - entries.len() - usize::from(!own.is_empty());
    entries.insert(place.unwrap_or(0).min(entries.len()), own);
    entries
        .extend((more > 0).then(|| vec![viewer.theme.faint(format!("  and {more} more")).into()]));
    entries.concat()
}

/// An entry that is not whole only counts what the agent carries.
fn entry(
    viewer: &Viewer,
    frame: &Frame,
    standing: &Standing,
    hides_scores: bool,
    is_whole: bool,
    width: usize,
) -> Lines {
    let (theme, seat, referee) = (viewer.theme, standing.id, viewer.playback.now());
    let mut lines = vec![title(viewer, frame, standing, hides_scores, width)];
    if standing.status != Status::Finished {
        lines.push(Line::styled(format!("  out: {}", standing.status), theme.fg(theme::DANGER)));
        return lines;
    }
    let vitals = &frame.vitals[seat.index()];
    lines.extend((!vitals.gauges.is_empty()).then(|| gauges(vitals, theme, width)));
    let statistics = if hides_scores { Vec::new() } else { referee.game().statistics(seat) };
    let mut remarks = Vec::from_iter(counts(&statistics, theme));
    let badge = |text: &String| vec![Span::styled(text.clone(), theme.fg(theme::WARNING))];
    remarks.extend(vitals.badges.iter().map(badge));
    let legend = referee.terms().setup.game().legend();
    match vitals.items.iter().map(|it| it.count).sum() {
        count @ 2u32.. if !is_whole => remarks.push(vec![format!("{count} items").into()]),
        _ => remarks.extend(vitals.items.iter().map(|it| vec![item(it, legend, theme)])),
    }
    lines.extend(flow(remarks, " ", width));
    if viewer.followed == Some(seat) {
        lines.extend(belief::time_lines(viewer, seat));
    }
    lines
}

/// Such as `ammo×3`, in the colour that it has on the board.
pub(super) fn item(item: &Carried, legend: &[Kind], theme: Theme) -> Span<'static> {
    let colour = theme::cube(legend[item.kind].colour);
    Span::styled(format!("{}×{}", item.word, item.count), theme.fg(colour))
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
    let time = viewer.playback.answer_time(answered_position(&viewer.playback), seat);
    let words = |time| match viewer.playback.missed(answered_position(&viewer.playback), seat) {
        true => "missed".to_owned(),
        false => belief::milliseconds(time),
    };
    let time = time.filter(|_| viewer.followed != Some(seat)).map(words);
    let time = time.map_or_else(String::new, |time| format!(" {time} "));
    let role = standing.role.as_ref().map(|role| format!("{}: ", fit(role, 12).trim_end()));
    let name = fit(
        &(role.unwrap_or_default() + &standing.name),
        width.saturating_sub(chip.chars().count() + time.len() + score.len() + 2),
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
        theme.faint(time),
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

fn counts(statistics: &[Statistic], theme: Theme) -> Option<Vec<Span<'static>>> {
    // Several are written short, as `k/d 4/1`.
    let length = if statistics.len() > 1 { 1 } else { usize::MAX };
    let names: Vec<String> =
        statistics.iter().map(|it| it.name.chars().take(length).collect()).collect();
    let values: Vec<String> = statistics.iter().map(|it| it.value.to_string()).collect();
    let text = format!("{} {}", names.join("/"), values.join("/"));
    statistics.iter().any(|statistic| statistic.value > 0).then(|| vec![theme.faint(text)])
}
