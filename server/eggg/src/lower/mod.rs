//! From conditions and code to Machĭna.
//!
//! A condition becomes an expression. Code that changes something becomes rules that follow each other,
//! with a `var` for any value that it gives on the way.

mod commands;
mod definitions;
mod pieces;
mod squares;
mod values;
mod words;

pub use definitions::Routine;
pub use pieces::Owner;
pub use squares::range_in;
pub use words::name_in;

use crate::{
    output::{Rule, line},
    syntax::{Expr, Op},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Truth,
    Text,
}

/// How tightly an expression holds together, from the loosest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Hold {
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Whole,
}

/// An expression in Machĭna.
#[derive(Clone, Debug)]
pub struct Value {
    pub text: String,
    pub sort: Sort,
    hold: Hold,
}

impl Value {
    pub fn number(text: impl Into<String>) -> Self {
        Self { text: text.into(), sort: Sort::Number, hold: Hold::Whole }
    }

    pub fn truth(text: impl Into<String>, hold: Hold) -> Self {
        Self { text: text.into(), sort: Sort::Truth, hold }
    }

    pub fn test(text: impl Into<String>) -> Self {
        Self::truth(text, Hold::Whole)
    }

    /// Its text, in brackets if it holds together less than this.
    pub fn held(&self, least: Hold) -> String {
        if self.hold < least { format!("({})", self.text) } else { self.text.clone() }
    }

    /// Every number but 0 is true.
    fn into_truth(self) -> Self {
        match (self.sort, self.text.parse::<i64>()) {
            (Sort::Truth, _) => self,
            (_, Ok(number)) => Self::test((number != 0).to_string()),
            _ => Self::truth(format!("{} != 0", self.held(Hold::Sum)), Hold::Comparison),
        }
    }

    fn into_number(self) -> Self {
        match (self.sort, &*self.text) {
            (Sort::Truth, "true") => Self::number("1"),
            (Sort::Truth, "false") => Self::number("0"),
            (Sort::Truth, test) => Self::number(format!("if {test} then 1 else 0 end")),
            _ => self,
        }
    }

    pub fn negated(&self) -> Self {
        match self.text.strip_prefix("not ").filter(|_| self.hold == Hold::Not) {
            Some(test) => Self::truth(test, Hold::Not),
            None => Self::truth(format!("not {}", self.held(Hold::Whole)), Hold::Not),
        }
    }

    /// Tests joined by `and` or by `or`.
    pub fn joined(mut tests: Vec<Self>, hold: Hold) -> Self {
        let (word, neutral) = if hold == Hold::And { (" and ", "true") } else { (" or ", "false") };
        tests.retain(|test| test.text != neutral);
        match tests.len() {
            0 => Self::test(neutral),
            1 => tests.remove(0),
            _ => Self::truth(
                tests.iter().map(|test| test.held(Hold::And)).collect::<Vec<_>>().join(word),
                hold,
            ),
        }
    }

    fn quantified(word: &str, clause: &str, test: &Self) -> Self {
        Self::truth(format!("{word} {clause} : {}", test.text), Hold::Or)
    }
}

/// What a name that code has bound stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bound {
    Number,
    /// A piece, by the number of its square.
    Piece,
    Player,
}

/// Where an expression stands.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// What `player` is.
    pub player: &'static str,
    pub bound: Vec<(String, Bound)>,
    /// It is in the rule of a piece, which stands at (x, y).
    pub is_of_a_piece: bool,
    /// The square `to` is being captured.
    pub is_capturing: bool,
    /// What a range stands for here.
    pub step: Option<&'static str>,
    /// The `var`s that it needs.
    locals: Vec<String>,
    changes: bool,
    draws: bool,
}

impl Scope {
    pub fn new(player: &'static str, numbers: &[&str]) -> Self {
        Self {
            player,
            bound: numbers.iter().map(|name| ((*name).to_owned(), Bound::Number)).collect(),
            ..Self::default()
        }
    }

    fn sort_of(&self, name: &str) -> Option<Bound> {
        self.bound.iter().rfind(|(bound, _)| bound == name).map(|(_, sort)| *sort)
    }

    /// Which of x and y an expression uses, with nothing to give them a value.
    fn free_in(&self, expr: &Expr) -> Vec<&'static str> {
        fn uses(expr: &Expr, name: &str) -> bool {
            let is_closed = match &expr.op {
                Op::No | Op::Block | Op::While => true,
                Op::Call(call) => call.key == "count",
                Op::Phrase => ["all", "some"].contains(&expr.parts[0].key()),
                Op::Word(word) => return word.key == name,
                _ => false,
            };
            !is_closed && expr.parts.iter().any(|part| uses(part, name))
        }
        ["x", "y"]
            .into_iter()
            .filter(|name| self.sort_of(name).is_none() && uses(expr, name))
            .collect()
    }

    /// Does something with more names bound.
    fn with<T>(&mut self, names: &[&str], sort: Bound, work: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.bound.len();
        self.bound.extend(names.iter().map(|name| ((*name).to_owned(), sort)));
        let done = work(self);
        self.bound.truncate(count);
        done
    }

    /// Rules, after the declarations of their `var`s.
    pub fn declared(&self, rules: Vec<Rule>) -> Vec<Rule> {
        self.locals.iter().map(|name| line(format!("var {name} := 0"))).chain(rules).collect()
    }

    fn temporary(&mut self) -> String {
        self.locals.push(format!("value{}", self.locals.len() + 1));
        self.locals[self.locals.len() - 1].clone()
    }
}

/// `x in columns, y in rows`, or one of the two.
fn over(names: &[&str]) -> String {
    names
        .iter()
        .map(|name| format!("{name} in {}", if *name == "x" { "columns" } else { "rows" }))
        .collect::<Vec<_>>()
        .join(", ")
}
