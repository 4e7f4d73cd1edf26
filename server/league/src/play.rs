//! Playing what a plan still calls for.

use std::io;

use arena_games::Seat;
use arena_host::{
    Agent, Controls, Observer, Referee, SeatStart, SeatedAgent, Terms, replay::Recorder, seat_all,
};
use arena_runner::{Confinement, Interference};
use flate2::{Compression, write::GzEncoder};
use tokio_util::sync::CancellationToken;

use crate::{
    Error, Fixture, Ledger, Plan, PlayedFixture, Result, Schedule, Session, grade, intake,
    require_confinement, retry,
};

impl Session<'_> {
    /// Checks and plays what a saved plan still calls for, or a shard's share of it. Returns the
    /// results, and how many matches it played.
    pub fn play(&self, plan: &Plan, wanted: Option<Confinement>) -> Result<(Ledger, usize)> {
        let confinement = plan.caps.map(|_| require_confinement(wanted)).transpose()?;
        let agents = intake::load_agents(self.folder, plan, confinement)?;
        let mut ledger = Ledger::open(self.folder, self.progress)?;
        grade::check_all(plan, &agents, self)?;
        let played = self.play_matches(plan, &agents, &mut ledger)?;
        Ok((ledger, played))
    }

    /// Plays every match that has no result, or a shard's share of those that are known. Returns how
    /// many it played. `agents` has one for each of the plan's entries.
    pub fn play_matches(
        &self,
        plan: &Plan,
        agents: &[Agent],
        ledger: &mut Ledger,
    ) -> Result<usize> {
        let venues = plan.terms()?;
        let is_ours = |fixture: &&Fixture| self.folder.is_own_share(fixture.id.0);
        let mut played = 0;
        loop {
            let schedule = Schedule::new(plan, ledger);
            let pending: Vec<Fixture> = schedule.pending(ledger).filter(is_ours).cloned().collect();
            if pending.is_empty() {
                return Ok(played);
            }
            played += pending.len();
            let work = async |fixture: Fixture, stop: &CancellationToken| {
                play_fixture(&fixture, plan, &venues, agents, stop).await.map_err(|error| {
                    let names: Vec<&str> =
                        fixture.seats.iter().map(|&entry| &*plan.entries[entry].name).collect();
                    Error::system(&format!("give {} a fair match", names.join(" and ")), &error)
                })
            };
            self.each("matches", pending, work, |played| ledger.keep(self.folder, played))?;
        }
    }
}

/// Plays one match of a plan, or returns `None` if it was cut short. `venues` are the plan's
/// [terms](Plan::terms), and `agents` has one for each of its entries.
///
/// A match that the machine has interfered with is played again. An error is never an agent's fault.
pub async fn play_fixture(
    fixture: &Fixture,
    plan: &Plan,
    venues: &[Terms],
    agents: &[Agent],
    stop: &CancellationToken,
) -> io::Result<Option<PlayedFixture>> {
    let played =
        retry::undisturbed(async || play_once(fixture, plan, venues, agents, stop).await).await;
    if stop.is_cancelled() { Ok(None) } else { played }
}

async fn play_once(
    fixture: &Fixture,
    plan: &Plan,
    venues: &[Terms],
    agents: &[Agent],
    stop: &CancellationToken,
) -> io::Result<(Option<PlayedFixture>, Option<Interference>)> {
    let terms = &Terms { seed: fixture.seed, ..venues[fixture.venue].clone() };
    let confinement = fixture.seats.iter().find_map(|&entry| match &agents[entry] {
        Agent::Program(program) => program.confinement(),
        _ => None,
    });
    let result = |outcome, usage, replay| PlayedFixture {
        match_id: fixture.id,
        maze: terms.maze_name.clone(),
        outcome,
        machine: Some(arena_runner::machine_name()),
        release: Some(env!("CARGO_PKG_VERSION").to_owned()),
        confinement,
        usage,
        replay,
    };
    let entries = || fixture.seats.iter().map(|&entry| &plan.entries[entry]);
    if entries().filter(|entry| entry.broken.is_none()).count() < 2 {
        let seats: Vec<SeatStart> = entries()
            .map(|entry| SeatStart { name: entry.name.clone(), absent: entry.broken.clone() })
            .collect();
        return Ok((Some(result(Referee::new(terms, &seats).outcome(), Vec::new(), None)), None));
    }
    let seats = Seat::all(fixture.seats.len()).zip(&fixture.seats);
    let seats = seats.map(|(seat, &entry)| (seat, &*plan.entries[entry].name, &agents[entry]));
    let Some(seated) = stop.run_until_cancelled(seat_all(seats, terms)).await.transpose()? else {
        return Ok((None, None));
    };
    let seated = seated.into_iter().map(SeatedAgent::unable_to_rename).collect();
    let mut recorder = Recorder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    let controls = Controls { stop: stop.clone(), pace: None };
    let observers = &mut [&mut recorder as &mut dyn Observer];
    let played = arena_host::play(terms, seated, observers, &controls).await;
    if stop.is_cancelled() {
        return Ok((None, None));
    }
    let replay = recorder.finish()?.finish()?;
    Ok((Some(result(played.outcome, played.usage, Some(replay))), played.interference))
}
