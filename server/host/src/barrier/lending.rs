//! Giving the match's core to another while an agent hangs, and taking turns with that match.

use std::{
    future::poll_fn,
    task::Context,
    time::{Duration, Instant},
};

use arena_games::Seat;
use tokio_util::sync::CancellationToken;

use super::{Barrier, seat::SeatState};
use crate::{SharedCore, shared_core::Habit};

/// How long a match keeps a core that another wants, at least.
const SLICE: Duration = Duration::from_millis(20);

impl Barrier {
    /// The agent that alone is thinking, if it has just been found asleep.
    pub(super) fn poll_sleeper(&mut self, cx: &mut Context<'_>) -> Option<Seat> {
        let seat = self.awaited_states().find(|state| state.may_hang)?.seat;
        let state = self.states[seat.index()].as_mut()?;
        state.agent.process.as_mut()?.poll_asleep(cx).is_ready().then_some(())?;
        state.may_hang = false;
        let processes = self.states.iter().flatten().filter_map(|it| it.agent.process.as_ref());
        let is_light = processes.map(|it| it.holds()).sum::<u64>() <= SharedCore::PARKED_MIB << 20;
        (is_light && self.thinking() == [seat]).then_some(seat)
    }

    /// Lends the core until the sleeper's time is up, or it wakes. The other agents are frozen already.
    pub async fn lend_core(&mut self, sleeper: Seat, core: &SharedCore, stop: &CancellationToken) {
        let Some(state) = &mut self.states[sleeper.index()] else { return };
        let woke = core.lend(await_waking(state, stop)).await;
        self.has_core_since = Instant::now();
        let Some(process) = &mut state.agent.process else { return };
        core.sleepers.note(process.folder(), woke.map_or(Habit::Hangs, |_| Habit::Wakes));
        if let Some(woke) = woke {
            process.set_frozen(false);
            state.refund(woke.elapsed());
        }
    }

    /// Between two turns, lets a match that waits for the core have its share.
    pub async fn share_core(&mut self, core: &SharedCore) {
        if !core.is_wanted() || self.has_core_since.elapsed() < SLICE {
            return;
        }
        for state in self.states.iter_mut().flatten() {
            state.agent.set_frozen(true);
            poll_fn(|cx| state.agent.poll_frozen(cx)).await;
        }
        core.lend(async {}).await;
        self.has_core_since = Instant::now();
    }
}

/// Returns when it woke, if that was in time. Either way it is then frozen.
async fn await_waking(state: &mut SeatState, stop: &CancellationToken) -> Option<Instant> {
    state.agent.process.as_mut()?.freeze_on_waking();
    let woke = loop {
        state.refund_overhead();
        let deadline = state.due().filter(|&deadline| deadline > Instant::now());
        let Some((deadline, process)) = deadline.zip(state.agent.process.as_mut()) else {
            break None;
        };
        let waking = tokio::time::timeout_at(deadline.into(), poll_fn(|cx| process.poll_woken(cx)));
        match stop.run_until_cancelled(waking).await {
            Some(Err(_)) => {}
            _ => break Some(Instant::now()),
        }
    };
    state.agent.set_frozen(true);
    poll_fn(|cx| state.agent.poll_frozen(cx)).await;
    woke
}
