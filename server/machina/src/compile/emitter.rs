//! Registers, labels and calls, for one function.

use std::collections::HashMap;

use super::effects::is_location;
use crate::{
    files::{Result, Span, error},
    program::Program,
    tree::{Op, Pattern, Tree},
    vm::{Builtin, Instruction as I, Register, Word},
};

/// A function up to this size is written into its callers.
const SMALL: usize = 90;
const MOST_INSTRUCTIONS: usize = 2_000_000;

#[derive(Clone, Copy)]
pub(super) enum Operand {
    In(Register),
    Constant(Word),
}

#[derive(Clone, Copy)]
pub(super) enum Binding {
    Value(Operand),
    Location(Register),
}

#[derive(Clone, Copy)]
pub(super) struct Label(usize);

/// What is wanted of a tree.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Value(Register),
    /// A jump if it comes out so.
    Branch(bool, Label),
    Effect,
}

/// What belongs to one function, or to one place where it is written into another.
#[derive(Default)]
pub(super) struct Frame {
    pub locals: HashMap<usize, Binding>,
    pub parameters: usize,
    /// In a loop action, whether `return` has been met.
    pub has_returned: Option<Register>,
    /// The line that is blamed for the instructions of a library.
    blame: Option<Span>,
}

pub(super) struct Emitter<'a> {
    pub program: &'a mut Program,
    /// How large each function is, with those that are written into it.
    sizes: &'a [usize],
    pub frame: Frame,
    /// The first free register.
    top: usize,
    labels: Vec<u32>,
    /// The tree that is being compiled.
    pub span: Span,
}

