//! What is allowed, but probably a slip.

use std::collections::HashSet;

use arena_input::{Problem, nearest};

use super::{
    Atom, DOES, EXPIRED, GOAL, INIT, KEYWORDS, LEGAL, NEXT, Pattern, Program, SEES, TRUE,
    lower::arguments,
};
use crate::gdl::{syntax::in_place_of, terms::Id};

pub const MOST: usize = 20;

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
        doubts.extend(self.unknown_roles());
        doubts.extend(self.never_read());
        doubts.truncate(MOST);
        doubts
    }

    /// Whether `init` or `next` makes a fact with this name and number of arguments.
    pub fn makes_fact(&self, name: &str, arity: usize) -> bool {
        let is_it = |(head, count): Form| **self.terms.name(head) == *name && count == arity;
        self.each_form(&[INIT, NEXT]).flatten().any(is_it)
    }

    /// The terms that stand where a role should, and are none.
    fn unknown_roles(&self) -> Vec<Problem> {
        const OF_A_ROLE: [usize; 4] = [LEGAL, DOES, GOAL, SEES];
        let facts = OF_A_ROLE.iter().flat_map(|&relation| &self.relations[relation].facts);
        let mut uses: Vec<_> = facts.map(|(args, span)| (args[0], span.clone())).collect();
        let mut note = |atom: &Atom| {
            if let (true, Some(Pattern::Ground(role))) =
                (OF_A_ROLE.contains(&atom.relation), atom.args.first())
            {
                uses.push((*role, atom.span.clone()));
            }
        };
        for rule in &self.rules {
            note(&rule.head);
            rule.for_each_atom(&mut |atom, _| note(atom));
        }
        let mut told: HashSet<Id> = self.role_ids.iter().copied().collect();
        uses.retain(|(role, _)| told.insert(*role));
        let roles: Vec<String> = self.roles.iter().map(|role| role.name.to_string()).collect();
        let doubt = |(role, span)| {
            let name = self.terms.term(role).to_string();
            let fix = match nearest(&name, roles.iter().map(String::as_str)) {
                Some(other) => format!("did you mean `{other}`?"),
                None => format!("put a role first, or add `(role {name})`"),
            };
            self.problem(
                &span,
                format!("`{name}` stands in the place of a role, and is not one"),
                fix,
            )
        };
        uses.into_iter().take(MOST).map(doubt).collect()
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
        self.each_form(relations).collect()
    }

    fn each_form(&self, relations: &[usize]) -> impl Iterator<Item = Option<Form>> {
        relations.iter().flat_map(move |&relation| {
            let relation = &self.relations[relation];
            let facts = relation
                .facts
                .iter()
                .map(move |(args, _)| self.form(&Pattern::Ground(*args.last()?)));
            let rules = relation
                .rules
                .iter()
                .map(move |&rule| self.form(self.rules[rule].head.args.last()?));
            facts.chain(rules)
        })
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
        let is_timeless = atom.relation == EXPIRED && !self.nature.is_real_time;
        if atom.relation < KEYWORDS && !is_timeless || self.is_defined(atom.relation) {
            return None;
        }
        let (name, arity) = (&relation.name, relation.arity);
        let cause =
            format!("nothing defines `{name}` with {}, so this never holds", arguments(arity));
        let for_time = "for a game in real time, give every `init`, `true` and `next` a lifetime";
        if let Some(fix) = in_place_of(name).or(is_timeless.then_some(for_time)) {
            return Some(self.problem(&atom.span, cause, fix));
        }
        if self.makes_fact(name, arity) {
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
