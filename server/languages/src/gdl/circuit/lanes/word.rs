//! A truth value in each of many games.

use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Not};

use arena_rules::Chance;

use crate::gdl::circuit::literal::{Literal, for_each_bit, has_bit, number, set_bit};

/// How many games are played at once, whatever the processor.
pub const LANES: usize = 512;
const PARTS: usize = LANES / 64;

/// What gates can be run on.
pub trait Bits:
    Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> + Not<Output = Self>
{
    /// The lowest bit of `bit`, in every place.
    fn all(bit: u32) -> Self;

    fn is_empty(self) -> bool;
}

#[inline(always)]
pub fn read<B: Bits>(slots: &[B], literal: Literal) -> B {
    slots[number(literal)] ^ B::all(literal)
}

/// Stops the compiler from vectorising a loop over words a second time, with slow gathers and scatters.
#[inline(always)]
pub fn keep_loop_plain() {
    std::hint::black_box(());
}

/// One game.
impl Bits for u8 {
    #[inline(always)]
    fn all(bit: u32) -> Self {
        (bit as u8 & 1).wrapping_neg()
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        self == 0
    }
}

/// A bit for each lane.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Word(pub [u64; PARTS]);

impl Word {
    pub const NONE: Self = Self([0; PARTS]);
    pub const ALL: Self = Self([u64::MAX; PARTS]);

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        let ([a, b, c, d, e, f, g, h], [i, j, k, l, m, n, o, p]) = (self.0, other.0);
        let (low, high) = (
            [combine(a, i), combine(b, j), combine(c, k), combine(d, l)],
            [combine(e, m), combine(f, n), combine(g, o), combine(h, p)],
        );
        Self([low[0], low[1], low[2], low[3], high[0], high[1], high[2], high[3]])
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        has_bit(&self.0, lane)
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize) {
        set_bit(&mut self.0, lane);
    }

    #[inline(always)]
    pub fn for_each_lane(self, visit: impl FnMut(usize)) {
        for_each_bit(self.0, visit);
    }

    /// `self`, but `other` in some lanes.
    #[inline(always)]
    pub fn with(self, other: Self, lanes: Self) -> Self {
        self ^ ((self ^ other) & lanes)
    }
}

impl Bits for Word {
    #[inline(always)]
    fn all(bit: u32) -> Self {
        Self([u64::from(bit & 1).wrapping_neg(); PARTS])
    }

    #[inline(always)]
    fn is_empty(self) -> bool {
        let [a, b, c, d, e, f, g, h] = self.0;
        a | b | c | d | e | f | g | h == 0
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $assign_trait:ident, $assign:ident) => {
        impl $trait for Word {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, u64::$method)
            }
        }

        impl $assign_trait for Word {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = self.$method(other);
            }
        }
    };
}

operator!(BitAnd, bitand, BitAndAssign, bitand_assign);
operator!(BitOr, bitor, BitOrAssign, bitor_assign);
operator!(BitXor, bitxor, BitXorAssign, bitxor_assign);

impl Not for Word {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

/// Random words: Blackman and Vigna's xoshiro256++, once for each 64 lanes. ChaCha would take longer
/// than the gates of a small game.
#[derive(Clone)]
pub struct Noise([Word; 4]);

impl Noise {
    pub fn new(chance: &mut Chance) -> Self {
        Self([(); 4].map(|()| Word([(); PARTS].map(|()| chance.word()))))
    }

    #[inline(always)]
    pub fn word(&mut self) -> Word {
        let [a, b, c, d] = self.0;
        let result = a.zip(d, |a, d| a.wrapping_add(d).rotate_left(23).wrapping_add(a));
        let (c, d) = (c ^ a, d ^ b);
        self.0 = [a ^ d, b ^ c, c.zip(b, |c, b| c ^ b << 17), d.zip(d, |d, _| d.rotate_left(45))];
        result
    }
}
