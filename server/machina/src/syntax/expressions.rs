//! Reading expressions.

use super::{
    Arithmetic, Clause, Collection, Form, Node, Operator, Pattern, Quantifier, blocks::Parts,
    parser::Parser, tokens::Kind,
};
use crate::files::{Result, error};

/// How tightly the operators bind. `or` and `and` are looser than all of these.
const COMPARISON: u8 = 0;
const RANGE: u8 = 1;

fn operator(text: &str) -> Option<(Operator, u8)> {
    let arithmetic = |which, level| (Operator::Arithmetic(which), level);
    Some(match text {
        "=" => (Operator::Equal, COMPARISON),
        "!=" => (Operator::Unequal, COMPARISON),
        "<" => (Operator::Less, COMPARISON),
        "<=" => (Operator::AtMost, COMPARISON),
        ">" => (Operator::Greater, COMPARISON),
        ">=" => (Operator::AtLeast, COMPARISON),
        "in" => (Operator::In, COMPARISON),
        ".." => (Operator::Range, RANGE),
        "+" => arithmetic(Arithmetic::Add, 2),
        "-" => arithmetic(Arithmetic::Subtract, 2),
        "*" => arithmetic(Arithmetic::Multiply, 3),
        "/" => arithmetic(Arithmetic::Divide, 3),
        "mod" => arithmetic(Arithmetic::Modulo, 3),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Node> {
        self.nested(|parser| parser.junction("or", true))
    }

    /// `x = VALUE` of a `let`, whose `in` is then not the test of a member.
    pub(super) fn binding(&mut self) -> Result<(Pattern, Node)> {
        let pattern = self.pattern()?;
        if !self.take_any(&["=", ":="]) {
            return Err(self.unexpected("`=`", "write `let a = 1; b = 2 in ... end`"));
        }
        Ok((pattern, self.nested(|parser| parser.junction("or", false))?))
    }

    /// An expression that `=` does not go on with.
    pub(super) fn operand_before_value(&mut self) -> Result<Node> {
        self.nested(|parser| parser.binary(RANGE, false))
    }

    fn junction(&mut self, word: &str, allows_in: bool) -> Result<Node> {
        let mut parts = Vec::new();
        while parts.is_empty() || self.take(word) {
            parts.push(if word == "or" {
                self.junction("and", allows_in)?
            } else {
                self.negation(allows_in)?
            });
        }
        let start = parts[0].span;
        Ok(match parts.len() {
            1 => parts.remove(0),
            _ => self.node(start, if word == "or" { Form::Or(parts) } else { Form::And(parts) }),
        })
    }

    fn negation(&mut self, allows_in: bool) -> Result<Node> {
        let start = self.token().span;
        if !self.take("not") {
            return self.nested(|parser| parser.binary(COMPARISON, allows_in));
        }
        let negated = self.nested(|parser| parser.negation(allows_in))?;
        Ok(self.node(start, Form::Not(negated.into())))
    }

    fn binary(&mut self, least: u8, allows_in: bool) -> Result<Node> {
        let (mut left, mut has_compared) = (self.signed()?, false);
        loop {
            let is_negated = self.is("not") && self.ahead(1).text == "in";
            let sign = self.ahead(usize::from(is_negated));
            let found = operator(sign.text).filter(|&(it, level)| {
                level >= least && (allows_in || is_negated || it != Operator::In)
            });
            let Some((operator, level)) = found else { return Ok(left) };
            if has_compared {
                return Err(error(
                    sign.span,
                    "two comparisons cannot share a value",
                    "write `a < b and b < c`. Inside a `let`, put a test with `in` in brackets",
                ));
            }
            self.at += 1 + usize::from(is_negated);
            self.deepen()?;
            let (start, right) =
                (left.span, self.nested(|parser| parser.binary(level + 1, allows_in))?);
            left = self.node(start, Form::Binary(operator, [left, right].into()));
            if is_negated {
                left = self.node(start, Form::Not(left.into()));
            }
            has_compared = level == COMPARISON;
            if has_compared && self.is("in") {
                return Ok(left);
            }
        }
    }

    fn signed(&mut self) -> Result<Node> {
        let start = self.token().span;
        if !self.take("-") {
            return self.postfix();
        }
        let form = match self.nested(Self::signed)? {
            Node { form: Form::Number(number), .. } => Form::Number(-number),
            value => Form::Binary(
                Operator::Arithmetic(Arithmetic::Subtract),
                [Node { span: start, form: Form::Number(0) }, value].into(),
            ),
        };
        Ok(self.node(start, form))
    }

    pub(super) fn postfix(&mut self) -> Result<Node> {
        self.nested(|parser| {
            let (start, mut value) = (parser.token().span, parser.primary()?);
            // A bracket on a new line starts the next rule.
            while !parser.token().starts_line && parser.is_any(&["(", ".", "["]) {
                let sign = parser.advance();
                let form = match sign.text {
                    "(" => Form::Apply(value.into(), parser.list(")", &mut Self::expression)?),
                    "." => Form::Field(value.into(), parser.name("a field")?),
                    _ => {
                        return Err(error(
                            sign.span,
                            "square brackets only make a list",
                            "use round ones to look into a list or a map, as in `cells(3)`",
                        ));
                    }
                };
                value = parser.node(start, form);
                parser.deepen()?;
            }
            Ok(value)
        })
    }

    fn primary(&mut self) -> Result<Node> {
        if let Some(shared) = self.shared(Parts::Values)? {
            return Ok(shared);
        }
        let (before, token) = (self.at, self.advance());
        let is_search = token.text == "first"
            && self.starts_generator()
            && !self.token().starts_line
            && self.token().kind == Kind::Name;
        let form = match (&token.kind, token.text) {
            (Kind::Number(number), _) => Form::Number(*number),
            (Kind::Text(text), _) => Form::Text(text.clone()),
            (_, "first") if is_search => self.quantified(Quantifier::First)?,
            (Kind::Name, name) | (_, name @ "seats") => Form::Name(name.to_owned()),
            (_, "true" | "false") => Form::Truth(token.text == "true"),
            (_, "undef") => Form::Undefined,
            (_, "self") => Form::Me,
            (_, "exists") => self.quantified(Quantifier::Exists)?,
            (_, "forall") => self.quantified(Quantifier::All)?,
            (_, "after") => {
                let sequence = self.sequence(token)?;
                self.expect("give", "write `after RULES give VALUE`")?;
                Form::After(sequence, self.expression()?.into())
            }
            (_, "(") if !self.is(")") => match self.list(")", &mut Self::expression)? {
                mut parts if parts.len() == 1 => parts.remove(0).form,
                parts => Form::Tuple(parts),
            },
            (_, "[") => self.collection(Collection::List, "]")?,
            (_, "{") => self.collection(Collection::Set, "}")?,
            _ => {
                self.at = before;
                return Err(
                    self.unexpected("a value", "write a number, a name or another expression")
                );
            }
        };
        Ok(self.node(token.span, form))
    }

    fn collection(&mut self, mut kind: Collection, close: &str) -> Result<Form> {
        if self.is("->") && self.ahead(1).text == "}" {
            self.advance();
        }
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(self.expression()?);
            if kind == Collection::Set && items.len() == 1 && self.is("->") {
                kind = Collection::Map;
            }
            if kind == Collection::Map {
                self.expect("->", "write a map as `{1 -> a, 2 -> b}`")?;
                items.push(self.expression()?);
            }
            if items.len() == 1 + usize::from(kind == Collection::Map) && self.take("|") {
                let clauses = self.clauses()?;
                self.expect(close, "put commas between the parts, as in `{x | x in S, x > 0}`")?;
                return Ok(Form::Collected(kind, items, clauses));
            }
            if !self.take(",") && !self.is(close) {
                return Err(self.unexpected(
                    &format!("`,` or `{close}`"),
                    "put commas between the items, and close each bracket",
                ));
            }
        }
        Ok(Form::Listed(kind, items))
    }

    fn quantified(&mut self, quantifier: Quantifier) -> Result<Form> {
        let clauses = self.clauses()?;
        if !self.take_any(&["satisfying", "holds", ":"]) {
            return Err(self.unexpected(
                "`:`",
                "write `exists x in S : CONDITION`, and the same with `forall` or `first`",
            ));
        }
        Ok(Form::Quantified(quantifier, clauses, self.expression()?.into()))
    }

    /// What follows `forall`, `for` or `choose`.
    pub(super) fn heading(&mut self) -> Result<Vec<Clause>> {
        let mut clauses = self.clauses()?;
        if self.take("satisfying") {
            clauses.push(Clause::If(self.expression()?));
        }
        Ok(clauses)
    }

    fn starts_generator(&self) -> bool {
        let close = if self.is("(") {
            self.partner(0)
        } else {
            (self.token().kind == Kind::Name).then_some(0)
        };
        close.is_some_and(|close| {
            let is_pattern = |by| {
                self.ahead(by).kind == Kind::Name || ["(", ")", ","].contains(&self.ahead(by).text)
            };
            let is_call = |by| self.ahead(by).kind == Kind::Name && self.ahead(by + 1).text == "(";
            self.ahead(close + 1).text == "in"
                && (0..close).all(|by| is_pattern(by) && !is_call(by))
        })
    }

    fn clauses(&mut self) -> Result<Vec<Clause>> {
        if !self.starts_generator() {
            return Err(self.unexpected(
                "a name, `in` and its values",
                "start with something like `x in 1 .. 3`",
            ));
        }
        let mut clauses = Vec::new();
        while clauses.is_empty() || self.take(",") {
            self.deepen()?;
            clauses.push(if self.take("let") {
                let (pattern, value) = self.binding()?;
                Clause::Let(pattern, value)
            } else if self.take("while") {
                Clause::While(self.expression()?)
            } else if self.starts_generator() {
                let pattern = self.pattern()?;
                self.advance();
                Clause::In(pattern, self.expression()?)
            } else {
                Clause::If(self.expression()?)
            });
        }
        Ok(clauses)
    }

    pub(super) fn pattern(&mut self) -> Result<Pattern> {
        let start = self.token().span;
        if !self.take("(") {
            return self.name("a variable").map(Pattern::Name);
        }
        self.nested(|parser| {
            let first = parser.pattern()?;
            if parser.take(":") {
                let tail = parser.pattern()?;
                parser.expect(")", "write `(head : tail)`")?;
                return Ok(Pattern::Cons(start.to(tail.span()), [first, tail].into()));
            }
            if parser.take(")") {
                return Ok(first);
            }
            parser.expect(",", "write `(x, y)`")?;
            let parts: Vec<Pattern> =
                [first].into_iter().chain(parser.list(")", &mut Self::pattern)?).collect();
            Ok(Pattern::Tuple(start.to(parser.tokens[parser.at - 1].span), parts))
        })
    }
}