impl Emitter<'_> {
    pub fn function(program: &mut Program, sizes: &mut [usize], function: usize) -> Result {
        let (declared, entry) =
            (program.checked.functions[function].clone(), program.code.instructions.len());
        let is_inlined =
            |callee: usize| sizes[callee] <= SMALL && program.constants[callee].is_none();
        let mut size = 0;
        declared.body.visit(&mut |part| {
            size += 1 + if let Op::Call(callee) = part.op {
                if is_inlined(callee) { sizes[callee] } else { 0 }
            } else {
                0
            }
        });
        sizes[function] = size;
        program.code.entries[function] = entry as u32;
        let assigns = program.effects[function].assigns.clone();
        let frame = Frame { parameters: assigns.len(), ..Frame::default() };
        let mut emitter =
            Emitter { program, sizes, frame, top: 0, labels: Vec::new(), span: declared.span };
        for (local, is_assigned) in assigns.into_iter().enumerate() {
            let register = emitter.register()?;
            let binding = if is_assigned {
                Binding::Location(register)
            } else {
                Binding::Value(Operand::In(register))
            };
            emitter.frame.locals.insert(local, binding);
        }
        let result = emitter.register()?;
        emitter.tree(
            &declared.body,
            if declared.class.is_action() { Goal::Effect } else { Goal::Value(result) },
        )?;
        emitter.emit(I::Return(result));
        let labels = emitter.labels;
        let targets = program.code.instructions[entry..].iter_mut().filter_map(I::target);
        targets.for_each(|target| *target = labels[*target as usize]);
        Ok(())
    }

    pub fn emit(&mut self, instruction: I) {
        self.program.code.instructions.push(instruction);
        self.program.code.spans.push(self.frame.blame.unwrap_or(self.span));
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0] = self.program.code.instructions.len() as u32;
    }

    pub fn jump(&mut self, label: Label) {
        self.emit(I::Jump(label.target()));
    }

    /// One that is free until the tree that is being compiled is done.
    pub fn register(&mut self) -> Result<Register> {
        let too_large = || {
            error(
                self.span,
                "this needs too many values at once",
                "move some of it to functions or actions of their own",
            )
        };
        let register = Register::try_from(self.top)
            .ok()
            .filter(|_| self.program.code.instructions.len() < MOST_INSTRUCTIONS)
            .ok_or_else(too_large)?;
        self.top += 1;
        Ok(register)
    }

    /// Frees the registers that `work` takes.
    pub fn scoped<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (top, outer) = (self.top, std::mem::replace(&mut self.span, span));
        let done = work(self)?;
        (self.top, self.span) = (top, outer);
        Ok(done)
    }

    pub fn text(&mut self, text: &str) -> Result<Word> {
        if let Some(&word) = self.program.texts.get(text) {
            return Ok(word);
        }
        let heap = &mut self.program.start.heap;
        let word = heap.text(text).and_then(|word| heap.keep_for_good(word));
        let word = word.map_err(|_| {
            error(self.span, "the constants have too many items", "use smaller tables")
        })?;
        self.program.texts.insert(text.to_owned(), word);
        Ok(word)
    }

    /// Its number among the program's words.
    pub fn word(&mut self, word: Word) -> u32 {
        self.program.code.words.push(word);
        self.program.code.words.len() as u32 - 1
    }

    pub fn load(&mut self, to: Register, operand: Operand) {
        let instruction = match (operand, operand.small()) {
            (Operand::In(from), _) => I::Copy(to, from),
            (_, Some(small)) => I::Small(to, small),
            (Operand::Constant(word), None) => I::Word(to, self.word(word)),
        };
        self.emit(instruction);
    }

    pub fn in_register(&mut self, operand: Operand) -> Result<Register> {
        let Operand::In(register) = operand else {
            return self.register().inspect(|&register| self.load(register, operand));
        };
        Ok(register)
    }

    pub fn value(&mut self, tree: &Tree) -> Result<Register> {
        self.operand(tree).and_then(|operand| self.in_register(operand))
    }

    /// In a register of its own, which may be overwritten.
    pub fn fresh(&mut self, tree: &Tree) -> Result<Register> {
        let register = self.register()?;
        self.tree(tree, Goal::Value(register)).map(|()| register)
    }

    pub fn bind(&mut self, pattern: &Pattern, value: Operand) -> Result {
        match pattern {
            Pattern::Local(local) => _ = self.frame.locals.insert(*local, Binding::Value(value)),
            Pattern::Tuple(parts) if parts.is_empty() => {}
            Pattern::Tuple(parts) => {
                let whole = self.in_register(value)?;
                let registers =
                    parts.iter().map(|_| self.register()).collect::<Result<Vec<_>>>()?;
                self.emit(I::Fields(registers[0], whole, parts.len() as u8));
                parts
                    .iter()
                    .zip(registers)
                    .try_for_each(|(part, register)| self.bind(part, Operand::In(register)))?;
            }
            Pattern::Cons(parts) => {
                let (whole, head, tail) =
                    (self.in_register(value)?, self.register()?, self.register()?);
                self.emit(I::Field(head, whole, 0));
                self.emit(I::Small(tail, 1));
                self.emit(I::Builtin(tail, Builtin::Drop, whole, tail));
                self.bind(&parts[0], Operand::In(head))?;
                self.bind(&parts[1], Operand::In(tail))?;
            }
        }
        Ok(())
    }

    pub fn call(&mut self, callee: usize, arguments: &[Tree], goal: Goal) -> Result {
        let effects = self.program.effects[callee].clone();
        let needs_copy = |(argument, &is_assigned): (&Tree, &bool)| {
            is_assigned && !is_location(argument, self.frame.parameters)
        };
        let has_copies = arguments.iter().zip(&effects.assigns).any(needs_copy);
        if has_copies {
            self.emit(I::Begin(false));
        }
        let mut bindings = Vec::new();
        let is_inlined = !effects.is_recursive && self.sizes[callee] <= SMALL && self.top < 100;
        let first = self.top;
        for (argument, &is_assigned) in arguments.iter().zip(&effects.assigns) {
            bindings.push(match is_assigned {
                false if is_inlined => Binding::Value(self.operand(argument)?),
                false => Binding::Value(Operand::In(self.fresh(argument)?)),
                true => Binding::Location(self.location_or_copy(argument)?),
            });
        }
        if is_inlined {
            let body = self.program.checked.functions[callee].body.clone();
            let files = &self.program.modules.files;
            let blame = self
                .frame
                .blame
                .or(Some(self.span))
                .filter(|&here| files.is_library(body.span) && !files.is_library(here));
            let frame = Frame {
                parameters: bindings.len(),
                locals: bindings.into_iter().enumerate().collect(),
                has_returned: None,
                blame,
            };
            let outer = std::mem::replace(&mut self.frame, frame);
            self.tree(&body, goal)?;
            self.frame = outer;
        } else {
            let spare = self.register()?;
            let to = if let Goal::Value(to) = goal { to } else { spare };
            self.emit(I::Call(to, first as Register, callee as u32));
            self.deliver(Operand::In(to), goal);
        }
        if has_copies {
            self.emit(I::Commit);
            self.emit(I::End);
        }
        Ok(())
    }

    fn location_or_copy(&mut self, argument: &Tree) -> Result<Register> {
        let to = self.register()?;
        self.scoped(argument.span, |emitter| {
            let instruction = match is_location(argument, emitter.frame.parameters) {
                true => I::Copy(to, emitter.location(argument)?),
                false => I::Variable(to, emitter.value(argument)?),
            };
            emitter.emit(instruction);
            Ok(to)
        })
    }

    /// Does what is wanted with a value that is at hand.
    pub fn deliver(&mut self, operand: Operand, goal: Goal) {
        match (goal, operand) {
            (Goal::Value(to), Operand::In(from)) if to == from => {}
            (Goal::Value(to), _) => self.load(to, operand),
            (Goal::Branch(when, label), Operand::In(test)) => {
                self.emit(I::IfSmall(when, test, 1, label.target()))
            }
            (Goal::Branch(when, label), Operand::Constant(word))
                if (word == Word::TRUE) == when =>
            {
                self.jump(label)
            }
            _ => {}
        }
    }
}

impl Label {
    /// What an instruction holds until the function is done.
    pub fn target(self) -> u32 {
        self.0 as u32
    }
}

impl Operand {
    pub fn small(self) -> Option<i32> {
        if let Self::Constant(word) = self {
            i32::try_from(word.0).ok().filter(|small| small.unsigned_abs() < 1 << 30)
        } else {
            None
        }
    }
}
