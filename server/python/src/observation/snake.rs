//! Snake, as seen from the agent's head, with north up.

use arena_client::{Message, hunt::Heading};
use serde::{Deserialize, Serialize};

use super::{byte, window};

const REACH: i32 = 5;
const SIDE: i32 = 2 * REACH + 1;
const WINDOW: usize = (SIDE * SIDE) as usize;
/// A greater distance is given as this.
const FAR: u8 = 15;

const OUTSIDE: u8 = 1;
const VITAMIN: u8 = 2;
const OWN_BODY: u8 = 3;
const RIVAL_HEAD: u8 = 4;
const RIVAL_BODY: u8 = 5;
const RIVAL_TAIL: u8 = 6;

layout! {
    open: 4, up to 1;
    vitamin: 4, up to FAR;
    tail: 4, up to FAR;
    rival: 4, up to FAR;
    length: 1, up to 255;
    rival_length: 1, up to 255;
    target: 1, up to 255;
    failed: 1, up to 1;
    map: WINDOW, up to RIVAL_TAIL;
}

type Cell = (i32, i32);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Encoder {
    id: u16,
    size: Cell,
    target: u16,
    vitamin: Option<Cell>,
    /// The cells of every snake, each from its head on, with the ID of their snake.
    cells: Vec<(u16, Cell)>,
    failed: bool,
}

impl Encoder {
    pub fn target(&self) -> u16 {
        self.target
    }

    pub fn read(&mut self, message: Message<'_>) {
        (self.vitamin, self.failed) = (None, false);
        self.cells.clear();
        for line in message.lines() {
            let mut numbers = line.fields::<u16>();
            let id = if matches!(line.tag(), 'I' | 's') { numbers.next().unwrap_or(0) } else { 0 };
            let mut cell = || Some((numbers.next()?.into(), numbers.next()?.into()));
            match line.tag() {
                'I' => {
                    (self.id, self.size) = (id, cell().unwrap_or_default());
                    self.target = numbers.next().unwrap_or(0);
                }
                'v' => self.vitamin = cell(),
                's' => self.cells.extend(std::iter::from_fn(cell).map(|cell| (id, cell))),
                'f' => self.failed = true,
                _ => {}
            }
        }
    }

    pub fn write(&self, bytes: &mut [u8]) {
        let out = Fields::new(bytes);
        let snakes = self.cells.chunk_by(|left, right| left.0 == right.0);
        let rivals = snakes.clone().filter(|snake| snake[0].0 != self.id);
        *out.rival_length = [byte(rivals.clone().map(<[_]>::len).max().unwrap_or(0))];
        (*out.target, *out.failed) = ([byte(self.target.into())], [self.failed.into()]);
        let Some(own) = snakes.clone().find(|snake| snake[0].0 == self.id) else { return };
        let head = own[0].1;
        *out.length = [byte(own.len())];
        *out.vitamin = way_to_the_nearest(head, self.vitamin.into_iter());
        *out.rival = way_to_the_nearest(head, rivals.clone().map(|snake| snake[0].1));
        *out.tail = way_to_the_nearest(head, rivals.filter_map(|it| Some(it[1..].last()?.1)));

        for (slot, (right, down)) in out.map.iter_mut().zip(window(REACH)) {
            let is_inside = (0..self.size.0).contains(&(head.0 + right))
                && (0..self.size.1).contains(&(head.1 + down));
            *slot = if is_inside { 0 } else { OUTSIDE };
        }
        let place = |(right, down): Cell| ((down + REACH) * SIDE + right + REACH) as usize;
        let mut mark = |(x, y): Cell, code| {
            let offset = (x - head.0, y - head.1);
            if offset.0.abs().max(offset.1.abs()) <= REACH {
                out.map[place(offset)] = code;
            }
        };
        self.vitamin.into_iter().for_each(|cell| mark(cell, VITAMIN));
        for snake in snakes {
            for (index, &(id, cell)) in snake.iter().enumerate() {
                let code = match index {
                    _ if id == self.id => OWN_BODY,
                    0 => RIVAL_HEAD,
                    _ if index + 1 == snake.len() => RIVAL_TAIL,
                    _ => RIVAL_BODY,
                };
                mark(cell, code);
            }
        }
        *out.open = Heading::ALL
            .map(|way| matches!(out.map[place(way.delta())], 0 | VITAMIN | RIVAL_TAIL).into());
    }
}

/// How far north, east, south and west it is. Among equals the first counts.
fn way_to_the_nearest(from: Cell, cells: impl Iterator<Item = Cell>) -> [u8; 4] {
    let offsets = cells.map(|(x, y)| (x - from.0, y - from.1));
    let (right, down) = offsets.min_by_key(|(x, y)| x.abs() + y.abs()).unwrap_or_default();
    [-down, right, down, -right].map(|steps| steps.clamp(0, FAR.into()) as u8)
}
