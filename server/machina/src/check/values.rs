//! Checking expressions, and the forms that may be an expression or a rule.

use super::{Checker, Typed};
use crate::{
    files::{Error, Result, Span, error},
    syntax::{Collection, Form, Name, Node, Quantifier},
    tree::{Clause, Op, Pattern, Purpose, Tree},
    types::Type,
    vm::{Kind, Word},
};

pub(super) fn mismatch(span: Span, found: &Type, wanted: &Type) -> Box<Error> {
    let fix = match (found, wanted) {
        (Type::Rule, _) => "an action gives no value. Declare a derived function for that",
        (_, Type::Rule) => "a rule is an update such as `n := 1`, or the name of an action",
        (Type::Int, Type::Bool) => "compare it, as in `n != 0`",
        (Type::Bool, Type::Int) => "write `if CONDITION then 1 else 0 end`",
        (Type::Enum(_) | Type::Agent(_), Type::Int) => {
            "`number(x)` gives its place, counting from 1"
        }
        (Type::Int | Type::Enum(_), Type::String) => "`text(x)` makes a string of it",
        (Type::List(_), Type::Set(_)) => "`toSet(x)` makes a set of it",
        (Type::Set(_), Type::List(_)) => "`toList(x)` makes a list of it",
        (_, Type::List(item)) if found.join(item).is_some() => {
            "a list of one item is written `[x]`"
        }
        (_, Type::Set(item)) if found.join(item).is_some() => "a set of one item is written `{x}`",
        _ => "change the value, or the type in the declaration",
    };
    let of = |it: &Type| {
        if let Type::Rule | Type::Braces = it { it.to_string() } else { format!("`{it}`") }
    };
    error(span, format!("this is {}, where {} is needed", of(found), of(wanted)), fix)
}

