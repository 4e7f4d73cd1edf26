//! One match, with the caller's agents in its first seats and bundled agents in the rest.

use std::{cell::RefCell, sync::Arc};

use arena_agents::{
    Bot,
    hunt::{Agent, by_name},
};
use arena_client::{
    Message,
    hunt::{Action, Percept},
};
use arena_games::{
    Answer, Match, Prompt, Seat, Setup, agent_seed,
    hunt::{World, prefetch},
};

use super::terms::{Terms, Venue};
use crate::observation::{Encoder, hunt};

/// For which of the caller's agents a match goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Playing {
    All,
    Some,
    None,
}

thread_local! {
    /// The matches of HUNT share one, which then stays in the cache.
    static PERCEPT: RefCell<Percept> = RefCell::default();
}

/// Every slice has the caller's seats, one after the other.
pub trait Table: Send {
    /// Tells everyone that the match begins.
    fn begin(&mut self, observations: &mut [u8]);

    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> Playing;

    /// Writes for whom the rules, and not the limit on turns, have ended the match.
    fn write_terminated(&self, terminated: &mut [bool]);

    fn game(&self) -> &dyn Match;

    /// Hints for the cache, to be given in this order while the rows before this one are played.
    fn prefetch_itself(&self) {}

    fn prefetch_agents(&self) {}

    fn prefetch_cells(&self) {}
}

/// The match with this number and seed.
pub fn start(terms: &Terms, number: u64, seed: u64) -> Box<dyn Table> {
    let count = terms.agents + terms.opponents.len();
    let seeds = Seat::all(count).skip(terms.agents).map(|seat| agent_seed(seed, seat).into());
    let opponents = terms.opponents.iter().zip(seeds);
    match &terms.venue {
        Venue::Mazes(mazes) => Box::new(HuntTable {
            world: World::new(&mazes[(number % mazes.len() as u64) as usize], count, seed),
            seats: vec![Default::default(); terms.agents],
            opponents: opponents
                .map(|(it, seed)| by_name(it.name, seed).expect("it is HUNT's"))
                .collect(),
            actions: vec![0; count],
        }),
        Venue::Other(setup) => Box::new(WiredTable {
            game: setup.start(count, seed).expect("native rules have no faults"),
            setup: setup.clone(),
            seats: vec![(terms.encoder.clone(), 0.0); terms.agents],
            opponents: opponents.map(|(agent, seed)| agent.bot(seed, None)).collect(),
            bonus: terms.bonus,
            answers: vec![None; count],
            message: Vec::new(),
            text: String::new(),
        }),
    }
}

/// HUNT, whose percepts need not be written and read again.
struct HuntTable {
    world: World,
    /// For each of the caller's seats, its encoder and its score so far.
    seats: Vec<(hunt::Encoder, i64)>,
    opponents: Vec<Box<dyn Agent>>,
    /// The number of each seat's next action.
    actions: Vec<u8>,
}

fn tell<T>(world: &mut World, seat: Seat, first: bool, listener: impl FnOnce(&Percept) -> T) -> T {
    PERCEPT.with_borrow_mut(|percept| {
        world.perceive(seat, first, percept);
        world.mark_told(seat);
        listener(percept)
    })
}

impl HuntTable {
    /// Returns the change in the agent's score.
    #[inline(never)]
    fn observe_in_full(&mut self, seat: Seat, first: bool, observation: &mut [u8]) -> f32 {
        let (encoder, score) = &mut self.seats[seat.index()];
        tell(&mut self.world, seat, first, |percept| {
            encoder.read(percept);
            encoder.write(percept, observation);
        });
        let now = self.world.tally(seat).score;
        (now - std::mem::replace(score, now)) as f32
    }

    #[inline]
    fn ask_opponents(&mut self, first: bool) {
        for (index, agent) in (self.seats.len()..).zip(&mut self.opponents) {
            let action = tell(&mut self.world, Seat::from_index(index), first, |it| agent.act(it));
            self.actions[index] = Action::ALL.iter().take_while(|&&it| it != action).count() as u8;
        }
    }
}

impl Table for HuntTable {
    fn begin(&mut self, observations: &mut [u8]) {
        for (seat, out) in Seat::all(self.seats.len()).zip(observations.chunks_mut(hunt::SIZE)) {
            self.observe_in_full(seat, true, out);
        }
        self.ask_opponents(true);
    }

    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> Playing {
        if self.opponents.is_empty() {
            self.world.play_numbered(actions);
        } else {
            self.actions[..actions.len()].copy_from_slice(actions);
            self.world.play_numbered(&self.actions);
        }
        let outputs = observations.as_chunks_mut::<{ hunt::SIZE }>().0.iter_mut().zip(rewards);
        for (index, (out, reward)) in outputs.enumerate() {
            let seat = Seat::from_index(index);
            // Only a kill changes a score, and a glance has none.
            *reward = match self.world.glance(seat) {
                Some(glance) => {
                    self.seats[index].0.write_glance(&glance, out);
                    0.0
                }
                None => self.observe_in_full(seat, false, out),
            };
        }
        if self.world.is_over() {
            return Playing::None;
        }
        self.ask_opponents(false);
        Playing::All
    }

