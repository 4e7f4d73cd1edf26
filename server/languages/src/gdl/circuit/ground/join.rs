//! Finding the instances of one clause.

use std::ops::Range;

use super::{
    atoms::Atoms,
    clauses::{Clause, Kind},
    views::{NO_ROW, Views},
};
use crate::gdl::{
    circuit::{
        budget::{Budget, GivenUp, fit},
        literal::{Literal, NO, YES},
    },
    program::{Condition, Pattern},
    terms::Id,
};

/// A positive atom of a body, and the rows of its view that are to be used.
pub struct Source {
    pub view: usize,
    /// The variable of each column.
    pub variables: Vec<usize>,
    pub rows: Range<u32>,
}

pub enum Step<'a> {
    /// Goes on for each row, or for each that an index has under the values of some variables.
    Each { source: &'a Source, lookup: Option<(usize, Vec<usize>)> },
    /// A condition whose variables have values, and the work of testing it.
    Test(&'a Condition, usize),
}

/// Orders a body so that the atom with the fewest expected rows is always next.
pub fn plan<'a>(
    clause: &'a Clause,
    sources: &'a [Source],
    views: &mut Views,
    atoms: &Atoms,
    budget: &mut Budget,
) -> Result<Vec<Step<'a>>, GivenUp> {
    let mut tests: Vec<&Condition> =
        clause.body.iter().filter(|condition| !matches!(condition, Condition::Holds(_))).collect();
    let mut rest: Vec<&Source> = sources.iter().collect();
    let (mut bound, mut steps) = (vec![false; clause.variables], Vec::new());
    let size = clause.size();
    loop {
        budget.spend(8 + size / 2)?;
        let ready = tests.extract_if(.., |test| test.is_bound(&bound));
        steps.extend(ready.map(|test| Step::Test(test, work_of(test))));
        let known = |source: &'a Source| {
            (0..source.variables.len()).filter(|&column| bound[source.variables[column]])
        };
        let expected = |source: &'a Source| {
            let view = &views.all[source.view];
            let rows = (source.rows.len() as u64) << 16;
            let rows = known(source).fold(rows, |rows, at| rows / u64::from(view.variety(at)));
            (known(source).count() < source.variables.len(), rows)
        };
        let Some(next) = (0..rest.len()).min_by_key(|&at| expected(rest[at])) else {
            return Ok(steps);
        };
        let source = rest.remove(next);
        let columns: Vec<usize> = known(source).collect();
        let key: Vec<usize> = columns.iter().map(|&column| source.variables[column]).collect();
        let mut lookup = None;
        if !key.is_empty() {
            lookup = Some((views.index(source.view, columns, atoms, budget)?, key));
        }
        source.variables.iter().for_each(|&variable| bound[variable] = true);
        steps.push(Step::Each { source, lookup });
    }
}

fn work_of(condition: &Condition) -> usize {
    match condition {
        Condition::Holds(atom) => work_of_making(&atom.args),
        Condition::Distinct(left, right) => {
            [left, right]
                .map(|side| work_of_making(std::slice::from_ref(side)))
                .iter()
                .sum::<usize>()
                / 4
        }
        Condition::Not(inner) => work_of(inner),
        Condition::Any(parts) | Condition::All(parts) => {
            1 + parts.iter().map(work_of).sum::<usize>()
        }
    }
}

pub fn work_of_making(args: &[Pattern]) -> usize {
    let inner = args.iter().map(|arg| match arg {
        Pattern::Apply(_, args) => work_of_making(args),
        _ => 0,
    });
    2 + args.len() / 3 + inner.sum::<usize>()
}

/// What is done with instances.
pub enum Purpose<'a> {
    /// Their heads are noted as possible, and the bytes that they will fill are counted.
    /// Any condition that is not an atom, and can change, is taken to be met.
    Reach(&'a mut usize),
    /// Each is written as its head, the literals of its body, and [`YES`].
    Write(&'a mut Vec<Literal>),
}

pub struct Join<'a> {
    pub clause: &'a Clause,
    pub views: &'a Views,
    pub atoms: &'a mut Atoms,
    pub budget: &'a mut Budget,
    pub purpose: Purpose<'a>,
    pub head_work: usize,
    pub values: Vec<Id>,
    pub body: Vec<Literal>,
    pub key: Vec<Id>,
}

/// Stands for a condition whose value is not known yet.
const PERHAPS: Literal = Literal::MAX;

