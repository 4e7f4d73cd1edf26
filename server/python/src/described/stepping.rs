//! Stepping many games, in lanes or one by one.

use std::sync::Arc;

use arena_games::Setup;
use arena_rules::{Batch, Chance, Fault};
use pyo3::{exceptions::PyValueError, prelude::*};

use super::{luck::Luck, one_by_one::Episode, vocabulary::Vocabulary};

/// The action that stands for a uniform draw from the legal moves.
const RANDOM: i64 = -1;

pub enum Engine {
    Lanes(Box<dyn Batch>),
    OneByOne(Vec<Episode>),
}

/// A seed gives the same games with either engine, since all draws are made here.
pub struct Inner {
    pub engine: Engine,
    pub vocabulary: Arc<Vocabulary>,
    pub rules: Arc<dyn arena_rules::Rules>,
    pub players: Vec<usize>,
    pub setup: Arc<dyn Setup>,
    pub luck: Luck,
    /// For each game, every role's move in each step since it began.
    pub played: Vec<Vec<u32>>,
    /// By role, a row for each game.
    pub legal: Vec<Vec<bool>>,
    pub is_over: Vec<bool>,
}

impl Inner {
    pub fn restart(&mut self, chosen: &[bool]) -> Result<(), Fault> {
        match &mut self.engine {
            Engine::Lanes(batch) => batch.reset(chosen),
            Engine::OneByOne(all) => {
                let mut chosen = all.iter_mut().zip(chosen).filter(|(_, is_chosen)| **is_chosen);
                chosen.try_for_each(|(episode, _)| episode.restart())?;
            }
        }
        let chosen = self.played.iter_mut().zip(chosen).filter(|(_, is_chosen)| **is_chosen);
        chosen.for_each(|(played, _)| played.clear());
        self.note_ends();
        Ok(())
    }

    /// Brings each game to where these moves led.
    pub fn replay(&mut self, played: Vec<Vec<u32>>) -> Result<(), Fault> {
        let (roles, games) = (self.legal.len(), played.len());
        self.restart(&vec![true; games])?;
        if let Engine::OneByOne(all) = &mut self.engine {
            for (episode, moves) in all.iter_mut().zip(&played) {
                moves.chunks(roles).try_for_each(|row| episode.step(row))?;
            }
        }
        // Lanes step together, so each game begins as late as it can, and until then plays anything.
        for left in (0..=played.iter().map(Vec::len).max().unwrap_or(0)).rev().step_by(roles) {
            let Engine::Lanes(batch) = &mut self.engine else { break };
            batch.reset(&played.iter().map(|moves| moves.len() == left).collect::<Vec<_>>());
            self.note_legal();
            let made = |index: usize| {
                let (game, role) = (index / roles, index % roles);
                match played[game].len().checked_sub(left) {
                    Some(done) => played[game][done + role],
                    None => {
                        self.legal_row(role, game).iter().position(|&it| it).unwrap_or(0) as u32
                    }
                }
            };
            if left > 0 {
                let moves: Vec<_> = (0..games * roles).map(made).collect();
                self.play(&moves)?;
            }
        }
        self.played = played;
        self.note_ends();
        self.note_legal();
        Ok(())
    }

    fn play(&mut self, moves: &[u32]) -> Result<(), Fault> {
        let rows = moves.chunks(self.legal.len());
        match &mut self.engine {
            Engine::Lanes(batch) => batch.step(moves).expect("the moves have been checked"),
            Engine::OneByOne(all) => {
                all.iter_mut().zip(rows).try_for_each(|(it, row)| it.step(row))?
            }
        }
        Ok(())
    }

    fn note_ends(&mut self) {
        match &self.engine {
            Engine::Lanes(batch) => batch.write_over(&mut self.is_over),
            Engine::OneByOne(all) => self.is_over = all.iter().map(Episode::is_over).collect(),
        }
    }

