//! How one drawing differs from the one before. This is what a replay stores.

use std::collections::BTreeMap;

use arena_games::frame::Pos;
use serde::{Deserialize, Serialize};

use super::{Colour, Drawing, HOTTEST, MAX_NUMBERS, Stance, cell, short_text};

/// The step from an agent's last drawing to its next. `docs/replays.md` explains each field.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Change {
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<[i32; 5]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    marks: Vec<(Option<Colour>, Vec<i32>)>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    heat: Vec<(u8, Vec<i32>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<(String, Vec<i32>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    paths: Option<Vec<(Colour, Vec<i32>)>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    numbers: Vec<(String, f64)>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    full: bool,
}

impl Change {
    pub(super) fn between(old: &Drawing, new: &Drawing) -> Self {
        let path = |(colour, cells): &(Colour, Vec<Pos>)| {
            (*colour, cells.iter().flat_map(|at| [at.x, at.y]).collect())
        };
        let stance =
            |Stance { at, forward: (dx, dy), is_y_up }| [at.x, at.y, dx, dy, is_y_up.into()];
        Self {
            at: new.stance.map(stance),
            marks: changed(&old.marks, &new.marks, |colour| colour.copied()),
            heat: changed(&old.heat, &new.heat, |shade| shade.copied().unwrap_or(0)),
            range: new.heat_range,
            labels: changed(&old.labels, &new.labels, |text| text.cloned().unwrap_or_default()),
            paths: (old.paths != new.paths).then(|| new.paths.iter().map(path).collect()),
            numbers: new.numbers.clone(),
            full: false,
        }
    }

    /// The last of a match, when the replay has no room for more.
    pub(super) fn full() -> Self {
        Self { full: true, ..Self::default() }
    }

    pub(super) fn is_full(&self) -> bool {
        self.full
    }

    /// The numbers of the new drawing.
    pub(super) fn numbers(&self) -> impl Iterator<Item = (String, f64)> {
        self.numbers.iter().take(MAX_NUMBERS).map(|(name, value)| (short_text(name), *value))
    }

    /// About how much work it is to apply.
    pub(super) fn size(&self) -> usize {
        fn count<T>(groups: &[(T, Vec<i32>)]) -> usize {
            groups.iter().map(|(_, cells)| 1 + cells.len() / 2).sum()
        }
        let paths = self.paths.as_deref().map_or(0, count);
        1 + count(&self.marks) + count(&self.heat) + count(&self.labels) + paths
    }

    /// Anyone may have written the file, so this checks again all that [`Drawing`] promises.
    pub(super) fn apply(&self, drawing: &mut Drawing) {
        if self.full {
            return *drawing = Drawing::default();
        }
        drawing.stance =
            self.at.and_then(|[x, y, dx, dy, up]| Stance::new([x, y, dx, dy], up != 0));
        update(&mut drawing.marks, &self.marks, |&colour| colour);
        update(&mut drawing.heat, &self.heat, |&shade| (shade > 0).then(|| shade.min(HOTTEST)));
        drawing.heat_range = self.range;
        update(&mut drawing.labels, &self.labels, |text| {
            Some(short_text(text)).filter(|text| !text.is_empty())
        });
        if let Some(paths) = &self.paths {
            drawing.paths =
                paths.iter().map(|(colour, it)| (*colour, cells(it).collect())).collect();
        }
        drawing.numbers = self.numbers().collect();
    }
}

/// The cells that differ, under what each has become.
fn changed<T: PartialEq, K: Ord>(
    old: &BTreeMap<Pos, T>,
    new: &BTreeMap<Pos, T>,
    key: impl Fn(Option<&T>) -> K,
) -> Vec<(K, Vec<i32>)> {
    let mut groups = BTreeMap::<K, Vec<i32>>::new();
    let mut add = |at: &Pos, now| groups.entry(key(now)).or_default().extend([at.x, at.y]);
    let mut old = old.iter().peekable();
    for (at, value) in new {
        while let Some((gone, _)) = old.next_if(|(before, _)| *before < at) {
            add(gone, None);
        }
        if old.next_if(|(before, _)| *before == at).is_none_or(|(_, before)| before != value) {
            add(at, Some(value));
        }
    }
    old.for_each(|(gone, _)| add(gone, None));
    groups.into_iter().collect()
}

fn update<K, T: Clone>(
    map: &mut BTreeMap<Pos, T>,
    groups: &[(K, Vec<i32>)],
    value: impl Fn(&K) -> Option<T>,
) {
    for (key, coordinates) in groups {
        match value(key) {
            Some(value) => map.extend(cells(coordinates).map(|at| (at, value.clone()))),
            None => cells(coordinates).for_each(|at| drop(map.remove(&at))),
        }
    }
}

fn cells(coordinates: &[i32]) -> impl Iterator<Item = Pos> {
    coordinates.as_chunks().0.iter().filter_map(|&[x, y]| cell(x, y))
}
