//! Fitting a relation's rules to one way of calling it.

use std::{collections::HashMap, sync::Arc};

use super::engine::Stop;
use crate::gdl::{
    program::{Atom, Condition, DOES, Level, Pattern, Program, Rule, TRUE, Unifier},
    terms::{Id, Terms},
};

/// A way of calling a relation, such as `(true (cell IN OUT IN))`.
/// The variables of `args` count the inputs first, and then the outputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Form {
    pub relation: usize,
    pub args: Vec<Pattern>,
    pub inputs: usize,
    pub outputs: usize,
    /// It asks only about the relation's ground facts.
    pub is_lookup: bool,
}

/// A form, with what has been prepared for it.
pub struct Shape {
    pub form: Arc<Form>,
    pub level: Level,
    /// Made when they are first needed, since they call further shapes.
    pub clauses: Option<Arc<[Clause]>>,
    /// For a lookup, the epoch of the table that holds its index.
    pub indexed: u64,
}

/// A rule, for one shape. Its variables are registers.
pub struct Clause {
    /// The rule that it comes from, if any.
    pub rule: Option<usize>,
    pub registers: usize,
    /// What the inputs must look like. Matching them fills the first registers.
    pub inputs: Vec<Pattern>,
    pub steps: Vec<Step>,
    pub outputs: Vec<Pattern>,
    /// From this step on the outputs are known, so one way of going on is enough.
    pub settled: usize,
}

pub enum Step {
    /// Goes on once for each answer, or only for the first if no output is used.
    Each {
        call: Call,
        only_first: bool,
    },
    Test(Test),
}

pub struct Call {
    pub shape: usize,
    /// Each is a register or a ground term.
    pub inputs: Vec<Pattern>,
    pub outputs: Vec<usize>,
}

pub enum Test {
    /// `(true F)` without a lifetime, which needs no index.
    True(Pattern),
    Holds(Call),
    Distinct(Pattern, Pattern),
    Not(Box<Test>),
    Any(Vec<Test>),
    All(Vec<Test>),
}

/// The most variables, symbols and conditions that all shapes may hold together.
const MAX_SIZE: usize = 1 << 20;

#[derive(Default)]
pub struct Shapes {
    pub all: Vec<Shape>,
    by_form: HashMap<Arc<Form>, usize>,
    size: usize,
}

impl Shapes {
    /// A call of `atom` when the `bound` variables have values.
    pub fn call(&mut self, program: &Program, atom: &Atom, bound: &[bool]) -> Call {
        let mut call = Call { shape: 0, inputs: Vec::new(), outputs: Vec::new() };
        let inputs = atom.args.iter().map(|arg| count_inputs(arg, bound)).sum();
        let args = atom.args.iter().map(|arg| generalise(arg, bound, inputs, &mut call)).collect();
        let is_lookup = program.relations[atom.relation].rules.is_empty();
        let outputs = call.outputs.len();
        self.size += 1 + inputs + outputs;
        call.shape =
            self.find(program, Form { relation: atom.relation, args, inputs, outputs, is_lookup });
        call
    }

    fn find(&mut self, program: &Program, form: Form) -> usize {
        if let Some(&known) = self.by_form.get(&form) {
            return known;
        }
        let is_fixed = form.is_lookup && !program.is_given(form.relation);
        let level = if is_fixed { Level::Static } else { program.relations[form.relation].level };
        let form = Arc::new(form);
        self.by_form.insert(form.clone(), self.all.len());
        self.all.push(Shape { form, level, clauses: None, indexed: 0 });
        self.all.len() - 1
    }

    pub fn compile(
        &mut self,
        program: &Program,
        terms: &Terms,
        shape: usize,
    ) -> Result<Arc<[Clause]>, Stop> {
        let form = self.all[shape].form.clone();
        let relation = &program.relations[form.relation];
        let mut clauses = Vec::new();
        if !relation.facts.is_empty() {
            clauses.push(self.facts_clause(program, &form));
        }
        for &rule in &relation.rules {
            clauses.extend(self.clause(program, terms, &form, rule)?);
        }
        Ok(self.all[shape].clauses.insert(clauses.into()).clone())
    }

    /// A clause that passes the call on to the relation's ground facts.
    fn facts_clause(&mut self, program: &Program, form: &Form) -> Clause {
        let registers = form.inputs + form.outputs;
        let inputs: Vec<Pattern> = (0..form.inputs).map(Pattern::Variable).collect();
        let shape = self.find(program, Form { is_lookup: true, ..form.clone() });
        let call =
            Call { shape, inputs: inputs.clone(), outputs: (form.inputs..registers).collect() };
        let outputs = (form.inputs..registers).map(Pattern::Variable).collect();
        let steps = vec![Step::Each { call, only_first: false }];
        Clause { rule: None, registers, inputs, steps, outputs, settled: 1 }
    }

    /// `None` if the rule's head does not fit the form.
    fn clause(
        &mut self,
        program: &Program,
        terms: &Terms,
        form: &Form,
        index: usize,
    ) -> Result<Option<Clause>, Stop> {
        let Rule { head, body, variables, .. } = &program.rules[index];
        let registers = variables.len() + form.inputs + form.outputs;
        let args: Vec<Pattern> = form.args.iter().map(|arg| arg.shifted(variables.len())).collect();
        let mut unifier = Unifier::new(registers);
        if !unifier.unify_all(terms, &args, &head.args) && !unifier.has_given_up() {
            return Ok(None);
        }
        let mut inputs: Vec<Pattern> = (variables.len()..registers)
            .map(|variable| unifier.resolve(&Pattern::Variable(variable)))
            .collect();
        let outputs = inputs.split_off(form.inputs);
        let body: Vec<Condition> =
            body.iter().map(|condition| unifier.resolve_condition(condition)).collect();
        self.size += registers;
        if unifier.has_given_up() || self.size > MAX_SIZE {
            return Err(Stop::TooLarge);
        }
        let mut bound = vec![false; registers];
        inputs
            .iter()
            .for_each(|input| input.for_each_variable(&mut |variable| bound[variable] = true));
        let mut clause =
            Clause { rule: Some(index), registers, inputs, steps: Vec::new(), outputs, settled: 0 };
        self.add_steps(program, &mut clause, body, bound);
        Ok(Some(clause))
    }

