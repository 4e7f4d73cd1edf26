//! The matches of a grading.
//!
//! All students meet the same seeds in the same order. For a margin, each goes as far along them as
//! their own results call for.

use std::collections::BTreeMap;

use arena_games::nth_seed;

use super::{Draw, Fixture, Results, Schedule, one_against_all};
use crate::{
    Plan, Role,
    grade::{
        Mean, Rubric,
        margin::{self, Curve, Ramp},
        rubric::Level,
    },
};

/// The reference agents' seeds are always the same, so the scale depends only on the settings.
const REFERENCE_SEED: u64 = u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    Wins,
    Margin,
}

fn yardstick(plan: &Plan, name: &str) -> Option<usize> {
    plan.entries.iter().position(|entry| entry.role == Role::Yardstick && entry.name == name)
}

fn mean(
    plan: &Plan,
    fixtures: &[Fixture],
    results: Results<'_>,
    entry: usize,
    floor: f64,
) -> Option<Mean> {
    let lead = |fixture: &Fixture| {
        let results = results(fixture)?;
        if fixture.seats.iter().any(|&seated| seated != entry) || results.len() == 1 {
            return Some(margin::lead(plan, fixture, &results, entry, floor));
        }
        // Against itself it has every role at once. This is exact if the scores always have one sum.
        Some((0, results.iter().map(|it| it.score as f64).sum::<f64>() / results.len() as f64))
    };
    Some(Mean::of(&fixtures.iter().map(lead).collect::<Option<Vec<_>>>()?))
}

impl Schedule {
    /// A student's matches.
    pub(crate) fn of_entry(&self, entry: usize) -> impl Iterator<Item = &Fixture> {
        let own = self.series.range((entry, 0, Purpose::Wins)..(entry + 1, 0, Purpose::Wins));
        own.flat_map(|(_, range)| &self.fixtures[range.clone()])
    }

    fn series(&self, plan: &Plan, entry: usize, opponent: &str, purpose: Purpose) -> &[Fixture] {
        let range = yardstick(plan, opponent).and_then(|it| self.series.get(&(entry, it, purpose)));
        range.map_or(&[], |range| &self.fixtures[range.clone()])
    }

    pub(crate) fn for_wins(&self, plan: &Plan, entry: usize, opponent: &str) -> &[Fixture] {
        self.series(plan, entry, opponent, Purpose::Wins)
    }

    pub(crate) fn for_margin(&self, plan: &Plan, entry: usize, opponent: &str) -> &[Fixture] {
        self.series(plan, entry, opponent, Purpose::Margin)
    }

    /// The rubric's margins, once its reference agents have played.
    pub(crate) fn curves<'a>(
        &self,
        plan: &Plan,
        rubric: &'a Rubric,
        results: Results<'_>,
    ) -> Option<Vec<Curve<'a>>> {
        Curve::all(rubric, |agent, opponent| {
            if agent == opponent && plan.seats().is_none() {
                return Some(Mean::default());
            }
            let agent = yardstick(plan, agent)?;
            mean(plan, self.for_margin(plan, agent, opponent), results, agent, f64::MAX)
        })
    }
}

