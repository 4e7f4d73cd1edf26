//! Why a sentence holds in a state, or why it does not.

use std::{fmt::Write, ops::Range};

use arena_input::{Place, Problem, nearest};
use arena_rules::{Fault, Term};

use super::{
    compile::{UNBOUND, all_match},
    engine::Engine,
};
use crate::gdl::{
    program::{Atom, Condition, DOES, Pattern, Rule, TRUE},
    terms::Id,
};

/// How much is said, at most.
const MAX_DEPTH: usize = 8;
const MAX_LINES: usize = 120;
/// How many values are tried in one rule, at most.
const MAX_TRIES: usize = 100_000;

pub fn explain(engine: &mut Engine, sentence: &Term) -> Result<String, Fault> {
    let relations = &engine.program.relations;
    let is_it = |index: &usize| {
        *relations[*index].name == *sentence.name && relations[*index].arity == sentence.args.len()
    };
    let atom = match (0..relations.len()).find(is_it) {
        Some(relation) => (relation, sentence.args.clone()),
        None => {
            let near =
                nearest(&sentence.name, relations.iter().map(|relation| relation.name.as_str()));
            let guess = near
                .filter(|near| **near != *sentence.name)
                .map(|near| format!("did you mean `{near}`? "));
            let lifetime = if engine.program.nature.is_real_time { "LIFETIME " } else { "" };
            let is_fact = engine.program.makes_fact(&sentence.name, sentence.args.len());
            let guess =
                is_fact.then(|| format!("did you mean `(true {lifetime}{sentence})`? ")).or(guess);
            let cause = format!(
                "the rules have no relation `{}` with {} arguments",
                sentence.name,
                sentence.args.len()
            );
            let fix = "ask about a sentence such as (legal ROLE MOVE), (true FACT), (next FACT), (goal ROLE 100) or terminal";
            return Err(Box::new(Problem::new(cause, guess.unwrap_or_default() + fix)));
        }
    };
    let mut writer =
        Writer { engine, text: String::new(), lines: 0, ancestors: Vec::new(), tries: 0 };
    let args = atom.1.iter().map(|arg| writer.intern(arg)).collect::<Result<Vec<_>, _>>()?;
    writer.sentence(atom.0, &args, 0)?;
    if writer.lines > MAX_LINES {
        writer.text += "There is more. Ask about one of these sentences for its reasons.\n";
    }
    Ok(writer.text)
}

struct Writer<'a> {
    engine: &'a mut Engine,
    text: String,
    lines: usize,
    /// The sentences that are being explained, which cannot be their own reasons.
    ancestors: Vec<(usize, Vec<Id>)>,
    tries: usize,
}

/// The furthest that a rule got: how many conditions held, with these values, and which came next.
#[derive(Default)]
struct Attempt {
    held: usize,
    values: Vec<Id>,
    failed: Option<usize>,
}

