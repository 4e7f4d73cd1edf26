//! A match from its first message to its last.

use std::{
    future::poll_fn,
    sync::Arc,
    task::Poll,
    time::{Duration, Instant},
};

use arena_games::{Fault, Problem, Seat, Statistic, Time, agent_seed, plain_text};
use arena_runner::{Interference, Output, Process};
use tokio::{runtime::Runtime, sync::Semaphore, task::JoinSet};
use tokio_util::sync::CancellationToken;
use tracing::warn;

use crate::{
    AgentUsage, Note, Observer, Outcome, Referee, SeatStart, SeatedAgent, SharedCore, Terms,
    barrier::{Barrier, HEARTBEAT, Progress},
    replay::Saved,
    seated::TIME_TO_EXIT,
    wall_clock::WallClock,
};

/// The ways to steer a match from outside.
#[derive(Clone, Debug, Default)]
pub struct Controls {
    /// Ends the match early, in good order.
    pub stop: CancellationToken,
    /// If set, each turn takes one permit. No agent's clock runs while it waits for one.
    pub pace: Option<Arc<Semaphore>>,
    /// If set, the caller has [occupied](SharedCore::occupy) this core, and the match may lend it.
    pub core: Option<Arc<SharedCore>>,
}

impl Controls {
    /// For a match at full speed, with a core of its own.
    pub fn stopped_by(stop: CancellationToken) -> Self {
        Self { stop, ..Self::default() }
    }
}

