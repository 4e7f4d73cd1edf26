//! A field. A cell is twice as many columns as rows, which looks square.

use std::collections::HashSet;

use arena_games::{
    Seat,
    frame::{Beam, Field, Heading, Kind, Pos, Token},
};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Color, Style},
    widgets::Widget,
};

use super::theme::{self, Theme};

const MAX_ZOOM: i32 = 3;

/// How a field is to be drawn.
#[derive(Clone, Copy)]
pub(super) struct Board<'a> {
    pub field: &'a Field,
    pub legend: &'a [Kind],
    pub theme: Theme,
    /// What to keep in the middle if the board does not fit.
    pub centre: Pos,
    /// Whose sight to light up.
    pub followed: Option<Seat>,
}

/// The part of a board that fits an area.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// Where it is on the screen.
    pub area: Rect,
    zoom: i32,
    pub first: Pos,
    pub columns: i32,
    pub rows: i32,
}

impl Board<'_> {
    pub fn window(&self, area: Rect) -> Window {
        let terrain = &self.field.terrain;
        let (room_x, room_y) = (i32::from(area.width) / 2, i32::from(area.height));
        let zoom = (room_x / terrain.width).min(room_y / terrain.height).clamp(1, MAX_ZOOM);
        let (columns, rows) = (terrain.width.min(room_x), terrain.height.min(room_y));
        let first = Pos {
            x: (self.centre.x - columns / 2).clamp(0, terrain.width - columns),
            y: (self.centre.y - rows / 2).clamp(0, terrain.height - rows),
        };
        let (width, height) = ((2 * columns * zoom) as u16, (rows * zoom) as u16);
        let area = Rect::new(
            area.x + (area.width - width) / 2,
            area.y + (area.height - height) / 2,
            width,
            height,
        );
        Window { area, zoom, first, columns, rows }
    }
}

impl Widget for Board<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let mut painter = Painter { window: self.window(area), buffer, theme: self.theme };
        let field = self.field;
        self.paint_terrain(&mut painter);
        for thing in &field.things {
            let kind = &self.legend[thing.kind];
            painter.thing(thing.at, kind.glyph, theme::cube(kind.colour));
        }
        field.beams.iter().for_each(|beam| painter.beam(beam));
        field.bursts.iter().for_each(|&at| painter.fill(at, "**", self.theme.chip(theme::DANGER)));
        field.tokens.iter().for_each(|token| painter.token(token, field.hits.contains(&token.at)));
        painter.scroll_marks(field);
    }
}

impl Board<'_> {
    fn paint_terrain(&self, painter: &mut Painter<'_>) {
        let (Window { first, columns, rows, .. }, theme) = (painter.window, self.theme);
        let sight = self.followed.and_then(|seat| self.field.sights.get(seat.index()));
        let lit: HashSet<Pos> = sight.iter().flat_map(|sight| &sight.cells).copied().collect();
        let has_fog = self.field.viewer.is_some() && sight.is_some_and(|sight| !sight.whole_board);
        for at in (0..rows)
            .flat_map(|y| (0..columns).map(move |x| Pos { x: first.x + x, y: first.y + y }))
        {
            if has_fog && !lit.contains(&at) {
                painter.fill(at, "░░", theme.fg(theme::BAR).patch(theme.bg(theme::INK)));
            } else if self.field.terrain.is_wall(at) {
                painter.fill(at, "██", theme.fg(theme::WALL).patch(theme.bg(theme::WALL)));
            } else {
                let floor = if lit.contains(&at) { theme::LIT } else { theme::FLOOR };
                painter.fill(at, "  ", theme.bg(floor));
            }
        }
    }
}

struct Painter<'a> {
    window: Window,
    buffer: &'a mut Buffer,
    theme: Theme,
}

impl Painter<'_> {
    /// Writes into one row of a cell, centred.
    fn write(&mut self, at: Pos, row: i32, text: &str, style: Style) {
        let Window { area, zoom, first, columns, rows } = self.window;
        let (x, y) = (at.x - first.x, at.y - first.y);
        if (0..columns).contains(&x) && (0..rows).contains(&y) {
            let indent = (2 * zoom - text.chars().count() as i32) / 2;
            let (x, y) = ((2 * zoom * x + indent) as u16, (zoom * y + row) as u16);
            self.buffer.set_string(area.x + x, area.y + y, text, style);
        }
    }

    fn middle(&self) -> i32 {
        (self.window.zoom - 1) / 2
    }

    fn fill(&mut self, at: Pos, pair: &str, style: Style) {
        let line = pair.repeat(self.window.zoom as usize);
        (0..self.window.zoom).for_each(|row| self.write(at, row, &line, style));
    }

    fn thing(&mut self, at: Pos, glyph: &str, colour: Color) {
        let style = self.theme.fg(colour).bold();
        // A glyph that is one block twice is a fill, such as a peg.
        if glyph.starts_with(['█', '▓', '▒']) {
            self.fill(at, glyph, style);
        } else {
            self.write(at, self.middle(), glyph, style);
        }
    }

    fn beam(&mut self, beam: &Beam) {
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

    fn token(&mut self, token: &Token, struck: bool) {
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
    fn scroll_marks(&mut self, field: &Field) {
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

pub(super) fn arrow(heading: Heading) -> char {
    ['▲', '►', '▼', '◄'][heading as usize]
}

/// A whole field as plain text, with `!!` on the `marked` cells.
pub fn print(field: &Field, legend: &[Kind], marked: &[Pos]) -> String {
    let area = Rect::new(0, 0, 2 * field.terrain.width as u16, field.terrain.height as u16);
    let (mut buffer, theme) = (Buffer::empty(area), Theme::PLAIN);
    let board = Board { field, legend, theme, centre: Pos { x: 0, y: 0 }, followed: None };
    board.render(area, &mut buffer);
    let mut painter = Painter { window: board.window(area), buffer: &mut buffer, theme };
    marked.iter().for_each(|&at| painter.fill(at, "!!", Style::new()));
    let rows = buffer.content.chunks(area.width.into());
    rows.flat_map(|row| row.iter().map(|cell| cell.symbol()).chain(["\n"])).collect()
}
