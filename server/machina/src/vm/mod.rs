//! The bytecode, and the machine that runs it.
//!
//! Every value is one [`Word`], and a collection is never changed once it is made. So a copy of a state
//! is two flat copies, and nothing is freed until a step is over.

mod builtins;
mod heap;
mod instruction;
mod interpreter;
mod updates;
mod word;

use std::cell::RefCell;

pub(crate) use builtins::Builtin;
pub(crate) use heap::Heap;
pub(crate) use instruction::{Code, Instruction, Register};
pub(crate) use updates::Update;
pub(crate) use word::{Kind, Word};

/// How many instructions and compared words one step or question may take.
pub(crate) const MOST_WORK: u64 = 50_000_000;

/// Why running stopped early.
#[derive(Debug)]
pub(crate) enum Halt {
    /// With the instruction, and those that called it, from the innermost.
    Fault { trail: Vec<u32>, cause: String, fix: &'static str },
    /// The first is of the same location as the second, or of one that holds it.
    Clash([Update; 2]),
    /// The host has no answer yet to this draw.
    Undrawn { draw: u32, options: Word },
}

pub(crate) type Outcome<T = Word> = Result<T, Box<Halt>>;

#[cold]
pub(crate) fn fault(cause: impl Into<String>, fix: &'static str) -> Box<Halt> {
    Box::new(Halt::Fault { trail: Vec::new(), cause: cause.into(), fix })
}

/// What a program cannot decide by itself.
pub(crate) trait Host {
    /// A number below `count`, which is at least 2. `is_in_loop` says that any number of draws may follow.
    fn draw(&mut self, count: u32, is_in_loop: bool) -> Option<u32>;

    /// The value of an external function.
    fn ask(&mut self, _function: usize, _heap: &mut Heap) -> Outcome {
        Err(fault("nothing supplies this external function", "give it a value with `:=`"))
    }
}

impl Host for arena_rules::Chance {
    fn draw(&mut self, count: u32, _: bool) -> Option<u32> {
        Some(self.below(count))
    }
}

/// For code that has been checked not to draw.
impl Host for () {
    fn draw(&mut self, _: u32, _: bool) -> Option<u32> {
        Some(0)
    }
}

/// A state.
#[derive(Clone, Default)]
pub(crate) struct Memory {
    pub heap: Heap,
    pub slots: Vec<Word>,
}

/// A `seq`, a loop or an `after` that has begun.
struct Level {
    /// Where its copy of the slots starts.
    saved: usize,
    updates: usize,
    emitted: usize,
    heap: usize,
    is_loop: bool,
}

/// Room to work in, which holds nothing between two steps.
#[derive(Default)]
pub(crate) struct Scratch {
    registers: Vec<Word>,
    /// For each call: where to go back to, the caller's first register, and the one for the result.
    calls: Vec<(u32, u32, Register)>,
    /// The items of the collections that are being made.
    items: Vec<Word>,
    levels: Vec<Level>,
    saved: Vec<Word>,
    /// Inside a level, the instruction that last updated each slot.
    writers: Vec<u32>,
    /// How many agents this step has created.
    created: i64,
    /// Whether this step has depended on the host, so that the next may differ though nothing has changed.
    has_asked: bool,
    /// The length of the longest collection that the last step stored, and the instruction that did.
    largest: Option<(usize, u32)>,
    pub updates: Vec<Update>,
    /// The calls that are for the host: each function, with its arguments together.
    pub emitted: Vec<(usize, Word)>,
}

impl Scratch {
    pub fn with<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SHARED: RefCell<Scratch> = RefCell::default());
        SHARED.with(|shared| match shared.try_borrow_mut() {
            Ok(mut scratch) => work(&mut scratch),
            Err(_) => work(&mut Self::default()),
        })
    }
}

/// A state with its program, ready to run.
pub(crate) struct Vm<'a> {
    pub code: &'a Code,
    pub heap: &'a mut Heap,
    pub slots: &'a mut Vec<Word>,
    pub scratch: &'a mut Scratch,
}

impl<'a> Vm<'a> {
    /// It has a whole budget.
    pub fn new(
        code: &'a Code,
        Memory { heap, slots }: &'a mut Memory,
        scratch: &'a mut Scratch,
    ) -> Self {
        heap.work.set(0);
        scratch.updates.clear();
        scratch.emitted.clear();
        (scratch.created, scratch.has_asked) = (0, false);
        Self { code, heap, slots, scratch }
    }

    /// Frees what the slots no longer use, if that is much.
    #[inline]
    pub fn tidy(&mut self) -> Outcome<()> {
        let latest = self.scratch.largest;
        self.heap.tidy(self.slots, &mut self.scratch.items).map_err(|mut halt| {
            self.scratch.items.clear();
            if let Halt::Fault { trail, .. } = &mut *halt {
                trail.extend(
                    latest
                        .map(|(_, source)| source)
                        .filter(|&source| (source as usize) < self.code.spans.len()),
                );
            }
            halt
        })
    }
}
