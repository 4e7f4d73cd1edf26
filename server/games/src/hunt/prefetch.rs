//! Hints that bring a match into the cache. A batch of matches is too large to stay there, and
//! without these it spends a third of its time waiting for memory.

use super::World;

const CACHE_LINE: usize = 64;

/// Asks the processor to load a value that will soon be needed. It changes no result.
#[inline]
pub fn prefetch<T: ?Sized>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<i8>();
    // The count does not depend on where the value lies, so the processor can predict it.
    for line in 0..=size_of_val(value) / CACHE_LINE {
        prefetch_line(start.wrapping_add(line * CACHE_LINE));
    }
}

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code, reason = "the standard library has no portable prefetch")]
#[inline]
pub(super) fn prefetch_line<T>(address: *const T) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is harmless.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) fn prefetch_line<T>(_: *const T) {}

impl World {
    /// [Prefetches](prefetch) the agents. The world itself should be in the cache by now.
    #[inline]
    pub fn prefetch_agents(&self) {
        prefetch(&*self.agents);
        prefetch_line(self.turn.orders.as_ptr());
        prefetch_line(self.turn.steps.as_ptr());
    }

    /// Prefetches the cells around the agents, who should be in the cache by now.
    #[inline]
    pub fn prefetch_cells(&self) {
        self.agents.iter().for_each(|agent| self.board.prefetch_around(agent.life.spot));
    }
}
