//! Painting the cells of a field.

use arena_games::{
    Seat,
    frame::{Beam, Field, Heading, Kind, Pos, Token},
};
use ratatui::{buffer::Buffer, style::Style};

use super::{Window, arrow};
use crate::terminal::{
    lines::{Joint, Pen, joints},
    theme::{self, Theme},
};

pub(super) struct Painter<'a> {
    pub window: Window,
    pub buffer: &'a mut Buffer,
    pub theme: Theme,
}

impl Painter<'_> {
    /// Where a column and a row of a cell are on the screen, if it shows.
    pub fn spot(&self, at: Pos, column: i32, row: i32) -> Option<(u16, u16)> {
        let Window { area, zoom, first, columns, rows } = self.window;
        let (x, y) = (at.x - first.x, at.y - first.y);
        ((0..columns).contains(&x) && (0..rows).contains(&y))
            .then(|| (area.x + (2 * zoom * x + column) as u16, area.y + (zoom * y + row) as u16))
    }

    pub fn put(&mut self, at: Pos, column: i32, row: i32, symbol: char, style: Style) {
        if let Some(spot) = self.spot(at, column, row) {
            self.buffer[spot].set_char(symbol).set_style(style);
        }
    }

    /// Writes into one row of a cell, centred.
    fn write(&mut self, at: Pos, row: i32, text: &str, style: Style) {
        let indent = (2 * self.window.zoom - text.chars().count() as i32) / 2;
        if let Some((x, y)) = self.spot(at, indent, row) {
            self.buffer.set_string(x, y, text, style);
        }
    }

    pub fn middle(&self) -> i32 {
        (self.window.zoom - 1) / 2
    }

    pub fn fill(&mut self, at: Pos, pair: &str, style: Style) {
        let line = pair.repeat(self.window.zoom as usize);
        (0..self.window.zoom).for_each(|row| self.write(at, row, &line, style));
    }

    /// Draws the part of a line that is in one cell.
    pub fn joint(&mut self, at: Pos, joint: Joint, pen: Pen, style: Style) {
        let (zoom, x, y) = (self.window.zoom, self.window.zoom - 1, self.middle());
        self.put(at, x, y, pen.middle(joint), style);
        for side in Heading::ALL {
            let Some(arm) = pen.arm(joint, side) else { continue };
            let spots = (1..).map(|steps| Pos { x, y }.towards(side, steps));
            let is_inside = |it: &Pos| (0..2 * zoom).contains(&it.x) && (0..zoom).contains(&it.y);
            spots.take_while(is_inside).for_each(|it| self.put(at, it.x, it.y, arm, style));
        }
    }

    /// Marks a cell that an agent has been in. Each has its own place, as far as there is room.
    pub fn footprint(&mut self, at: Pos, seat: Seat) {
        let (zoom, style) = (self.window.zoom, self.theme.fg(self.theme.seat(seat)));
        self.put(at, seat.index() as i32 % (2 * zoom), zoom - 1, '·', style);
    }

    /// `is_shaded` says that a drawing has coloured the cell, so the glyph needs its own floor.
    pub fn thing(&mut self, at: Pos, kind: &Kind, is_shaded: bool) {
        let floor = if is_shaded { self.theme.bg(theme::FLOOR) } else { Style::new() };
        let style = self.theme.fg(theme::cube(kind.colour)).patch(floor).bold();
        let glyph = (self.window.zoom - 1..).zip(kind.glyph.chars());
        for (column, symbol) in glyph.filter(|&(_, symbol)| symbol != ' ') {
            self.put(at, column, self.middle(), symbol, style);
        }
    }

    pub fn beam(&mut self, beam: &Beam) {
        let style = self.theme.fg(self.theme.seat(beam.seat)).bold();
        let across = (if beam.hit { "══" } else { "──" }).repeat(self.window.zoom as usize);
        for at in (1..=beam.length).map(|steps| beam.from.towards(beam.heading, steps)) {
            if matches!(beam.heading, Heading::East | Heading::West) {
                self.write(at, self.middle(), &across, style);
            } else {
                let along = if beam.hit { " ║" } else { " │" };
                (0..self.window.zoom).for_each(|row| self.write(at, row, along, style));
            }
        }
    }

    /// Joins up all that follows the head.
    pub fn body(&mut self, body: &[Token]) {
        let (theme, seat) = (self.theme, body[0].seat);
        let style = theme.fg(theme.seat(seat)).patch(theme.bg(theme.dark_seat(seat))).bold();
        let joints = joints(body.iter().map(|part| part.at));
        for part in &body[1..] {
            self.fill(part.at, "  ", style);
            self.joint(part.at, joints[&part.at], Pen::THICK, style);
        }
    }

    pub fn token(&mut self, token: &Token, struck: bool) {
        let colour = self.theme.seat(token.seat);
        let style = if struck {
            self.theme.fg(colour).patch(self.theme.bg(theme::BLOOD)).bold()
        } else {
            self.theme.chip(colour)
        };
        self.fill(token.at, "  ", style);
        let (id, arrow) = (token.seat.id(), token.heading.map_or(' ', arrow));
        if self.window.zoom == 1 {
            self.write(token.at, 0, &format!("{}{arrow}", id % 10), style);
        } else {
            self.write(token.at, self.middle(), &format!("{id:>2}"), style);
            self.write(token.at, self.middle() + 1, &format!("{arrow}{arrow}"), style);
        }
    }

    /// Marks each edge beyond which there is more.
    pub fn scroll_marks(&mut self, field: &Field) {
        let Window { first, columns, rows, .. } = self.window;
        let (last_x, last_y) = (first.x + columns - 1, first.y + rows - 1);
        let (mid_x, mid_y) = (first.x + columns / 2, first.y + rows / 2);
        let edges = [
            (mid_x, first.y, "↑↑"),
            (last_x, mid_y, "→→"),
            (mid_x, last_y, "↓↓"),
            (first.x, mid_y, "←←"),
        ];
        for (heading, (x, y, mark)) in Heading::ALL.into_iter().zip(edges) {
            if field.terrain.index(Pos { x, y }.towards(heading, 1)).is_some() {
                self.write(
                    Pos { x, y },
                    0,
                    mark,
                    self.theme.fg(theme::TEXT).patch(self.theme.bg(theme::BAR)),
                );
            }
        }
    }
}
