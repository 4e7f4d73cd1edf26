//! The names along one side of a board.

use std::collections::{BTreeMap, BTreeSet};

/// The most cells along one side.
const MOST_CELLS: usize = 64;

const WORDS_IN_ORDER: [&str; 5] = [
    "zero one two three four five six seven eight nine ten eleven twelve",
    "first second third fourth fifth sixth seventh eighth",
    "left west center centre middle mid right east",
    "bottom lower low south center centre middle mid top upper high north",
    "i ii iii iv v vi vii viii ix x",
];

/// A way to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Series<'a> {
    /// Whole numbers after a prefix, which may be empty.
    Numbers(&'a str),
    Letters,
}

impl<'a> Series<'a> {
    /// The series of a word, and its place there.
    fn of(word: &'a str) -> Option<(Self, i64)> {
        if let [letter @ b'a'..=b'z'] = word.as_bytes() {
            return Some((Self::Letters, i64::from(letter - b'a')));
        }
        let prefix = match word.parse::<i32>() {
            Ok(_) => "",
            Err(_) => word.trim_end_matches(|c: char| c.is_ascii_digit()),
        };
        Some((Self::Numbers(prefix), word[prefix.len()..].parse::<i32>().ok()?.into()))
    }

    fn word(self, place: i64) -> String {
        match self {
            Self::Numbers(prefix) => format!("{prefix}{place}"),
            Self::Letters => char::from(b'a' + place as u8).to_string(),
        }
    }
}

/// Whether a word could be a coordinate.
pub(super) fn counts(word: &str) -> bool {
    Series::of(word).is_some()
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Axis {
    pub names: Vec<String>,
}

impl Axis {
    /// The axis that nearly all of these words lie on, if they count something. Small gaps are filled.
    pub fn counting<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let words: BTreeSet<&str> = words.into_iter().collect();
        if words.len() < 2 {
            return None;
        }
        for list in WORDS_IN_ORDER {
            let found = list.split(' ').filter(|word| words.contains(word));
            let names: Vec<String> = found.map(str::to_owned).collect();
            if names.len() == words.len() {
                return Some(Self { names });
            }
        }
        let mut by_series: BTreeMap<Series<'_>, BTreeMap<i64, &str>> = BTreeMap::new();
        for &word in &words {
            if let Some((series, place)) = Series::of(word) {
                by_series.entry(series).or_default().insert(place, word);
            }
        }
        let (series, places) = by_series.into_iter().max_by_key(|(_, places)| places.len())?;
        if 4 * places.len() < 3 * words.len() || places.len() > MOST_CELLS {
            return None;
        }
        let (first, last) = (*places.first_key_value()?.0, *places.last_key_value()?.0);
        let is_close = last - first < (2 * places.len()).min(MOST_CELLS) as i64;
        let name = |place| places.get(&place).map_or_else(|| series.word(place), |&it| it.into());
        let names = match series {
            _ if is_close => (first..=last).map(name).collect(),
            // Such as `b`, `o` and `x`.
            Series::Letters => return None,
            Series::Numbers(_) => places.keys().copied().map(name).collect(),
        };
        Some(Self { names })
    }

    /// An axis of any words, in the order of the alphabet.
    pub fn listing<'a>(words: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let words: BTreeSet<&str> = words.into_iter().collect();
        let names = words.iter().map(|&word| word.to_owned()).collect();
        (2..=MOST_CELLS).contains(&words.len()).then_some(Self { names })
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn index(&self, word: &str) -> Option<usize> {
        self.names.iter().position(|name| name == word)
    }

    /// This axis with room for more words, if they go on from it.
    pub fn with<'a>(&'a self, words: impl IntoIterator<Item = &'a str>) -> Self {
        let longer = Self::counting(self.names.iter().map(String::as_str).chain(words));
        let keeps_all = |longer: &Self| self.names.iter().all(|name| longer.index(name).is_some());
        longer.filter(keeps_all).unwrap_or_else(|| self.clone())
    }

    pub fn is_of_letters(&self) -> bool {
        self.names.iter().all(|name| matches!(Series::of(name), Some((Series::Letters, _))))
    }

    /// Whether its names say that they are rows, as `y1` and `row2` do.
    pub fn names_rows(&self) -> bool {
        matches!(Series::of(&self.names[0]), Some((Series::Numbers("y" | "r" | "row"), _)))
            || self.index("top").is_some()
    }
}
