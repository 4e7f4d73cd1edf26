//! Many games whose moves the caller chooses.

use std::sync::Arc;

use arena_rules::{Batch, IllegalMove, Term};

use super::{
    playouts::for_each_score,
    word::{Bits, LANES, Word, read},
};
use crate::gdl::circuit::{
    game::{Game, Phase},
    instructions::Instructions,
    literal::has_bit,
    single::Snapshot,
};

/// As many games as there are lanes. They may be in different phases, which are run in turn.
#[derive(Clone)]
struct Block {
    /// By phase, its lanes.
    phases: Vec<Word>,
    facts: Vec<Word>,
    percepts: Vec<Word>,
    legal: Vec<Word>,
    is_over: Word,
}

pub struct Games {
    game: Arc<Game>,
    start: Snapshot,
    count: usize,
    blocks: Vec<Block>,
    slots: Vec<Word>,
    instructions: Instructions,
}

impl Games {
    pub fn new(game: Arc<Game>, start: Snapshot, count: usize) -> Self {
        let none = |count: usize| vec![Word::NONE; count];
        let block = Block {
            phases: none(game.phases.len()),
            facts: none(game.facts.len()),
            percepts: none(game.percepts.len()),
            legal: none(game.moves.len()),
            is_over: Word::NONE,
        };
        let (blocks, slots) = (vec![block; count.div_ceil(LANES)], vec![Word::ALL; game.slots()]);
        let mut games =
            Self { game, start, count, blocks, slots, instructions: Instructions::best() };
        games.reset(&vec![true; count]);
        games
    }

    /// Writes a row for each game, with a place for each of some words of its block.
    fn write(&self, out: &mut [bool], width: usize, words: impl Fn(&Block) -> &[Word]) {
        assert_eq!(out.len(), self.count * width, "there must be a row for each game");
        out.fill(false);
        for (block, rows) in self.blocks.iter().zip(out.chunks_mut(LANES * width.max(1))) {
            // Going through 64 rows at a time keeps them in the cache.
            for (part, rows) in rows.chunks_mut(64 * width).enumerate() {
                for (place, word) in words(block).iter().enumerate() {
                    let mut lanes = word.0[part];
                    while lanes != 0 {
                        rows[lanes.trailing_zeros() as usize * width + place] = true;
                        lanes &= lanes - 1;
                    }
                }
            }
        }
    }
}

impl Block {
    fn run_status(&self, phase: &Phase, slots: &mut [Word], instructions: Instructions) {
        slots[1..=self.facts.len()].copy_from_slice(&self.facts);
        phase.plan.status.run(slots, instructions);
    }

    /// Works out the legal moves and the end again in some lanes.
    fn look(&mut self, game: &Game, changed: Word, slots: &mut [Word], instructions: Instructions) {
        self.legal.iter_mut().for_each(|legal| *legal &= !changed);
        for (phase, &lanes) in game.phases.iter().zip(&self.phases) {
            let mut going_on = lanes & changed;
            if going_on.is_empty() {
                continue;
            }
            self.run_status(phase, slots, instructions);
            going_on &= !read(slots, phase.plan.terminal);
            for moves in &phase.layout.moves {
                let legal = phase.plan.legal[moves.clone()].iter();
                going_on &= legal.fold(Word::NONE, |any, &legal| any | read(slots, legal));
            }
            for (&place, &legal) in phase.places.iter().zip(&phase.plan.legal) {
                self.legal[place as usize] |= read(slots, legal) & going_on;
            }
            self.is_over = self.is_over.with(!going_on, lanes & changed);
        }
    }

    /// `moves` has a legal move for each role in each game that is not over.
    fn step(&mut self, game: &Game, moves: &[u32], slots: &mut [Word], instructions: Instructions) {
        let (before, mut changed) = (self.phases.clone(), Word::NONE);
        for (index, phase) in game.phases.iter().enumerate() {
            let (lanes, plan) = (before[index] & !self.is_over, &phase.plan);
            if lanes.is_empty() {
                continue;
            }
            self.run_status(phase, slots, instructions);
            let made = &mut slots[phase.layout.first_move()..phase.layout.given()];
            made.fill(Word::NONE);
            lanes.for_each_lane(|lane| {
                for (all, &own) in game.moves_of.iter().zip(&moves[lane * game.roles()..]) {
                    made[phase.places.partition_point(|&it| it < all.start as u32 + own)].set(lane);
                }
            });
            plan.step.run(slots, instructions);
            plan.show.run(slots, instructions);
            for (percept, &sees) in self.percepts.iter_mut().zip(&plan.sees) {
                *percept = percept.with(read(slots, sees), lanes);
            }
            plan.advance.run_within(lanes, slots, instructions);
            for (fact, &next) in self.facts.iter_mut().zip(&slots[1..]) {
                *fact = fact.with(next, lanes);
            }
            self.phases[index] &= !lanes;
            self.phases[game.phase_after(index)] |= lanes;
            changed |= lanes;
        }
        self.look(game, changed, slots, instructions);
    }
}

