//! Which matches a plan calls for, given the results so far.
//!
//! Everyone in a round plays the same seeds and mazes. Every draw is a hash of names, never of
//! positions in a list, so a late entry changes as little as the format allows.

mod grading;

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashSet},
    ops::Range,
};

use arena_games::nth_seed;

use crate::{Format, Ledger, MatchId, Plan, result::SeatResult};

/// The result of each seat, if a match has been played.
pub(crate) type Results<'a> = &'a dyn Fn(&Fixture) -> Option<Vec<SeatResult>>;

/// One match to play.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fixture {
    /// What its result is filed under.
    pub id: MatchId,
    /// An index into the plan's venues.
    pub venue: usize,
    /// Its seed.
    pub seed: u64,
    /// For each seat, an index into the plan's entries.
    pub seats: Box<[usize]>,
    /// In the grading of a game with roles, the seat that is measured. Its opponent has all the others.
    pub(crate) measured: Option<usize>,
}

impl Fixture {
    /// An entry's seat. If it has several, the one that is measured or else the first.
    pub(crate) fn seat_of(&self, entry: usize) -> usize {
        let first = || self.seats.iter().position(|&seated| seated == entry);
        self.measured.filter(|&seat| self.seats[seat] == entry).or_else(first).unwrap_or_default()
    }

    /// The best result among an entry's seats, and the best among the others. If there are no others, it
    /// is the entry's own again.
    pub(crate) fn sides(&self, entry: usize, results: &[SeatResult]) -> (SeatResult, SeatResult) {
        let best = |is_own: bool| {
            let side =
                self.seats.iter().zip(results).filter(|&(&seated, _)| (seated == entry) == is_own);
            side.map(|(_, result)| *result).min_by_key(|result| result.rank)
        };
        let own = best(true).unwrap_or(results[0]);
        (own, best(false).unwrap_or(own))
    }

    /// Games are compared with those that have the same maze, or the same role.
    pub(crate) fn stratum(&self) -> usize {
        self.measured.unwrap_or(self.venue)
    }

    /// Whether it is played, and not decided by forfeits alone.
    pub(crate) fn is_played(&self, plan: &Plan) -> bool {
        let sound: Vec<usize> = self
            .seats
            .iter()
            .copied()
            .filter(|&entry| plan.entries[entry].broken.is_none())
            .collect();
        sound.len() == self.seats.len() || sound.iter().any(|&entry| entry != sound[0])
    }
}

/// The matches that are known so far. A later round may depend on their results.
#[derive(Debug, Default)]
pub struct Schedule {
    /// Round by round, and in a round, pairing by pairing.
    pub fixtures: Vec<Fixture>,
    /// How many rounds have still to be drawn.
    pub rounds_to_draw: u32,
    /// In a knockout, how many rounds each entry came through.
    pub(crate) survived: Vec<u32>,
    /// In grading, how many more matches the results may call for.
    pub more_at_most: usize,
    /// In grading, where each entry's matches against each opponent are.
    series: BTreeMap<(usize, usize, grading::Purpose), Range<usize>>,
}

impl Schedule {
    /// Draws every round that the results allow.
    pub fn new(plan: &Plan, ledger: &Ledger) -> Self {
        Self::draw(plan, &ledger.lookup())
    }

    /// Draws what needs no results.
    pub fn opening(plan: &Plan) -> Self {
        Self::draw(plan, &|_| None)
    }

    pub(crate) fn draw(plan: &Plan, results: Results<'_>) -> Self {
        let terms = plan.venues.iter().map(|venue| match &venue.description {
            Some(description) => serde_json::json!([description.text, venue.settings, plan.caps]),
            None => serde_json::json!([venue.game, venue.maze, venue.settings, plan.caps]),
        });
        let venue_keys =
            terms.map(|terms| MatchId::of([&*terms.to_string()]).to_string()).collect();
        let schedule = Self { survived: vec![0; plan.entries.len()], ..Self::default() };
        let mut draw = Draw { plan, seed: plan.seed(), results, venue_keys, schedule };
        match plan.format {
            Format::RoundRobin { games } if plan.seats() == Some(1) => draw.alone(games),
            Format::RoundRobin { games } => draw.round_robin(games),
            Format::Swiss { games, rounds } => draw.swiss(games, rounds),
            Format::Knockout { games } => draw.knockout(games),
            Format::Melee { games, rounds, table } => draw.melee(games, rounds, table),
            Format::Grade { ref rubric } => draw.grading(rubric),
        }
        draw.schedule
    }

