//! A match from its first message to its last.

use std::{future::poll_fn, sync::Arc, time::Instant};

use arena_games::Seat;
use arena_runner::{Interference, Output, Process};
use tokio::{sync::Semaphore, task::JoinSet};
use tokio_util::sync::CancellationToken;
use tracing::warn;

use crate::{
    AgentUsage, Note, Observer, Outcome, Referee, SeatStart, SeatedAgent, Terms,
    barrier::{Barrier, HEARTBEAT, Progress},
    seated::TIME_TO_EXIT,
};

/// The two ways to steer a match from outside.
#[derive(Clone, Debug, Default)]
pub struct Controls {
    /// Ends the match early, in good order.
    pub stop: CancellationToken,
    /// If set, each turn takes one permit. No agent's clock runs while it waits for one.
    pub pace: Option<Arc<Semaphore>>,
}

/// A match that is over.
#[derive(Debug)]
pub struct Played {
    /// The result.
    pub outcome: Outcome,
    /// What each agent's process printed.
    pub outputs: Vec<Output>,
    /// What each launched agent used.
    pub usage: Vec<AgentUsage>,
    /// The agents that had not ended in time after their last message, and may have been saving.
    pub cut_off: Vec<Seat>,
    /// Why the result may not be the agents' own doing.
    pub interference: Option<Interference>,
}

/// Plays a match between a number of agents that the setup admits.
pub async fn play(
    terms: &Terms,
    mut agents: Vec<SeatedAgent>,
    observers: &mut [&mut dyn Observer],
    controls: &Controls,
) -> Played {
    let start = |(seat, agent): (Seat, &mut SeatedAgent)| SeatStart {
        name: agent.inbox.name.take().unwrap_or_else(|| format!("agent {seat}")),
        absent: agent.absent.take(),
    };
    let seats: Vec<SeatStart> = Seat::all(agents.len()).zip(&mut agents).map(start).collect();
    let referee = Referee::new(terms, &seats);
    observers.iter_mut().for_each(|observer| observer.begin(&referee, &seats));
    let barrier = Barrier::new(agents, &referee);
    let run = Run { referee, barrier, observers, controls, parting: JoinSet::new() };
    // The runtime's budget would starve the later seats; the barrier bounds its own work.
    tokio::task::unconstrained(run.play()).await
}

struct Run<'a, 'b> {
    referee: Referee,
    barrier: Barrier,
    observers: &'a mut [&'b mut dyn Observer],
    controls: &'a Controls,
    parting: JoinSet<Parted>,
}

/// An agent that has left its seat.
struct Parted {
    seat: Seat,
    agent: SeatedAgent,
    process: Option<Box<Process>>,
    is_cut_off: bool,
}

impl Run<'_, '_> {
    async fn play(mut self) -> Played {
        // When every answer is at hand a turn never waits, and the runtime's timers and other
        // tasks would never run.
        const TURNS_BETWEEN_YIELDS: u32 = 512;
        while !self.referee.is_over() {
            let tick_end = self.referee.terms().clock.tick().map(|tick| Instant::now() + tick);
            self.collect_answers(tick_end).await;
            if let Some(end) = tick_end {
                self.observers.iter_mut().for_each(|observer| observer.heartbeat(&[]));
                self.controls.stop.run_until_cancelled(tokio::time::sleep_until(end.into())).await;
            }
            self.await_permit().await;
            if self.controls.stop.is_cancelled() {
                self.referee.interrupt();
                break;
            }
            self.apply_turn().await;
            if self.referee.turns_played().is_multiple_of(TURNS_BETWEEN_YIELDS) {
                tokio::task::yield_now().await;
            }
        }
        for seat in self.referee.seats() {
            self.send_off(seat);
        }
        let mut parted = self.parting.join_all().await;
        parted.sort_by_key(|parted| parted.seat);
        let mut played = Played {
            outcome: self.referee.outcome(),
            outputs: Vec::new(),
            usage: Vec::new(),
            cut_off: Vec::new(),
            interference: None,
        };
        let mut notes = Vec::new();
        for Parted { seat, mut agent, process, is_cut_off } in parted {
            notes.extend(agent.inbox.take_rest().map(|lines| Note::Sent(seat, lines)));
            let mut output = Output::default();
            if let Some(mut process) = process {
                played.usage.push(AgentUsage::new(seat, process.usage(), agent.slowest_answer));
                played.interference = played.interference.max(process.interference().cloned());
                output = std::mem::take(&mut process.output);
            }
            notes.extend(output.take_new().map(|text| Note::Printed(seat, text)));
            played.outputs.push(output);
            played.cut_off.extend(is_cut_off.then_some(seat));
        }
        self.observers.iter_mut().for_each(|observer| observer.end(&self.referee, &notes));
        played
    }

    async fn collect_answers(&mut self, tick_end: Option<Instant>) {
        let Self { referee, barrier, observers, controls, .. } = self;
        barrier.open_turn(referee, tick_end);
        let mut beats = 0;
        while let Progress::Heartbeat = poll_fn(|cx| barrier.poll_turn(cx, referee)).await {
            // The first beat may come at any moment of a quick turn.
            let slow = if beats == 0 { Vec::new() } else { barrier.thinking() };
            observers.iter_mut().for_each(|observer| observer.heartbeat(&slow));
            beats += 1;
            if controls.stop.is_cancelled() {
                return;
            }
        }
    }

    async fn await_permit(&mut self) {
        let Some(pace) = &self.controls.pace else { return };
        while !self.controls.stop.is_cancelled() {
            match tokio::time::timeout(HEARTBEAT, pace.acquire()).await {
                Ok(Ok(permit)) => return permit.forget(),
                // Whoever set the pace has gone.
                Ok(Err(_)) => return,
                Err(_) => self.observers.iter_mut().for_each(|observer| observer.heartbeat(&[])),
            }
        }
    }

    async fn apply_turn(&mut self) {
        self.barrier.close_turn(&self.referee).await;
        let turn = &self.barrier.turn;
        self.referee.apply(&turn.plays, &turn.notes);
        self.observers.iter_mut().for_each(|observer| observer.turn(&self.referee, turn));
        for note in std::mem::take(&mut self.barrier.turn.notes) {
            if let Note::Left(seat, exit) = note {
                let reason = exit.detail.lines().next().unwrap_or_default();
                warn!(
                    "{} (ID {seat}) is out, as {}: {reason}",
                    self.referee.name(seat),
                    exit.status
                );
                self.send_off(seat);
            }
        }
    }

    /// Sends an agent its last message. Its connection closes while the match goes on.
    fn send_off(&mut self, seat: Seat) {
        let Some(mut agent) = self.barrier.take_agent(seat) else { return };
        agent.send(|out| self.referee.write_last_message(seat, out));
        let may_save = agent.keeps_its_files;
        let patience =
            if may_save { self.referee.terms().clock.time_to_exit() } else { TIME_TO_EXIT };
        self.parting.spawn(async move {
            let is_cut_off = !agent.close(patience).await && may_save;
            let process = agent.finish().await;
            Parted { seat, agent, process, is_cut_off }
        });
    }
}
