//! The value of every node of one phase, kept up to date by passing on only what changes.

use std::ops::Range;

use super::network::{Network, STRIDE};
use crate::gdl::circuit::{
    game::Phase,
    instructions::Instructions,
    lanes::read,
    literal::{Literal, for_each_bit, has_bit, is_negated, number},
};

pub struct Machine {
    /// By node, how many of its inputs are false. A node without inputs has 1 while it is false.
    counts: Vec<u32>,
    /// By node, the value that its readers have been told.
    row: Vec<u64>,
    /// The first `touched` are nodes whose value may differ from the row's.
    nodes: Vec<u32>,
    touched: usize,
    /// Room for the wires that change, each negated if it becomes false.
    wires: Vec<Literal>,
    /// The nodes of the moves that were made last.
    made: Vec<u32>,
    is_new: bool,
    scoring: Vec<u8>,
    /// Whether `scoring` is that of the facts that are loaded.
    is_scored: bool,
    instructions: Instructions,
    /// The changes of wires so far, and the rounds that they took.
    pub changes: u64,
    pub rounds: u64,
    /// The most passes that a loop has taken.
    pub passes: usize,
}

impl Machine {
    pub fn new(Phase { network, scoring, .. }: &Phase, instructions: Instructions) -> Self {
        Self {
            counts: network.counts.clone(),
            row: network.row.clone(),
            nodes: vec![0; network.counts.len() + network.wires.len()],
            touched: 0,
            wires: vec![0; network.wires.len()],
            made: Vec::new(),
            is_new: true,
            scoring: vec![u8::MAX; scoring.slots],
            is_scored: false,
            instructions,
            changes: 0,
            rounds: 0,
            passes: 0,
        }
    }

    #[inline(always)]
    pub fn holds(&self, literal: Literal) -> bool {
        has_bit(&self.row, number(literal)) != is_negated(literal)
    }

    /// The words of a list of outputs.
    #[inline(always)]
    pub fn outputs(&self, network: &Network, words: &Range<usize>) -> impl Iterator<Item = u64> {
        let opposites = &network.opposites[words.clone()];
        self.row[words.clone()].iter().zip(opposites).map(|(word, opposites)| word ^ opposites)
    }

    /// Flips a node that has no inputs.
    #[inline(always)]
    fn flip(&mut self, node: usize) {
        self.counts[node] ^= 1;
        self.nodes[self.touched] = node as u32;
        self.touched += 1;
    }

    /// Makes the status that of these facts.
    #[inline(always)]
    pub fn load(&mut self, network: &Network, facts: &[u64]) {
        for (index, &word) in facts.iter().enumerate() {
            for_each_bit([word ^ self.row[index]], |place| self.flip(64 * index + place));
        }
        if self.touched > 0 || self.is_new {
            (self.is_new, self.is_scored) = (false, false);
            self.settle(network, 0);
        }
    }

    /// Makes the next facts and the percepts those of some moves, by their number in the phase.
    #[inline(always)]
    pub fn make(&mut self, network: &Network, moves: &[usize]) {
        while let Some(node) = self.made.pop() {
            self.flip(node as usize);
        }
        for &index in moves {
            self.flip(network.first_move + index);
            self.made.push((network.first_move + index) as u32);
        }
        self.settle(network, 1);
    }

    #[inline(always)]
    fn settle(&mut self, network: &Network, loops: usize) {
        self.spread(network);
        for feedback in &network.loops[loops] {
            self.settle_loop(network, feedback);
        }
    }

    /// A loop would keep itself true after its cause has gone, so it is cleared and grown again.
    fn settle_loop(&mut self, network: &Network, feedback: &[(u32, Literal)]) {
        for &(node, _) in feedback {
            if has_bit(&self.row, node as usize) {
                self.flip(node as usize);
            }
        }
        for pass in 1.. {
            self.spread(network);
            for &(node, input) in feedback {
                if self.holds(input) && !has_bit(&self.row, node as usize) {
                    self.flip(node as usize);
                }
            }
            self.changes += feedback.len() as u64 / 2;
            if self.touched == 0 {
                self.passes = self.passes.max(pass);
                return;
            }
        }
    }

    #[inline(always)]
    fn spread(&mut self, network: &Network) {
        if self.touched > 0 {
            self.instructions.run(
                #[inline(always)]
                || self.spread_in_rounds(network),
            );
        }
    }

    /// A node changes at most once in a round. That bounds the buffers, and drops most brief changes.
    #[inline(always)]
    fn spread_in_rounds(&mut self, network: &Network) {
        let (counts, row) = (&mut self.counts[..], &mut self.row[..]);
        let (nodes, wires) = (&mut self.nodes[..], &mut self.wires[..]);
        let (mut touched, mut changes, mut rounds) = (std::mem::take(&mut self.touched), 0, 0);
        while touched > 0 {
            let changed = list_wires(network, &nodes[..touched], counts, row, wires);
            touched = count_wires(&wires[..changed], counts, nodes);
            (changes, rounds) = (changes + changed as u64, rounds + 1);
        }
        self.changes += changes;
        self.rounds += rounds;
    }

    /// Works out the goals of the facts that are loaded.
    pub fn score(&mut self, Phase { network, scoring, .. }: &Phase) {
        if std::mem::replace(&mut self.is_scored, true) {
            return;
        }
        for (slot, &node) in network.for_scoring.iter().enumerate() {
            self.scoring[1 + slot] = u8::from(self.holds(node)).wrapping_neg();
        }
        scoring.code.run_alone(&mut self.scoring);
    }

    /// Whether a goal held at the last [scoring](Self::score).
    pub fn has_goal(&self, goal: Literal) -> bool {
        read(&self.scoring, goal) != 0
    }
}

/// Notes the values of some nodes in the row, and lists the wires of those that have changed.
/// Like [`count_wires`] it does not branch on a value, which no processor could foresee.
#[inline(always)]
fn list_wires(
    network: &Network,
    nodes: &[u32],
    counts: &[u32],
    row: &mut [u64],
    wires: &mut [Literal],
) -> usize {
    let (starts, ends) = (&network.starts[..counts.len()], &network.starts[1..][..counts.len()]);
    let (all, mut listed) = (&network.wires[..], 0);
    for &node in nodes {
        let node = node as usize;
        let is_true = counts[node].wrapping_sub(1) >> 31;
        let differs = (row[node / 64] >> (node % 64) ^ u64::from(is_true)) & 1;
        row[node / 64] ^= differs << (node % 64);
        let mut from = starts[node] as usize;
        let end = listed + (ends[node] as usize - from) * differs as usize;
        loop {
            let mut own = [0; STRIDE];
            own.copy_from_slice(&all[from..from + STRIDE]);
            for wire in &mut own {
                *wire ^= is_true ^ 1;
            }
            wires[listed..listed + STRIDE].copy_from_slice(&own);
            (from, listed) = (from + STRIDE, listed + STRIDE);
            if listed >= end {
                break;
            }
        }
        listed = end;
    }
    listed
}

/// Applies changes to the counts of the gates that they lead to, and lists those that may flip.
#[inline(always)]
fn count_wires(wires: &[Literal], counts: &mut [u32], nodes: &mut [u32]) -> usize {
    let mut listed = 0;
    for &wire in wires {
        let count = &mut counts[number(wire)];
        // The lower of the old and the new count is 0 just if the value changes.
        let lower = *count + (wire & 1) - 1;
        *count = lower + (wire & 1);
        nodes[listed] = wire >> 1;
        listed += (lower.wrapping_sub(1) >> 31) as usize;
    }
    listed
}
