//! Instructions that go through collections, or draw from them.

use super::emitter::{Emitter, Goal, Label, Operand};
use crate::{
    files::Result,
    tree::{Clause, Op, Pattern, Purpose, Tree},
    vm::{Instruction as I, Register, Word},
};

impl Emitter<'_> {
    /// Does `inner` for each choice of values. It is given the parts after those of the clauses.
    pub(super) fn each(
        &mut self,
        clauses: &[Clause],
        parts: &[Tree],
        inner: &mut dyn FnMut(&mut Self, &[Tree]) -> Result,
    ) -> Result {
        let done = self.label();
        self.clauses(clauses, parts, [done; 2], inner)?;
        self.place(done);
        Ok(())
    }

    /// The labels are those of the nearest `in`: for its next item, and for after its last.
    fn clauses(
        &mut self,
        clauses: &[Clause],
        parts: &[Tree],
        labels: [Label; 2],
        inner: &mut dyn FnMut(&mut Self, &[Tree]) -> Result,
    ) -> Result {
        let Some((clause, later)) = clauses.split_first() else { return inner(self, parts) };
        match clause {
            Clause::If => self.tree(&parts[0], Goal::Branch(false, labels[0]))?,
            Clause::While => self.tree(&parts[0], Goal::Branch(false, labels[1]))?,
            Clause::Let(pattern) => {
                self.operand(&parts[0]).and_then(|value| self.bind(pattern, value))?
            }
            Clause::In(pattern) => {
                let [body, next, done] = [(); 3].map(|()| self.label());
                let (item, advance) = if let Op::Range(_) = parts[0].op {
                    let (number, last) =
                        (self.fresh(&parts[0].parts[0])?, self.value(&parts[0].parts[1])?);
                    self.emit(I::Count(number, last));
                    (number, I::NextNumber(number, last, body.target()))
                } else {
                    let (rest, item) = (self.fresh(&parts[0])?, self.register()?);
                    (item, I::Next(item, rest, body.target()))
                };
                // The test stands at both ends, which saves a jump.
                self.emit(advance);
                self.jump(done);
                self.place(body);
                self.bind(pattern, Operand::In(item))?;
                self.clauses(later, &parts[1..], [next, done], inner)?;
                self.place(next);
                self.emit(advance);
                self.place(done);
                return Ok(());
            }
        }
        self.clauses(later, &parts[1..], labels, inner)
    }

    pub(super) fn exists(
        &mut self,
        clauses: &[Clause],
        parts: &[Tree],
        when: bool,
        label: Label,
    ) -> Result {
        let found = if when { label } else { self.label() };
        self.each(clauses, parts, &mut |emitter, _| {
            emitter.jump(found);
            Ok(())
        })?;
        if !when {
            self.jump(label);
            self.place(found);
        }
        Ok(())
    }

    pub(super) fn gather(
        &mut self,
        purpose: Purpose,
        clauses: &[Clause],
        parts: &[Tree],
        to: Register,
    ) -> Result {
        if let Purpose::Collect(kind) = purpose {
            self.emit(I::Open(to));
            self.each(clauses, parts, &mut Self::push_all)?;
            self.emit(I::Close(to, kind));
            return Ok(());
        }
        let done = self.label();
        self.each(clauses, parts, &mut |emitter, found| {
            emitter.tree(&found[0], Goal::Value(to)).map(|()| emitter.jump(done))
        })?;
        self.load(to, Operand::Constant(Word::UNDEFINED));
        self.place(done);
        Ok(())
    }

    pub(super) fn choose(
        &mut self,
        draw: u32,
        pattern: &Pattern,
        parts: &[Tree],
        goal: Goal,
    ) -> Result {
        let (chosen, none, done) = (self.register()?, self.label(), self.label());
        let instruction = match (&parts[0].op, &parts[0].parts[..]) {
            (Op::Range(_), [first, last]) => {
                I::DrawNumber(chosen, self.value(first)?, self.value(last)?, draw, none.target())
            }
            _ => I::Draw(chosen, self.value(&parts[0])?, draw, none.target()),
        };
        self.emit(instruction);
        self.bind(pattern, Operand::In(chosen))?;
        self.tree(&parts[1], goal)?;
        self.jump(done);
        self.place(none);
        self.deliver(Operand::Constant(Word::UNDEFINED), goal);
        self.place(done);
        Ok(())
    }
}
