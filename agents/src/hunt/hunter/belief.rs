//! Where are the others? A Bayes filter over the charted floor.
//!
//! Each turn the expected number of enemies in a place spreads to its neighbours, and what is in
//! view, on the radar, or implied by a wound corrects it.

use arena_client::hunt::{Cell, Heading, Percept};

use crate::hunt::{
    chart::Chart,
    geometry::{Place, Pose},
    grid::Grid,
};

/// The share that moves to each neighbour in a turn.
const DRIFT: f32 = 0.24;
/// The share that is spread over the whole floor in a turn: enemies teleport, die, and outrun a drift.
const SCATTER: f32 = 0.03;
/// Shots from further away seldom hit.
const LONGEST_SHOT: i32 = 7;
/// Further away than this, nothing is tracked.
const HORIZON: i32 = 40;
const TYPICAL_FLOOR: f32 = 240.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Belief {
    /// It sums to 1, however many enemies there are.
    odds: Grid<f32>,
    spare: Grid<f32>,
    /// How many places it has been spread over; 0 while an enemy is pinned down.
    places: usize,
}

impl Belief {
    pub fn at(&self, place: Place) -> f32 {
        self.odds.get(place)
    }

    /// Each place that is tracked from here, with its share.
    pub fn near(&self, here: Place) -> impl Iterator<Item = (Place, f32)> {
        self.odds.iter().filter(move |(place, _)| place.distance(here) <= HORIZON)
    }

    /// How likely it is that an enemy is on the chart at all, rather than somewhere unexplored.
    pub fn coverage(&self) -> f32 {
        if self.places == 0 { 1.0 } else { (self.places as f32 / TYPICAL_FLOOR).min(1.0) }
    }

    /// How likely someone is to stand in the line of fire in a direction.
    pub fn along(&self, chart: &Chart, from: Place, direction: Heading) -> f32 {
        line_of_fire(chart, from, direction).map(|place| self.at(place)).sum()
    }

    /// `ambushed` is whether it was hit by someone who is not ahead.
    pub fn update(&mut self, chart: &Chart, pose: Pose, percept: &Percept, ambushed: bool) {
        let in_view = pose
            .view(percept)
            .filter(|(_, cell)| matches!(cell, Cell::Agent(_)))
            .map(|(place, _)| place);
        let sighted: Vec<Place> = in_view
            .chain(percept.radar.iter().map(|blip| pose.offset(blip.forward, blip.left)))
            .collect();
        self.spare.clear();
        self.places = 0;
        if !sighted.is_empty() {
            sighted.iter().for_each(|&place| self.spare.set(place, 1.0));
        } else if ambushed {
            let unseen = [pose.heading.left(), pose.heading.right(), pose.heading.opposite()];
            for place in
                unseen.into_iter().flat_map(|direction| line_of_fire(chart, pose.place, direction))
            {
                self.spare.set(place, 0.01 + self.at(place));
            }
        } else {
            self.drift(chart, pose.place, percept.kills.is_empty());
        }
        for (place, _) in pose
            .view(percept)
            .filter(|(place, _)| !sighted.contains(place))
            .chain([(pose.place, Cell::Empty)])
        {
            self.spare.set(place, 0.0);
        }
        let total: f32 = self.spare.iter().map(|(_, odds)| odds).sum();
        self.odds.clear();
        self.spare
            .iter()
            .filter(|&(_, odds)| odds > 0.0)
            .for_each(|(place, odds)| self.odds.set(place, odds / total));
    }

    /// After a kill the victim may be anywhere, so nothing of the old belief `holds`.
    fn drift(&mut self, chart: &Chart, here: Place, holds: bool) {
        let floor = chart.known().filter(|&(place, square)| {
            square.cell != Some(Cell::Wall) && place.distance(here) <= HORIZON
        });
        let floor: Vec<Place> = floor.map(|(place, _)| place).collect();
        self.places = floor.len();
        for &place in &floor {
            let own = self.at(place);
            let neighbours = Heading::ALL
                .map(|heading| place.step(heading))
                .into_iter()
                .filter(|&next| chart.is_floor(next));
            let drifted = own + neighbours.map(|next| DRIFT * (self.at(next) - own)).sum::<f32>();
            self.spare.set(
                place,
                f32::from(holds) * (1.0 - SCATTER) * drifted + SCATTER / floor.len() as f32,
            );
        }
    }
}

fn line_of_fire(chart: &Chart, from: Place, direction: Heading) -> impl Iterator<Item = Place> {
    let line = (1..=LONGEST_SHOT)
        .map(move |steps| Pose { place: from, heading: direction }.offset(steps, 0));
    line.take_while(|&place| chart.get(place).cell != Some(Cell::Wall))
}
