//! Using that each role makes just one move.
//!
//! Rules often keep a fact if the move is any of the hundreds that leave it alone. That is the same
//! as the move being none of the few that do not.

use std::collections::HashMap;

use super::gates::{Gates, Layout};
use crate::gdl::circuit::literal::{
    Literal, for_each_bit, has_bit, is_negated, literal, number, set_bit,
};

/// Sets only make the circuit smaller, so beyond this many words no more are kept.
const MAX_WORDS: usize = 1 << 20;

/// The gates that depend on nothing but one role's move.
pub struct MoveSets<'a> {
    layout: &'a Layout,
    /// By node, the role, or [`NO_ROLE`].
    roles: Vec<u16>,
    /// By gate, a bit for each move that makes it true.
    sets: HashMap<usize, Vec<u64>>,
    words: usize,
    pub work: usize,
}

const NO_ROLE: u16 = u16::MAX;

impl<'a> MoveSets<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let mut roles = vec![NO_ROLE; layout.first_move()];
        for (role, moves) in layout.moves.iter().enumerate() {
            roles.extend(moves.clone().map(|_| role as u16));
        }
        Self { layout, roles, sets: HashMap::new(), words: 0, work: 0 }
    }

    fn role(&self, input: Literal) -> u16 {
        self.roles.get(number(input)).copied().unwrap_or(NO_ROLE)
    }

    /// Like [`Gates::and`].
    pub fn and(&mut self, gates: &mut Gates, inputs: &mut Vec<Literal>) -> Literal {
        self.work += 4 + 2 * inputs.len();
        if inputs.iter().filter(|&&input| self.role(input) != NO_ROLE).count() < 2 {
            return gates.and(inputs);
        }
        inputs.sort_unstable_by_key(|&input| self.role(input));
        let groups: Vec<&[Literal]> =
            inputs.chunk_by(|&a, &b| self.role(a) == self.role(b)).collect();
        let mut merged = Vec::new();
        for group in groups {
            match self.role(group[0]) {
                role if role != NO_ROLE && group.len() > 1 => {
                    merged.push(self.intersect(gates, role, group));
                }
                _ => merged.extend_from_slice(group),
            }
        }
        gates.and(&mut merged)
    }

    /// The `and` of literals that all depend on one role's move alone.
    fn intersect(&mut self, gates: &mut Gates, role: u16, inputs: &[Literal]) -> Literal {
        let moves = &self.layout.moves[usize::from(role)];
        let (first, count) = (self.layout.first_move() + moves.start, moves.len());
        let mut set = vec![u64::MAX; count.div_ceil(64)];
        set[(count - 1) / 64] >>= 63 - (count - 1) % 64;
        self.work += 16 + set.len() / 4;
        for &input in inputs {
            let node = number(input);
            if node >= self.layout.given() {
                let flip = if is_negated(input) { u64::MAX } else { 0 };
                set.iter_mut().zip(&self.sets[&node]).for_each(|(word, own)| *word &= own ^ flip);
                self.work += 2 + set.len() / 8;
            } else if is_negated(input) {
                set[(node - first) / 64] &= !(1 << ((node - first) % 64));
            } else {
                let was_in = has_bit(&set, node - first);
                set.fill(0);
                if was_in {
                    set_bit(&mut set, node - first);
                }
            }
        }
        let size: usize = set.iter().map(|word| word.count_ones() as usize).sum();
        let mut parts = Vec::new();
        let result = if 2 * size < count {
            for_each_bit(set.iter().copied(), |place| parts.push(literal(first + place) ^ 1));
            self.work += 2 * size;
            gates.and(&mut parts) ^ 1
        } else {
            parts.extend(inputs.iter().filter(|_| size < count));
            gates.and(&mut parts)
        };
        let node = number(result);
        if node >= self.layout.given() && self.role(result) == NO_ROLE && self.words < MAX_WORDS {
            if is_negated(result) {
                set.iter_mut().for_each(|word| *word = !*word);
            }
            self.roles.resize(gates.len(), NO_ROLE);
            self.roles[node] = role;
            self.words += 10 + set.len();
            self.sets.insert(node, set);
        }
        result
    }
}
