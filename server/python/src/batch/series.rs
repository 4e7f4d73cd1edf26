//! The matches that follow each other in one row of a batch.

use arena_games::{Match, hunt::prefetch, nth_seed};

use super::{
    table::{self, Playing, Table},
    terms::Terms,
};

/// What all rows share.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub terms: &'a Terms,
    pub seed: u64,
    pub rows: usize,
    /// A match that ends is replaced at once.
    pub restart: bool,
}

/// The parts of the caller's arrays that belong to some rows.
pub struct Outputs<'a> {
    pub observations: &'a mut [u8],
    pub final_observations: &'a mut [u8],
    pub rewards: &'a mut [f32],
    pub dones: &'a mut [bool],
    pub terminated: &'a mut [bool],
    pub truncated: &'a mut [bool],
}

impl Outputs<'_> {
    /// Takes the first of the rows away.
    pub fn split_off(&mut self, rows: usize, agents: usize, bytes: usize) -> Self {
        fn first<'a, T>(slice: &mut &'a mut [T], length: usize) -> &'a mut [T] {
            slice.split_off_mut(..length).expect("the arrays have a row for each match")
        }
        Self {
            observations: first(&mut self.observations, rows * bytes),
            final_observations: first(&mut self.final_observations, rows * bytes),
            rewards: first(&mut self.rewards, rows * agents),
            dones: first(&mut self.dones, rows),
            terminated: first(&mut self.terminated, rows * agents),
            truncated: first(&mut self.truncated, rows * agents),
        }
    }
}

pub struct Series {
    table: Box<dyn Table>,
    /// The number of its match. Row `r` plays `r`, `r + rows` and so on, whatever the others do.
    number: u64,
    /// The caller's actions in this match. A bundled agent cannot be copied, but these bring it back.
    actions: Vec<u8>,
    is_over: bool,
}

impl Series {
    pub fn new(plan: Plan<'_>, number: u64, observations: &mut [u8]) -> Self {
        let mut table = table::start(plan.terms, number, nth_seed(plan.seed, number));
        table.begin(observations);
        Self { table, number, actions: Vec::new(), is_over: false }
    }

    pub fn record(&self) -> (u64, &[u8]) {
        (self.number, &self.actions)
    }

    /// Plays a [record](Self::record) again.
    pub fn replay(plan: Plan<'_>, number: u64, actions: Vec<u8>) -> Self {
        let (mut observations, mut rewards) =
            (vec![0; plan.terms.bytes()], vec![0.0; plan.terms.agents]);
        let mut series = Self::new(plan, number, &mut observations);
        for turn in actions.chunks(plan.terms.numbers()) {
            series.is_over =
                series.table.step(turn, &mut observations, &mut rewards) == Playing::None;
        }
        Self { actions, ..series }
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    pub fn game(&self) -> &dyn Match {
        self.table.game()
    }

    /// Plays a turn in each of some rows.
    pub fn step_all(rows: &mut [Self], plan: Plan<'_>, actions: &[u8], mut out: Outputs<'_>) {
        let (agents, bytes) = (plan.terms.agents, plan.terms.bytes());
        for flags in [&mut out.dones, &mut out.terminated, &mut out.truncated] {
            flags.fill(false);
        }
        for (index, actions) in actions.chunks_exact(plan.terms.numbers()).enumerate() {
            if let [_, next, second, third, ..] = &rows[index..] {
                third.table.prefetch_itself();
                second.table.prefetch_agents();
                next.table.prefetch_cells();
                next.actions.last().into_iter().for_each(prefetch);
            }
            let row = &mut rows[index];
            let (seats, place) =
                (index * agents..(index + 1) * agents, index * bytes..(index + 1) * bytes);
            let (observations, rewards) =
                (&mut out.observations[place.clone()], &mut out.rewards[seats.clone()]);
            let playing = if row.is_over {
                rewards.fill(0.0);
                Playing::None
            } else {
                row.actions.extend_from_slice(actions);
                row.table.step(actions, observations, rewards)
            };
            if playing != Playing::All {
                row.table.write_terminated(&mut out.terminated[seats.clone()]);
            }
            if playing == Playing::None {
                out.dones[index] = true;
                seats.for_each(|seat| out.truncated[seat] = !out.terminated[seat]);
                if !row.is_over {
                    out.final_observations[place].copy_from_slice(observations);
                    row.end(plan, observations);
                }
            }
        }
    }

    fn end(&mut self, plan: Plan<'_>, observations: &mut [u8]) {
        self.is_over = true;
        if plan.restart {
            let mut actions = std::mem::take(&mut self.actions);
            actions.clear();
            let number = self.number + plan.rows as u64;
            *self = Self { actions, ..Self::new(plan, number, observations) };
        }
    }
}
