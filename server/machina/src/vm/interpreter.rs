//! Running instructions.

use super::{
    Halt, Host, Instruction as I, Kind, MOST_WORK, Outcome, Register, Update, Vm, Word, fault,
    heap::{MOST_WORDS, too_large, too_slow},
};
use crate::check::MODULES;

const MOST_CALLS: usize = 10_000;
const MOST_AGENTS: i64 = 10_000;
/// The host is not asked to choose among more options than this by name.
const MOST_NAMED: u32 = 1024;

#[cold]
pub(super) fn no_number(operands: [Word; 2]) -> Box<Halt> {
    match operands.contains(&Word::UNDEFINED) {
        true => fault(
            "a value here is `undef`, where a number is needed",
            "give the dynamic function a first value, or test for `undef` first. A map has `undef` at a key that was never set, and a list beyond its ends",
        ),
        false => fault("this number has more than 18 digits", "keep it smaller, as with `mod`"),
    }
}

#[cold]
fn no_parts() -> Box<Halt> {
    fault(
        "this takes apart `undef` or an empty list",
        "give it a value first, or test it with `!= undef` or `!= []`",
    )
}

#[inline]
fn checked(result: Option<i64>, left: Word, right: Word) -> Outcome {
    match result.map(Word) {
        Some(result) if left.is_number() & right.is_number() & result.is_number() => Ok(result),
        _ => Err(no_number([left, right])),
    }
}

/// It rounds down, and the remainder has the sign of the divisor.
fn divide(left: Word, right: Word) -> Outcome<[Word; 2]> {
    checked(Some(0), left, right)?;
    if right.0 == 0 {
        return Err(fault("this divides by 0", "test the divisor first"));
    }
    let rounds = left.0 % right.0 != 0 && (left.0 < 0) != (right.0 < 0);
    let quotient = if rounds { left.0 / right.0 - 1 } else { left.0 / right.0 };
    Ok([checked(Some(quotient), left, right)?, Word(left.0 - quotient * right.0)])
}

