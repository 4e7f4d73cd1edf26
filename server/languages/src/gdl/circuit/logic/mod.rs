//! From ground rules to a small circuit for each phase of a game.

mod build;
mod gates;
mod move_sets;
pub mod phases;
mod simplify;

pub use build::build;
pub use gates::{Circuit, Gates, Kind, Layout, Outputs, ranges};
use phases::{Certainties, FALSE, TRUE};

use super::{
    budget::{Budget, GivenUp},
    literal::{NO, YES, literal},
};

impl Circuit {
    /// The circuit for one phase. It has the `facts` with these numbers, and the moves that may be legal.
    pub fn in_phase(
        &self,
        known: &Certainties,
        facts: &[usize],
        budget: &mut Budget,
    ) -> Result<Self, GivenUp> {
        let may_be_legal = |index: &usize| known.may_be_legal[*index];
        let moves: Vec<Vec<usize>> = self
            .layout
            .moves
            .iter()
            .map(|all| all.clone().filter(may_be_legal).collect())
            .collect();
        let layout = Layout { facts: facts.len(), moves: ranges(moves.iter().map(Vec::len)) };
        let mut given = vec![NO; self.layout.given()];
        given[0] = YES;
        for (new, &old) in facts.iter().enumerate() {
            given[1 + old] = match known.facts[old] {
                TRUE => YES,
                FALSE => NO,
                _ => literal(1 + new),
            };
        }
        for (olds, news) in moves.iter().zip(&layout.moves) {
            for (old, new) in olds.iter().zip(news.clone()) {
                given[self.layout.first_move() + old] =
                    if olds.len() == 1 { YES } else { literal(layout.first_move() + new) };
            }
        }
        let outputs = Outputs {
            legal: moves.iter().flatten().map(|&old| self.outputs.legal[old]).collect(),
            next: facts.iter().map(|&old| self.outputs.next[old]).collect(),
            ..self.outputs.clone()
        };
        // Each pass finds gates that the one before has left with a single reader.
        simplify::remake(&self.gates, &outputs, given, layout, budget)?
            .simplified(budget)?
            .simplified(budget)
    }
}