    fn write_terminated(&self, terminated: &mut [bool]) {
        terminated.fill(false);
    }

    fn game(&self) -> &dyn Match {
        &self.world
    }

    fn prefetch_itself(&self) {
        prefetch(self);
    }

    fn prefetch_agents(&self) {
        self.world.prefetch_agents();
        prefetch(&*self.seats);
    }

    fn prefetch_cells(&self) {
        self.world.prefetch_cells();
    }
}

/// Any native game, through the very messages that a server would send.
struct WiredTable {
    setup: Arc<dyn Setup>,
    game: Box<dyn Match>,
    /// For each of the caller's seats, its encoder and all that it has earned.
    seats: Vec<(Encoder, f64)>,
    opponents: Vec<Box<dyn Bot>>,
    bonus: f64,
    answers: Vec<Option<Answer>>,
    message: Vec<u8>,
    text: String,
}

impl WiredTable {
    fn write_message(&mut self, seat: Seat, first: bool) {
        self.message.clear();
        self.game.write_percept(seat, Prompt { first, refused: None }, &mut self.message);
        self.message.extend_from_slice(b"#E\0");
        self.game.mark_told(seat);
    }

    /// Returns what the agent has earned since its last message.
    fn tell(&mut self, seat: Seat, first: bool) -> f32 {
        self.write_message(seat, first);
        let (encoder, earned) = &mut self.seats[seat.index()];
        encoder.read(Message::new(&self.message));
        let now =
            self.game.tally(seat).score as f64 + self.bonus * encoder.discoveries().unwrap_or(0.0);
        (now - std::mem::replace(earned, now)) as f32
    }

    fn observe(&self, observations: &mut [u8]) {
        let outputs = observations.chunks_mut(observations.len() / self.seats.len());
        self.seats.iter().zip(outputs).for_each(|((encoder, _), out)| encoder.write(out));
    }

    fn ask_opponents(&mut self, first: bool) {
        for (index, seat) in Seat::all(self.answers.len()).skip(self.seats.len()).enumerate() {
            self.answers[seat.index()] = None;
            if self.game.must_act(seat) {
                self.write_message(seat, first);
                self.text.clear();
                self.opponents[index].answer(Message::new(&self.message), &mut self.text);
                self.answers[seat.index()] = self.setup.parse(self.text.as_bytes());
            }
        }
    }
}

impl Table for WiredTable {
    fn begin(&mut self, observations: &mut [u8]) {
        Seat::all(self.seats.len()).for_each(|seat| _ = self.tell(seat, true));
        self.observe(observations);
        self.ask_opponents(true);
    }

    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> Playing {
        let seats = Seat::all(self.seats.len());
        for (seat, action) in seats.clone().zip(actions.chunks(actions.len() / self.seats.len())) {
            self.answers[seat.index()] = None;
            if self.game.must_act(seat) {
                self.text.clear();
                self.seats[seat.index()].0.answer(action, &mut self.text);
                self.answers[seat.index()] = self.setup.parse(self.text.as_bytes());
            }
        }
        self.game.step(&self.answers).expect("native rules have no faults");
        for (seat, reward) in seats.clone().zip(rewards) {
            let has_played = self.answers[seat.index()].is_some();
            *reward = if has_played { self.tell(seat, false) } else { 0.0 };
        }
        self.observe(observations);
        // What the opponents do after that changes nothing for the caller.
        let playing = seats.filter(|&seat| self.game.must_act(seat)).count();
        if self.game.is_over() || playing == 0 {
            return Playing::None;
        }
        self.ask_opponents(false);
        if playing == self.seats.len() { Playing::All } else { Playing::Some }
    }

    fn write_terminated(&self, terminated: &mut [bool]) {
        let seats = Seat::all(self.answers.len());
        let best = seats.clone().map(|seat| self.game.tally(seat).score).max().unwrap_or(0);
        for ((seat, (encoder, _)), out) in seats.zip(&self.seats).zip(terminated) {
            *out = !self.game.must_act(seat) || self.game.is_over() && encoder.is_decided(best);
        }
    }

    fn game(&self) -> &dyn Match {
        &*self.game
    }
}
