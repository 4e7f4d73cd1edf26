//! Gathering one agent's `#D` lines into drawings, within the limits.

use std::{collections::BTreeMap, mem};

use arena_games::{Problem, frame::Pos};

use super::{Change, Drawing, HOTTEST, MAX_CELLS, MAX_NUMBERS, lines::Shape};

/// How many bytes of changes a replay keeps for one agent. A class has very many matches.
const ROOM_IN_A_BATCH: usize = 512 << 10;
const ROOM_WHEN_WATCHED: usize = 16 << 20;

/// Why a line was left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Advice(pub &'static str);

#[derive(Debug, Default)]
pub(crate) struct Easel {
    pub is_watched: bool,
    /// What has come since the last answer, if anything has.
    draft: Option<Box<Draft>>,
    /// That of the last answer, unless it was blank.
    shown: Option<Box<Drawing>>,
    change: Option<Change>,
    names: Vec<String>,
    stored: usize,
}

#[derive(Debug, Default)]
struct Draft {
    drawing: Drawing,
    heat: BTreeMap<Pos, f64>,
    cells: usize,
}

impl Easel {
    /// Whether a line has come since the last answer.
    pub fn has_draft(&self) -> bool {
        self.draft.is_some()
    }

    fn room(&self) -> usize {
        if self.is_watched { ROOM_WHEN_WATCHED } else { ROOM_IN_A_BATCH }
    }

    /// Takes in the text after `#D`.
    pub fn add(&mut self, text: &[u8]) -> Result<(), Advice> {
        let is_full = self.stored > self.room();
        let Draft { drawing, heat, cells } = &mut **self.draft.get_or_insert_default();
        if is_full {
            return Ok(());
        }
        let shape = Shape::parse(&String::from_utf8_lossy(text)).map_err(Advice)?;
        if *cells + shape.size() > MAX_CELLS {
            return Err(Advice("one drawing holds up to 20,000 cells, so draw fewer"));
        }
        *cells += shape.size();
        match shape {
            Shape::At(stance) => drawing.stance = Some(stance),
            Shape::Mark(colour, at) => drawing.marks.extend(at.into_iter().map(|at| (at, colour))),
            Shape::Path(_, cells) if cells.is_empty() => {}
            Shape::Path(colour, cells) => drawing.paths.push((colour, cells)),
            Shape::Label(at, text) if text.is_empty() => drop(drawing.labels.remove(&at)),
            Shape::Label(at, text) => drop(drawing.labels.insert(at, text)),
            Shape::Heat(values) => heat.extend(values),
            Shape::Number(name, value) => {
                if !self.names.contains(&name) {
                    if self.names.len() == MAX_NUMBERS {
                        return Err(Advice("a match has up to 16 names of numbers, so use fewer"));
                    }
                    self.names.push(name.clone());
                }
                drawing.numbers.retain(|(other, _)| *other != name);
                drawing.numbers.push((name, value));
            }
        }
        Ok(())
    }

    /// Drops what went with an answer that is not played.
    pub fn discard(&mut self) {
        self.draft = None;
    }

    /// Ends the drawing of an answer that is played. Says so when the replay has become full.
    pub fn finish(&mut self) -> Option<Problem> {
        if self.draft.is_none() && self.shown.is_none() {
            return None;
        }
        let new = self.draft.take().map(|draft| draft.into_drawing()).unwrap_or_default();
        let old = self.shown.take().unwrap_or_default();
        let change = (*old != new).then(|| Change::between(&old, &new));
        self.shown = (new != Drawing::default()).then(|| Box::new(new));
        let change = change?;
        self.stored += serde_json::to_vec(&change).map_or(0, |json| json.len());
        if self.stored <= self.room() {
            self.change = Some(change);
            return None;
        }
        (self.change, self.shown) = (Some(Change::full()), None);
        let cause = format!("its drawings fill {} KiB, so no more are kept", self.room() >> 10);
        let fix = "only changes take room, so draw less of what changes in each turn";
        Some(Problem::new(cause, fix))
    }

    /// How the drawing has changed since the last call, if it has.
    pub fn take_change(&mut self) -> Option<Change> {
        self.change.take()
    }
}

