//! One state, which can be copied and stepped.

use std::sync::{Mutex, MutexGuard, PoisonError};

use arena_rules::{LONGEST_GAME, NotPlayed, Playouts, Term, Time, Timeline};
use pyo3::{exceptions::PyValueError, prelude::*};

use super::{
    Rules,
    history::{History, Step},
    luck::{Luck, SavedLuck},
    rules_error, seconds, texts,
};

/// Each step's moves, delay in microseconds and luck; the luck now; and the number of copies made.
type Record = (Vec<(Vec<Option<String>>, Option<u64>, SavedLuck)>, SavedLuck, u64);

struct Inner {
    world: Timeline,
    history: History,
    luck: Luck,
    /// It is made when it is first needed, since most copies never do.
    playouts: Option<Box<dyn Playouts>>,
    copies: u64,
}

impl Inner {
    fn step(&mut self, moves: Vec<Option<String>>, delay: Option<Time>) -> PyResult<()> {
        let read = |text: String| {
            Term::parse(&text).ok_or_else(|| {
                PyValueError::new_err(format!("{text:?} is not a move; give one from legal(role)"))
            })
        };
        let moves = moves.into_iter().map(|text| text.map(read).transpose());
        let step = Step { moves: moves.collect::<PyResult<_>>()?, delay, luck: self.luck.save() };
        // In real time the delay passes before a move is judged, and a refusal must change nothing.
        let mut world = self.world.clone();
        if let Err(refusal) = world.try_moves(&step.moves, delay, self.luck.chance()) {
            self.luck = Luck::restore(step.luck);
            return Err(match refusal {
                NotPlayed::Rules(fault) => rules_error(fault),
                _ => PyValueError::new_err(refusal.to_string()),
            });
        }
        self.world = world;
        self.history.push(step);
        Ok(())
    }
}

/// Python may hand an object to any thread, and a state is only `Send`.
#[pyclass(frozen)]
pub struct Position(Mutex<Inner>);

impl Position {
    fn at(world: Timeline, history: History, luck: Luck, copies: u64) -> Self {
        Self(Mutex::new(Inner { world, history, luck, playouts: None, copies }))
    }

    fn inner(&self) -> MutexGuard<'_, Inner> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Position {
    #[new]
    fn new(rules: &Rules, seed: u64) -> PyResult<Self> {
        Ok(Self::at(rules.start().map_err(rules_error)?, History::default(), Luck::new(seed), 0))
    }

    /// Each copy has luck of its own, or a search would meet the same luck in all of them.
    fn copy(&self) -> Self {
        let mut inner = self.inner();
        inner.copies += 1;
        let seed =
            xxhash_rust::xxh3::xxh3_64_with_seed(&inner.copies.to_le_bytes(), inner.luck.seed);
        Self::at(inner.world.clone(), inner.history.clone(), Luck::new(seed), 0)
    }

    fn record(&self) -> Record {
        let inner = self.inner();
        let saved = |Step { moves, delay, luck }: &Step| {
            let moves = moves.iter().map(|made| made.as_ref().map(Term::to_string));
            (moves.collect(), delay.map(|delay| delay.0), *luck)
        };
        let mut steps: Vec<_> = inner.history.latest_first().map(saved).collect();
        steps.reverse();
        (steps, inner.luck.save(), inner.copies)
    }

    #[staticmethod]
    fn replay(rules: &Rules, record: Record) -> PyResult<Self> {
        let ((steps, luck, copies), position) = (record, Self::new(rules, 0)?);
        let mut inner = position.inner();
        for (moves, delay, luck) in steps {
            inner.luck = Luck::restore(luck);
            inner.step(moves, delay.map(Time))?;
        }
        (inner.luck, inner.copies) = (Luck::restore(luck), copies);
        drop(inner);
        Ok(position)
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
        self.inner().step(moves, after.and_then(|after| Time::parse_rounding(&after.to_string())))
    }

    /// Each role's mean score in random games.
    fn play_out(&self, py: Python<'_>, games: u32) -> PyResult<Vec<f64>> {
        let play = || {
            let inner = &mut *self.inner();
            let (start, roles) = (inner.world.in_turns(), inner.world.rules().roles().len());
            let playouts = inner.playouts.get_or_insert_with(|| start.playouts(roles));
            playouts.run(&[&*start], games, LONGEST_GAME, inner.luck.chance())
        };
        let totals = py.detach(play).map_err(rules_error)?;
        Ok(totals[0].points.iter().map(|&points| points as f64 / f64::from(games)).collect())
    }
}
