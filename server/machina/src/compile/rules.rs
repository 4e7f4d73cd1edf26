//! Instructions for rules.

use super::{
    effects::may_stop,
    emitter::{Binding, Emitter, Goal, Label, Operand},
};
use crate::{
    check::STOPPED,
    files::Result,
    tree::{Op, Purpose, Tree},
    vm::{Instruction as I, Register, Word},
};

impl Emitter<'_> {
    pub(super) fn rule(&mut self, tree: &Tree) -> Result {
        let parts = &tree.parts;
        let instruction = match &tree.op {
            Op::Update => match (&parts[0].op, &parts[0].parts[..]) {
                (Op::Slot(slot), _) => I::Set(*slot, self.value(&parts[1])?),
                (Op::Part(kind), [Tree { op: Op::Slot(slot), .. }, key]) => {
                    I::SetPart(*slot, *kind, self.value(key)?, self.value(&parts[1])?)
                }
                _ => I::Write(self.location(&parts[0])?, self.value(&parts[1])?),
            },
            Op::Emit(function) => I::Emit(*function as u32, self.value(&parts[0])?),
            Op::Return => I::Small(self.frame.has_returned.expect("it is in a loop"), 1),
            Op::Each(Purpose::Forall, clauses) => {
                return self.each(clauses, parts, &mut |emitter, body| {
                    emitter.tree(&body[0], Goal::Effect)
                });
            }
            Op::Each(_, clauses) => {
                self.emit(I::Begin(false));
                let done = self.label();
                self.each(clauses, parts, &mut |emitter, body| emitter.step(&body[0], done))?;
                self.place(done);
                I::End
            }
            Op::While | Op::Loop => {
                let (again, done, has_returned) = (self.label(), self.label(), self.register()?);
                self.emit(I::Begin(true));
                self.emit(I::Small(has_returned, 0));
                self.place(again);
                if let Op::While = tree.op {
                    self.tree(&parts[0], Goal::Branch(false, done))?;
                } else {
                    self.frame.has_returned = Some(has_returned);
                }
                self.step(&parts[parts.len() - 1], done)?;
                self.jump(again);
                self.place(done);
                I::End
            }
            _ => return self.sequence(tree, None),
        };
        self.emit(instruction);
        Ok(())
    }

    /// A rule whose updates are applied to the private copy at once. After `stop` or `return`, no more follow.
    fn step(&mut self, rule: &Tree, done: Label) -> Result {
        self.tree(rule, Goal::Effect)?;
        self.emit(I::Commit);
        let (mut stops, mut returns) = (false, false);
        rule.visit(&mut |part| {
            (stops, returns) = (
                stops || may_stop(part, &self.program.effects),
                returns || matches!(part.op, Op::Return),
            )
        });
        if let Some(has_returned) = self.frame.has_returned.filter(|_| returns) {
            self.deliver(Operand::In(has_returned), Goal::Branch(true, done));
        }
        if stops {
            self.tree(&Tree::leaf(rule.span, Op::Slot(STOPPED)), Goal::Branch(true, done))
        } else {
            Ok(())
        }
    }

    pub(super) fn sequence(&mut self, tree: &Tree, result: Option<Register>) -> Result {
        let Op::Sequence { variables, gives } = &tree.op else {
            unreachable!("{:?} is checked not to stand here", tree.op)
        };
        let (firsts, steps) = tree.parts.split_at(variables.len());
        self.emit(I::Begin(false));
        for (&variable, first) in variables.iter().zip(firsts) {
            let location = self.fresh(first)?;
            self.emit(I::Variable(location, location));
            self.frame.locals.insert(variable, Binding::Location(location));
        }
        let (steps, value) = steps.split_at(steps.len() - usize::from(*gives));
        let done = self.label();
        steps.iter().try_for_each(|step| self.step(step, done))?;
        self.place(done);
        let last = match result.zip(value.first()) {
            Some((to, value)) => self.tree(value, Goal::Value(to)).map(|()| I::Discard(to))?,
            None => I::End,
        };
        self.emit(last);
        Ok(())
    }

    pub(super) fn location(&mut self, tree: &Tree) -> Result<Register> {
        match &tree.op {
            Op::Slot(slot) => self.in_register(Operand::Constant(Word((*slot).into()))),
            Op::Part(kind) => {
                let (outer, key, to) =
                    (self.location(&tree.parts[0])?, self.value(&tree.parts[1])?, self.register()?);
                self.emit(I::Locate(to, outer, *kind, key));
                Ok(to)
            }
            Op::Local(local) | Op::Variable(local) => match self.frame.locals[local] {
                Binding::Location(location) => Ok(location),
                Binding::Value(_) => {
                    unreachable!("a parameter that is updated is given a location")
                }
            },
            other => unreachable!("{other:?} is checked not to be updated"),
        }
    }
}
