//! An agent's drawing on a field. It lies over the terrain, and under all else.

use std::collections::HashSet;

use arena_games::frame::{Field, Pos};
use arena_host::drawing::{Colour, Drawing};
use ratatui::{layout::Rect, style::Style};
use unicode_width::UnicodeWidthStr;

use super::painter::Painter;
use crate::terminal::{
    belief,
    lines::{Pen, joints},
    theme::{self, fit},
};

impl Painter<'_> {
    pub fn drawing(&mut self, drawing: &Drawing, field: &Field) {
        let is_wall = |at: Pos| field.terrain.is_wall(at);
        for (&at, &level) in &drawing.heat {
            self.heat(at, level, is_wall(at));
        }
        let mut on_paths = HashSet::new();
        for (colour, cells) in &drawing.paths {
            for (at, joint) in joints(cells.iter().copied()) {
                self.joint(at, joint, Pen::THIN, self.ink(*colour, is_wall(at)).bold());
                on_paths.insert(at);
            }
        }
        for (&at, &colour) in &drawing.marks {
            let column = self.window.zoom - i32::from(!on_paths.contains(&at));
            self.put(at, column, self.middle(), belief::MARK, self.ink(colour, is_wall(at)));
        }
        self.labels(drawing, field);
    }

    /// Without colour a wall is a solid block, so what is drawn on one is cut out of it.
    fn ink(&self, colour: Colour, is_wall: bool) -> Style {
        let style = belief::ink(colour, self.theme);
        if is_wall && !self.theme.colour { style.reversed() } else { style }
    }

    fn heat(&mut self, at: Pos, level: u8, is_wall: bool) {
        let (zoom, theme) = (self.window.zoom, self.theme);
        if theme.colour {
            let pair = if is_wall { "▓▓" } else { "  " };
            self.fill(at, pair, theme.bg(belief::shade(level)));
        } else {
            // The first column is left to a mark or a wall.
            (1..2 * zoom).for_each(|x| self.put(at, x, zoom - 1, belief::bar(level), Style::new()));
        }
    }

    /// A label covers its own cell if that has a free row. Or else it goes beside the cell, and
    /// points at it. It hides no thing, agent or other label, and is cut short if it must be.
    fn labels(&mut self, drawing: &Drawing, field: &Field) {
        let (area, zoom, middle) = (self.window.area, self.window.zoom, self.middle());
        let things: HashSet<Pos> = field.things.iter().map(|it| it.at).collect();
        let tokens: HashSet<Pos> = field.tokens.iter().map(|it| it.at).collect();
        let (first, mut written) = (self.window.first, HashSet::new());
        // Those that point come last, and take what room is left in any cell.
        let is_full = |at: &Pos| tokens.contains(at) || zoom == 1 && things.contains(at);
        let mut labels = Vec::from_iter(&drawing.labels);
        labels.sort_by_key(|(at, _)| is_full(at));
        for (&at, text) in labels {
            let Some((left, top)) = self.spot(at, 0, 0) else { continue };
            let (left, top, width) = (i32::from(left), i32::from(top), text.width() as i32);
            let right = left + 2 * zoom;
            let is_free = |x: i32, y: i32| {
                let (column, row) = (x - i32::from(area.x), y - i32::from(area.y));
                let cell = Pos { x: first.x + column / (2 * zoom), y: first.y + row / zoom };
                (0..area.width.into()).contains(&column)
                    && (0..area.height.into()).contains(&row)
                    && !written.contains(&(x, y))
                    && !tokens.contains(&cell)
                    && !(things.contains(&cell) && row % zoom == middle)
                    && (cell == at || is_full(&at) || !drawing.labels.contains_key(&cell))
            };
            // How many columns are free from `x` on, in steps of 1 or -1.
            let run = |x: i32, y: i32, step: i32, most: i32| {
                (0..most).take_while(|count| is_free(x + step * count, y)).count() as i32
            };
            let rows = [middle].into_iter().chain((0..zoom).rev()).map(|row| top + row);
            let inside = rows.filter(|&y| is_free(left, y)).map(|y| {
                let x = left + (zoom - (width + 1) / 2).max(0);
                let after = run(x, y, 1, width);
                let before = run(x - 1, y, -1, width - after);
                (x - before, y, before + after, None)
            });
            let beside = || {
                let (x, y) = (left + zoom - 1, top + middle);
                let after = |x, y, arrow| (x, y, run(x, y, 1, width + 1), Some(arrow));
                let room = run(left - 1, y, -1, width + 1);
                let before = (left - room, y, room, Some('→'));
                let places = [
                    after(right, y, '←'),
                    before,
                    after(x, top - 1, '↓'),
                    after(x, top + zoom, '↑'),
                ];
                places.into_iter().filter(|it| it.2 > 1).min_by_key(|it| -it.2)
            };
            let Some((x, y, room, arrow)) = inside.min_by_key(|it| -it.2).or_else(beside) else {
                continue;
            };
            written.extend((x..x + room).map(|x| (x, y)));
            let text = match arrow {
                None => fit(text, room as usize),
                Some('→') => fit(text, room as usize - 1) + "→",
                Some(arrow) => format!("{arrow}{}", fit(text, room as usize - 1)),
            };
            let style = self.theme.fg(theme::WHITE).not_reversed().bold();
            self.buffer.set_string(x as u16, y as u16, text, style);
            if arrow.is_none() && room > 2 * zoom {
                let own = Rect::new(left as u16, y as u16, 2 * zoom as u16, 1);
                self.buffer.set_style(own, Style::new().underlined());
            }
        }
    }
}
