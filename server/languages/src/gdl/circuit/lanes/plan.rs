//! The code for one phase, with a slot for each value. A slot is used again once its value is dead.

use super::{
    advance::advance,
    code::{Code, Run, Shape},
    schedule::{Operation, Scheduler},
};
use crate::gdl::circuit::{
    literal::{Literal, literal, number},
    logic::Circuit,
};

/// The first slots are the circuit's given nodes. Its parts run in the order of its fields.
pub struct Plan {
    pub slots: usize,
    /// Gives `terminal`, `legal` and `for_scoring`.
    pub status: Code,
    pub terminal: Literal,
    pub legal: Vec<Literal>,
    /// The slots that [`Scoring`] starts from.
    pub for_scoring: Vec<u32>,
    /// Works out from the moves what `advance` needs.
    pub step: Code,
    /// Gives `sees`. It may be left out.
    pub show: Code,
    pub sees: Vec<Literal>,
    /// Replaces the facts by the next ones. It is [run within](Code::run_within) some lanes.
    pub advance: Code,
}

/// Scores are wanted only at the end of a game, so they are kept apart.
pub struct Scoring {
    pub slots: usize,
    /// The nodes whose values go into the slots from 1 on.
    pub inputs: Vec<u32>,
    pub code: Code,
    pub goals: Vec<Literal>,
}

/// `is_false` says which facts never hold in this phase.
pub fn plan(circuit: &Circuit, is_false: impl Fn(usize) -> bool) -> (Plan, Scoring) {
    let Circuit { layout, outputs, .. } = circuit;
    let mut scheduler = Scheduler::new(circuit);
    let status = scheduler.schedule(outputs.status());
    let scoring = scoring(&mut scheduler, &outputs.goals);
    let mut step = scheduler.schedule(outputs.next.iter().copied());
    let show = scheduler.schedule(outputs.sees.iter().copied());

    let for_scoring = scoring.inputs.iter().map(|&node| literal(node as usize));
    let kept = || outputs.status().chain(outputs.sees.iter().copied()).chain(for_scoring.clone());
    let read = [&status, &show].into_iter().flatten().flat_map(Operation::inputs).copied();
    let advance = advance(&mut scheduler, &mut step, &outputs.next, read.chain(kept()), is_false);

    let parts = [status, step, show, advance];
    let mut slots = Slots::new(scheduler.values(), 0..layout.given(), &parts, kept());
    let [status, step, show, advance] = parts.map(|part| slots.write(&part));
    let plan = Plan {
        slots: slots.count as usize,
        status,
        terminal: slots.literal(outputs.terminal),
        legal: slots.literals(&outputs.legal),
        for_scoring: scoring.inputs.iter().map(|&node| slots.of_value[node as usize]).collect(),
        step,
        show,
        sees: slots.literals(&outputs.sees),
        advance,
    };
    (plan, scoring)
}

/// It starts from the nodes that are done, and leaves the same ones done.
fn scoring(scheduler: &mut Scheduler, goals: &[Literal]) -> Scoring {
    let was_done = scheduler.is_done.clone();
    let parts = [scheduler.schedule(goals.iter().copied())];
    let read = parts[0].iter().flat_map(Operation::inputs).chain(goals).map(|&it| number(it));
    let is_input = |&value: &usize| value > 0 && was_done.get(value) == Some(&true);
    let mut inputs: Vec<u32> = read.filter(is_input).map(|node| node as u32).collect();
    inputs.sort_unstable();
    inputs.dedup();
    scheduler.is_done = was_done;
    let fixed = [0].iter().chain(&inputs).map(|&node| node as usize);
    let mut slots = Slots::new(scheduler.values(), fixed, &parts, goals.iter().copied());
    let code = slots.write(&parts[0]);
    Scoring { slots: slots.count as usize, inputs, code, goals: slots.literals(goals) }
}

struct Slots {
    of_value: Vec<u32>,
    /// By value, how many reads are still to come.
    reads: Vec<u32>,
    free: Vec<u32>,
    count: u32,
}

const NO_SLOT: u32 = u32::MAX;

impl Slots {
    /// The `fixed` values get the first slots. They and the `kept` ones never give theirs up.
    fn new(
        values: usize,
        fixed: impl Iterator<Item = usize>,
        parts: &[Vec<Operation>],
        kept: impl Iterator<Item = Literal>,
    ) -> Self {
        let (mut of_value, mut reads, mut count) = (vec![NO_SLOT; values], vec![0; values], 0);
        for value in fixed {
            (of_value[value], reads[value]) = (count, 1);
            count += 1;
        }
        let read = parts.iter().flatten().flat_map(Operation::inputs).copied();
        read.chain(kept).for_each(|input| reads[number(input)] += 1);
        Self { of_value, reads, free: Vec::new(), count }
    }

    fn literal(&self, value: Literal) -> Literal {
        2 * self.of_value[number(value)] + (value & 1)
    }

    fn literals(&self, values: &[Literal]) -> Vec<Literal> {
        values.iter().map(|&value| self.literal(value)).collect()
    }

    fn write(&mut self, operations: &[Operation]) -> Code {
        let (mut code, mut dead, mut is_in_loop) = (Code::default(), Vec::new(), false);
        for (index, operation) in operations.iter().enumerate() {
            let Operation { shape, output, .. } = *operation;
            let start = code.operands.len();
            code.operands.push(NO_SLOT);
            for &input in operation.inputs() {
                let slot = self.of_value[number(input)];
                code.operands.push(if shape == Shape::Feed { self.literal(input) } else { slot });
                self.reads[number(input)] -= 1;
                if self.reads[number(input)] == 0 {
                    dead.push(slot);
                }
            }
            // The next round of a loop reads everything again.
            let goes_on = operations.get(index + 1).is_some_and(|next| next.shape == Shape::Feed);
            is_in_loop = match shape {
                Shape::Clear => true,
                Shape::Feed => goes_on,
                _ => is_in_loop,
            };
            if !is_in_loop {
                self.free.append(&mut dead);
            }
            if self.of_value[output as usize] == NO_SLOT {
                self.of_value[output as usize] = self.free.pop().unwrap_or_else(|| {
                    self.count += 1;
                    self.count - 1
                });
            }
            code.operands[start] = self.of_value[output as usize];
            let signs = if shape == Shape::Feed { 0 } else { operation.signs() };
            let operands = start as u32..code.operands.len() as u32;
            match code.runs.last_mut().filter(|run| (run.shape, run.signs) == (shape, signs)) {
                Some(run) => run.operands.end = operands.end,
                None => code.runs.push(Run { shape, signs, operands }),
            }
        }
        code.operands.shrink_to_fit();
        code
    }
}
