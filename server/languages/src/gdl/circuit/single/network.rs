//! A circuit turned round, so that each node knows the gates that read it.

use std::ops::Range;

use crate::gdl::circuit::{
    literal::{Literal, is_negated, number, set_bit},
    logic::{Circuit, Kind},
};

/// Wires are copied this many at a time, since a loop whose length varies is slower than the waste.
pub const STRIDE: usize = 16;

/// Nodes are numbered so that the facts, and each list of outputs, are whole words of a row of bits.
/// The facts come first.
pub struct Network {
    /// By node, where its wires start.
    pub starts: Vec<u32>,
    /// Each is the gate that it leads to, negated if that reads the opposite.
    pub wires: Vec<Literal>,
    /// When no fact holds and no move is made: how many inputs of each node are false, and the row.
    pub counts: Vec<u32>,
    pub row: Vec<u64>,
    /// A bit for each output that is the opposite of its node.
    pub opposites: Vec<u64>,
    /// Words of the row. `legal` is by role.
    pub next: Range<usize>,
    pub sees: Range<usize>,
    pub legal: Vec<Range<usize>>,
    pub terminal: Literal,
    /// The node of the first move.
    pub first_move: usize,
    pub for_scoring: Vec<Literal>,
    /// The loops that the status needs, and the rest. Each has its feedback, with the input of that.
    pub loops: [Vec<Vec<(u32, Literal)>>; 2],
}

const UNPLACED: u32 = u32::MAX;

struct Placer<'a> {
    circuit: &'a Circuit,
    /// By node of the circuit.
    places: Vec<u32>,
    count: usize,
    /// The outputs whose node has another place, each with a place for a copy.
    copies: Vec<(Literal, usize)>,
    opposites: Vec<usize>,
}

impl Placer<'_> {
    fn place(&mut self, node: usize) {
        if self.places[node] == UNPLACED {
            self.places[node] = self.count as u32;
            self.count += 1;
        }
    }

    fn place_outputs(&mut self, outputs: &[Literal]) -> Range<usize> {
        self.count = self.count.next_multiple_of(64);
        let start = self.count / 64;
        for &output in outputs {
            let node = number(output);
            if self.places[node] == UNPLACED && self.circuit.gates.kinds[node] == Kind::And {
                self.opposites.extend(is_negated(output).then_some(self.count));
                self.place(node);
            } else {
                self.copies.push((output, self.count));
                self.count += 1;
            }
        }
        self.count = self.count.next_multiple_of(64);
        start..self.count / 64
    }

    fn literal(&self, old: Literal) -> Literal {
        2 * self.places[number(old)] + (old & 1)
    }
}

impl Network {
    /// `for_scoring` are nodes that are given, or that the status needs.
    pub fn new(circuit: &Circuit, for_scoring: &[u32]) -> Self {
        let Circuit { gates, layout, outputs } = circuit;
        let mut is_marked = vec![false; gates.len()];
        let status = gates.mark(outputs.status(), &mut is_marked);
        let step = gates.mark(outputs.next.iter().chain(&outputs.sees).copied(), &mut is_marked);
        let (places, copies, opposites) = (vec![UNPLACED; gates.len()], Vec::new(), Vec::new());
        let mut placer = Placer { circuit, places, count: 0, copies, opposites };
        (1..=layout.facts).for_each(|fact| placer.place(fact));
        let next = placer.place_outputs(&outputs.next);
        let sees = placer.place_outputs(&outputs.sees);
        let legal = layout.moves.iter().map(|it| placer.place_outputs(&outputs.legal[it.clone()]));
        let (legal, first_move) = (legal.collect(), placer.count);
        let nodes = || status.iter().chain(&step).map(|&node| node as usize);
        (layout.first_move()..layout.given())
            .chain([0])
            .chain(nodes())
            .for_each(|it| placer.place(it));

        let ands = || nodes().filter(|&node| gates.kinds[node] == Kind::And);
        let for_each_wire = |visit: &mut dyn FnMut(Literal, usize)| {
            for node in ands() {
                let gate = placer.places[node] as usize;
                gates.inputs(node).iter().for_each(|&input| visit(placer.literal(input), gate));
            }
            placer.copies.iter().for_each(|&(output, copy)| visit(placer.literal(output), copy));
        };
        let mut counts = vec![1; placer.count];
        let of_gates = ands().chain([0]).map(|node| placer.places[node] as usize);
        of_gates.chain(placer.copies.iter().map(|&(_, copy)| copy)).for_each(|it| counts[it] = 0);
        let mut starts = vec![0; placer.count + 1];
        for_each_wire(&mut |input, gate| {
            starts[number(input)] += 1;
            counts[gate] += counts[number(input)].min(1) ^ (input & 1);
        });
        (0..placer.count).for_each(|node| starts[node + 1] += starts[node]);
        let mut wires = vec![0; starts[placer.count] as usize + STRIDE];
        for_each_wire(&mut |input, gate| {
            starts[number(input)] -= 1;
            wires[starts[number(input)] as usize] = 2 * gate as u32 + (input & 1);
        });
        let [mut row, mut opposites] = [(); 2].map(|()| vec![0; placer.count.div_ceil(64)]);
        (0..placer.count).filter(|&node| counts[node] == 0).for_each(|it| set_bit(&mut row, it));
        placer.opposites.iter().for_each(|&output| set_bit(&mut opposites, output));

        let loops = [&status, &step].map(|nodes| {
            let mut feedback: Vec<usize> = nodes.iter().map(|&node| node as usize).collect();
            feedback.retain(|&node| gates.kinds[node] == Kind::Feedback);
            let loop_of = |node: usize| gates.loops.partition_point(|nodes| nodes.end <= node);
            let pair = |&node: &usize| (placer.places[node], placer.literal(gates.inputs(node)[0]));
            let loops = feedback.chunk_by(|&a, &b| loop_of(a) == loop_of(b));
            loops.map(|nodes| nodes.iter().map(pair).collect()).collect()
        });
        let terminal = placer.literal(outputs.terminal);
        let for_scoring = for_scoring.iter().map(|&node| placer.literal(2 * node)).collect();
        Self {
            starts,
            wires,
            counts,
            row,
            opposites,
            next,
            sees,
            legal,
            terminal,
            first_move,
            for_scoring,
            loops,
        }
    }
}
