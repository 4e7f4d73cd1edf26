//! The atoms that fit a pattern, as a flat table with indexes.

use std::collections::HashMap;

use hashbrown::HashTable;

use super::atoms::Atoms;
use crate::gdl::{
    circuit::{
        budget::{Budget, GivenUp, fit},
        literal::{Literal, NO},
    },
    datalog::{UNBOUND, all_match},
    program::{Atom, Pattern},
    terms::{Id, hash, hash_each},
};

/// Ends a chain of rows.
pub const NO_ROW: u32 = u32::MAX;

/// A table with a column for each variable of a pattern. Rows are only ever added.
pub struct View {
    pattern: Atom,
    width: usize,
    /// Each row is its values, and then its atom's literal.
    cells: Vec<u32>,
    pub len: u32,
    /// How many of the relation's atoms have been looked at.
    read: usize,
    /// For each column, a bit for each value, which values may share.
    spread: Vec<[u64; 8]>,
    pub indexes: Vec<Index>,
}

/// Chains of the rows that agree in some columns, newest first.
pub struct Index {
    columns: Vec<usize>,
    newest: HashTable<u32>,
    pub older: Vec<u32>,
}

#[derive(Default)]
pub struct Views {
    pub all: Vec<View>,
    by_pattern: HashMap<(usize, Vec<Pattern>), usize>,
    pub bytes: usize,
}

impl View {
    #[inline]
    pub fn row(&self, row: u32) -> (&[Id], Literal) {
        let cells = &self.cells[row as usize * (self.width + 1)..][..self.width + 1];
        (&cells[..self.width], cells[self.width])
    }

    /// About how many different values a column has.
    pub fn variety(&self, column: usize) -> u32 {
        self.spread[column].iter().map(|word| word.count_ones()).sum()
    }

    /// The newest row that has `key` in the columns of an index.
    #[inline]
    pub fn newest(&self, index: usize, key: &[Id]) -> u32 {
        let Index { columns, newest, .. } = &self.indexes[index];
        let is_it = |&row: &u32| {
            let (values, _) = self.row(row);
            columns.iter().zip(key).all(|(&column, &value)| values[column] == value)
        };
        newest.find(hash(0, key), is_it).copied().unwrap_or(NO_ROW)
    }

    fn add(&mut self, values: &[Id], literal: Literal) {
        for (spread, &value) in self.spread.iter_mut().zip(values) {
            spread[value as usize / 64 % 8] |= 1 << (value % 64);
        }
        self.cells.extend_from_slice(values);
        self.cells.push(literal);
        self.len += 1;
    }
}

impl Views {
    /// The view of an atom, and the variable of each column.
    pub fn of(&mut self, atom: &Atom) -> (usize, Vec<usize>) {
        let mut variables = Vec::new();
        let args: Vec<Pattern> =
            atom.args.iter().map(|arg| renumber(arg, &mut variables)).collect();
        let view = *self.by_pattern.entry((atom.relation, args.clone())).or_insert_with(|| {
            self.bytes += 256 + 128 * variables.len();
            self.all.push(View {
                pattern: Atom { args, ..atom.clone() },
                width: variables.len(),
                cells: Vec::new(),
                len: 0,
                read: 0,
                spread: vec![[0; 8]; variables.len()],
                indexes: Vec::new(),
            });
            self.all.len() - 1
        });
        (view, variables)
    }

    /// Adds the atoms that have been derived since the last time.
    pub fn update(
        &mut self,
        view: usize,
        atoms: &mut Atoms,
        budget: &mut Budget,
    ) -> Result<(), GivenUp> {
        let view = &mut self.all[view];
        let (relation, before) = (view.pattern.relation, view.cells.len());
        let read = std::mem::replace(&mut view.read, atoms.rows[relation].len());
        if read == view.read {
            return budget.spend(1);
        }
        if view.width == 0 {
            let literal = atoms.find(&view.pattern, &[]);
            if view.len == 0 && literal != NO {
                view.add(&[], literal);
            }
            return budget.spend(2);
        }
        let mut values = vec![UNBOUND; view.width];
        for &atom in &atoms.rows[relation][read..] {
            values.fill(UNBOUND);
            if all_match(&atoms.terms, &view.pattern.args, atoms.terms.args(atom), &mut values) {
                view.add(&values, atoms.literal(atom));
            }
        }
        self.bytes += 4 * (view.cells.len() - before);
        fit(self.bytes + atoms.bytes())?;
        budget.spend((view.read - read) * (1 + view.width / 8) + (view.cells.len() - before) / 2)
    }

    /// The number of a view's index on some columns, which is brought up to date.
    pub fn index(
        &mut self,
        view: usize,
        columns: Vec<usize>,
        atoms: &Atoms,
        budget: &mut Budget,
    ) -> Result<usize, GivenUp> {
        let View { indexes, cells, width, len, .. } = &mut self.all[view];
        let number =
            indexes.iter().position(|index| index.columns == columns).unwrap_or_else(|| {
                indexes.push(Index { columns, newest: HashTable::new(), older: Vec::new() });
                indexes.len() - 1
            });
        let Index { columns, newest, older } = &mut indexes[number];
        let key = |row: u32| {
            let values = &cells[row as usize * (*width + 1)..];
            columns.iter().map(move |&column| values[column])
        };
        let hash_of = |&row: &u32| hash_each(0, key(row));
        let added = older.len() as u32..*len;
        budget.spend(3 * added.len())?;
        self.bytes += 4 * added.len();
        for row in added {
            match newest.find_mut(hash_of(&row), |&other| key(other).eq(key(row))) {
                Some(first) => older.push(std::mem::replace(first, row)),
                None => {
                    newest.insert_unique(hash_of(&row), row, hash_of);
                    older.push(NO_ROW);
                    self.bytes += 10;
                }
            }
        }
        fit(self.bytes + atoms.bytes()).map(|()| number)
    }
}

/// The pattern with its variables numbered as they appear. `variables` gets their old numbers.
fn renumber(pattern: &Pattern, variables: &mut Vec<usize>) -> Pattern {
    match pattern {
        Pattern::Variable(variable) => Pattern::Variable(
            variables.iter().position(|old| old == variable).unwrap_or_else(|| {
                variables.push(*variable);
                variables.len() - 1
            }),
        ),
        Pattern::Ground(_) => pattern.clone(),
        Pattern::Apply(head, args) => {
            Pattern::Apply(*head, args.iter().map(|arg| renumber(arg, variables)).collect())
        }
    }
}
