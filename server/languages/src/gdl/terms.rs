//! Ground terms, each kept once, so that a term is a number.

use std::{cmp::Ordering, collections::HashMap, sync::Arc};

use arena_rules::Term;
use hashbrown::HashTable;

/// A ground term. Numbers are given in order of arrival, so they say nothing about order.
pub type Id = u32;

/// The most symbols in one term, and the most terms.
pub const MAX_SIZE: usize = 2000;
const MAX_TERMS: usize = 2 << 20;
const MAX_ARGS: usize = 8 << 20;

/// There is no room for a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    TooLarge,
    TooMany,
}

#[derive(Clone, Copy)]
struct Node {
    /// The symbol at its head. A symbol is its own head.
    head: Id,
    /// Where its arguments start, or for a symbol the index of its name.
    start: u32,
    arity: u16,
    size: u16,
}

#[derive(Clone, Default)]
pub struct Terms {
    nodes: Vec<Node>,
    args: Vec<Id>,
    compounds: HashTable<Id>,
    names: Vec<Arc<str>>,
    symbols: HashMap<Arc<str>, Id>,
}

/// A quick hash of a few numbers.
#[inline]
pub fn hash(first: u32, rest: &[Id]) -> u64 {
    hash_each(first, rest.iter().copied())
}

#[inline]
pub fn hash_each(first: u32, rest: impl Iterator<Item = Id>) -> u64 {
    const ODD: u64 = 0xf135_7aea_2e62_a9c5;
    let start = (u64::from(first) + 1).wrapping_mul(ODD);
    rest.fold(start, |hash, id| hash.wrapping_add(id.into()).wrapping_mul(ODD)).rotate_left(26)
}

fn args_of<'a>(nodes: &[Node], args: &'a [Id], term: Id) -> &'a [Id] {
    match nodes[term as usize] {
        Node { arity: 0, .. } => &[],
        Node { start, arity, .. } => &args[start as usize..][..arity.into()],
    }
}

impl Terms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// About how many bytes the compound terms fill.
    pub fn bytes(&self) -> usize {
        (size_of::<Node>() + 10) * self.nodes.len() + 4 * self.args.len()
    }

    /// How many symbols a term has.
    pub fn size(&self, term: Id) -> usize {
        self.nodes[term as usize].size.into()
    }

    pub fn symbol(&mut self, name: &str) -> Result<Id, Overflow> {
        if let Some(&id) = self.symbols.get(name) {
            return Ok(id);
        }
        // A name takes several times the memory of a compound term.
        if self.len() >= MAX_TERMS || self.names.len() >= MAX_TERMS / 2 {
            return Err(Overflow::TooMany);
        }
        let (id, name) = (self.len() as Id, Arc::<str>::from(name));
        self.nodes.push(Node { head: id, start: self.names.len() as u32, arity: 0, size: 1 });
        self.names.push(name.clone());
        self.symbols.insert(name, id);
        Ok(id)
    }

    /// The term `(head args…)`, if it has been made.
    #[inline]
    pub fn find(&self, head: Id, args: &[Id]) -> Option<Id> {
        let is_it = |&term: &Id| self.head(term) == head && self.args(term).iter().eq(args);
        self.compounds.find(hash(head, args), is_it).copied()
    }

    /// The term `(head args…)`, for at least one argument.
    #[inline]
    pub fn apply(&mut self, head: Id, args: &[Id]) -> Result<Id, Overflow> {
        self.find(head, args).map_or_else(|| self.add(head, args), Ok)
    }

    fn add(&mut self, head: Id, args: &[Id]) -> Result<Id, Overflow> {
        let size =
            args.iter().fold(1, |size, &arg| size + usize::from(self.nodes[arg as usize].size));
        if size > MAX_SIZE {
            return Err(Overflow::TooLarge);
        }
        if self.len() >= MAX_TERMS || self.args.len() >= MAX_ARGS {
            return Err(Overflow::TooMany);
        }
        let (id, start) = (self.len() as Id, self.args.len() as u32);
        self.nodes.push(Node { head, start, arity: args.len() as u16, size: size as u16 });
        self.args.extend_from_slice(args);
        let (nodes, all) = (&self.nodes, &self.args);
        let rehash = |&term: &Id| hash(nodes[term as usize].head, args_of(nodes, all, term));
        self.compounds.insert_unique(hash(head, args), id, rehash);
        Ok(id)
    }

    #[inline]
    pub fn head(&self, term: Id) -> Id {
        self.nodes[term as usize].head
    }

    #[inline]
    pub fn args(&self, term: Id) -> &[Id] {
        args_of(&self.nodes, &self.args, term)
    }

    /// The name at the head of a term.
    pub fn name(&self, term: Id) -> &Arc<str> {
        &self.names[self.nodes[self.head(term) as usize].start as usize]
    }

    pub fn term(&self, id: Id) -> Term {
        let args = self.args(id).iter().map(|&arg| self.term(arg)).collect();
        Term { name: self.name(id).clone(), args }
    }

    /// Some terms, in order.
    pub fn sorted(&self, ids: &[Id]) -> Vec<Term> {
        let mut terms: Vec<Term> = ids.iter().map(|&id| self.term(id)).collect();
        terms.sort();
        terms
    }

    /// The order of [`Term`]s.
    pub fn compare(&self, left: Id, right: Id) -> Ordering {
        if self.head(left) != self.head(right) {
            return Term::compare_names(self.name(left), self.name(right));
        }
        let (left, right) = (self.args(left), self.args(right));
        match left.iter().zip(right).find(|(a, b)| a != b) {
            Some((&a, &b)) => self.compare(a, b),
            None => left.len().cmp(&right.len()),
        }
    }
}
