//! One state, which can be copied and stepped.

use std::sync::{Mutex, MutexGuard, PoisonError};

use arena_rules::{Chance, LONGEST_GAME, NotPlayed, Playouts, Term, Time, Timeline};
use pyo3::{exceptions::PyValueError, prelude::*};

use super::{Rules, rules_error, seconds, texts};

struct Inner {
    world: Timeline,
    seed: u64,
    /// Each is made when it is first needed, since most copies never do.
    chance: Option<Box<Chance>>,
    playouts: Option<Box<dyn Playouts>>,
    copies: u64,
}

fn chance(made: &mut Option<Box<Chance>>, seed: u64) -> &mut Chance {
    made.get_or_insert_with(|| Box::new(Chance::new(seed, 0)))
}

/// Python may hand an object to any thread, and a state is only `Send`.
#[pyclass(frozen)]
pub struct Position(Mutex<Inner>);

impl Position {
    fn at(world: Timeline, seed: u64) -> Self {
        Self(Mutex::new(Inner { world, seed, chance: None, playouts: None, copies: 0 }))
    }

    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Position {
    #[new]
    fn new(rules: &Rules, seed: u64) -> PyResult<Self> {
        Ok(Self::at(rules.start().map_err(rules_error)?, seed))
    }

    /// Each copy has luck of its own, or a search would meet the same luck in all of them.
    fn copy(&self) -> Self {
        let mut inner = self.inner();
        inner.copies += 1;
        let seed = xxhash_rust::xxh3::xxh3_64_with_seed(&inner.copies.to_le_bytes(), inner.seed);
        Self::at(inner.world.clone(), seed)
    }

    fn is_over(&self) -> PyResult<bool> {
        self.inner().world.state.is_over().map_err(rules_error)
    }

    fn legal(&self, role: usize) -> PyResult<Vec<String>> {
        if self.is_over()? {
            return Ok(Vec::new());
        }
        Ok(texts(&self.inner().world.state.legal_terms(role).map_err(rules_error)?))
    }

    fn facts(&self) -> Vec<String> {
        texts(&self.inner().world.state.facts())
    }

    fn lifetimes(&self) -> Vec<f64> {
        self.inner().world.state.lifetimes().into_iter().map(seconds).collect()
    }

    fn time(&self) -> f64 {
        seconds(self.inner().world.now())
    }

    fn percepts(&self, role: usize) -> Vec<String> {
        texts(&self.inner().world.state.percepts(role))
    }

    fn score(&self, role: usize) -> PyResult<Option<i64>> {
        let (is_over, world) = (self.is_over()?, &mut self.inner().world);
        let score = match is_over {
            true => world.rules().clone().final_score(&mut *world.state, role).map(Some),
            false => world.state.goal(role).map(|goal| goal.points()),
        };
        score.map_err(rules_error)
    }

    fn step(&self, moves: Vec<Option<String>>, after: Option<f64>) -> PyResult<()> {
        let read = |text: String| {
            Term::parse(&text).ok_or_else(|| {
                PyValueError::new_err(format!("{text:?} is not a move; give one from legal(role)"))
            })
        };
        let chosen = moves.into_iter().map(|text| text.map(read).transpose());
        let chosen = chosen.collect::<PyResult<Vec<_>>>()?;
        let delay = after.and_then(|after| Time::parse_rounding(&after.to_string()));
        let inner = &mut *self.inner();
        // In real time the delay passes before a move is judged, and a refusal must change nothing.
        let mut world = inner.world.clone();
        match world.try_moves(&chosen, delay, chance(&mut inner.chance, inner.seed)) {
            Ok(_) => inner.world = world,
            Err(NotPlayed::Rules(fault)) => return Err(rules_error(fault)),
            Err(refusal) => return Err(PyValueError::new_err(refusal.to_string())),
        }
        Ok(())
    }

    /// Each role's mean score in random games.
    fn play_out(&self, py: Python<'_>, games: u32) -> PyResult<Vec<f64>> {
        let play = || {
            let inner = &mut *self.inner();
            let (start, roles) = (inner.world.in_turns(), inner.world.rules().roles().len());
            let playouts = inner.playouts.get_or_insert_with(|| start.playouts(roles));
            playouts.run(&[&*start], games, LONGEST_GAME, chance(&mut inner.chance, inner.seed))
        };
        let totals = py.detach(play).map_err(rules_error)?;
        Ok(totals[0].points.iter().map(|&points| points as f64 / f64::from(games)).collect())
    }
}