impl Join<'_> {
    pub fn run(&mut self, steps: &[Step]) -> Result<(), GivenUp> {
        let Some((step, rest)) = steps.split_first() else { return self.add_instance() };
        let (source, lookup) = match step {
            Step::Test(condition, work) => {
                self.budget.spend(*work)?;
                let literal = self.test(condition)?;
                return self.run_with(literal, rest);
            }
            Step::Each { source, lookup } => (source, lookup),
        };
        let Some((index, key)) = lookup else {
            return source.rows.clone().try_for_each(|row| self.run_from(source, row, rest));
        };
        self.key.clear();
        self.key.extend(key.iter().map(|&variable| self.values[variable]));
        let view = &self.views.all[source.view];
        let mut row = view.newest(*index, &self.key);
        self.budget.spend(1 + key.len() / 2)?;
        while row != NO_ROW && row >= source.rows.start {
            match row < source.rows.end {
                true => self.run_from(source, row, rest)?,
                false => self.budget.spend(1)?,
            }
            row = view.indexes[*index].older[row as usize];
        }
        Ok(())
    }

    #[inline]
    fn run_from(&mut self, source: &Source, row: u32, steps: &[Step]) -> Result<(), GivenUp> {
        let (values, literal) = self.views.all[source.view].row(row);
        self.budget.spend(1 + values.len() / 4)?;
        for (&variable, &value) in source.variables.iter().zip(values) {
            self.values[variable] = value;
        }
        self.run_with(literal, steps)
    }

    #[inline]
    fn run_with(&mut self, literal: Literal, steps: &[Step]) -> Result<(), GivenUp> {
        match literal {
            NO => Ok(()),
            YES => self.run(steps),
            _ => {
                self.body.push(literal);
                self.run(steps)?;
                self.body.pop();
                Ok(())
            }
        }
    }

    fn add_instance(&mut self) -> Result<(), GivenUp> {
        self.budget.spend(self.head_work)?;
        let head = self.atoms.add(&self.clause.head, &self.values)?;
        match &mut self.purpose {
            Purpose::Reach(bytes) => {
                if self.atoms.kinds[self.clause.head.relation] == Kind::Changing {
                    **bytes += 4 * (2 + self.body.len());
                }
                // Instances are held twice while they are sorted.
                fit(2 * **bytes)?;
                fit(self.atoms.bytes() + self.views.bytes)
            }
            Purpose::Write(instances) => write(instances, head, &self.body),
        }
    }

    fn test(&mut self, condition: &Condition) -> Result<Literal, GivenUp> {
        Ok(match condition {
            Condition::Holds(atom) => match (&self.purpose, self.atoms.kinds[atom.relation]) {
                (Purpose::Reach(_), Kind::Given | Kind::Changing) => PERHAPS,
                _ => self.atoms.find(atom, &self.values),
            },
            Condition::Distinct(left, right) => {
                let left = self.atoms.make(left, &self.values)?;
                if left == self.atoms.make(right, &self.values)? { NO } else { YES }
            }
            Condition::Not(inner) => self.test(inner)? ^ 1,
            Condition::Any(parts) => self.combine(parts, YES)?,
            Condition::All(parts) => self.combine(parts, NO)?,
        })
    }

    /// Tests an `or` or an `and`, in which one part that is `decisive` settles the whole.
    fn combine(&mut self, parts: &[Condition], decisive: Literal) -> Result<Literal, GivenUp> {
        let mut open = Vec::new();
        for part in parts {
            match self.test(part)? {
                literal if literal == decisive => return Ok(decisive),
                YES | NO => {}
                literal => open.push(literal),
            }
        }
        let instances = match (&open[..], &mut self.purpose) {
            ([], _) => return Ok(decisive ^ 1),
            (&[only], _) => return Ok(only),
            (_, Purpose::Reach(_)) => return Ok(PERHAPS),
            (_, Purpose::Write(instances)) => instances,
        };
        let whole = self.atoms.new_literal();
        let mut bodies = open.chunks(if decisive == YES { 1 } else { open.len() });
        bodies.try_for_each(|body| write(instances, whole, body)).map(|()| whole)
    }
}

fn write(instances: &mut Vec<Literal>, head: Literal, body: &[Literal]) -> Result<(), GivenUp> {
    instances.push(head);
    instances.extend_from_slice(body);
    instances.push(YES);
    fit(8 * instances.len())
}
