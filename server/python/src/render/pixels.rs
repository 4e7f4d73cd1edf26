//! A picture as an image.

use std::convert::Infallible;

use arena_games::frame::Heading;
use embedded_graphics::{
    mono_font::{
        MonoFont, MonoTextStyle,
        iso_8859_1::{FONT_5X8, FONT_7X13, FONT_10X20},
    },
    pixelcolor::Rgb888,
    prelude::*,
    primitives::{Circle, PrimitiveStyle, Rectangle, StyledDrawable, Triangle},
    text::{Baseline, Text},
};

use super::{Board, Colour, Figure, INK, PAGE, Picture, Tile};

pub const WIDTH: i32 = 640;
pub const HEIGHT: i32 = 480;
const BORDER: i32 = 6;
const LINE: i32 = 14;
const MOST_SEATS: usize = 8;
const NOTES_WIDTH: i32 = 210;
const LARGEST_TILE: i32 = 64;

struct Canvas(Vec<Colour>);

impl OriginDimensions for Canvas {
    fn size(&self) -> Size {
        Size::new(WIDTH as u32, HEIGHT as u32)
    }
}

impl DrawTarget for Canvas {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Rgb888>>>(
        &mut self,
        all: I,
    ) -> Result<(), Infallible> {
        for Pixel(at, colour) in all {
            if (0..WIDTH).contains(&at.x) && (0..HEIGHT).contains(&at.y) {
                self.0[(at.y * WIDTH + at.x) as usize] = [colour.r(), colour.g(), colour.b()];
            }
        }
        Ok(())
    }
}

pub fn paint(picture: &Picture) -> Vec<Colour> {
    let mut canvas = Canvas(vec![PAGE; (WIDTH * HEIGHT) as usize]);
    canvas.write(&picture.title, Point::new(BORDER, BORDER), &FONT_7X13, INK);
    let (top, seats) = (2 * BORDER + LINE, picture.seats.len().min(MOST_SEATS) as i32);
    let bottom = HEIGHT - BORDER - seats * LINE;
    for (row, (colour, line)) in (0..seats).zip(&picture.seats) {
        canvas.write(line, Point::new(BORDER, bottom + row * LINE), &FONT_7X13, *colour);
    }
    let right = match (&picture.boards[..], &picture.notes[..]) {
        (_, []) => WIDTH,
        ([], _) => BORDER,
        _ => WIDTH - NOTES_WIDTH,
    };
    for (row, line) in (0..(bottom - top) / LINE).zip(&picture.notes) {
        canvas.write(line, Point::new(right, top + row * LINE), &FONT_7X13, INK);
    }
    // The boards share their area equally, in the number of columns that makes them largest.
    let (boards, count) = (&picture.boards, picture.boards.len() as i32);
    let room = |across: i32| {
        let down = (count + across - 1) / across;
        Point::new((right - BORDER) / across - BORDER, (bottom - top) / down - BORDER)
    };
    let smallest = |&across: &i32| boards.iter().map(|it| tile_side(it, room(across))).min();
    let across = (1..=count).rev().max_by_key(smallest).unwrap_or(1);
    for (index, board) in (0..).zip(boards) {
        let step = room(across) + Point::new_equal(BORDER);
        let corner = Point::new(BORDER + index % across * step.x, top + index / across * step.y);
        canvas.board(board, corner, room(across));
    }
    canvas.0
}

/// The room that a board's names take, at its left and above it.
fn margins(board: &Board) -> Point {
    let longest = board.rows.iter().map(|name| name.chars().count()).max().unwrap_or(0) as i32;
    let is_named = board.columns.iter().any(|name| !name.is_empty());
    let lines = i32::from(is_named) + i32::from(!board.title.is_empty());
    Point::new(7 * longest.min(8) + 4 * longest.min(1), lines * LINE)
}

fn tile_side(board: &Board, room: Point) -> i32 {
    let left = room - margins(board);
    let (columns, rows) = (board.columns.len().max(1) as i32, board.rows.len().max(1) as i32);
    (left.x / columns).min(left.y / rows).clamp(0, LARGEST_TILE)
}

/// The font has only Latin letters, so a well-known symbol becomes its usual letter.
fn latin(symbol: char) -> Option<char> {
    let known =
        "♔♕♖♗♘♙♚♛♜♝♞♟♣♦♥♠⁰¹²³⁴⁵⁶⁷⁸⁹◆◇…".chars().zip("KQRBNPKQRBNPcdhs0123456789HH~".chars());
    let letter = known.filter(|&(it, _)| it == symbol).map(|(_, letter)| letter).next();
    letter.or((symbol <= 'ÿ').then_some(symbol))
}

fn fill([red, green, blue]: Colour) -> PrimitiveStyle<Rgb888> {
    PrimitiveStyle::with_fill(Rgb888::new(red, green, blue))
}

impl Canvas {
    fn shape<S>(&mut self, shape: S, colour: Colour)
    where
        S: StyledDrawable<PrimitiveStyle<Rgb888>, Color = Rgb888>,
    {
        let Ok(_) = shape.draw_styled(&fill(colour), self);
    }

