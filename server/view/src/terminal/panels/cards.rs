//! Playing cards.

use arena_games::frame::Card;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::Lines;
use crate::terminal::theme::{self, Theme, fit};

const CARD_WIDTH: usize = 5;

pub(super) fn lines(title: &str, hand: &[Card], width: usize, theme: Theme) -> Lines {
    let face = |card: &Card| {
        let (text, colour) = match card {
            Card::FaceDown => ("░░░".to_owned(), theme::WALL),
            Card::FaceUp { rank, suit: None } => (fit(&format!("{rank:^3}"), 3), theme::TEXT),
            Card::FaceUp { rank, suit: Some(suit) } => (
                format!("{}{}", fit(rank, 2), suit.symbol()),
                if suit.is_red() { theme::DANGER } else { theme::TEXT },
            ),
        };
        [theme.faint("│"), Span::styled(text, theme.fg(colour).bold()), theme.faint("│")]
    };
    let mut lines = vec![theme.faint(fit(title, title.width().min(width))).into()];
    for row in hand.chunks((width / CARD_WIDTH).max(1)) {
        lines.extend([
            theme.faint("╭───╮".repeat(row.len())).into(),
            row.iter().flat_map(face).collect::<Line<'_>>(),
            theme.faint("╰───╯".repeat(row.len())).into(),
        ]);
    }
    lines
}