    fn add_steps(
        &mut self,
        program: &Program,
        clause: &mut Clause,
        mut rest: Vec<Condition>,
        mut bound: Vec<bool>,
    ) {
        let mut is_output = vec![false; bound.len()];
        clause
            .outputs
            .iter()
            .for_each(|out| out.for_each_variable(&mut |variable| is_output[variable] = true));
        while !rest.is_empty() {
            let condition = rest.remove(choose_next(program, &rest, &bound));
            let step = match &condition {
                Condition::Holds(atom) if !condition.is_bound(&bound) => {
                    let call = self.call(program, atom, &bound);
                    call.outputs.iter().for_each(|&variable| bound[variable] = true);
                    let mut is_used = call.outputs.iter().any(|&variable| is_output[variable]);
                    if is_used {
                        clause.settled = clause.steps.len() + 1;
                    }
                    for later in &rest {
                        later.for_each_variable(&mut |variable| {
                            is_used |= call.outputs.contains(&variable)
                        });
                    }
                    Step::Each { call, only_first: !is_used }
                }
                _ => Step::Test(self.test(program, &condition, &bound)),
            };
            clause.steps.push(step);
        }
    }

    fn test(&mut self, program: &Program, condition: &Condition, bound: &[bool]) -> Test {
        let mut each = |parts: &[Condition]| {
            parts.iter().map(|part| self.test(program, part, bound)).collect()
        };
        match condition {
            Condition::Any(parts) => Test::Any(each(parts)),
            Condition::All(parts) => Test::All(each(parts)),
            Condition::Holds(Atom { relation: TRUE, args, .. }) if args.len() == 1 => {
                Test::True(args[0].clone())
            }
            Condition::Holds(atom) => Test::Holds(self.call(program, atom, bound)),
            Condition::Distinct(left, right) => Test::Distinct(left.clone(), right.clone()),
            Condition::Not(inner) => Test::Not(Box::new(self.test(program, inner, bound))),
        }
    }
}

/// Authors write conditions in an order that is quick for Prolog, so that order is kept. Only tests
/// that cost nothing, and the moves, of which there are few, go ahead of it.
pub fn choose_next(program: &Program, rest: &[Condition], bound: &[bool]) -> usize {
    let is_free = |condition: &Condition| {
        let mut is_lookup = true;
        condition.for_each_atom(false, &mut |atom, _| {
            is_lookup &= program.relations[atom.relation].rules.is_empty()
        });
        is_lookup && condition.is_bound(bound)
    };
    let is_move =
        |condition: &Condition| matches!(condition, Condition::Holds(Atom { relation: DOES, .. }));
    let is_ready = |condition: &Condition| {
        matches!(condition, Condition::Holds(_)) || condition.is_bound(bound)
    };
    let first = |is_it: &dyn Fn(&Condition) -> bool| rest.iter().position(is_it);
    first(&is_free)
        .or_else(|| first(&is_move))
        .or_else(|| first(&is_ready))
        .expect("the rule is safe")
}

fn count_inputs(pattern: &Pattern, bound: &[bool]) -> usize {
    match pattern {
        Pattern::Variable(variable) => bound[*variable].into(),
        Pattern::Ground(_) => 1,
        Pattern::Apply(_, args) => args.iter().map(|arg| count_inputs(arg, bound)).sum(),
    }
}

/// The pattern with a new variable for each input, and one for each output. Those are added to `call`.
fn generalise(pattern: &Pattern, bound: &[bool], inputs: usize, call: &mut Call) -> Pattern {
    match pattern {
        Pattern::Apply(head, args) => Pattern::Apply(
            *head,
            args.iter().map(|arg| generalise(arg, bound, inputs, call)).collect(),
        ),
        Pattern::Variable(variable) if !bound[*variable] => {
            if !call.outputs.contains(variable) {
                call.outputs.push(*variable);
            }
            Pattern::Variable(
                inputs + call.outputs.iter().take_while(|&other| other != variable).count(),
            )
        }
        _ => {
            call.inputs.push(pattern.clone());
            Pattern::Variable(call.inputs.len() - 1)
        }
    }
}

/// The value of a register that has none yet.
pub const UNBOUND: Id = Id::MAX;

/// Whether a term fits a pattern. Variables that have no value get theirs from it.
#[inline]
pub fn matches(terms: &Terms, pattern: &Pattern, term: Id, registers: &mut [Id]) -> bool {
    match pattern {
        Pattern::Ground(ground) => *ground == term,
        Pattern::Variable(variable) if registers[*variable] == UNBOUND => {
            registers[*variable] = term;
            true
        }
        Pattern::Variable(variable) => registers[*variable] == term,
        Pattern::Apply(head, args) => {
            terms.head(term) == *head && all_match(terms, args, terms.args(term), registers)
        }
    }
}

pub fn all_match(terms: &Terms, patterns: &[Pattern], ids: &[Id], registers: &mut [Id]) -> bool {
    patterns.len() == ids.len()
        && patterns.iter().zip(ids).all(|(pattern, &id)| matches(terms, pattern, id, registers))
}
