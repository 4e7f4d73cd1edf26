//! Reading rules, and finding where a block of them ends.

use super::{
    Form, Node, Sequence, TypeName,
    parser::Parser,
    tokens::{Kind, Token},
};
use crate::files::{Result, error};

/// Whether the parts of an `if`, `case`, `let` or `choose` are rules or values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Parts {
    Rules,
    Values,
}

impl<'a> Parser<'a> {
    /// Whether the next token starts a line that is no deeper than that of `opener`.
    fn is_back_at(&self, opener: &Token<'_>) -> bool {
        self.follows_layout && self.token().starts_line && self.token().indent <= opener.indent
    }

    /// Whether the next token starts a line that is less deep than that of `opener`.
    fn is_outside(&self, opener: &Token<'_>) -> bool {
        self.is_back_at(opener) && self.token().indent < opener.indent
    }

    /// Whether the next token lines up with a line that holds it. An `end` that lines up with none
    /// is a slip, and closes the innermost block.
    fn lines_up(&self) -> bool {
        let indent = self.token().indent;
        let mut earlier = self.tokens[..self.at].iter().rev();
        earlier
            .find(|it| it.starts_line && it.indent <= indent)
            .is_some_and(|it| it.indent == indent)
    }

    pub(super) fn rules(&mut self, opener: Option<&Token<'_>>) -> Result<Vec<Node>> {
        let deeper = opener.filter(|opener| !self.is_back_at(opener) || self.is_outside(opener));
        let first = self.token();
        let mut rules = Vec::new();
        loop {
            self.skip_separators();
            let is_closed =
                self.is_any(&["end", "else", "elseif", "give", ")"]) || self.starts_section();
            if is_closed
                || self.starts_action()
                || self.starts_arm()
                || deeper.is_some_and(|opener| self.is_back_at(opener))
            {
                let is_open = !self.is_any(&["end", "else", "elseif", "give"]);
                if let Some(opener) = opener.filter(|it| {
                    is_open && deeper.is_none() && rules.len() > 1 && super::is_keyword(it.text)
                }) {
                    let cause = format!(
                        "this `{}` has no `end`, so it holds all {} rules after it",
                        opener.text,
                        rules.len()
                    );
                    self.doubts.push(*error(
                        opener.span,
                        cause,
                        "write the `end` where it belongs",
                    ));
                }
                return Ok(rules);
            }
            // This is met only where the `end`s decide, and the indentation says otherwise.
            let next = self.token();
            if let Some(opener) = opener.filter(|it| {
                first.indent > it.indent && next.starts_line && next.indent <= it.indent
            }) {
                let cause = format!(
                    "this rule is not indented, but by the `end`s it is inside the `{:.40}` above",
                    opener.text
                );
                let fix = "indent it, or write an `end` before it";
                self.doubts.push(*error(next.span, cause, fix));
            }
            rules.push(self.nested(Self::rule)?);
        }
    }

    fn part(&mut self, opener: &Token<'_>, parts: Parts) -> Result<Node> {
        if parts == Parts::Values {
            return self.expression();
        }
        let rules = self.rules(Some(opener))?;
        Ok(Node { span: opener.span, form: Form::Block(rules) })
    }