    pub fn note_legal(&mut self) {
        for (role, rows) in self.legal.iter_mut().enumerate() {
            match &self.engine {
                Engine::Lanes(batch) => batch.write_legal(role, rows),
                Engine::OneByOne(all) => {
                    let rows = rows.chunks_mut(self.vocabulary.moves[role].len().max(1));
                    all.iter().zip(rows).for_each(|(episode, row)| episode.write_legal(role, row));
                }
            }
        }
    }

    fn legal_row(&self, role: usize, game: usize) -> &[bool] {
        let width = self.vocabulary.moves[role].len();
        &self.legal[role][game * width..][..width]
    }

    /// A move for each role in each game, from an action for each player.
    pub fn joint_moves(&mut self, actions: &[i64]) -> PyResult<Vec<u32>> {
        let (roles, mut chance) = (self.legal.len(), self.luck.chance().clone());
        let mut moves = vec![0; self.is_over.len() * roles];
        let rows = actions.chunks(self.players.len()).zip(moves.chunks_mut(roles)).enumerate();
        for (game, (actions, moves)) in rows.filter(|(game, _)| !self.is_over[*game]) {
            for (role, made) in moves.iter_mut().enumerate() {
                let player = self.players.iter().position(|&player| player == role);
                let (action, legal) =
                    (player.map_or(RANDOM, |player| actions[player]), self.legal_row(role, game));
                *made = match action {
                    RANDOM => draw(legal, &mut chance),
                    _ if legal.get(action as usize) == Some(&true) => action as u32,
                    _ => {
                        return Err(PyValueError::new_err(format!(
                            "{action} is not a legal action for {} in game {game}; \
                             choose one that `legal` marks, or {RANDOM} for a random one",
                            self.rules.roles()[role].name
                        )));
                    }
                };
            }
        }
        *self.luck.chance() = chance;
        Ok(moves)
    }

    /// Writes which games have just ended, and their players' scores.
    pub fn step(
        &mut self,
        moves: &[u32],
        rewards: &mut [f32],
        dones: &mut [bool],
    ) -> Result<(), Fault> {
        let (roles, was_over) = (self.legal.len(), self.is_over.clone());
        self.play(moves)?;
        for ((played, row), _) in self
            .played
            .iter_mut()
            .zip(moves.chunks(roles))
            .zip(&was_over)
            .filter(|(_, was_over)| !**was_over)
        {
            played.extend_from_slice(row);
        }
        self.note_ends();
        dones.copy_from_slice(&self.is_over);
        rewards.fill(0.0);
        let mut scores = Vec::new();
        for game in (0..dones.len()).filter(|&game| dones[game] && !was_over[game]) {
            for (player, &role) in self.players.iter().enumerate() {
                rewards[game * self.players.len() + player] = match &mut self.engine {
                    Engine::OneByOne(all) => all[game].score(role)?,
                    Engine::Lanes(batch) => {
                        if scores.is_empty() {
                            scores.resize(dones.len() * roles, 0);
                            batch.write_scores(&mut scores);
                        }
                        scores[game * roles + role]
                    }
                } as f32;
            }
        }
        Ok(())
    }
}

/// The place of one of the marks in a row that has some.
fn draw(legal: &[bool], chance: &mut Chance) -> u32 {
    const PART: usize = 32;
    let count = |part: &[bool]| part.iter().fold(0, |sum: u8, &it| sum + u8::from(it));
    let mut wanted = match legal.chunks(PART).map(|part| u32::from(count(part))).sum() {
        1 => 0,
        all => chance.below(all),
    };
    for (index, part) in legal.chunks(PART).enumerate() {
        if let Some(left) = wanted.checked_sub(count(part).into()) {
            wanted = left;
        } else if let Some(at) = (0..part.len()).filter(|&at| part[at]).nth(wanted as usize) {
            return (index * PART + at) as u32;
        }
    }
    unreachable!("the draw is below the number of marks")
}
