//! What is allowed, but probably a slip.

use std::collections::HashSet;

use arena_input::{Problem, nearest};

use super::{Atom, DOES, INIT, KEYWORDS, LEGAL, NEXT, Pattern, Program, TRUE, lower::arguments};
use crate::gdl::terms::Id;

const MOST: usize = 20;

/// The symbol at the head of a term, and its number of arguments.
type Form = (Id, usize);

impl Program {
    pub fn doubts(&self) -> Vec<Problem> {
        let (facts, moves) = (self.forms(&[INIT, NEXT]), self.forms(&[LEGAL]));
        let (mut doubts, mut told) = (Vec::new(), HashSet::new());
        for rule in &self.rules {
            rule.for_each_atom(&mut |atom, _| {
                let form = atom
                    .args
                    .last()
                    .filter(|_| self.is_given(atom.relation))
                    .and_then(|arg| self.form(arg));
                if doubts.len() == MOST || !told.insert((atom.relation, form)) {
                    return;
                }
                doubts.extend(match atom.relation {
                    TRUE => self.never_made(atom, form, &facts, "no `init` or `next` makes a fact"),
                    DOES => self.never_made(atom, form, &moves, "no `legal` allows a move"),
                    _ => self.undefined(atom),
                });
            });
        }
        doubts.extend(self.never_read().into_iter().take(MOST - doubts.len()));
        doubts
    }

    /// The facts that `next` makes and no rule reads, if one with a similar name is read.
    fn never_read(&self) -> Vec<Problem> {
        let mut read = Vec::new();
        for rule in &self.rules {
            rule.for_each_atom(&mut |atom, _| {
                if self.is_given(atom.relation) && atom.relation != DOES {
                    read.extend(atom.args.last().and_then(|fact| self.form(fact)));
                }
            });
        }
        let mut told: HashSet<Form> = read.iter().copied().collect();
        let doubt = |&rule: &usize| {
            let head = &self.rules[rule].head;
            let (symbol, arity) = self.form(head.args.last()?).filter(|&form| told.insert(form))?;
            let name = self.terms.name(symbol);
            let alike = read.iter().filter(|form| form.1 == arity);
            let other = nearest(name, alike.map(|form| &**self.terms.name(form.0)))?;
            let cause = format!("no rule reads a fact called `{name}`");
            Some(self.problem(&head.span, cause, format!("did you mean `{other}`?")))
        };
        self.relations[NEXT].rules.iter().filter_map(doubt).take(MOST).collect()
    }

    fn form(&self, pattern: &Pattern) -> Option<Form> {
        match pattern {
            Pattern::Variable(_) => None,
            Pattern::Ground(term) => Some((self.terms.head(*term), self.terms.args(*term).len())),
            Pattern::Apply(head, args) => Some((*head, args.len())),
        }
    }

    /// The forms of the last argument of some relations, unless that can be anything.
    fn forms(&self, relations: &[usize]) -> Option<Vec<Form>> {
        let mut forms = Vec::new();
        for relation in relations.iter().map(|&relation| &self.relations[relation]) {
            for (args, _) in &relation.facts {
                forms.push(self.form(&Pattern::Ground(*args.last()?))?);
            }
            for &rule in &relation.rules {
                forms.push(self.form(self.rules[rule].head.args.last()?)?);
            }
        }
        Some(forms)
    }

    fn never_made(
        &self,
        atom: &Atom,
        form: Option<Form>,
        made: &Option<Vec<Form>>,
        what: &str,
    ) -> Option<Problem> {
        let ((head, arity), made) = (form?, made.as_ref()?);
        if made.contains(&(head, arity)) {
            return None;
        }
        let known = made.iter().map(|&(head, arity)| (&**self.terms.name(head), arity));
        let name = self.terms.name(head);
        let cause =
            format!("{what} called `{name}` with {}, so this never holds", arguments(arity));
        Some(self.problem(&atom.span, cause, correction(name, known.collect())))
    }

    fn undefined(&self, atom: &Atom) -> Option<Problem> {
        let relation = &self.relations[atom.relation];
        if atom.relation < KEYWORDS || self.is_defined(atom.relation) {
            return None;
        }
        let (name, arity) = (&relation.name, relation.arity);
        let cause =
            format!("nothing defines `{name}` with {}, so this never holds", arguments(arity));
        let is_it = |&(head, count): &Form| **self.terms.name(head) == **name && count == arity;
        if self.forms(&[INIT, NEXT]).is_some_and(|forms| forms.iter().any(is_it)) {
            return Some(self.problem(
                &atom.span,
                cause,
                "a fact of the state is tested inside `true`",
            ));
        }
        let defined = (0..self.relations.len()).filter(|&r| self.is_defined(r) || self.is_given(r));
        let known = defined.map(|r| (self.relations[r].name.as_str(), self.relations[r].arity));
        Some(self.problem(&atom.span, cause, correction(name, known.collect())))
    }
}

fn correction(name: &str, known: Vec<(&str, usize)>) -> String {
    if let Some((_, arity)) = known.iter().find(|(other, _)| *other == name) {
        return format!("elsewhere it has {}", arguments(*arity));
    }
    match nearest(name, known.iter().map(|(name, _)| *name)) {
        Some(other) => format!("did you mean `{other}`?"),
        None => "define it, or delete the rule".to_owned(),
    }
}
