//! Finding what is certain at each step of a cycle, such as whose turn it is.
//!
//! The circuit is run on values that may be unknown, until what is known of each phase stays the same.
//! That proves it for every game that can be played.

use super::gates::{Circuit, Kind};
use crate::gdl::circuit::{
    budget::{Budget, GivenUp},
    literal::{Literal, number},
};

const MAX_PHASES: usize = 8;
/// The nodes and inputs that may be looked at before only the facts that go round are followed.
const PATIENCE: usize = 60_000_000;

/// What a node may be: a bit for true, and a bit for false.
pub type Values = u8;
pub const TRUE: Values = 1;
pub const FALSE: Values = 2;
const EITHER: Values = TRUE | FALSE;

/// What is known at every step that has one place in the cycle.
pub struct Certainties {
    pub facts: Vec<Values>,
    /// By move, whether it may be legal.
    pub may_be_legal: Vec<bool>,
}

#[inline]
fn read(values: &[Values], literal: Literal) -> Values {
    let (value, flip) = (values[number(literal)], literal as Values & 1);
    (value << flip | value >> flip) & EITHER
}

/// What may be legal, and what the facts may be after a step.
fn step(circuit: &Circuit, facts: &[Values]) -> (Vec<bool>, Vec<Values>) {
    let Circuit { gates, layout, outputs } = circuit;
    let mut values = vec![EITHER; gates.len()];
    values[0] = TRUE;
    values[1..=facts.len()].copy_from_slice(facts);
    let run = |values: &mut [Values], nodes: std::ops::Range<usize>| {
        for node in nodes.filter(|&node| gates.kinds[node] == Kind::And) {
            let inputs = gates.inputs(node).iter().map(|&input| read(values, input));
            let (all, any) = inputs.fold((EITHER, 0), |(all, any), it| (all & it, any | it));
            values[node] = all & TRUE | any & FALSE;
        }
    };
    let middle = outputs.legal.iter().map(|&legal| number(legal) + 1).max().unwrap_or(0);
    run(&mut values, 0..middle);
    let may_be_legal: Vec<bool> =
        outputs.legal.iter().map(|&legal| read(&values, legal) != FALSE).collect();
    for moves in &layout.moves {
        let count = moves.clone().filter(|&index| may_be_legal[index]).count();
        let made = if count == 1 { TRUE } else { EITHER };
        for index in moves.clone() {
            values[layout.first_move() + index] = if may_be_legal[index] { made } else { FALSE };
        }
    }
    run(&mut values, middle..gates.len());
    (may_be_legal, outputs.next.iter().map(|&next| read(&values, next)).collect())
}

/// The length of the cycle in which some facts seem to go round, whatever the moves.
fn period(circuit: &Circuit, first: &[Values], most: usize) -> usize {
    let mut history = vec![first.to_vec()];
    while history.len() < 3 * most {
        history.push(step(circuit, &history[history.len() - 1]).1);
    }
    let mut period = 1;
    for fact in 0..first.len() {
        let repeats = |length: &usize| {
            let mut pairs = history.iter().zip(&history[*length..]);
            pairs.all(|(then, now)| then[fact] == now[fact] && now[fact] != EITHER)
        };
        let Some(own) = (1..=most).find(repeats) else { continue };
        let common = (1..=most).find(|length| length % own == 0 && length % period == 0);
        period = common.unwrap_or(period);
    }
    period
}

/// The phases of a game, of which there are at most `most`. It starts in the first.
pub fn find(
    circuit: &Circuit,
    first: &[bool],
    most: usize,
    budget: &mut Budget,
) -> Result<Vec<Certainties>, GivenUp> {
    let first: Vec<Values> = first.iter().map(|&holds| if holds { TRUE } else { FALSE }).collect();
    let (size, most) = (circuit.gates.size(), most.clamp(1, MAX_PHASES));
    budget.spend(3 * most * size / 4)?;
    let count = period(circuit, &first, most);
    let unreached = |_| Certainties { facts: vec![0; first.len()], may_be_legal: Vec::new() };
    let mut phases: Vec<Certainties> = (0..count).map(unreached).collect();
    phases[0].facts = first;
    let (mut steps, mut quiet) = (0, 0);
    while quiet < count {
        budget.spend(size / 4)?;
        if steps == (PATIENCE / size).max(2 * count) {
            forget_unchanged(&mut phases);
            quiet = 0;
        }
        let next;
        (phases[steps % count].may_be_legal, next) = step(circuit, &phases[steps % count].facts);
        steps += 1;
        quiet += 1;
        for (known, value) in phases[steps % count].facts.iter_mut().zip(next) {
            if value & !*known != 0 {
                (*known, quiet) = (*known | value, 0);
            }
        }
    }
    Ok(phases)
}

/// A long counter would otherwise become unknown one fact at a time.
fn forget_unchanged(phases: &mut [Certainties]) {
    for fact in 0..phases[0].facts.len() {
        let is_ever = |value| phases.iter().any(|phase| phase.facts[fact] == value);
        if !is_ever(TRUE) || !is_ever(FALSE) {
            phases.iter_mut().for_each(|phase| phase.facts[fact] = EITHER);
        }
    }
}
