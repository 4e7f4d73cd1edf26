//! What the agents with a chart draw of it.

use arena_client::{
    draw::{Colour, Drawing},
    hunt::Cell,
};

use super::{
    chart::{Chart, Route, Square},
    geometry::{Place, Pose},
};

/// Nothing further from the agent is drawn, which keeps any chart within the limit of a drawing.
const REACH: i32 = 60;

pub(super) fn cell(place: Place) -> (i32, i32) {
    (place.x, place.y)
}

/// The places of the chart that are drawn.
pub(super) fn nearby(chart: &Chart, pose: Pose) -> impl Iterator<Item = (Place, Square)> {
    chart.known().filter(move |(place, _)| place.distance(pose.place) <= REACH)
}

/// Walls in grey, items in yellow, places where an item will return in orange, its own traps in
/// purple, and the route in green.
pub(super) fn draw_chart(drawing: &mut Drawing, chart: &Chart, pose: Pose, route: Option<&Route>) {
    let (dx, dy) = pose.heading.delta();
    drawing.at(pose.place.x, pose.place.y, dx, dy, false);
    let colour_of = |square: Square| match square.cell? {
        Cell::Wall => Some(Colour::Grey),
        Cell::Item(_) => Some(Colour::Yellow),
        Cell::Trap(_) => Some(Colour::Purple),
        _ => square.supply.map(|_| Colour::Orange),
    };
    for colour in [Colour::Grey, Colour::Yellow, Colour::Purple, Colour::Orange] {
        let places = nearby(chart, pose).filter(|&(_, square)| colour_of(square) == Some(colour));
        drawing.mark(places.map(|(place, _)| cell(place)), colour);
    }
    if let Some(route) = route {
        drawing.path(chart.way(pose, route).into_iter().map(cell), Colour::Green);
        let square = chart.get(route.goal);
        let purpose = match (square.cell, square.supply) {
            (None, _) => "explore",
            (_, Some(_)) => "fetch",
            _ => "look",
        };
        drawing.label(route.goal.x, route.goal.y, purpose);
    }
    drawing.number("cells mapped", chart.known().count() as u32);
}
