//! One match, with the caller's agents in its first seats and bundled agents in the rest.

use arena_agents::{
    Bot,
    hunt::{Agent, by_name},
};
use arena_client::{
    Message,
    hunt::{Action, Percept},
};
use arena_games::{Answer, Match, Prompt, Seat, Setup, agent_seed, hunt::World};

use super::terms::{Terms, Venue};
use crate::observation::{Encoder, hunt};

/// Every slice has the caller's seats, one after the other.
pub trait Table: Send {
    /// Tells everyone that the match begins.
    fn begin(&mut self, observations: &mut [u8]);

    /// Plays a turn, and says whether the match is now over for all of the caller's agents.
    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> bool;

    /// Writes for whom the rules, and not the limit on turns, have ended the match.
    fn write_terminated(&self, terminated: &mut [bool]);

    fn game(&self) -> &dyn Match;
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
                .map(|(it, seed)| (by_name(it.name, seed).expect("it is HUNT's"), Action::Wait))
                .collect(),
            percept: Percept::default(),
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
    /// Each with its seat's next action.
    opponents: Vec<(Box<dyn Agent>, Action)>,
    percept: Percept,
}

impl HuntTable {
    fn tell(&mut self, seat: Seat, first: bool) {
        self.world.perceive(seat, first, &mut self.percept);
        self.world.mark_told(seat);
    }

    /// Returns the change in the agent's score.
    #[inline(never)]
    fn observe_in_full(&mut self, seat: Seat, first: bool, observation: &mut [u8]) -> f32 {
        self.tell(seat, first);
        let (encoder, score) = &mut self.seats[seat.index()];
        encoder.read(&self.percept);
        encoder.write(&self.percept, observation);
        let now = self.world.tally(seat).score;
        (now - std::mem::replace(score, now)) as f32
    }

    fn ask_opponents(&mut self, first: bool) {
        for index in 0..self.opponents.len() {
            self.tell(Seat::from_index(self.seats.len() + index), first);
            let (agent, action) = &mut self.opponents[index];
            *action = agent.act(&self.percept);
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

    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> bool {
        let number = |action| Action::ALL.iter().take_while(|&known| known != action).count();
        let theirs = self.opponents.iter().map(|(_, action)| number(action));
        self.world.play_numbered(actions.iter().map(|&action| action.into()).chain(theirs));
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
        if !self.world.is_over() {
            self.ask_opponents(false);
        }
        self.world.is_over()
    }

    fn write_terminated(&self, terminated: &mut [bool]) {
        terminated.fill(false);
    }

    fn game(&self) -> &dyn Match {
        &self.world
    }
}

/// Any native game, through the very messages that a server would send.
struct WiredTable {
    setup: std::sync::Arc<dyn Setup>,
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

    fn step(&mut self, actions: &[u8], observations: &mut [u8], rewards: &mut [f32]) -> bool {
        let mut seats = Seat::all(self.seats.len());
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
        let is_over = self.game.is_over() || !seats.any(|seat| self.game.must_act(seat));
        if !is_over {
            self.ask_opponents(false);
        }
        is_over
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
