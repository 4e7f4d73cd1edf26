//! Reading conditions and code. The operators bind as Perl's do, except that a range binds tightest.

use arena_input::{Place, Problem};

use super::{
    Expr, Name, Op,
    tokens::{Kind, Token},
};
use crate::{Result, problem};

const MAX_DEPTH: usize = 24;
const LEVELS: [&[&str]; 6] =
    [&["|", "^"], &["&"], &["==", "!="], &["<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];
/// The words that end a phrase.
const JOINERS: [&str; 9] = ["and", "or", "not", "no", "if", "unless", "while", "else", "return"];

pub struct Parser<'a> {
    tokens: &'a [Token],
    pub at: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        Self { tokens, at: 0, depth: 0 }
    }

    pub fn rest(&self) -> &'a [Token] {
        &self.tokens[self.at.min(self.tokens.len())..]
    }

    pub fn key(&self) -> &'a str {
        self.rest().first().map_or("", |token| &token.key)
    }

    pub fn take(&mut self, key: &str) -> bool {
        let is_next = self.key() == key;
        self.at += usize::from(is_next);
        is_next
    }

    fn take_any(&mut self, keys: &[&'static str]) -> Option<&'static str> {
        keys.iter().copied().find(|key| self.take(key))
    }

    pub fn unexpected(&self, wanted: &str, fix: &str) -> Problem {
        match (self.rest().first(), &self.tokens[self.tokens.len() - 1]) {
            (Some(token), _) => problem(
                &token.place,
                format!("{wanted} should be here, and not `{:.40}`", token.written),
                fix,
            ),
            (None, last) => problem(
                &last.place,
                format!("{wanted} is missing after `{:.40}`", last.written),
                format!("{fix}. A line that goes on with a statement is indented"),
            ),
        }
    }

    pub fn expect(&mut self, key: &str, fix: &str) -> Result {
        if self.take(key) { Ok(()) } else { Err(self.unexpected(&format!("`{key}`"), fix)) }
    }

    pub fn name(&mut self) -> Option<Name> {
        let Token { key, written, place, .. } =
            self.rest().first().filter(|it| it.kind == Kind::Word)?.clone();
        self.at += 1;
        Some(Name { key, written, place })
    }

    pub fn number(&mut self) -> Option<i64> {
        let is_negative = self.key() == "-";
        let Kind::Number(number) = self.rest().get(usize::from(is_negative))?.kind else {
            return None;
        };
        self.at += 1 + usize::from(is_negative);
        Some(if is_negative { -number } else { number })
    }

    /// A number, or two with `..` between them.
    pub fn numbers(&mut self) -> Option<(i64, i64)> {
        let first = self.number()?;
        Some((first, if self.take("..") { self.number()? } else { first }))
    }

    /// From the token at `start` to the last one that was read.
    pub fn since(&self, start: usize) -> Place {
        let last = &self.tokens[self.at.clamp(1, self.tokens.len()) - 1].place;
        let first = self.tokens.get(start).map_or(last, |token| &token.place);
        Place { span: first.span.start..last.span.end.max(first.span.end), ..first.clone() }
    }

    fn expr(&self, start: usize, op: Op, parts: impl Into<Vec<Expr>>) -> Expr {
        Expr { place: self.since(start), op, parts: parts.into() }
    }

    fn deepen(&mut self) -> Result {
        self.depth += 1;
        match self.depth > MAX_DEPTH {
            true => Err(problem(
                &self.since(self.at),
                "this has too many operators inside each other",
                "give some of its parts names, with `Name means ...`",
            )),
            false => Ok(()),
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let depth = self.depth;
        let read = self.deepen().and_then(|()| read(self));
        self.depth = depth;
        read
    }

    /// Statements up to the end, or to a `}`.
    pub fn code(&mut self) -> Result<Expr> {
        let (start, mut statements) = (self.at, Vec::new());
        while statements.is_empty() || !["", "}"].contains(&self.key()) {
            statements.push(self.nested(Self::statement)?);
            let has_ended = self.take(";") || self.tokens[self.at - 1].key == "}";
            if !has_ended && !["", "}"].contains(&self.key()) {
                let fix = match self.key() {
                    "." => "Perl's `.` is not there. `display(\"a\", B)` joins its arguments",
                    "in" => {
                        "`in any direction` is only for a piece's moves. Here, give a definition the direction as parameters, as in `Line(1, 0) or Line(0, 1)`"
                    }
                    _ => {
                        "join conditions with `and` or `or`, and put `;` between actions. If a new statement starts here, do not indent it"
                    }
                };
                return Err(self.unexpected("the end of the statement", fix));
            }
        }
        Ok(if statements.len() == 1 {
            statements.remove(0)
        } else {
            self.expr(start, Op::Block, statements)
        })
    }

    fn block(&mut self) -> Result<Expr> {
        self.expect("{", "put what is done in `{` and `}`, or write `ACTION if CONDITION`")?;
        let (start, code) = (self.at - 1, self.code()?);
        self.expect("}", "close the block")?;
        Ok(self.expr(start, Op::Block, [code]))
    }

    fn statement(&mut self) -> Result<Expr> {
        let start = self.at;
        if self.key() == "{" {
            return self.block();
        }
        if let Some(word) = self.take_any(&["while", "if"]) {
            self.expect("(", "put the condition in brackets")?;
            let condition = self.expression()?;
            self.expect(")", "put the condition in brackets")?;
            let mut parts = vec![condition, self.block()?];
            if word == "if" && self.take("else") {
                parts.push(if self.key() == "if" {
                    self.nested(Self::statement)?
                } else {
                    self.block()?
                });
            }
            return Ok(self.expr(start, if word == "if" { Op::If } else { Op::While }, parts));
        }
        let is_return = self.take("return");
        let mut parts = vec![self.expression()?];
        while !is_return && self.take("=>") {
            parts.push(if self.key() == "{" { self.block()? } else { self.expression()? });
        }
        let done = match (is_return, parts.len()) {
            (true, _) => self.expr(start, Op::Return, parts),
            (false, 1) => parts.remove(0),
            (false, _) => self.expr(start, Op::Then, parts),
        };
        let Some(word) = self.take_any(&["if", "unless"]) else { return Ok(done) };
        let (before, condition) = (self.at, self.expression()?);
        let condition =
            if word == "if" { condition } else { self.expr(before, Op::Not, [condition]) };
        Ok(self.expr(start, Op::If, [condition, done]))
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            parser.joined("or", Op::Or, |parser| parser.joined("and", Op::And, Self::negation))
        })
    }

    pub fn joined(
        &mut self,
        word: &str,
        op: Op,
        part: fn(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let (start, mut parts) = (self.at, Vec::new());
        while parts.is_empty() || self.take(word) {
            let next = part(self)?;
            // `a && b and c` is one list of conditions.
            let is_alike = matches!((&op, &next.op), (Op::And, Op::And) | (Op::Or, Op::Or))
                && self.tokens[self.at - 1].place.span.end == next.place.span.end;
            if is_alike { parts.extend(next.parts) } else { parts.push(next) }
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.expr(start, op, parts) })
    }

    pub fn negation(&mut self) -> Result<Expr> {
        let start = self.at;
        if self.take("not") {
            return self.nested(Self::negation).map(|negated| self.expr(start, Op::Not, [negated]));
        }
        let left = self.joined("||", Op::Or, |parser| {
            parser.joined("&&", Op::And, |parser| parser.binary(0))
        })?;
        if self.take("?") {
            let first = self.nested(Self::negation)?;
            self.expect(":", "write `CONDITION ? A : B`")?;
            return self
                .nested(Self::negation)
                .map(|second| self.expr(start, Op::Ternary, [left, first, second]));
        }
        match self.take_any(&["=", "+=", "-=", "*=", "|=", "&="]) {
            Some(sign) => self
                .nested(Self::negation)
                .map(|value| self.expr(start, Op::Assign(&sign[..sign.len() - 1]), [left, value])),
            None => Ok(left),
        }
    }

    fn binary(&mut self, level: usize) -> Result<Expr> {
        let Some(signs) = LEVELS.get(level) else { return self.unary() };
        let (start, depth, mut left) = (self.at, self.depth, self.binary(level + 1)?);
        while let Some(sign) = self.take_any(signs) {
            if matches!(left.op, Op::Binary("<" | "<=" | ">" | ">="))
                && sign.starts_with(['<', '>'])
            {
                return Err(problem(
                    &self.since(start),
                    "two comparisons cannot share a value",
                    "write `1 < A and A < 3`",
                ));
            }
            self.deepen()?;
            let right = self.binary(level + 1)?;
            left = self.expr(start, Op::Binary(sign), [left, right]);
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr> {
        let start = self.at;
        if self.key() == "not" {
            return self.nested(Self::negation);
        }
        let Some(sign) = self.take_any(&["!", "no", "-", "++", "--", "&"]) else {
            let mut value = self.phrase()?;
            if let Some(sign) = self.take_any(&["++", "--"]) {
                value =
                    self.expr(start, Op::Step(if sign == "++" { 1 } else { -1 }, false), [value]);
            }
            return if self.take("**") {
                self.nested(Self::unary)
                    .map(|power| self.expr(start, Op::Binary("**"), [value, power]))
            } else {
                Ok(value)
            };
        };
        let value = self.nested(Self::unary)?;
        Ok(match (sign, &value.op) {
            ("&", _) => value,
            ("!", _) => self.expr(start, Op::Not, [value]),
            ("no", _) => self.expr(start, Op::No, [value]),
            ("-", Op::Number(number)) => self.expr(start, Op::Number(-number), []),
            ("-", _) => {
                self.expr(start, Op::Binary("-"), [self.expr(start, Op::Number(0), []), value])
            }
            _ => self.expr(start, Op::Step(if sign == "++" { 1 } else { -1 }, true), [value]),
        })
    }

    fn phrase(&mut self) -> Result<Expr> {
        let (start, mut words) = (self.at, vec![self.primary()?]);
        while words[words.len() - 1].word().is_some()
            && self
                .rest()
                .first()
                .is_some_and(|it| it.kind == Kind::Word && !JOINERS.contains(&&*it.key))
        {
            words.push(self.primary()?);
        }
        Ok(if words.len() == 1 { words.remove(0) } else { self.expr(start, Op::Phrase, words) })
    }

    /// Items with commas between them, after an opening bracket and up to its partner.
    pub fn list(&mut self, close: &str) -> Result<Vec<Expr>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(self.expression()?);
            if !self.take(",") && self.key() != close {
                let fix = if self.key() == ".." {
                    "a range has plain numbers at its ends, as in `x+0..2`"
                } else {
                    "put commas between the items"
                };
                return Err(self.unexpected(&format!("`,` or `{close}`"), fix));
            }
        }
        Ok(items)
    }

    fn primary(&mut self) -> Result<Expr> {
        let start = self.at;
        let (op, parts) = match (self.rest().first().map(|token| &token.kind), self.key()) {
            (Some(Kind::Number(_)), _) => match (self.numbers(), self.at - start) {
                (Some((number, _)), 1) => (Op::Number(number), Vec::new()),
                (Some((least, most)), _) if least == most => {
                    let fix = "a range is read before a sign, so `x-1..1` is only `x-1`. For a king, write `(x+1, y) in any direction` and `(x+1, y+1) in any direction`";
                    return Err(problem(&self.since(start), "this range has just one number", fix));
                }
                (Some((least, most)), _) if least < most => (Op::Range(least, most), Vec::new()),
                _ => {
                    return Err(problem(
                        &self.since(start),
                        "this is no range",
                        "write two numbers, with the lesser first, as in `1..7`",
                    ));
                }
            },
            (Some(Kind::Text(text)), _) => {
                self.at += 1;
                (Op::Text(text.clone()), Vec::new())
            }
            (Some(Kind::Word), word) if !JOINERS.contains(&word) => {
                let name = self.name().expect("it is a word");
                if ["grid", "board"].contains(&word) && self.take("[") {
                    let (x, y) = (
                        self.list("]")?,
                        if self.take("[") { self.list("]")? } else { Vec::new() },
                    );
                    if x.len() != 1 || y.len() != 1 {
                        return Err(problem(
                            &self.since(start),
                            "this is no square",
                            "write `grid[x][y]`",
                        ));
                    }
                    (Op::Grid, [x, y].concat())
                } else if self.take("(") {
                    (Op::Call(name), self.list(")")?)
                } else {
                    (Op::Word(name), Vec::new())
                }
            }
            (_, "(" | "[") => {
                let is_list = self.take_any(&["(", "["]) == Some("[");
                match (is_list, self.list(if is_list { "]" } else { ")" })?) {
                    (false, mut items) if items.len() == 1 => return Ok(items.remove(0)),
                    (_, items) => (if is_list { Op::List } else { Op::Tuple }, items),
                }
            }
            (_, "...") => {
                return Err(self.unexpected("a value", "write out all that the dots stand for"));
            }
            (Some(Kind::Decimal(_)), _) => {
                return Err(self.unexpected("a whole number", "only a time may have a fraction"));
            }
            _ => {
                return Err(
                    self.unexpected("a value", "write a number, a name, a condition or an action")
                );
            }
        };
        Ok(self.expr(start, op, parts))
    }
}
