//! Rules that have been checked, in the form that the evaluators read.

mod doubts;
mod lower;
mod pattern;
mod safety;
mod strata;

use std::{ops::Range, sync::Arc};

use arena_input::{Place, Problem, Source};
use arena_rules::{Nature, Role};
pub use doubts::MOST as MOST_DOUBTS;
pub use pattern::{Atom, Condition, Pattern, Unifier};

use super::{
    syntax::Node,
    terms::{Id, Terms},
};

/// The keywords are the first relations.
pub const ROLE: usize = 0;
pub const INIT: usize = 1;
pub const TRUE: usize = 2;
pub const NEXT: usize = 3;
pub const LEGAL: usize = 4;
pub const DOES: usize = 5;
pub const GOAL: usize = 6;
pub const TERMINAL: usize = 7;
pub const SEES: usize = 8;
/// Only in real time is this a keyword. In other games it is an ordinary relation.
pub const EXPIRED: usize = 9;
const KEYWORDS: usize = 10;

const MAX_ROLES: usize = 256;

/// What a relation can depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Nothing that changes.
    #[default]
    Static,
    /// `true` and `expired`.
    State,
    /// `does` too.
    Move,
}

/// A name with a number of arguments.
#[derive(Clone, Debug, Default)]
pub struct Relation {
    pub name: String,
    pub arity: usize,
    /// The arguments of each ground fact, and where that is written.
    pub facts: Vec<(Vec<Id>, Range<usize>)>,
    /// Indexes into [`Program::rules`].
    pub rules: Vec<usize>,
    pub level: Level,
}

/// A safe rule: each variable is in a [`Condition::Holds`] of the body. So `or` only ever tests.
#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Atom,
    /// In the order that they were written.
    pub body: Vec<Condition>,
    /// The name of each variable.
    pub variables: Vec<String>,
    pub span: Range<usize>,
}

/// A whole description. No rule depends on itself through `not`, though a relation may.
/// `base` and `input` are left out unless another rule uses them.
pub struct Program {
    pub source: Arc<Source>,
    /// Every ground term that is written in it.
    pub terms: Terms,
    pub relations: Vec<Relation>,
    pub rules: Vec<Rule>,
    pub roles: Vec<Role>,
    /// The term of each role.
    pub role_ids: Vec<Id>,
    pub nature: Nature,
}

impl Program {
    pub fn new(source: Arc<Source>, sentences: &[Node], is_infix: bool) -> Result<Self, Problem> {
        let mut program = lower::lower(source, sentences)?;
        if is_infix {
            program.refuse_capitals()?;
        }
        program.read_roles()?;
        strata::set_levels(&mut program);
        strata::check_levels(&program)?;
        program.drop_unused_declarations();
        safety::make_safe(&mut program)?;
        strata::check_negation(&program)?;
        program.nature.is_hidden = program.is_defined(SEES);
        Ok(program)
    }

    /// Whether the game manager, and no rule, says what holds of a relation.
    pub fn is_given(&self, relation: usize) -> bool {
        relation == TRUE || relation == DOES || relation == EXPIRED && self.nature.is_real_time
    }

    fn is_defined(&self, relation: usize) -> bool {
        let Relation { facts, rules, .. } = &self.relations[relation];
        !facts.is_empty() || !rules.is_empty()
    }

    /// The first rule or fact for a relation, or else the start of the file.
    pub fn place_of(&self, relation: usize) -> Place {
        let Relation { facts, rules, .. } = &self.relations[relation];
        let rule = rules.first().map(|&rule| &self.rules[rule].span);
        let span = rule.or(facts.first().map(|(_, span)| span)).cloned().unwrap_or_default();
        Place { source: self.source.clone(), span }
    }

    /// A problem at a stretch of the file.
    pub fn problem(
        &self,
        span: &Range<usize>,
        cause: impl Into<String>,
        fix: impl Into<String>,
    ) -> Problem {
        Problem::new(cause, fix).at(&self.source, span.clone())
    }

