//! Colours, and doing without them.

use arena_games::{Game, Seat};
use ratatui::{
    style::{Color, Modifier, Style},
    text::Span,
};
use unicode_width::UnicodeWidthChar;

use crate::palette::Palette;

pub(super) const PAGE: Color = Color::Indexed(233);
pub(super) const FLOOR: Color = Color::Indexed(234);
pub(super) const LIT: Color = Color::Indexed(237);
/// The floor and the lit floor of every second cell.
pub(super) const CHEQUERS: [Color; 2] = [Color::Indexed(235), Color::Indexed(238)];
pub(super) const WOOD: Color = Color::Indexed(137);
pub(super) const WHITE: Color = Color::Indexed(231);
pub(super) const AIMED: Color = Color::Indexed(22);
pub(super) const BAR: Color = Color::Indexed(236);
pub(super) const WALL: Color = Color::Indexed(60);
pub(super) const TEXT: Color = Color::Indexed(253);
pub(super) const FAINT: Color = Color::Indexed(245);
pub(super) const GOOD: Color = Color::Indexed(114);
pub(super) const WARNING: Color = Color::Indexed(221);
pub(super) const DANGER: Color = Color::Indexed(203);
pub(super) const BLOOD: Color = Color::Indexed(124);
pub(super) const INK: Color = Color::Indexed(16);

/// Makes every style, so that `NO_COLOR` is honoured in one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Theme {
    pub colour: bool,
    palette: Palette,
}

impl Theme {
    pub const PLAIN: Self = Self { colour: false, palette: Palette::USUAL };

    pub fn new(game: &dyn Game, colour: bool) -> Self {
        Self { colour, palette: Palette::of(game.outline()) }
    }

    pub fn from_environment(game: &dyn Game) -> Self {
        Self::new(game, std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty()))
    }

    pub fn seat(self, seat: Seat) -> Color {
        cube(self.palette.colour(seat))
    }

    /// A floor on which the seat's own colour stands out.
    pub fn dark_seat(self, seat: Seat) -> Color {
        cube(self.palette.colour(seat).map(|level| if level > 150 { 95 } else { 0 }))
    }

    pub fn fg(self, colour: Color) -> Style {
        if self.colour { Style::new().fg(colour) } else { Style::new() }
    }

    pub fn bg(self, colour: Color) -> Style {
        if self.colour { Style::new().bg(colour) } else { Style::new() }
    }

    /// Light text on the dark page, whatever the terminal's own colours are.
    pub fn page(self) -> Style {
        self.fg(TEXT).patch(self.bg(PAGE))
    }

    /// Dark text on a block of colour.
    pub fn chip(self, colour: Color) -> Style {
        let style =
            if self.colour { Style::new().fg(INK).bg(colour) } else { Style::new().reversed() };
        style.add_modifier(Modifier::BOLD)
    }

    pub fn faint<'a>(self, text: impl Into<std::borrow::Cow<'a, str>>) -> Span<'a> {
        Span::styled(text, self.fg(FAINT))
    }
}

/// The nearest colour of the 256-colour cube, which more terminals have than true colour.
pub(super) fn cube(rgb: [u8; 3]) -> Color {
    let [r, g, b] = rgb.map(|level| if level < 48 { 0 } else { (level.max(75) - 35) / 40 });
    Color::Indexed(16 + 36 * r + 6 * g + b)
}

/// The text cut or padded to exactly this many columns.
pub(super) fn fit(text: &str, columns: usize) -> String {
    let width = |c: char| c.width().unwrap_or(0);
    let cut = text.chars().map(width).sum::<usize>() > columns;
    let (mut fitted, mut left) = (String::new(), columns);
    for c in text.chars() {
        if width(c) + usize::from(cut) > left {
            break;
        }
        fitted.push(c);
        left -= width(c);
    }
    if cut && left > 0 {
        fitted.push('…');
        left -= 1;
    }
    fitted + &" ".repeat(left)
}
