//! Deriving a relation only for the arguments that are asked about.
//!
//! Authors write for Prolog, which never looks at the rest. In
//! `(<= (won ?r) (home ?r ?x ?y ?z) (full ?r ?x ?y ?z))`, `full` may hold of any three cells, but is
//! needed only for those that `home` lists. So its rules get a condition that says so.

use super::clauses::{Clause, Kind, Variables, variables_of};
use crate::gdl::{
    circuit::budget::{Budget, GivenUp},
    program::{Atom, Condition, EXPIRED, Pattern},
};

/// By relation, the places of the arguments that every reader takes from a fixed list.
type Places = Vec<Vec<usize>>;

/// Adds a fixed relation for the demand on each changing one that has any.
pub fn narrow(
    clauses: &mut Vec<Clause>,
    kinds: &mut Vec<Kind>,
    budget: &mut Budget,
) -> Result<(), GivenUp> {
    let places = places(clauses, kinds, budget)?;
    let first = kinds.len();
    let demand = |atom: &Atom| {
        let args = places[atom.relation].iter().map(|&at| atom.args[at].clone()).collect();
        Atom { relation: first + atom.relation, args, span: atom.span.clone() }
    };
    let mut added = Vec::new();
    for clause in clauses.iter_mut() {
        let lists = lists(clause, kinds, &places);
        for_each_use(clause, &places, &mut |atom| {
            let (list, _) = best_list(&lists, atom, &places[atom.relation]);
            let body = match list {
                None => Vec::new(),
                Some(at) if at < clause.body.len() => vec![clause.body[at].clone()],
                Some(_) => vec![Condition::Holds(demand(&clause.head))],
            };
            added.push(Clause { head: demand(atom), body, variables: clause.variables });
        });
        if !places[clause.head.relation].is_empty() {
            clause.body.push(Condition::Holds(demand(&clause.head)));
        }
    }
    clauses.append(&mut added);
    kinds.resize(2 * first, Kind::Fixed);
    Ok(())
}

fn places(clauses: &[Clause], kinds: &[Kind], budget: &mut Budget) -> Result<Places, GivenUp> {
    let mut places = vec![Vec::new(); kinds.len()];
    for Clause { head, .. } in clauses {
        if head.relation > EXPIRED && kinds[head.relation] == Kind::Changing {
            places[head.relation] = (0..head.args.len()).collect();
        }
    }
    let mut has_shrunk = true;
    while std::mem::take(&mut has_shrunk) {
        for clause in clauses {
            budget.spend((4 + clause.body.len()) * clause.size())?;
            let (lists, mut kept) = (lists(clause, kinds, &places), Vec::new());
            for_each_use(clause, &places, &mut |atom| {
                kept.push((atom.relation, best_list(&lists, atom, &places[atom.relation]).1));
            });
            for (relation, kept) in kept {
                let before = places[relation].len();
                places[relation].retain(|at| kept.contains(at));
                has_shrunk |= places[relation].len() < before;
            }
        }
    }
    Ok(places)
}

fn for_each_use(clause: &Clause, places: &Places, visit: &mut impl FnMut(&Atom)) {
    for condition in &clause.body {
        condition.for_each_atom(false, &mut |atom, _| {
            if !places[atom.relation].is_empty() {
                visit(atom);
            }
        });
    }
}

/// The variables that each condition takes from a fixed list, and last those that the head's demand has.
fn lists(clause: &Clause, kinds: &[Kind], places: &Places) -> Vec<Variables> {
    let listed = |condition: &Condition| match condition {
        Condition::Holds(atom) if kinds[atom.relation] == Kind::Fixed => variables_of(condition),
        _ => Variables::new(),
    };
    let mut asked = Variables::new();
    for &at in &places[clause.head.relation] {
        clause.head.args[at].for_each_variable(&mut |variable| _ = asked.insert(variable));
    }
    clause.body.iter().map(listed).chain([asked]).collect()
}

/// The list that gives the most of some places of an atom, unless none is needed, and those places.
/// Just one is used, so that a demand is never larger than what the author wrote.
fn best_list(lists: &[Variables], atom: &Atom, places: &[usize]) -> (Option<usize>, Vec<usize>) {
    let given = |list: Option<usize>| {
        let is_given = |arg: &Pattern| {
            let mut is_given = true;
            arg.for_each_variable(&mut |it| {
                is_given &= list.is_some_and(|at| lists[at].contains(&it))
            });
            is_given
        };
        (list, places.iter().copied().filter(|&at| is_given(&atom.args[at])).collect::<Vec<_>>())
    };
    let others = (0..lists.len()).filter(|&at| !lists[at].is_empty()).map(|at| given(Some(at)));
    others.fold(given(None), |best, other| if other.1.len() > best.1.len() { other } else { best })
}
