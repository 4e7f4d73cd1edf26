//! The board. A cell is twice as many columns as rows, which looks square.

use arena_games::{
    Seat,
    frame::{Beam, Frame, Heading, Kind, Pos, Token},
};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    style::{Color, Style},
    widgets::Widget,
};

use super::theme::{self, Theme};
use crate::sight::Eyes;

const MAX_ZOOM: i32 = 3;

/// How a frame is to be drawn.
#[derive(Clone, Copy)]
pub(super) struct Board<'a> {
    pub frame: &'a Frame,
    pub legend: &'a [Kind],
    pub theme: Theme,
    /// What to keep in the middle if the board does not fit.
    pub centre: Pos,
    /// Whose sight to light up.
    pub followed: Option<Seat>,
    /// Hide what the followed agent does not perceive.
    pub sight_only: bool,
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
        let terrain = &self.frame.terrain;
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
        let eyes = self.followed.and_then(|seat| Eyes::new(self.frame, seat));
        let blinkers = eyes.as_ref().filter(|_| self.sight_only);
        let mut painter = Painter { window: self.window(area), buffer, theme: self.theme };
        self.paint_terrain(&mut painter, eyes.as_ref());
        for thing in self
            .frame
            .things
            .iter()
            .filter(|thing| blinkers.is_none_or(|eyes| eyes.sees_thing(thing)))
        {
            let kind = &self.legend[thing.kind];
            painter.thing(thing.at, kind.glyph, theme::cube(kind.colour));
        }
        for beam in self
            .frame
            .beams
            .iter()
            .filter(|beam| blinkers.is_none() || Some(beam.seat) == self.followed)
        {
            painter.beam(beam);
        }
        for &at in self.frame.bursts.iter().filter(|_| blinkers.is_none()) {
            painter.fill(at, "**", self.theme.chip(theme::DANGER));
        }
        for token in self
            .frame
            .tokens
            .iter()
            .filter(|token| blinkers.is_none_or(|eyes| eyes.sees_token(token)))
        {
            let strikes =
                |beam: &Beam| beam.hit && beam.from.towards(beam.heading, beam.length) == token.at;
            painter.token(token, self.frame.beams.iter().any(strikes));
        }
        painter.scroll_marks(self.frame);
    }
}

impl Board<'_> {
    fn paint_terrain(&self, painter: &mut Painter<'_>, eyes: Option<&Eyes<'_>>) {
        let (Window { first, columns, rows, .. }, theme) = (painter.window, self.theme);
        for at in (0..rows)
            .flat_map(|y| (0..columns).map(move |x| Pos { x: first.x + x, y: first.y + y }))
        {
            if self.sight_only && eyes.is_some_and(|eyes| !eyes.knows_cell(at)) {
                painter.fill(at, "░░", theme.fg(theme::BAR).patch(theme.bg(theme::INK)));
            } else if self.frame.terrain.is_wall(at) {
                painter.fill(at, "██", theme.fg(theme::WALL).patch(theme.bg(theme::WALL)));
            } else {
                let lit = eyes.is_some_and(|eyes| eyes.looks_at(at));
                painter.fill(at, "  ", theme.bg(if lit { theme::LIT } else { theme::FLOOR }));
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
        let style = self.theme.fg(theme::seat_colour(beam.seat)).bold();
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
        let colour = theme::seat_colour(token.seat);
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
    fn scroll_marks(&mut self, frame: &Frame) {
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
            if frame.terrain.index(Pos { x, y }.towards(heading, 1)).is_some() {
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

/// A whole frame as plain text, with `!!` on the `marked` cells.
pub fn print(frame: &Frame, legend: &[Kind], marked: &[Pos]) -> String {
    let area = Rect::new(0, 0, 2 * frame.terrain.width as u16, frame.terrain.height as u16);
    let (mut buffer, theme) = (Buffer::empty(area), Theme { colour: false });
    let board = Board {
        frame,
        legend,
        theme,
        centre: Pos { x: 0, y: 0 },
        followed: None,
        sight_only: false,
    };
    board.render(area, &mut buffer);
    let mut painter = Painter { window: board.window(area), buffer: &mut buffer, theme };
    marked.iter().for_each(|&at| painter.fill(at, "!!", Style::new()));
    let rows = buffer.content.chunks(area.width.into());
    rows.flat_map(|row| row.iter().map(|cell| cell.symbol()).chain(["\n"])).collect()
}
