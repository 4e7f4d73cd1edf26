//! What every search has: its budget, its chance and its random games.

use arena_rules::{Chance, Fault, Move, Playouts, Rules, State};

/// The highest score. The lowest is 0.
pub const BEST_SCORE: f64 = 100.0;
/// However slow a game is, a search has this many steps.
const FEWEST_STEPS: u64 = 300;
/// A step in a tree costs at least this many nanoseconds, with the work around it.
const LEAST_STEP_COST: u64 = 512;
const EXPLORATION: f64 = 0.7;

pub struct Search<'a> {
    pub rules: &'a dyn Rules,
    pub role: usize,
    pub chance: &'a mut Chance,
    playouts: Box<dyn Playouts>,
    /// The nanoseconds that are left, and what one step takes of them.
    left: u64,
    step_cost: u64,
    may_go_on: &'a mut dyn FnMut() -> bool,
}

impl<'a> Search<'a> {
    pub fn new(
        rules: &'a dyn Rules,
        root: &mut dyn State,
        role: usize,
        effort: u64,
        chance: &'a mut Chance,
        may_go_on: &'a mut dyn FnMut() -> bool,
    ) -> Result<Self, Fault> {
        let (step_cost, playouts) =
            (root.step_cost()?.max(LEAST_STEP_COST), root.playouts(rules.roles().len()));
        Ok(Self {
            rules,
            role,
            chance,
            playouts,
            left: effort.max(FEWEST_STEPS * step_cost),
            step_cost,
            may_go_on,
        })
    }

    pub fn roles(&self) -> usize {
        self.rules.roles().len()
    }

    pub fn is_chance(&self, role: usize) -> bool {
        self.rules.roles()[role].is_chance
    }

    pub fn is_spent(&mut self) -> bool {
        self.left == 0 || !(self.may_go_on)()
    }

    /// Counts the work of one step, though none is made.
    pub fn spend_a_step(&mut self) {
        self.left = self.left.saturating_sub(self.step_cost);
    }

    pub fn after(
        &mut self,
        state: &dyn State,
        joint: &[Option<Move>],
    ) -> Result<Box<dyn State>, Fault> {
        self.spend_a_step();
        let mut next = state.fork();
        next.step(joint)?;
        Ok(next)
    }

    /// Each role's legal moves, or `None` if the game cannot go on.
    pub fn legal(&self, state: &mut dyn State) -> Result<Option<Vec<Vec<Move>>>, Fault> {
        if state.is_over()? {
            return Ok(None);
        }
        let mut legal = vec![Vec::new(); self.roles()];
        for (role, moves) in legal.iter_mut().enumerate() {
            state.legal(role, moves)?;
        }
        Ok(legal.iter().all(|moves| !moves.is_empty()).then_some(legal))
    }

    /// Whether a role should try any move, and not its most promising one. Roles that choose at once
    /// sometimes must, or each would only ever meet the same answers to its moves.
    pub fn should_stray(&mut self, choosers: usize) -> bool {
        choosers > 1 && self.chance.below(8) == 0
    }

    /// Each role's score as a share of the best. One that is not defined is 0.
    pub fn shares(&self, state: &mut dyn State) -> Result<Vec<f64>, Fault> {
        (0..self.roles())
            .map(|role| Ok(state.goal(role)?.points().unwrap_or(0) as f64 / BEST_SCORE))
            .collect()
    }

    /// How many states to gather for one call of [`play_out`](Self::play_out).
    pub fn batch(&self) -> usize {
        (self.playouts.width() / self.games_each()) as usize
    }

    fn games_each(&self) -> u32 {
        self.playouts.width().min(16)
    }

    /// For each state, each role's mean share in some random games.
    pub fn play_out(&mut self, states: &[&dyn State]) -> Result<Vec<Vec<f64>>, Fault> {
        // In real time a game may have no bound, and then nobody's score shows anyway.
        let longest = if self.rules.nature().is_real_time { 300 } else { 2000 };
        let each = self.games_each();
        let totals = self.playouts.run(states, each, longest, self.chance)?;
        self.left = self.left.saturating_sub(self.playouts.cost_of(&totals, each, self.step_cost));
        let share = |points: &i64| *points as f64 / f64::from(each) / BEST_SCORE;
        Ok(totals.iter().map(|total| total.points.iter().map(share).collect()).collect())
    }
}

/// How one move has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Record {
    /// A try counts as soon as it begins, as a loss until its result comes. That spreads a batch.
    pub tries: u32,
    pub sum: f64,
}

impl Record {
    pub fn mean(self) -> f64 {
        self.sum / f64::from(self.tries.max(1))
    }

    /// The upper confidence bound of a move that could have been tried this often.
    pub fn promise(self, chances: u32) -> f64 {
        match self.tries {
            0 => f64::INFINITY,
            tries => self.mean() + EXPLORATION * (rough_log(chances) / f64::from(tries)).sqrt(),
        }
    }
}

/// The natural logarithm to within 0.06. The library's own differs between platforms in its last digit.
fn rough_log(number: u32) -> f64 {
    let whole = number.max(1).ilog2();
    let rest = f64::from(number.max(1)) / f64::from(1_u32 << whole) - 1.0;
    (f64::from(whole) + rest) * std::f64::consts::LN_2
}

/// The index of the first of the greatest values.
pub fn best_of(values: impl Iterator<Item = f64>) -> Option<usize> {
    values
        .enumerate()
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
        .map(|(index, _)| index)
}
