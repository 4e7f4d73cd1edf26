//! Gates as a list of operations on slots, and running that list.

use std::ops::Range;

use super::word::{Bits, Word, read};
use crate::gdl::circuit::instructions::Instructions;

/// What an operation does. Its operands are the slot that it writes, and then those that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    And2,
    And3,
    And4,
    /// `!(a & b) & c`
    NotPair,
    /// `!(a & b) & !(c & d)`
    NotPairs,
    /// Starts a loop by clearing its feedback.
    Clear,
    /// Ends a loop: gives feedback the value of a literal, and goes back if that changed any.
    Feed,
}

impl Shape {
    pub fn inputs(self) -> usize {
        match self {
            Self::Clear => 0,
            Self::Feed => 1,
            Self::And2 => 2,
            Self::And3 | Self::NotPair => 3,
            Self::And4 | Self::NotPairs => 4,
        }
    }
}

/// Operations that differ only in their slots, so that they need no decoding.
pub struct Run {
    pub shape: Shape,
    /// A bit for each input that is negated, and then one for the output.
    pub signs: u8,
    pub operands: Range<u32>,
}

#[derive(Default)]
pub struct Code {
    pub runs: Vec<Run>,
    pub operands: Vec<u32>,
}

impl Code {
    /// About how many operands are read and written, if each loop is gone round this often.
    pub fn weight(&self, passes: u64) -> u64 {
        let (mut weight, mut rounds) = (0, 1);
        for run in &self.runs {
            weight += rounds * (4 + run.operands.len() as u64);
            rounds = match run.shape {
                Shape::Clear => passes,
                Shape::Feed => 1,
                _ => rounds,
            };
        }
        weight
    }

    pub fn run(&self, slots: &mut [Word], instructions: Instructions) {
        instructions.run(
            #[inline(always)]
            || self.run_with(slots, |value, _| value),
        );
    }

    /// Writes false in all other lanes. Only this way of running can negate an output.
    pub fn run_within(&self, lanes: Word, slots: &mut [Word], instructions: Instructions) {
        instructions.run(
            #[inline(always)]
            || self.run_with(slots, |value, sign| (value ^ sign) & lanes),
        );
    }

    /// Runs it for one game.
    pub fn run_alone(&self, slots: &mut [u8]) {
        self.run_with(slots, |value, _| value);
    }

    /// `finish` makes what is written of an operation's value and the sign of its output.
    #[inline(always)]
    fn run_with<B: Bits>(&self, slots: &mut [B], finish: impl Fn(B, B) -> B) {
        let (mut next, mut loop_start) = (0, 0);
        while let Some(Run { shape, signs, operands }) = self.runs.get(next) {
            next += 1;
            let operands = &self.operands[operands.start as usize..operands.end as usize];
            let signs = u32::from(*signs);
            let (w, x, y, z) =
                (B::all(signs), B::all(signs >> 1), B::all(signs >> 2), B::all(signs >> 3));
            let sign = B::all(signs >> 4);
            macro_rules! each {
                ($($input:ident ^ $sign:ident),* => $value:expr) => {
                    for &[output, $($input),*] in operands.as_chunks().0 {
                        $(let $input = slots[$input as usize] ^ $sign;)*
                        slots[output as usize] = finish($value, sign);
                    }
                };
            }
            match shape {
                Shape::And2 => each!(a ^ w, b ^ x => a & b),
                Shape::And3 => each!(a ^ w, b ^ x, c ^ y => a & b & c),
                Shape::And4 => each!(a ^ w, b ^ x, c ^ y, d ^ z => a & b & c & d),
                Shape::NotPair => each!(a ^ w, b ^ x, c ^ y => !(a & b) & c),
                Shape::NotPairs => each!(a ^ w, b ^ x, c ^ y, d ^ z => !(a & b) & !(c & d)),
                Shape::Clear => {
                    each!(=> B::all(0));
                    loop_start = next;
                }
                Shape::Feed => {
                    let mut gained = B::all(0);
                    for &[feedback, input] in operands.as_chunks().0 {
                        let (old, new) = (slots[feedback as usize], read(slots, input));
                        gained = gained | (new & !old);
                        slots[feedback as usize] = old | new;
                    }
                    if !gained.is_empty() {
                        next = loop_start;
                    }
                }
            }
        }
    }
}
