//! The states that a game may be in, for all that one role has been told.
//!
//! It is made from that role's messages alone, so nothing that comes of it can give away a secret.
//! The other roles are taken to move uniformly at random.

mod from_start;
mod real_time;
mod steps;
mod turns;

use std::{collections::VecDeque, sync::Arc};

use crate::{Chance, Fault, Rules, Step, Term, Time, Timeline, Update};

/// How many observations a role can go back in real time, when no candidate fits the last.
const REMEMBERED: usize = 32;

/// One thing that the role was told.
enum Observation {
    Step(Step),
    /// Its legal moves, and in real time the moment at which it had them.
    Legal(Option<Time>, Vec<Term>),
}

impl Observation {
    fn step(&self) -> Option<&Step> {
        if let Self::Step(step) = self { Some(step) } else { None }
    }
}

/// A state that agrees with the observations so far, with how likely it is beside the others.
#[derive(Clone)]
struct Candidate {
    world: Timeline,
    weight: f64,
}

/// What one role knows.
pub struct Knowledge {
    start: Timeline,
    role: usize,
    history: Vec<Observation>,
    /// How much of the history the candidates have followed.
    followed: usize,
    candidates: Vec<Candidate>,
    /// In real time, the candidates before each of the last few observations, with its place.
    earlier: VecDeque<(usize, Vec<Candidate>)>,
    /// The last place in the history at which several states became one, with that one.
    settled: Option<(usize, Candidate)>,
    chance: Chance,
    /// How many steps following one observation may take.
    budget: usize,
    /// The same for searching from the start, in turns.
    restart_budget: usize,
}

impl Knowledge {
    /// Before the first message. Following one step may take about `effort` nanoseconds.
    pub fn new(rules: &Arc<dyn Rules>, seed: u64, effort: u64) -> Result<Self, Fault> {
        const FEWEST_STEPS: usize = 200;
        let mut state = rules.start_for_search()?;
        let steps = (effort / state.step_cost()?.max(1024)) as usize;
        let budget = steps.max(FEWEST_STEPS);
        let restart_budget =
            if rules.nature().tells_only_news { budget.max(4 * steps) } else { 16 * budget };
        let start = Timeline::new(rules.clone(), state, Time::ZERO);
        let candidates = vec![Candidate { world: start.clone(), weight: 1.0 }];
        let chance = Chance::new(seed, 0);
        Ok(Self {
            start,
            role: 0,
            history: Vec::new(),
            followed: 0,
            candidates,
            earlier: VecDeque::new(),
            settled: None,
            chance,
            budget,
            restart_budget,
        })
    }

    /// The role's index.
    pub fn role(&self) -> usize {
        self.role
    }

    fn rules(&self) -> &Arc<dyn Rules> {
        self.start.rules()
    }

    /// Takes in a message. The work is left until a state is wanted.
    pub fn hear(&mut self, update: &Update) {
        if let Some(introduction) = &update.introduction {
            self.role = self.rules().role(&introduction.role).unwrap_or_default();
        }
        let steps = update.steps.iter().filter(|step| step.number > 0);
        self.history.extend(steps.cloned().map(Observation::Step));
        // A game manager of the GGP protocol sends no legal moves.
        if update.time.is_some() || !update.legal.is_empty() {
            self.history.push(Observation::Legal(update.time, update.legal.clone()));
        }
    }

    /// A state drawn from those that agree with every message, or `None` if none has been found.
    pub fn sample(&mut self) -> Result<Option<Timeline>, Fault> {
        self.catch_up()?;
        let total: f64 = self.candidates.iter().map(|candidate| candidate.weight).sum();
        let mut left = total * uniform(&mut self.chance);
        let is_drawn = |candidate: &&Candidate| {
            left -= candidate.weight;
            left < 0.0
        };
        let drawn = self.candidates.iter().find(is_drawn).or(self.candidates.last());
        Ok(drawn.map(|candidate| candidate.world.clone()))
    }

    fn catch_up(&mut self) -> Result<(), Fault> {
        if self.followed == self.history.len() {
            return Ok(());
        }
        let (nature, history) = (self.rules().nature(), &self.history);
        let (role, budget, tells_only_news) = (self.role, self.budget, nature.tells_only_news);
        let first = if tells_only_news { self.start.state.percepts(role) } else { Vec::new() };
        let mut search =
            Search { role, chance: &mut self.chance, budget, tells_only_news, first: &first };
        let mut unread = std::mem::replace(&mut self.followed, history.len());
        if tells_only_news && !nature.is_real_time {
            let before = std::mem::take(&mut self.candidates);
            self.candidates = search.follow_news(before, &mut self.settled, history, unread)?;
            unread = history.len();
        }
        for (place, observation) in history.iter().enumerate().skip(unread) {
            let before = std::mem::take(&mut self.candidates);
            if nature.is_real_time && nature.is_hidden && !before.is_empty() {
                self.earlier.push_front((place, before.clone()));
                self.earlier.truncate(REMEMBERED);
            }
            self.candidates = match nature.is_real_time {
                true => search.follow_in_real_time(before, observation, &[])?,
                false => search.follow_in_turns(before, history, place)?.0,
            };
        }
        if !self.candidates.is_empty() {
            return Ok(());
        }
        if !nature.is_real_time {
            self.candidates =
                search.start_again_in_turns(&self.start, history, self.restart_budget)?;
            return Ok(());
        }
        // Going back a little is cheap, and mostly enough.
        let first = (0, vec![Candidate { world: self.start.clone(), weight: 1.0 }]);
        let points =
            [3, 7, 15, REMEMBERED - 1].into_iter().filter_map(|back| self.earlier.get(back));
        for (place, before) in points.chain([&first]) {
            self.candidates = search.follow_again_in_real_time(before, &history[*place..])?;
            if !self.candidates.is_empty() {
                break;
            }
        }
        Ok(())
    }
}

/// The means of finding candidates.
struct Search<'a> {
    role: usize,
    chance: &'a mut Chance,
    budget: usize,
    tells_only_news: bool,
    /// The role's percepts at the start.
    first: &'a [Term],
}

impl Search<'_> {
    /// Whether the game goes on in a state, with these legal moves for the role.
    fn allows(&self, world: &mut Timeline, legal: &[Term]) -> Result<bool, Fault> {
        Ok(!world.state.is_over()? && world.state.legal_terms(self.role)? == legal)
    }

    /// At most `most` candidates that stand for all of them, with weights that add up to 1.
    fn thin(&mut self, mut candidates: Vec<Candidate>, most: usize) -> Vec<Candidate> {
        let total: f64 = candidates.iter().map(|candidate| candidate.weight).sum();
        candidates.iter_mut().for_each(|candidate| candidate.weight /= total);
        if candidates.len() <= most {
            return candidates;
        }
        // Each is kept with as many of some evenly spaced marks as fall on it.
        self.chance.shuffle(&mut candidates);
        let mut reach = uniform(self.chance);
        candidates.retain_mut(|candidate| {
            reach += candidate.weight * most as f64;
            let marks = reach.floor();
            (reach, candidate.weight) = (reach - marks, marks / most as f64);
            marks > 0.0
        });
        candidates
    }
}

fn uniform(chance: &mut Chance) -> f64 {
    (chance.word() >> 11) as f64 / (1_u64 << 53) as f64
}