impl Batch for Games {
    fn games(&self) -> usize {
        self.count
    }

    fn moves(&self, role: usize) -> &[Term] {
        &self.game.moves[self.game.moves_of[role].clone()]
    }

    fn facts(&self) -> &[Term] {
        &self.game.facts
    }

    fn percepts(&self, role: usize) -> &[Term] {
        &self.game.percepts[self.game.percepts_of[role].clone()]
    }

    fn reset(&mut self, chosen: &[bool]) {
        assert_eq!(chosen.len(), self.count, "there must be a place for each game");
        let (facts, percepts) = self.start.parts(&self.game);
        for (block, chosen) in self.blocks.iter_mut().zip(chosen.chunks(LANES)) {
            let mut lanes = Word::NONE;
            (0..chosen.len()).filter(|&lane| chosen[lane]).for_each(|lane| lanes.set(lane));
            if lanes.is_empty() {
                continue;
            }
            for (words, bits) in [(&mut block.facts, facts), (&mut block.percepts, percepts)] {
                for (place, word) in words.iter_mut().enumerate() {
                    *word = word.with(Word::all(has_bit(bits, place).into()), lanes);
                }
            }
            block.phases.iter_mut().for_each(|phase| *phase &= !lanes);
            block.phases[self.start.phase] |= lanes;
            block.look(&self.game, lanes, &mut self.slots, self.instructions);
        }
    }

    fn step(&mut self, moves: &[u32]) -> Result<(), IllegalMove> {
        let roles = self.game.roles();
        assert_eq!(moves.len(), self.count * roles, "there must be a row for each game");
        for (game, row) in moves.chunks(roles).enumerate() {
            let (block, lane) = (&self.blocks[game / LANES], game % LANES);
            let is_illegal = |&role: &usize| {
                let legal = &block.legal[self.game.moves_of[role].clone()];
                !legal.get(row[role] as usize).is_some_and(|legal| legal.has(lane))
            };
            if let Some(role) = (0..roles).find(is_illegal).filter(|_| !block.is_over.has(lane)) {
                return Err(IllegalMove { game, role });
            }
        }
        for (block, moves) in self.blocks.iter_mut().zip(moves.chunks(LANES * roles)) {
            block.step(&self.game, moves, &mut self.slots, self.instructions);
        }
        Ok(())
    }

    fn write_legal(&self, role: usize, out: &mut [bool]) {
        let moves = &self.game.moves_of[role];
        self.write(out, moves.len(), |block| &block.legal[moves.clone()]);
    }

    fn write_facts(&self, out: &mut [bool]) {
        self.write(out, self.game.facts.len(), |block| &block.facts);
    }

    fn write_percepts(&self, role: usize, out: &mut [bool]) {
        let percepts = &self.game.percepts_of[role];
        self.write(out, percepts.len(), |block| &block.percepts[percepts.clone()]);
    }

    fn write_over(&self, out: &mut [bool]) {
        self.write(out, 1, |block| std::slice::from_ref(&block.is_over));
    }

    fn write_scores(&mut self, out: &mut [i64]) {
        let (game, roles) = (&*self.game, self.game.roles());
        assert_eq!(out.len(), self.count * roles, "there must be a row for each game");
        out.fill(0);
        for (block, rows) in self.blocks.iter().zip(out.chunks_mut(LANES * roles)) {
            for (phase, &lanes) in game.phases.iter().zip(&block.phases) {
                if lanes.is_empty() {
                    continue;
                }
                block.run_status(phase, &mut self.slots, self.instructions);
                let mut slots = vec![Word::ALL; phase.scoring.slots];
                for (copy, &slot) in slots[1..].iter_mut().zip(&phase.plan.for_scoring) {
                    *copy = self.slots[slot as usize];
                }
                phase.scoring.code.run(&mut slots, self.instructions);
                for_each_score(game, phase, &slots, lanes, |lane, role, points| {
                    rows[lane * roles + role] = points;
                });
            }
        }
    }
}
