//! Choosing the matches that an entry's page shows.

use arena_host::Status;

use crate::{Fixture, Ledger, Plan, Schedule, result::SeatResult};

/// The most matches on one page. The ledger has the rest.
const LISTED: usize = 200;

/// A match from one entry's side.
#[derive(Clone, Copy)]
pub(super) struct Appearance<'a> {
    pub fixture: &'a Fixture,
    pub results: &'a [SeatResult],
    pub seat: usize,
    /// It was not a forfeit, so it has a replay.
    pub was_played: bool,
    /// It gets a page to watch.
    pub is_featured: bool,
}

impl Appearance<'_> {
    pub fn result(&self) -> SeatResult {
        self.results[self.seat]
    }

    /// Its score less the best of the others'.
    fn lead(&self) -> i64 {
        let others = self.results.iter().enumerate().filter(|&(seat, _)| seat != self.seat);
        self.result().score - others.map(|(_, result)| result.score).max().unwrap_or(0)
    }
}

/// For each entry, its matches in the order that an appeal would want them: its first fault, its worst
/// and its best match, and then the rest, faults first.
pub(super) fn select<'a>(
    plan: &Plan,
    schedule: &'a Schedule,
    ledger: &'a Ledger,
    featured: usize,
) -> Vec<Vec<Appearance<'a>>> {
    let mut all: Vec<Vec<Appearance<'a>>> = vec![Vec::new(); plan.entries.len()];
    for (fixture, results) in
        schedule.fixtures.iter().filter_map(|fixture| Some((fixture, ledger.results(fixture)?)))
    {
        let was_played = fixture.is_played(plan);
        for (seat, &entry) in fixture
            .seats
            .iter()
            .enumerate()
            .filter(|&(seat, &entry)| seat == fixture.seat_of(entry))
        {
            all[entry].push(Appearance { fixture, results, seat, was_played, is_featured: false });
        }
    }
    for own in &mut all {
        let is_fault = |a: &Appearance<'_>| {
            a.result().status != Status::Finished
                || a.result().missed_turns > 0
                || plan.stood_in(a.result().refused_moves)
        };
        let played = || own.iter().filter(|appearance| appearance.was_played);
        let first_ones = [
            played().find(|a| is_fault(a)),
            played().min_by_key(|a| a.lead()),
            played().max_by_key(|a| a.lead()),
        ];
        let first_ones = first_ones.map(|appearance| appearance.map(|a| a.fixture.id));
        own.sort_by_key(|a| {
            (
                first_ones.iter().position(|&id| id == Some(a.fixture.id)).unwrap_or(3),
                !a.was_played,
                !is_fault(a),
            )
        });
        own.truncate(LISTED);
        own.shrink_to_fit();
        own.iter_mut()
            .take(featured)
            .for_each(|appearance| appearance.is_featured = appearance.was_played);
    }
    all
}