    /// Takes the `end` of what `opener` began. A value can do without it.
    fn close(&mut self, opener: &Token<'_>, parts: Parts) -> Result {
        let token = self.token();
        if self.is("end") && !(self.is_outside(opener) && self.lines_up()) {
            if parts == Parts::Rules
                && self.follows_layout
                && token.starts_line
                && token.indent > opener.indent + 1
            {
                return Err(error(token.span, "this `end` has nothing to close", "delete it"));
            }
            self.advance();
        } else if parts == Parts::Rules && !self.follows_layout {
            let cause = format!("this `{}` has no `end`", opener.text);
            return Err(error(
                opener.span,
                cause,
                "write `end` after its last rule, and indent what is inside it",
            ));
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<Node> {
        let opener = self.token();
        if let Some(shared) = self.shared(Parts::Rules)? {
            return Ok(shared);
        }
        let form = match opener.text {
            "stop" | "return" | "skip" => match self.advance().text {
                "stop" => Form::Stop,
                "return" => Form::Return,
                _ => Form::Block(Vec::new()),
            },
            "forall" | "for" => {
                self.advance();
                let (clauses, body) = (self.heading()?, self.closed_part(opener, Parts::Rules)?);
                if opener.text == "for" {
                    Form::For(clauses, body)
                } else {
                    Form::Forall(clauses, body)
                }
            }
            "while" => {
                self.advance();
                let condition = self.expression()?;
                Form::While([condition, *self.closed_part(opener, Parts::Rules)?].into())
            }
            "seq" => {
                self.advance();
                let sequence = self.sequence(opener)?;
                self.close(opener, Parts::Rules)?;
                Form::Sequence(sequence)
            }
            "create" => self.create()?,
            "var" => {
                return Err(error(
                    opener.span,
                    "a `var` can stand only at the start of a `seq`",
                    "write `seq var n := 0; RULES end`, or use `let` for a value that does not change",
                ));
            }
            _ if opener.kind != Kind::Name && !self.is("(") => {
                let cause = format!("a rule cannot start with `{:.40}`", opener.text);
                return Err(error(
                    opener.span,
                    cause,
                    "a rule is an update such as `n := n + 1`, an action's name, or starts with if, case, let, forall, choose, create, seq, for, while or stop",
                ));
            }
            _ => {
                let target = self.postfix()?;
                if self.is("=") {
                    return Err(error(
                        self.token().span,
                        "`=` compares, and a rule cannot be a comparison",
                        "write `:=` to update",
                    ));
                }
                if !self.take(":=") {
                    return Ok(target);
                }
                Form::Update([target, self.expression()?].into())
            }
        };
        Ok(self.node(opener.span, form))
    }

    fn closed_part(&mut self, opener: &Token<'_>, parts: Parts) -> Result<Box<Node>> {
        self.take("do");
        let part = self.part(opener, parts)?;
        self.close(opener, parts)?;
        Ok(part.into())
    }

    pub(super) fn sequence(&mut self, opener: &Token<'_>) -> Result<Sequence> {
        let mut variables = Vec::new();
        while self.take("var") {
            let name = self.name("a variable")?;
            let kind = self.take(":").then(|| self.type_name()).transpose()?;
            if !self.take_any(&[":=", "="]) {
                return Err(self
                    .unexpected("`:=`", "give the variable its first value, as in `var n := 0`"));
            }
            self.variables.insert(name.text.clone());
            variables.push((name, kind, self.expression()?));
            self.skip_separators();
        }
        Ok(Sequence { variables, steps: self.rules(Some(opener))? })
    }

    fn create(&mut self) -> Result<Form> {
        let opener = self.advance();
        let name = self.name("a module")?;
        if !self.take(":") {
            self.mentions.push(name.clone());
            return Ok(Form::Create(
                None,
                name,
                self.node(opener.span, Form::Block(Vec::new())).into(),
            ));
        }
        let TypeName::AgentOf(module) = self.type_name()? else {
            return Err(error(
                name.span,
                "only an agent of a module can be created",
                "write `create a : Agent of MODULE do RULES end`",
            ));
        };
        Ok(Form::Create(Some(name), module, self.closed_part(opener, Parts::Rules)?))
    }

    /// The forms that may be a rule or a value.
    pub(super) fn shared(&mut self, parts: Parts) -> Result<Option<Node>> {
        if !self.is_any(&["if", "case", "let", "choose"]) {
            return Ok(None);
        }
        let opener = self.advance();
        let form = match opener.text {
            "if" => self.conditional(opener, parts)?,
            "case" => self.case(opener, parts)?,
            "let" => {
                let mut bindings = Vec::new();
                while bindings.is_empty() || !self.take("in") {
                    self.deepen()?;
                    bindings.push(self.binding()?);
                    self.skip_separators();
                    if self.token().kind != Kind::Name && !self.is_any(&["(", "in"]) {
                        return Err(self.unexpected("`in`", "write `let a = 1; b = 2 in ... end`"));
                    }
                }
                Form::Let(bindings, self.closed_part(opener, parts)?)
            }
            _ => Form::Choose(self.heading()?, self.closed_part(opener, parts)?),
        };
        Ok(Some(self.node(opener.span, form)))
    }

    fn conditional(&mut self, opener: &'a Token<'a>, parts: Parts) -> Result<Form> {
        let (mut arms, mut otherwise) = (Vec::new(), None);
        loop {
            let condition = self.expression()?;
            self.expect("then", "write `if CONDITION then ... end`")?;
            arms.push([condition, self.part(opener, parts)?]);
            if self.is_outside(opener) && parts == Parts::Rules {
                break;
            }
            if !self.take("elseif") {
                otherwise = self.take("else").then(|| self.part(opener, parts)).transpose()?;
                break;
            }
        }
        self.close(opener, parts)?;
        Ok(Form::If(arms, otherwise.map(Box::new)))
    }

    /// Whether labels and `=>` come next.
    fn starts_arm(&self) -> bool {
        let mut by = 0;
        while by < 400 {
            by += usize::from(self.ahead(by).text == "-");
            let label = self.ahead(by);
            if label.kind == Kind::Fixed
                && !["true", "false", "undef", "otherwise"].contains(&label.text)
            {
                return false;
            }
            match self.ahead(by + 1).text {
                "," | "." if !self.ahead(by + 2).starts_line => by += 2,
                next => return next == "=>",
            }
        }
        false
    }

    fn case(&mut self, opener: &'a Token<'a>, parts: Parts) -> Result<Form> {
        const FIX: &str = "write `case VALUE of A => ...; B, C => ...; otherwise => ... end`";
        let subject = self.expression()?;
        self.expect("of", FIX)?;
        let (mut arms, mut otherwise, is_deeper) = (Vec::new(), None, !self.is_back_at(opener));
        if !self.starts_arm() {
            return Err(self.unexpected("a constant and `=>`", FIX));
        }
        while otherwise.is_none() && self.starts_arm() && !(is_deeper && self.is_back_at(opener)) {
            let (label, mut labels) = (self.token(), Vec::new());
            while !self.take("otherwise") && !self.is("=>") {
                labels.push(self.expression()?);
                self.take(",");
            }
            self.expect("=>", FIX)?;
            let part = self.part(label, parts)?;
            if labels.is_empty() {
                otherwise = Some(part.into())
            } else {
                arms.push((labels, part))
            }
            self.skip_separators();
        }
        self.close(opener, parts)?;
        Ok(Form::Case(subject.into(), arms, otherwise))
    }
}
