//! A match of a described game.
//!
//! All that the host may ask of a state is worked out as the state is reached, so only a step can fail.

use std::sync::Arc;

use arena_rules::{Fault, Introduction, Rules, Step, Term, Time, Timeline, Update};

use super::{Described, Reply, picture, setup::Limits};
use crate::{
    Answer, Chance, Game, Match, Prompt, Seat, Statistic, Tally,
    chance::digest,
    frame::{Frame, News},
};

/// The moves of chance, and those that are played for agents, are drawn apart. So a seed deals the same
/// to one who misses a turn.
const CHANCE_STREAM: u64 = 0;
const STAND_IN_STREAM: u64 = 1;

/// One seat.
#[derive(Clone, Default)]
pub(super) struct Player {
    pub role: usize,
    pub legal: Arc<[Term]>,
    pub score: i64,
    pub is_out: bool,
    /// The moves that it chose itself.
    pub moves_made: u32,
    /// The steps that it has not been told of, and the number of the last step that it noticed.
    pub untold: Vec<Step>,
    pub noticed: u32,
    /// The percepts of that step.
    pub percepts: Vec<Term>,
    pub memory: picture::Memory,
    pub is_introduced: bool,
    /// The rest is for real time. This move was not legal when its time came.
    pub refused: Option<Term>,
    pub refused_moves: u32,
    /// It is to get a message.
    pub is_prompted: bool,
    /// The time of its last message, from which its delays count.
    pub told_at: Time,
    /// The end of its wait.
    pub wakes_at: Option<Time>,
    /// When it may move again.
    pub free_from: Time,
}

#[derive(Clone)]
pub(super) struct DescribedMatch {
    pub game: Arc<Described>,
    pub limits: Limits,
    pub world: Timeline,
    pub players: Vec<Player>,
    pub facts: Arc<[(Term, Option<Time>)]>,
    /// What each role played in the last turn.
    pub last_moves: Vec<Option<Term>>,
    pub trail: picture::Trail,
    pub turns_played: u32,
    pub is_over: bool,
    /// The rules have ended it.
    has_ended: bool,
    pub chance: Chance,
    stand_in: Chance,
}

impl DescribedMatch {
    pub fn new(game: Arc<Described>, limits: Limits, seed: u64) -> Result<Self, Fault> {
        let rules = game.rules.clone();
        let player = |role| Player { role, is_prompted: true, ..Player::default() };
        let mut started = Self {
            world: Timeline::new(rules.clone(), rules.start()?, Time::ZERO),
            players: rules.players().into_iter().map(player).collect(),
            facts: Arc::default(),
            last_moves: vec![None; rules.roles().len()],
            trail: picture::Trail::default(),
            turns_played: 0,
            is_over: false,
            has_ended: false,
            chance: Chance::new(seed, CHANCE_STREAM),
            stand_in: Chance::new(seed, STAND_IN_STREAM),
            game,
            limits,
        };
        let time = started.time();
        for player in &mut started.players {
            player.percepts = started.world.state.percepts(player.role);
            if !player.percepts.is_empty() {
                let percepts = player.percepts.clone();
                let step = Step { number: 0, time, moves: Vec::new(), percepts };
                player.memory.note(&step);
                player.untold.push(step);
            }
        }
        started.settle()?;
        Ok(started)
    }

    pub fn rules(&self) -> &dyn Rules {
        &*self.game.rules
    }

    fn time(&self) -> Option<Time> {
        self.game.outline.is_real_time.then(|| self.world.now())
    }

