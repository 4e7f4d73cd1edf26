//! Many games that are stepped together into NumPy arrays.

use std::sync::{Mutex, PoisonError};

use numpy::{PyReadonlyArray2, PyReadwriteArray1, PyReadwriteArray2};
use pyo3::{exceptions::PyValueError, prelude::*};

use super::{
    Rules,
    luck::{Luck, SavedLuck},
    one_by_one::Episode,
    picture::picture,
    rules_error,
    stepping::{Engine, Inner},
    texts,
};
use crate::render::Picture;

/// Fewer games than this are quicker one by one.
const FEWEST_IN_LANES: usize = 4;

type NumberedMoves = Vec<(usize, String)>;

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

    fn only_episode(&mut self) -> PyResult<&Episode> {
        match self.episodes() {
            [episode] => Ok(episode),
            _ => Err(PyValueError::new_err("only a batch of one game can be described")),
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
            setup: rules.setup.clone(),
            luck: Luck::new(0),
            played: vec![Vec::new(); games],
            legal: vocabulary.moves.iter().map(|moves| vec![false; games * moves.len()]).collect(),
            is_over: vec![true; games],
        })))
    }

    fn reset(&mut self, seed: u64) -> PyResult<()> {
        let inner = self.inner();
        inner.luck = Luck::new(seed);
        inner.restart(&vec![true; inner.is_over.len()]).map_err(rules_error)?;
        inner.note_legal();
        Ok(())
    }

    /// It must be followed by `go_on`. Until then, the games that have ended can be observed.
    fn step(
        &mut self,
        actions: PyReadonlyArray2<'_, i64>,
        mut rewards: PyReadwriteArray2<'_, f32>,
        mut dones: PyReadwriteArray1<'_, bool>,
    ) -> PyResult<()> {
        let (inner, dones) = (self.inner(), dones.as_slice_mut()?);
        let moves = inner.joint_moves(actions.as_slice()?)?;
        inner.step(&moves, rewards.as_slice_mut()?, dones).map_err(rules_error)
    }

    fn go_on(&mut self, restart: bool) -> PyResult<()> {
        let inner = self.inner();
        if restart {
            inner.restart(&inner.is_over.clone()).map_err(rules_error)?;
        }
        inner.note_legal();
        Ok(())
    }

    fn record(&mut self) -> (Vec<Vec<u32>>, SavedLuck) {
        (self.inner().played.clone(), self.inner().luck.save())
    }

    fn replay(&mut self, played: Vec<Vec<u32>>, luck: SavedLuck) -> PyResult<()> {
        self.inner().luck = Luck::restore(luck);
        self.inner().replay(played).map_err(rules_error)
    }

    /// In a batch of one game, that game. `scores` has one for each player.
    fn picture(&mut self, scores: Vec<Option<i64>>) -> PyResult<Picture> {
        let Inner { setup, played, legal, .. } = self.inner();
        let (setup, step) = (setup.clone(), played[0].len() / legal.len());
        Ok(picture(setup.game(), self.only_episode()?.state(), step as u32, &scores))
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
        let episode = self.only_episode()?;
        let legal = episode.legal(role).map(|(number, made)| (number, made.to_string()));
        Ok((legal.collect(), texts(&episode.features(role))))
    }
}