impl Checker<'_> {
    pub(super) fn expect(&mut self, node: &Node, wanted: &Type) -> Result<Tree> {
        let (tree, found) = self.node(node)?;
        found.join(wanted).map(|_| tree).ok_or_else(|| mismatch(node.span, &found, wanted))
    }

    pub(super) fn condition(&mut self, node: &Node) -> Result<Tree> {
        self.expect(node, &Type::Bool)
    }

    pub(super) fn value(&mut self, node: &Node) -> Result<Typed> {
        match self.node(node)? {
            (_, Type::Rule) => Err(error(
                node.span,
                "this is an action, where a value is needed",
                "an action gives no value. Declare a derived function for that",
            )),
            typed => Ok(typed),
        }
    }

    /// Checks one of several parts that must have one type, which is `all` so far.
    fn alike(&mut self, node: &Node, all: &mut Type) -> Result<Tree> {
        let (tree, of) = self.node(node)?;
        *all = all.join(&of).ok_or_else(|| mismatch(node.span, &of, all))?;
        Ok(tree)
    }

    pub(super) fn node(&mut self, node: &Node) -> Result<Typed> {
        let locals = self.context.locals.len();
        let (tree, of) = self.deeper(node.span, |checker| checker.form(node))?;
        self.context.locals.truncate(locals);
        Ok((tree, Self::bounded(node.span, of)?))
    }

    fn form(&mut self, node: &Node) -> Result<Typed> {
        let span = node.span;
        let word = |word, of| Ok((Tree::word(span, word), of));
        match &node.form {
            Form::Number(number) => word(Word(*number), Type::Int),
            Form::Truth(truth) => word(Word::from(*truth), Type::Bool),
            Form::Undefined => word(Word::UNDEFINED, Type::Any),
            Form::Text(text) => Ok((Tree::leaf(span, Op::Text(text.clone())), Type::String)),
            Form::Me => Ok((Tree::leaf(span, Op::Me), Type::AGENT)),
            Form::Name(text) => self.named(None, &Name { text: text.clone(), span }, None, span),
            Form::Field(value, name) => self.field(value, name, None, span),
            Form::Apply(value, arguments) => self.apply(value, arguments, span),
            Form::Tuple(parts) => {
                let (parts, types): (Vec<_>, _) =
                    parts.iter().map(|part| self.value(part)).collect::<Result<_>>()?;
                Ok((Tree::new(span, Op::Build(Kind::Record), parts), Type::tuple(types)))
            }
            Form::Listed(kind, items) => self.listed(*kind, items, span),
            Form::Collected(kind, items, clauses) => {
                let (clauses, mut parts) = self.clauses(clauses)?;
                let (kind, items, of) = self.items(*kind, items)?;
                parts.extend(items);
                Ok((Tree::new(span, Op::Each(Purpose::Collect(kind), clauses), parts), of))
            }
            Form::Not(negated) => Ok((self.condition(negated)?.not(), Type::Bool)),
            Form::And(parts) | Form::Or(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|part| self.condition(part)).collect::<Result<_>>()?;
                Ok((
                    Tree::new(
                        span,
                        if let Form::And(_) = node.form { Op::And } else { Op::Or },
                        parts,
                    ),
                    Type::Bool,
                ))
            }
            Form::Binary(operator, sides) => self.binary(*operator, sides, span),
            Form::Quantified(quantifier, written, condition) => {
                let (mut clauses, mut parts) = self.clauses(written)?;
                let (condition, found) = (self.condition(condition)?, self.bound_by(written, span));
                clauses.push(Clause::If);
                parts.push(if *quantifier == Quantifier::All {
                    condition.not()
                } else {
                    condition
                });
                let is_first = *quantifier == Quantifier::First;
                parts.extend(is_first.then_some(found.0));
                let tree = Tree::new(
                    span,
                    Op::Each(if is_first { Purpose::First } else { Purpose::Exists }, clauses),
                    parts,
                );
                Ok((
                    if *quantifier == Quantifier::All { tree.not() } else { tree },
                    if is_first { found.1 } else { Type::Bool },
                ))
            }
            Form::If(arms, otherwise) => {
                let (mut parts, mut all) = (Vec::new(), nothing(&arms[0][1]));
                for [condition, result] in arms {
                    parts.extend([self.condition(condition)?, self.alike(result, &mut all)?]);
                }
                self.branches(parts, otherwise.as_deref(), all, span)
            }
            Form::Case(subject, arms, otherwise) => {
                self.case(subject, arms, otherwise.as_deref(), span)
            }
            Form::Let(bindings, body) => {
                let mut bound = Vec::new();
                for (pattern, value) in bindings {
                    let (value, of) = self.value(value)?;
                    bound.push((self.bind(pattern, &of)?, value));
                }
                let (body, of) = self.node(body)?;
                let around = |inner, (pattern, value): (Pattern, Tree)| {
                    Tree::new(value.span, Op::Let(pattern), [value, inner])
                };
                Ok((bound.into_iter().rfold(body, around), of))
            }
            Form::Choose(clauses, body) => self.choose(clauses, body, span),
            Form::After(sequence, value) => self.sequence(sequence, Some(value), span),
            _ => Ok((self.only_rule(node)?, Type::Rule)),
        }
    }

    fn branches(
        &mut self,
        mut parts: Vec<Tree>,
        otherwise: Option<&Node>,
        mut all: Type,
        span: Span,
    ) -> Result<Typed> {
        parts.push(match (otherwise, &all) {
            (Some(otherwise), _) => self.alike(otherwise, &mut all)?,
            (None, Type::Rule) => Tree::leaf(span, Op::Block),
            (None, _) => Tree::word(span, Word::UNDEFINED),
        });
        Ok((Tree::new(span, Op::If, parts), all))
    }

    fn case(
        &mut self,
        subject: &Node,
        arms: &[(Vec<Node>, Node)],
        otherwise: Option<&Node>,
        span: Span,
    ) -> Result<Typed> {
        let ((subject, of), local) = (self.value(subject)?, self.fresh_local());
        let first = arms.first().map(|(_, result)| result).or(otherwise);
        let (mut parts, mut all) = (Vec::new(), first.map_or(Type::Any, nothing));
        for (labels, result) in arms {
            let mut tests = Vec::new();
            for label in labels {
                let sides = [Tree::leaf(label.span, Op::Local(local)), self.expect(label, &of)?];
                tests.push(Tree::new(label.span, Op::Equal(of.is_plain()), sides));
            }
            parts.extend([Tree::new(span, Op::Or, tests), self.alike(result, &mut all)?]);
        }
        let (branches, all) = self.branches(parts, otherwise, all, span)?;
        Ok((Tree::new(span, Op::Let(Pattern::Local(local)), [subject, branches]), all))
    }

    fn items(&mut self, kind: Collection, items: &[Node]) -> Result<(Kind, Vec<Tree>, Type)> {
        let (mut types, width) = ([Type::Any, Type::Any], 1 + usize::from(kind == Collection::Map));
        let checked = items
            .iter()
            .enumerate()
            .map(|(index, item)| self.alike(item, &mut types[index % width]));
        let (trees, [first, second]) = (checked.collect::<Result<_>>()?, types);
        Ok(match kind {
            Collection::List => (Kind::List, trees, Type::list(first)),
            Collection::Set if items.is_empty() => (Kind::Set, trees, Type::Braces),
            Collection::Set => (Kind::Set, trees, Type::set(first)),
            Collection::Map => (Kind::Map, trees, Type::map(first, second)),
        })
    }

    fn listed(&mut self, kind: Collection, items: &[Node], span: Span) -> Result<Typed> {
        let (kind, mut parts, of) = self.items(kind, items)?;
        // `{1 .. n}` and `[1 .. n]` hold the numbers, and not one range.
        if let [Node { form: Form::Binary(crate::syntax::Operator::Range, _), .. }] = items {
            let of = if kind == Kind::List { Type::list(Type::Int) } else { Type::set(Type::Int) };
            return Ok((Tree::new(span, Op::Range(kind), parts.remove(0).parts), of));
        }
        Ok((
            if parts.is_empty() {
                Tree::word(span, Word::EMPTY)
            } else {
                Tree::new(span, Op::Build(kind), parts)
            },
            of,
        ))
    }
}

/// The type to begin with, for results of which this is the first.
fn nothing(first: &Node) -> Type {
    if let Form::Block(_) = first.form { Type::Rule } else { Type::Any }
}