    /// Works out the new state's facts, moves, scores and end.
    pub fn settle(&mut self) -> Result<(), Fault> {
        let now = self.time();
        let (rules, state) = (self.game.rules.clone(), &mut self.world.state);
        let has_ended = state.is_over()?;
        let before = std::mem::replace(&mut self.facts, state.timed_facts().into());
        if self.turns_played > 0 {
            self.trail.note_state(before, &self.facts, now);
        }
        self.has_ended = has_ended;
        self.is_over |= has_ended || self.turns_played >= self.limits.turns;
        for player in &mut self.players {
            player.legal =
                if self.is_over { Arc::default() } else { state.legal_terms(player.role)?.into() };
            player.score = match has_ended {
                true => rules.final_score(&mut **state, player.role)?,
                false => state.goal(player.role)?.points().unwrap_or(0),
            };
        }
        // A shorter match is cut short on purpose.
        if !has_ended && self.turns_played >= self.limits.turns.max(self.game.default_turns()) {
            let mut fault = rules.no_end(self.turns_played);
            if now.is_some() {
                fault.fix = "end the game with a clock that always runs out. Each move and each wait is a step, so a long game needs a higher --turns or rules.move_gap_ms".into();
            }
            fault.fix += ". With a lower --turns, such a match is scored as it stands";
            return Err(fault);
        }
        if now.is_some() {
            return self.settle_in_real_time();
        }
        let stuck = self.players.iter().find(|player| player.legal.is_empty() && !self.is_over);
        stuck.map_or(Ok(()), |player| Err(rules.no_move(player.role)))
    }

    fn step_in_turns(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        let rules = self.game.rules.clone();
        let (mut joint, mut legal, mut seats) =
            (Vec::new(), Vec::new(), self.players.iter_mut().zip(answers));
        for (index, role) in rules.roles().iter().enumerate() {
            self.world.state.legal(index, &mut legal)?;
            let seat = if role.is_chance { None } else { seats.next() };
            let Some((player, answer)) = seat else {
                joint.push(Some(self.chance.pick(&legal).ok_or_else(|| rules.no_move(index))?));
                continue;
            };
            let made = answer.as_ref().and_then(|answer| answer.reply()?.made.as_ref());
            let chosen = made.and_then(|made| player.legal.binary_search(made).ok());
            let chosen = chosen.filter(|_| !player.is_out && legal.len() > 1).map(|at| legal[at]);
            player.moves_made += u32::from(chosen.is_some());
            joint.push(chosen.or_else(|| self.stand_in.pick(&legal)));
        }
        self.last_moves =
            joint.iter().map(|made| made.map(|made| self.world.state.term(made))).collect();
        self.world.state.step(&joint)?;
        Seat::all(self.players.len()).for_each(|seat| self.note_step(seat));
        Ok(())
    }

    /// Keeps what a seat may know of the last step, for its next message.
    pub fn note_step(&mut self, seat: Seat) {
        let (time, is_hidden) = (self.time(), self.game.outline.is_hidden);
        let player = &mut self.players[seat.index()];
        let known = self
            .last_moves
            .iter()
            .enumerate()
            .filter(|&(role, _)| !is_hidden || role == player.role);
        let named = |(role, made): (usize, &Option<Term>)| {
            Some((self.game.rules.roles()[role].name.clone(), made.clone()?))
        };
        let moves = known.filter_map(named).collect();
        let before =
            std::mem::replace(&mut player.percepts, self.world.state.percepts(player.role));
        let is_idle = self.last_moves[player.role].as_ref().is_some_and(Term::is_noop);
        if self.game.rules.nature().tells_only_news && is_idle && before == player.percepts {
            return;
        }
        player.noticed += 1;
        let step = Step { number: player.noticed, time, moves, percepts: player.percepts.clone() };
        if is_hidden {
            player.memory.note(&step);
        }
        if !player.is_out {
            player.untold.push(step);
        }
    }

    fn introduction(&self, seat: Seat) -> Introduction {
        let roles = self.rules().roles();
        Introduction {
            numbers: [seat.id().into(), self.players.len() as u32, self.limits.turns],
            role: roles[self.players[seat.index()].role].name.clone(),
            roles: roles.iter().map(|role| role.name.clone()).collect(),
            is_hidden: self.game.outline.is_hidden,
        }
    }

    fn play(&mut self, answers: &[Option<Answer>], time: Option<Time>) -> Result<(), Fault> {
        self.turns_played += 1;
        let stepped = match self.game.outline.is_real_time {
            true => self.step_in_real_time(answers, time),
            false => self.step_in_turns(answers),
        };
        stepped.and_then(|()| self.settle()).map_err(|fault| self.world.state.blame(fault))
    }
}

