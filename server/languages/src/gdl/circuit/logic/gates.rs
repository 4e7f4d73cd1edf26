//! A circuit of `and` gates, whose inputs may be negated.

use std::ops::Range;

use hashbrown::HashTable;

use crate::gdl::{
    circuit::literal::{Literal, NO, YES, literal, number},
    terms::hash,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Truth itself, a fact or a move.
    Given,
    And,
    /// It starts false, and takes the value of its one input until nothing in its loop changes.
    Feedback,
}

/// Nodes, each after its inputs. Only feedback looks ahead.
pub struct Gates {
    pub kinds: Vec<Kind>,
    starts: Vec<u32>,
    inputs: Vec<Literal>,
    by_inputs: HashTable<u32>,
    /// The nodes of each loop, in order. Its feedback comes first.
    pub loops: Vec<Range<usize>>,
}

/// Where the given nodes are: truth, then the facts, then the moves of each role.
#[derive(Clone)]
pub struct Layout {
    pub facts: usize,
    /// By role, counted from the first move.
    pub moves: Vec<Range<usize>>,
}

#[derive(Clone)]
pub struct Outputs {
    pub terminal: Literal,
    /// By move.
    pub legal: Vec<Literal>,
    /// By fact.
    pub next: Vec<Literal>,
    /// The percepts and the scores of all roles, in turn.
    pub sees: Vec<Literal>,
    pub goals: Vec<Literal>,
}

pub struct Circuit {
    pub gates: Gates,
    pub layout: Layout,
    pub outputs: Outputs,
}

/// Ranges of these lengths, one after the other.
pub fn ranges(lengths: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length)..*end)).collect()
}

impl Layout {
    pub fn first_move(&self) -> usize {
        1 + self.facts
    }

    pub fn given(&self) -> usize {
        self.first_move() + self.moves.last().map_or(0, |last| last.end)
    }
}

impl Outputs {
    /// What is asked before the roles move.
    pub fn status(&self) -> impl Iterator<Item = Literal> {
        self.legal.iter().copied().chain([self.terminal])
    }

    pub fn all(&self) -> impl Iterator<Item = Literal> {
        self.status().chain([&self.next, &self.sees, &self.goals].into_iter().flatten().copied())
    }

    pub fn map(&self, change: impl Fn(Literal) -> Literal) -> Self {
        let [legal, next, sees, goals] = [&self.legal, &self.next, &self.sees, &self.goals]
            .map(|list| list.iter().copied().map(&change).collect());
        Self { terminal: change(self.terminal), legal, next, sees, goals }
    }
}

impl Gates {
    pub fn new(given: usize) -> Self {
        Self {
            kinds: vec![Kind::Given; given],
            starts: vec![0; given + 1],
            inputs: Vec::new(),
            by_inputs: HashTable::new(),
            loops: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.kinds.len()
    }

    /// The work of looking at every node once.
    pub fn size(&self) -> usize {
        self.len() + self.inputs.len()
    }

    /// Its bytes, with those of the tables by node that it takes to work on it.
    pub fn bytes(&self) -> usize {
        28 * self.len() + 4 * self.inputs.len()
    }

    #[inline]
    pub fn inputs(&self, node: usize) -> &[Literal] {
        &self.inputs[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    fn push(&mut self, kind: Kind, inputs: &[Literal]) -> Literal {
        self.kinds.push(kind);
        self.inputs.extend_from_slice(inputs);
        self.starts.push(self.inputs.len() as u32);
        literal(self.len() - 1)
    }

    /// The `and` of some literals, which are left in any state. No gate is made twice.
    pub fn and(&mut self, inputs: &mut Vec<Literal>) -> Literal {
        inputs.retain(|&input| input != YES);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return YES,
            [NO, ..] => return NO,
            [only] => return only,
            _ if inputs.windows(2).any(|pair| pair[0] ^ 1 == pair[1]) => return NO,
            _ => {}
        }
        let key = hash(0, inputs);
        if let Some(&node) = self.by_inputs.find(key, |&node| self.inputs(node as usize) == *inputs)
        {
            return literal(node as usize);
        }
        let gate = self.push(Kind::And, inputs);
        let (starts, all) = (&self.starts, &self.inputs);
        let rehash = |&node: &u32| {
            hash(0, &all[starts[node as usize] as usize..starts[node as usize + 1] as usize])
        };
        self.by_inputs.insert_unique(key, number(gate) as u32, rehash);
        gate
    }

    /// Feedback, whose input is [connected](Self::connect) later.
    pub fn feedback(&mut self) -> Literal {
        self.push(Kind::Feedback, &[NO])
    }

    pub fn connect(&mut self, feedback: Literal, input: Literal) {
        self.inputs[self.starts[number(feedback)] as usize] = input;
    }

    /// Frees what only making gates needs.
    pub fn finish(&mut self) {
        self.by_inputs = HashTable::new();
    }

    /// The nodes that some outputs need and that are not yet marked, in order. They are marked.
    pub fn mark(&self, outputs: impl Iterator<Item = Literal>, is_marked: &mut [bool]) -> Vec<u32> {
        let (mut found, mut read) = (Vec::new(), 0);
        let mut add = |literal: Literal, found: &mut Vec<u32>| {
            if !std::mem::replace(&mut is_marked[number(literal)], true) {
                found.push(number(literal) as u32);
            }
        };
        outputs.for_each(|output| add(output, &mut found));
        while let Some(&node) = found.get(read) {
            self.inputs(node as usize).iter().for_each(|&input| add(input, &mut found));
            read += 1;
        }
        found.sort_unstable();
        found
    }

    /// For each node, 0 if no output needs it, 1 if just one `and` gate reads it, and otherwise 2.
    pub fn uses(&self, outputs: &Outputs) -> Vec<u8> {
        let mut uses = vec![0; self.len()];
        for node in self.mark(outputs.all(), &mut vec![false; self.len()]) {
            let weight = if self.kinds[node as usize] == Kind::And { 1 } else { 2 };
            for &input in self.inputs(node as usize) {
                uses[number(input)] = (uses[number(input)] + weight).min(2);
            }
        }
        outputs.all().for_each(|output| uses[number(output)] = 2);
        uses
    }
}