    /// The known matches that have no result.
    pub fn pending<'a>(&'a self, ledger: &'a Ledger) -> impl Iterator<Item = &'a Fixture> {
        self.fixtures.iter().filter(|fixture| !ledger.has(fixture))
    }
}

/// What an entry took from a pairing. More points are better, and then a higher score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Earnings {
    half_points: u32,
    score: i64,
}

struct Draw<'a> {
    plan: &'a Plan,
    seed: u64,
    results: Results<'a>,
    venue_keys: Vec<String>,
    schedule: Schedule,
}

impl Draw<'_> {
    /// A random number for an entry in a round.
    fn random_number(&self, round: u32, entry: usize) -> u128 {
        MatchId::of([&*self.seed.to_string(), &round.to_string(), &self.plan.entries[entry].name]).0
    }

    fn shuffled(&self, round: u32) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.plan.entries.len()).collect();
        order.sort_by_cached_key(|&entry| self.random_number(round, entry));
        order
    }

    /// Adds the games of one pairing or table, rotating the seats over each seed.
    ///
    /// If the game has more roles than a pairing has entries, each entry in turn has one role, against
    /// copies of the other.
    fn meet(&mut self, round: u32, table: &[usize], games: u32) -> Range<usize> {
        let (first, size) = (self.schedule.fixtures.len(), table.len());
        for game in 0..games as usize {
            let seed = nth_seed(self.seed, (u64::from(round) << 32) + (game / size) as u64 + 1);
            let venue = (round as usize + game / size) % self.venue_keys.len();
            let seats = match self.plan.seats().filter(|&seats| seats > size) {
                Some(seats) => {
                    one_against_all(table[game % 2], table[1 - game % 2], game / 2 % seats, seats)
                }
                None => (0..size).map(|seat| table[(seat + game) % size]).collect(),
            };
            self.schedule.fixtures.push(self.fixture(venue, seed, seats));
        }
        first..self.schedule.fixtures.len()
    }

    fn fixture(&self, venue: usize, seed: u64, seats: Box<[usize]>) -> Fixture {
        let digits = seed.to_string();
        let entries = seats.iter().map(|&entry| &self.plan.entries[entry]);
        let entries = entries.flat_map(|entry| [&*entry.name, &entry.fingerprint]);
        let id = MatchId::of([&*self.venue_keys[venue], &digits].into_iter().chain(entries));
        Fixture { id, venue, seed, seats, measured: None }
    }

    /// What an entry took from a pairing, if all its games have been played.
    fn earnings(&self, games: Range<usize>, entry: usize) -> Option<Earnings> {
        let mut earnings = Earnings::default();
        for fixture in &self.schedule.fixtures[games] {
            let (own, other) = fixture.sides(entry, &(self.results)(fixture)?);
            earnings.half_points += own.against(&other).half_points();
            earnings.score += own.score;
        }
        Some(earnings)
    }

    /// In a game for one, all play each seed. The games of one seed stand together.
    fn alone(&mut self, games: u32) {
        for seed in (1..=games).map(|game| nth_seed(self.seed, game.into())) {
            for entry in 0..self.plan.entries.len() {
                self.schedule.fixtures.push(self.fixture(0, seed, [entry].into()));
            }
        }
    }

    fn round_robin(&mut self, games: u32) {
        let numbers: Vec<u128> =
            (0..self.plan.entries.len()).map(|entry| self.random_number(0, entry)).collect();
        for first in 0..numbers.len() {
            for second in first + 1..numbers.len() {
                // With an odd number of games, this decides who has the first seat once more.
                let swap = (numbers[first] ^ numbers[second]) & 1 == 1;
                let pair = if swap { [second, first] } else { [first, second] };
                self.meet(0, &pair, games);
            }
        }
    }

    fn melee(&mut self, games: Option<u32>, rounds: u32, most: usize) {
        let count = self.plan.entries.len();
        let tables = count.div_ceil(most.max(2)).min(count / 2);
        for round in 0..rounds {
            let order = self.shuffled(round);
            let tables: Vec<Vec<usize>> = match self.plan.seats() {
                // Every role must be filled, so the first in the order fill up the last table.
                Some(seats) => {
                    let seated: Vec<usize> =
                        order.iter().copied().cycle().take(count.next_multiple_of(seats)).collect();
                    seated.chunks(seats).map(<[usize]>::to_vec).collect()
                }
                None => (0..tables)
                    .map(|index| {
                        order[index * count / tables..(index + 1) * count / tables].to_vec()
                    })
                    .collect(),
            };
            for table in tables {
                self.meet(round, &table, games.unwrap_or(table.len() as u32));
            }
        }
    }

    fn swiss(&mut self, games: u32, rounds: u32) {
        let mut half_points = vec![0; self.plan.entries.len()];
        let (mut met, mut rested) = (HashSet::new(), HashSet::new());
        for round in 0..rounds {
            let mut order = self.shuffled(round);
            order.sort_by_key(|&entry| Reverse(half_points[entry]));
            if order.len() % 2 == 1 {
                let place = order
                    .iter()
                    .rposition(|entry| !rested.contains(entry))
                    .unwrap_or(order.len() - 1);
                let resting = order.remove(place);
                rested.insert(resting);
                half_points[resting] += games;
            }
            let pairs = pair_up(order, &met);
            met.extend(pairs.iter().flat_map(|&[a, b]| [(a, b), (b, a)]));
            let pairings: Vec<_> = pairs.iter().map(|pair| self.meet(round, pair, games)).collect();
            for (pair, games) in pairs.iter().zip(pairings) {
                for &entry in pair {
                    let Some(earnings) = self.earnings(games.clone(), entry) else {
                        self.schedule.rounds_to_draw = rounds - round - 1;
                        return;
                    };
                    half_points[entry] += earnings.half_points;
                }
            }
        }
    }

    fn knockout(&mut self, games: u32) {
        let mut alive = self.shuffled(0);
        let rounds = alive.len().next_power_of_two().ilog2();
        for round in 0..rounds {
            // Byes in the first round leave a power of two for the next.
            let playing = alive.split_off(alive.len().next_power_of_two() - alive.len());
            let pairings: Vec<_> =
                playing.chunks(2).map(|pair| (pair, self.meet(round, pair, games))).collect();
            for (pair, games) in pairings {
                let merit = |entry: usize| {
                    let tie_break = self.random_number(round + 1, entry);
                    Some((self.earnings(games.clone(), entry)?, tie_break))
                };
                let Some((first, second)) = merit(pair[0]).zip(merit(pair[1])) else {
                    self.schedule.rounds_to_draw = rounds - round - 1;
                    return;
                };
                alive.push(if first > second { pair[0] } else { pair[1] });
            }
            alive.iter().for_each(|&entry| self.schedule.survived[entry] += 1);
        }
    }
}

