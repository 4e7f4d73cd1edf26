//! The answers to calls, and the sets in which answers are gathered.

use hashbrown::HashTable;

use crate::gdl::terms::{Id, hash};

/// How far the answers to a call are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Complete,
    /// They are being derived, and it has this place among the open calls.
    Open(u32),
    /// Those that it has are right, but there may be more.
    Stale,
}

/// One call, with its answers.
#[derive(Clone, Copy)]
pub struct Entry {
    shape: u32,
    /// Where its inputs are in the cells, and how many there are.
    key: u32,
    key_length: u32,
    /// Where its rows of outputs are in the cells, and how many there are.
    pub start: u32,
    pub count: u32,
    pub progress: Progress,
}

/// The calls of one level. Cells are only ever added, so a place in them stays good.
pub struct Table {
    pub cells: Vec<Id>,
    pub entries: Vec<Entry>,
    index: HashTable<u32>,
    /// It changes whenever the table is cleared.
    pub epoch: u64,
}

impl Entry {
    fn key<'a>(&self, cells: &'a [Id]) -> &'a [Id] {
        &cells[self.key as usize..][..self.key_length as usize]
    }
}

impl Table {
    pub fn new() -> Self {
        Self { cells: Vec::new(), entries: Vec::new(), index: HashTable::new(), epoch: 1 }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.entries.clear();
        self.index.clear();
        self.epoch += 1;
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        4 * self.cells.len() + (size_of::<Entry>() + 8) * self.entries.len()
    }

    /// The shape of each call.
    pub fn shapes(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().map(|entry| entry.shape as usize)
    }

    #[inline]
    pub fn find(&self, shape: usize, key: &[Id]) -> Option<usize> {
        let is_it = |&index: &u32| {
            let entry = &self.entries[index as usize];
            entry.shape as usize == shape && entry.key(&self.cells).iter().eq(key)
        };
        self.index.find(hash(shape as u32, key), is_it).map(|&index| index as usize)
    }

    /// Adds a call that is not there yet, with no answers.
    pub fn add(&mut self, shape: usize, key: &[Id], progress: Progress) -> usize {
        let (shape, index) = (shape as u32, self.entries.len());
        let (at, key_length) = (self.cells.len() as u32, key.len() as u32);
        self.entries.push(Entry { shape, key: at, key_length, start: 0, count: 0, progress });
        self.cells.extend_from_slice(key);
        let rehash = |&other: &u32| {
            let entry = &self.entries[other as usize];
            hash(entry.shape, entry.key(&self.cells))
        };
        self.index.insert_unique(hash(shape, key), index as u32, rehash);
        index
    }

    /// Gives a call new answers.
    pub fn store(&mut self, entry: usize, rows: &Rows) {
        let entry = &mut self.entries[entry];
        (entry.start, entry.count) = (self.cells.len() as u32, rows.count);
        self.cells.extend_from_slice(&rows.cells);
    }
}

/// A set of rows of one width, in order of arrival.
#[derive(Default)]
pub struct Rows {
    pub cells: Vec<Id>,
    pub count: u32,
    /// Used only when there are more than a few.
    index: HashTable<u32>,
}

impl Rows {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.count = 0;
        if !self.index.is_empty() {
            self.index.clear();
        }
    }

    /// About how many bytes it holds.
    pub fn size(&self) -> usize {
        4 * self.cells.len() + 8 * self.index.len()
    }

    pub fn insert(&mut self, row: &[Id]) {
        const FEW: u32 = 8;
        let cells = &self.cells;
        let at = |number: u32| &cells[number as usize * row.len()..][..row.len()];
        let is_it = |&number: &u32| at(number).iter().eq(row);
        if self.count < FEW {
            if (0..self.count).any(|number| is_it(&number)) {
                return;
            }
        } else {
            let rehash = |&number: &u32| hash(0, at(number));
            for number in self.index.len() as u32..self.count {
                self.index.insert_unique(rehash(&number), number, rehash);
            }
            if self.index.find(hash(0, row), is_it).is_some() {
                return;
            }
        }
        self.cells.extend_from_slice(row);
        self.count += 1;
    }
}
