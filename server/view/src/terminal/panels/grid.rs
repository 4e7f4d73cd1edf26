//! A grid of pieces. Brackets mark a change, and angle brackets the squares of a chosen move.

use std::collections::{HashMap, HashSet};

use arena_games::frame::{Grid, Mark, Piece, Pos, Square};
use ratatui::{
    style::Style,
    text::{Line, Span},
};
use unicode_width::UnicodeWidthStr;

use super::{Lines, Titled, sketched::Sketched};
use crate::terminal::theme::{self, Theme, fit};

/// The most columns for a glyph, and for the name of a row or a column.
const WIDEST_GLYPH: usize = 5;
const WIDEST_NAME: usize = 7;

/// How much room a square takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scale {
    Large,
    Ruled,
    Plain,
    /// There is no room for brackets, so a mark is reversed text.
    Tight,
}

impl Scale {
    pub const ALL: [Self; 4] = [Self::Large, Self::Ruled, Self::Plain, Self::Tight];
}

fn widest<'a>(texts: impl Iterator<Item = &'a String>, most: usize) -> usize {
    texts.map(|text| text.width()).max().unwrap_or(0).min(most)
}

fn centred(text: &str, columns: usize) -> String {
    let indent = columns.saturating_sub(text.width()) / 2;
    " ".repeat(indent) + &fit(text, columns - indent)
}

fn piece_style(piece: &Piece, theme: Theme) -> Style {
    if let Some(fill) = piece.fill.map(theme::cube) {
        return theme.fg(fill).patch(theme.bg(fill));
    }
    theme.fg(piece.owner.map_or(theme::TEXT, |seat| theme.seat(seat))).bold()
}

struct Painter<'a> {
    grid: &'a Grid,
    squares: HashMap<Pos, &'a Square>,
    holes: HashSet<Pos>,
    sketched: Option<Sketched<'a>>,
    scale: Scale,
    theme: Theme,
    /// The widths of a glyph, a square and a row's name.
    glyph: usize,
    square: usize,
    margin: usize,
}

pub(super) fn lines((title, grid, drawing): Titled<'_>, scale: Scale, theme: Theme) -> Lines {
    // A board with pieces keeps its size, and a blank one makes room for its labels.
    let labels =
        drawing.iter().filter(|_| grid.pieces.is_empty()).flat_map(|it| it.labels.values());
    let glyphs = grid.pieces.iter().map(|piece| &piece.glyph);
    let glyph = widest(glyphs.chain(labels), WIDEST_GLYPH).max(1);
    let name = widest(grid.columns.iter(), WIDEST_NAME);
    let square = match scale {
        Scale::Large => (glyph + 6).max(name),
        Scale::Ruled if grid.block.is_none() => (glyph + 2).max(name),
        Scale::Ruled | Scale::Plain => (glyph + 2).max(name + 1),
        Scale::Tight => (glyph + 1).max(name.min(3)),
    };
    let painter = Painter {
        grid,
        squares: grid.squares.iter().map(|square| (square.at, square)).collect(),
        holes: grid.holes.iter().copied().collect(),
        sketched: drawing.map(|drawing| Sketched::new(drawing, theme)),
        scale,
        theme,
        glyph,
        square,
        margin: widest(grid.rows.iter(), WIDEST_NAME) + 1,
    };
    let names = painter.names(name);
    let width = names.width().max(title.width().min(23));
    let mut lines = vec![theme.faint(centred(title, width)).into()];
    for y in 0..=grid.rows.len() {
        if painter.is_ruled_at(y, grid.rows.len(), grid.block.map(|(_, rows)| rows)) {
            lines.push(painter.rule(y));
        }
        let parts = if scale == Scale::Large { -1..=1 } else { 0..=0 };
        lines.extend(parts.filter(|_| y < grid.rows.len()).map(|part| painter.row(y, part)));
    }
    lines.push(names);
    lines
}

