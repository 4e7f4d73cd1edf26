//! Making a circuit again, smaller: without constants and unused gates, merged and factored.

use std::cmp::Reverse;

use super::{
    gates::{Circuit, Gates, Kind, Layout, Outputs},
    move_sets::MoveSets,
};
use crate::gdl::circuit::{
    budget::{Budget, GivenUp, fit},
    literal::{Literal, NO, YES, is_negated, literal, number, translate},
};

/// How deep brackets are nested in one pass.
const MAX_DEPTH: usize = 16;

struct Maker<'a> {
    gates: Gates,
    sets: MoveSets<'a>,
}

impl Circuit {
    pub fn simplified(self, budget: &mut Budget) -> Result<Self, GivenUp> {
        let given = (0..self.layout.given()).map(literal).collect();
        remake(&self.gates, &self.outputs, given, self.layout, budget)
    }
}

/// A circuit for some outputs of `old`. `new_of` has a literal in `layout` for each old given node.
pub fn remake(
    old: &Gates,
    outputs: &Outputs,
    mut new_of: Vec<Literal>,
    layout: Layout,
    budget: &mut Budget,
) -> Result<Circuit, GivenUp> {
    budget.spend(old.size())?;
    let (uses, given) = (old.uses(outputs), new_of.len());
    let is_private = |input| uses[number(input)] == 1 && old.kinds[number(input)] == Kind::And;
    let mut is_merged = vec![false; old.len()];
    for node in (given..old.len()).filter(|&node| uses[node] > 0) {
        for &input in old.inputs(node).iter().filter(|&&input| is_private(input)) {
            is_merged[number(input)] = !is_negated(input);
        }
    }
    new_of.resize(old.len(), NO);
    let mut maker = Maker { gates: Gates::new(layout.given()), sets: MoveSets::new(&layout) };
    let (mut loops, mut loop_start, mut feedback) = (old.loops.iter().peekable(), 0, Vec::new());
    let (mut pending, mut inputs, mut products) = (Vec::new(), Vec::new(), Vec::new());
    for node in given..old.len() {
        match (old.kinds[node], old.inputs(node)) {
            _ if uses[node] == 0 || is_merged[node] => {}
            (Kind::Feedback, &[constant @ (YES | NO)]) => new_of[node] = constant,
            (Kind::Feedback, own) => {
                if feedback.is_empty() {
                    loop_start = maker.gates.len();
                }
                new_of[node] = maker.gates.feedback();
                feedback.push((new_of[node], own[0]));
            }
            (_, own) => {
                pending.extend_from_slice(own);
                while let Some(input) = pending.pop() {
                    let new = translate(&new_of, input);
                    if is_merged[number(input)] {
                        pending.extend_from_slice(old.inputs(number(input)));
                    } else if is_private(input) && maker.is_denied_product(new) {
                        products.push(number(new));
                    } else {
                        inputs.push(new);
                    }
                }
                new_of[node] = maker.gate(&mut inputs, &products);
                inputs.clear();
                products.clear();
                budget.spend(std::mem::take(&mut maker.sets.work))?;
                fit(maker.gates.bytes())?;
            }
        }
        if loops.next_if(|nodes| nodes.end == node + 1).is_some() && !feedback.is_empty() {
            for (feedback, input) in feedback.drain(..) {
                maker.gates.connect(feedback, translate(&new_of, input));
            }
            maker.gates.loops.push(loop_start..maker.gates.len());
        }
    }
    let mut gates = maker.gates;
    gates.finish();
    Ok(Circuit { gates, outputs: outputs.map(|output| translate(&new_of, output)), layout })
}

impl Maker<'_> {
    fn is_denied_product(&self, input: Literal) -> bool {
        is_negated(input) && self.gates.kinds[number(input)] == Kind::And
    }

    fn and(&mut self, inputs: &mut Vec<Literal>) -> Literal {
        self.sets.and(&mut self.gates, inputs)
    }

    /// A gate that is true if all `inputs` are, and none of the gates in `products`.
    fn gate(&mut self, inputs: &mut Vec<Literal>, products: &[usize]) -> Literal {
        if products.len() < 2 {
            inputs.extend(products.iter().map(|&product| literal(product) ^ 1));
        } else {
            let products = products.iter().map(|&product| self.gates.inputs(product).to_vec());
            self.deny(products.collect(), inputs, 0);
        }
        self.and(inputs)
    }

    /// Adds literals to `denials` that are all true just if none of the `products` is.
    /// What several products have in common goes in front of a bracket, the most common first.
    fn deny(&mut self, mut products: Vec<Vec<Literal>>, denials: &mut Vec<Literal>, depth: usize) {
        let mut places: Vec<(Literal, u32)> = Vec::new();
        for (index, product) in products.iter().enumerate().filter(|_| depth < MAX_DEPTH) {
            places.extend(product.iter().map(|&factor| (factor, index as u32)));
        }
        self.sets.work += 8 + 4 * (products.len() + places.len());
        places.sort_unstable();
        let mut shared: Vec<_> =
            places.chunk_by(|a, b| a.0 == b.0).filter(|places| places.len() > 1).collect();
        shared.sort_by_key(|places| Reverse(places.len()));
        let mut is_taken = vec![false; products.len()];
        for places in shared {
            let mut members: Vec<usize> = places.iter().map(|&(_, index)| index as usize).collect();
            members.retain(|&index| !is_taken[index]);
            if members.len() < 2 {
                continue;
            }
            let (common, mut inner) = (places[0].0, Vec::new());
            let rests = members.into_iter().map(|index| {
                is_taken[index] = true;
                products[index].retain(|&factor| factor != common);
                std::mem::take(&mut products[index])
            });
            self.deny(rests.collect(), &mut inner, depth + 1);
            let bracket = self.and(&mut inner) ^ 1;
            denials.push(self.and(&mut vec![common, bracket]) ^ 1);
        }
        for (mut product, _) in products.into_iter().zip(is_taken).filter(|(_, is_taken)| !is_taken)
        {
            denials.push(self.and(&mut product) ^ 1);
        }
    }
}
