//! Playing a game to its end at random.

use crate::{Chance, Fault, Move, State};

/// A game of turns that is not over after this many steps is taken to have no end.
pub const LONGEST_GAME: u32 = 10_000;

/// What some random games from one state came to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// The steps played, in all.
    pub steps: u64,
    /// Each role's scores, added up. A score that is not defined counts as 0.
    pub points: Vec<i64>,
}

/// Plays games of turns in which each role draws uniformly from its legal moves.
pub trait Playouts: Send {
    /// How many games take no longer together than one does. It is the same on every machine.
    fn width(&self) -> u32;

    /// About how many nanoseconds each step takes when [`width`](Self::width) games are played at once,
    /// rounded to a power of 2, and counted like [`State::step_cost`]. `None` if it is just that.
    fn step_cost(&self) -> Option<u64> {
        None
    }

    /// Plays `each` games from every one of `starts`. A game also stops after `longest` steps, or when
    /// a role has no legal move, and is then scored as it stands.
    fn run(
        &mut self,
        starts: &[&dyn State],
        each: u32,
        longest: u32,
        chance: &mut Chance,
    ) -> Result<Vec<Totals>, Fault>;
}

impl dyn Playouts {
    /// About how many nanoseconds a [run](Playouts::run) took, if a step in one game alone costs `alone`.
    pub fn cost_of(&self, totals: &[Totals], each: u32, alone: u64) -> u64 {
        let games = totals.len() as u64 * u64::from(each);
        let states = games + totals.iter().map(|total| total.steps).sum::<u64>();
        // Games that are played together go on until the longest ends.
        let together =
            |cost: u64| 3 * states * cost * games.max(self.width().into()) / (2 * games.max(1));
        self.step_cost().map_or(u64::MAX, together).min(states * alone)
    }
}

/// Fills each empty place in `moves` with a uniform draw from that role's legal moves.
/// Returns a role that has none, if there is one. `legal` is only room to work in.
pub fn random_moves(
    state: &mut dyn State,
    moves: &mut [Option<Move>],
    legal: &mut Vec<Move>,
    chance: &mut Chance,
) -> Result<Option<usize>, Fault> {
    for (role, place) in moves.iter_mut().enumerate().filter(|(_, place)| place.is_none()) {
        state.legal(role, legal)?;
        *place = match legal[..] {
            [] => return Ok(Some(role)),
            [only] => Some(only),
            _ => chance.pick(legal),
        };
    }
    Ok(None)
}

/// Playouts through the [`State`] interface alone.
pub struct OneByOne {
    moves: Vec<Option<Move>>,
    legal: Vec<Move>,
}

impl OneByOne {
    /// For a game of this many roles.
    pub fn new(roles: usize) -> Self {
        Self { moves: vec![None; roles], legal: Vec::new() }
    }

    fn play(
        &mut self,
        state: &mut dyn State,
        longest: u32,
        chance: &mut Chance,
        totals: &mut Totals,
    ) -> Result<(), Fault> {
        for _ in 0..longest {
            self.moves.fill(None);
            if state.is_over()?
                || random_moves(state, &mut self.moves, &mut self.legal, chance)?.is_some()
            {
                break;
            }
            state.step(&self.moves)?;
            totals.steps += 1;
        }
        for (role, points) in totals.points.iter_mut().enumerate() {
            *points += state.goal(role)?.points().unwrap_or(0);
        }
        Ok(())
    }
}

impl Playouts for OneByOne {
    fn width(&self) -> u32 {
        1
    }

    fn run(
        &mut self,
        starts: &[&dyn State],
        each: u32,
        longest: u32,
        chance: &mut Chance,
    ) -> Result<Vec<Totals>, Fault> {
        let mut all = vec![Totals { steps: 0, points: vec![0; self.moves.len()] }; starts.len()];
        for (start, totals) in starts.iter().zip(&mut all) {
            for _ in 0..each {
                self.play(&mut *start.fork(), longest, chance, totals)?;
            }
        }
        Ok(all)
    }
}
