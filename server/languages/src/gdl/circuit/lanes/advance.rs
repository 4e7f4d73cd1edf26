//! Replacing the facts by the next ones, in place.
//!
//! The last operation for a next fact is held back until nothing else needs the old fact, and then
//! writes over it. That saves a slot and a copy for most facts.

use super::{
    code::Shape,
    schedule::{Operation, Scheduler},
};
use crate::gdl::circuit::literal::{Literal, NO, YES, is_negated, literal, number};

/// The operations that write the facts, of which some are taken out of `step`.
/// `read` is all that is read elsewhere, and `is_false` says which facts never hold in this phase.
pub fn advance(
    scheduler: &mut Scheduler,
    step: &mut Vec<Operation>,
    next: &[Literal],
    read: impl Iterator<Item = Literal>,
    is_false: impl Fn(usize) -> bool,
) -> Vec<Operation> {
    let mut reads = vec![0_u8; scheduler.values()];
    for input in read.chain(step.iter().flat_map(Operation::inputs).chain(next).copied()) {
        reads[number(input)] = reads[number(input)].saturating_add(1);
    }
    let mut fact_of = vec![None; scheduler.values()];
    for (fact, &next) in next.iter().enumerate().filter(|&(_, &next)| reads[number(next)] == 1) {
        fact_of[number(next)] = Some(fact as u32);
    }
    let copy = |(fact, &next): (usize, &Literal)| {
        (next != NO || !is_false(fact)).then(|| Operation::new(Shape::And2, 1 + fact, &[next, YES]))
    };
    let mut writes: Vec<Option<Operation>> = next.iter().enumerate().map(copy).collect();
    step.retain(|&(mut last)| {
        let is_gate = !matches!(last.shape, Shape::Clear | Shape::Feed);
        let Some(fact) = fact_of[last.output as usize].filter(|_| is_gate) else { return true };
        (last.output, last.is_negated) = (1 + fact, is_negated(next[fact as usize]));
        writes[fact as usize] = Some(last);
        false
    });
    let mut writes: Vec<Operation> = writes.into_iter().flatten().collect();
    writes.sort_by_key(|write| (write.shape, write.signs()));
    let copies = copy_facts(scheduler, &mut writes, next.len());
    [copies, writes].concat()
}

/// Makes each write read a copy of any fact that has been replaced by then, and returns the copying.
fn copy_facts(scheduler: &mut Scheduler, writes: &mut [Operation], facts: usize) -> Vec<Operation> {
    let (mut is_replaced, mut copy_of) = (vec![false; 1 + facts], vec![None; 1 + facts]);
    let mut copies = Vec::new();
    for write in writes {
        for input in write.inputs_mut() {
            if is_replaced.get(number(*input)) == Some(&true) {
                let copy = *copy_of[number(*input)].get_or_insert_with(|| {
                    let copy = scheduler.new_value();
                    copies.push(Operation::new(Shape::And2, copy, &[*input & !1, YES]));
                    literal(copy)
                });
                *input = copy ^ (*input & 1);
            }
        }
        is_replaced[write.output as usize] = true;
    }
    copies
}
