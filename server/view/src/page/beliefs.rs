//! Drawings, numbers and the times of answers, as the page's script reads them.

use std::{collections::BTreeMap, time::Duration};

use arena_games::{
    Seat,
    frame::{Frame, Pos},
};
use arena_host::{
    drawing::{Colour, Drawing},
    replay::Playback,
};
use serde::Serialize;

use crate::{
    sketch::{self, Sketch},
    time_limit::{has_bank, time_limit},
};

/// A cell's index is its column, and this for each row. No board is wider.
const STRIDE: i32 = 4096;

/// What one agent reported over the whole match.
#[derive(Serialize)]
pub(super) struct Beliefs {
    draws: bool,
    /// The position from which the replay had no room for its drawings.
    ends: Option<usize>,
    /// The milliseconds of each answer, by position.
    times: Vec<Option<f64>>,
    /// The limits for its first answer and for the others, in milliseconds.
    limits: [Option<f64>; 2],
    has_bank: bool,
    /// The positions at which its answer did not come in time.
    missed: Vec<usize>,
    /// Each name, with its values by position.
    numbers: Vec<(String, Vec<Option<f64>>)>,
}

fn by_position(values: impl IntoIterator<Item = (usize, f64)>) -> Vec<Option<f64>> {
    let mut all = Vec::new();
    for (position, value) in values {
        all.resize(position, None);
        all.push(Some(value));
    }
    all
}

pub(super) fn report(playback: &Playback, seat: Seat) -> Beliefs {
    let milliseconds = |time: Duration| time.as_micros() as f64 / 1e3;
    let time = |position| Some((position, milliseconds(playback.answer_time(position, seat)?)));
    let clock = &playback.now().terms().clock;
    let numbers = playback.numbers(seat).into_iter();
    Beliefs {
        draws: playback.draws(seat),
        ends: playback.drawing_ends(seat),
        times: by_position((0..playback.last_position()).filter_map(time)),
        limits: [true, false].map(|is_first| time_limit(clock, is_first).map(milliseconds)),
        has_bank: has_bank(clock),
        missed: (0..playback.last_position()).filter(|&at| playback.missed(at, seat)).collect(),
        numbers: numbers.map(|series| (series.name, by_position(series.values))).collect(),
    }
}

/// The cells that differ: how far each index is from the one before, and each new value. A cell
/// that has become empty has none.
#[derive(Serialize)]
struct Changes<T>(Vec<i32>, Vec<Option<T>>);

fn changes<V: PartialEq, T>(
    old: &BTreeMap<Pos, V>,
    new: &BTreeMap<Pos, V>,
    show: impl Fn(&V) -> T,
) -> Changes<T> {
    let gone = old.keys().filter(|at| !new.contains_key(at)).map(|at| (at, None));
    let fresh = new.iter().filter(|&(at, value)| old.get(at) != Some(value));
    let cells = gone.chain(fresh.map(|(at, value)| (at, Some(show(value)))));
    let mut cells: Vec<_> = cells.map(|(at, value)| (at.y * STRIDE + at.x, value)).collect();
    cells.sort_unstable_by_key(|&(index, _)| index);
    let mut last = 0;
    let step = |(index, value)| (index - std::mem::replace(&mut last, index), value);
    let (steps, values) = cells.into_iter().map(step).unzip();
    Changes(steps, values)
}

/// A drawing, as it differs from the agent's last one in the same chunk.
#[derive(Serialize)]
pub(super) struct Redrawn {
    size: (i32, i32),
    dropped: usize,
    heat_range: Option<[f64; 2]>,
    /// Indices in [`colours`].
    marks: Changes<u8>,
    heat: Changes<u8>,
    labels: Changes<String>,
    /// Each with its colour, and its cells as steps between indices. Absent if they are the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Vec<(u8, Vec<i32>)>>,
}

/// The colour of each index in a [`Redrawn`].
pub(super) fn colours() -> [[u8; 3]; 8] {
    use Colour::{Blue, Green, Grey, Orange, Purple, Red, White, Yellow};
    let mut colours = [[0; 3]; 8];
    for colour in [Red, Orange, Yellow, Green, Blue, Purple, White, Grey] {
        colours[colour as usize] = sketch::rgb(colour);
    }
    colours
}

/// What a seat drew at the cursor. `known` is the drawing that the page has been told of last.
pub(super) fn redrawn(
    playback: &mut Playback,
    frame: &Frame,
    seat: Seat,
    known: &mut Drawing,
) -> Option<Redrawn> {
    let Sketch { drawing, size, dropped } = Sketch::at_cursor(playback, frame, seat)?;
    let path = |(colour, cells): &(Colour, Vec<Pos>)| {
        let (indices, mut last) = (cells.iter().map(|at| at.y * STRIDE + at.x), 0);
        (*colour as u8, indices.map(|index| index - std::mem::replace(&mut last, index)).collect())
    };
    let redrawn = Redrawn {
        size,
        dropped,
        heat_range: drawing.heat_range,
        marks: changes(&known.marks, &drawing.marks, |&colour| colour as u8),
        heat: changes(&known.heat, &drawing.heat, |&level| level),
        labels: changes(&known.labels, &drawing.labels, String::clone),
        paths: (known.paths != drawing.paths).then(|| drawing.paths.iter().map(path).collect()),
    };
    *known = drawing;
    Some(redrawn)
}
