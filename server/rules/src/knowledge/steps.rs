//! The steps from some candidates that fit one observation, in a game of turns.

use std::collections::{HashMap, HashSet};

use super::{Candidate, Observation, Search};
use crate::{Fault, Move, Step, Term, Timeline, nth_combination};

/// How many states that do not fit are kept for [mending](crate::State::mend).
pub(super) const MISSES: usize = 48;
/// The least budget for one observation among many. It is enough to try each card of a deck.
pub(super) const FEWEST_STEPS: usize = 96;
/// From how many candidates a rare joint move is sought, and how many such moves there may be.
const SEARCHED_WIDELY: usize = 3;
const MOST_RARE: usize = 2;

/// Some of the joint moves that a step may have been.
pub(super) struct Options {
    pub joints: Vec<Vec<Option<Move>>>,
    /// Whether they are all that there are.
    pub is_whole: bool,
    /// The role has nothing to do, so it may not be told of the step.
    pub is_idle: bool,
}

/// How the state after a step stands to an observation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Explains,
    /// The role was not told of this step, and the observation is still to come.
    Untold,
    Contradicts,
}

/// Candidates, of which no two have the same state.
#[derive(Default)]
pub(super) struct Distinct {
    pub candidates: Vec<Candidate>,
    by_key: HashMap<u64, usize>,
}

impl Distinct {
    pub(super) fn add(&mut self, world: Timeline, weight: f64) {
        let index = *self.by_key.entry(world.state.key()).or_insert(self.candidates.len());
        if index == self.candidates.len() {
            self.candidates.push(Candidate { world, weight: 0.0 });
        }
        self.candidates[index].weight += weight;
    }
}

/// Each role's moves that agree with those that the role knows of.
fn move_lists(
    world: &mut Timeline,
    observation: &Observation,
    is_idle: bool,
) -> Result<Vec<Vec<Move>>, Fault> {
    let step = observation.step().filter(|_| !is_idle);
    let rules = world.rules().clone();
    let mut lists = vec![Vec::new(); rules.roles().len()];
    if !world.state.is_over()? {
        for (role, list) in lists.iter_mut().enumerate() {
            match step.and_then(|step| step.move_of(&rules.roles()[role].name)) {
                Some(made) => list.extend(world.state.find_move(role, made)?),
                None => world.state.legal(role, list)?,
            }
        }
    }
    Ok(lists)
}

/// What the steps from some candidates have come to.
#[derive(Default)]
pub(super) struct Found {
    /// The candidates that have these legal moves, with no step.
    pub kept: Vec<Candidate>,
    pub explaining: Distinct,
    pub untold: Distinct,
    pub misses: Distinct,
    /// The joint move of each step that explains the observation.
    pub hits: Vec<Vec<Option<Move>>>,
    /// Whether some joint moves were not tried.
    is_partial: bool,
}

/// Which joint moves are tried from each candidate.
#[derive(Clone, Copy)]
enum Tries<'a> {
    UpTo(usize),
    These(&'a [Vec<Option<Move>>]),
}

