//! A match of MasterMind.

use super::{
    Rules,
    code::{COLOURS, Code},
    draw,
};
use crate::{
    Answer, Chance, Fault, Match, Prompt, Seat, Statistic, Tally,
    chance::digest,
    frame::{Frame, News},
    wire::Lines,
};

/// A guess with its black and white pegs, or `None` for a turn without one.
pub(super) type Row = Option<(Code, [usize; 2])>;

#[derive(Clone, Debug, Default)]
struct Agent {
    rows: Vec<Row>,
    is_told: bool,
    has_solved: bool,
    is_gone: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Race {
    rules: Rules,
    code: Code,
    agents: Vec<Agent>,
    turn: u32,
}

impl Race {
    pub fn new(rules: Rules, count: usize, seed: u64) -> Self {
        let code = rules
            .code
            .unwrap_or_else(|| Code(Chance::new(seed, 0).below(6u32.pow(rules.length as u32))));
        Self { rules, code, agents: vec![Agent::default(); count], turn: 0 }
    }

    fn seats(&self) -> impl Iterator<Item = (Seat, &Agent)> {
        Seat::all(self.agents.len()).zip(&self.agents)
    }
}

impl Match for Race {
    fn is_over(&self) -> bool {
        self.turn >= self.rules.turns || !self.seats().any(|(seat, _)| self.must_act(seat))
    }

    fn must_act(&self, seat: Seat) -> bool {
        let agent = &self.agents[seat.index()];
        !agent.has_solved && !agent.is_gone
    }

    fn moves(&self, _: Seat) -> Box<dyn Iterator<Item = Answer> + '_> {
        Box::new((0..(COLOURS.len() as u32).pow(self.rules.length as u32)).map(Answer::from_code))
    }

    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>) {
        let (out, agent) = (&mut Lines(out), &self.agents[seat.index()]);
        if prompt.first {
            out.tag(b'I')
                .number(seat.id())
                .number(self.rules.length)
                .number(self.rules.turns)
                .number(self.agents.len())
                .end();
        }
        if let Some(Some((_, [black, white]))) = agent.rows.last().filter(|_| !agent.is_told) {
            out.tag(b'p').number(*black).number(*white).end();
        }
        out.failure(prompt.refused, None);
    }

    fn mark_told(&mut self, seat: Seat) {
        self.agents[seat.index()].is_told = true;
    }

    fn withdraw(&mut self, seat: Seat) {
        self.agents[seat.index()].is_gone = true;
    }

    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        self.turn += 1;
        for (agent, answer) in self
            .agents
            .iter_mut()
            .zip(answers)
            .filter(|(agent, _)| !agent.has_solved && !agent.is_gone)
        {
            let guess = answer.as_ref().map(|answer| Code(answer.code()));
            agent.rows.push(guess.map(|guess| (guess, self.code.pegs(guess, self.rules.length))));
            (agent.is_told, agent.has_solved) = (false, guess == Some(self.code));
        }
        Ok(())
    }

    fn tally(&self, seat: Seat) -> Tally {
        let agent = &self.agents[seat.index()];
        let left = i64::from(self.rules.turns) - agent.rows.len() as i64;
        Tally { score: if agent.has_solved { 1 + left } else { 0 }, ..Tally::default() }
    }

    fn statistics(&self, seat: Seat) -> Vec<Statistic> {
        vec![Statistic { name: "guesses", value: self.agents[seat.index()].rows.len() as u32 }]
    }

    fn digest(&self) -> u64 {
        let latest = self.agents.iter().map(|agent| {
            agent.rows.last().copied().flatten().map_or(u64::MAX, |(guess, _)| guess.0.into())
        });
        latest.chain([self.code.0.into()]).fold(self.turn.into(), digest)
    }

    fn news(&self) -> Vec<News> {
        let solvers = self
            .seats()
            .filter(|(_, agent)| agent.has_solved && agent.rows.len() as u32 == self.turn);
        solvers.map(|(actor, _)| News::major(actor, "found the code", None)).collect()
    }

    fn frame(&self, viewer: Option<Seat>) -> Frame {
        let boards = self.seats().map(|(seat, it)| draw::board(seat, &it.rows, self.rules.length));
        draw::frame(self.rules.length, self.rules.turns, Some(self.code), boards.collect(), viewer)
    }

    fn fork(&self) -> Box<dyn Match> {
        Box::new(self.clone())
    }
}
