//! Many games that are stepped together into NumPy arrays.

use std::sync::{Arc, Mutex, PoisonError};

use arena_rules::{Batch, Chance, Fault};
use numpy::{PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::{exceptions::PyValueError, prelude::*};

use super::{Rules, one_by_one::Episode, rules_error, texts, vocabulary::Vocabulary};

/// Fewer games than this are quicker one by one.
const FEWEST_IN_LANES: usize = 4;
/// The action that stands for a uniform draw from the legal moves.
const RANDOM: i64 = -1;

type NumberedMoves = Vec<(usize, String)>;

enum Engine {
    Lanes(Box<dyn Batch>),
    OneByOne(Vec<Episode>),
}

/// A seed gives the same games with either engine, since all draws are made here.
struct Inner {
    engine: Engine,
    vocabulary: Arc<Vocabulary>,
    rules: Arc<dyn arena_rules::Rules>,
    players: Vec<usize>,
    chance: Chance,
    /// By role, a row for each game.
    legal: Vec<Vec<bool>>,
    is_over: Vec<bool>,
}

impl Inner {
    fn restart(&mut self, chosen: &[bool]) -> Result<(), Fault> {
        match &mut self.engine {
            Engine::Lanes(batch) => batch.reset(chosen),
            Engine::OneByOne(all) => {
                let mut chosen = all.iter_mut().zip(chosen).filter(|(_, is_chosen)| **is_chosen);
                chosen.try_for_each(|(episode, _)| episode.restart())?;
            }
        }
        self.note_ends();
        Ok(())
    }

    fn note_ends(&mut self) {
        match &self.engine {
            Engine::Lanes(batch) => batch.write_over(&mut self.is_over),
            Engine::OneByOne(all) => self.is_over = all.iter().map(Episode::is_over).collect(),
        }
    }

    fn note_legal(&mut self) {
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
    fn joint_moves(&mut self, actions: &[i64]) -> PyResult<Vec<u32>> {
        let (roles, mut chance) = (self.legal.len(), self.chance.clone());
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
        self.chance = chance;
        Ok(moves)
    }

    /// Writes which games have just ended, and their players' scores.
    fn step(
        &mut self,
        moves: &[u32],
        rewards: &mut [f32],
        dones: &mut [bool],
    ) -> Result<(), Fault> {
        let (roles, was_over) = (self.legal.len(), self.is_over.clone());
        match &mut self.engine {
            Engine::Lanes(batch) => batch.step(moves).expect("the moves have been checked"),
            Engine::OneByOne(all) => {
                all.iter_mut().zip(moves.chunks(roles)).try_for_each(|(it, row)| it.step(row))?;
            }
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

/// Python may hand an object to any thread, and a state is only `Send`.
#[pyclass]
pub struct Games(Mutex<Inner>);

impl Games {
    fn inner(&mut self) -> &mut Inner {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    fn episodes(&mut self) -> &[Episode] {
        match &self.inner().engine {
            Engine::Lanes(_) => &[],
            Engine::OneByOne(all) => all,
        }
    }
}

#[pymethods]
impl Games {
    #[new]
    fn new(rules: &Rules, games: usize) -> PyResult<Self> {
        let (vocabulary, start) = (rules.vocabulary()?, rules.start().map_err(rules_error)?);
        let engine = match start.state.batch(games).filter(|_| games >= FEWEST_IN_LANES) {
            Some(batch) => Engine::Lanes(batch),
            None => {
                Engine::OneByOne((0..games).map(|_| Episode::new(&start, vocabulary)).collect())
            }
        };
        Ok(Self(Mutex::new(Inner {
            engine,
            vocabulary: vocabulary.clone(),
            rules: rules.rules.clone(),
            players: rules.players(),
            chance: Chance::new(0, 0),
            legal: vocabulary.moves.iter().map(|moves| vec![false; games * moves.len()]).collect(),
            is_over: vec![true; games],
        })))
    }

    fn reset(&mut self, seed: u64) -> PyResult<()> {
        let inner = self.inner();
        inner.chance = Chance::new(seed, 0);
        inner.restart(&vec![true; inner.is_over.len()]).map_err(rules_error)?;
        inner.note_legal();
        Ok(())
    }

    fn step(
        &mut self,
        actions: PyReadonlyArray2<'_, i64>,
        restart: bool,
        mut rewards: PyReadwriteArray2<'_, f32>,
        mut dones: PyReadwriteArray1<'_, bool>,
    ) -> PyResult<()> {
        let (inner, dones) = (self.inner(), dones.as_slice_mut()?);
        let moves = inner.joint_moves(actions.as_slice()?)?;
        inner.step(&moves, rewards.as_slice_mut()?, dones).map_err(rules_error)?;
        if restart {
            inner.restart(dones).map_err(rules_error)?;
        }
        inner.note_legal();
        Ok(())
    }

    fn write_legal(&mut self, role: usize, mut out: PyReadwriteArray2<'_, bool>) -> PyResult<()> {
        out.as_slice_mut()?.copy_from_slice(&self.inner().legal[role]);
        Ok(())
    }

    fn write_features(
        &mut self,
        role: usize,
        mut out: PyReadwriteArray2<'_, bool>,
    ) -> PyResult<()> {
        let (inner, out) = (self.inner(), out.as_slice_mut()?);
        match &inner.engine {
            Engine::Lanes(batch) if inner.rules.nature().is_hidden => {
                batch.write_percepts(role, out)
            }
            Engine::Lanes(batch) => batch.write_facts(out),
            Engine::OneByOne(all) => {
                let rows = out.chunks_mut(inner.vocabulary.features[role].len().max(1));
                all.iter().zip(rows).for_each(|(episode, row)| episode.write_features(role, row));
            }
        }
        Ok(())
    }

    fn write_lifetimes(&mut self, mut out: PyReadwriteArray2<'_, f32>) -> PyResult<()> {
        let width = self.inner().vocabulary.features[0].len();
        let rows = out.as_slice_mut()?.chunks_mut(width);
        self.episodes().iter().zip(rows).for_each(|(episode, row)| episode.write_lifetimes(row));
        Ok(())
    }

    /// In a batch of one game, a role's legal moves with their numbers, and its features.
    fn describe(&mut self, role: usize) -> PyResult<(NumberedMoves, Vec<String>)> {
        let [episode] = self.episodes() else {
            return Err(PyValueError::new_err("only a batch of one game can be described"));
        };
        let legal = episode.legal(role).map(|(number, made)| (number, made.to_string()));
        Ok((legal.collect(), texts(&episode.features(role))))
    }
}
