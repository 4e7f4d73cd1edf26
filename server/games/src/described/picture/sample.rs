//! Random games, to find out which facts and percepts the rules can make.
//!
//! The work is counted and not timed, so a game is drawn in the same way on every machine.

use std::{collections::HashMap, sync::Arc};

use arena_rules::{Chance, Fault, Move, Rules, State, Term, Time, Timeline};

/// About how many nanoseconds the games may take.
const EFFORT: u64 = 250_000_000;
const MOST_STEPS: u64 = 3000;
/// The games stop once their later half, and this many steps more, have brought no new fact.
const PATIENCE: usize = 300;
const LONGEST_GAME: u64 = 400;
/// The games stop once they have made this many terms, counting repeats.
const MOST_TERMS: usize = 200_000;

/// Some sets of terms.
#[derive(Default)]
pub(super) struct Sample {
    /// Each term, with its number.
    pub terms: HashMap<Term, usize>,
    /// Some of the sets, as such numbers.
    pub states: Vec<Vec<usize>>,
    sets_seen: usize,
    terms_seen: usize,
    /// How many sets had been seen when the last new term came.
    last_news: usize,
}

impl Sample {
    pub fn add(&mut self, terms: Vec<Term>) {
        self.terms_seen += terms.len();
        let known = self.terms.len();
        let number = |term| {
            let next = self.terms.len();
            *self.terms.entry(term).or_insert(next)
        };
        let state = terms.into_iter().take(MOST_TERMS).map(number).collect();
        // The step is a prime, so that it does not keep to one phase of a game.
        if self.sets_seen < 100 || self.sets_seen.is_multiple_of(13) {
            self.states.push(state);
        }
        self.sets_seen += 1;
        if self.terms.len() > known {
            self.last_news = self.sets_seen;
        }
    }
}

#[derive(Default)]
pub(super) struct Explorer {
    pub facts: Sample,
    pub percepts: Sample,
    times_played: HashMap<Move, u32>,
    steps_left: u64,
}

impl Explorer {
    /// A fault only ends the exploring. It is reported if a match meets it.
    pub fn explore(rules: &Arc<dyn Rules>) -> Self {
        let mut explorer = Self::default();
        let _ = explorer.play_games(rules);
        explorer
    }

    fn play_games(&mut self, rules: &Arc<dyn Rules>) -> Result<(), Fault> {
        let mut start = Timeline::new(rules.clone(), rules.start()?, Time::ZERO).in_turns();
        self.look(&**rules, &*start);
        if self.has_enough() {
            return Ok(());
        }
        self.steps_left = (EFFORT / start.step_cost()?.max(1)).min(MOST_STEPS);
        let mut chance = Chance::new(0, 0);
        for game in 0..MOST_STEPS {
            if self.steps_left == 0 || self.has_enough() {
                break;
            }
            self.steps_left -= 1;
            self.play(&**rules, &mut *start.fork(), game % 2 == 0, &mut chance)?;
        }
        Ok(())
    }

    /// A `curious` game picks the moves that have been played least, and so gets to the far corners.
    fn play(
        &mut self,
        rules: &dyn Rules,
        state: &mut dyn State,
        curious: bool,
        chance: &mut Chance,
    ) -> Result<(), Fault> {
        let mut legal = Vec::new();
        for _ in 0..LONGEST_GAME.min(self.steps_left) {
            if self.has_enough() || state.is_over()? {
                break;
            }
            let mut joint = Vec::new();
            for role in 0..rules.roles().len() {
                state.legal(role, &mut legal)?;
                let times = |made: &Move| self.times_played.get(made).copied().unwrap_or(0);
                let least = legal.iter().map(times).min();
                legal.retain(|made| !curious || Some(times(made)) == least);
                let Some(made) = chance.pick(&legal) else { return Ok(()) };
                *self.times_played.entry(made).or_default() += 1;
                joint.push(Some(made));
            }
            state.step(&joint)?;
            self.steps_left -= 1;
            self.look(rules, state);
        }
        Ok(())
    }

    fn look(&mut self, rules: &dyn Rules, state: &dyn State) {
        self.facts.add(state.facts());
        if rules.nature().is_hidden {
            rules.players().into_iter().for_each(|role| self.percepts.add(state.percepts(role)));
        }
    }

    fn has_enough(&self) -> bool {
        self.facts.terms_seen + self.percepts.terms_seen > MOST_TERMS
            || self.facts.sets_seen > 2 * self.facts.last_news + PATIENCE
    }
}
