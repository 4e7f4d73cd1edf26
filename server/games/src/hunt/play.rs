//! A [`World`] as a [`Match`]: this joins the state to its turns, percepts and frames.

use arena_client::hunt::Action;

use super::{
    World,
    agent::{Agent, Presence},
    order::Order,
    wire,
};
use crate::{
    Answer, Fault, Match, Prompt, Seat, Statistic, Tally,
    chance::digest,
    frame::{Frame, News},
};

impl World {
    /// Plays one turn with an action for each seat.
    pub fn play(&mut self, actions: &[Action]) {
        self.play_orders(actions.iter().map(|&action| action.into()));
    }

    /// The same, with each action as its index in [`Action::ALL`].
    pub fn play_numbered(&mut self, actions: &[u8]) {
        self.play_orders(actions.iter().map(|&index| Order::from_index(index.into())));
    }
}

impl Match for World {
    fn is_over(&self) -> bool {
        self.clock >= self.turns
    }

    fn must_act(&self, seat: Seat) -> bool {
        self.agent(seat).is_in_maze()
    }

    fn moves(&self, _: Seat) -> Box<dyn Iterator<Item = Answer> + '_> {
        Box::new(Action::ALL.iter().map(|&action| Order::from(action).into()))
    }

    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>) {
        let mut percept = self.scratch.take().unwrap_or_default();
        self.perceive(seat, prompt.first, &mut percept);
        wire::write(&percept, prompt.refused, out);
        self.scratch = Some(percept);
    }

    fn mark_told(&mut self, seat: Seat) {
        self.agent_mut(seat).events.clear();
    }

    fn withdraw(&mut self, seat: Seat) {
        self.remove(seat, Presence::Gone);
    }

    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        self.play_orders(
            answers.iter().map(|answer| answer.as_ref().map_or(Order::WAIT, Order::from)),
        );
        Ok(())
    }

    fn tally(&self, seat: Seat) -> Tally {
        self.agent(seat).tally
    }

    fn statistics(&self, seat: Seat) -> Vec<Statistic> {
        let Tally { kills, deaths, .. } = self.tally(seat);
        vec![Statistic { name: "kills", value: kills }, Statistic { name: "deaths", value: deaths }]
    }

    fn digest(&self) -> u64 {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let mut sum = digest(self.board.digest(), pair(self.clock, self.taken.len() as u32));
        for Agent { life, tally, .. } in self.agents.iter().filter(|agent| agent.is_in_maze()) {
            let at = self.board.pos(life.spot);
            let fixed = [
                pair(at.x as u32, at.y as u32),
                pair(life.heading as u32, life.health),
                pair(life.armor, life.ammo),
                tally.score as u64,
            ];
            let counts = life.inventory.chunks(2).chain(life.effect_ends.chunks(2));
            sum = fixed.into_iter().chain(counts.map(|two| pair(two[0], two[1]))).fold(sum, digest);
        }
        sum
    }

    fn news(&self) -> Vec<News> {
        self.turn.news.clone()
    }

    fn frame(&self, viewer: Option<Seat>) -> Frame {
        self.draw(viewer)
    }

    fn fork(&self) -> Box<dyn Match> {
        Box::new(self.clone())
    }
}
