//! Agents for Snake.

use std::collections::VecDeque;

use arena_client::{Message, hunt::Heading};
use rand::{SeedableRng, seq::SliceRandom};
use rand_chacha::ChaCha8Rng;

use crate::{Bot, Bundled, Constant, Make, Roster};

pub(crate) const ROSTER: Roster = Roster {
    game: "snake",
    agents: &[
        Bundled {
            name: "idle",
            about: "never turns",
            make: Make::FromSeed(|_| Box::new(Constant('N'))),
        },
        Bundled {
            name: "greedy",
            about: "heads straight for the vitamin",
            make: Make::FromSeed(|seed| Snake::boxed(greedy, seed)),
        },
        Bundled {
            name: "searcher",
            about: "searches for routes, and hunts tails",
            make: Make::FromSeed(|seed| Snake::boxed(searching, seed)),
        },
    ],
    first_rival: "greedy",
    demo: &["searcher", "greedy", "searcher", "greedy"],
};

type Cell = (i32, i32);
const FAR: i32 = 10_000;

fn step((x, y): Cell, heading: Heading) -> Cell {
    (x + heading.delta().0, y + heading.delta().1)
}

#[derive(Debug, Default)]
struct Board {
    id: i32,
    width: i32,
    height: i32,
    vitamin: Option<Cell>,
    /// Each from the head on.
    own: Vec<Cell>,
    rivals: Vec<Vec<Cell>>,
    taken: Vec<bool>,
}

impl Board {
    fn read(&mut self, message: Message<'_>) {
        (self.vitamin, self.own, self.rivals) = Default::default();
        for line in message.lines() {
            let numbers: Vec<i32> = line.fields::<u16>().map(i32::from).collect();
            match (line.tag(), &numbers[..]) {
                ('I', &[id, width, height, ..]) => {
                    (self.id, self.width, self.height) = (id, width.min(1024), height.min(1024))
                }
                ('v', &[x, y, ..]) => self.vitamin = Some((x, y)),
                ('s', [id, cells @ ..]) if cells.len() >= 2 => {
                    let body = cells.chunks_exact(2).map(|xy| (xy[0], xy[1])).collect();
                    if *id == self.id { self.own = body } else { self.rivals.push(body) }
                }
                _ => {}
            }
        }
        let mut taken = vec![false; (self.width * self.height) as usize];
        self.rivals
            .iter()
            .flatten()
            .chain(&self.own)
            .filter_map(|&cell| self.index(cell))
            .for_each(|index| taken[index] = true);
        self.taken = taken;
    }

    fn index(&self, (x, y): Cell) -> Option<usize> {
        ((0..self.width).contains(&x) && (0..self.height).contains(&y))
            .then(|| (y * self.width + x) as usize)
    }

    fn is_free(&self, cell: Cell) -> bool {
        self.index(cell).is_some_and(|index| !self.taken[index])
    }

    /// Breadth-first search through free cells. A taken cell can be reached, but not passed.
    fn distances(&self, sources: impl IntoIterator<Item = Cell>) -> impl Fn(Cell) -> i32 {
        let mut steps = vec![FAR; self.taken.len()];
        let mut queue: VecDeque<(Cell, i32)> = sources.into_iter().map(|cell| (cell, 0)).collect();
        while let Some((cell, distance)) = queue.pop_front() {
            let Some(index) = self.index(cell).filter(|&index| steps[index] == FAR) else {
                continue;
            };
            steps[index] = distance;
            if distance == 0 || !self.taken[index] {
                queue.extend(Heading::ALL.map(|heading| (step(cell, heading), distance + 1)));
            }
        }
        move |cell| self.index(cell).map_or(FAR, |index| steps[index])
    }
}

/// Says how good it is to move the head to each of four cells.
type Strategy = fn(&Board, [Cell; 4]) -> [i32; 4];

/// The nearer the vitamin, the better, whatever is in the way.
fn greedy(board: &Board, moves: [Cell; 4]) -> [i32; 4] {
    moves.map(|to| {
        let (x, y) = board.vitamin.unwrap_or(to);
        if board.is_free(to) { -(x - to.0).abs() - (y - to.1).abs() } else { -FAR }
    })
}

/// The same, by real routes. It goes for the vitamin if it can win the race, and otherwise lies in
/// wait for a tail, near the middle, where the next vitamin will be nearest.
fn searching(board: &Board, moves: [Cell; 4]) -> [i32; 4] {
    let theirs = board.distances(board.rivals.iter().map(|body| body[0]));
    moves.map(|to| value_by_routes(board, to, &theirs))
}

/// `theirs` gives the distance of a cell from the nearest rival's head.
fn value_by_routes(board: &Board, to: Cell, theirs: impl Fn(Cell) -> i32) -> i32 {
    let tails = || {
        board
            .rivals
            .iter()
            .filter(|body| body.len() > 1)
            .map(|body| (body[body.len() - 1], body[body.len() - 2]))
    };
    // If the tail's owner moves first the cell is free, so going for a tail is never blocked.
    if tails().any(|(tail, _)| tail == to) {
        return FAR;
    }
    if !board.is_free(to) {
        return -FAR;
    }
    let ours = board.distances([to]);
    let cells = (0..board.height).flat_map(|y| (0..board.width).map(move |x| (x, y)));
    let is_cramped =
        cells.filter(|&cell| board.is_free(cell) && ours(cell) < FAR).count() <= board.own.len();
    let plan = match board.vitamin.filter(|&vitamin| ours(vitamin) < theirs(vitamin)) {
        Some(vitamin) => 1000 - ours(vitamin),
        // After this turn, a rival's tail will be where its last cell but one is now.
        None => {
            -2 * tails().map(|(_, next)| ours(next)).min().unwrap_or(0).min(6)
                - (to.0 - board.width / 2).abs()
                - (to.1 - board.height / 2).abs()
        }
    };
    plan - 2000 * i32::from(is_cramped)
}

struct Snake {
    strategy: Strategy,
    board: Board,
    chance: ChaCha8Rng,
}

impl Snake {
    fn boxed(strategy: Strategy, seed: u64) -> Box<dyn Bot> {
        Box::new(Self {
            strategy,
            board: Board::default(),
            chance: ChaCha8Rng::seed_from_u64(seed),
        })
    }
}

impl Bot for Snake {
    fn answer(&mut self, message: Message<'_>, action: &mut String) {
        self.board.read(message);
        let head = self.board.own.first().copied().unwrap_or_default();
        let mut headings = Heading::ALL;
        headings.shuffle(&mut self.chance);
        let values = (self.strategy)(&self.board, headings.map(|heading| step(head, heading)));
        let best = headings.into_iter().zip(values).max_by_key(|&(_, value)| value);
        action.push(crate::compass_letter(best.map_or(Heading::North, |(heading, _)| heading)));
    }
}
