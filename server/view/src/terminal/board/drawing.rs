//! An agent's drawing on a field. It lies over the terrain, and under all else.

use std::collections::HashSet;

use arena_games::frame::{Field, Pos};
use arena_host::drawing::{Colour, Drawing};
use ratatui::style::Style;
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

    /// A label starts in its cell if it has room there, or else goes beside it. It hides no thing,
    /// agent or other label, and is cut short if it must be.
    fn labels(&mut self, drawing: &Drawing, field: &Field) {
        let (area, zoom, middle) = (self.window.area, self.window.zoom, self.middle());
        let things = field.things.iter().map(|it| it.at);
        let occupied: HashSet<Pos> = things.chain(field.tokens.iter().map(|it| it.at)).collect();
        let (first, mut written) = (self.window.first, HashSet::new());
        for (&at, text) in &drawing.labels {
            let Some((x, y)) = self.spot(at, 0, middle) else { continue };
            let (x, y, width) = (i32::from(x), i32::from(y), text.width() as i32);
            let is_free = |x: i32, y: i32| {
                let (column, row) = (x - i32::from(area.x), y - i32::from(area.y));
                let cell = Pos { x: first.x + column / (2 * zoom), y: first.y + row / zoom };
                (0..area.width.into()).contains(&column)
                    && (0..area.height.into()).contains(&row)
                    && !written.contains(&(x, y))
                    && !(occupied.contains(&cell) && (row % zoom == middle || zoom == 2))
                    && (cell == at || !drawing.labels.contains_key(&cell))
            };
            let inside = x + (zoom - (width + 1) / 2).max(0);
            let starts = [(inside, y), (x + 2 * zoom, y), (x - width, y), (x, y - 1), (x, y + 1)];
            let rooms = starts
                .map(|(x, y)| (x, y, (x..x + width).take_while(|&x| is_free(x, y)).count() as i32));
            let (x, y, room) = rooms.into_iter().rev().max_by_key(|it| it.2).unwrap_or_default();
            written.extend((x..x + room).map(|x| (x, y)));
            if room > 0 {
                let style = self.theme.fg(theme::WHITE).not_reversed().bold();
                self.buffer.set_string(x as u16, y as u16, fit(text, room as usize), style);
            }
        }
    }
}
