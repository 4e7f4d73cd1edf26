//! Where am I? Dead reckoning, and finding oneself again when that fails.
//!
//! A confused step leaves several poses possible. They are kept with their probabilities, and
//! thinned out by what is seen next (Markov localisation). After a death or a teleport the agent
//! starts a new chart, and slides it over the old one until only one way of laying it fits.

use arena_client::hunt::{Action, Cell, Heading, Percept, Trap};

use crate::hunt::{
    chart::{Chart, Square, same_walls},
    geometry::{Place, Pose, is_motion},
};

const MOTIONS: [Action; 5] =
    [Action::Forward, Action::TurnLeft, Action::TurnRight, Action::StepLeft, Action::StepRight];
/// The probability that a confused motion is the one asked for, and that it is a given other one.
const AS_ASKED: f32 = 0.8;
const ASTRAY: f32 = 0.05;
const MOST_GUESSES: usize = 8;
/// How many places two charts must agree on to be joined, and to be joined though the maze is symmetric.
const CONVINCING: usize = 30;
const OVERWHELMING: usize = 70;
/// The most places that are compared, which keeps a move quick in any maze.
const MOST_PLACES: usize = 1500;

#[derive(Clone, Debug)]
pub(super) struct Bearings {
    pub chart: Chart,
    /// Each possible pose with its probability, the likeliest first.
    guesses: Vec<(Pose, f32)>,
    /// The best chart of an earlier life, and whether it has been joined to this one.
    old: Chart,
    is_joined: bool,
    has_read_map: bool,
    was_confused: bool,
}

impl Bearings {
    pub fn new() -> Self {
        let (chart, old) = Default::default();
        Self {
            chart,
            guesses: vec![(Pose::ORIGIN, 1.0)],
            old,
            is_joined: false,
            has_read_map: false,
            was_confused: false,
        }
    }

    pub fn pose(&self) -> Pose {
        self.guesses[0].0
    }

    /// Takes in the percept that followed `last`. Returns whether it had to start a new chart.
    pub fn update(&mut self, last: Action, percept: &Percept, turn: u32) -> bool {
        let is_lost = percept.died() || percept.trap == Some(Trap::Teleport);
        self.follow(last, percept);
        let is_lost = is_lost || self.guesses.is_empty();
        if is_lost {
            // A chart that contradicts the eyes was joined wrongly, and is not worth keeping.
            let is_sound = !self.guesses.is_empty()
                || percept.died()
                || percept.trap.is_some()
                || self.was_confused;
            let chart = std::mem::take(&mut self.chart);
            if is_sound && chart.known().count() >= self.old.known().count() {
                self.old = chart;
            }
            (self.guesses, self.is_joined, self.has_read_map) =
                (vec![(Pose::ORIGIN, 1.0)], false, false);
        }
        self.was_confused = percept.confused;
        let (pose, probability) = self.guesses[0];
        if probability > 0.9 {
            self.chart.record(pose, percept, turn);
            if let Some(map) = percept.map.as_ref().filter(|_| !self.has_read_map) {
                self.has_read_map = self.chart.absorb(pose, map);
            }
        }
        if !self.is_joined {
            self.try_joining();
        }
        is_lost
    }

    /// Whether the chart holds, or is likely soon to hold, the whole maze.
    pub fn knows_the_maze(&self) -> bool {
        self.has_read_map
    }

    /// Moves each guess, and drops those that the percept rules out.
    fn follow(&mut self, last: Action, percept: &Percept) {
        let confused =
            MOTIONS.map(|motion| (motion, if motion == last { AS_ASKED } else { ASTRAY }));
        let motions =
            if self.was_confused && is_motion(last) { &confused[..] } else { &[(last, 1.0)] };
        let mut next: Vec<(Pose, f32)> = Vec::new();
        for (&(pose, prior), &(motion, likelihood)) in
            self.guesses.iter().flat_map(|guess| motions.iter().map(move |m| (guess, m)))
        {
            let moved = pose.after(motion);
            let is_wall = self.chart.get(moved.place).cell == Some(Cell::Wall);
            let (pose, is_possible) = match percept.failed {
                None => (moved, !is_wall),
                // A turn cannot fail, and a step onto floor fails only if someone is in the way.
                Some(_) => (pose, moved.heading == pose.heading),
            };
            let surprise = if percept.failed.is_some()
                && is_motion(last)
                && self.chart.is_floor(moved.place)
            {
                0.05
            } else {
                1.0
            };
            // Each place that was unknown could have looked otherwise.
            let unknown = pose
                .view(percept)
                .filter(|&(place, _)| self.chart.get(place).cell.is_none())
                .count();
            let probability = prior * likelihood * surprise / (1 + unknown.min(8)) as f32;
            if is_possible && self.chart.agrees(pose, percept) {
                match next.iter_mut().find(|(known, _)| *known == pose) {
                    Some((_, sum)) => *sum += probability,
                    None => next.push((pose, probability)),
                }
            }
        }
        next.sort_by(|a, b| b.1.total_cmp(&a.1));
        next.truncate(MOST_GUESSES);
        let total: f32 = next.iter().map(|(_, probability)| probability).sum();
        next.iter_mut().for_each(|(_, probability)| *probability /= total);
        self.guesses = next;
    }

    /// Tries every pose on the old chart as the present one.
    fn try_joining(&mut self) {
        let (here, mut evidence) = (self.pose(), Vec::new());
        evidence.extend(
            self.chart
                .known()
                .take(MOST_PLACES)
                .filter_map(|(place, square)| Some((here.relative(place), square.cell?))),
        );
        if evidence.len() < CONVINCING {
            return;
        }
        // What is near is most likely to be on the old chart too, and so to refute a pose quickly.
        evidence.sort_by_key(|&((forward, left), _)| forward.abs() + left.abs());
        let support = |there: Pose| {
            let pairs = evidence.iter().filter_map(|&((forward, left), cell)| {
                Some((cell, self.old.get(there.offset(forward, left)).cell?))
            });
            pairs
                .into_iter()
                .try_fold(0, |count, (new, old)| same_walls(new, old).then_some(count + 1))
        };
        let floor = self
            .old
            .known()
            .filter(|(_, square)| square.cell != Some(Cell::Wall))
            .take(MOST_PLACES);
        let poses =
            floor.flat_map(|(place, _)| Heading::ALL.map(|heading| Pose { place, heading }));
        let mut fits: Vec<(usize, Pose)> =
            poses.filter_map(|pose| Some((support(pose)?, pose))).collect();
        fits.sort_by_key(|&(support, _)| std::cmp::Reverse(support));
        let rival = fits.get(1).map_or(0, |&(support, _)| support);
        match fits.first() {
            Some(&(best, there))
                if best >= OVERWHELMING || (best >= CONVINCING && 3 * rival < 2 * best) =>
            {
                self.join(there)
            }
            _ => self.is_joined = evidence.len() >= MOST_PLACES,
        }
    }

    fn join(&mut self, there: Pose) {
        let here = self.pose();
        for (place, old) in self.old.known() {
            let (forward, left) = there.relative(place);
            let place: Place = here.offset(forward, left);
            let new = self.chart.get(place);
            self.chart.set(
                place,
                if new.cell.is_some() {
                    Square { supply: new.supply.or(old.supply), ..new }
                } else {
                    old
                },
            );
        }
        self.is_joined = true;
    }
}
