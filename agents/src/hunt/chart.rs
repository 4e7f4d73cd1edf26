//! A map built by dead reckoning, and routes across it.

use std::collections::VecDeque;

use arena_client::hunt::{Cell, Heading, Map, Percept};

use super::geometry::{Place, Pose};

/// The most places that one search looks at, which keeps a move quick in any maze.
const SEARCH_LIMIT: usize = 3000;
/// How far around the agent a map is copied.
const MAP_REACH: i32 = 64;

/// What is remembered of one place.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Square {
    /// What was last seen there, agents aside. `None` is unknown.
    pub cell: Option<Cell>,
    /// The turn when it was last seen.
    pub seen: u32,
}

/// A square grid centred on the origin, which doubles when the agent sees past its edge.
#[derive(Clone, Debug)]
pub(super) struct Chart {
    radius: i32,
    squares: Vec<Square>,
}

impl Chart {
    pub fn new() -> Self {
        Self::with_radius(16)
    }

    fn with_radius(radius: i32) -> Self {
        Self { radius, squares: vec![Square::default(); (2 * radius + 1).pow(2) as usize] }
    }

    fn index(&self, Place { x, y }: Place) -> Option<usize> {
        let r = self.radius;
        (x.abs() <= r && y.abs() <= r).then(|| ((y + r) * (2 * r + 1) + x + r) as usize)
    }

    pub fn get(&self, place: Place) -> Square {
        self.index(place).map_or_else(Square::default, |index| self.squares[index])
    }

    pub fn set(&mut self, place: Place, square: Square) {
        loop {
            if let Some(index) = self.index(place) {
                return self.squares[index] = square;
            }
            let old = std::mem::replace(self, Self::with_radius(2 * self.radius));
            old.known().for_each(|(place, square)| self.set(place, square));
        }
    }

    /// Every place that has been seen.
    pub fn known(&self) -> impl Iterator<Item = (Place, Square)> {
        let span = -self.radius..=self.radius;
        let places = span.clone().flat_map(move |y| span.clone().map(move |x| Place { x, y }));
        places.zip(self.squares.iter().copied()).filter(|(_, square)| square.cell.is_some())
    }

    /// Whether the walls in a percept are where the chart says they would be from this pose.
    pub fn agrees(&self, pose: Pose, percept: &Percept) -> bool {
        pose.view(percept)
            .all(|(place, seen)| self.get(place).cell.is_none_or(|known| same_walls(known, seen)))
    }

    pub fn record(&mut self, pose: Pose, percept: &Percept, turn: u32) {
        let underfoot = self.get(pose.place).cell.filter(|cell| matches!(cell, Cell::Trap(_)));
        self.set(pose.place, Square { cell: underfoot.or(Some(Cell::Empty)), seen: turn });
        for (place, cell) in pose.view(percept) {
            let cell = if matches!(cell, Cell::Agent(_)) { Cell::Empty } else { cell };
            self.set(place, Square { cell: Some(cell), seen: turn });
        }
    }

    /// Copies a map in, if only one way of turning it fits the chart. A map says where the agent
    /// is, but not which way it faces.
    pub fn absorb(&mut self, pose: Pose, map: &Map) -> bool {
        let on_map = |heading, place| {
            let (forward, left) = pose.relative(place);
            let at = Pose { place: Place { x: map.x, y: map.y }, heading }.offset(forward, left);
            (
                map.cell(at.x, at.y),
                (-1..=map.width).contains(&at.x) && (-1..=map.height).contains(&at.y),
            )
        };
        let fits = |heading: &Heading| {
            self.known().all(|(place, square)| {
                square.cell.is_none_or(|c| same_walls(c, on_map(*heading, place).0))
            })
        };
        let [heading] = Heading::ALL.into_iter().filter(fits).collect::<Vec<_>>()[..] else {
            return false;
        };
        let reach = -MAP_REACH..=MAP_REACH;
        for place in reach
            .clone()
            .flat_map(|forward| reach.clone().map(move |left| pose.offset(forward, left)))
        {
            if let (cell, true) = on_map(heading, place) {
                self.set(place, Square { cell: Some(cell), ..self.get(place) });
            }
        }
        true
    }

    /// Breadth-first search for the place with the highest `worth`, given its distance.
    /// Returns the direction of the first step there. Unknown places can be goals, but not ways.
    pub fn route(
        &self,
        from: Pose,
        blocked: &[Place],
        worth: impl Fn(Place, Square, i32) -> i32,
    ) -> Option<Heading> {
        let mut visited = vec![false; self.squares.len()];
        let mut queue = VecDeque::from([(from.place, None, 0)]);
        let mut best = None;
        visited[self.index(from.place)?] = true;
        // Straight on comes first, so that it wins ties and saves a turn.
        let directions =
            [from.heading, from.heading.left(), from.heading.right(), from.heading.opposite()];
        for _ in 0..SEARCH_LIMIT {
            let Some((place, first_step, distance)) = queue.pop_front() else { break };
            for (turns, direction) in [0, 1, 1, 2].into_iter().zip(directions) {
                let next = place.step(direction);
                let square = self.get(next);
                let again = self
                    .index(next)
                    .is_some_and(|index| std::mem::replace(&mut visited[index], true));
                if again
                    || matches!(square.cell, Some(Cell::Wall | Cell::Trap(_)))
                    || blocked.contains(&next)
                {
                    continue;
                }
                let distance = distance + 1 + if first_step.is_none() { turns } else { 0 };
                let first_step = first_step.or(Some(direction));
                let value = worth(next, square, distance);
                if best.is_none_or(|(most, _)| value > most) {
                    best = Some((value, first_step));
                }
                if square.cell.is_some() {
                    queue.push_back((next, first_step, distance));
                }
            }
        }
        best?.1
    }
}

fn same_walls(one: Cell, other: Cell) -> bool {
    (one == Cell::Wall) == (other == Cell::Wall)
}
