//! The ground atoms that may hold.

use super::clauses::Kind;
use crate::gdl::{
    circuit::{
        budget::GivenUp,
        literal::{Literal, NO, YES},
    },
    program::{Atom, Pattern},
    terms::{Id, Terms},
};

/// An atom is kept as a term, whose head stands for its relation and is no symbol.
pub struct Atoms {
    pub terms: Terms,
    /// By relation, in order of arrival.
    pub rows: Vec<Vec<Id>>,
    pub kinds: Vec<Kind>,
    /// By term: [`NO`] if it cannot hold, [`YES`] if it always does, or else a literal of its own.
    literals: Vec<Literal>,
    /// How many numbers literals have been given.
    pub count: u32,
    /// The arguments of the terms that are being made.
    stack: Vec<Id>,
}

fn head_of(relation: usize) -> Id {
    Id::MAX - relation as Id
}

impl Atoms {
    pub fn new(terms: Terms, kinds: Vec<Kind>) -> Self {
        let rows = vec![Vec::new(); kinds.len()];
        Self { terms, rows, kinds, literals: Vec::new(), count: 1, stack: Vec::new() }
    }

    pub fn bytes(&self) -> usize {
        self.terms.bytes() + 8 * self.literals.len()
    }

    pub fn literal(&self, atom: Id) -> Literal {
        self.literals.get(atom as usize).copied().unwrap_or(NO)
    }

    pub fn new_literal(&mut self) -> Literal {
        self.count += 1;
        2 * (self.count - 1)
    }

    pub fn find_row(&self, relation: usize, args: &[Id]) -> Literal {
        self.terms.find(head_of(relation), args).map_or(NO, |atom| self.literal(atom))
    }

    pub fn add_row(&mut self, relation: usize, args: &[Id]) -> Result<Literal, GivenUp> {
        let atom = self.terms.apply(head_of(relation), args)?;
        Ok(self.note(relation, atom))
    }

    /// Notes that an atom may hold when its variables have these values.
    pub fn add(&mut self, atom: &Atom, values: &[Id]) -> Result<Literal, GivenUp> {
        let term = self.make_compound(head_of(atom.relation), &atom.args, values)?;
        Ok(self.note(atom.relation, term))
    }

    fn note(&mut self, relation: usize, atom: Id) -> Literal {
        if self.literal(atom) == NO {
            self.literals.resize(self.terms.len(), NO);
            self.literals[atom as usize] =
                if self.kinds[relation] == Kind::Fixed { YES } else { self.new_literal() };
            self.rows[relation].push(atom);
        }
        self.literals[atom as usize]
    }

    pub fn find(&mut self, atom: &Atom, values: &[Id]) -> Literal {
        let term = self.find_compound(head_of(atom.relation), &atom.args, values);
        term.map_or(NO, |term| self.literal(term))
    }

    #[inline]
    pub fn make(&mut self, pattern: &Pattern, values: &[Id]) -> Result<Id, GivenUp> {
        match pattern {
            Pattern::Variable(variable) => Ok(values[*variable]),
            Pattern::Ground(term) => Ok(*term),
            Pattern::Apply(head, args) => self.make_compound(*head, args, values),
        }
    }

    fn make_compound(&mut self, head: Id, args: &[Pattern], values: &[Id]) -> Result<Id, GivenUp> {
        let top = self.stack.len();
        for arg in args {
            let value = self.make(arg, values)?;
            self.stack.push(value);
        }
        let term = self.terms.apply(head, &self.stack[top..]);
        self.stack.truncate(top);
        Ok(term?)
    }

    fn find_compound(&mut self, head: Id, args: &[Pattern], values: &[Id]) -> Option<Id> {
        let top = self.stack.len();
        let is_whole = args.iter().all(|arg| {
            let value = match arg {
                Pattern::Variable(variable) => Some(values[*variable]),
                Pattern::Ground(term) => Some(*term),
                Pattern::Apply(head, args) => self.find_compound(*head, args, values),
            };
            self.stack.extend(value);
            value.is_some()
        });
        let term = if is_whole { self.terms.find(head, &self.stack[top..]) } else { None };
        self.stack.truncate(top);
        term
    }
}
