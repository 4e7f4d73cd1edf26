//! From rules with variables to rules without.
//!
//! First every atom that may ever hold is derived, from the facts up, as if no fact of the state
//! excluded another. Each round joins only what is new. Then the instances over those atoms are written.

mod atoms;
mod clauses;
mod demand;
mod join;
mod views;

use arena_rules::Term;
use atoms::Atoms;
use clauses::{Clause, Clauses, Kind};
use join::{Join, Purpose, Source};
use views::Views;

use super::{
    budget::{Budget, GivenUp, fit, require},
    literal::{Literal, YES, number},
};
use crate::gdl::{
    program::{Condition, DOES, GOAL, INIT, LEGAL, NEXT, Program, SEES, TERMINAL, TRUE},
    terms::Id,
};

/// The most facts, and the most moves, percepts or scores of all roles together.
const MAX_LISTED: usize = 100_000;

/// A game without variables. Its literals are of atoms, and all its lists are in the order of terms.
pub struct Ground {
    pub bodies: Bodies,
    pub facts: Vec<Fact>,
    /// By role.
    pub moves: Vec<Vec<Choice>>,
    pub percepts: Vec<Vec<(Term, Literal)>>,
    pub goals: Vec<Vec<(Term, Literal)>>,
    pub terminal: Literal,
}

pub struct Fact {
    pub term: Term,
    pub holds: Literal,
    pub first: Literal,
    pub next: Literal,
}

pub struct Choice {
    pub term: Term,
    pub made: Literal,
    pub legal: Literal,
}

/// The bodies of the rules for each atom.
pub struct Bodies {
    starts: Vec<u32>,
    literals: Vec<Literal>,
}

impl Bodies {
    fn new(atoms: usize, instances: &[Literal]) -> Self {
        let each = || instances.split_inclusive(|&literal| literal == YES);
        let mut starts = vec![0; atoms + 1];
        each().for_each(|instance| starts[number(instance[0])] += instance.len() as u32 - 1);
        (0..atoms).for_each(|atom| starts[atom + 1] += starts[atom]);
        let mut literals = vec![YES; starts[atoms] as usize];
        for instance in each() {
            let start = &mut starts[number(instance[0])];
            *start -= instance.len() as u32 - 1;
            literals[*start as usize..][..instance.len() - 1].copy_from_slice(&instance[1..]);
        }
        Self { starts, literals }
    }

    pub fn atoms(&self) -> usize {
        self.starts.len() - 1
    }

    /// Each body ends with [`YES`].
    pub fn of(&self, atom: usize) -> &[Literal] {
        &self.literals[self.starts[atom] as usize..self.starts[atom + 1] as usize]
    }
}

struct Grounder<'a> {
    atoms: Atoms,
    views: Views,
    budget: &'a mut Budget,
}

pub fn ground(program: &Program, budget: &mut Budget) -> Result<Ground, GivenUp> {
    let clauses = Clauses::new(program, budget)?;
    let atoms = Atoms::new(program.terms.clone(), clauses.kinds.clone());
    let mut grounder = Grounder { atoms, views: Views::default(), budget };
    let (mut instances, mut bytes) = (Vec::new(), 0);
    for (index, relation) in program.relations.iter().enumerate() {
        for (args, _) in &relation.facts {
            match grounder.atoms.add_row(index, args)? {
                YES => {}
                head => instances.extend([head, YES]),
            }
        }
    }
    let groups = clauses.groups()?;
    for group in &groups {
        let group: Vec<&Clause> = group.iter().map(|&clause| &clauses.all[clause]).collect();
        grounder.reach(&group, &mut bytes)?;
    }
    for clause in groups.iter().flatten().map(|&clause| &clauses.all[clause]) {
        if clauses.kinds[clause.head.relation] == Kind::Changing {
            let mut sources = grounder.sources(clause)?;
            sources.iter_mut().for_each(|it| it.rows.end = grounder.views.all[it.view].len);
            grounder.join(clause, &sources, Purpose::Write(&mut instances))?;
        }
    }
    let Grounder { atoms, views, .. } = grounder;
    drop(views);
    list(program, &atoms, Bodies::new(atoms.count as usize, &instances))
}

