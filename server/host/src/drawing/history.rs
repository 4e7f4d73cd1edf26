//! One agent's drawings over a match, with quick access to any of them.

use super::{Change, Drawing};

/// A whole copy is kept when the changes since the last one are this many times as large as it.
/// That bounds both the memory and the work of a look-up.
const SPACING: usize = 4;
const LEAST_SPACING: usize = 1000;

#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    /// Each with the position at which it was drawn.
    changes: Vec<(usize, Change)>,
    /// Each with the number of changes that lead to it.
    copies: Vec<(usize, Drawing)>,
    latest: Drawing,
    since_copy: usize,
}

impl History {
    pub fn push(&mut self, position: usize, change: Change) {
        change.apply(&mut self.latest);
        self.since_copy += change.size();
        self.changes.push((position, change));
        if self.since_copy >= (SPACING * self.latest.size()).max(LEAST_SPACING) {
            self.copies.push((self.changes.len(), self.latest.clone()));
            self.since_copy = 0;
        }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    fn count_up_to(&self, position: usize) -> usize {
        self.changes.partition_point(|&(at, _)| at <= position)
    }

    /// The last drawing up to this position.
    pub fn at(&self, position: usize) -> Drawing {
        let count = self.count_up_to(position);
        if count == self.changes.len() {
            return self.latest.clone();
        }
        let earlier = &self.copies[..self.copies.partition_point(|&(done, _)| done <= count)];
        let (done, mut drawing) = earlier.last().cloned().unwrap_or_default();
        self.changes[done..count].iter().for_each(|(_, change)| change.apply(&mut drawing));
        drawing
    }

    /// That drawing's numbers.
    pub fn numbers_at(&self, position: usize) -> impl Iterator<Item = (String, f64)> {
        let last = self.changes[..self.count_up_to(position)].last();
        last.into_iter().flat_map(|(_, change)| change.numbers())
    }

    /// The position from which the replay had no room for them.
    pub fn end(&self) -> Option<usize> {
        self.changes.last().filter(|(_, change)| change.is_full()).map(|&(at, _)| at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::Easel;

    #[test]
    fn any_position_gives_what_was_drawn_last_by_then() {
        let (mut easel, mut history) = (Easel::default(), History::default());
        for turn in 0..300 {
            let cells: String = (turn..turn + 40).map(|x| format!(" {x} {}", turn % 3)).collect();
            easel.add(format!("mark red{cells}").as_bytes()).unwrap();
            easel.finish();
            history.push(1 + 2 * turn, easel.take_change().unwrap());
        }
        assert!(history.copies.len() > 10 && !history.at(0).has_cells());
        for position in (1..=600).rev() {
            let (marks, turn) = (history.at(position).marks, (position as i32 - 1) / 2);
            let cells: Vec<_> = marks.keys().map(|at| (at.x, at.y)).collect();
            assert_eq!(cells, Vec::from_iter((turn..turn + 40).map(|x| (x, turn % 3))));
        }
    }

    #[test]
    fn a_forged_change_brings_no_control_character_or_wild_number() {
        let forged = r#"{"at":[0,0,5,5,0],"marks":[["red",[2147483647,0,1,1,9]]],"heat":[[200,[0,0]]],"labels":[["a\u001b[2J",[0,0]]],"numbers":[["\u0007n",1]]}"#;
        let mut history = History::default();
        history.push(0, serde_json::from_str(forged).unwrap());
        let drawing = history.at(0);
        assert_eq!((drawing.stance, drawing.marks.len()), (None, 1));
        assert_eq!(Vec::from_iter(drawing.heat.into_values()), [crate::drawing::HOTTEST]);
        assert_eq!(Vec::from_iter(drawing.labels.into_values()), ["a[2J"]);
        assert_eq!(drawing.numbers, [("n".to_owned(), 1.0)]);
    }
}
