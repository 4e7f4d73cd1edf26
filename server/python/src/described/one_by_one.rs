//! Numbered moves and features for one game, through any evaluator.

use std::sync::Arc;

use arena_rules::{Fault, Move, State, Term, Timeline};

use super::{
    seconds,
    vocabulary::{Vocabulary, features},
};

/// The most seconds that a lifetime is given as, so that a network is never fed infinity.
const LONGEST_LIFETIME: f64 = 3600.0;

pub struct Episode {
    start: Timeline,
    vocabulary: Arc<Vocabulary>,
    state: Box<dyn State>,
    /// By role, each legal move with its number. All are empty when the game is over.
    legal: Vec<Vec<(usize, Move)>>,
}

impl Episode {
    /// It must be [restarted](Self::restart) before it is played.
    pub fn new(start: &Timeline, vocabulary: &Arc<Vocabulary>) -> Self {
        let legal = vec![Vec::new(); start.rules().roles().len()];
        Self {
            start: start.clone(),
            vocabulary: vocabulary.clone(),
            state: start.in_turns(),
            legal,
        }
    }

    pub fn restart(&mut self) -> Result<(), Fault> {
        self.state = self.start.in_turns();
        self.look()
    }

    fn look(&mut self) -> Result<(), Fault> {
        self.legal.iter_mut().for_each(Vec::clear);
        if self.state.is_over()? {
            return Ok(());
        }
        let (rules, mut moves) = (self.start.rules(), Vec::new());
        for (role, legal) in self.legal.iter_mut().enumerate() {
            self.state.legal(role, &mut moves)?;
            if moves.is_empty() {
                let is_real_time = rules.nature().is_real_time;
                return Err(if is_real_time { rules.no_event() } else { rules.no_move(role) });
            }
            let terms: Vec<Term> = moves.iter().map(|&made| self.state.term(made)).collect();
            let places = self.vocabulary.moves[role].places_in_turn(&terms);
            legal.extend(places.into_iter().zip(&moves).filter_map(|(at, &it)| Some((at?, it))));
        }
        Ok(())
    }

    pub fn is_over(&self) -> bool {
        self.legal[0].is_empty()
    }

    /// Plays the number of a legal move for each role, unless the game is over.
    pub fn step(&mut self, numbers: &[u32]) -> Result<(), Fault> {
        if self.is_over() {
            return Ok(());
        }
        let find = |(legal, &number): (&Vec<(usize, Move)>, &u32)| {
            legal.iter().find(|(at, _)| *at == number as usize).map(|&(_, made)| made)
        };
        self.state.step(&self.legal.iter().zip(numbers).map(find).collect::<Vec<_>>())?;
        self.look()
    }

    pub fn state(&self) -> &dyn State {
        &*self.state
    }

    pub fn score(&mut self, role: usize) -> Result<i64, Fault> {
        self.start.rules().final_score(&mut *self.state, role)
    }

    pub fn legal(&self, role: usize) -> impl Iterator<Item = (usize, Term)> {
        self.legal[role].iter().map(|&(number, made)| (number, self.state.term(made)))
    }

    pub fn features(&self, role: usize) -> Vec<Term> {
        features(&*self.state, role, self.start.rules().nature().is_hidden)
    }

    pub fn write_legal(&self, role: usize, row: &mut [bool]) {
        row.fill(false);
        self.legal[role].iter().for_each(|&(number, _)| row[number] = true);
    }

    pub fn write_features(&self, role: usize, row: &mut [bool]) {
        row.fill(false);
        let numbering = &self.vocabulary.features[role];
        self.features(role).iter().for_each(|term| row[numbering.place(term)] = true);
    }

    /// Only for a game without hidden information, in which all roles have the same features.
    pub fn write_lifetimes(&self, row: &mut [f32]) {
        row.fill(0.0);
        for (fact, left) in self.state.facts().iter().zip(self.state.lifetimes()) {
            row[self.vocabulary.features[0].place(fact)] =
                seconds(left).min(LONGEST_LIFETIME) as f32;
        }
    }
}
