//! The instructions. The register that one writes comes first.

use super::{Builtin, Kind, Word};
use crate::files::Span;

/// Each call has 256 registers, and its arguments are in the first of them.
pub(crate) type Register = u8;
type R = Register;
/// The number of an instruction to go to.
type Target = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    Small(R, i32),
    /// One of the [words](Code::words).
    Word(R, u32),
    Copy(R, R),
    Slot(R, u32),
    Me(R),
    Add(R, R, R),
    AddSmall(R, R, i32),
    Subtract(R, R, R),
    Multiply(R, R, R),
    MultiplySmall(R, R, i32),
    Divide(R, R, R),
    /// By a number above 0, as for `ModuloSmall`.
    DivideSmall(R, R, i32),
    Modulo(R, R, R),
    ModuloSmall(R, R, i32),

    Jump(Target),
    /// Each of these jumps if its test comes out as its flag says.
    IfSmall(bool, R, i32, Target),
    IfSame(bool, R, R, Target),
    IfEqual(bool, R, R, Target),
    IfLess(bool, R, R, Target),
    IfLessSmall(bool, R, i32, Target),
    /// Takes the first item off a collection and jumps, if there is one.
    Next(R, R, Target),
    /// Counts a number up and jumps, if it is below the other.
    NextNumber(R, R, Target),
    /// Readies a range's first and last number for `NextNumber`.
    Count(R, R),

    Field(R, R, u32),
    /// This many fields, into registers in a row.
    Fields(R, R, u8),
    Item(R, R, R),
    /// Of a list that is one of the [words](Code::words).
    ConstantItem(R, u32, R),
    SlotItem(R, u32, R),
    Entry(R, R, R),
    SlotEntry(R, u32, R),
    Member(R, R, R),
    /// From this many registers in a row.
    Build(R, Kind, R, u8),
    Range(R, Kind, R, R),
    /// Notes where the items of a new collection begin.
    Open(R),
    Push(R),
    Close(R, Kind),
    Builtin(R, Builtin, R, R),
    /// The function's registers start at the given one.
    Call(R, R, u32),
    Return(R),

    Set(u32, R),
    /// A slot, with a key and a value.
    SetPart(u32, Kind, R, R),
    /// A location is a slot's number, or a list of that and then each step's kind and key.
    Locate(R, R, Kind, R),
    Read(R, R),
    Write(R, R),
    /// Starts on a private copy of the state. The flag is for a loop.
    Begin(bool),
    /// A new slot with a value. It lasts as long as the private copy.
    Variable(R, R),
    Commit,
    /// Turns what the private copy has come to into updates.
    End,
    /// Drops the private copy, and keeps only this register's value.
    Discard(R),
    /// Jumps if there are no options.
    Draw(R, R, u32, Target),
    DrawNumber(R, R, R, u32, Target),
    Fresh(R),
    Emit(u32, R),
    Ask(R, u32),
}

#[derive(Clone, Default)]
pub(crate) struct Code {
    pub instructions: Vec<Instruction>,
    /// Where each instruction comes from.
    pub spans: Vec<Span>,
    pub words: Vec<Word>,
    /// The first instruction of each function.
    pub entries: Vec<u32>,
    /// The main agent has the number 0, and the seats have those up to this one.
    pub seats: i64,
}

impl Instruction {
    pub fn target(&mut self) -> Option<&mut Target> {
        match self {
            Self::Jump(target)
            | Self::IfSmall(.., target)
            | Self::IfSame(.., target)
            | Self::IfEqual(.., target)
            | Self::IfLess(.., target)
            | Self::IfLessSmall(.., target)
            | Self::Next(.., target)
            | Self::NextNumber(.., target)
            | Self::Draw(.., target)
            | Self::DrawNumber(.., target) => Some(target),
            _ => None,
        }
    }
}
