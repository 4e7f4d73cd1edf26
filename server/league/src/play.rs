//! Playing what a plan still calls for.

use std::{collections::HashSet, io};

use arena_games::{Fault, Seat};
use arena_host::{
    Agent, Controls, Observer, Referee, SeatStart, SeatedAgent, Sleepers, Status, Terms,
    replay::Recorder, seat_all,
};
use arena_runner::{Confinement, Interference};
use flate2::{Compression, write::GzEncoder};

use crate::{
    Error, Fixture, Ledger, MatchId, Plan, PlayedFixture, Result, Role, Schedule, Session,
    batch::most_at_once,
    grade::{self, margin::Ramp},
    intake, require_confinement, retry,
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

    /// Plays the matches in which a rubric's reference agents set its scale.
    pub(crate) fn play_references(&self, plan: &Plan, confinement: Option<Confinement>) -> Result {
        let Some(rubric) = plan.format.rubric().filter(|it| it.has_margins()) else {
            return Ok(());
        };
        let agents = intake::load_agents(self.folder, plan, confinement)?;
        let mut ledger = Ledger::open(self.folder, self.progress)?;
        let is_wanted = |fixture: &Fixture| student_in(plan, fixture).is_none();
        self.play_those(plan, &agents, &mut ledger, "reference matches", is_wanted)?;

        let curves =
            Schedule::new(plan, &ledger).curves(plan, rubric, &ledger.lookup()).unwrap_or_default();
        let check = if plan.seats().is_some() { Ramp::check_scores } else { Ramp::check_order };
        Ok(curves.iter().flat_map(|curve| &curve.ramps).try_for_each(check)?)
    }

    /// Plays every match that has no result, or a shard's share of those that are known. Returns how
    /// many it played. `agents` has one for each of the plan's entries.
    pub fn play_matches(
        &self,
        plan: &Plan,
        agents: &[Agent],
        ledger: &mut Ledger,
    ) -> Result<usize> {
        // A student's later games depend on their earlier ones, so one shard has them all.
        let is_by_student = plan.format.rubric().is_some_and(|it| it.has_margins());
        let is_ours = |fixture: &Fixture| match is_by_student {
            true => student_in(plan, fixture)
                .is_none_or(|name| self.folder.is_own_share(MatchId::of([name]).0)),
            false => self.folder.is_own_share(fixture.id.0),
        };
        self.play_those(plan, agents, ledger, "matches", is_ours)
    }

    fn play_those(
        &self,
        plan: &Plan,
        agents: &[Agent],
        ledger: &mut Ledger,
        unit: &str,
        is_wanted: impl Fn(&Fixture) -> bool,
    ) -> Result<usize> {
        let venues = plan.terms()?;
        let (mut played, sleepers) = (0, Sleepers::default());
        loop {
            let schedule = Schedule::new(plan, ledger);
            // In a game for one, criteria with different opponents call for the same matches.
            let mut seen = HashSet::new();
            let mut pending: Vec<Fixture> = schedule
                .pending(ledger)
                .filter(|it| is_wanted(it) && seen.insert(it.id))
                .cloned()
                .collect();
            if pending.is_empty() {
                return Ok(played);
            }
            played += pending.len();
            // The longest go first, so that no core waits for them at the end of a round.
            let slow = timed_out(&schedule, ledger);
            pending.sort_by_key(|fixture| !fixture.seats.iter().any(|entry| slow.contains(entry)));
            let work = async |fixture: Fixture, controls: &Controls| {
                let play = async || {
                    play_fixture(&fixture, plan, &venues, agents, controls).await.map_err(|error| {
                        let names: Vec<&str> =
                            fixture.seats.iter().map(|&entry| &*plan.entries[entry].name).collect();
                        Error::system(&format!("give {} a fair match", names.join(" and ")), &error)
                    })
                };
                let check = |played: &Option<PlayedFixture>| {
                    played.iter().try_for_each(|it| {
                        grade::require_sound_opponent(plan, &fixture, &it.outcome)
                    })
                };
                let mut played = play().await?;
                // One stall of the machine should not stop a class.
                if check(&played).is_err() {
                    played = play().await?;
                    check(&played)?;
                }
                Ok(played)
            };
            let most = most_at_once(plan.entries.iter().filter_map(|it| it.bundled.as_deref()));
            let sleepers = Some(&sleepers).filter(|_| plan.caps.is_some() && most > 1);
            let session = Session { jobs: self.jobs.min(most), ..*self };
            let keep = |played| ledger.keep(self.folder, played);
            session.each_match(unit, pending, sleepers, work, keep)?;
        }
    }
}

/// The entries that have been put out for missing their turns.
fn timed_out(schedule: &Schedule, ledger: &Ledger) -> HashSet<usize> {
    let played =
        schedule.fixtures.iter().filter_map(|it| Some(it.seats.iter().zip(ledger.results(it)?)));
    played
        .flatten()
        .filter(|(_, it)| it.status == Status::Timeout)
        .map(|(&entry, _)| entry)
        .collect()
}

fn student_in<'a>(plan: &'a Plan, fixture: &Fixture) -> Option<&'a str> {
    let mut entries = fixture.seats.iter().map(|&entry| &plan.entries[entry]);
    entries.find(|entry| entry.role == Role::Student).map(|entry| &*entry.name)
}

/// Plays one match of a plan, or returns `None` if it was cut short. `venues` are the plan's
/// [terms](Plan::terms), and `agents` has one for each of its entries.
///
/// A match that the machine has interfered with is played again. An error is never an agent's fault.
/// If it is one of the rules, it holds a [`Problem`](arena_games::Problem).
pub async fn play_fixture(
    fixture: &Fixture,
    plan: &Plan,
    venues: &[Terms],
    agents: &[Agent],
    controls: &Controls,
) -> io::Result<Option<PlayedFixture>> {
    let played =
        retry::undisturbed(async || play_once(fixture, plan, venues, agents, controls).await).await;
    if controls.stop.is_cancelled() { Ok(None) } else { played }
}

async fn play_once(
    fixture: &Fixture,
    plan: &Plan,
    venues: &[Terms],
    agents: &[Agent],
    controls: &Controls,
) -> io::Result<(Option<PlayedFixture>, Option<Interference>)> {
    let terms = &Terms { seed: fixture.seed, ..venues[fixture.venue].clone() };
    let stop = &controls.stop;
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
    let rules_fault = |fault: Fault| io::Error::other(*fault);
    if !fixture.is_played(plan) {
        let seats: Vec<SeatStart> = entries()
            .map(|entry| SeatStart { name: entry.name.clone(), absent: entry.broken.clone() })
            .collect();
        return Ok((
            Some(result(
                Referee::new(terms, &seats).map_err(rules_fault)?.outcome(),
                Vec::new(),
                None,
            )),
            None,
        ));
    }
    let seats = Seat::all(fixture.seats.len()).zip(&fixture.seats);
    let seats = seats.map(|(seat, &entry)| (seat, &*plan.entries[entry].name, &agents[entry]));
    let Some(seated) = stop.run_until_cancelled(seat_all(seats, terms)).await.transpose()? else {
        return Ok((None, None));
    };
    let seated = seated.into_iter().map(SeatedAgent::unable_to_rename).collect();
    let mut recorder = Recorder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    let observers = &mut [&mut recorder as &mut dyn Observer];
    let played = arena_host::play(terms, seated, observers, controls).await.map_err(rules_fault)?;
    if stop.is_cancelled() {
        return Ok((None, None));
    }
    let replay = recorder.finish()?.finish()?;
    Ok((Some(result(played.outcome, played.usage, Some(replay))), played.interference))
}
