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
    // A map also tells of walls around the maze, which there is no room to show.
    let is_by_floor = |Place { x, y }| {
        (-1..=1).any(|dx| (-1..=1).any(|dy| chart.is_floor(Place { x: x + dx, y: y + dy })))
    };
    let colour_of = |place, square: Square| match square.cell? {
        Cell::Wall => is_by_floor(place).then_some(Colour::Grey),
        Cell::Item(_) => Some(Colour::Yellow),
        Cell::Trap(_) => Some(Colour::Purple),
        _ => square.supply.map(|_| Colour::Orange),
    };
    let marks = nearby(chart, pose).filter_map(|(place, it)| Some((place, colour_of(place, it)?)));
    let marks: Vec<(Place, Colour)> = marks.collect();
    for colour in [Colour::Grey, Colour::Yellow, Colour::Purple, Colour::Orange] {
        drawing.mark(marks.iter().filter(|it| it.1 == colour).map(|it| cell(it.0)), colour);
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
    let floor = chart.known().filter(|(_, square)| square.cell != Some(Cell::Wall));
    drawing.number("floor mapped", floor.count() as u32);
}
