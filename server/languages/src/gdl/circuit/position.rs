//! A state of a compiled game.

use std::sync::{Arc, Mutex, PoisonError};

use arena_rules::{Batch, Fault, Goal, Move, Playouts, State, Term};

use super::{
    game::Game,
    instructions::Instructions,
    lanes::Games,
    literal::{for_each_bit, has_bit},
    playouts::RandomPlay,
    single::{Player, Snapshot},
};

#[derive(Clone)]
pub struct Position {
    shared: Arc<Shared>,
    pub(super) snapshot: Snapshot,
}

/// Each start has its own, so threads that have their own starts never wait for each other.
struct Shared {
    game: Arc<Game>,
    /// Made at the first question.
    player: Mutex<Option<Player>>,
}

impl Position {
    pub fn start(game: &Arc<Game>) -> Self {
        let shared = Arc::new(Shared { game: game.clone(), player: Mutex::new(None) });
        Self { shared, snapshot: game.start.clone() }
    }

    pub(super) fn game(&self) -> &Arc<Game> {
        &self.shared.game
    }
}

impl Shared {
    fn ask<T>(&self, question: impl FnOnce(&mut Player, &Game) -> T) -> Result<T, Fault> {
        let mut player = self.player.lock().unwrap_or_else(PoisonError::into_inner);
        let player = player.get_or_insert_with(|| Player::new(&self.game, Instructions::best()));
        Ok(question(player, &self.game))
    }
}

impl State for Position {
    fn fork(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }

    fn is_over(&mut self) -> Result<bool, Fault> {
        self.shared.ask(|player, game| player.is_over(game, &self.snapshot))
    }

    fn legal(&mut self, role: usize, moves: &mut Vec<Move>) -> Result<(), Fault> {
        moves.clear();
        self.shared.ask(|player, game| {
            let all = &game.phases[self.snapshot.phase].moves;
            player.legal(game, &self.snapshot, role, |index| moves.push(all[index]));
        })
    }

    fn goal(&mut self, role: usize) -> Result<Goal, Fault> {
        self.shared.ask(|player, game| player.goal(game, &self.snapshot, role))
    }

    fn step(&mut self, moves: &[Option<Move>]) -> Result<(), Fault> {
        self.shared.ask(|player, game| {
            let phase = &game.phases[self.snapshot.phase];
            let made = phase.layout.moves.iter().zip(moves).filter_map(|(own, made)| {
                let found = phase.moves[own.clone()].binary_search_by_key(&(*made)?.0, |it| it.0);
                Some(own.start + found.ok()?)
            });
            player.step(game, &mut self.snapshot, made);
        })
    }

    fn term(&self, of: Move) -> Term {
        self.game().moves[self.game().spellings[of.0 as usize] as usize].clone()
    }

    fn percepts(&self, role: usize) -> Vec<Term> {
        let (game, (_, bits)) = (self.game(), self.snapshot.parts(self.game()));
        let shown = game.percepts_of[role].clone().filter(|&percept| has_bit(bits, percept));
        shown.map(|percept| game.percepts[percept].clone()).collect()
    }

    fn facts(&self) -> Vec<Term> {
        let (mut facts, (bits, _)) = (Vec::new(), self.snapshot.parts(self.game()));
        for_each_bit(bits.iter().copied(), |fact| facts.push(self.game().facts[fact].clone()));
        facts
    }

    fn key(&self) -> u64 {
        // The finish of SplitMix64, in which every bit of a word reaches every bit of the key.
        let mix = |key: u64, word: &u64| {
            let key = (key ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
            let key = (key ^ key >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let key = (key ^ key >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            key ^ key >> 31
        };
        self.snapshot.parts(self.game()).0.iter().fold(0, mix)
    }

    fn step_cost(&mut self) -> Result<u64, Fault> {
        Ok(4_u64.pow((2 * self.game().costs.asked).ilog(4)))
    }

    fn evaluator(&self) -> &'static str {
        "circuit"
    }

    fn playouts(&self, _roles: usize) -> Box<dyn Playouts> {
        Box::new(RandomPlay::new(self.game().clone(), Instructions::best()))
    }

    fn batch(&self, games: usize) -> Option<Box<dyn Batch>> {
        Some(Box::new(Games::new(self.game().clone(), self.snapshot.clone(), games)))
    }
}
