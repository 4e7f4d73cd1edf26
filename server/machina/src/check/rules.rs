//! Checking the forms that can only be rules.

use super::{ALL_AGENTS, Checker, MODULES, STOPPED, Typed};
use crate::{
    files::{Result, Span, error},
    syntax::{Form, Name, Node, Sequence},
    tree::{Op, Pattern, Purpose, Tree},
    types::Type,
    vm::{Kind, Word},
};

impl Checker<'_> {
    pub(super) fn rule(&mut self, node: &Node) -> Result<Tree> {
        self.expect(node, &Type::Rule)
    }

    fn rules(&mut self, nodes: &[Node]) -> Result<Vec<Tree>> {
        nodes.iter().map(|node| self.rule(node)).collect()
    }

    pub(super) fn only_rule(&mut self, node: &Node) -> Result<Tree> {
        let span = node.span;
        Ok(match &node.form {
            Form::Block(rules) => Tree::new(span, Op::Block, self.rules(rules)?),
            Form::Update(sides) => {
                let (target, of) = self.value(&sides[0])?;
                Tree::new(span, Op::Update, [target, self.expect(&sides[1], &of)?])
            }
            Form::Forall(clauses, body) | Form::For(clauses, body) => {
                let (clauses, mut parts) = self.clauses(clauses)?;
                parts.push(self.rule(body)?);
                let purpose =
                    if let Form::For(..) = node.form { Purpose::For } else { Purpose::Forall };
                Tree::new(span, Op::Each(purpose, clauses), parts)
            }
            Form::While(parts) => {
                Tree::new(span, Op::While, [self.condition(&parts[0])?, self.rule(&parts[1])?])
            }
            Form::Sequence(sequence) => self.sequence(sequence, None, span)?.0,
            Form::Create(name, module, body) => self.create(name.as_ref(), module, body, span)?,
            Form::Stop => Tree::new(
                span,
                Op::Update,
                [Tree::leaf(span, Op::Slot(STOPPED)), Tree::word(span, Word::TRUE)],
            ),
            Form::Return if self.context.is_in_loop => Tree::leaf(span, Op::Return),
            _ => {
                return Err(error(
                    span,
                    "`return` can stand only in a loop action",
                    "write `loop` before the action's name, or put the other rules under an `else`",
                ));
            }
        })
    }

    pub(super) fn sequence(
        &mut self,
        sequence: &Sequence,
        gives: Option<&Node>,
        span: Span,
    ) -> Result<Typed> {
        let (mut variables, mut parts) = (Vec::new(), Vec::new());
        let is_in_loop = self.context.is_in_loop;
        self.context.is_in_loop &= gives.is_none();
        for (name, written, first) in &sequence.variables {
            let (first, of) =
                match written.as_ref().map(|of| self.type_called(of, name.span)).transpose()? {
                    Some(of) => (self.expect(first, &of)?, of),
                    None => self.value(first)?,
                };
            if !of.is_known() {
                let fix = format!("write it, as in `var {} : list of Int := []`", name.text);
                return Err(error(
                    name.span,
                    format!("the first value of `{}` does not show its type", name.text),
                    fix,
                ));
            }
            variables.push(self.fresh_local());
            self.add_local(name, variables[variables.len() - 1], &of, true);
            parts.push(first);
        }
        parts.extend(self.rules(&sequence.steps)?);
        let (value, of) = gives.map(|value| self.value(value)).transpose()?.unzip();
        parts.extend(value);
        self.context.is_in_loop = is_in_loop;
        Ok((
            Tree::new(span, Op::Sequence { variables, gives: gives.is_some() }, parts),
            of.unwrap_or(Type::Rule),
        ))
    }

    fn create(
        &mut self,
        name: Option<&Name>,
        module: &Name,
        body: &Node,
        span: Span,
    ) -> Result<Tree> {
        let (number, local) = (self.module_called(module)?, self.fresh_local());
        if self.is_player(self.context.module) != self.is_player(number) {
            return Err(error(
                module.span,
                "a player cannot create an agent of the game",
                "create agents only of your own modules",
            ));
        }
        if let Some(name) = name {
            self.add_local(name, local, &Type::Agent(Some(module.text.as_str().into())), false);
        }
        let enter = |slot, kind, value| {
            let target = Tree::new(
                span,
                Op::Part(kind),
                [Tree::leaf(span, Op::Slot(slot)), Tree::leaf(span, Op::Local(local))],
            );
            Tree::new(span, Op::Update, [target, value])
        };
        let rules = [
            enter(MODULES, Kind::Map, Tree::number(span, number)),
            enter(ALL_AGENTS, Kind::Set, Tree::word(span, Word::TRUE)),
            self.rule(body)?,
        ];
        Ok(Tree::new(
            span,
            Op::Let(Pattern::Local(local)),
            [Tree::leaf(span, Op::Fresh), Tree::new(span, Op::Block, rules)],
        ))
    }
}
