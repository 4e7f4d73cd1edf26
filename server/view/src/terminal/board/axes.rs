//! The edge of a field that has coordinates, with their numbers.

use arena_games::frame::{Field, Pos};
use ratatui::{
    buffer::Buffer,
    layout::{Margin, Rect},
    widgets::{Block, BorderType, Widget},
};

use super::Window;
use crate::terminal::theme::{self, Theme};

/// The columns and rows that the edge takes.
pub(super) fn room(field: &Field) -> (u16, u16) {
    if field.axes.is_some() { (digits(field) + 2, 2) } else { (0, 0) }
}

fn digits(field: &Field) -> u16 {
    field.terrain.height.max(10).ilog10() as u16 + 1
}

/// What the edge leaves of an area.
pub(super) fn inside(field: &Field, area: Rect) -> Rect {
    let (across, down) = room(field);
    let (width, height) = (area.width.saturating_sub(across), area.height.saturating_sub(down));
    Rect::new(area.x + across.saturating_sub(1), area.y + down / 2, width, height)
}

pub(super) fn draw(field: &Field, window: Window, buffer: &mut Buffer, theme: Theme) {
    let Some(axes) = field.axes else { return };
    let (Window { area, zoom, first, columns, rows }, style) = (window, theme.fg(theme::FAINT));
    let edge = Block::bordered().border_type(BorderType::Rounded);
    edge.border_style(theme.fg(theme::WALL)).render(area.outer(Margin::new(1, 1)), buffer);
    let digits = digits(field);
    for row in 0..rows {
        let y = axes.coordinates(Pos { y: first.y + row, ..first }).y;
        let line = area.y + (zoom * row + (zoom - 1) / 2) as u16;
        buffer.set_string(area.x - 1 - digits, line, format!("{y:>0$}", digits.into()), style);
    }
    for column in 0..columns {
        let x = axes.coordinates(Pos { x: first.x + column, ..first }).x;
        let (text, left) = (x.to_string(), area.x + (2 * zoom * column + zoom - 1) as u16);
        // Numbers that would touch leave out the odd ones.
        if (zoom > 1 || x < 10 || x % 2 == 0) && left + text.len() as u16 <= area.right() {
            buffer.set_string(left, area.bottom(), text, style);
        }
    }
}
