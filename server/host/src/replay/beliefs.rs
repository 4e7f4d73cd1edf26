//! What a recorded match holds beside its play: each agent's drawings, and the time of its answers.

use std::time::Duration;

use arena_games::Seat;

use super::Playback;
use crate::{
    Play,
    drawing::{Drawing, MAX_NUMBERS},
};

/// A named number over a match.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Its name, with no control characters.
    pub name: String,
    /// Its value at each position at which it was reported.
    pub values: Vec<(usize, f64)>,
}

impl Playback {
    /// Whether this agent has drawn or reported anything so far.
    pub fn draws(&self, seat: Seat) -> bool {
        !self.drawings[seat.index()].is_empty()
    }

    /// What went with its answer at the cursor.
    pub fn drawing(&self, seat: Seat) -> Option<Drawing> {
        self.drawing_at(self.position(), seat)
    }

    /// What went with its answer at a position. There is nothing if it gave none, or drew nothing.
    pub fn drawing_at(&self, position: usize, seat: Seat) -> Option<Drawing> {
        let drawing =
            self.answers_at(position, seat).then(|| self.drawings[seat.index()].at(position));
        drawing.filter(|drawing| *drawing != Drawing::default())
    }

    /// The position from which the replay had no room for its drawings and numbers.
    pub fn drawing_ends(&self, seat: Seat) -> Option<usize> {
        self.drawings[seat.index()].end()
    }

    /// The numbers that it has reported, in order of their first appearance.
    pub fn numbers(&self, seat: Seat) -> Vec<Series> {
        let mut all: Vec<Series> = Vec::new();
        for position in (0..self.last_position()).filter(|&at| self.answers_at(at, seat)) {
            for (name, value) in self.drawings[seat.index()].numbers_at(position) {
                if let Some(series) = all.iter_mut().find(|series| series.name == name) {
                    series.values.push((position, value));
                } else if all.len() < MAX_NUMBERS {
                    all.push(Series { name, values: vec![(position, value)] });
                }
            }
        }
        all
    }

    /// How long it kept the turn from a position waiting, to a tenth of a millisecond. The first time
    /// includes a program's start. People and agents inside the arena are not timed.
    pub fn answer_time(&self, position: usize, seat: Seat) -> Option<Duration> {
        self.answer_times[seat.index()].get(position).copied().flatten().map(Duration::from)
    }

    /// Whether the turn from a position went ahead without its answer.
    pub fn missed(&self, position: usize, seat: Seat) -> bool {
        self.play_from(position, seat) == Some(&Play::Missed)
    }

    fn answers_at(&self, position: usize, seat: Seat) -> bool {
        matches!(self.play_from(position, seat), Some(Play::Acted(_) | Play::Invalid))
    }
}
