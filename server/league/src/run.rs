//! Playing what a plan still calls for.

use std::{
    io::{self, Write},
    ops::ControlFlow,
};

use arena_games::Seat;
use arena_host::{
    Contender, Controls, Observer, Player, Referee, SeatStart, Terms, batch, replay::Recorder,
    seat_all,
};
use flate2::{Compression, write::GzEncoder};
use tokio_util::sync::CancellationToken;

use crate::{
    Error, Fixture, Folder, Ledger, Plan, Result, Schedule, folder::replace, ledger::Line,
};

/// News of a long piece of work.
pub trait Progress {
    /// A stage with this many steps begins.
    fn begin(&self, steps: usize, unit: &str);
    /// One step is done.
    fn step(&self);
}

/// What it takes to play.
#[derive(Clone, Copy)]
pub struct Runner<'a> {
    /// Where the results go.
    pub folder: &'a Folder,
    /// How many things to do at once.
    pub jobs: usize,
    /// Stops the work early.
    pub stop: &'a CancellationToken,
    /// Who is told how it goes.
    pub progress: &'a dyn Progress,
}

impl Runner<'_> {
    /// Runs `work` on each task, and `collect` on each result, until one fails or a person stops it.
    pub(crate) fn each<T: Send, R: Send>(
        &self,
        unit: &str,
        tasks: Vec<T>,
        work: impl AsyncFn(T, &CancellationToken) -> Result<Option<R>> + Sync,
        mut collect: impl FnMut(R) -> Result,
    ) -> Result {
        self.progress.begin(tasks.len(), unit);
        let collect = |result: Result<R>| {
            self.progress.step();
            result.and_then(&mut collect).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        };
        let work = async |task, stop: &CancellationToken| work(task, stop).await.transpose();
        let flow = batch::run(self.jobs, tasks.into_iter(), self.stop, work, collect);
        match flow.map_err(|error| Error::system("start the work", &error))? {
            ControlFlow::Break(error) => Err(error),
            ControlFlow::Continue(()) if self.stop.is_cancelled() => {
                Err(Error::Failed(arena_games::Problem::new(
                    "it was stopped before the end",
                    "run the same command again; it carries on",
                )))
            }
            ControlFlow::Continue(()) => Ok(()),
        }
    }

    /// Plays every match that has no result, or a shard's share of those that are known. Returns how
    /// many it played. `contenders` has one for each of the plan's entries.
    pub fn play(
        &self,
        plan: &Plan,
        contenders: &[Contender],
        ledger: &mut Ledger,
    ) -> Result<usize> {
        let (terms, shard) = (plan.terms()?, self.folder.shard);
        let is_ours = |fixture: &&Fixture| {
            shard.is_none_or(|s| fixture.id.0 % u128::from(s.count) + 1 == u128::from(s.number))
        };
        let mut played = 0;
        loop {
            let schedule = Schedule::new(plan, ledger);
            let pending: Vec<Fixture> = schedule.pending(ledger).filter(is_ours).cloned().collect();
            if pending.is_empty() {
                return Ok(played);
            }
            played += pending.len();
            let work = async |fixture: Fixture, stop: &CancellationToken| {
                let terms = Terms { seed: fixture.seed, ..terms[fixture.venue].clone() };
                play_one(&fixture, &terms, plan, contenders, stop)
                    .await
                    .map_err(|error| Error::system("launch an agent", &error))
            };
            self.each("matches", pending, work, |(line, replay): (Line, Option<Vec<u8>>)| {
                // The replay goes first, so that every result has its evidence.
                if let Some(replay) = replay {
                    replace(&self.folder.replay(line.match_id), true, |out| {
                        out.write_all(&replay)
                    })?;
                }
                ledger.add(&line)
            })?;
        }
    }
}

/// Returns the result and its compressed replay, or `None` if the match was cut short.
async fn play_one(
    fixture: &Fixture,
    terms: &Terms,
    plan: &Plan,
    contenders: &[Contender],
    stop: &CancellationToken,
) -> io::Result<Option<(Line, Option<Vec<u8>>)>> {
    let line = |outcome| Line { match_id: fixture.id, maze: terms.maze_name.clone(), outcome };
    let entries = || fixture.seats.iter().map(|&entry| &plan.entries[entry]);
    if entries().filter(|entry| entry.broken.is_none()).count() < 2 {
        let seats: Vec<SeatStart> = entries()
            .map(|e| SeatStart { name: e.name.clone(), absent: e.broken.clone() })
            .collect();
        return Ok(Some((line(Referee::new(terms, &seats).outcome()), None)));
    }
    let seats = Seat::all(fixture.seats.len()).zip(&fixture.seats);
    let seating = seat_all(
        seats.map(|(seat, &entry)| (seat, &*plan.entries[entry].name, &contenders[entry])),
        terms,
    );
    let Some(players) = stop.run_until_cancelled(seating).await.transpose()? else {
        return Ok(None);
    };
    let players = players.into_iter().map(Player::unable_to_rename).collect();
    let mut recorder = Recorder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    let controls = Controls { stop: stop.clone(), pace: None };
    let outcome =
        arena_host::play(terms, players, &mut [&mut recorder as &mut dyn Observer], &controls)
            .await
            .outcome;
    let replay = recorder.finish()?.finish()?;
    Ok((!outcome.interrupted).then(|| (line(outcome), Some(replay))))
}
