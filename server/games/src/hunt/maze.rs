//! Maze files.

use std::sync::Arc;

use arena_client::hunt::{Cell, Heading};

use crate::{
    Problem, Source,
    frame::{Field, Pos, Terrain},
};

/// The most columns, and the most rows.
pub const MAX_SIDE: usize = 1024;

/// A valid maze: within the size limit, and with at least one floor cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Maze {
    terrain: Arc<Terrain>,
    /// Row by row; never an agent.
    cells: Vec<Cell>,
}

impl Maze {
    /// Reads a maze file.
    pub fn parse(source: &Arc<Source>) -> Result<Self, Problem> {
        let mut rows: Vec<Vec<Cell>> = Vec::new();
        let mut offset = 0;
        for line in source.text.split('\n') {
            let row = line.split(';').next().unwrap_or_default().trim_end_matches(' ');
            if !row.is_empty() {
                if rows.len() == MAX_SIDE {
                    return Err(too_large("rows").at(source, offset..offset));
                }
                rows.push(parse_row(row).map_err(|(problem, start, length)| {
                    problem.at(source, offset + start..offset + start + length)
                })?);
            }
            offset += line.len() + 1;
        }
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        for row in &mut rows {
            row.resize(width, Cell::Empty);
        }
        let cells = rows.concat();
        if cells.iter().all(|&cell| cell == Cell::Wall) {
            let fix = "draw rows with x for a wall and a space or a dot for floor";
            return Err(Problem::new("this maze has no floor", fix).at(source, 0..0));
        }
        Ok(Self::from_cells(width, cells))
    }

    pub(super) fn from_cells(width: usize, cells: Vec<Cell>) -> Self {
        let walls = cells.iter().map(|&cell| cell == Cell::Wall).collect();
        let terrain = Terrain { width: width as i32, height: (cells.len() / width) as i32, walls };
        Self { terrain: Arc::new(terrain), cells }
    }

    /// The size and the walls.
    pub fn terrain(&self) -> &Arc<Terrain> {
        &self.terrain
    }

    /// Every cell with its position, row by row.
    pub fn cells(&self) -> impl Iterator<Item = (Pos, Cell)> {
        self.terrain.positions().zip(self.cells.iter().copied())
    }

    /// The number of cells that are not wall.
    pub fn floor_count(&self) -> usize {
        self.terrain.walls.iter().filter(|&&wall| !wall).count()
    }

    /// The rows of a file that reads back as this maze.
    pub fn rows(&self) -> Vec<String> {
        let spell = |row: &[Cell]| {
            let mut text: String = row.iter().map(|cell| char::from(cell.to_byte())).collect();
            // A space at the end would be dropped.
            if text.ends_with(' ') {
                text.replace_range(text.len() - 1.., ".");
            }
            text
        };
        self.cells.chunks(self.terrain.width as usize).map(spell).collect()
    }

    /// The floor cells that cannot be walked to from the largest region, row by row.
    pub fn unreachable(&self) -> Vec<Pos> {
        let terrain = &self.terrain;
        let mut seen = terrain.walls.clone();
        let mut visit =
            |at: Pos| terrain.index(at).is_some_and(|i| !std::mem::replace(&mut seen[i], true));
        let (mut largest, mut rest) = (Vec::new(), Vec::new());
        for start in terrain.positions() {
            let mut region = if visit(start) { vec![start] } else { continue };
            let mut next = 0;
            while let Some(&at) = region.get(next) {
                region.extend(
                    Heading::ALL.map(|h| at.towards(h, 1)).into_iter().filter(|&n| visit(n)),
                );
                next += 1;
            }
            if region.len() > largest.len() {
                std::mem::swap(&mut region, &mut largest);
            }
            rest.append(&mut region);
        }
        rest.sort_unstable_by_key(|at| (at.y, at.x));
        rest
    }

    /// The maze with nobody in it, for drawing.
    pub fn field(&self) -> Field {
        let things = self.cells().filter_map(|(at, cell)| super::draw::thing(at, cell, None));
        Field { things: things.collect(), ..Field::empty(Arc::clone(&self.terrain)) }
    }
}

/// On failure, also gives the offset and length of the offending character.
fn parse_row(row: &str) -> Result<Vec<Cell>, (Problem, usize, usize)> {
    let parse = |(offset, symbol): (usize, char)| match symbol {
        _ if offset >= MAX_SIDE => Err((too_large("columns"), offset, symbol.len_utf8())),
        'x' | 'X' | '#' => Ok(Cell::Wall),
        ' ' | '.' => Ok(Cell::Empty),
        'H' | 'A' | 'a' | 'V' | 'M' | 'R' | 'T' | 'C' | 't' | 'c' => {
            Ok(Cell::from_byte(symbol as u8))
        }
        _ => Err((bad_symbol(symbol), offset, symbol.len_utf8())),
    };
    row.char_indices().map(parse).collect()
}

fn too_large(what: &str) -> Problem {
    let fix = format!("make the maze at most {MAX_SIDE} × {MAX_SIDE} cells");
    Problem::new(format!("this maze has more than {MAX_SIDE} {what}"), fix)
}

fn bad_symbol(symbol: char) -> Problem {
    match symbol {
        '\t' => Problem::new("a maze cannot contain a tab", "type one space for each floor cell"),
        '0'..='9' => Problem::new(
            format!("{symbol:?} is not a maze character"),
            "to choose where an agent starts, give its x and y in an [[agent]] table of the configuration",
        ),
        _ => Problem::new(
            format!("{symbol:?} (U+{:04X}) is not a maze character", symbol as u32),
            "use x for a wall, a space or a dot for floor, H A a V M R T C for items, \
             t c for armed traps, and ; before a comment",
        ),
    }
}
