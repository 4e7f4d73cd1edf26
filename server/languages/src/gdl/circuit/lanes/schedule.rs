//! Cutting gates into operations, and putting those in an order that makes long runs.

use super::code::Shape;
use crate::gdl::circuit::{
    literal::{Literal, YES, is_negated, literal, number},
    logic::{Circuit, Gates, Kind},
};

/// Operations are sorted only among this many, so that what they write is read while it is in the cache.
const WINDOW: usize = 512;

/// It works on values, which are the circuit's nodes and then further ones.
#[derive(Clone, Copy)]
pub struct Operation {
    pub shape: Shape,
    pub output: u32,
    /// Whether the opposite of its value is written.
    pub is_negated: bool,
    inputs: [Literal; 4],
}

impl Operation {
    pub fn new(shape: Shape, output: usize, given: &[Literal]) -> Self {
        let mut inputs = [YES; 4];
        inputs[..given.len()].copy_from_slice(given);
        Self { shape, output: output as u32, is_negated: false, inputs }
    }

    pub fn inputs(&self) -> &[Literal] {
        &self.inputs[..self.shape.inputs()]
    }

    pub fn inputs_mut(&mut self) -> &mut [Literal] {
        &mut self.inputs[..self.shape.inputs()]
    }

    pub fn signs(&self) -> u8 {
        self.inputs
            .iter()
            .rev()
            .fold(self.is_negated.into(), |signs, &input| 2 * signs + (input & 1) as u8)
    }
}

pub struct Scheduler<'a> {
    gates: &'a Gates,
    /// By node, whether it is a gate with two inputs that its one reader works out itself.
    is_pair: Vec<bool>,
    /// By node.
    pub is_done: Vec<bool>,
    /// By value, the length of the longest chain of operations that leads to it in its window.
    depths: Vec<u32>,
    operations: Vec<Operation>,
    /// Where the operations start that are not yet sorted.
    window: usize,
}

impl<'a> Scheduler<'a> {
    pub fn new(Circuit { gates, layout, outputs }: &'a Circuit) -> Self {
        let (uses, mut is_pair) = (gates.uses(outputs), vec![false; gates.len()]);
        for node in (0..gates.len()).rev().filter(|&node| uses[node] > 0) {
            let is_whole = !is_pair[node];
            for &input in gates.inputs(node).iter().filter(|&&input| is_whole && is_negated(input))
            {
                let gate = number(input);
                is_pair[gate] = uses[gate] == 1 && gates.inputs(gate).len() == 2;
            }
        }
        let is_done = (0..gates.len()).map(|node| node < layout.given()).collect();
        let depths = vec![0; gates.len()];
        Self { gates, is_pair, is_done, depths, operations: Vec::new(), window: 0 }
    }

    pub fn values(&self) -> usize {
        self.depths.len()
    }

    pub fn new_value(&mut self) -> usize {
        self.depths.push(0);
        self.depths.len() - 1
    }

    /// The operations that some outputs need, beyond the nodes that are done. Those become done too.
    pub fn schedule(&mut self, outputs: impl Iterator<Item = Literal>) -> Vec<Operation> {
        let gates = self.gates;
        let nodes = gates.mark(outputs, &mut self.is_done);
        let mut nodes = nodes.into_iter().map(|node| node as usize).peekable();
        while let Some(first) = nodes.next() {
            if gates.kinds[first] == Kind::And {
                self.add_gate(first);
                continue;
            }
            let mut feedback = vec![first];
            let end = gates.loops[gates.loops.partition_point(|nodes| nodes.end <= first)].end;
            let is_feedback = |&node: &usize| node < end && gates.kinds[node] == Kind::Feedback;
            feedback.extend(std::iter::from_fn(|| nodes.next_if(is_feedback)));
            self.add_in_place(feedback.iter().map(|&node| Operation::new(Shape::Clear, node, &[])));
            while let Some(node) = nodes.next_if(|&node| node < end) {
                self.add_gate(node);
            }
            let feed = |&node: &usize| Operation::new(Shape::Feed, node, gates.inputs(node));
            self.add_in_place(feedback.iter().map(feed));
        }
        self.sort_window();
        self.window = 0;
        std::mem::take(&mut self.operations)
    }

    fn add_in_place(&mut self, operations: impl Iterator<Item = Operation>) {
        self.sort_window();
        self.operations.extend(operations);
        self.window = self.operations.len();
    }

    fn sort_window(&mut self) {
        let window = &mut self.operations[self.window..];
        window.sort_by_cached_key(|it| (self.depths[it.output as usize], it.shape, it.signs()));
        window.iter().for_each(|operation| self.depths[operation.output as usize] = 0);
        self.window = self.operations.len();
    }

    fn add(&mut self, shape: Shape, output: Option<usize>, inputs: &[Literal]) -> Literal {
        let output = output.unwrap_or_else(|| self.new_value());
        let deepest = inputs.iter().map(|&input| self.depths[number(input)]).max();
        self.depths[output] = 1 + deepest.unwrap_or(0);
        self.operations.push(Operation::new(shape, output, inputs));
        if self.operations.len() - self.window >= WINDOW {
            self.sort_window();
        }
        literal(output)
    }

    fn add_gate(&mut self, node: usize) {
        if self.is_pair[node] {
            return;
        }
        let (gates, sign) = (self.gates, |input: &Literal| input & 1);
        let (pairs, mut rest): (Vec<Literal>, Vec<Literal>) =
            gates.inputs(node).iter().partition(|&&input| self.is_pair[number(input)]);
        let pair = |&pair: &Literal| {
            let mut pair = [0, 1].map(|at| gates.inputs(number(pair))[at]);
            pair.sort_by_key(sign);
            pair
        };
        let pairs: Vec<[Literal; 2]> = pairs.iter().map(pair).collect();
        let whole = |is_last: bool| is_last.then_some(node);
        let (twos, odd) = pairs.as_chunks::<2>();
        let is_all = pairs.len() == 2 && rest.is_empty();
        rest.extend(
            twos.iter().map(|two| self.add(Shape::NotPairs, whole(is_all), two.as_flattened())),
        );
        if let (&[[a, b]], Some(last)) = (odd, rest.len().checked_sub(1)) {
            rest[last] = self.add(Shape::NotPair, whole(last == 0), &[a, b, rest[last]]);
        }
        let mut read = 0;
        while rest.len() - read > 1 {
            let (count, is_last) = ((rest.len() - read).min(4), rest.len() - read <= 4);
            let inputs = &mut rest[read..read + count];
            inputs.sort_by_key(sign);
            let shape = [Shape::And2, Shape::And3, Shape::And4][count - 2];
            let part = self.add(shape, whole(is_last), inputs);
            rest.push(part);
            read += count;
        }
    }
}
