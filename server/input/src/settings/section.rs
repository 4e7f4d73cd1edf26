//! Reading checked values out of the tree.

use std::{cell::RefCell, fmt, ops::RangeInclusive};

use serde::{Serialize, Serializer};

use super::tree::{Node, Origin, Table, Value};
use crate::Problem;

/// A fraction to six decimal places, so that no floating point reaches the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Millionths(pub u64);

impl Millionths {
    /// The millionths in 1.
    pub const ONE: u64 = 1_000_000;

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / Self::ONE as f64
    }
}

impl fmt::Display for Millionths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_f64().fmt(f)
    }
}

impl Serialize for Millionths {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.to_f64())
    }
}

/// A table of settings, which may be absent: then every key is.
#[derive(Clone, Debug)]
pub struct Section<'a> {
    table: Option<&'a Table>,
    prefix: String,
    known: &'a RefCell<Vec<String>>,
}

impl<'a> Section<'a> {
    pub(super) fn new(
        table: Option<&'a Table>,
        prefix: String,
        known: &'a RefCell<Vec<String>>,
    ) -> Self {
        Self { table, prefix, known }
    }

    /// The value of a key, if it was given. Asking makes the key a known one.
    pub fn get(&self, key: &str) -> Option<Setting<'a>> {
        let path = format!("{}{key}", self.prefix);
        let mut known = self.known.borrow_mut();
        if !known.contains(&path) {
            known.push(path.clone());
        }
        Some(Setting { node: self.table?.get(key)?, path, known: self.known })
    }

    /// The table `[key]`.
    pub fn section(&self, key: &str) -> Result<Self, Problem> {
        match self.get(key) {
            Some(setting) => setting.section(),
            None => Ok(Self::new(None, format!("{}{key}.", self.prefix), self.known)),
        }
    }

    /// The tables `[[key]]`, or the items of any other list.
    pub fn list(&self, key: &str) -> Result<Vec<Setting<'a>>, Problem> {
        self.get(key).map_or(Ok(Vec::new()), |setting| setting.list())
    }

    /// A whole number within a range, if it was given.
    pub fn whole<T>(&self, key: &str, range: RangeInclusive<T>) -> Result<Option<T>, Problem>
    where
        T: TryFrom<i128> + PartialOrd + fmt::Display,
    {
        self.get(key).map(|setting| setting.whole(range)).transpose()
    }

    /// A number within a range, if it was given.
    pub fn fraction(
        &self,
        key: &str,
        range: RangeInclusive<f64>,
    ) -> Result<Option<Millionths>, Problem> {
        let real = self.get(key).map(|setting| setting.real(range)).transpose()?;
        Ok(real.map(|real| Millionths((real * Millionths::ONE as f64).round() as u64)))
    }

    /// A text, if it was given.
    pub fn text(&self, key: &str) -> Result<Option<&'a str>, Problem> {
        self.get(key).map(|setting| setting.text()).transpose()
    }
}

/// One value that was given.
#[derive(Clone, Debug)]
pub struct Setting<'a> {
    node: &'a Node,
    path: String,
    known: &'a RefCell<Vec<String>>,
}

impl<'a> Setting<'a> {
    /// Points a problem at this value, unless it points into a file already.
    pub fn blame(&self, problem: Problem) -> Problem {
        if problem.place.is_some() { problem } else { self.node.origin.blame(problem) }
    }

    /// Whether the value stands in the file rather than in a flag.
    pub fn is_in_file(&self) -> bool {
        matches!(self.node.origin, Origin::File(..))
    }

    /// The value as text.
    pub fn text(&self) -> Result<&'a str, Problem> {
        match &self.node.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.wrong("text, in quotes")),
        }
    }

    /// The value as `true` or `false`.
    pub fn flag(&self) -> Result<bool, Problem> {
        match self.node.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.wrong("true or false, without quotes")),
        }
    }

    /// The value as a whole number within a range. Digits in quotes count, as results give seeds so.
    pub fn whole<T>(&self, range: RangeInclusive<T>) -> Result<T, Problem>
    where
        T: TryFrom<i128> + PartialOrd + fmt::Display,
    {
        let whole = match &self.node.value {
            Value::Whole(whole) => Some(*whole),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        let fitting = whole.and_then(|whole| T::try_from(whole).ok()).filter(|n| range.contains(n));
        fitting.ok_or_else(|| {
            self.wrong(&format!("a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// The value as any number within a range.
    pub fn real(&self, range: RangeInclusive<f64>) -> Result<f64, Problem> {
        let real = match &self.node.value {
            Value::Real(real) => Some(*real),
            Value::Whole(whole) => Some(*whole as f64),
            Value::Text(text) => text.trim().parse().ok(),
            _ => None,
        };
        real.filter(|real| range.contains(real)).ok_or_else(|| {
            self.wrong(&format!("a number from {} to {}", range.start(), range.end()))
        })
    }

    /// The value as a table.
    pub fn section(&self) -> Result<Section<'a>, Problem> {
        match &self.node.value {
            Value::Table(table) => {
                Ok(Section::new(Some(table), format!("{}.", self.path), self.known))
            }
            _ => Err(self.wrong(&format!("a table: a line [{}], then its keys", self.path))),
        }
    }

    /// The value as a list.
    pub fn list(&self) -> Result<Vec<Self>, Problem> {
        match &self.node.value {
            Value::List(nodes) => {
                Ok(nodes.iter().map(|node| Self { node, ..self.clone() }).collect())
            }
            Value::Table(_) => Err(self.wrong(&format!("[[{}]], with double brackets", self.path))),
            _ => Err(self.wrong("a list, in square brackets")),
        }
    }

    fn wrong(&self, wanted: &str) -> Problem {
        let given = match &self.node.value {
            Value::Flag(flag) => flag.to_string(),
            Value::Whole(whole) => whole.to_string(),
            Value::Real(real) => format!("{real:?}"),
            Value::Text(text) => format!("{:?}", text.chars().take(60).collect::<String>()),
            Value::List(_) => "a list".into(),
            Value::Table(_) => "a table".into(),
            Value::Other => "this value".into(),
        };
        self.node
            .origin
            .problem(format!("`{}` cannot be {given}", self.path), format!("use {wanted}"))
    }
}