impl Match for DescribedMatch {
    fn is_over(&self) -> bool {
        self.is_over
    }

    fn is_cut_short(&self) -> bool {
        self.is_over && !self.has_ended
    }

    fn must_act(&self, seat: Seat) -> bool {
        let player = &self.players[seat.index()];
        let is_asked = match self.game.outline.is_real_time {
            // What is due in this instant comes first.
            true => player.is_prompted && self.due() > self.world.now(),
            false => player.legal.len() > 1,
        };
        is_asked && !player.is_out
    }

    fn moves(&self, seat: Seat) -> Box<dyn Iterator<Item = Answer> + '_> {
        Box::new(
            self.players[seat.index()]
                .legal
                .iter()
                .cloned()
                .map(Reply::at_once)
                .map(Answer::from_reply),
        )
    }

    /// In real time a move is judged when its time comes.
    fn allows(&self, seat: Seat, answer: &Answer) -> bool {
        let is_legal = |made: &Term| self.players[seat.index()].legal.binary_search(made).is_ok();
        self.game.outline.is_real_time
            || answer.reply().and_then(|reply| reply.made.as_ref()).is_some_and(is_legal)
    }

    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>) {
        let player = &self.players[seat.index()];
        let update = Update {
            introduction: (!player.is_introduced).then(|| self.introduction(seat)),
            steps: player.untold.clone(),
            time: self.time(),
            facts: if self.game.outline.is_hidden { Vec::new() } else { self.facts.to_vec() },
            legal: if player.is_out { Vec::new() } else { player.legal.to_vec() },
            refused: prompt.refused.map(|_| Term::symbol("?")).or(player.refused.clone()),
        };
        update.write(out);
    }

    fn mark_told(&mut self, seat: Seat) {
        let player = &mut self.players[seat.index()];
        player.untold.clear();
        player.told_at = self.world.now();
        (player.is_introduced, player.is_prompted, player.refused) = (true, false, None);
    }

    fn withdraw(&mut self, seat: Seat) {
        let player = &mut self.players[seat.index()];
        (player.is_out, player.wakes_at) = (true, None);
        self.world.plan(player.role, None);
    }

    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        self.play(answers, None)
    }

    fn times(&self) -> Option<(Time, Time)> {
        self.time().map(|now| (now, self.due()))
    }

    fn step_at(&mut self, answers: &[Option<Answer>], time: Time) -> Result<(), Fault> {
        self.play(answers, Some(time))
    }

    /// What random moves win for an agent that is out is not its score.
    fn tally(&self, seat: Seat) -> Tally {
        let player = &self.players[seat.index()];
        let score = if player.is_out { 0 } else { player.score };
        Tally { score, refused_moves: player.refused_moves, ..Tally::default() }
    }

    fn statistics(&self, seat: Seat) -> Vec<Statistic> {
        vec![Statistic { name: "moves", value: self.players[seat.index()].moves_made }]
    }

    fn digest(&self) -> u64 {
        let start = digest(self.turns_played.into(), self.world.now().0);
        let add_fact = |sum, (fact, lifetime): &(Term, Option<Time>)| {
            digest(digest_term(sum, fact), lifetime.unwrap_or_default().0)
        };
        self.last_moves.iter().flatten().fold(self.facts.iter().fold(start, add_fact), digest_term)
    }

    fn news(&self) -> Vec<News> {
        picture::news(self)
    }

    fn frame(&self, viewer: Option<Seat>) -> Frame {
        picture::frame(self, viewer)
    }

    fn fork(&self) -> Box<dyn Match> {
        Box::new(self.clone())
    }
}

fn digest_term(sum: u64, term: &Term) -> u64 {
    let named = term.name.bytes().map(u64::from).fold(sum, digest);
    term.args.iter().fold(digest(named, 256 + term.args.len() as u64), digest_term)
}