impl Writer<'_> {
    fn intern(&mut self, term: &Term) -> Result<Id, Fault> {
        if term.name.starts_with('?') {
            let cause = format!("the question has the variable `{}`", term.name);
            return Err(Box::new(Problem::new(cause, "put a symbol in its place")));
        }
        let args = term.args.iter().map(|arg| self.intern(arg)).collect::<Result<Vec<_>, _>>()?;
        let terms = &mut self.engine.terms;
        let id = terms
            .symbol(&term.name)
            .and_then(|head| if args.is_empty() { Ok(head) } else { terms.apply(head, &args) });
        id.map_err(|_| {
            Box::new(Problem::new("the question is too long", "ask about a sentence of the game"))
        })
    }

    fn line(&mut self, depth: usize, text: &str) {
        self.lines += 1;
        if self.lines <= MAX_LINES {
            let _ = writeln!(self.text, "{}{text}", "  ".repeat(depth));
        }
    }

    fn line_of(&self, span: &Range<usize>) -> usize {
        Place { source: self.engine.program.source.clone(), span: span.clone() }.line_and_column().0
    }

    fn sentence(&mut self, relation: usize, args: &[Id], depth: usize) -> Result<(), Fault> {
        let program = self.engine.program.clone();
        let atom = Atom {
            relation,
            args: args.iter().map(|&arg| Pattern::Ground(arg)).collect(),
            span: 0..0,
        };
        let holds = !self.engine.solutions(&atom, &[])?.is_empty();
        let shown = self.show_atom(&atom, &[], &[]);
        let fact = program.relations[relation].facts.iter().find(|(row, _)| row == args);
        let remark = match (relation, holds, fact) {
            (.., Some((_, span))) => format!("holds: it is a fact on line {}", self.line_of(span)),
            (TRUE, true, _) => "holds in this state".to_owned(),
            (DOES, false, _) if self.engine.moves.is_empty() => {
                "does not hold: no move was given".to_owned()
            }
            (_, true, _) => "holds".to_owned(),
            (_, false, _) => "does not hold".to_owned(),
        };
        let key = (relation, args.to_vec());
        let is_plain = fact.is_some() || program.relations[relation].rules.is_empty();
        if is_plain
            || depth >= 2 * MAX_DEPTH
            || self.lines > MAX_LINES
            || self.ancestors.contains(&key)
        {
            self.line(depth, &format!("{shown} {remark}"));
            return Ok(());
        }
        self.ancestors.push(key);
        let mut attempts = Vec::new();
        for rule in program.relations[relation].rules.iter().map(|&rule| &program.rules[rule]) {
            let mut values = vec![UNBOUND; rule.variables.len()];
            if all_match(&self.engine.terms, &rule.head.args, args, &mut values) {
                let mut best = Attempt { held: 0, values: values.clone(), failed: None };
                self.tries = 0;
                let is_proof = self.search(
                    rule,
                    &mut (0..rule.body.len()).collect(),
                    &values,
                    holds,
                    &mut best,
                )?;
                attempts.push((rule, is_proof, best));
            }
        }
        match attempts.iter().find(|(_, is_proof, _)| *is_proof) {
            Some((rule, _, proof)) => {
                self.line(
                    depth,
                    &format!(
                        "{shown} holds by the rule on line {}, because",
                        self.line_of(&rule.span)
                    ),
                );
                rule.body
                    .iter()
                    .try_for_each(|part| self.condition(rule, part, &proof.values, depth + 1))?;
            }
            None if holds => self.line(depth, &format!("{shown} holds")),
            None if attempts.is_empty() => {
                self.line(depth, &format!("{shown} does not hold: no rule has such a head"))
            }
            None => {
                self.line(depth, &format!("{shown} does not hold:"));
                attempts
                    .iter()
                    .try_for_each(|(rule, _, best)| self.failure(rule, best, depth + 1))?;
            }
        }
        self.ancestors.pop();
        Ok(())
    }

    /// How far each rule gets with the arguments that are known, of an atom that nothing fits.
    fn near_misses(&mut self, atom: &Atom, values: &[Id], depth: usize) -> Result<(), Fault> {
        let (program, key) = (self.engine.program.clone(), (atom.relation, Vec::new()));
        if depth >= 2 * MAX_DEPTH || self.lines > MAX_LINES || self.ancestors.contains(&key) {
            return Ok(());
        }
        let (mut places, mut known) = (Vec::new(), Vec::new());
        for (place, arg) in atom.args.iter().enumerate() {
            let mut is_known = true;
            arg.for_each_variable(&mut |variable| is_known &= values[variable] != UNBOUND);
            if is_known {
                places.push(place);
                known.push(self.intern(&self.term(arg, values, &[]))?);
            }
        }
        self.ancestors.push(key);
        for rule in program.relations[atom.relation].rules.iter().map(|&it| &program.rules[it]) {
            let head: Vec<Pattern> = places.iter().map(|&at| rule.head.args[at].clone()).collect();
            let mut values = vec![UNBOUND; rule.variables.len()];
            if all_match(&self.engine.terms, &head, &known, &mut values) {
                let mut best = Attempt { held: 0, values: values.clone(), failed: None };
                let mut left = (0..rule.body.len()).collect();
                self.tries = 0;
                if !self.search(rule, &mut left, &values, false, &mut best)? {
                    self.failure(rule, &best, depth)?;
                }
            }
        }
        self.ancestors.pop();
        Ok(())
    }

    fn failure(&mut self, rule: &Rule, best: &Attempt, depth: usize) -> Result<(), Fault> {
        let bound = rule.variables.iter().zip(&best.values).filter(|(_, value)| **value != UNBOUND);
        let values: Vec<String> = bound
            .map(|(name, &value)| format!("{name} = {}", self.engine.terms.term(value)))
            .collect();
        let with =
            if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) };
        self.line(
            depth,
            &format!(
                "the rule on line {} gets furthest{with}, and fails because",
                self.line_of(&rule.span)
            ),
        );
        best.failed.map_or(Ok(()), |failed| {
            self.condition(rule, &rule.body[failed], &best.values, depth + 1)
        })
    }

    /// Tries the conditions that are `left` in their written order, and returns whether all can hold.
    fn search(
        &mut self,
        rule: &Rule,
        left: &mut Vec<usize>,
        values: &[Id],
        is_proving: bool,
        best: &mut Attempt,
    ) -> Result<bool, Fault> {
        let bound: Vec<bool> = values.iter().map(|&value| value != UNBOUND).collect();
        let is_ready = |&at: &usize| {
            matches!(rule.body[at], Condition::Holds(_)) || rule.body[at].is_bound(&bound)
        };
        let (next, held) = (left.iter().position(is_ready), rule.body.len() - left.len());
        if held > best.held || best.failed.is_none() {
            *best = Attempt { held, values: values.to_vec(), failed: next.map(|next| left[next]) };
        }
        let Some(next) = next else { return Ok(true) };
        let at = left.remove(next);
        let ways = match &rule.body[at] {
            Condition::Holds(atom) => self.engine.solutions(atom, values)?,
            test => Vec::from_iter(self.passes(test, values)?.then(|| values.to_vec())),
        };
        for way in ways {
            self.tries += 1;
            let is_circular = is_proving
                && matches!(&rule.body[at], Condition::Holds(atom) if self.is_ancestor(atom, &way));
            if self.tries < MAX_TRIES
                && !is_circular
                && self.search(rule, left, &way, is_proving, best)?
            {
                return Ok(true);
            }
        }
        left.insert(next, at);
        Ok(false)
    }

    fn is_ancestor(&self, atom: &Atom, values: &[Id]) -> bool {
        let is_it = |(relation, args): &(usize, Vec<Id>)| {
            *relation == atom.relation
                && args.len() == atom.args.len()
                && all_match(&self.engine.terms, &atom.args, args, &mut values.to_vec())
        };
        self.ancestors.iter().any(is_it)
    }

    fn passes(&mut self, test: &Condition, values: &[Id]) -> Result<bool, Fault> {
        let mut each = |parts: &[Condition]| {
            parts.iter().map(|part| self.passes(part, values)).collect::<Result<Vec<_>, _>>()
        };
        Ok(match test {
            Condition::Any(parts) => each(parts)?.contains(&true),
            Condition::All(parts) => !each(parts)?.contains(&false),
            Condition::Holds(atom) => !self.engine.solutions(atom, values)?.is_empty(),
            Condition::Distinct(left, right) => {
                self.term(left, values, &[]) != self.term(right, values, &[])
            }
            Condition::Not(inner) => !self.passes(inner, values)?,
        })
    }

    /// Says why a condition comes out as it does.
    fn condition(
        &mut self,
        rule: &Rule,
        condition: &Condition,
        values: &[Id],
        depth: usize,
    ) -> Result<(), Fault> {
        let bound: Vec<bool> = values.iter().map(|&value| value != UNBOUND).collect();
        match condition {
            Condition::Holds(atom) if !condition.is_bound(&bound) => {
                self.line(
                    depth,
                    &format!("nothing fits {}", self.show_atom(atom, values, &rule.variables)),
                );
                self.near_misses(atom, values, depth + 1)?;
            }
            Condition::Holds(atom) => {
                let args = atom.args.iter().map(|arg| self.intern(&self.term(arg, values, &[])));
                let args = args.collect::<Result<Vec<_>, _>>()?;
                self.sentence(atom.relation, &args, depth)?;
            }
            Condition::Distinct(left, right) => {
                let [left, right] = [left, right].map(|side| self.term(side, values, &[]));
                self.line(
                    depth,
                    &format!(
                        "{left} and {right} are {}",
                        if left == right { "not distinct" } else { "distinct" }
                    ),
                );
            }
            Condition::Not(inner) => self.condition(rule, inner, values, depth)?,
            Condition::Any(parts) | Condition::All(parts) => {
                // One part decides an `or` that holds, and an `and` that does not.
                let (result, is_or) =
                    (self.passes(condition, values)?, matches!(condition, Condition::Any(_)));
                for part in parts {
                    if self.passes(part, values)? == result {
                        self.condition(rule, part, values, depth)?;
                        if result == is_or {
                            break;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn show_atom(&self, atom: &Atom, values: &[Id], names: &[String]) -> Term {
        let args = atom.args.iter().map(|arg| self.term(arg, values, names)).collect();
        Term { name: self.engine.program.relations[atom.relation].name.as_str().into(), args }
    }

    /// `names` are those of the variables, which are needed only for one that has no value.
    fn term(&self, pattern: &Pattern, values: &[Id], names: &[String]) -> Term {
        match pattern {
            Pattern::Variable(variable) if values[*variable] == UNBOUND => {
                Term::symbol(&names[*variable])
            }
            Pattern::Variable(variable) => self.engine.terms.term(values[*variable]),
            Pattern::Ground(term) => self.engine.terms.term(*term),
            Pattern::Apply(head, args) => {
                let args = args.iter().map(|arg| self.term(arg, values, names)).collect();
                Term { name: self.engine.terms.name(*head).clone(), args }
            }
        }
    }
}
