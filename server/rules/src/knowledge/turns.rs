//! Following a game of turns. While the states are few, all are kept with their exact probabilities.

use std::collections::{HashMap, HashSet};

use super::{Candidate, Observation, Search};
use crate::{Fault, Move, Step, Term, Timeline, nth_combination};

/// The most candidates that are kept.
const MOST: usize = 4096;
/// The most steps in a row that a role is taken not to be told of.
const MOST_UNTOLD: usize = 256;
/// How many states that do not fit are kept for [mending](crate::State::mend).
const MISSES: usize = 48;

/// Some of the joint moves that a step may have been.
struct Options {
    joints: Vec<Vec<Option<Move>>>,
    /// Whether they are all that there are.
    is_whole: bool,
    /// The role has nothing to do, so it may not be told of the step.
    is_idle: bool,
}

/// How the state after a step stands to an observation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fit {
    Explains,
    /// The role was not told of this step, and the observation is still to come.
    Untold,
    Contradicts,
}

/// Candidates, of which no two have the same state.
#[derive(Default)]
struct Distinct {
    candidates: Vec<Candidate>,
    by_key: HashMap<u64, usize>,
}

impl Distinct {
    fn add(&mut self, world: Timeline, weight: f64) {
        let index = *self.by_key.entry(world.state.key()).or_insert(self.candidates.len());
        if index == self.candidates.len() {
            self.candidates.push(Candidate { world, weight: 0.0 });
        }
        self.candidates[index].weight += weight;
    }
}

/// What the role was last shown, before the observation at this place in its history.
fn last_percepts<'a>(history: &'a [Observation], place: usize, first: &'a [Term]) -> &'a [Term] {
    let percepts = |observation: &'a Observation| match observation {
        Observation::Step(step) => Some(&step.percepts[..]),
        Observation::Legal(..) => None,
    };
    history[..place].iter().rev().find_map(percepts).unwrap_or(first)
}

impl Search<'_> {
    /// Follows the observation at a place in the history.
    pub(super) fn follow_in_turns(
        &mut self,
        mut before: Vec<Candidate>,
        history: &[Observation],
        place: usize,
    ) -> Result<Vec<Candidate>, Fault> {
        let (observation, seen) = (&history[place], last_percepts(history, place, self.first));
        let (mut kept, mut after, mut misses) =
            (Vec::new(), Distinct::default(), Distinct::default());
        for untold in 0..MOST_UNTOLD {
            let budget = self.budget / (1 + untold / 2);
            let (mut later, tries) = (Distinct::default(), (budget / before.len().max(1)).max(4));
            for Candidate { mut world, weight } in before {
                let is_idle = self.is_idle(&mut world)?;
                if let (Observation::Legal(_, legal), false) = (observation, is_idle) {
                    kept.extend(
                        self.allows(&mut world, legal)?.then_some(Candidate { world, weight }),
                    );
                    continue;
                }
                let joints = self.options(&mut world, observation, is_idle, tries)?.joints;
                for joint in &joints {
                    let (world, fit) = self.after(&world, joint, observation, is_idle, seen)?;
                    let weight = weight / joints.len() as f64;
                    match fit {
                        Fit::Explains => after.add(world, weight),
                        Fit::Untold => later.add(world, weight),
                        Fit::Contradicts
                            if self.tells_only_news && misses.candidates.len() < MISSES =>
                        {
                            misses.add(world, weight)
                        }
                        Fit::Contradicts => {}
                    }
                }
            }
            if later.candidates.is_empty() {
                break;
            }
            // Their weights must stay comparable with those that are found already.
            let total: f64 = later.candidates.iter().map(|candidate| candidate.weight).sum();
            before = self.thin(later.candidates, MOST.min(budget / 4).max(8));
            before.iter_mut().for_each(|candidate| candidate.weight *= total);
        }
        kept.extend(after.candidates);
        if let (Observation::Step(step), true) = (observation, kept.is_empty()) {
            kept.extend(self.mended(misses.candidates, step));
        }
        Ok(self.thin(kept, MOST.min(self.budget / 4)))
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

    fn is_idle(&self, world: &mut Timeline) -> Result<bool, Fault> {
        Ok(self.tells_only_news && self.allows(world, &[Term::noop()])?)
    }

    /// Up to `most` joint moves that agree with the moves that the role knows of.
    fn options(
        &mut self,
        world: &mut Timeline,
        observation: &Observation,
        is_idle: bool,
        most: usize,
    ) -> Result<Options, Fault> {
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
    fn after(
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

    /// Searches from the start, depth first and in random order, for states that fit the whole history.
    pub(super) fn start_again_in_turns(
        &mut self,
        start: &Timeline,
        history: &[Observation],
    ) -> Result<Vec<Candidate>, Fault> {
        const WANTED: usize = 32;
        const WIDEST: usize = 512;
        let (mut found, mut dead_ends) = (Vec::new(), HashSet::new());
        let mut steps_left = 16 * self.budget;
        // Each state on the way, with how much of the history it fits and the joint moves still to try.
        let mut path: Vec<(Timeline, usize, Options)> = Vec::new();
        let mut next = None;
        while steps_left > 0 && found.len() < WANTED {
            steps_left -= 1;
            if path.is_empty() && next.is_none() {
                next = Some((start.clone(), 0));
            }
            match next.take() {
                Some((world, depth)) if dead_ends.contains(&(world.state.key(), depth)) => {}
                Some((mut world, depth)) => match history.get(depth) {
                    None => {
                        found.push(Candidate { world, weight: 1.0 });
                        path.clear();
                    }
                    Some(observation) => match (observation, self.is_idle(&mut world)?) {
                        (Observation::Legal(_, legal), false) => {
                            next = self.allows(&mut world, legal)?.then_some((world, depth + 1));
                        }
                        (_, is_idle) => {
                            let mut options =
                                self.options(&mut world, observation, is_idle, WIDEST)?;
                            self.chance.shuffle(&mut options.joints);
                            path.push((world, depth, options));
                        }
                    },
                },
                None => {
                    let Some((world, depth, options)) = path.last_mut() else { continue };
                    let Some(joint) = options.joints.pop() else {
                        dead_ends.extend(options.is_whole.then(|| (world.state.key(), *depth)));
                        path.pop();
                        continue;
                    };
                    let seen = last_percepts(history, *depth, self.first);
                    next =
                        match self.after(world, &joint, &history[*depth], options.is_idle, seen)? {
                            (world, Fit::Explains) => Some((world, *depth + 1)),
                            (world, Fit::Untold) => Some((world, *depth)),
                            (_, Fit::Contradicts) => None,
                        };
                }
            }
        }
        Ok(found)
    }
}
