//! The rules in the form that is grounded: only those that matter, cut into small joins.
//!
//! A variable that the head lacks is summed up in a relation of its own, as early as it can be.
//! That makes far fewer instances, and the parts that they have in common become shared gates.

use std::collections::BTreeSet;

use super::demand;
use crate::gdl::{
    circuit::{
        budget::{Budget, GivenUp, require},
        order::for_each_group,
    },
    program::{
        Atom, Condition, DOES, GOAL, INIT, LEGAL, Level, NEXT, Pattern, Program, ROLE, SEES,
        TERMINAL, TRUE,
    },
};

/// A join takes a call on the stack for each condition.
const MAX_BODY: usize = 1024;

/// What is known of a relation once all that may hold of it is derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Just that holds, always.
    Fixed,
    /// The state or the moves say what holds.
    Given,
    /// Gates say what holds.
    Changing,
}

pub struct Clause {
    pub head: Atom,
    pub body: Vec<Condition>,
    pub variables: usize,
}

pub struct Clauses {
    pub all: Vec<Clause>,
    /// By relation. Those of the program come first.
    pub kinds: Vec<Kind>,
}

pub type Variables = BTreeSet<usize>;

/// Some conditions of a clause that can become a relation.
struct Cut {
    is_inside: Vec<bool>,
    /// The variables that the rest of the clause needs from them.
    kept: Variables,
    /// An atom from the rest, and those of its variables that get their possible values from it.
    source: Option<(usize, Variables)>,
}

impl Clause {
    /// How many atoms and variables are written in it.
    pub fn size(&self) -> usize {
        let mut size = 1 + self.head.args.len();
        for condition in &self.body {
            condition.for_each_atom(false, &mut |atom, _| size += 1 + atom.args.len());
            condition.for_each_variable(&mut |_| size += 1);
        }
        size
    }
}

impl Clauses {
    pub fn new(program: &Program, budget: &mut Budget) -> Result<Self, GivenUp> {
        let mut clauses = Self { all: Vec::new(), kinds: kinds(program)? };
        let mut pending: Vec<Clause> = (program.rules.iter().rev())
            .map(|rule| Clause {
                head: rule.head.clone(),
                body: rule.body.clone(),
                variables: rule.variables.len(),
            })
            .collect();
        demand::narrow(&mut pending, &mut clauses.kinds, budget)?;
        while let Some(mut clause) = pending.pop() {
            require(clause.body.len() <= MAX_BODY)?;
            while let Some(cut) = clauses.best_cut(&clause, budget)? {
                pending.push(clauses.cut(&mut clause, &cut));
            }
            clauses.all.push(clause);
        }
        // Any fact that may come next may be true, and any move that may be legal may be made.
        let link = |head, arity: usize, body: &[(usize, usize)]| Clause {
            head: atom(head, 0..arity),
            body: body
                .iter()
                .map(|&(from, arity)| Condition::Holds(atom(from, 0..arity)))
                .collect(),
            variables: arity,
        };
        clauses.all.push(link(TRUE, 1, &[(INIT, 1)]));
        clauses.all.push(link(TRUE, 1, &[(NEXT, 1)]));
        clauses.all.push(link(DOES, 2, &[(LEGAL, 2), (ROLE, 1)]));
        Ok(clauses)
    }

    /// The clauses that the game needs, in groups that need each other, each after those it needs.
    pub fn groups(&self) -> Result<Vec<Vec<usize>>, GivenUp> {
        let mut needs = vec![Vec::new(); self.kinds.len()];
        let mut by_head = vec![Vec::new(); self.kinds.len()];
        for (index, Clause { head, body, .. }) in self.all.iter().enumerate() {
            by_head[head.relation].push(index);
            for condition in body {
                let needs = &mut needs[head.relation];
                condition.for_each_atom(false, &mut |atom, _| needs.push(atom.relation as u32));
            }
        }
        let roots = [TRUE, DOES, GOAL, TERMINAL, SEES].map(|relation| relation as u32);
        let mut groups = Vec::new();
        let needs_of = |relation: u32| needs[relation as usize].iter().copied();
        for_each_group(needs.len(), roots, needs_of, |group| {
            groups.push(group.iter().flat_map(|&head| &by_head[head as usize]).copied().collect());
            Ok(())
        })?;
        Ok(groups)
    }

    pub fn changes(&self, condition: &Condition) -> bool {
        let mut changes = false;
        condition.for_each_atom(false, &mut |atom, _| {
            changes |= self.kinds[atom.relation] != Kind::Fixed
        });
        changes
    }