/// A match that is over.
#[derive(Debug)]
pub struct Played {
    /// The result.
    pub outcome: Outcome,
    /// What else the game counted for each agent.
    pub statistics: Vec<Vec<Statistic>>,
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
///
/// A fault in the rules ends it with no result. The observers have then seen every turn before the fault.
pub async fn play(
    terms: &Terms,
    mut agents: Vec<SeatedAgent>,
    observers: &mut [&mut dyn Observer],
    controls: &Controls,
) -> Result<Played, Fault> {
    for (seat, agent) in Seat::all(agents.len()).zip(&mut agents) {
        agent.offer_look_ahead(&*terms.setup, agent_seed(terms.seed, seat))?;
    }
    let start = |(seat, agent): (Seat, &mut SeatedAgent)| SeatStart {
        name: agent.inbox.name.take().unwrap_or_else(|| format!("agent {seat}")),
        absent: agent.absent.take(),
    };
    let seats: Vec<SeatStart> = Seat::all(agents.len()).zip(&mut agents).map(start).collect();
    let referee = Referee::new(terms, &seats)
        .map_err(|fault| with_origin(fault, terms, 1, seats.iter().map(|seat| &*seat.name)))?;
    observers.iter_mut().for_each(|observer| observer.begin(&referee, &seats));
    let barrier = Barrier::new(agents, &referee, !observers.is_empty());
    let run = Run { referee, barrier, observers, controls, parting: JoinSet::new() };
    // The runtime's budget would starve the later seats; the barrier bounds its own work.
    tokio::task::unconstrained(run.play()).await
}

/// Goes on with a saved match of a described game, with a new agent in each seat.
///
/// The observers see it from its start. Each agent's first message has all the steps so far.
async fn resume(
    saved: &Saved,
    mut agents: Vec<SeatedAgent>,
    observers: &mut [&mut dyn Observer],
    controls: &Controls,
) -> Result<Played, Fault> {
    let mut referee = Referee::new(&saved.terms, &saved.seats)?;
    observers.iter_mut().for_each(|observer| observer.begin(&referee, &saved.seats));
    for turn in &saved.turns {
        referee.repeat(turn)?;
        observers.iter_mut().for_each(|observer| observer.turn(&referee, turn));
    }
    for (seat, agent) in referee.seats().zip(&mut agents) {
        if let Some(exit) = agent.absent.take().filter(|_| referee.exit(seat).is_none()) {
            let cause = format!("{} cannot play: {}", referee.name(seat), exit.detail);
            return Err(Box::new(Problem::new(cause, "mend that agent, and resume again")));
        }
        agent.offer_look_ahead(&*saved.terms.setup, agent_seed(saved.terms.seed, seat))?;
        agent.inbox.name.take_if(|name| name == referee.name(seat));
    }
    let mut barrier = Barrier::new(agents, &referee, !observers.is_empty());
    barrier.take_over(&mut referee);
    let run = Run { referee, barrier, observers, controls, parting: JoinSet::new() };
    tokio::task::unconstrained(run.play()).await
}

/// [Plays](play) a match on the calling thread, or goes on with an `earlier` one.
///
/// This is not generic, so the runtime's loop is optimised with this crate, and not with the caller.
pub fn play_on(
    runtime: &Runtime,
    terms: &Terms,
    earlier: Option<&Saved>,
    agents: Vec<SeatedAgent>,
    observers: &mut [&mut dyn Observer],
    controls: &Controls,
) -> Result<Played, Fault> {
    runtime.block_on(async {
        match earlier {
            Some(saved) => resume(saved, agents, observers, controls).await,
            None => play(terms, agents, observers, controls).await,
        }
    })
}

fn with_origin<'a>(
    mut fault: Fault,
    terms: &Terms,
    turn: u32,
    names: impl Iterator<Item = &'a str>,
) -> Fault {
    let names: Vec<String> = names.map(plain_text).collect();
    fault.fix += &format!(
        "\nThis came up in turn {turn} of the match of {} with seed {}, and counts against no agent. `arena match` with that --seed and a --replay shows the moves.",
        names.join(" and "),
        terms.seed
    );
    fault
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
    async fn play(mut self) -> Result<Played, Fault> {
        let Err(fault) = self.play_turns().await else { return Ok(self.finish().await) };
        self.observers.iter_mut().for_each(|observer| observer.heartbeat(&[]));
        for mut agent in self.referee.seats().filter_map(|seat| self.barrier.take_agent(seat)) {
            agent.send(|out| {
                out.extend_from_slice(
                    b"#X the rules of the game have a fault, so the match has no result\0#E\0",
                )
            });
            agent.close(Duration::ZERO).await;
            agent.finish().await;
        }
        self.parting.join_all().await;
        let names = self.referee.seats().map(|seat| self.referee.name(seat));
        Err(with_origin(fault, self.referee.terms(), self.referee.turns_played() + 1, names))
    }

    async fn play_turns(&mut self) -> Result<(), Fault> {
        let (now, _) = self.referee.game().times().unwrap_or_default();
        let wall_clock = WallClock::start(&self.referee.terms().clock, now);
        // When every answer is at hand a turn never waits, and the runtime's timers and other
        // tasks would never run.
        const TURNS_BETWEEN_YIELDS: u32 = 512;
        self.barrier.sleepers = self.controls.core.as_ref().map(|core| core.sleepers.clone());
        while !self.referee.is_over() {
            if let Some(core) = &self.controls.core {
                self.barrier.share_core(core).await;
            }
            let tick_end = self.referee.terms().clock.tick().map(|tick| Instant::now() + tick);
            match wall_clock {
                Some(wall_clock) => self.await_event(wall_clock).await,
                None => self.collect_answers(tick_end).await,
            }
            if let Some(end) = tick_end {
                self.observers.iter_mut().for_each(|observer| observer.heartbeat(&[]));
                self.controls.stop.run_until_cancelled(tokio::time::sleep_until(end.into())).await;
            }
            // The wall clock waits for no spectator.
            if wall_clock.is_none() {
                self.await_permit().await;
            }
            if self.controls.stop.is_cancelled() {
                self.referee.interrupt();
                break;
            }
            self.apply_turn().await?;
            if self.referee.turns_played().is_multiple_of(TURNS_BETWEEN_YIELDS) {
                tokio::task::yield_now().await;
            }
        }
        Ok(())
    }

    async fn finish(mut self) -> Played {
        for seat in self.referee.seats() {
            self.send_off(seat);
        }
        let mut parted = self.parting.join_all().await;
        parted.sort_by_key(|parted| parted.seat);
        let mut played = Played {
            outcome: self.referee.outcome(),
            statistics: self.referee.statistics(),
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
        loop {
            match poll_fn(|cx| barrier.poll_turn(cx, referee)).await {
                Progress::Complete => return,
                Progress::Heartbeat => {
                    // The first beat may come at any moment of a quick turn.
                    let slow = if beats == 0 { Vec::new() } else { barrier.thinking() };
                    observers.iter_mut().for_each(|observer| observer.heartbeat(&slow));
                    beats += 1;
                }
                Progress::Hang(seat) => {
                    let core = controls.core.as_ref().expect("only then is an agent watched");
                    barrier.lend_core(seat, core, &controls.stop).await;
                }
            }
            if controls.stop.is_cancelled() {
                return;
            }
        }
    }

    /// Tells the agents what is new, and waits until one answers or something is due.
    async fn await_event(&mut self, wall_clock: WallClock) {
        let Self { referee, barrier, observers, controls, .. } = self;
        barrier.open_turn(referee, None);
        let (_, due) = referee.game().times().unwrap_or_default();
        // If nothing is due, programs have as long as for a first answer before the match ends.
        let patience = referee.terms().clock.first_turn().filter(|_| !barrier.has_untimed_seat());
        let end = wall_clock.instant_of(due).or(patience.map(|patience| Instant::now() + patience));
        let time = loop {
            let beat = Instant::now() + HEARTBEAT;
            let until = end.map_or(beat, |end| end.min(beat));
            // Questions can keep the runtime from looking at its timers.
            let news = poll_fn(|cx| match barrier.poll_any(cx, referee) {
                Poll::Pending if Instant::now() >= until => Poll::Ready(false),
                polled => polled.map(|()| true),
            });
            let has_news = tokio::time::timeout_at(until.into(), news).await == Ok(true);
            if has_news || controls.stop.is_cancelled() {
                break wall_clock.time_at(Instant::now());
            }
            if end == Some(until) {
                break Time::NEVER;
            }
            observers.iter_mut().for_each(|observer| observer.heartbeat(&[]));
        };
        barrier.turn.time = Some(time.min(due));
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

    async fn apply_turn(&mut self) -> Result<(), Fault> {
        self.barrier.take_fault().map_or(Ok(()), Err)?;
        self.barrier.close_turn(&self.referee).await;
        let turn = &self.barrier.turn;
        self.referee.apply(&turn.plays, &turn.notes, turn.time)?;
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
        Ok(())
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
