//! Following a game of turns. While the states are few, all are kept with their exact probabilities.

use super::{
    Candidate, Observation, Search,
    steps::{Distinct, FEWEST_STEPS, MISSES},
};
use crate::{Fault, Step, Term};

/// The most candidates that are kept.
const MOST: usize = 4096;
/// The most steps in a row that a role is taken not to be told of.
const MOST_UNTOLD: usize = 256;
/// How often a round is followed again before one move, and how many observations it may have.
const MOST_ATTEMPTS: usize = 3;
const LONGEST_ROUND: usize = 96;

/// What the role was last shown, before the observation at this place in its history.
pub(super) fn last_percepts<'a>(
    history: &'a [Observation],
    place: usize,
    first: &'a [Term],
) -> &'a [Term] {
    let percepts = |observation: &'a Observation| match observation {
        Observation::Step(step) => Some(&step.percepts[..]),
        Observation::Legal(..) => None,
    };
    history[..place].iter().rev().find_map(percepts).unwrap_or(first)
}

impl Search<'_> {
    /// Follows the history from a place on, for a role that is told only news. If no candidate is left, it
    /// tries again from the last place at which the state was settled, such as the start of a round.
    pub(super) fn follow_news(
        &mut self,
        mut candidates: Vec<Candidate>,
        settled: &mut Option<(usize, Candidate)>,
        history: &[Observation],
        mut place: usize,
    ) -> Result<Vec<Candidate>, Fault> {
        // A deal is many observations, and all of them come before one move.
        let (budget, unread) = (self.budget, history[place..].iter().filter_map(Observation::step));
        self.budget = (budget / unread.count().max(1)).clamp(FEWEST_STEPS.min(budget), budget);
        let mut attempts = 0;
        while place < history.len() && !candidates.is_empty() {
            let has_merged;
            (candidates, has_merged) = self.follow_in_turns(candidates, history, place)?;
            place += 1;
            if has_merged {
                *settled = Some((place, candidates[0].clone()));
            } else if candidates.is_empty()
                && let Some((from, state)) = settled.take()
                && attempts < MOST_ATTEMPTS
                && place - from <= LONGEST_ROUND
            {
                (candidates, place, attempts) = (vec![state.clone()], from, attempts + 1);
                *settled = Some((from, state));
            }
        }
        self.budget = budget;
        Ok(candidates)
    }

    /// Follows the observation at a place in the history. Also tells whether several states became one.
    pub(super) fn follow_in_turns(
        &mut self,
        mut before: Vec<Candidate>,
        history: &[Observation],
        place: usize,
    ) -> Result<(Vec<Candidate>, bool), Fault> {
        let (observation, seen) = (&history[place], last_percepts(history, place, self.first));
        let (mut kept, mut after, mut misses, mut hits) =
            (Vec::new(), Distinct::default(), Vec::new(), 0);
        for untold in 0..MOST_UNTOLD {
            let budget = self.budget / (1 + untold / 2);
            let tries = (budget / before.len().max(1)).max(4);
            let found = self.steps_that_fit(&mut before, observation, seen, tries)?;
            kept.extend(found.kept);
            found.explaining.candidates.into_iter().for_each(|it| after.add(it.world, it.weight));
            misses.extend(found.misses.candidates.into_iter().take(MISSES - misses.len()));
            hits += found.hits.len();
            let later = found.untold.candidates;
            if later.is_empty() {
                break;
            }
            // Their weights must stay comparable with those that are found already.
            let total: f64 = later.iter().map(|candidate| candidate.weight).sum();
            before = self.thin(later, MOST.min(budget / 4).max(8));
            before.iter_mut().for_each(|candidate| candidate.weight *= total);
        }
        kept.extend(after.candidates);
        let mut has_merged = hits > 1 && kept.len() == 1;
        if let (Observation::Step(step), true) = (observation, kept.is_empty()) {
            kept.extend(self.mended(misses, step));
            has_merged = !kept.is_empty();
        }
        Ok((self.thin(kept, MOST.min(self.budget / 4)), has_merged))
    }

    /// When cards are shown and then gathered up, no candidate has had the right ones, but it no longer
    /// matters. That is so if different states become one, once they take in what the role was shown.
    fn mended(&self, misses: Vec<Candidate>, step: &Step) -> Option<Candidate> {
        let (mut mended, mut count) = (Distinct::default(), 0);
        for Candidate { mut world, weight } in misses {
            // The state is only a guess, so a fault in it is not one of the rules.
            let is_mended = world.state.mend(self.role, &step.percepts).is_ok();
            if is_mended
                && world.state.percepts(self.role) == step.percepts
                && world.state.is_over().is_ok_and(|is_over| !is_over)
            {
                mended.add(world, weight);
                count += 1;
            }
        }
        mended.candidates.pop().filter(|_| count > 1 && mended.candidates.is_empty())
    }
}
