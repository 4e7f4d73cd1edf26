//! The agents' colours, the same in every view.

use arena_games::Seat;

/// Light enough to carry black text, and all in the 256-colour cube.
const COLOURS: [[u8; 3]; 12] = [
    [0, 215, 255],
    [255, 175, 0],
    [135, 255, 95],
    [255, 95, 175],
    [175, 135, 255],
    [255, 255, 135],
    [255, 135, 95],
    [95, 215, 175],
    [135, 175, 255],
    [215, 215, 215],
    [175, 215, 0],
    [255, 175, 215],
];

pub(crate) fn colour(seat: Seat) -> [u8; 3] {
    COLOURS[seat.index() % COLOURS.len()]
}