/// One entry in one seat, and another in all the rest.
pub(crate) fn one_against_all(one: usize, other: usize, seat: usize, seats: usize) -> Box<[usize]> {
    (0..seats).map(|place| if place == seat { one } else { other }).collect()
}

/// Pairs each entry with the nearest one below that it has not met. Where the last two have met,
/// it tries to trade partners with an earlier pair.
fn pair_up(mut order: Vec<usize>, met: &HashSet<(usize, usize)>) -> Vec<[usize; 2]> {
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    while order.len() >= 2 {
        let first = order.remove(0);
        let new_opponent = order.iter().position(|&other| !met.contains(&(first, other)));
        let second = order.remove(new_opponent.unwrap_or(0));
        let traded = match new_opponent {
            Some(_) => None,
            None => trade(&mut pairs, [first, second], met),
        };
        pairs.push(traded.unwrap_or([first, second]));
    }
    pairs
}

/// Gives `first` a partner from the latest pair that allows it, and returns the pair that is left.
fn trade(
    pairs: &mut [[usize; 2]],
    [first, second]: [usize; 2],
    met: &HashSet<(usize, usize)>,
) -> Option<[usize; 2]> {
    for pair in pairs.iter_mut().rev() {
        let [a, b] = *pair;
        for (for_first, for_second) in [(a, b), (b, a)] {
            if !met.contains(&(for_first, first)) && !met.contains(&(for_second, second)) {
                *pair = [for_first, first];
                return Some([for_second, second]);
            }
        }
    }
    None
}