impl Search<'_> {
    /// Only one of the cards in a deck explains the one that the role was dealt. Few candidates would
    /// draw it by luck, so a rare joint move that fits one of them is tried in all.
    pub(super) fn steps_that_fit(
        &mut self,
        before: &mut [Candidate],
        observation: &Observation,
        seen: &[Term],
        tries: usize,
    ) -> Result<Found, Fault> {
        let mut found = self.steps(before, observation, seen, Tries::UpTo(tries))?;
        let is_hard = |found: &Found| {
            found.is_partial && found.kept.is_empty() && found.untold.candidates.is_empty()
        };
        if !self.tells_only_news || !is_hard(&found) {
            return Ok(found);
        }
        let mut hits = found.hits.clone();
        for candidate in before.chunks_mut(1).take(SEARCHED_WIDELY) {
            if hits.is_empty() {
                hits = self.steps(candidate, observation, seen, Tries::UpTo(FEWEST_STEPS))?.hits;
            }
        }
        let mut known = HashSet::new();
        hits.retain(|joint| known.insert(joint.clone()));
        if (1..=MOST_RARE).contains(&hits.len()) {
            let misses = found.misses;
            found = Found { misses, ..self.steps(before, observation, seen, Tries::These(&hits))? };
        }
        Ok(found)
    }

    /// One step from each candidate.
    fn steps(
        &mut self,
        before: &mut [Candidate],
        observation: &Observation,
        seen: &[Term],
        tries: Tries<'_>,
    ) -> Result<Found, Fault> {
        let mut found = Found::default();
        for candidate in before {
            let is_idle = self.is_idle(&mut candidate.world)?;
            if let (Observation::Legal(_, legal), false) = (observation, is_idle) {
                if self.allows(&mut candidate.world, legal)? {
                    found.kept.push(candidate.clone());
                }
                continue;
            }
            let (joints, among) = match tries {
                Tries::UpTo(most) => {
                    let options = self.options(&mut candidate.world, observation, is_idle, most)?;
                    found.is_partial |= !options.is_whole;
                    let among = options.joints.len() as f64;
                    (options.joints, among)
                }
                Tries::These(joints) => {
                    let lists = move_lists(&mut candidate.world, observation, is_idle)?;
                    let is_legal = |joint: &&Vec<Option<Move>>| {
                        lists.iter().zip(joint.iter().flatten()).all(|(list, it)| list.contains(it))
                    };
                    let among = lists.iter().map(|list| list.len() as f64).product();
                    (joints.iter().filter(is_legal).cloned().collect(), among)
                }
            };
            for joint in joints {
                let (world, fit) =
                    self.after(&candidate.world, &joint, observation, is_idle, seen)?;
                let weight = candidate.weight / among;
                match fit {
                    Fit::Explains => {
                        found.explaining.add(world, weight);
                        found.hits.push(joint);
                    }
                    Fit::Untold => found.untold.add(world, weight),
                    Fit::Contradicts
                        if self.tells_only_news && found.misses.candidates.len() < MISSES =>
                    {
                        found.misses.add(world, weight)
                    }
                    Fit::Contradicts => {}
                }
            }
        }
        Ok(found)
    }

    pub(super) fn is_idle(&self, world: &mut Timeline) -> Result<bool, Fault> {
        Ok(self.tells_only_news && self.allows(world, &[Term::noop()])?)
    }

    /// Up to `most` joint moves that agree with the moves that the role knows of.
    pub(super) fn options(
        &mut self,
        world: &mut Timeline,
        observation: &Observation,
        is_idle: bool,
        most: usize,
    ) -> Result<Options, Fault> {
        let lists = move_lists(world, observation, is_idle)?;
        let is_whole = nth_combination(&lists, most).is_none();
        let joints = match is_whole {
            true => (0..most).map_while(|number| nth_combination(&lists, number)).collect(),
            false => (0..most)
                .map(|_| lists.iter().map(|list| self.chance.pick(list)).collect())
                .collect(),
        };
        Ok(Options { joints, is_whole, is_idle })
    }

    /// The state after a joint move. `seen` is what the role was shown before.
    pub(super) fn after(
        &self,
        world: &Timeline,
        joint: &[Option<Move>],
        observation: &Observation,
        is_idle: bool,
        seen: &[Term],
    ) -> Result<(Timeline, Fit), Fault> {
        let mut world = world.clone();
        world.state.step(joint)?;
        let percepts = world.state.percepts(self.role);
        let has_the_move =
            |step: &Step| !is_idle || step.moves.iter().all(|(_, made)| made.is_noop());
        let fit = match observation.step() {
            _ if is_idle && percepts == seen => Fit::Untold,
            Some(step) if percepts == step.percepts && has_the_move(step) => Fit::Explains,
            _ => Fit::Contradicts,
        };
        Ok((world, fit))
    }
}
