//! An agent's drawing on a grid. It takes only the columns that a piece and its brackets leave free.

use std::collections::HashMap;

use arena_games::frame::{Heading, Pos};
use arena_host::drawing::{Colour, Drawing};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::Style,
    text::{Line, Span},
    widgets::Widget,
};
use unicode_width::UnicodeWidthStr;

use crate::terminal::{
    belief,
    lines::{Joint, Pen, joints},
    theme::{self, Theme, fit},
};

pub(super) struct Sketched<'a> {
    drawing: &'a Drawing,
    paths: HashMap<Pos, (Joint, Colour)>,
    theme: Theme,
}

impl<'a> Sketched<'a> {
    pub fn new(drawing: &'a Drawing, theme: Theme) -> Self {
        let path = |(colour, cells): &(Colour, Vec<Pos>)| {
            let colour = *colour;
            joints(cells.iter().copied()).into_iter().map(move |(at, joint)| (at, (joint, colour)))
        };
        Self { drawing, paths: drawing.paths.iter().flat_map(path).collect(), theme }
    }

    /// One line of a square, with the drawing on it. `part` is -1, 0 or 1 for the top, the middle
    /// and the bottom line, and only a square that `is_tall` has all three.
    pub fn over(
        &self,
        spans: Vec<Span<'static>>,
        at: Pos,
        part: i32,
        is_tall: bool,
    ) -> Vec<Span<'static>> {
        let (line, drawing, theme) = (Line::from(spans), self.drawing, self.theme);
        let width = line.width() as u16;
        let mut cells = Buffer::empty(Rect::new(0, 0, width, 1));
        line.render(cells.area, &mut cells);
        let is_hidden = |x: u16| x > 0 && cells[(x - 1, 0)].symbol().width() > 1;
        let is_free = |&x: &u16| matches!(cells[(x, 0)].symbol(), " " | "·") && !is_hidden(x);
        let free: Vec<u16> = (0..width).filter(is_free).collect();
        let (middle, heat) = (width.saturating_sub(1) / 2, drawing.heat.get(&at));
        for &x in &free {
            let cell = &mut cells[(x, 0)];
            match heat {
                Some(&level) if theme.colour => _ = cell.set_bg(belief::shade(level)),
                Some(&level) if part == i32::from(is_tall) => _ = cell.set_char(belief::bar(level)),
                _ => {}
            }
            let Some(&(joint, colour)) = self.paths.get(&at) else { continue };
            let symbol = match (part, x.cmp(&middle) as i32) {
                (0, 0) => Some(Pen::THIN.middle(joint)),
                (y, x) => {
                    let side = Heading::ALL.into_iter().find(|side| side.delta() == (x, y));
                    side.and_then(|side| Pen::THIN.arm(joint, side))
                }
            };
            if let Some(symbol) = symbol {
                cell.set_char(symbol).set_style(belief::ink(colour, theme).bold());
            }
        }
        let label = drawing.labels.get(&at).filter(|_| part == -i32::from(is_tall));
        let mark = drawing.marks.get(&at).filter(|_| part == 0);
        let mut room = &free[..];
        if let Some((&colour, (&first, rest))) = mark.zip(free.split_first()) {
            let is_alone = label.is_none() && free.contains(&middle);
            let cell = &mut cells[(if is_alone { middle } else { first }, 0)];
            cell.set_char(belief::MARK).set_style(belief::ink(colour, theme));
            room = rest;
        }
        let widest = room.chunk_by(|left, right| left + 1 == *right).max_by_key(|run| run.len());
        if let Some((text, run)) = label.zip(widest) {
            let text = fit(text, text.width().min(run.len()));
            let x = run[(run.len() - text.width()) / 2];
            cells.set_string(x, 0, text, theme.fg(theme::WHITE));
        }
        spans_of(&cells)
    }
}

fn spans_of(cells: &Buffer) -> Vec<Span<'static>> {
    let (mut spans, mut x) = (Vec::new(), 0);
    while let Some(cell) = cells.content.get(x) {
        let style = Style::new().add_modifier(cell.modifier);
        let own = |colour| Some(colour).filter(|&it| it != ratatui::style::Color::Reset);
        let style = Style { fg: own(cell.fg), bg: own(cell.bg), ..style };
        spans.push(Span::styled(cell.symbol().to_owned(), style));
        x += cell.symbol().width().max(1);
    }
    spans
}
