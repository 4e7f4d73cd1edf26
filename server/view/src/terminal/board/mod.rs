//! A field. A cell is twice as many columns as rows, which looks square.

mod axes;
mod drawing;
mod painter;

use std::collections::HashSet;

use arena_games::{
    Seat,
    frame::{Field, Heading, Kind, Pos, Sight},
};
use arena_host::drawing::Drawing;
use painter::Painter;
use ratatui::{buffer::Buffer, layout::Rect, style::Style, widgets::Widget};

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
    /// A drawing that has been laid on this field.
    pub drawing: Option<&'a Drawing>,
}

/// The part of a board that fits an area.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// Where its cells are on the screen.
    pub area: Rect,
    zoom: i32,
    pub first: Pos,
    pub columns: i32,
    pub rows: i32,
}

impl Window {
    fn positions(self) -> impl Iterator<Item = Pos> {
        let Self { first, columns, rows, .. } = self;
        (0..rows)
            .flat_map(move |y| (0..columns).map(move |x| Pos { x: first.x + x, y: first.y + y }))
    }
}

/// How many columns a field takes, when it is as large as fits so many columns and rows.
pub(super) fn width_within(field: &Field, columns: i32, rows: i32) -> i32 {
    let (terrain, (across, down)) = (&field.terrain, axes::room(field));
    let (columns, rows) = (columns - i32::from(across), rows - i32::from(down));
    let zoom = (columns / (2 * terrain.width)).min(rows / terrain.height);
    2 * terrain.width * zoom.clamp(1, MAX_ZOOM) + i32::from(across)
}

impl Board<'_> {
    pub fn window(&self, area: Rect) -> Window {
        let (terrain, area) = (&self.field.terrain, axes::inside(self.field, area));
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

    /// The sights to light up: the followed agent's, or else all that show visits.
    fn sights(&self) -> impl Iterator<Item = (Seat, &Sight)> {
        let sights = Seat::all(self.field.sights.len()).zip(&self.field.sights);
        sights.filter(|&(seat, _)| self.followed.map_or(self.field.shows_visits, |it| it == seat))
    }

    fn paint_terrain(&self, painter: &mut Painter<'_>) {
        let (field, theme) = (self.field, self.theme);
        let lit: HashSet<Pos> = self.sights().flat_map(|(_, it)| &it.cells).copied().collect();
        let has_fog = field.viewer.is_some() && self.sights().any(|(_, it)| !it.whole_board);
        for at in painter.window.positions() {
            if has_fog && !lit.contains(&at) {
                painter.fill(at, "░░", theme.fg(theme::BAR).patch(theme.bg(theme::INK)));
            } else if field.terrain.is_wall(at) {
                painter.fill(at, "██", theme.fg(theme::WALL).patch(theme.bg(theme::WALL)));
            } else {
                // A chequered floor leads the eye to the coordinates.
                let floors = match field.axes.is_some() && (at.x + at.y) % 2 == 1 {
                    true => theme::CHEQUERS,
                    false => [theme::FLOOR, theme::LIT],
                };
                painter.fill(at, "  ", theme.bg(floors[usize::from(lit.contains(&at))]));
            }
        }
        for (seat, sight) in self.sights().filter(|_| field.shows_visits) {
            sight.cells.iter().for_each(|&at| painter.footprint(at, seat));
        }
    }
}

impl Widget for Board<'_> {
    fn render(self, area: Rect, buffer: &mut Buffer) {
        let (field, window) = (self.field, self.window(area));
        if window.area.is_empty() {
            return;
        }
        axes::draw(field, window, buffer, self.theme);
        let mut painter = Painter { window, buffer, theme: self.theme };
        self.paint_terrain(&mut painter);
        if let Some(drawing) = self.drawing {
            painter.drawing(drawing, field);
        }
        for thing in &field.things {
            let is_shaded = self.drawing.is_some_and(|it| it.heat.contains_key(&thing.at));
            painter.thing(thing.at, &self.legend[thing.kind], is_shaded);
        }
        field.beams.iter().for_each(|beam| painter.beam(beam));
        field.bursts.iter().for_each(|&at| painter.fill(at, "**", self.theme.chip(theme::DANGER)));
        // Where agents share a cell, the followed one is on top.
        let mut bodies: Vec<_> = field.bodies().collect();
        bodies.sort_by_key(|body| Some(body[0].seat) == self.followed);
        for body in bodies {
            painter.body(body);
            painter.token(&body[0], field.hits.contains(&body[0].at));
        }
        painter.scroll_marks(field);
    }
}

pub(super) fn arrow(heading: Heading) -> char {
    ['▲', '►', '▼', '◄'][heading as usize]
}

/// A whole field as plain text, with `!!` on the `marked` cells.
pub fn print(field: &Field, legend: &[Kind], marked: &[Pos]) -> String {
    let (terrain, (across, down)) = (&field.terrain, axes::room(field));
    let area = Rect::new(0, 0, 2 * terrain.width as u16 + across, terrain.height as u16 + down);
    let (mut buffer, theme, centre) = (Buffer::empty(area), Theme::PLAIN, Pos { x: 0, y: 0 });
    let board = Board { field, legend, theme, centre, followed: None, drawing: None };
    board.render(area, &mut buffer);
    let mut painter = Painter { window: board.window(area), buffer: &mut buffer, theme };
    marked.iter().for_each(|&at| painter.fill(at, "!!", Style::new()));
    let rows = buffer.content.chunks(area.width.into());
    rows.flat_map(|row| row.iter().map(|cell| cell.symbol()).chain(["\n"])).collect()
}
