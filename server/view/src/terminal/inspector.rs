//! The lines that one agent received, printed and sent.

use arena_host::replay::Spoken;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthChar;

use super::theme::{self, Theme};

/// Long lines are broken, never cut: this is where a student looks for the exact bytes.
pub(super) fn lines(exchange: &[Spoken], theme: Theme, width: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for spoken in exchange {
        let (mark, text) = spoken.parts();
        let (text, colour) = match spoken {
            // Spaces count in a message, so they are made visible.
            Spoken::Received(_) => (text.replace(' ', "·"), theme::TEXT),
            Spoken::Sent(_) => (text.to_owned(), theme::GOOD),
            Spoken::Printed(_) => (text.to_owned(), theme::WARNING),
            Spoken::Remark(_) => (text.to_owned(), theme::DANGER),
        };
        for (index, piece) in break_up(&text, width.saturating_sub(3)).into_iter().enumerate() {
            let mark = theme.faint(format!(" {} ", if index == 0 { mark } else { " " }));
            lines.push(Line::from(vec![mark, Span::styled(piece, theme.fg(colour))]));
        }
    }
    lines
}

pub(super) fn break_up(text: &str, width: usize) -> Vec<String> {
    let (mut pieces, mut piece, mut used) = (Vec::new(), String::new(), 0);
    for c in text.chars() {
        let columns = c.width().unwrap_or(0);
        if used + columns > width && used > 0 {
            pieces.push(std::mem::take(&mut piece));
            used = 0;
        }
        piece.push(c);
        used += columns;
    }
    pieces.push(piece);
    pieces
}