    fn write(&mut self, text: &str, corner: Point, font: &MonoFont<'_>, [r, g, b]: Colour) {
        let text: String = text.chars().take(100).map(|it| latin(it).unwrap_or('?')).collect();
        let style = MonoTextStyle::new(font, Rgb888::new(r, g, b));
        let Ok(_) = Text::with_baseline(&text, corner, style, Baseline::Top).draw(self);
    }

    /// Writes in the middle of an area, as large as fits. What does not fit at all is left out.
    fn label(&mut self, text: &str, area: Rectangle, colour: Colour) {
        let size = |font: &MonoFont<'_>| {
            font.character_size.component_mul(Size::new(text.chars().count() as u32, 1))
        };
        let fits = |font: &&MonoFont<'_>| size(font).component_max(area.size) == area.size;
        if let Some(font) = [&FONT_10X20, &FONT_7X13, &FONT_5X8].into_iter().find(fits) {
            self.write(text, area.top_left + (area.size - size(font)) / 2, font, colour);
        }
    }

    fn board(&mut self, board: &Board, corner: Point, room: Point) {
        let (side, margins) = (tile_side(board, room), margins(board));
        let (columns, rows) = (board.columns.len() as i32, board.rows.len() as i32);
        if side == 0 {
            return self.thumbnail(board, corner, room);
        }
        let spare = room - margins - Point::new(columns, rows) * side;
        let first = corner + spare / 2 + margins;
        let title: String = board.title.chars().take((room.x - spare.x / 2) as usize / 7).collect();
        self.write(&title, first - margins, &FONT_7X13, INK);
        let area = |at, width: i32, height: i32| {
            Rectangle::new(at, Size::new(width.max(0) as u32, height as u32))
        };
        for (x, name) in (0..).zip(&board.columns) {
            self.label(name, area(first + Point::new(x * side, -LINE), side - 1, LINE), INK);
        }
        for (y, name) in (0..).zip(&board.rows) {
            let height = side.min(LINE);
            let at = first + Point::new(-margins.x, y * side + (side - height) / 2);
            self.label(name, area(at, margins.x - 2, height), INK);
        }
        let inner = side - i32::from(board.is_ruled && side > 4);
        for (index, tile) in (0..).zip(&board.tiles) {
            let at = first + Point::new(index % columns, index / columns) * side;
            self.tile(tile, area(at, inner, inner));
        }
    }

    /// For a board with more tiles than pixels. Figures are drawn last, so that none is lost.
    fn thumbnail(&mut self, board: &Board, corner: Point, room: Point) {
        let (columns, rows) = (board.columns.len() as i32, board.rows.len() as i32);
        let shrink = (columns / room.x.max(1)).max(rows / room.y.max(1)) + 1;
        for figures in [false, true] {
            for (index, tile) in (0..).zip(&board.tiles) {
                if figures != matches!(tile.figure, Figure::None) {
                    let at = corner + Point::new(index % columns, index / columns) / shrink;
                    let colour = if figures { tile.colour } else { tile.ground };
                    self.shape(Rectangle::new(at, Size::new_equal(1)), colour);
                }
            }
        }
    }

    fn tile(&mut self, tile: &Tile, area: Rectangle) {
        let (side, middle) = (area.size.width as i32, area.center());
        let (inset, colour) = (side / 8, tile.colour);
        let inside = area.offset(-inset);
        let towards = |way: Heading, pixels: i32| Point::from(way.delta()) * pixels;
        let word: String = tile.glyph.trim().chars().filter_map(latin).collect();
        self.shape(area, tile.ground);
        match tile.figure {
            Figure::None => {}
            Figure::Label if word.is_empty() => self.shape(area.offset(-2 * inset), colour),
            Figure::Label => self.label(&word, area, colour),
            Figure::Disc => {
                self.shape(Circle::new(inside.top_left, inside.size.width), colour);
                let letters: String = word.chars().filter(|it| it.is_alphanumeric()).collect();
                self.label(if letters.is_empty() { &word } else { &letters }, inside, PAGE);
            }
            Figure::Card => {
                self.shape(inside, colour);
                self.label(&word, inside, PAGE);
            }
            Figure::Body { joins, heading } => {
                self.shape(inside, colour);
                for way in Heading::ALL.into_iter().filter(|&way| joins[way as usize]) {
                    self.shape(inside.translate(towards(way, inset + 1)), colour);
                }
                if let Some(way) = heading {
                    let back = middle - towards(way, side / 5);
                    let [left, right] = [way.left(), way.right()].map(|it| towards(it, side / 4));
                    let tip = middle + towards(way, side / 4);
                    self.shape(Triangle::new(tip, back + left, back + right), PAGE);
                }
            }
            Figure::Beam(way) => {
                let (long, thin) = (side as u32, (side as u32 / 8).max(1));
                let size = [Size::new(thin, long), Size::new(long, thin)][way as usize % 2];
                self.shape(Rectangle::with_center(middle, size), colour);
            }
            Figure::KeyPegs { black, white } => {
                let across = if black + white > 4 { 3 } else { 2 };
                let step = side / across;
                for peg in 0..(black + white) as i32 {
                    let at = area.top_left + Point::new(peg % across, peg / across) * step;
                    let dot = Circle::new(at + Point::new_equal(1), (step - 2).max(1) as u32);
                    self.shape(dot, if peg < black as i32 { [0; 3] } else { [255; 3] });
                }
            }
        }
    }
}
