//! Finding states again in a game of turns, when no candidate is left.

use std::collections::HashSet;

use super::{
    Candidate, Observation, Search,
    steps::{Fit, Options},
    turns::last_percepts,
};
use crate::{Fault, Timeline};

impl Search<'_> {
    /// Searches from the start, depth first and in random order, for states that fit the whole history.
    pub(super) fn start_again_in_turns(
        &mut self,
        start: &Timeline,
        history: &[Observation],
        mut steps_left: usize,
    ) -> Result<Vec<Candidate>, Fault> {
        const WANTED: usize = 32;
        const WIDEST: usize = 512;
        let (mut found, mut dead_ends) = (Vec::new(), HashSet::new());
        let (mut starts, mut failures) = (0_u64, 0_u64);
        // Each state on the way, with how much of the history it fits and the joint moves still to try.
        let mut path: Vec<(Timeline, usize, Options)> = Vec::new();
        let mut next = None;
        while steps_left > 0 && found.len() < WANTED {
            steps_left -= 1;
            // What chance has hidden early on may be wrong, and then no later move can put it right. So
            // most descents give up soon, and a few are far more patient.
            if self.tells_only_news && failures > 1 << starts.trailing_zeros().min(32) {
                path.clear();
            }
            if path.is_empty() && next.is_none() {
                (starts, failures) = (starts + 1, 0);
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
                            (_, Fit::Contradicts) => {
                                failures += u64::from(!options.is_idle);
                                None
                            }
                        };
                }
            }
        }
        Ok(found)
    }
}
