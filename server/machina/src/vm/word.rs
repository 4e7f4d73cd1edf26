//! One value.

use std::ops::Range;

/// A number, a truth value, a constant or an agent, or else `undef`, or where a collection's items are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Word(pub i64);

/// How a collection's items are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A string is a list of characters.
    List,
    Record,
    /// In order.
    Set,
    /// Keys in order, each with its value after it. No value is `undef`.
    Map,
}

impl Kind {
    pub fn from_number(number: i64) -> Self {
        [Self::List, Self::Record, Self::Set, Self::Map][(number & 3) as usize]
    }
}

// A collection has these bits, then 29 for its start and 30 for its length.
const COLLECTION: i64 = 1 << 62;
const KIND_SHIFT: u32 = 60;
const IS_CONSTANT: i64 = 1 << 59;
const START_SHIFT: u32 = 30;
/// Numbers are from minus this, and below it.
const LIMIT: i64 = 1 << 61;

impl Word {
    /// It comes before every other value. As a collection it is empty, and as a condition false.
    pub const UNDEFINED: Self = Self(i64::MIN);
    pub const EMPTY: Self = Self(COLLECTION);
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    pub fn collection(kind: Kind, is_constant: bool, start: usize, length: usize) -> Self {
        let home = if is_constant { IS_CONSTANT } else { 0 };
        Self(
            COLLECTION
                | (kind as i64) << KIND_SHIFT
                | home
                | (start as i64) << START_SHIFT
                | length as i64,
        )
    }

    #[inline]
    pub fn is_number(self) -> bool {
        (self.0.wrapping_add(LIMIT) as u64) < 2 * LIMIT as u64
    }

    #[inline]
    pub fn is_collection(self) -> bool {
        self.0 >= COLLECTION
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 & IS_CONSTANT != 0
    }

    #[inline]
    pub fn kind(self) -> Kind {
        Kind::from_number(self.0 >> KIND_SHIFT)
    }

    #[inline]
    pub fn len(self) -> usize {
        (self.0 & ((1 << START_SHIFT) - 1)) as usize
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        let start = ((self.0 & (IS_CONSTANT - 1)) >> START_SHIFT) as usize;
        start..start + self.len()
    }

    /// Without its first items, of which it has at least this many.
    #[inline]
    pub fn skip(self, count: usize) -> Self {
        Self(self.0 + ((count as i64) << START_SHIFT) - count as i64)
    }

    /// Only its first items, of which it has at least this many.
    pub fn first(self, count: usize) -> Self {
        Self(self.0 - (self.len() - count) as i64)
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self(self.0 & !(3 << KIND_SHIFT) & i64::MAX | COLLECTION | (kind as i64) << KIND_SHIFT)
    }
}

impl From<bool> for Word {
    fn from(truth: bool) -> Self {
        Self(truth.into())
    }
}
