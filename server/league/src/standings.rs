//! The ranking, from a schedule and its results.

use std::cmp::Reverse;

use arena_host::Status;
use serde::Serialize;

use crate::{
    Fixture, Ledger, Plan, Schedule,
    rating::{Bout, Ratings},
    result::{GameResult, SeatResult, WinsDrawsLosses},
    words::illegal_moves,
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
    /// In a described game, its answers that were not legal moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refused_moves: Option<u64>,
    /// Why it forfeits, or else its latest kind of fault and its illegal moves.
    pub note: String,
}

/// The ranking, best first.
#[derive(Debug)]
pub struct Standings {
    /// One for each entry.
    pub rows: Vec<Row>,
    /// For each entry and each opponent, how it did.
    pub(crate) cross: Vec<Vec<WinsDrawsLosses>>,
}

impl Standings {
    /// Ranks the entries on the matches that have been played.
    pub fn new(plan: &Plan, schedule: &Schedule, ledger: &Ledger) -> Self {
        Self::from_results(
            plan,
            schedule,
            schedule.fixtures.iter().filter_map(|f| Some((f, ledger.results(f)?))),
        )
    }

    fn from_results<'a>(
        plan: &Plan,
        schedule: &Schedule,
        results: impl Iterator<Item = (&'a Fixture, &'a [SeatResult])>,
    ) -> Self {
        let count = plan.entries.len();
        let row = |(entry, given): (usize, &crate::Entry)| Row {
            entry,
            name: given.name.clone(),
            refused_moves: plan.seats().map(|_| 0),
            ..Row::default()
        };
        let mut standings = Self {
            rows: plan.entries.iter().enumerate().map(row).collect(),
            cross: vec![vec![WinsDrawsLosses::default(); count]; count],
        };
        // A forfeit says nothing of anyone's strength, so those who forfeit are not rated.
        let (mut places, mut rated) = (vec![None; count], 0);
        for (place, entry) in places.iter_mut().zip(&plan.entries) {
            if entry.broken.is_none() {
                *place = Some(rated);
                rated += 1;
            }
        }
        let (mut bouts, mut cluster, mut previous) = (Vec::new(), 0, None);
        let (results, tables): (Vec<_>, Vec<_>) = match plan.seats() {
            Some(1) => (Vec::new(), as_tables(results)),
            _ => (results.collect(), Vec::new()),
        };
        for (fixture, results) in
            results.into_iter().chain(tables.iter().map(|(table, results)| (table, &results[..])))
        {
            standings.count(fixture, results);
            if !previous.is_some_and(|previous| share_table_and_seed(previous, fixture)) {
                cluster += 1;
            }
            previous = Some(fixture);
            let ranked: Vec<(u32, u16)> = fixture
                .seats
                .iter()
                .zip(results)
                .filter_map(|(&entry, result)| Some((places[entry]?, result.rank)))
                .collect();
            bouts.extend(Bout::of_match(cluster, &ranked));
        }
        let ratings = Ratings::fit(rated.max(1) as usize, &bouts);
        standings.rank(plan, &schedule.survived, &places, &ratings);
        standings
    }

    fn count(&mut self, fixture: &Fixture, results: &[SeatResult]) {
        for (seat, (&entry, result)) in fixture.seats.iter().zip(results).enumerate() {
            let row = &mut self.rows[entry];
            // An entry may have several seats in one match.
            let own = || (0..results.len()).filter(|&other| fixture.seats[other] == entry);
            row.matches += u32::from(own().next() == Some(seat));
            row.mean_score += result.score as f64 / own().count() as f64;
            row.missed_turns += u64::from(result.missed_turns);
            row.refused_moves = row.refused_moves.map(|sum| sum + u64::from(result.refused_moves));
            if own().find(|&other| results[other].status != Status::Finished) == Some(seat) {
                row.faults += 1;
                row.note = result.status.to_string();
            }
            for (&opponent, theirs) in
                fixture.seats.iter().zip(results).filter(|&(&opponent, _)| opponent != entry)
            {
                let game = result.against(theirs);
                match game {
                    GameResult::Win => row.wins += 1,
                    GameResult::Draw => row.draws += 1,
                    GameResult::Loss => row.losses += 1,
                }
                self.cross[entry][opponent].add(game);
            }
        }
    }

    fn rank(&mut self, plan: &Plan, survived: &[u32], places: &[Option<u32>], ratings: &Ratings) {
        let place = |row: &Row| places[row.entry].map(|place| place as usize);
        for row in &mut self.rows {
            row.mean_score = tenths(row.mean_score / f64::from(row.matches.max(1)));
            if let Some(place) = place(row) {
                let (elo, margin) = (MEAN + ratings.elo(place), ratings.margin(place));
                row.rating = Some(tenths(elo));
                row.rating_low = Some(tenths(elo - margin));
                row.rating_high = Some(tenths(elo + margin));
            }
            if let Some(moves) = row.refused_moves.and_then(illegal_moves) {
                row.note += if row.note.is_empty() { "" } else { ", " };
                row.note += &moves;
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
                (Some(_), None) => true,
                (None, _) => next.is_none(),
            };
            let rank = 1 + self.rows.partition_point(|other| merit(other) < merit(row));
            self.rows[index].rank = rank;
            self.rows[index].apart_from_next = apart;
        }
    }
}

/// To one decimal place. Adding 0 turns -0 into 0.
pub(crate) fn tenths(value: f64) -> f64 {
    (10.0 * value).round() / 10.0 + 0.0
}

/// The games for one that have the same seed, each as one match of all their entries.
fn as_tables<'a>(
    games: impl Iterator<Item = (&'a Fixture, &'a [SeatResult])>,
) -> Vec<(Fixture, Vec<SeatResult>)> {
    let table = |games: &[(&Fixture, &[SeatResult])]| {
        let merit = |result: &SeatResult| (result.status == Status::Finished, result.score);
        let ranked = |(_, own): &(_, &[SeatResult])| {
            let better =
                games.iter().filter(|(_, other)| merit(&other[0]) > merit(&own[0])).count();
            SeatResult { rank: 1 + better as u16, ..own[0] }
        };
        let seats = games.iter().map(|(fixture, _)| fixture.seats[0]).collect();
        (Fixture { seats, ..games[0].0.clone() }, games.iter().map(ranked).collect())
    };
    games.collect::<Vec<_>>().chunk_by(|a, b| a.0.seed == b.0.seed).map(table).collect()
}

fn share_table_and_seed(one: &Fixture, other: &Fixture) -> bool {
    one.seed == other.seed && one.seats.iter().all(|entry| other.seats.contains(entry))
}

#[cfg(test)]
#[path = "simulation.rs"]
mod simulation;