impl Vm<'_> {
    /// Runs a function for the agent `me`. An action's updates are added to those of the scratch.
    pub fn call(
        &mut self,
        function: usize,
        arguments: &[Word],
        me: Word,
        host: &mut dyn Host,
    ) -> Outcome {
        let (mut registers, slots) =
            (std::mem::take(&mut self.scratch.registers), self.slots.len());
        if registers.is_empty() {
            registers.resize(1024, Word::UNDEFINED);
        }
        registers[..arguments.len()].copy_from_slice(arguments);
        let mut result =
            self.interpret(&mut registers, self.code.entries[function] as usize, me, host);
        self.scratch.registers = registers;
        if let Err(halt) = &mut result {
            let scratch = &mut *self.scratch;
            if let Halt::Fault { trail, .. } = &mut **halt {
                trail.extend(scratch.calls.iter().rev().map(|(back, ..)| back - 1));
            }
            self.slots.truncate(slots);
            if !scratch.levels.is_empty() {
                self.slots.copy_from_slice(&scratch.saved[..slots]);
            }
            scratch.calls.clear();
            scratch.items.clear();
            scratch.levels.clear();
            scratch.saved.clear();
        }
        result
    }

    fn interpret(
        &mut self,
        stack: &mut Vec<Word>,
        mut next: usize,
        me: Word,
        host: &mut dyn Host,
    ) -> Outcome {
        let (code, instructions, mut base, mut steps) =
            (self.code, &self.code.instructions[..], 0, 0);
        let mut registers: &mut [Word; 256] = stack.first_chunk_mut().expect("there is room");
        macro_rules! r {
            ($register:expr) => {
                registers[usize::from($register)]
            };
        }
        let mut halt = 'run: loop {
            macro_rules! attempt {
                ($outcome:expr) => {
                    match $outcome {
                        Ok(value) => value,
                        Err(halt) => break 'run halt,
                    }
                };
            }
            // Only going back or calling can make a run long.
            macro_rules! go {
                ($target:expr) => {{
                    if steps + self.heap.work.get() > MOST_WORK {
                        break too_slow();
                    }
                    next = $target as _;
                }};
            }
            macro_rules! branch {
                ($when:expr, $test:expr, $target:expr) => {{
                    let holds: bool = $test;
                    if holds == $when {
                        // Without this the next instruction is selected, which waits for the test.
                        std::hint::black_box(());
                        next = $target as _;
                    }
                }};
            }
            let instruction = &instructions[next];
            (next, steps) = (next + 1, steps + 1);
            match *instruction {
                I::Small(to, number) => r!(to) = Word(number.into()),
                I::Word(to, index) => r!(to) = code.words[index as usize],
                I::Copy(to, from) => r!(to) = r!(from),
                I::Slot(to, slot) => r!(to) = self.slots[slot as usize],
                I::Me(to) => r!(to) = me,
                I::Add(to, a, b) => {
                    r!(to) = attempt!(checked(Some(r!(a).0.wrapping_add(r!(b).0)), r!(a), r!(b)))
                }
                I::AddSmall(to, a, b) => {
                    r!(to) = attempt!(checked(Some(r!(a).0.wrapping_add(b.into())), r!(a), Word(0)))
                }
                I::Subtract(to, a, b) => {
                    r!(to) = attempt!(checked(Some(r!(a).0.wrapping_sub(r!(b).0)), r!(a), r!(b)))
                }
                I::Multiply(to, a, b) => {
                    r!(to) = attempt!(checked(r!(a).0.checked_mul(r!(b).0), r!(a), r!(b)))
                }
                I::MultiplySmall(to, a, b) => {
                    r!(to) = attempt!(checked(r!(a).0.checked_mul(b.into()), r!(a), Word(0)))
                }
                I::Divide(to, a, b) => r!(to) = attempt!(divide(r!(a), r!(b)))[0],
                I::Modulo(to, a, b) => r!(to) = attempt!(divide(r!(a), r!(b)))[1],
                I::DivideSmall(to, a, b) => match u32::try_from(r!(a).0) {
                    Ok(small) => r!(to) = Word((small / b as u32).into()),
                    Err(_) => r!(to) = attempt!(divide(r!(a), Word(b.into())))[0],
                },
                I::ModuloSmall(to, a, b) => match u32::try_from(r!(a).0) {
                    Ok(small) => r!(to) = Word((small % b as u32).into()),
                    Err(_) => r!(to) = attempt!(divide(r!(a), Word(b.into())))[1],
                },

                I::Jump(target) => go!(target),
                I::IfSmall(when, a, b, target) => branch!(when, r!(a).0 == i64::from(b), target),
                I::IfSame(when, a, b, target) => branch!(when, r!(a) == r!(b), target),
                I::IfEqual(when, a, b, target) => {
                    branch!(when, self.heap.equal(r!(a), r!(b)), target)
                }
                I::IfLess(when, a, b, target) => {
                    if r!(a).min(r!(b)) == Word::UNDEFINED {
                        break no_number([r!(a), r!(b)]);
                    }
                    branch!(when, r!(a) < r!(b), target);
                }
                I::IfLessSmall(when, a, b, target) => {
                    if r!(a) == Word::UNDEFINED {
                        break no_number([r!(a); 2]);
                    }
                    branch!(when, r!(a).0 < i64::from(b), target);
                }
                I::Next(to, rest, target) => {
                    if let Some(&item) = self.heap.items(r!(rest)).first() {
                        (r!(to), r!(rest)) = (item, r!(rest).skip(1));
                        go!(target);
                    }
                }
                I::NextNumber(number, last, target) => {
                    if r!(number) < r!(last) {
                        r!(number).0 += 1;
                        go!(target);
                    }
                }
                I::Count(first, last) => {
                    r!(first) =
                        Word(attempt!(checked(Some(r!(first).0), r!(first), r!(last))).0 - 1)
                }

                I::Field(to, record, index) => {
                    match self.heap.items(r!(record)).get(index as usize) {
                        Some(&field) => r!(to) = field,
                        None => break no_parts(),
                    }
                }
                I::Fields(first, record, count) => {
                    match self.heap.items(r!(record)).get(..count.into()) {
                        Some(fields) => (0..)
                            .zip(fields)
                            .for_each(|(index, &field)| r!(first.wrapping_add(index)) = field),
                        None => break no_parts(),
                    }
                }
                I::ConstantItem(to, list, index) => {
                    r!(to) = self.heap.part(Kind::List, code.words[list as usize], r!(index))
                }
                I::Item(to, list, index) => {
                    r!(to) = self.heap.part(Kind::List, r!(list), r!(index))
                }
                I::SlotItem(to, slot, index) => {
                    r!(to) = self.heap.part(Kind::List, self.slots[slot as usize], r!(index))
                }
                I::Entry(to, map, key) => r!(to) = self.heap.part(Kind::Map, r!(map), r!(key)),
                I::SlotEntry(to, slot, key) => {
                    r!(to) = self.heap.part(Kind::Map, self.slots[slot as usize], r!(key))
                }
                I::Member(to, set, item) => r!(to) = self.heap.part(Kind::Set, r!(set), r!(item)),
                I::Build(to, kind, first, count) => {
                    let items = &mut registers[first.into()..][..count.into()];
                    r!(to) = attempt!(if let Kind::List | Kind::Record = kind {
                        self.heap.make(kind, items)
                    } else {
                        self.heap.build(kind, items)
                    });
                }
                I::Range(to, kind, first, last) => {
                    r!(to) = attempt!(self.range(kind, r!(first), r!(last)))
                }
                I::Open(to) => r!(to) = Word(self.scratch.items.len() as i64),
                I::Push(item) if self.scratch.items.len() < MOST_WORDS => {
                    self.scratch.items.push(r!(item))
                }
                I::Push(_) => break too_large(),
                I::Close(to, kind) => {
                    let start = r!(to).0 as usize;
                    r!(to) = attempt!(self.heap.build(kind, &mut self.scratch.items[start..]));
                    self.scratch.items.truncate(start);
                }
                I::Builtin(to, builtin, a, b) => {
                    r!(to) = attempt!(self.builtin(builtin, r!(a), r!(b)))
                }
                I::Call(to, first, function) => {
                    if self.scratch.calls.len() == MOST_CALLS {
                        break fault(
                            format!("this is inside {MOST_CALLS} calls"),
                            "look for a recursion that never ends",
                        );
                    }
                    let back = next as u32;
                    go!(code.entries[function as usize]);
                    self.scratch.calls.push((back, base as u32, to));
                    base += usize::from(first);
                    if stack.len() < base + 256 {
                        stack.resize(base + 1024, Word::UNDEFINED);
                    }
                    registers = stack[base..].first_chunk_mut().expect("there is room");
                }
                I::Return(from) => {
                    let value = r!(from);
                    let Some((back, outer, to)) = self.scratch.calls.pop() else {
                        self.heap.spend(std::mem::take(&mut steps) as usize);
                        attempt!(self.heap.check_work());
                        return Ok(value);
                    };
                    (next, base) = (back as usize, outer as usize);
                    registers = stack[base..].first_chunk_mut().expect("there is room");
                    r!(to) = value;
                }

                I::Set(slot, value) => {
                    attempt!(self.add(Update::new(slot, Word::EMPTY, r!(value), next)))
                }
                I::SetPart(slot, kind, key, value) => {
                    let path = attempt!(self.heap.make(Kind::List, &[Word(kind as i64), r!(key)]));
                    attempt!(self.add(Update::new(slot, path, r!(value), next)));
                }
                I::Read(to, location) if r!(location).is_number() => {
                    r!(to) = self.slots[r!(location).0 as usize]
                }
                I::Draw(to, options, draw, target) => {
                    match attempt!(self.draw(r!(options).len() as i64, host)) {
                        Some(Some(index)) => r!(to) = self.heap.items(r!(options))[index as usize],
                        Some(None) => break Box::new(Halt::Undrawn { draw, options: r!(options) }),
                        None => next = target as usize,
                    }
                }
                I::DrawNumber(to, first, last, draw, target) => {
                    let count = attempt!(checked(
                        Some(r!(last).0.wrapping_sub(r!(first).0)),
                        r!(first),
                        r!(last)
                    ))
                    .0 + 1;
                    match attempt!(self.draw(count, host)) {
                        Some(Some(index)) => r!(to) = Word(r!(first).0 + i64::from(index)),
                        Some(None) => {
                            let shown = Word(r!(last).0.min(r!(first).0 + i64::from(MOST_NAMED)));
                            break Box::new(Halt::Undrawn {
                                draw,
                                options: attempt!(self.range(Kind::Set, r!(first), shown)),
                            });
                        }
                        None => next = target as usize,
                    }
                }
                I::Commit => attempt!(self.commit_level()),
                _ => attempt!(self.rare(*instruction, registers, next, host)),
            }
        };
        if let Halt::Fault { trail, .. } = &mut *halt {
            trail.push(next as u32 - 1);
        }
        Err(halt)
    }

    #[inline(never)]
    fn rare(
        &mut self,
        instruction: I,
        registers: &mut [Word; 256],
        next: usize,
        host: &mut dyn Host,
    ) -> Outcome<()> {
        let at = |register: Register| registers[usize::from(register)];
        let (to, value) = match instruction {
            I::Locate(to, outer, kind, key) => (to, self.locate(at(outer), kind, at(key))?),
            I::Read(to, location) => (to, self.read(at(location))),
            I::Variable(to, value) => {
                self.slots.push(at(value));
                (to, Word(self.slots.len() as i64 - 1))
            }
            I::Fresh(to) => {
                let last = self
                    .heap
                    .items(self.slots[MODULES as usize])
                    .iter()
                    .nth_back(1)
                    .map_or(0, |last| last.0);
                self.scratch.created = self.scratch.created.max(last).max(self.code.seats) + 1;
                if self.scratch.created > MOST_AGENTS {
                    return Err(fault(
                        format!("there are more than {MOST_AGENTS} agents"),
                        "create them once, in `init`",
                    ));
                }
                (to, Word(self.scratch.created))
            }
            I::Ask(to, function) => {
                self.scratch.has_asked = true;
                (to, host.ask(function as usize, self.heap)?)
            }
            I::Write(location, value) => {
                let (slot, path) = self.split(at(location));
                return self.add(Update::new(slot, path, at(value), next));
            }
            I::Emit(..) if self.scratch.emitted.len() >= MOST_WORDS / 16 => return Err(too_large()),
            _ => {
                match instruction {
                    I::Begin(is_loop) => self.begin(is_loop)?,
                    I::Discard(kept) => self.discard(at(kept)),
                    I::Emit(function, arguments) => {
                        self.scratch.emitted.push((function as usize, at(arguments)))
                    }
                    _ => self.end(),
                }
                return Ok(());
            }
        };
        registers[usize::from(to)] = value;
        Ok(())
    }

    /// `None` if there are no options, and `Some(None)` if the host has not decided.
    fn draw(&mut self, count: i64, host: &mut dyn Host) -> Outcome<Option<Option<u32>>> {
        self.scratch.has_asked |= count > 1;
        Ok(match u32::try_from(count) {
            _ if count < 1 => None,
            Ok(1) => Some(Some(0)),
            Ok(count) => Some(host.draw(
                count,
                count > MOST_NAMED || self.scratch.levels.iter().any(|level| level.is_loop),
            )),
            Err(_) => {
                return Err(fault(
                    format!("this chooses among more than {} numbers", u32::MAX),
                    "choose twice, from smaller ranges",
                ));
            }
        })
    }

    fn range(&mut self, kind: Kind, first: Word, last: Word) -> Outcome {
        let start = self.heap.len();
        if checked(Some(0), first, last).map(|_| last.0 - first.0)? >= MOST_WORDS as i64 {
            return Err(too_large());
        }
        self.heap.words.extend((first.0..=last.0).map(Word));
        self.heap.seal(kind, start)
    }
}
