//! The ranking, from a schedule and its results.

use std::cmp::Reverse;

use arena_host::Status;
use serde::Serialize;

use crate::{
    Fixture, Ledger, Plan, Schedule,
    ledger::Mark,
    rating::{Bout, Ratings},
};

/// The mean rating.
const MEAN: f64 = 1500.0;

/// One entry's line. Wins, draws and losses count each opponent in each match.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Row {
    /// An index into the plan's entries.
    #[serde(skip)]
    pub entry: usize,
    /// 1 is best. Equal ratings share a rank.
    pub rank: usize,
    /// Its name.
    pub name: String,
    /// In Elo. An entry that forfeits has none.
    pub rating: Option<f64>,
    /// The start of the rating's 95% interval.
    pub rating_low: Option<f64>,
    /// The end of the rating's 95% interval.
    pub rating_high: Option<f64>,
    /// Whether the results show that it differs from the next in the list.
    pub apart_from_next: bool,
    /// How many matches it had.
    pub matches: u32,
    /// How often it ranked above an opponent.
    pub wins: u32,
    /// How often it ranked level with one.
    pub draws: u32,
    /// How often it ranked below one.
    pub losses: u32,
    /// Its mean score in a match.
    pub mean_score: f64,
    /// How many matches it did not finish.
    pub faults: u32,
    /// The turns that went ahead without it.
    pub missed_turns: u64,
    /// Why it forfeits, or else its latest kind of fault.
    pub note: String,
}

/// The ranking, best first.
#[derive(Debug)]
pub struct Standings {
    /// One for each entry.
    pub rows: Vec<Row>,
    /// For each entry and each opponent, its losses, draws and wins.
    pub(crate) cross: Vec<Vec<[u32; 3]>>,
}

impl Standings {
    /// Ranks the entries on the matches that have been played.
    pub fn new(plan: &Plan, schedule: &Schedule, ledger: &Ledger) -> Self {
        Self::from_results(
            plan,
            schedule,
            schedule.fixtures.iter().filter_map(|f| Some((f, ledger.marks(f)?))),
        )
    }

    fn from_results<'a>(
        plan: &Plan,
        schedule: &Schedule,
        results: impl Iterator<Item = (&'a Fixture, &'a [Mark])>,
    ) -> Self {
        let count = plan.entries.len();
        let row = |(entry, given): (usize, &crate::Entry)| Row {
            entry,
            name: given.name.clone(),
            ..Row::default()
        };
        let mut standings = Self {
            rows: plan.entries.iter().enumerate().map(row).collect(),
            cross: vec![vec![[0; 3]; count]; count],
        };
        // A forfeit says nothing of anyone's strength, so those who forfeit are not rated.
        let mut rated = 0..;
        let places: Vec<Option<u32>> = plan
            .entries
            .iter()
            .map(|entry| entry.broken.is_none().then(|| rated.next())?)
            .collect();
        let (mut bouts, mut cluster, mut previous) = (Vec::new(), 0, None::<&Fixture>);
        for (fixture, marks) in results {
            standings.count(fixture, marks);
            let same_table = previous.replace(fixture).is_some_and(|p| {
                p.seed == fixture.seed && p.seats.iter().all(|e| fixture.seats.contains(e))
            });
            cluster += u32::from(!same_table);
            let ranked: Vec<(u32, u16)> = fixture
                .seats
                .iter()
                .zip(marks)
                .filter_map(|(&entry, mark)| Some((places[entry]?, mark.rank)))
                .collect();
            bouts.extend(Bout::of_match(cluster, &ranked));
        }
        standings.rank(
            plan,
            &schedule.survived,
            &places,
            &Ratings::fit(places.iter().flatten().count().max(1), &bouts),
        );
        standings
    }

    fn count(&mut self, fixture: &Fixture, marks: &[Mark]) {
        for (&entry, mark) in fixture.seats.iter().zip(marks) {
            let row = &mut self.rows[entry];
            row.matches += 1;
            row.mean_score += mark.score as f64;
            row.missed_turns += u64::from(mark.missed_turns);
            if mark.status != Status::Finished {
                row.faults += 1;
                row.note = mark.status.to_string();
            }
            for (&opponent, theirs) in
                fixture.seats.iter().zip(marks).filter(|&(&opponent, _)| opponent != entry)
            {
                let result =
                    usize::from(mark.rank <= theirs.rank) + usize::from(mark.rank < theirs.rank);
                *[&mut row.losses, &mut row.draws, &mut row.wins][result] += 1;
                self.cross[entry][opponent][result] += 1;
            }
        }
    }

    fn rank(&mut self, plan: &Plan, survived: &[u32], places: &[Option<u32>], ratings: &Ratings) {
        let tenths = |value: f64| (10.0 * value).round() / 10.0 + 0.0;
        let place = |row: &Row| places[row.entry].map(|place| place as usize);
        for row in &mut self.rows {
            row.mean_score = tenths(row.mean_score / f64::from(row.matches.max(1)));
            if let Some(place) = place(row) {
                let (elo, margin) = (MEAN + ratings.elo(place), ratings.margin(place));
                [row.rating, row.rating_low, row.rating_high] =
                    [elo, elo - margin, elo + margin].map(|elo| Some(tenths(elo)));
            }
            if let Some(exit) = &plan.entries[row.entry].broken {
                row.note =
                    format!("{}: {}", exit.status, exit.detail.lines().next().unwrap_or_default());
            }
        }
        let merit = |row: &Row| {
            Reverse(row.rating.map(|rating| (survived[row.entry], (10.0 * rating).round() as i64)))
        };
        self.rows.sort_by_key(merit);
        for index in 0..self.rows.len() {
            let (row, next) = (&self.rows[index], self.rows.get(index + 1));
            let apart = match (place(row), next.and_then(place)) {
                (Some(own), Some(next)) => ratings.tells_apart(own, next),
                (own, _) => own.is_some() || next.is_none(),
            };
            let rank = 1 + self.rows.partition_point(|other| merit(other) < merit(row));
            (self.rows[index].rank, self.rows[index].apart_from_next) = (rank, apart);
        }
    }
}

#[cfg(test)]
#[path = "simulation.rs"]
mod simulation;
