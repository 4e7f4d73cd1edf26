//! A code, and a board of guesses for each agent.

use arena_games::frame::{PegBoard, Pegs};
use ratatui::text::{Line, Span};

use super::{GAP, Lines, Look, Sheet};
use crate::terminal::theme::{self, Theme, fit};

/// The columns for a row's number.
const MARGIN: usize = 4;
/// The rows for the code, the legend and the gaps between them and the boards.
const OTHER_ROWS: usize = 4;

/// The columns of a code peg with its gap, the columns of a key peg, and the rows of a guess.
type Size = (usize, usize, usize);
const SIZES: [Size; 5] = [(4, 2, 2), (4, 2, 1), (3, 1, 1), (2, 1, 1), (1, 1, 1)];

struct Painter<'a> {
    pegs: &'a Pegs,
    look: Look<'a>,
    size: Size,
}

/// With the largest pegs that fit, or else the smallest.
pub(super) fn sheet(pegs: &Pegs, width: usize, height: usize, look: Look<'_>) -> Sheet {
    let of_size = |size| Painter { pegs, look, size }.sheet(width, height);
    let fitting =
        SIZES.into_iter().map(of_size).find(|it| it.width() <= width && it.height() <= height);
    fitting.unwrap_or_else(|| of_size(SIZES[SIZES.len() - 1]))
}

fn key_peg(is_black: bool, columns: usize, theme: Theme) -> Span<'static> {
    let (glyph, colour) = if is_black { ("●", theme::INK) } else { ("○", theme::WHITE) };
    Span::styled(fit(glyph, columns), theme.fg(colour).patch(theme.bg(theme::WOOD)).bold())
}

impl Painter<'_> {
    fn board_width(&self) -> usize {
        let (peg, key, _) = self.size;
        (self.pegs.length * (peg + key) + usize::from(peg < 4) + key - 1).max(9)
    }

    fn sheet(&self, width: usize, height: usize) -> Sheet {
        let (mut sheet, theme, pegs) = (Sheet::default(), self.look.theme, self.pegs);
        let mut code = Line::from(theme.faint("the code  "));
        code.extend(self.code_pegs(pegs.code.as_deref().unwrap_or_default(), "?"));
        sheet.flow([vec![code, Line::default()]].into_iter(), width);

        // A board that is too tall loses its empty rows, and then has its latest guess at the top.
        let room = height.saturating_sub(OTHER_ROWS + 1);
        let used = pegs.boards.iter().map(|it| it.guesses.len()).max().unwrap_or(0);
        let mut rows: Vec<usize> = (0..pegs.rows.min(room.max(used + 1))).collect();
        if rows.len() > room {
            rows.reverse();
        }
        let across = ((width + GAP).saturating_sub(MARGIN) / (self.board_width() + GAP)).max(1);
        let across = pegs.boards.len().div_ceil(pegs.boards.len().div_ceil(across).max(1));
        for boards in pegs.boards.chunks(across.max(1)) {
            sheet.flow([self.side_by_side(boards, &rows)].into_iter(), width);
        }
        let legend = vec![
            key_peg(true, 2, theme),
            theme.faint(" black: right place  "),
            key_peg(false, 2, theme),
            theme.faint(" white: wrong place"),
        ];
        sheet.flow([vec![Line::from(legend)]].into_iter(), width);
        sheet
    }

    fn side_by_side(&self, boards: &[PegBoard], rows: &[usize]) -> Lines {
        let (theme, width) = (self.look.theme, self.board_width());
        let line = |margin: String, part: &dyn Fn(&PegBoard) -> Line<'static>| {
            let mut line = Line::from(theme.faint(format!("{margin:>0$} ", MARGIN - 1)));
            for (index, board) in boards.iter().enumerate() {
                let before = MARGIN + index * (width + GAP) - line.width();
                line.push_span(" ".repeat(before));
                line.extend(part(board));
            }
            line
        };
        let name = |board: &PegBoard| {
            let name = self.look.names.get(board.seat.index()).copied().unwrap_or("you");
            let style = theme.fg(theme.seat(board.seat)).bold();
            Span::styled(fit(&format!("{} {name}", board.seat), width), style).into()
        };
        let mut lines = vec![line(String::new(), &name)];
        for &row in rows {
            lines.push(line((row + 1).to_string(), &|board| self.row(board, row)));
            lines.extend((1..self.size.2).map(|_| Line::default()));
        }
        lines.extend((self.size.2 == 1).then(Line::default));
        lines
    }

    fn row(&self, board: &PegBoard, row: usize) -> Line<'static> {
        let (theme, (peg, key, _)) = (self.look.theme, self.size);
        let (mut spans, black, white) = match board.guesses.get(row) {
            Some(Some(guess)) => (self.code_pegs(&guess.colours, "·"), guess.black, guess.white),
            Some(None) => (self.code_pegs(&[], "-"), 0, 0),
            None if row == board.guesses.len() => (self.code_pegs(&board.draft, "·"), 0, 0),
            None => (self.code_pegs(&[], "·"), 0, 0),
        };
        let tray = match board.guesses.get(row) {
            Some(_) => theme.fg(theme::BAR).patch(theme.bg(theme::WOOD)),
            None => theme.fg(theme::WALL).patch(theme.bg(theme::FLOOR)),
        };
        spans.extend((peg < 4).then(|| Span::raw(" ")));
        spans.push(Span::styled(" ".repeat(key - 1), tray));
        spans.extend((0..self.pegs.length).map(|hole| match hole < black + white {
            true => key_peg(hole < black, key, theme),
            false => Span::styled(fit("·", key), tray),
        }));
        spans.into()
    }

    /// The pegs, with `empty` in the holes after them. Each has its letter.
    fn code_pegs(&self, colours: &[usize], empty: &str) -> Vec<Span<'static>> {
        let (theme, columns) = (self.look.theme, self.size.0.min(3));
        let hole = |hole: usize| {
            let (letter, style) = match colours.get(hole).map(|&kind| &self.look.legend[kind]) {
                Some(kind) => (kind.glyph.trim(), theme.chip(theme::cube(kind.colour))),
                None => (empty, theme.fg(theme::FAINT).patch(theme.bg(theme::FLOOR))),
            };
            let gap = Span::raw(" ".repeat(self.size.0 - columns));
            [Span::styled(format!("{letter:^columns$}"), style), gap]
        };
        (0..self.pegs.length).flat_map(hole).collect()
    }
}
