//! Many matches, stepped together.

use arena_agents::hunt::{Agent, by_name};
use arena_client::hunt::{Action, Percept};
use arena_games::{
    Match, Seat, agent_seed,
    hunt::{HuntSetup, World},
    nth_seed,
};

use crate::observation::{Encoder, SIZE};

/// What is the same for every match.
pub struct Terms {
    /// The matches take these in turn.
    pub venues: Vec<HuntSetup>,
    /// The first seats are the caller's, and these bundled agents have the rest.
    pub opponents: Vec<String>,
    pub agents: usize,
}

struct Table {
    world: World,
    /// For each of the caller's seats, its encoder and its score so far.
    seats: Vec<(Encoder, i64)>,
    /// Each with its seat's next action.
    opponents: Vec<(Box<dyn Agent>, Action)>,
}

impl Table {
    fn new(terms: &Terms, first_seed: u64, number: u64) -> Self {
        let (seed, count) = (nth_seed(first_seed, number), terms.agents + terms.opponents.len());
        let opponent = |(name, seat): (&String, Seat)| {
            (
                by_name(name, agent_seed(seed, seat).into()).expect("the names were checked"),
                Action::Wait,
            )
        };
        Self {
            world: World::new(&terms.venues[number as usize % terms.venues.len()], count, seed),
            seats: vec![Default::default(); terms.agents],
            opponents: terms
                .opponents
                .iter()
                .zip(Seat::all(count).skip(terms.agents))
                .map(opponent)
                .collect(),
        }
    }

    /// Tells everyone what they perceive.
    fn prompt(&mut self, first: bool, percept: &mut Percept, observations: &mut [[u8; SIZE]]) {
        let mut seats = Seat::all(self.seats.len() + self.opponents.len());
        for (((encoder, _), out), seat) in self.seats.iter_mut().zip(observations).zip(&mut seats) {
            self.world.perceive(seat, first, percept);
            self.world.mark_told(seat);
            encoder.encode(percept, out);
        }
        for ((agent, action), seat) in self.opponents.iter_mut().zip(seats) {
            self.world.perceive(seat, first, percept);
            self.world.mark_told(seat);
            *action = agent.act(percept);
        }
    }
}

pub struct Batch {
    pub terms: Terms,
    tables: Vec<Table>,
    seed: u64,
    /// How many matches have started since the seed was given.
    started: u64,
    percept: Percept,
    actions: Vec<Action>,
}

impl Batch {
    pub fn new(terms: Terms) -> Self {
        Self {
            terms,
            tables: Vec::new(),
            seed: 0,
            started: 0,
            percept: Percept::default(),
            actions: Vec::new(),
        }
    }

    pub fn matches(&self) -> usize {
        self.tables.len()
    }

    /// Starts as many matches as there is room for. The first has this very seed.
    pub fn reset(&mut self, seed: u64, observations: &mut [[u8; SIZE]]) {
        (self.seed, self.tables) = (seed, Vec::new());
        for (number, out) in (0..).zip(observations.chunks_mut(self.terms.agents)) {
            let mut table = Table::new(&self.terms, seed, number);
            table.prompt(true, &mut self.percept, out);
            self.tables.push(table);
        }
        self.started = self.tables.len() as u64;
    }

    /// Plays one turn of each match. Each action is an index into [`Action::ALL`].
    /// With `restart`, a match that ends is replaced at once, and its observations are the new one's.
    pub fn step(
        &mut self,
        actions: &[i64],
        restart: bool,
        observations: &mut [[u8; SIZE]],
        rewards: &mut [f32],
        dones: &mut [bool],
    ) {
        let agents = self.terms.agents;
        let outputs = observations.chunks_mut(agents).zip(rewards.chunks_mut(agents)).zip(dones);
        for ((table, actions), ((observations, rewards), done)) in
            self.tables.iter_mut().zip(actions.chunks(agents)).zip(outputs)
        {
            self.actions.clear();
            self.actions.extend(actions.iter().map(|&index| Action::ALL[index as usize]));
            self.actions.extend(table.opponents.iter().map(|(_, action)| action));
            table.world.play(&self.actions);
            for ((seat, (_, score)), reward) in Seat::all(agents).zip(&mut table.seats).zip(rewards)
            {
                let now = table.world.tally(seat).score;
                *reward = (now - std::mem::replace(score, now)) as f32;
            }
            *done = table.world.is_over();
            let restarts = *done && restart;
            if restarts {
                *table = Table::new(&self.terms, self.seed, self.started);
                self.started += 1;
            }
            table.prompt(restarts, &mut self.percept, observations);
        }
    }
}
