//! Laying out the panels that are not fields: grids, pegs, cards, tables and text.

mod cards;
mod grid;
mod pegs;
mod sketched;
mod words;

use arena_games::frame::{Content, Frame, Grid, Kind, Panel, Pos};
use arena_host::drawing::Drawing;
use ratatui::{
    buffer::Buffer,
    layout::{Constraint, Layout, Rect},
    text::{Line, Span},
    widgets::{Paragraph, Widget},
};
pub(super) use words::{flow, seconds, wrap};

use super::{
    layout::heading,
    theme::{self, Theme},
};
use grid::Scale;

/// The room that is kept for tables and text, under the grids or beside them. It does not depend on
/// what they hold, so the grids keep their size.
const ROWS_FOR_WORDS: usize = 4;
const ROWS_FOR_WORDS_IN_REAL_TIME: usize = 8;
const COLUMNS_FOR_WORDS: usize = 28;
const LEAST_COLUMNS_FOR_WORDS: usize = 24;
const MOST_LEGEND_LINES: usize = 5;
const GAP: usize = 2;

type Lines = Vec<Line<'static>>;

/// What the panels are drawn with.
#[derive(Clone, Copy)]
pub(super) struct Look<'a> {
    pub theme: Theme,
    pub legend: &'a [Kind],
    /// Each seat's name. There are none for a person who plays.
    pub names: &'a [&'a str],
    /// A drawing to lay on the first grid.
    pub drawing: Option<&'a Drawing>,
}

/// A grid with its title, and what is drawn on it.
type Titled<'a> = (&'a str, &'a Grid, Option<&'a Drawing>);

/// Blocks of lines, each with its column and row, on a sheet that may be larger than the screen.
#[derive(Default)]
struct Sheet {
    blocks: Vec<(usize, usize, Lines)>,
}

fn width_of(lines: &Lines) -> usize {
    lines.iter().map(Line::width).max().unwrap_or(0)
}

impl Sheet {
    fn width(&self) -> usize {
        self.blocks.iter().map(|(x, _, lines)| x + width_of(lines)).max().unwrap_or(0)
    }

    fn height(&self) -> usize {
        self.blocks.iter().map(|(_, y, lines)| y + lines.len()).max().unwrap_or(0)
    }

    /// Adds blocks at the bottom, in centred rows.
    fn flow(&mut self, blocks: impl Iterator<Item = Lines>, width: usize) {
        let mut blocks = blocks.peekable();
        while let Some(first) = blocks.next() {
            let (mut used, mut row) = (width_of(&first), vec![first]);
            while let Some(next) = blocks.next_if(|next| used + GAP + width_of(next) <= width) {
                used += GAP + width_of(&next);
                row.push(next);
            }
            let (mut x, y) = (width.saturating_sub(used) / 2, self.height());
            for block in row {
                let step = width_of(&block) + GAP;
                self.blocks.push((x, y, block));
                x += step;
            }
        }
    }

