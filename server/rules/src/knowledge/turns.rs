//! Following a game of turns. While the states are few, all are kept with their exact probabilities.

use std::collections::{HashMap, HashSet};

use super::{Candidate, Observation, Search};
use crate::{Fault, Move, Step, Timeline, nth_combination};

/// The most candidates that are kept.
const MOST: usize = 4096;

/// Some of the joint moves that a step may have been.
struct Options {
    joints: Vec<Vec<Option<Move>>>,
    /// Whether they are all that there are.
    is_whole: bool,
}

impl Search<'_> {
    pub(super) fn follow_in_turns(
        &mut self,
        before: Vec<Candidate>,
        observation: &Observation,
    ) -> Result<Vec<Candidate>, Fault> {
        let (mut after, mut by_key) = (Vec::<Candidate>::new(), HashMap::new());
        let tries = (self.budget / before.len().max(1)).max(4);
        for Candidate { mut world, weight } in before {
            let step = match observation {
                Observation::Step(step) => step,
                Observation::Legal(_, legal) => {
                    after.extend(
                        self.allows(&mut world, legal)?.then_some(Candidate { world, weight }),
                    );
                    continue;
                }
            };
            let joints = self.options(&mut world, step, tries)?.joints;
            for joint in &joints {
                let Some(world) = self.after(&world, joint, step)? else { continue };
                let index = *by_key.entry(world.state.key()).or_insert(after.len());
                if index == after.len() {
                    after.push(Candidate { world, weight: 0.0 });
                }
                after[index].weight += weight / joints.len() as f64;
            }
        }
        Ok(self.thin(after, MOST.min(self.budget / 4)))
    }

    /// Up to `most` joint moves that agree with the moves that the role knows of.
    fn options(
        &mut self,
        world: &mut Timeline,
        step: &Step,
        most: usize,
    ) -> Result<Options, Fault> {
        let rules = world.rules().clone();
        let mut lists = vec![Vec::new(); rules.roles().len()];
        if !world.state.is_over()? {
            for (role, list) in lists.iter_mut().enumerate() {
                match step.move_of(&rules.roles()[role].name) {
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
        Ok(Options { joints, is_whole })
    }

    /// The state after a joint move, if that shows the role what it was shown.
    fn after(
        &self,
        world: &Timeline,
        joint: &[Option<Move>],
        step: &Step,
    ) -> Result<Option<Timeline>, Fault> {
        let mut world = world.clone();
        world.state.step(joint)?;
        Ok((world.state.percepts(self.role) == step.percepts).then_some(world))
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
                    Some(Observation::Legal(_, legal)) => {
                        next = self.allows(&mut world, legal)?.then_some((world, depth + 1));
                    }
                    Some(Observation::Step(step)) => {
                        let mut options = self.options(&mut world, step, WIDEST)?;
                        self.chance.shuffle(&mut options.joints);
                        path.push((world, depth, options));
                    }
                },
                None => {
                    let Some((world, depth, options)) = path.last_mut() else { continue };
                    match (options.joints.pop(), &history[*depth]) {
                        (Some(joint), Observation::Step(step)) => {
                            next =
                                self.after(world, &joint, step)?.map(|world| (world, *depth + 1));
                        }
                        _ => {
                            dead_ends.extend(options.is_whole.then(|| (world.state.key(), *depth)));
                            path.pop();
                        }
                    }
                }
            }
        }
        Ok(found)
    }
}