    /// In the infix form, a variable in a fact is mostly a name that was given a capital.
    fn refuse_capitals(&self) -> Result<(), Problem> {
        let is_it = |rule: &&Rule| {
            rule.body.is_empty() && !self.relations[rule.head.relation].is_declaration()
        };
        let Some(fact) = self.rules.iter().find(is_it) else { return Ok(()) };
        let name = &fact.variables[0];
        let cause = format!(
            "this fact has the variable `{name}`: a name that starts with a capital or `_` is a variable"
        );
        let fix = match fact.head.relation {
            ROLE => "start the name of each role with a small letter".to_owned(),
            _ => format!(
                "start a symbol with a small letter, or write a rule with a condition such as `(role {name})`"
            ),
        };
        Err(self.problem(&fact.span, cause, fix))
    }

    fn read_roles(&mut self) -> Result<(), Problem> {
        if let Some(&rule) = self.relations[ROLE].rules.first() {
            let fix = "list each role as a fact, such as `(role white)`";
            return Err(self.problem(&self.rules[rule].span, "a rule cannot make a role", fix));
        }
        for (args, span) in &self.relations[ROLE].facts {
            if self.roles.len() == MAX_ROLES {
                let cause = format!("there are more than {MAX_ROLES} roles");
                return Err(self.problem(span, cause, "use fewer"));
            }
            if !self.role_ids.contains(&args[0]) {
                let name = self.terms.term(args[0]);
                self.roles.push(Role { is_chance: name.to_string() == "random", name });
                self.role_ids.push(args[0]);
            }
        }
        if self.roles.iter().all(|role| role.is_chance) {
            let fix = "add one for each player, such as `(role white)`";
            let span = self.place_of(ROLE).span;
            return Err(self.problem(&span, "the game has no role for an agent to play", fix));
        }
        Ok(())
    }

    /// `base` and `input` only declare what may happen, and are often unsafe or out of date.
    fn drop_unused_declarations(&mut self) {
        let mut is_kept: Vec<bool> = self.relations.iter().map(|r| !r.is_declaration()).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in &self.rules {
                if is_kept[rule.head.relation] {
                    rule.for_each_atom(&mut |atom, _| {
                        has_grown |= !std::mem::replace(&mut is_kept[atom.relation], true);
                    });
                }
            }
        }
        let rules = std::mem::take(&mut self.rules);
        self.set_rules(rules.into_iter().filter(|rule| is_kept[rule.head.relation]).collect());
    }

    fn set_rules(&mut self, rules: Vec<Rule>) {
        self.relations.iter_mut().for_each(|relation| relation.rules.clear());
        for (index, rule) in rules.iter().enumerate() {
            self.relations[rule.head.relation].rules.push(index);
        }
        self.rules = rules;
    }

    /// Says which keywords have no rule yet. Its place is the end of the file.
    pub fn unfinished(&self) -> Option<Problem> {
        let needed = [
            (LEGAL, "`(<= (legal ?r wait) (role ?r))` to allow a move"),
            (TERMINAL, "`(<= terminal (true (step 10)))` to end the game"),
            (GOAL, "`(<= (goal ?r 100) (winner ?r))` to give a score"),
        ];
        let (names, examples): (Vec<String>, Vec<&str>) = needed
            .into_iter()
            .filter(|(relation, _)| !self.is_defined(*relation))
            .map(|(relation, example)| (format!("`{}`", self.relations[relation].name), example))
            .unzip();
        let end = self.source.text.trim_end().len();
        let cause = format!("the game has no rule for {} yet", names.join(" or "));
        let fix = format!("add a rule such as {}", examples.join(",\nand one such as "));
        (!names.is_empty()).then(|| self.problem(&(end..end), cause, fix))
    }
}

impl Relation {
    fn is_declaration(&self) -> bool {
        matches!((self.name.as_str(), self.arity), ("base", 1) | ("input", 2))
    }
}

impl Rule {
    /// Calls `visit` with each atom of the body, and whether that stands under a `not`.
    pub fn for_each_atom<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, bool)) {
        self.body.iter().for_each(|condition| condition.for_each_atom(false, visit));
    }
}
