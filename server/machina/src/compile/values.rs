//! Instructions for expressions.

use super::emitter::{Binding, Emitter, Goal, Label, Operand};
use crate::{
    files::Result,
    syntax::Arithmetic,
    tree::{Op, Tree},
    vm::{Instruction as I, Kind, Word},
};

impl Emitter<'_> {
    /// The value, if it takes no instruction.
    fn at_hand(&mut self, tree: &Tree) -> Result<Option<Operand>> {
        Ok(match &tree.op {
            Op::Word(word) => Some(Operand::Constant(*word)),
            Op::Text(text) => Some(Operand::Constant(self.text(text)?)),
            Op::Call(callee) => self.program.constants[*callee].map(Operand::Constant),
            Op::Local(local) => match self.frame.locals[local] {
                Binding::Value(operand) => Some(operand),
                Binding::Location(_) => None,
            },
            Op::Arithmetic(which) => {
                let Some(left) =
                    self.at_hand(&tree.parts[0])?.and_then(Operand::small).map(i64::from)
                else {
                    return Ok(None);
                };
                let Some(right) =
                    self.at_hand(&tree.parts[1])?.and_then(Operand::small).map(i64::from)
                else {
                    return Ok(None);
                };
                let number = match which {
                    Arithmetic::Add => left + right,
                    Arithmetic::Subtract => left - right,
                    Arithmetic::Multiply => left * right,
                    _ => return Ok(None),
                };
                Some(Operand::Constant(Word(number)))
            }
            _ => None,
        })
    }

    pub(super) fn operand(&mut self, tree: &Tree) -> Result<Operand> {
        self.at_hand(tree)?.map_or_else(|| self.fresh(tree).map(Operand::In), Ok)
    }

    pub(super) fn tree(&mut self, tree: &Tree, goal: Goal) -> Result {
        if let Some(operand) = self.at_hand(tree)? {
            self.deliver(operand, goal);
            return Ok(());
        }
        self.scoped(tree.span, |emitter| match (&tree.op, goal) {
            (Op::Call(callee), _) => emitter.call(*callee, &tree.parts, goal),
            (Op::If, _) => emitter.conditional(&tree.parts, goal),
            (Op::Let(pattern), _) => {
                let value = emitter.operand(&tree.parts[0])?;
                emitter.bind(pattern, value)?;
                emitter.tree(&tree.parts[1], goal)
            }
            (Op::Choose(draw, pattern), _) => emitter.choose(*draw, pattern, &tree.parts, goal),
            (Op::Block, _) => {
                tree.parts.iter().try_for_each(|rule| emitter.tree(rule, Goal::Effect))
            }
            (_, Goal::Effect) => emitter.rule(tree),
            (_, Goal::Branch(when, label)) if is_test(tree) => emitter.test(tree, when, label),
            (_, Goal::Branch(..)) => {
                emitter.fresh(tree).map(|value| emitter.deliver(Operand::In(value), goal))
            }
            (_, Goal::Value(to)) if is_test(tree) => {
                let done = emitter.label();
                emitter.emit(I::Small(to, 0));
                emitter.test(tree, false, done)?;
                emitter.emit(I::Small(to, 1));
                emitter.place(done);
                Ok(())
            }
            (_, Goal::Value(to)) => emitter.compute(tree, to),
        })
    }

    fn conditional(&mut self, parts: &[Tree], goal: Goal) -> Result {
        let (done, (arms, otherwise)) = (self.label(), parts.as_chunks::<2>());
        let is_nothing = |tree: &Tree| matches!(tree.op, Op::Block) && tree.parts.is_empty();
        for (index, [condition, result]) in arms.iter().enumerate() {
            let next = self.label();
            self.tree(condition, Goal::Branch(false, next))?;
            self.tree(result, goal)?;
            if index + 1 < arms.len() || !is_nothing(&otherwise[0]) {
                self.jump(done);
            }
            self.place(next);
        }
        self.tree(&otherwise[0], goal)?;
        self.place(done);
        Ok(())
    }

    fn test(&mut self, tree: &Tree, when: bool, label: Label) -> Result {
        let (parts, target) = (&tree.parts, label.target());
        let (left, right) = match &tree.op {
            Op::Not => return self.tree(&parts[0], Goal::Branch(!when, label)),
            Op::Each(_, clauses) => return self.exists(clauses, parts, when, label),
            Op::And | Op::Or => {
                let (decides, done) = (matches!(tree.op, Op::Or), self.label());
                let Some((last, others)) = parts.split_last() else {
                    self.deliver(Operand::Constant((!decides).into()), Goal::Branch(when, label));
                    return Ok(());
                };
                others.iter().try_for_each(|part| {
                    self.tree(
                        part,
                        Goal::Branch(decides, if decides == when { label } else { done }),
                    )
                })?;
                self.tree(last, Goal::Branch(when, label))?;
                self.place(done);
                return Ok(());
            }
            _ => (self.operand(&parts[0])?, self.operand(&parts[1])?),
        };
        let is_undefined = |operand| matches!(operand, Operand::Constant(Word::UNDEFINED));
        let instruction = match (&tree.op, left.small(), right.small()) {
            (Op::Equal(_), _, Some(small)) => {
                I::IfSmall(when, self.in_register(left)?, small, target)
            }
            (Op::Equal(_), Some(small), _) => {
                I::IfSmall(when, self.in_register(right)?, small, target)
            }
            (Op::Equal(is_plain), ..) if *is_plain || is_undefined(right) => {
                I::IfSame(when, self.in_register(left)?, self.in_register(right)?, target)
            }
            (Op::Equal(_), ..) => {
                I::IfEqual(when, self.in_register(left)?, self.in_register(right)?, target)
            }
            (Op::Less, _, Some(small)) => {
                I::IfLessSmall(when, self.in_register(left)?, small, target)
            }
            (Op::Less, Some(small), _) => {
                I::IfLessSmall(!when, self.in_register(right)?, small + 1, target)
            }
            (Op::Less, ..) => {
                I::IfLess(when, self.in_register(left)?, self.in_register(right)?, target)
            }
            (_, _, Some(small)) => I::IfLessSmall(when, self.in_register(left)?, small + 1, target),
            (_, Some(small), _) => I::IfLessSmall(!when, self.in_register(right)?, small, target),
            _ => I::IfLess(!when, self.in_register(right)?, self.in_register(left)?, target),
        };
        self.emit(instruction);
        Ok(())
    }

    fn compute(&mut self, tree: &Tree, to: u8) -> Result {
        let parts = &tree.parts;
        let instruction = match &tree.op {
            Op::Local(_) | Op::Variable(_) => I::Read(to, self.location(tree)?),
            Op::Slot(slot) | Op::Guarded(slot) => I::Slot(to, *slot),
            Op::Me => I::Me(to),
            Op::Fresh => I::Fresh(to),
            Op::Ask(function) => I::Ask(to, *function as u32),
            Op::Arithmetic(which) => {
                let (left, right) = (self.operand(&parts[0])?, self.operand(&parts[1])?);
                self.arithmetic(*which, to, left, right)?
            }
            Op::Part(kind) => match (kind, &parts[0].op, &parts[1].op) {
                (Kind::Record, _, Op::Word(index)) => {
                    I::Field(to, self.value(&parts[0])?, index.0 as u32)
                }
                (Kind::List, Op::Slot(slot), _) => I::SlotItem(to, *slot, self.value(&parts[1])?),
                (Kind::Map, Op::Slot(slot), _) => I::SlotEntry(to, *slot, self.value(&parts[1])?),
                (Kind::Set, ..) => I::Member(to, self.value(&parts[0])?, self.value(&parts[1])?),
                (Kind::Map, ..) => I::Entry(to, self.value(&parts[0])?, self.value(&parts[1])?),
                _ => match self.operand(&parts[0])? {
                    Operand::Constant(list) => {
                        I::ConstantItem(to, self.word(list), self.value(&parts[1])?)
                    }
                    Operand::In(list) => I::Item(to, list, self.value(&parts[1])?),
                },
            },
            Op::Range(kind) => I::Range(to, *kind, self.value(&parts[0])?, self.value(&parts[1])?),
            Op::Build(kind) if (1..=8).contains(&parts.len()) => {
                let registers =
                    parts.iter().map(|part| self.fresh(part)).collect::<Result<Vec<_>>>()?;
                I::Build(to, *kind, registers[0], parts.len() as u8)
            }
            Op::Build(kind) => {
                self.emit(I::Open(to));
                self.push_all(parts)?;
                I::Close(to, *kind)
            }
            Op::Builtin(builtin) => {
                let first = self.value(&parts[0])?;
                I::Builtin(
                    to,
                    *builtin,
                    first,
                    parts.get(1).map_or(Ok(first), |second| self.value(second))?,
                )
            }
            Op::Each(purpose, clauses) => return self.gather(*purpose, clauses, parts, to),
            _ => return self.sequence(tree, Some(to)),
        };
        self.emit(instruction);
        Ok(())
    }

    pub(super) fn push_all(&mut self, items: &[Tree]) -> Result {
        items.iter().try_for_each(|item| {
            self.scoped(item.span, |emitter| {
                emitter.value(item).map(|item| emitter.emit(I::Push(item)))
            })
        })
    }

    fn arithmetic(
        &mut self,
        which: Arithmetic,
        to: u8,
        mut left: Operand,
        mut right: Operand,
    ) -> Result<I> {
        if matches!(which, Arithmetic::Add | Arithmetic::Multiply) && left.small().is_some() {
            (left, right) = (right, left);
        }
        let left = self.in_register(left)?;
        Ok(match (which, right.small()) {
            (Arithmetic::Add, Some(small)) => I::AddSmall(to, left, small),
            (Arithmetic::Subtract, Some(small)) => I::AddSmall(to, left, -small),
            (Arithmetic::Multiply, Some(small)) => I::MultiplySmall(to, left, small),
            (Arithmetic::Divide, Some(small @ 1..)) => I::DivideSmall(to, left, small),
            (Arithmetic::Modulo, Some(small @ 1..)) => I::ModuloSmall(to, left, small),
            (Arithmetic::Add, _) => I::Add(to, left, self.in_register(right)?),
            (Arithmetic::Subtract, _) => I::Subtract(to, left, self.in_register(right)?),
            (Arithmetic::Multiply, _) => I::Multiply(to, left, self.in_register(right)?),
            (Arithmetic::Divide, _) => I::Divide(to, left, self.in_register(right)?),
            (Arithmetic::Modulo, _) => I::Modulo(to, left, self.in_register(right)?),
        })
    }
}

/// Whether its instructions jump, and give no value.
fn is_test(tree: &Tree) -> bool {
    use crate::tree::Purpose::Exists;
    matches!(
        tree.op,
        Op::Equal(_) | Op::Less | Op::AtMost | Op::Not | Op::And | Op::Or | Op::Each(Exists, _)
    )
}
