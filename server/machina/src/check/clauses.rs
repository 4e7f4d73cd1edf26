//! Local names, and the clauses that give them their values.

use super::{Checker, Local, Typed};
use crate::{
    files::{Result, Span, error},
    syntax::{self, Name, Node},
    tree::{Clause, Draw, Op, Pattern, Purpose, Tree},
    types::Type,
    vm::{Builtin, Kind, Word},
};

fn names<'a>(pattern: &'a syntax::Pattern, found: &mut Vec<&'a Name>) {
    match pattern {
        syntax::Pattern::Name(name) => found.push(name),
        syntax::Pattern::Tuple(_, parts) => parts.iter().for_each(|part| names(part, found)),
        syntax::Pattern::Cons(_, parts) => parts.iter().for_each(|part| names(part, found)),
    }
}

pub(super) fn names_in(pattern: &syntax::Pattern) -> Vec<&Name> {
    let mut found = Vec::new();
    names(pattern, &mut found);
    found
}

impl Checker<'_> {
    pub(super) fn fresh_local(&mut self) -> usize {
        self.context.local_count += 1;
        self.context.local_count - 1
    }

    pub(super) fn local(&self, name: &str) -> Option<&Local> {
        self.context.locals.iter().rfind(|local| local.name == name)
    }

    pub(super) fn add_local(&mut self, name: &Name, number: usize, of: &Type, is_variable: bool) {
        self.context.locals.push(Local {
            name: name.text.clone(),
            number,
            of: of.clone(),
            is_variable,
        });
    }

    /// Gives the pattern, unless the parameter is just a name.
    pub(super) fn bind_parameter(
        &mut self,
        pattern: &syntax::Pattern,
        number: usize,
        of: &Type,
    ) -> Result<Option<Pattern>> {
        if let Some(name) = names_in(pattern)
            .into_iter()
            .find(|name| name.text != "_" && self.local(&name.text).is_some())
        {
            return Err(self.twice(name, name.span));
        }
        let syntax::Pattern::Name(name) = pattern else { return self.bind(pattern, of).map(Some) };
        self.add_local(name, number, of, false);
        Ok(None)
    }

    pub(super) fn bind(&mut self, pattern: &syntax::Pattern, of: &Type) -> Result<Pattern> {
        match (pattern, of) {
            (syntax::Pattern::Name(name), _) => {
                let number = self.fresh_local();
                self.add_local(name, number, of, false);
                Ok(Pattern::Local(number))
            }
            (syntax::Pattern::Tuple(span, parts), Type::Record(record))
                if parts.len() == record.fields.len() =>
            {
                let bound = parts.iter().zip(&record.fields).map(|(part, field)| {
                    self.check_field(record, field, *span)?;
                    self.bind(part, &field.of)
                });
                bound.collect::<Result<_>>().map(Pattern::Tuple)
            }
            (syntax::Pattern::Cons(_, parts), Type::List(item)) => {
                Ok(Pattern::Cons([self.bind(&parts[0], item)?, self.bind(&parts[1], of)?].into()))
            }
            _ => Err(error(
                pattern.span(),
                format!("this pattern does not fit `{of}`"),
                "`(a, b)` takes apart a record or a tuple of as many fields, and `(head : tail)` a list",
            )),
        }
    }

    /// The set of all values of a type that has few.
    pub(super) fn all_of(&self, of: &Type, span: Span) -> Option<Tree> {
        let below = |count: usize| {
            Tree::new(
                span,
                Op::Range(Kind::Set),
                [Tree::number(span, 0), Tree::word(span, Word(count as i64 - 1))],
            )
        };
        match of {
            Type::Bool => Some(below(2)),
            Type::Enum(declared) => Some(below(declared.constants.len())),
            Type::Agent(None) => {
                self.checked.game.as_ref().map(|game| Tree::leaf(span, Op::Call(game.seats)))
            }
            _ => None,
        }
    }

    /// What follows `in`, as a list or a set, with the type of its items.
    pub(super) fn options(&mut self, node: &Node) -> Result<Typed> {
        let (tree, of) = self.value(node)?;
        match of.items() {
            Some((Kind::Map, key)) => {
                Ok((Tree::new(node.span, Op::Builtin(Builtin::Keys), [tree]), key))
            }
            Some((_, item)) => Ok((tree, item)),
            None => Err(error(
                node.span,
                format!("this is `{of}`, which has no items"),
                "give a set, a list, a map, an enumeration, or a range such as `1 .. n`",
            )),
        }
    }

    pub(super) fn clauses(
        &mut self,
        written: &[syntax::Clause],
    ) -> Result<(Vec<Clause>, Vec<Tree>)> {
        let checked = written.iter().enumerate().map(|(index, clause)| {
            Ok(match clause {
                syntax::Clause::In(pattern, values) => {
                    if let Some(name) = names_in(pattern).into_iter().find(|it| index > 0 && it.text != "_" && self.local(&it.text).is_some()) {
                        let fix = "choose another name. To test for a member, put the test in brackets, as in `(x in S)`";
                        return Err(error(name.span, format!("`{}` has a value already", name.text), fix));
                    }
                    let (values, item) = self.options(values)?;
                    (Clause::In(self.bind(pattern, &item)?), values)
                }
                syntax::Clause::Let(pattern, value) => {
                    let (value, of) = self.value(value)?;
                    (Clause::Let(self.bind(pattern, &of)?), value)
                }
                syntax::Clause::If(condition) => (Clause::If, self.condition(condition)?),
                syntax::Clause::While(condition) => (Clause::While, self.condition(condition)?),
            })
        });
        checked.collect()
    }

    /// The names that clauses give values to. `with_lets` adds those of their `let`s.
    fn locals_of(&self, written: &[syntax::Clause], with_lets: bool) -> Vec<Local> {
        let patterns = written.iter().filter_map(|clause| match clause {
            syntax::Clause::In(pattern, _) => Some(pattern),
            syntax::Clause::Let(pattern, _) => Some(pattern).filter(|_| with_lets),
            _ => None,
        });
        patterns.flat_map(names_in).filter_map(|name| self.local(&name.text).cloned()).collect()
    }

    /// The values of the names before each `in`, together.
    pub(super) fn bound_by(&self, written: &[syntax::Clause], span: Span) -> Typed {
        together(&self.locals_of(written, false), span)
    }

    pub(super) fn choose(
        &mut self,
        written: &[syntax::Clause],
        body: &Node,
        span: Span,
    ) -> Result<Typed> {
        let (clauses, mut parts) = self.clauses(written)?;
        let locals = self.locals_of(written, true);
        let (chosen, of) = together(&locals, span);
        let (pattern, options) = match &clauses[..] {
            [Clause::In(pattern @ Pattern::Local(_))] => (pattern.clone(), parts.remove(0)),
            _ => {
                let mut patterns: Vec<_> =
                    locals.iter().map(|local| Pattern::Local(local.number)).collect();
                parts.push(chosen);
                let pattern =
                    if patterns.len() == 1 { patterns.remove(0) } else { Pattern::Tuple(patterns) };
                (pattern, Tree::new(span, Op::Each(Purpose::Collect(Kind::List), clauses), parts))
            }
        };
        let name = locals.iter().map(|local| &*local.name).collect::<Vec<_>>().join("_");
        self.checked.draws.push(Draw { name, of });
        let (draw, (body, of)) = (self.checked.draws.len() as u32 - 1, self.node(body)?);
        Ok((Tree::new(span, Op::Choose(draw, pattern), [options, body]), of))
    }
}

fn together(locals: &[Local], span: Span) -> Typed {
    let (trees, types) = locals
        .iter()
        .map(|local| (Tree::leaf(span, Op::Local(local.number)), local.of.clone()))
        .unzip();
    (Tree::together(span, trees), Type::together(types))
}
