//! Following an opening book.

use std::{collections::HashMap, sync::Arc};

use arena_rules::{Move, State, Step, Term};

/// What a book says to one role after one opening.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// The moves to play, best first.
    pub winning: Vec<Term>,
    /// The moves to avoid.
    pub losing: Vec<Term>,
}

/// A book's advice, by the joint moves so far and the role's name.
pub type Openings = HashMap<(Vec<Vec<Term>>, Term), Advice>;

/// One agent's place in a book.
pub(super) struct Reader {
    openings: Arc<Openings>,
    played: Vec<Vec<Term>>,
}

impl Reader {
    pub fn new(openings: Arc<Openings>) -> Self {
        Self { openings, played: Vec::new() }
    }

    pub fn hear(&mut self, steps: &[Step]) {
        let joint = |step: &Step| step.moves.iter().map(|(_, made)| made.clone()).collect();
        self.played.extend(steps.iter().filter(|step| step.number > 0).map(joint));
    }

    /// Leaves the best winning move, or else those that do not lose, if there are any.
    pub fn narrow(&self, role: &Term, state: &dyn State, legal: &mut Vec<Move>) {
        let Some(advice) = self.openings.get(&(self.played.clone(), role.clone())) else { return };
        let find = |term: &Term| legal.iter().copied().find(|&made| state.term(made) == *term);
        let is_safe = |made: &Move| !advice.losing.contains(&state.term(*made));
        if let Some(best) = advice.winning.iter().find_map(find) {
            *legal = vec![best];
        } else if legal.iter().any(is_safe) {
            legal.retain(is_safe);
        }
    }
}
