//! What compiling may cost. It is counted and never timed, so every machine compiles the same games.

use crate::gdl::terms::Overflow;

/// A unit of work is about one row, or one input of a gate, that is looked at. All take about 3 s.
const MAX_WORK: usize = 150_000_000;
/// The most bytes that one stage may count. The stage before it is still in memory.
const MAX_BYTES: usize = 56 << 20;

/// The game is left to the Datalog evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GivenUp;

impl From<Overflow> for GivenUp {
    fn from(_: Overflow) -> Self {
        Self
    }
}

#[derive(Default)]
pub struct Budget {
    work: usize,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), GivenUp> {
        self.work = self.work.saturating_add(work);
        require(self.work <= MAX_WORK)
    }
}

/// Gives up if a stage holds too many bytes.
pub fn fit(bytes: usize) -> Result<(), GivenUp> {
    require(bytes <= MAX_BYTES)
}

#[inline]
pub fn require(is_met: bool) -> Result<(), GivenUp> {
    if is_met { Ok(()) } else { Err(GivenUp) }
}
