//! The parts of a rule, and unification.

use std::ops::Range;

use crate::gdl::terms::{Id, MAX_SIZE, Terms};

/// A term that may have variables.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Variable(usize),
    Ground(Id),
    /// A symbol with at least one argument.
    Apply(Id, Vec<Pattern>),
}

/// A relation with its arguments.
#[derive(Clone, Debug)]
pub struct Atom {
    pub relation: usize,
    pub args: Vec<Pattern>,
    pub span: Range<usize>,
}

/// A part of a rule's body.
#[derive(Clone, Debug)]
pub enum Condition {
    Holds(Atom),
    Distinct(Pattern, Pattern),
    Not(Box<Condition>),
    Any(Vec<Condition>),
    All(Vec<Condition>),
}

impl Pattern {
    pub fn for_each_variable(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Variable(variable) => visit(*variable),
            Self::Ground(_) => {}
            Self::Apply(_, args) => args.iter().for_each(|arg| arg.for_each_variable(visit)),
        }
    }

    /// The same with each variable's number raised.
    pub fn shifted(&self, by: usize) -> Self {
        match self {
            Self::Variable(variable) => Self::Variable(variable + by),
            Self::Ground(_) => self.clone(),
            Self::Apply(head, args) => {
                Self::Apply(*head, args.iter().map(|arg| arg.shifted(by)).collect())
            }
        }
    }
}

impl Condition {
    /// Calls `visit` with each atom, and whether that stands under a `not`.
    pub fn for_each_atom<'a>(&'a self, is_denied: bool, visit: &mut impl FnMut(&'a Atom, bool)) {
        match self {
            Self::Holds(atom) => visit(atom, is_denied),
            Self::Distinct(..) => {}
            Self::Not(inner) => inner.for_each_atom(true, visit),
            Self::Any(parts) | Self::All(parts) => {
                parts.iter().for_each(|part| part.for_each_atom(is_denied, visit));
            }
        }
    }

    pub fn for_each_variable(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Holds(atom) => atom.args.iter().for_each(|arg| arg.for_each_variable(visit)),
            Self::Distinct(left, right) => {
                left.for_each_variable(visit);
                right.for_each_variable(visit);
            }
            Self::Not(inner) => inner.for_each_variable(visit),
            Self::Any(parts) | Self::All(parts) => {
                parts.iter().for_each(|part| part.for_each_variable(visit));
            }
        }
    }

    /// Whether every variable is among the `bound` ones.
    pub fn is_bound(&self, bound: &[bool]) -> bool {
        let mut all = true;
        self.for_each_variable(&mut |variable| all &= bound[variable]);
        all
    }
}

/// What variables must be for some patterns to be equal. Its work is bounded, since a few variables can
/// stand for a huge term. Beyond the bound it [gives up](Self::has_given_up), and its answers mean nothing.
#[derive(Clone)]
pub struct Unifier {
    values: Vec<Option<Pattern>>,
    work: usize,
}

const MAX_WORK: usize = 50 * MAX_SIZE;

impl Unifier {
    pub fn new(variables: usize) -> Self {
        Self { values: vec![None; variables], work: 0 }
    }

    pub fn has_given_up(&self) -> bool {
        self.work > MAX_WORK
    }

    /// Makes two lists equal, if they can be.
    pub fn unify_all(&mut self, terms: &Terms, left: &[Pattern], right: &[Pattern]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| self.unify(terms, a, b))
    }

    fn unify(&mut self, terms: &Terms, left: &Pattern, right: &Pattern) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => true,
            (Pattern::Variable(variable), value) | (value, Pattern::Variable(variable)) => {
                let mut occurs = false;
                value.for_each_variable(&mut |other| occurs |= other == variable);
                if !occurs {
                    self.values[variable] = Some(value);
                }
                !occurs
            }
            (Pattern::Apply(head, args), Pattern::Apply(other, others)) => {
                head == other && self.unify_all(terms, &args, &others)
            }
            (Pattern::Apply(head, args), Pattern::Ground(term))
            | (Pattern::Ground(term), Pattern::Apply(head, args)) => {
                let parts: Vec<Pattern> =
                    terms.args(term).iter().map(|&arg| Pattern::Ground(arg)).collect();
                head == terms.head(term) && self.unify_all(terms, &args, &parts)
            }
            (Pattern::Ground(_), Pattern::Ground(_)) => false,
        }
    }

    /// The pattern with what is known of its variables put in.
    pub fn resolve(&mut self, pattern: &Pattern) -> Pattern {
        resolve(&self.values, pattern, &mut self.work, 0)
    }

    pub fn resolve_atom(&mut self, atom: &Atom) -> Atom {
        let args = atom.args.iter().map(|arg| self.resolve(arg)).collect();
        Atom { relation: atom.relation, args, span: atom.span.clone() }
    }

    pub fn resolve_condition(&mut self, condition: &Condition) -> Condition {
        let mut each =
            |parts: &[Condition]| parts.iter().map(|part| self.resolve_condition(part)).collect();
        match condition {
            Condition::Any(parts) => Condition::Any(each(parts)),
            Condition::All(parts) => Condition::All(each(parts)),
            Condition::Holds(atom) => Condition::Holds(self.resolve_atom(atom)),
            Condition::Distinct(left, right) => {
                Condition::Distinct(self.resolve(left), self.resolve(right))
            }
            Condition::Not(inner) => Condition::Not(Box::new(self.resolve_condition(inner))),
        }
    }
}

fn resolve(
    values: &[Option<Pattern>],
    pattern: &Pattern,
    work: &mut usize,
    depth: usize,
) -> Pattern {
    const MAX_DEPTH: usize = 400;
    *work += if depth > MAX_DEPTH { MAX_WORK } else { 1 };
    match pattern {
        _ if *work > MAX_WORK => Pattern::Ground(0),
        Pattern::Variable(variable) => match &values[*variable] {
            Some(value) => resolve(values, value, work, depth + 1),
            None => pattern.clone(),
        },
        Pattern::Ground(_) => pattern.clone(),
        Pattern::Apply(head, args) => Pattern::Apply(
            *head,
            args.iter().map(|arg| resolve(values, arg, work, depth + 1)).collect(),
        ),
    }
}