impl Painter<'_> {
    fn has_boxes(&self) -> bool {
        matches!(self.scale, Scale::Large | Scale::Ruled)
    }

    /// Whether a line comes before this one of so many columns or rows.
    fn is_ruled_at(&self, index: usize, count: usize, block: Option<usize>) -> bool {
        match block {
            Some(block) => {
                index.is_multiple_of(block) && (self.has_boxes() || !index.is_multiple_of(count))
            }
            None => self.has_boxes(),
        }
    }

    /// One line across the grid, from what is on each line between columns and what is in each column.
    fn across(
        &self,
        name: &str,
        border: impl Fn(usize) -> &'static str,
        column: impl Fn(usize) -> Vec<Span<'static>>,
    ) -> Line<'static> {
        let (count, block) = (self.grid.columns.len(), self.grid.block.map(|(columns, _)| columns));
        let indent = " ".repeat((self.margin - 1).saturating_sub(name.width()));
        let name = fit(&(indent + name), self.margin - 1) + " ";
        let mut spans = vec![self.theme.faint(name)];
        for x in 0..=count {
            if self.is_ruled_at(x, count, block) {
                spans.push(Span::styled(border(x), self.theme.fg(theme::WALL)));
            }
            spans.extend((x < count).then(|| column(x)).into_iter().flatten());
        }
        Line::from(spans)
    }

    fn names(&self, widest: usize) -> Line<'static> {
        let would_touch = self.scale == Scale::Tight && widest >= self.square;
        let name = |x: usize| if would_touch && x % 2 == 1 { "" } else { &self.grid.columns[x] };
        self.across("", |_| " ", |x| vec![self.theme.faint(centred(name(x), self.square))])
    }

    fn rule(&self, y: usize) -> Line<'static> {
        const JOINTS: [[&str; 3]; 3] = [["┌", "┬", "┐"], ["├", "┼", "┤"], ["└", "┴", "┘"]];
        let part = |index: usize, count: usize| usize::from(index > 0) + index / count.max(1);
        let joints = JOINTS[part(y, self.grid.rows.len())];
        let line = Span::styled("─".repeat(self.square), self.theme.fg(theme::WALL));
        self.across("", |x| joints[part(x, self.grid.columns.len())], |_| vec![line.clone()])
    }

    /// `part` is -1, 0 or 1 for the top, the middle or the bottom line of a row.
    fn row(&self, y: usize, part: i32) -> Line<'static> {
        let name = if part == 0 { &self.grid.rows[y] } else { "" };
        let square = |x: usize| {
            let at = Pos { x: x as i32, y: y as i32 };
            let spans = self.paint(at, part == 0);
            match &self.sketched {
                Some(sketched) => sketched.over(spans, at, part, self.scale == Scale::Large),
                None => spans,
            }
        };
        self.across(name, |_| "│", square)
    }

    fn paint(&self, at: Pos, is_middle: bool) -> Vec<Span<'static>> {
        let (theme, square) = (self.theme, self.squares.get(&at));
        let is_boxed = self.has_boxes() && self.grid.block.is_none();
        if self.holes.contains(&at) {
            let filling = if is_boxed { "░" } else { " " };
            return vec![Span::styled(filling.repeat(self.square), theme.fg(theme::BAR))];
        }
        let mark = square.and_then(|square| square.mark);
        let (floor, [open, close], colour) = match mark {
            Some(Mark::Changed) => (theme::LIT, ["[", "]"], theme::WARNING),
            Some(Mark::Chosen) => (theme::AIMED, ["<", ">"], theme::GOOD),
            Some(Mark::Picked) => (theme::AIMED, ["{", "}"], theme::GOOD),
            Some(Mark::Offered) => (theme::LIT, ["(", ")"], theme::GOOD),
            None => (theme::FLOOR, [" ", " "], theme::FAINT),
        };
        let piece = square.and_then(|square| self.grid.pieces.get(square.piece?));
        let fill = piece.and_then(|piece| piece.fill);
        // The cursor must show on any piece, so it takes the place of a filling but for the glyph.
        let filling = fill.filter(|_| mark != Some(Mark::Chosen));
        let colour = if filling.is_some_and(|fill| fill != [0; 3]) { theme::INK } else { colour };
        let floor = theme.bg(filling.map_or(floor, theme::cube));
        let (glyph, style) = match piece {
            _ if !is_middle => return vec![Span::styled(" ".repeat(self.square), floor)],
            Some(piece) => (piece.glyph.as_str(), floor.patch(piece_style(piece, theme))),
            None => (if is_boxed { "" } else { "·" }, theme.fg(theme::WALL).patch(floor)),
        };
        if self.scale == Scale::Tight {
            let style = match mark {
                Some(_) if fill.is_some() => style.patch(theme.fg(colour)).reversed(),
                Some(Mark::Chosen) => style.reversed().underlined(),
                Some(_) => style.reversed(),
                None => style,
            };
            return vec![Span::styled(centred(glyph, self.square), style)];
        }
        let (spare, edge) = (self.square - self.glyph - 2, theme.fg(colour).patch(floor));
        vec![
            Span::styled(" ".repeat(spare / 2) + open, edge),
            Span::styled(centred(glyph, self.glyph), style),
            Span::styled(close.to_owned() + &" ".repeat(spare - spare / 2), edge),
        ]
    }
}

/// What each glyph stands for, unless it is its own name or a filling.
pub(super) fn legend<'a>(
    grids: impl Iterator<Item = &'a Grid>,
    width: usize,
    most_lines: usize,
    theme: Theme,
) -> Lines {
    let (mut listed, mut lines) = (HashSet::new(), Lines::new());
    for piece in grids.flat_map(|grid| grid.pieces.iter()) {
        if piece.glyph == piece.name
            || piece.fill.is_some()
            || !listed.insert((&piece.glyph, &piece.name))
        {
            continue;
        }
        let room = width.saturating_sub(piece.glyph.width() + 4).min(24);
        let entry = [
            Span::styled(format!(" {}", piece.glyph), piece_style(piece, theme)),
            theme.faint(format!(" {} ", fit(&piece.name, room).trim_end())),
        ];
        let (needed, is_last) = (entry[0].width() + entry[1].width(), lines.len() == most_lines);
        match lines.last_mut() {
            Some(line) if line.width() + needed < width => line.extend(entry),
            Some(line) if is_last => {
                line.push_span(theme.faint("…"));
                break;
            }
            _ => lines.push(Line::from_iter(entry)),
        }
    }
    lines
}
