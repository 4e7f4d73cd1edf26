//! Deriving all of a relation that never changes, when its calls have filled the table.
//!
//! A rule may test millions of combinations against a relation that has only thousands of rows.

use super::engine::{Engine, MAX_WORK, Recursion};
use crate::gdl::{
    program::{Atom, Level, Pattern},
    terms::Id,
};

const MANY_CALLS: usize = 50_000;

/// What is known of all the rows of a relation.
#[derive(Clone, Default)]
pub enum Whole {
    #[default]
    NotTried,
    TooLarge,
    Rows(Vec<Id>),
}

impl Engine {
    /// Empties all tables, and returns whether any relation has become a lookup.
    pub fn make_room(&mut self) -> bool {
        let mut calls = vec![0; self.whole.len()];
        for shape in self.tables[Level::Static as usize].shapes() {
            calls[self.shapes.all[shape].form.relation] += 1;
        }
        self.start_afresh();
        let mut has_helped = false;
        for relation in (0..calls.len()).filter(|&relation| calls[relation] > MANY_CALLS) {
            if matches!(self.whole[relation], Whole::NotTried) {
                let rows = self.derive_whole(relation);
                has_helped |= rows.is_some();
                self.whole[relation] = rows.map_or(Whole::TooLarge, Whole::Rows);
                self.start_afresh();
            }
        }
        has_helped
    }

    pub fn start_afresh(&mut self) {
        self.recursion = Recursion::default();
        self.forget(Level::Static);
    }

    fn derive_whole(&mut self, relation: usize) -> Option<Vec<Id>> {
        let arity = self.program.relations[relation].arity;
        let atom = Atom { relation, args: (0..arity).map(Pattern::Variable).collect(), span: 0..0 };
        let call = self.shapes.call(&self.program, &atom, &vec![false; arity]);
        let (terms, blamed) = (self.terms.clone(), self.blamed);
        self.stack.clear();
        self.work_limit = self.work + MAX_WORK / 10;
        let Ok(found) = self.call(&call, 0) else {
            // A relation with no end may have used up the room for terms.
            (self.terms, self.blamed) = (terms, blamed);
            return None;
        };
        let cells = &self.tables[found.level as usize].cells[found.start as usize..];
        Some(cells[..found.count as usize * arity].to_vec())
    }
}
