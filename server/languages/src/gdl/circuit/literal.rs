//! Things that are true or false, and rows of bits.

/// Twice the number of an atom, a gate or a slot, plus 1 for its opposite. Number 0 is always true.
pub type Literal = u32;

pub const YES: Literal = 0;
pub const NO: Literal = 1;

#[inline(always)]
pub fn number(literal: Literal) -> usize {
    (literal >> 1) as usize
}

#[inline(always)]
pub fn literal(number: usize) -> Literal {
    2 * number as Literal
}

#[inline(always)]
pub fn is_negated(literal: Literal) -> bool {
    literal & 1 != 0
}

/// A literal under another numbering, which has the literal for each old number.
#[inline]
pub fn translate(numbering: &[Literal], literal: Literal) -> Literal {
    numbering[number(literal)] ^ (literal & 1)
}

#[inline(always)]
pub fn has_bit(words: &[u64], place: usize) -> bool {
    words[place / 64] >> (place % 64) & 1 != 0
}

#[inline(always)]
pub fn set_bit(words: &mut [u64], place: usize) {
    words[place / 64] |= 1 << (place % 64);
}

/// Calls `visit` with the place of each bit that is set, in order.
#[inline(always)]
pub fn for_each_bit(words: impl IntoIterator<Item = u64>, mut visit: impl FnMut(usize)) {
    for (index, mut word) in words.into_iter().enumerate() {
        while word != 0 {
            visit(64 * index + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}