    fn best_cut(&self, clause: &Clause, budget: &mut Budget) -> Result<Option<Cut>, GivenUp> {
        if self.kinds[clause.head.relation] == Kind::Fixed {
            return Ok(None);
        }
        let head = variables_of(&Condition::Holds(clause.head.clone()));
        let each: Vec<Variables> = clause.body.iter().map(variables_of).collect();
        let free: Variables =
            each.iter().flatten().filter(|v| !head.contains(v)).copied().collect();
        budget.spend(4 * (1 + free.len()) * clause.size())?;
        // A relation that is wider than any that the author wrote may be far larger too.
        let widest = each.iter().map(Variables::len).fold(head.len(), usize::max);
        let cuts = free.iter().filter_map(|&variable| self.cut_at(clause, &head, &each, variable));
        Ok(cuts.filter(|cut| cut.kept.len() <= widest).min_by_key(|cut| {
            let inside = || clause.body.iter().zip(&cut.is_inside).filter(|(_, is)| **is);
            let changing = inside().filter(|(condition, _)| self.changes(condition)).count();
            // There is one role to a move, so what is summed over moves tends to be small.
            let has_move = inside().any(|(condition, _)| {
                matches!(condition, Condition::Holds(Atom { relation: DOES, .. }))
            });
            (cut.kept.len(), changing, !has_move, inside().count())
        }))
    }

    /// The cut that takes a variable out of a clause. `each` has the variables of each condition.
    fn cut_at(
        &self,
        clause: &Clause,
        head: &Variables,
        each: &[Variables],
        variable: usize,
    ) -> Option<Cut> {
        let (body, all) = (&clause.body, 0..each.len());
        let union = |is_chosen: &dyn Fn(usize) -> bool| -> Variables {
            all.clone().filter(|&at| is_chosen(at)).flat_map(|at| &each[at]).copied().collect()
        };
        let inside = union(&|at| each[at].contains(&variable));
        let narrows = |at: usize| !self.changes(&body[at]) && each[at].is_subset(&inside);
        let is_inside: Vec<bool> =
            all.clone().map(|at| each[at].contains(&variable) || narrows(at)).collect();
        if !is_inside.contains(&false)
            || !all.clone().any(|at| is_inside[at] && self.changes(&body[at]))
        {
            return None;
        }
        let binds = |at: usize| matches!(body[at], Condition::Holds(_));
        let unbound = &inside - &union(&|at| is_inside[at] && binds(at));
        let mut source = None;
        if !unbound.is_empty() {
            let at = all.clone().find(|&at| binds(at) && unbound.is_subset(&each[at]))?;
            source = Some((at, &each[at] & &inside));
        }
        let kept = &inside & &(head | &union(&|at| !is_inside[at]));
        Some(Cut { is_inside, kept, source })
    }

    /// Puts a new relation in place of a part of a clause, and returns the clause for that.
    fn cut(&mut self, clause: &mut Clause, cut: &Cut) -> Clause {
        let (variables, mut body) = (clause.variables, Vec::new());
        if let Some((at, needed)) = &cut.source {
            // It counts as fixed, since it only lists values, and the atom itself is still tested.
            let head = self.new_relation(Kind::Fixed, needed);
            body.push(Condition::Holds(head.clone()));
            self.all.push(Clause { head, body: vec![clause.body[*at].clone()], variables });
        }
        for (condition, &is_inside) in
            std::mem::take(&mut clause.body).into_iter().zip(&cut.is_inside)
        {
            if is_inside { &mut body } else { &mut clause.body }.push(condition);
        }
        let head = self.new_relation(Kind::Changing, &cut.kept);
        clause.body.push(Condition::Holds(head.clone()));
        Clause { head, body, variables }
    }

    fn new_relation(&mut self, kind: Kind, variables: &Variables) -> Atom {
        self.kinds.push(kind);
        atom(self.kinds.len() - 1, variables.iter().copied())
    }
}

fn atom(relation: usize, variables: impl Iterator<Item = usize>) -> Atom {
    Atom { relation, args: variables.map(Pattern::Variable).collect(), span: 0..0 }
}

pub fn variables_of(condition: &Condition) -> Variables {
    let mut variables = Variables::new();
    condition.for_each_variable(&mut |variable| _ = variables.insert(variable));
    variables
}

/// An atom under `not` or `or` is tested once, and not joined again as its relation grows. So a static
/// relation that reads itself there is left for gates to settle.
fn kinds(program: &Program) -> Result<Vec<Kind>, GivenUp> {
    let count = program.relations.len();
    let mut needs = vec![Vec::new(); count];
    for rule in &program.rules {
        let needs = &mut needs[rule.head.relation];
        for condition in &rule.body {
            let is_tested = !matches!(condition, Condition::Holds(_));
            condition.for_each_atom(false, &mut |atom, _| needs.push((atom.relation, is_tested)));
        }
    }
    let mut kinds: Vec<Option<Kind>> = vec![None; count];
    let needs_of = |relation: u32| needs[relation as usize].iter().map(|&(used, _)| used as u32);
    for_each_group(count, 0..count as u32, needs_of, |group| {
        let mut used = group.iter().flat_map(|&relation| &needs[relation as usize]);
        let first = group[0] as usize;
        let is_fixed = program.relations[first].level == Level::Static
            && used.all(|&(used, is_tested)| kinds[used].map_or(!is_tested, |k| k == Kind::Fixed));
        let kind = match (is_fixed, program.is_given(first)) {
            (true, _) => Kind::Fixed,
            (_, true) => Kind::Given,
            _ => Kind::Changing,
        };
        group.iter().for_each(|&relation| kinds[relation as usize] = Some(kind));
        Ok(())
    })?;
    Ok(kinds.into_iter().flatten().collect())
}
