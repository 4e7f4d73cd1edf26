//! Following a game in real time.
//!
//! With hidden information, each candidate makes up events that the role would not have noticed, and
//! then looks for one that explains what it did notice, at just that moment.

use super::{Candidate, Observation, Search};
use crate::{Event, Fault, Step, Term, Time, Timeline};

/// How many candidates are kept, with hidden information.
const MOST: usize = 48;
/// The most events that are made up between two observations, and within the moment of one.
const MOST_UNNOTICED: usize = 400;
const MOST_AT_ONCE: usize = 64;

impl Search<'_> {
    /// `hindsight` has the moments of the events that the role is known to notice from here on.
    pub(super) fn follow_in_real_time(
        &mut self,
        before: Vec<Candidate>,
        observation: &Observation,
        hindsight: &[Time],
    ) -> Result<Vec<Candidate>, Fault> {
        let Some(first) = before.first() else { return Ok(before) };
        if !first.world.rules().nature().is_hidden {
            return before.into_iter().map(|known| follow_openly(known, observation)).collect();
        }
        let mut after = Vec::new();
        for Candidate { world, weight } in
            before.iter().cycle().take(MOST.next_multiple_of(before.len()))
        {
            let followed = self.follow_secretly(world.clone(), observation, hindsight)?;
            after.extend(followed.map(|world| Candidate { world, weight: *weight }));
        }
        Ok(self.thin(after, MOST))
    }

    pub(super) fn follow_again_in_real_time(
        &mut self,
        before: &[Candidate],
        history: &[Observation],
    ) -> Result<Vec<Candidate>, Fault> {
        // This costs as much as following it did at first, so a long history has to do without.
        if history.len() > self.budget / 4 {
            return Ok(Vec::new());
        }
        let moment = |observation: &Observation| match observation {
            Observation::Step(step) if step.moves.is_empty() => step.time,
            _ => None,
        };
        let hindsight: Vec<Time> = history.iter().filter_map(moment).collect();
        for _ in 0..(2 * self.budget / (MOST * history.len().max(1))).clamp(1, 16) {
            let after = history.iter().try_fold(before.to_vec(), |before, observation| {
                self.follow_in_real_time(before, observation, &hindsight)
            })?;
            if !after.is_empty() {
                return Ok(after);
            }
        }
        Ok(Vec::new())
    }

    fn follow_secretly(
        &mut self,
        mut world: Timeline,
        observation: &Observation,
        hindsight: &[Time],
    ) -> Result<Option<Timeline>, Fault> {
        let (Observation::Step(Step { time, .. }) | Observation::Legal(time, _)) = observation;
        let time = time.unwrap_or_default();
        if !self.pass_unnoticed(&mut world, time, hindsight)? {
            return Ok(None);
        }
        for _ in 0..MOST_AT_ONCE {
            let mut unnoticed = None;
            if let Observation::Legal(_, legal) = observation
                && world.state.next_expiry() > Time::ZERO
                && world.now() == time
            {
                // A role is asked only after all that is due in the same instant.
                world.draw(self.chance)?;
                if world.due() == time {
                    if world.advance(time)?.has_happened() && self.is_noticed(&mut world)? {
                        break;
                    }
                    continue;
                }
                if self.allows(&mut world, legal)? {
                    return Ok(Some(world));
                }
            }
            for (mover, plan) in self.explanations(&mut world, observation)? {
                let mut after = world.clone();
                for (index, role) in world.rules().roles().iter().enumerate() {
                    // What chance has drawn for later still comes, so a long silence is evidence.
                    if !role.is_chance || world.plan_of(index).is_some_and(|(at, _)| *at <= time) {
                        after.plan(index, None);
                    }
                }
                after.plan(mover, plan.map(|what| (time, what)));
                let event = after.advance(time)?;
                let is_own = event.moves[self.role].is_some();
                let is_told =
                    event.has_happened() && (is_own || after.state.has_noticed(self.role));
                if after.state.is_over()? {
                    continue;
                }
                if let Observation::Step(step) = observation
                    && is_told
                    && is_own != step.moves.is_empty()
                    && after.state.percepts(self.role) == step.percepts
                {
                    return Ok(Some(after));
                }
                if !is_told && event.refused.is_empty() {
                    unnoticed = unnoticed.or(Some(after));
                }
            }
            let Some(after) = unnoticed else { break };
            world = after;
        }
        Ok(None)
    }

    /// What may have happened at the moment of an observation, in random order: a role's move, or with
    /// `None` only the passing of time.
    fn explanations(
        &mut self,
        world: &mut Timeline,
        observation: &Observation,
    ) -> Result<Vec<(usize, Option<Term>)>, Fault> {
        let (Observation::Step(Step { time, .. }) | Observation::Legal(time, _)) = observation;
        let time = time.unwrap_or_default();
        if world.next_expiry() == time || world.now() < time {
            return Ok(vec![(self.role, None)]);
        }
        let mut moves = Vec::new();
        for role in (0..world.rules().roles().len()).filter(|&role| role != self.role) {
            moves.extend(world.state.legal_terms(role)?.into_iter().map(|what| (role, Some(what))));
        }
        self.chance.shuffle(&mut moves);
        moves.truncate(self.budget / MOST + 8);
        if let Observation::Step(step) = observation {
            moves.splice(..0, step.moves.iter().map(|(_, own)| (self.role, Some(own.clone()))));
        }
        Ok(moves)
    }

    /// Plays events before a moment that the role would not notice. Returns `false` if it would have had
    /// to notice one.
    fn pass_unnoticed(
        &mut self,
        world: &mut Timeline,
        until: Time,
        hindsight: &[Time],
    ) -> Result<bool, Fault> {
        let rules = world.rules().clone();
        for rival in rules.players().into_iter().filter(|&role| role != self.role) {
            // Half of the time its move comes too late to count.
            let delay = Time(self.chance.word() % (2 * (until - world.now()).0 + 1));
            let mut legal = world.state.legal_terms(rival)?;
            self.chance.shuffle(&mut legal);
            world.plan(
                rival,
                legal.pop().filter(|_| until > world.now()).map(|what| (world.now() + delay, what)),
            );
        }
        for _ in 0..MOST_UNNOTICED {
            if world.now() < until {
                world.draw(self.chance)?;
            }
            if world.due() >= until {
                return Ok(true);
            }
            let mut after = world.clone();
            let mut event = after.advance(until)?;
            if let Some(at) = self.fitting_moment(world, &after, &event, until, hindsight) {
                after = world.clone();
                for (role, made) in event.moves.into_iter().enumerate() {
                    after.plan(role, made.map(|made| (at, made)));
                }
                event = after.advance(until)?;
            }
            let is_by_a_rival = |role: &usize| event.moves[*role].is_some();
            match rules.players().into_iter().find(is_by_a_rival) {
                _ if !(event.has_happened() && self.is_noticed(&mut after)?) => *world = after,
                // A rival may wait as long as it likes, so that move has not been made yet.
                Some(rival) => world.plan(rival, None),
                None => return Ok(false),
            }
        }
        Ok(false)
    }

    fn is_noticed(&self, after: &mut Timeline) -> Result<bool, Fault> {
        Ok(after.state.has_noticed(self.role) || after.state.is_over()?)
    }

    /// A made-up move at a random moment would never start a fact that expires just when the role notices
    /// something. This is mostly a moment at which it would, if there is one.
    fn fitting_moment(
        &mut self,
        before: &Timeline,
        after: &Timeline,
        event: &Event,
        until: Time,
        hindsight: &[Time],
    ) -> Option<Time> {
        if hindsight.is_empty() || event.is_expiry || self.chance.below(4) == 0 {
            return None;
        }
        let (old, room) = (before.state.lifetimes(), before.now()..until.min(before.next_expiry()));
        let mut moments = Vec::new();
        for left in after.state.lifetimes() {
            if !old.contains(&(left + (after.now() - before.now()))) {
                let later = hindsight.iter().filter(|&&noticed| noticed >= left.max(until));
                moments.extend(later.map(|&noticed| noticed - left).filter(|at| room.contains(at)));
            }
        }
        self.chance.pick(&moments)
    }
}

/// With nothing hidden, the role is told of every event.
fn follow_openly(mut known: Candidate, observation: &Observation) -> Result<Candidate, Fault> {
    let (Observation::Step(Step { time, .. }) | Observation::Legal(time, _)) = observation;
    let (time, rules) = (time.unwrap_or_default(), known.world.rules().clone());
    if let Observation::Step(step) = observation {
        for (role, mover) in rules.roles().iter().enumerate() {
            known.world.plan(role, step.move_of(&mover.name).map(|made| (time, made.clone())));
        }
    }
    known.world.advance(time)?;
    Ok(known)
}