impl Draft {
    fn into_drawing(mut self) -> Drawing {
        let heat = mem::take(&mut self.heat);
        let Some(high) = heat.values().copied().reduce(f64::max) else { return self.drawing };
        let low = heat.values().copied().fold(0.0, f64::min);
        // The difference of two halves cannot overflow. With no difference, the share is NaN, which casts to 0.
        let share = |value: f64| (value / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0);
        let shade = |value| 1 + (share(value) * f64::from(HOTTEST - 1)).round() as u8;
        let heat = heat.into_iter().map(|(at, value)| (at, shade(value))).collect();
        Drawing { heat, heat_range: Some([low, high]), ..self.drawing }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn draw(easel: &mut Easel, lines: &[impl AsRef<str>]) -> Option<Change> {
        lines.iter().for_each(|line| easel.add(line.as_ref().as_bytes()).unwrap());
        easel.finish();
        easel.take_change()
    }

    fn json(change: Option<Change>) -> String {
        serde_json::to_string(&change).unwrap()
    }

    #[test]
    fn only_what_differs_is_stored_and_a_blank_answer_wipes_it() {
        let mut easel = Easel::default();
        let first = ["mark grey 0 0 1 0", "path red 0 0 0 1", "label 2 2 here", "number 7 rounds"];
        assert_eq!(
            json(draw(&mut easel, &first)),
            r#"{"marks":[["grey",[0,0,1,0]]],"labels":[["here",[2,2]]],"paths":[["red",[0,0,0,1]]],"numbers":[["rounds",7.0]]}"#
        );
        assert_eq!(draw(&mut easel, &first), None);
        let second = ["at 1 2 0 -1 up", "mark grey 1 0 2 0", "path red 0 0 0 1", "heat 5 5 0.5"];
        assert_eq!(
            json(draw(&mut easel, &second)),
            r#"{"at":[1,2,0,-1,1],"marks":[[null,[0,0]],["grey",[2,0]]],"heat":[[16,[5,5]]],"range":[0.0,0.5],"labels":[["",[2,2]]]}"#
        );
        let none: [&str; 0] = [];
        assert_eq!(
            json(draw(&mut easel, &none)),
            r#"{"marks":[[null,[1,0,2,0]]],"heat":[[0,[5,5]]],"paths":[]}"#
        );
        assert_eq!(draw(&mut easel, &none), None);
    }

    #[test]
    fn the_shades_span_the_values_whatever_they_are() {
        for (values, shades, range) in [
            ("0 1 3", [1, 6, 16], [0.0, 3.0]),
            ("2 2 2", [16, 16, 16], [0.0, 2.0]),
            ("0 0 0", [1, 1, 1], [0.0, 0.0]),
            ("-9 -4 -6", [1, 16, 10], [-9.0, -4.0]),
            ("-1e308 1e308 6e307", [1, 16, 13], [-1e308, 1e308]),
        ] {
            let cells = values.split(' ').zip(0..).map(|(value, x)| format!("heat {x} 0 {value}"));
            let mut easel = Easel::default();
            draw(&mut easel, &cells.collect::<Vec<_>>());
            let drawing = easel.shown.unwrap();
            assert_eq!(Vec::from_iter(drawing.heat.into_values()), shades, "{values}");
            assert_eq!(drawing.heat_range, Some(range));
        }
    }

    #[test]
    fn each_limit_is_met_with_advice() {
        let mut easel = Easel::default();
        let row = format!("mark red{}", " 1 1".repeat(1000));
        let taken = (0..30).take_while(|_| easel.add(row.as_bytes()).is_ok()).count();
        assert_eq!(taken, 20);
        let mut number = |n| (easel.add(format!("number 1 n{n}").as_bytes()), easel.finish()).0;
        assert_eq!((0..30).take_while(|&n| number(n).is_ok()).count(), 16);
        assert_eq!(number(3), Ok(()));
    }

    #[test]
    fn a_full_replay_says_so_once_and_takes_no_more() {
        let (mut easel, mut stored, mut notices) = (Easel::default(), Vec::new(), 0);
        for turn in 0..200 {
            let cells: String = (0..300).map(|x| format!(" {x} {turn}")).collect();
            easel.add(format!("mark blue{cells}").as_bytes()).unwrap();
            notices += easel.finish().iter().count();
            stored.extend(easel.take_change());
        }
        assert_eq!((notices, stored.pop()), (1, Some(Change::full())));
        let bytes: usize = stored.into_iter().map(|change| json(Some(change)).len()).sum();
        assert!((ROOM_IN_A_BATCH - 9000..=ROOM_IN_A_BATCH).contains(&bytes), "{bytes}");
    }

    proptest! {
        #[test]
        fn the_stored_changes_give_back_each_drawing(answers in prop::collection::vec(prop::collection::vec(
            "(mark|path) (red|blue)( -?[0-2] [01]){0,4}|heat( [0-2] 0 -?[0-9]){0,3}|label [01] 0 [ab]?|number [12] [mn]|at [01] 0 (1 0|0 -1)( up)?",
            0..6), 0..8),
        ) {
            let (mut easel, mut read) = (Easel::default(), Drawing::default());
            for lines in answers {
                let stored: Option<Change> = serde_json::from_str(&json(draw(&mut easel, &lines))).unwrap();
                stored.iter().for_each(|change| change.apply(&mut read));
                prop_assert_eq!(&read, &*easel.shown.clone().unwrap_or_default());
            }
        }
    }
}
