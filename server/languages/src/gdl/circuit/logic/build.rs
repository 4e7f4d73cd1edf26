//! From ground rules to gates, as they stand.

use super::gates::{Circuit, Gates, Layout, Outputs, ranges};
use crate::gdl::circuit::{
    budget::{Budget, GivenUp, fit, require},
    ground::Ground,
    literal::{Literal, NO, YES, is_negated, literal, number, translate},
    order::for_each_group,
};

/// A loop may take a round for each of its atoms. This bounds the gates that all loops then run.
const MAX_LOOP_WORK: u64 = 1 << 30;
const UNBUILT: Literal = Literal::MAX;

/// The circuit, and which facts hold at the start.
pub fn build(ground: &Ground, budget: &mut Budget) -> Result<(Circuit, Vec<bool>), GivenUp> {
    let Ground { bodies, facts, moves, .. } = ground;
    let layout = Layout { facts: facts.len(), moves: ranges(moves.iter().map(Vec::len)) };
    let mut gates = Gates::new(layout.given());
    let mut gate_of = vec![UNBUILT; bodies.atoms()];
    let made = moves.iter().flatten().map(|choice| choice.made);
    let given = [YES].into_iter().chain(facts.iter().map(|fact| fact.holds)).chain(made);
    given.enumerate().for_each(|(node, atom)| gate_of[number(atom)] = literal(node));
    let [sees, goals] = [&ground.percepts, &ground.goals]
        .map(|lists| lists.iter().flatten().map(|&(_, atom)| atom).collect());
    let legal = moves.iter().flatten().map(|choice| choice.legal).collect();
    let next = facts.iter().map(|fact| fact.next).collect();
    let outputs = Outputs { terminal: ground.terminal, legal, next, sees, goals };

    let roots = outputs.all().chain(facts.iter().map(|fact| fact.first));
    let needs = |atom: u32| bodies.of(atom as usize).iter().map(|&used| number(used) as u32);
    let (mut all, mut none, mut loop_work) = (Vec::new(), Vec::new(), 0);
    for_each_group(bodies.atoms(), roots.map(|root| number(root) as u32), needs, |group| {
        if gate_of[group[0] as usize] != UNBUILT {
            return Ok(());
        }
        let start = gates.len();
        let is_loop = group.len() > 1 || needs(group[0]).any(|used| used == group[0]);
        if is_loop {
            // A cycle through `not` has no least fixed point. The Datalog evaluator can say where it is.
            let mut used = group.iter().flat_map(|&atom| bodies.of(atom as usize));
            require(!used.any(|&used| is_negated(used) && gate_of[number(used)] == UNBUILT))?;
            group.iter().for_each(|&atom| gate_of[atom as usize] = gates.feedback());
        }
        for (place, &atom) in group.iter().enumerate() {
            none.clear();
            for body in bodies.of(atom as usize).split_inclusive(|&used| used == YES) {
                all.clear();
                all.extend(body.iter().map(|&used| translate(&gate_of, used)));
                none.push(gates.and(&mut all) ^ 1);
                budget.spend(4 + 2 * body.len())?;
                fit(gates.bytes())?;
            }
            // The rest of a loop reads the gate and not its feedback, which saves rounds.
            gate_of[atom as usize] = gates.and(&mut none) ^ 1;
            if is_loop {
                gates.connect(literal(start + place), gate_of[atom as usize]);
            }
        }
        if is_loop {
            loop_work += group.len() as u64 * (gates.len() - start) as u64;
            require(loop_work <= MAX_LOOP_WORK)?;
            gates.loops.push(start..gates.len());
        }
        Ok(())
    })?;
    gates.finish();

    let first: Vec<Literal> = facts.iter().map(|fact| translate(&gate_of, fact.first)).collect();
    require(first.iter().all(|&holds| holds == YES || holds == NO))?;
    let outputs = outputs.map(|atom| translate(&gate_of, atom));
    Ok((Circuit { gates, layout, outputs }, first.iter().map(|&holds| holds == YES).collect()))
}