impl Grounder<'_> {
    fn sources(&mut self, clause: &Clause) -> Result<Vec<Source>, GivenUp> {
        let source = |condition: &Condition| {
            let Condition::Holds(atom) = condition else { return None };
            let (view, variables) = self.views.of(atom);
            Some(Source { view, variables, rows: 0..0 })
        };
        let sources = clause.body.iter().filter_map(source).collect();
        self.budget.spend(8 * clause.size())?;
        fit(self.views.bytes + self.atoms.bytes()).map(|()| sources)
    }

    /// Derives all that some clauses may give. `bytes` counts what their instances will fill.
    fn reach(&mut self, group: &[&Clause], bytes: &mut usize) -> Result<(), GivenUp> {
        let all = group.iter().map(|clause| self.sources(clause));
        let mut all = all.collect::<Result<Vec<_>, _>>()?;
        for (clause, _) in group.iter().zip(&all).filter(|(_, sources)| sources.is_empty()) {
            self.join(clause, &[], Purpose::Reach(bytes))?;
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (clause, sources) in group.iter().zip(&mut all) {
                for at in 0..sources.len() {
                    let view = sources[at].view;
                    self.views.update(view, &mut self.atoms, self.budget)?;
                    let (used, len) = (sources[at].rows.end, self.views.all[view].len);
                    if used < len {
                        // New rows meet only rows that have been used, so no instance comes twice.
                        sources[at].rows = used..len;
                        self.join(clause, sources, Purpose::Reach(bytes))?;
                        sources[at].rows = 0..len;
                        has_grown = true;
                    }
                }
            }
        }
        Ok(())
    }

    fn join(
        &mut self,
        clause: &Clause,
        sources: &[Source],
        purpose: Purpose,
    ) -> Result<(), GivenUp> {
        self.budget.spend(1 + sources.len() / 4)?;
        if sources.iter().any(|source| source.rows.is_empty()) {
            return Ok(());
        }
        let steps = join::plan(clause, sources, &mut self.views, &self.atoms, self.budget)?;
        let mut join = Join {
            clause,
            views: &self.views,
            atoms: &mut self.atoms,
            budget: self.budget,
            purpose,
            head_work: join::work_of_making(&clause.head.args),
            values: vec![0; clause.variables],
            body: Vec::new(),
            key: Vec::new(),
        };
        join.run(&steps)
    }
}

/// Picks out the atoms of the keywords.
fn list(program: &Program, atoms: &Atoms, bodies: Bodies) -> Result<Ground, GivenUp> {
    let terms = &atoms.terms;
    let last = |atom: Id| terms.args(atom)[terms.args(atom).len() - 1];
    let listed = [TRUE, DOES, SEES, GOAL].map(|relation| &atoms.rows[relation]);
    require(listed.iter().all(|rows| rows.len() <= MAX_LISTED))?;
    // A symbol of a term takes 40 bytes, and terms may have a third of the room.
    fit(listed.into_iter().flatten().map(|&atom| 120 * terms.size(last(atom))).sum())?;
    let sorted = |relation: usize, role: Option<Id>| {
        let mut rows = atoms.rows[relation].clone();
        rows.retain(|&atom| role.is_none_or(|role| terms.args(atom)[0] == role));
        rows.sort_unstable_by(|&left, &right| terms.compare(last(left), last(right)));
        rows.into_iter()
    };
    let fact = |atom: Id| Fact {
        term: terms.term(last(atom)),
        holds: atoms.literal(atom),
        first: atoms.find_row(INIT, terms.args(atom)),
        next: atoms.find_row(NEXT, terms.args(atom)),
    };
    let choice = |atom: Id| Choice {
        term: terms.term(last(atom)),
        made: atoms.literal(atom),
        legal: atoms.find_row(LEGAL, terms.args(atom)),
    };
    let roles = || program.role_ids.iter().map(|&role| Some(role));
    let by_role = |relation: usize| {
        let named = |atom: Id| (terms.term(last(atom)), atoms.literal(atom));
        roles().map(|role| sorted(relation, role).map(named).collect()).collect()
    };
    Ok(Ground {
        bodies,
        facts: sorted(TRUE, None).map(fact).collect(),
        moves: roles().map(|role| sorted(DOES, role).map(choice).collect()).collect(),
        percepts: by_role(SEES),
        goals: by_role(GOAL),
        terminal: atoms.find_row(TERMINAL, &[]),
    })
}