    fn of_grids(grids: &[Titled<'_>], scale: Scale, width: usize, theme: Theme) -> Self {
        let mut sheet = Self::default();
        sheet.flow(grids.iter().map(|&it| grid::lines(it, scale, theme)), width);
        let legend = grid::legend(grids.iter().map(|it| it.1), width, MOST_LEGEND_LINES, theme);
        sheet.flow([legend].into_iter(), width);
        sheet
    }

    fn new(frame: &Frame, width: usize, height: usize, look: Look<'_>) -> Self {
        let kept = if frame.time.is_some() { ROWS_FOR_WORDS_IN_REAL_TIME } else { ROWS_FOR_WORDS };
        let Some(Content::Pegs(pegs)) = frame.panels.first().map(|it| &it.content) else {
            return Self::of_panels(&frame.panels, width, height, kept, look);
        };
        let below = frame.grid().map_or(0, |grid| grid.rows.len() + 2).min(height / 3);
        let mut sheet = pegs::sheet(pegs, width, height - below, look);
        let room = height.saturating_sub(sheet.height());
        sheet.add(0, sheet.height(), Self::of_panels(&frame.panels[1..], width, room, 0, look));
        let mut centred = Self::default();
        centred.add(0, height.saturating_sub(sheet.height()) / 2, sheet);
        centred
    }

    /// `kept` rows are for tables and text.
    fn of_panels(
        panels: &[Panel],
        width: usize,
        height: usize,
        kept: usize,
        look: Look<'_>,
    ) -> Self {
        let Look { theme, mut drawing, .. } = look;
        let grids = panels.iter().filter_map(|it| Some((&*it.title, it.grid()?, drawing.take())));
        let grids: Vec<_> = grids.collect();
        let fit = |grids: &[Titled<'_>], scales: &[Scale], for_words: usize| {
            let beside = width.saturating_sub(for_words);
            let rooms = [(width, height.saturating_sub(kept)), (beside, height)];
            let mut ways = scales.iter().flat_map(|&scale| rooms.map(|room| (scale, room)));
            ways.find_map(|(scale, (columns, rows))| {
                let sheet = Self::of_grids(grids, scale, columns, theme);
                (sheet.width() <= columns && sheet.height() <= rows).then_some((sheet, columns))
            })
        };
        // Without room for all, those with other pieces than the first go to the bottom.
        let alike = grids.iter().take_while(|it| it.1.pieces == grids[0].1.pieces).count();
        let all = fit(&grids, &[Scale::Large, Scale::Ruled, Scale::Plain], COLUMNS_FOR_WORDS);
        let (first, last) = grids.split_at(if all.is_some() { grids.len() } else { alike });
        let (mut sheet, used) = all
            .or_else(|| fit(first, &Scale::ALL, COLUMNS_FOR_WORDS))
            .or_else(|| fit(first, &[Scale::Tight], LEAST_COLUMNS_FOR_WORDS))
            .unwrap_or_else(|| (Self::of_grids(first, Scale::Tight, width, theme), width));
        let (x, y) = if used < width { (used, 0) } else { (0, sheet.height()) };
        sheet.add(x, y, Self::of_the_rest(panels, width - x, height.saturating_sub(y), theme));
        sheet.add(0, sheet.height(), Self::of_grids(last, Scale::Plain, width, theme));
        sheet
    }

    fn add(&mut self, x: usize, y: usize, other: Self) {
        let moved = other.blocks.into_iter().map(|(left, top, lines)| (x + left, y + top, lines));
        self.blocks.extend(moved);
    }

    fn of_the_rest(panels: &[Panel], width: usize, height: usize, theme: Theme) -> Self {
        let mut sheet = Self::default();
        let hands = panels.iter().filter_map(|panel| match &panel.content {
            Content::Cards(hand) => Some(cards::lines(&panel.title, hand, width, theme)),
            _ => None,
        });
        sheet.flow(hands, width);
        for panel in panels {
            let y = sheet.height();
            let lines = match &panel.content {
                Content::Table(it) => words::table(it, width, height.saturating_sub(y + 1), theme),
                Content::Text(paragraphs) => words::text(paragraphs, width),
                _ => continue,
            };
            if !lines.is_empty() || sheet.blocks.is_empty() && panels.len() == 1 {
                let title = heading(&panel.title, width as u16, theme);
                sheet.blocks.push((0, y, [vec![title], lines].concat()));
            }
        }
        sheet
    }
}

/// The area for a frame's fields, and that for its other panels.
pub(super) fn share(frame: &Frame, area: Rect) -> [Rect; 2] {
    let fields = frame.panels.iter().filter_map(Panel::field).count();
    let weights = [fields, frame.panels.len() - fields].map(|count| match count {
        0 => Constraint::Length(0),
        _ => Constraint::Fill(1),
    });
    area.layout(&Layout::vertical(weights))
}

/// Draws the panels from the `scroll` position on, which is brought within their size.
/// `keys` are those that scroll.
pub(super) fn draw(
    frame: &Frame,
    area: Rect,
    buffer: &mut Buffer,
    scroll: &mut Pos,
    keys: &str,
    look: Look<'_>,
) {
    let theme = look.theme;
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    if area.is_empty() {
        return;
    }
    let sheet = Sheet::new(frame, width, height, look);
    let (beyond, below) =
        (sheet.width().saturating_sub(width), sheet.height().saturating_sub(height));
    let (left, top) =
        ((scroll.x.max(0) as usize).min(beyond), (scroll.y.max(0) as usize).min(below));
    *scroll = Pos { x: left as i32, y: top as i32 };
    for (x, y, lines) in sheet.blocks {
        let (column, row) = (x.saturating_sub(left), y.saturating_sub(top));
        if column < width && row < height {
            let (columns, rows) = (width - column, height - row);
            let place =
                Rect::new(area.x + column as u16, area.y + row as u16, columns as u16, rows as u16);
            let shown: Lines = lines.into_iter().skip(top.saturating_sub(y)).take(rows).collect();
            Paragraph::new(shown).scroll((0, left.saturating_sub(x) as u16)).render(place, buffer);
        }
    }
    let sides = [(left > 0, "←"), (top > 0, "↑"), (top < below, "↓"), (left < beyond, "→")];
    let arrows: String =
        sides.iter().filter(|(has_more, _)| *has_more).map(|(_, it)| *it).collect();
    if !arrows.is_empty() {
        let style = theme.fg(theme::TEXT).patch(theme.bg(theme::BAR));
        let hint = Span::styled(format!(" {arrows} more: {keys} "), style);
        let last_row = Rect { y: area.bottom() - 1, height: 1, ..area };
        Line::from(hint).right_aligned().render(last_row, buffer);
    }
}
