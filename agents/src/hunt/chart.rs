//! A map built by dead reckoning, and routes across it.

use std::{collections::VecDeque, iter};

use arena_client::hunt::{Cell, Heading, Item, Map, Percept};

use super::{
    geometry::{Place, Pose},
    grid::Grid,
};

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
    /// The item that belongs there, if one has ever been seen, and the turn when it was found gone.
    pub supply: Option<(Item, u32)>,
}

impl Square {
    /// What is remembered after seeing this in it.
    fn showing(self, cell: Cell, turn: u32) -> Self {
        let supply = match (cell, self.cell) {
            (Cell::Item(item), _) => Some((item, 0)),
            (_, Some(Cell::Item(item))) => Some((item, turn)),
            _ => self.supply,
        };
        Self { cell: Some(cell), seen: turn, supply }
    }
}

/// Where an agent is going.
#[derive(Clone, Debug)]
pub(super) struct Route {
    pub first_step: Heading,
    pub goal: Place,
    /// What it goes round, beside walls and traps.
    blocked: Vec<Place>,
}

/// What an agent knows of the maze.
pub(super) type Chart = Grid<Square>;

impl Chart {
    /// Every place that has been seen.
    pub fn known(&self) -> impl Iterator<Item = (Place, Square)> {
        self.iter().filter(|(_, square)| square.cell.is_some())
    }

    /// Whether a place is known not to be a wall.
    pub fn is_floor(&self, place: Place) -> bool {
        self.get(place).cell.is_some_and(|cell| cell != Cell::Wall)
    }

    /// Whether the walls in a percept are where the chart says they would be from this pose.
    pub fn agrees(&self, pose: Pose, percept: &Percept) -> bool {
        pose.view(percept)
            .all(|(place, seen)| self.get(place).cell.is_none_or(|known| same_walls(known, seen)))
    }

    pub fn record(&mut self, pose: Pose, percept: &Percept, turn: u32) {
        let underfoot = self.get(pose.place).cell.filter(|cell| matches!(cell, Cell::Trap(_)));
        self.set(pose.place, self.get(pose.place).showing(underfoot.unwrap_or(Cell::Empty), turn));
        for (place, cell) in pose.view(percept) {
            let cell = if matches!(cell, Cell::Agent(_)) { Cell::Empty } else { cell };
            self.set(place, self.get(place).showing(cell, turn));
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
                let square = self.get(place);
                self.set(place, square.showing(cell, square.seen));
            }
        }
        true
    }

    /// The route to the place with the highest `worth`, given its distance. Unknown places can be
    /// goals, but not ways.
    pub fn route(
        &self,
        from: Pose,
        blocked: Vec<Place>,
        worth: impl Fn(Place, Square, i32) -> i32,
    ) -> Option<Route> {
        let mut best: Option<(i32, Heading, Place)> = None;
        self.search(from, &blocked, |_, place, first_step, distance| {
            let value = worth(place, self.get(place), distance);
            if best.is_none_or(|(most, ..)| value > most) {
                best = Some((value, first_step, place));
            }
        });
        best.map(|(_, first_step, goal)| Route { first_step, goal, blocked })
    }

    /// Every place of a route that was just found from this pose.
    pub fn way(&self, from: Pose, route: &Route) -> Vec<Place> {
        let mut came_from = Grid::<Option<Place>>::default();
        self.search(from, &route.blocked, |before, place, _, _| {
            came_from.set(place, came_from.get(place).or(Some(before)));
        });
        let mut way = Vec::from_iter(iter::successors(Some(route.goal), |&it| came_from.get(it)));
        way.reverse();
        way
    }

    /// Breadth-first search. `visit` gets each step, the first step on the way to it, and its distance.
    fn search(
        &self,
        from: Pose,
        blocked: &[Place],
        mut visit: impl FnMut(Place, Place, Heading, i32),
    ) {
        let Some(start) = self.index(from.place) else { return };
        let mut visited = vec![false; self.area()];
        let mut queue = VecDeque::from([(from.place, None, 0)]);
        visited[start] = true;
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
                let first_step = first_step.unwrap_or(direction);
                visit(place, next, first_step, distance);
                if square.cell.is_some() {
                    queue.push_back((next, Some(first_step), distance));
                }
            }
        }
    }
}

pub(super) fn same_walls(one: Cell, other: Cell) -> bool {
    (one == Cell::Wall) == (other == Cell::Wall)
}
