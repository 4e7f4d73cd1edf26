//! Drawing one legal move in every lane, exactly uniformly.
//!
//! A number is a word for each of its binary digits, lowest first. The legal moves are counted in
//! blocks, a rank below the total is drawn, and the block and then the move with that rank are found.

use super::word::{Bits, Noise, Word, keep_loop_plain, read};
use crate::gdl::circuit::{instructions::Instructions, literal::Literal};

/// The most moves whose count has [`DIGITS`] digits.
const BLOCK: usize = 15;
const DIGITS: usize = 4;
const MAX_DIGITS: usize = 20;

/// Room to work in.
#[derive(Default)]
pub struct Chooser {
    /// Before each block and after the last, how many moves have been legal.
    sums: Vec<Word>,
    /// By block, the lanes whose move is in it.
    owners: Vec<Word>,
}

/// The sum and the carry.
#[inline(always)]
fn add(a: Word, b: Word, c: Word) -> (Word, Word) {
    (a ^ b ^ c, majority(a, b, c))
}

#[inline(always)]
fn majority(a: Word, b: Word, c: Word) -> Word {
    (a & b) | (c & (a | b))
}

#[inline(always)]
fn is_less(left: &[Word], right: &[Word]) -> Word {
    let mut borrow = Word::NONE;
    for (&left, &right) in left.iter().zip(right) {
        borrow = majority(!left, right, borrow);
    }
    borrow
}

#[inline(always)]
fn count(slots: &[Word], block: &[Literal]) -> [Word; DIGITS] {
    let mut digits = [Word::NONE; DIGITS];
    let (fours, rest) = block.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        let (ones, first_two) = add(digits[0], read(slots, a), read(slots, b));
        let (ones, second_two) = add(ones, read(slots, c), read(slots, d));
        let (twos, four) = add(digits[1], first_two, second_two);
        digits = [ones, twos, digits[2] ^ four, digits[3] | (digits[2] & four)];
    }
    for &legal in rest {
        let mut carry = read(slots, legal);
        for digit in &mut digits {
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
    }
    digits
}

/// Draws a number below `total` in each of some lanes. It draws again where it was too large.
#[inline(always)]
fn draw(total: &[Word], mut lanes: Word, noise: &mut Noise, rank: &mut [Word]) {
    // Only the digits that `total - 1` has are drawn, so more than half of the draws are kept.
    let (mut needed, mut borrow) = ([Word::NONE; MAX_DIGITS], Word::ALL);
    for (needed, &digit) in needed.iter_mut().zip(total) {
        (*needed, borrow) = (digit ^ borrow, borrow & !digit);
    }
    for digit in (1..total.len()).rev() {
        needed[digit - 1] |= needed[digit];
    }
    let mut own = noise.clone();
    while !lanes.is_empty() {
        let mut is_less = Word::NONE;
        for ((digit, &needed), &total) in rank.iter_mut().zip(&needed).zip(total) {
            *digit = digit.with(own.word() & needed, lanes);
            is_less = majority(!*digit, total, is_less);
        }
        lanes &= !is_less;
    }
    *noise = own;
}

impl Chooser {
    /// Writes a role's moves into the slots from `first` on. Returns those of `lanes` that have one.
    pub fn choose(
        &mut self,
        slots: &mut [Word],
        legal: &[Literal],
        first: usize,
        lanes: Word,
        noise: &mut Noise,
        instructions: Instructions,
    ) -> Word {
        let blocks = legal.len().div_ceil(BLOCK);
        let width = (legal.len().max(BLOCK).ilog2() + 1) as usize;
        if self.sums.len() < (blocks + 1) * width {
            self.sums.resize((blocks + 1) * width, Word::NONE);
        }
        self.owners.resize(blocks.max(self.owners.len()), Word::NONE);
        instructions.run(
            #[inline(always)]
            || {
                self.add_up(slots, legal, width);
                let total = &self.sums[blocks * width..][..width];
                let (mut able, mut digits) = (Word::NONE, 0);
                for (place, &digit) in total.iter().enumerate() {
                    able |= digit & lanes;
                    digits = if (digit & lanes).is_empty() { digits } else { place + 1 };
                    keep_loop_plain();
                }
                let mut rank = [Word::NONE; MAX_DIGITS];
                draw(&total[..digits], able, noise, &mut rank);
                let picks = self.pick(slots, legal, width, &rank[..digits.max(DIGITS)]);
                let blocks = slots[first..][..legal.len()].chunks_mut(BLOCK);
                for (block, &owners) in blocks.zip(&self.owners) {
                    for (made, &pick) in block.iter_mut().zip(&picks) {
                        *made = pick & owners;
                        keep_loop_plain();
                    }
                }
                able
            },
        )
    }

    #[inline(always)]
    fn add_up(&mut self, slots: &[Word], legal: &[Literal], width: usize) {
        self.sums[..width].fill(Word::NONE);
        for (index, block) in legal.chunks(BLOCK).enumerate() {
            let (before, after) = self.sums[index * width..][..2 * width].split_at_mut(width);
            let (own, mut carry) = (count(slots, block), Word::NONE);
            for digit in 0..DIGITS {
                (after[digit], carry) = add(before[digit], own[digit], carry);
            }
            for (after, &before) in after[DIGITS..].iter_mut().zip(&before[DIGITS..]) {
                (*after, carry) = (before ^ carry, before & carry);
            }
        }
    }

    /// Finds the lanes of each block, and returns the lanes that pick each place in their block.
    #[inline(always)]
    fn pick(
        &mut self,
        slots: &[Word],
        legal: &[Literal],
        width: usize,
        rank: &[Word],
    ) -> [Word; BLOCK] {
        let (mut options, mut skipped) = ([Word::NONE; BLOCK], [Word::NONE; DIGITS]);
        let mut placed = Word::NONE;
        for (index, (block, owners)) in legal.chunks(BLOCK).zip(&mut self.owners).enumerate() {
            let (before, after) = self.sums[index * width..][..2 * width].split_at(width);
            let reached = is_less(rank, after);
            let own = reached & !placed;
            (*owners, placed) = (own, reached);
            for (skipped, &before) in skipped.iter_mut().zip(before) {
                *skipped |= before & own;
            }
            for (option, &legal) in options.iter_mut().zip(block) {
                *option |= read(slots, legal) & own;
            }
        }
        // The rank within a block is small, so its lowest digits are all of it.
        let (mut left, mut borrow) = ([Word::NONE; DIGITS], Word::NONE);
        for digit in 0..DIGITS {
            left[digit] = rank[digit] ^ skipped[digit] ^ borrow;
            borrow = majority(!rank[digit], skipped[digit], borrow);
        }
        // Counting down borrows past the top at the move that is wanted, and cannot get there twice.
        for option in options.iter_mut().take(legal.len()) {
            let mut borrow = *option;
            for digit in &mut left {
                (*digit, borrow) = (*digit ^ borrow, borrow & !*digit);
            }
            *option = borrow;
        }
        options
    }
}
