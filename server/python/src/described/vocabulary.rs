//! The numbers that a learning program knows moves, facts and percepts by.

use std::collections::BTreeSet;

use arena_languages::Language;
use arena_rules::{Chance, Fault, State, Term, Timeline, random_moves};

/// About how many nanoseconds of random play find the terms of a game that is not compiled.
const EFFORT: u64 = 1_000_000_000;
const MOST_STEPS: u64 = 50_000;
const FEWEST_STEPS: u64 = 200;
const LONGEST_SAMPLE: u64 = 1000;
const MOST_TERMS: usize = 10_000;
/// Outside GDL a step can be cheap and still have thousands of moves, so the sample ends after this many.
const MOST_TERMS_SEEN: usize = 1_000_000;
const SPARE_FEATURES: usize = 64;

/// Terms in order, and after them some spare places for those that were not foreseen.
#[derive(Clone)]
pub struct Numbering {
    known: Vec<Term>,
    spare: usize,
}

impl Numbering {
    pub fn len(&self) -> usize {
        self.known.len() + self.spare
    }

    pub fn texts(&self) -> Vec<Option<String>> {
        (0..self.len()).map(|place| self.known.get(place).map(Term::to_string)).collect()
    }

    /// A place for each of some moves. Those that are not known take the spare ones, while they last.
    pub fn places_in_turn(&self, terms: &[Term]) -> Vec<Option<usize>> {
        let mut spare = self.known.len()..self.len();
        terms
            .iter()
            .map(|term| self.known.binary_search(term).ok().or_else(|| spare.next()))
            .collect()
    }

    /// A term that is not known always has the same spare place, which it may share.
    pub fn place(&self, term: &Term) -> usize {
        self.known.binary_search(term).unwrap_or_else(|_| {
            let hash = xxhash_rust::xxh3::xxh3_64(term.to_string().as_bytes());
            self.known.len() + (hash % self.spare as u64) as usize
        })
    }
}

/// Each list has a numbering for each role.
pub struct Vocabulary {
    pub moves: Vec<Numbering>,
    /// The facts, or with hidden information the role's percepts.
    pub features: Vec<Numbering>,
}

/// What a role knows of a state.
pub fn features(state: &dyn State, role: usize, is_hidden: bool) -> Vec<Term> {
    if is_hidden { state.percepts(role) } else { state.facts() }
}

impl Vocabulary {
    /// It depends on the description alone.
    pub fn of(start: &Timeline) -> Result<Self, Fault> {
        let Some(batch) = start.state.batch(1) else { return Self::by_random_play(start) };
        let (roles, is_hidden) = (0..start.rules().roles().len(), start.rules().nature().is_hidden);
        let whole = |terms: &[Term]| Numbering { known: terms.to_vec(), spare: 0 };
        let features = |role| whole(if is_hidden { batch.percepts(role) } else { batch.facts() });
        Ok(Self {
            moves: roles.clone().map(|role| whole(batch.moves(role))).collect(),
            features: roles.map(features).collect(),
        })
    }

    fn by_random_play(start: &Timeline) -> Result<Self, Fault> {
        let (roles, is_hidden) = (start.rules().roles().len(), start.rules().nature().is_hidden);
        let mut found = vec![(BTreeSet::new(), BTreeSet::new(), 0); roles];
        let (mut state, mut length, mut chance) = (start.in_turns(), 0, Chance::new(0, 0));
        let (is_gdl, mut terms_seen) =
            (Language::of(&start.rules().source().name) == Language::Gdl, 0);
        for step in 0..(EFFORT / state.step_cost()?).clamp(FEWEST_STEPS, MOST_STEPS) {
            if !is_gdl && step >= FEWEST_STEPS && terms_seen > MOST_TERMS_SEEN {
                break;
            }
            let is_over = state.is_over()?;
            for (role, (moves, seen, widest)) in found.iter_mut().enumerate() {
                let legal = if is_over { Vec::new() } else { state.legal_terms(role)? };
                *widest = legal.len().max(*widest);
                for (all, more) in [(moves, legal), (seen, features(&*state, role, is_hidden))] {
                    terms_seen += more.len();
                    let room = MOST_TERMS - all.len();
                    all.extend(more.into_iter().take(room));
                }
            }
            let mut joint = vec![None; roles];
            let can_go_on = !is_over
                && length < LONGEST_SAMPLE
                && random_moves(&mut *state, &mut joint, &mut Vec::new(), &mut chance)?.is_none();
            if can_go_on {
                state.step(&joint)?;
                length += 1;
            } else {
                (state, length) = (start.in_turns(), 0);
            }
        }
        let number =
            |terms: BTreeSet<Term>, spare| Numbering { known: Vec::from_iter(terms), spare };
        let (moves, features) = found
            .into_iter()
            .map(|(moves, seen, widest)| {
                (number(moves, widest.max(8)), number(seen, SPARE_FEATURES))
            })
            .unzip();
        Ok(Self { moves, features })
    }
}