impl Draw<'_> {
    pub(super) fn grading(&mut self, rubric: &Rubric) {
        let plan = self.plan;
        let with_index = |opponents: Vec<(&str, u32)>| -> Vec<(usize, usize)> {
            let found = |(name, games)| Some((yardstick(plan, name)?, games as usize));
            opponents.into_iter().filter_map(found).collect()
        };
        let (for_wins, for_margin) =
            (with_index(rubric.win_opponents()), with_index(rubric.margin_opponents()));
        for &(opponent, games) in &for_margin {
            match plan.seats() {
                Some(_) => self.references_until_known(rubric, opponent, games),
                None => self.references(rubric, opponent, games),
            }
        }
        let curves = self.schedule.curves(plan, rubric, self.results);
        for student in (0..plan.entries.len()).filter(|&it| plan.entries[it].role == Role::Student)
        {
            for &(opponent, games) in &for_wins {
                let first = self.schedule.fixtures.len();
                if plan.seats().is_some() {
                    let fixtures: Vec<Fixture> = (0..games)
                        .map(|game| self.game(!self.seed, [student, opponent], game))
                        .collect();
                    self.schedule.fixtures.extend(fixtures);
                } else {
                    self.meet(0, &[student, opponent], games as u32);
                }
                self.schedule.series.insert(
                    (student, opponent, Purpose::Wins),
                    first..self.schedule.fixtures.len(),
                );
            }
            self.margins(student, &for_margin, curves.as_deref(), rubric.total());
        }
    }

    /// Each game has a seed of its own. Swapping the seats over one seed would repeat a game in which
    /// the agents hardly meet, and does not steady a lead where they start at random.
    fn game(&self, first_seed: u64, [entry, opponent]: [usize; 2], game: usize) -> Fixture {
        let count = self.plan.seats().unwrap_or(2);
        let seats = one_against_all(entry, opponent, game % count, count);
        let seed = nth_seed(first_seed, (1 << 32) + game as u64 + 1);
        let measured = self.plan.seats().map(|_| game % count);
        Fixture { measured, ..self.fixture(game / count % self.venue_keys.len(), seed, seats) }
    }

    fn add_series(&mut self, entry: usize, opponent: usize, fixtures: Vec<Fixture>) {
        let first = self.schedule.fixtures.len();
        self.schedule
            .series
            .insert((entry, opponent, Purpose::Margin), first..first + fixtures.len());
        self.schedule.fixtures.extend(fixtures);
    }

    fn references(&mut self, rubric: &Rubric, opponent: usize, games: usize) {
        let levels = rubric
            .margins_against(&self.plan.entries[opponent].name)
            .into_iter()
            .flat_map(|it| it.1);
        for level in levels {
            if let Level::Agent(name) = level
                && let Some(agent) = yardstick(self.plan, name)
                // An agent's lead over itself is 0.
                && agent != opponent
                && !self.schedule.series.contains_key(&(agent, opponent, Purpose::Margin))
            {
                let games = 0..games.next_multiple_of(self.plan.block());
                let fixtures =
                    games.map(|game| self.game(REFERENCE_SEED, [agent, opponent], game)).collect();
                self.add_series(agent, opponent, fixtures);
            }
        }
    }

    /// In a described game, each reference agent doubles its games until its score is known well.
    fn references_until_known(&mut self, rubric: &Rubric, opponent: usize, games: usize) {
        let (plan, block) = (self.plan, self.plan.block());
        let most = games.max(margin::MOST_REFERENCE_GAMES).next_multiple_of(block);
        let margins = rubric.margins_against(&plan.entries[opponent].name);
        let agent_of = |level: &Level| match level {
            Level::Agent(name) => yardstick(plan, name),
            Level::Lead(_) => None,
        };
        let first = margin::FIRST_REFERENCE_GAMES.next_multiple_of(block);
        let agents = margins.iter().flat_map(|it| it.1).filter_map(agent_of);
        let mut wanted: BTreeMap<usize, usize> = agents.map(|agent| (agent, first)).collect();
        let mut series: BTreeMap<usize, Vec<Fixture>> = BTreeMap::new();
        while !wanted.is_empty() {
            for (agent, games) in std::mem::take(&mut wanted) {
                let own = series.entry(agent).or_default();
                let more = own.len()..games;
                own.extend(more.map(|game| self.game(REFERENCE_SEED, [agent, opponent], game)));
            }
            let end = |level: &Level| match level {
                Level::Lead(lead) => Some(Mean::of(&[(0, *lead)])),
                Level::Agent(_) => {
                    let agent = agent_of(level)?;
                    mean(plan, &series[&agent], self.results, agent, f64::MAX)
                }
            };
            let ramps = margins.iter().map(|&(criterion, [from, to])| {
                Some(Ramp { criterion, from: end(from)?, to: end(to)? })
            });
            let Some(ramps) = ramps.collect::<Option<Vec<_>>>() else {
                self.schedule.more_at_most +=
                    series.values().map(|it| most - it.len()).sum::<usize>();
                break;
            };
            for (ramp, (_, levels)) in ramps.iter().zip(&margins) {
                for (end, level) in [ramp.from, ramp.to].iter().zip(levels) {
                    if let Some(agent) = agent_of(level)
                        && end.games < most
                        && !ramp.knows(end)
                    {
                        wanted.insert(agent, (2 * end.games).min(most));
                    }
                }
            }
        }
        for (agent, fixtures) in series {
            self.add_series(agent, opponent, fixtures);
        }
    }

    fn margins(
        &mut self,
        student: usize,
        opponents: &[(usize, usize)],
        curves: Option<&[Curve<'_>]>,
        total: f64,
    ) {
        let mut series: Vec<Vec<Fixture>> = vec![Vec::new(); opponents.len()];
        let extend = |series: &mut [Vec<Fixture>], games: Vec<usize>| {
            for ((fixtures, &(opponent, _)), games) in series.iter_mut().zip(opponents).zip(games) {
                let more = fixtures.len()..games;
                fixtures.extend(more.map(|game| self.game(self.seed, [student, opponent], game)));
            }
        };
        extend(
            &mut series,
            opponents.iter().map(|it| margin::first_round(it.1, self.plan.block())).collect(),
        );
        let rounds =
            if self.plan.entries[student].broken.is_none() { &margin::ROUNDS[..] } else { &[] };
        for &part in rounds {
            let next = curves.and_then(|curves| {
                let one = |(it, curve): (&Vec<Fixture>, &Curve<'_>)| {
                    mean(self.plan, it, self.results, student, curve.floor())
                };
                let means: Vec<Mean> = series.iter().zip(curves).map(one).collect::<Option<_>>()?;
                Some(margin::next_round(curves, &means, total, part, self.plan.block()))
            });
            let Some(games) = next else {
                let budget: usize = opponents.iter().map(|&(_, games)| games).sum();
                self.schedule.more_at_most +=
                    budget.saturating_sub(series.iter().map(Vec::len).sum());
                break;
            };
            extend(&mut series, games);
        }
        for (fixtures, &(opponent, _)) in series.into_iter().zip(opponents) {
            self.add_series(student, opponent, fixtures);
        }
    }
}
