//! Seeded mazes with rooms and loops.
//!
//! Junctions stand at odd columns and rows. Rooms are cleared first, then walls between junctions
//! fall in random order wherever they join two regions (Kruskal's method), then some more fall.

use arena_client::hunt::{Cell, Heading, Item};

use super::{MAX_SIDE, Maze};
use crate::{Chance, Problem, frame::Pos};

/// The order in which items are dealt, so that a small maze gets the ones that matter most.
const DECK: &[u8] = b"aHAaRMVaTCHAa";
const MIN_SIDE: usize = 5;

/// What kind of maze to make.
#[derive(Clone, Copy, Debug)]
pub struct Blueprint {
    /// Columns, the border included.
    pub width: usize,
    /// Rows, the border included.
    pub height: usize,
    /// The percentage of needless walls to knock through, each making a loop.
    pub loops: u32,
    /// How many rooms to clear; `None` suits the size.
    pub rooms: Option<usize>,
    /// How many items to lay; `None` suits the size. A symmetric maze rounds up to pairs.
    pub items: Option<usize>,
    /// Whether the maze looks the same after half a turn.
    pub symmetric: bool,
}

impl Default for Blueprint {
    fn default() -> Self {
        Self { width: 25, height: 19, loops: 25, rooms: None, items: None, symmetric: false }
    }
}

/// Makes the connected maze that this seed fixes.
pub fn generate(blueprint: &Blueprint, seed: u64) -> Result<Maze, Problem> {
    let Blueprint { width, height, symmetric, .. } = *blueprint;
    if [width, height].iter().any(|side| !(MIN_SIDE..=MAX_SIDE).contains(side)) {
        let fix = format!("use a width and a height from {MIN_SIDE} to {MAX_SIDE}");
        return Err(Problem::new(format!("cannot make a maze of {width} × {height}"), fix));
    }
    // Junctions need odd sides. An even side gets its extra line by stretching, at the end.
    let odd = |side: usize| side - (1 - side % 2);
    let mut chance = Chance::new(seed, 0);
    let mut site = Site::new(odd(width), odd(height), symmetric);
    let rooms = blueprint.rooms.unwrap_or(width * height / if symmetric { 240 } else { 120 });
    for _ in 0..rooms.min(width * height) {
        site.clear_room(&mut chance);
    }
    site.knock_through(blueprint.loops, &mut chance);
    let mut cells = site.stretched(width, height);
    lay_items(&mut cells, blueprint, &mut chance)?;
    Ok(Maze::from_cells(width, cells))
}

/// A maze being dug, with its floor cells grouped into connected regions.
struct Site {
    width: i32,
    height: i32,
    symmetric: bool,
    open: Vec<bool>,
    /// Union-find over cells.
    parent: Vec<usize>,
}

impl Site {
    fn new(width: usize, height: usize, symmetric: bool) -> Self {
        let area = width * height;
        let open = (0..area).map(|i| i % width % 2 == 1 && i / width % 2 == 1).collect();
        Self {
            width: width as i32,
            height: height as i32,
            symmetric,
            open,
            parent: (0..area).collect(),
        }
    }

    fn index(&self, at: Pos) -> usize {
        (at.y * self.width + at.x) as usize
    }

    fn region(&mut self, at: Pos) -> usize {
        let mut index = self.index(at);
        while self.parent[index] != index {
            self.parent[index] = self.parent[self.parent[index]];
            index = self.parent[index];
        }
        index
    }

    fn dig(&mut self, at: Pos) {
        let twin = Pos { x: self.width - 1 - at.x, y: self.height - 1 - at.y };
        for at in [at, twin].into_iter().take(1 + usize::from(self.symmetric)) {
            let index = self.index(at);
            self.open[index] = true;
            for beside in Heading::ALL.map(|heading| at.towards(heading, 1)) {
                if self.open[self.index(beside)] {
                    let (ours, theirs) = (self.region(at), self.region(beside));
                    self.parent[ours] = theirs;
                }
            }
        }
    }

    fn clear_room(&mut self, chance: &mut Chance) {
        let mut span = |side: i32| {
            let junctions = side as u32 / 2;
            let length = (2 + chance.below(2)).min(junctions);
            let first = 2 * chance.below(junctions - length + 1) as i32 + 1;
            first..first + 2 * length as i32 - 1
        };
        let (columns, rows) = (span(self.width), span(self.height));
        for y in rows {
            for x in columns.clone() {
                self.dig(Pos { x, y });
            }
        }
    }

    fn knock_through(&mut self, loops: u32, chance: &mut Chance) {
        let inner =
            (1..self.height - 1).flat_map(|y| (1..self.width - 1).map(move |x| Pos { x, y }));
        let mut walls: Vec<Pos> = inner.filter(|at| (at.x + at.y) % 2 == 1).collect();
        chance.shuffle(&mut walls);
        for &wall in &walls {
            let across = if wall.x % 2 == 0 { Heading::East } else { Heading::South };
            if self.region(wall.towards(across, 1)) != self.region(wall.towards(across, -1)) {
                self.dig(wall);
            }
        }
        walls.retain(|&wall| !self.open[self.index(wall)]);
        let share = (walls.len() * loops.min(100) as usize).div_ceil(100);
        for &wall in &walls[..share.div_ceil(1 + usize::from(self.symmetric))] {
            self.dig(wall);
        }
    }

    /// The cells at the size asked for, repeating the middle line of a side that is one short.
    fn stretched(&self, width: usize, height: usize) -> Vec<Cell> {
        let squeeze = |n: usize, wanted: usize, dug: i32| {
            n as i32 - i32::from(wanted as i32 > dug && n as i32 > dug / 2)
        };
        let cell = |i: usize| {
            let x = squeeze(i % width, width, self.width);
            let y = squeeze(i / width, height, self.height);
            if self.open[self.index(Pos { x, y })] { Cell::Empty } else { Cell::Wall }
        };
        (0..width * height).map(cell).collect()
    }
}

fn lay_items(
    cells: &mut [Cell],
    blueprint: &Blueprint,
    chance: &mut Chance,
) -> Result<(), Problem> {
    let copies = 1 + usize::from(blueprint.symmetric);
    let mut spots: Vec<usize> =
        (0..cells.len() / copies).filter(|&i| cells[i] == Cell::Empty).collect();
    let room = spots.len() * copies;
    let items = blueprint.items.unwrap_or(room / 18);
    if items > room {
        let fix = format!("ask for at most {room} items, or for a larger maze");
        return Err(Problem::new(format!("{items} items do not fit in this maze"), fix));
    }
    chance.shuffle(&mut spots);
    let deck = DECK.iter().filter_map(|&letter| Item::from_letter(letter.into())).cycle();
    for (&spot, item) in spots.iter().zip(deck).take(items.div_ceil(copies)) {
        cells[spot] = Cell::Item(item);
        if blueprint.symmetric {
            cells[cells.len() - 1 - spot] = Cell::Item(item);
        }
    }
    Ok(())
}
