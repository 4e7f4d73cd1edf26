//! An agent's drawing, laid on the board. Both views show just this.

use std::collections::BTreeMap;

use arena_games::{
    Seat,
    frame::{Field, Frame, Pos},
};
use arena_host::{
    drawing::{Colour, Drawing, Stance},
    replay::Playback,
};

/// The most columns and rows of a blank board.
const LARGEST_BLANK: i32 = 64;

/// A drawing whose cells are positions on the board: the field, or else the first grid, or else a
/// blank one.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sketch {
    pub drawing: Drawing,
    /// The columns and rows of the board. A blank one is just large enough.
    pub size: (i32, i32),
    /// How many cells were dropped, because they lie off the board.
    pub dropped: usize,
}

/// The position whose answers are shown at the cursor. Nobody has answered at the latest one, so
/// there the answers that led to it stay.
pub(crate) fn answered_position(playback: &Playback) -> usize {
    playback.position().min(playback.last_position().saturating_sub(1))
}

impl Sketch {
    /// What to show for a seat at the cursor, where a spectator sees `frame`.
    pub fn at_cursor(playback: &mut Playback, frame: &Frame, seat: Seat) -> Option<Self> {
        let (position, answered) = (playback.position(), answered_position(playback));
        let drawing = playback.drawing_at(answered, seat)?;
        if answered == position || frame.field().is_none_or(|field| field.axes.is_some()) {
            return Some(Self::place(drawing, frame, seat));
        }
        // It lies around the cell in which the agent stood when it drew.
        playback.seek(answered);
        let earlier = playback.now().game().frame(None);
        playback.seek(position);
        Some(Self::place(drawing, &earlier, seat))
    }

    fn place(drawing: Drawing, frame: &Frame, seat: Seat) -> Self {
        let stance = drawing.stance.unwrap_or(Stance::RADAR);
        let size = match (frame.field(), frame.grid()) {
            (Some(field), _) => Some((field.terrain.width, field.terrain.height)),
            (None, grid) => grid.map(|grid| (grid.columns.len() as i32, grid.rows.len() as i32)),
        };
        let (width, height) = size.unwrap_or((LARGEST_BLANK, LARGEST_BLANK));
        let (field, mut used, mut dropped) = (frame.field(), (0, 0), 0);
        let mut position = |cell: Pos| {
            let at = field.map_or(Some(cell), |field| on_field(field, seat, stance, cell));
            let at = at.filter(|at| (0..width).contains(&at.x) && (0..height).contains(&at.y));
            match at {
                Some(at) => used = (used.0.max(at.x + 1), used.1.max(at.y + 1)),
                None => dropped += 1,
            }
            at
        };
        let mut paths = Vec::new();
        for (colour, cells) in drawing.paths {
            let placed: Vec<_> = cells.into_iter().map(&mut position).collect();
            let pieces = placed.split(Option::is_none).filter(|piece| !piece.is_empty());
            paths.extend(pieces.map(|piece| (colour, piece.iter().flatten().copied().collect())));
        }
        let drawing = Drawing {
            marks: moved(drawing.marks, &mut position),
            heat: moved(drawing.heat, &mut position),
            labels: moved(drawing.labels, &mut position),
            paths,
            ..drawing
        };
        Self { drawing, size: size.unwrap_or(used), dropped }
    }
}

fn moved<T>(cells: BTreeMap<Pos, T>, mut to: impl FnMut(Pos) -> Option<Pos>) -> BTreeMap<Pos, T> {
    cells.into_iter().filter_map(|(cell, value)| Some((to(cell)?, value))).collect()
}

fn on_field(field: &Field, seat: Seat, stance: Stance, cell: Pos) -> Option<Pos> {
    if let Some(axes) = field.axes {
        return Some(axes.position(cell));
    }
    let token = field.tokens.iter().find(|token| token.seat == seat)?;
    let ((dx, dy), (x, y)) = (stance.forward, (cell.x - stance.at.x, cell.y - stance.at.y));
    let ahead = x * dx + y * dy;
    let right = if stance.is_y_up { x * dy - y * dx } else { y * dx - x * dy };
    let (dx, dy) = token.heading?.delta();
    Some(Pos { x: token.at.x + ahead * dx - right * dy, y: token.at.y + ahead * dy + right * dx })
}

pub(crate) fn rgb(colour: Colour) -> [u8; 3] {
    match colour {
        Colour::Red => [255, 95, 95],
        Colour::Orange => [255, 175, 95],
        Colour::Yellow => [255, 255, 95],
        Colour::Green => [95, 255, 135],
        Colour::Blue => [95, 175, 255],
        Colour::Purple => [215, 135, 255],
        Colour::White => [255, 255, 255],
        Colour::Grey => [175, 175, 175],
    }
}

#[cfg(test)]
mod tests {
    use arena_games::frame::{Content, Heading, Panel, Terrain, Token};

    use super::*;

    fn at((x, y): (i32, i32)) -> Pos {
        Pos { x, y }
    }

    fn path(frame: &Frame, stance: Option<Stance>, cells: &[(i32, i32)]) -> Sketch {
        let paths = vec![(Colour::Red, cells.iter().copied().map(at).collect())];
        Sketch::place(Drawing { stance, paths, ..Drawing::default() }, frame, Seat::from_index(0))
    }

    fn pieces(sketch: &Sketch) -> Vec<Vec<(i32, i32)>> {
        let piece = |(_, cells): &(_, Vec<Pos>)| cells.iter().map(|at| (at.x, at.y)).collect();
        sketch.drawing.paths.iter().map(piece).collect()
    }

    #[test]
    fn two_ahead_and_one_to_the_left_is_the_same_cell_in_any_coordinates() {
        let stance = |forward, is_y_up| Some(Stance { at: at((10, 20)), forward, is_y_up });
        let spellings = [
            (None, (2, 1)),
            (stance((1, 0), false), (12, 19)),
            (stance((0, -1), false), (9, 18)),
            (stance((0, 1), true), (9, 22)),
            (stance((-1, 0), true), (8, 19)),
        ];
        for (heading, expected) in Heading::ALL.into_iter().zip([(3, 2), (6, 3), (5, 6), (2, 5)]) {
            let mut field = Field::empty(Terrain::open(9, 9).into());
            let (seat, heading) = (Seat::from_index(0), Some(heading));
            field.tokens.push(Token { seat, at: at((4, 4)), heading });
            let panels = vec![Panel::new("", Content::Field(field))];
            let frame = Frame { panels, ..Frame::default() };
            for (stance, cell) in spellings {
                assert_eq!(pieces(&path(&frame, stance, &[cell])), [[expected]], "{stance:?}");
            }
        }
    }

    #[test]
    fn a_path_breaks_where_it_leaves_the_board_and_a_blank_board_fits_the_rest() {
        let sketch = path(&Frame::default(), None, &[(0, 0), (5, 0), (-1, 0), (64, 1), (1, 2)]);
        assert_eq!(pieces(&sketch), [vec![(0, 0), (5, 0)], vec![(1, 2)]]);
        assert_eq!((sketch.size, sketch.dropped), ((6, 3), 2));
    }
}
