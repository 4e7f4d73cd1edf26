//! Playing a game at random, to see what it is like and whether its rules have a fault.

use std::{collections::HashSet, sync::Arc};

use arena_input::Problem;

use crate::{
    Chance, Fault, InTurns, LONGEST_GAME, Move, Rules, State, Term, Time, Timeline, Timing, Topic,
};

/// In real time, a role that does not wait moves within this time.
const SOON: Time = Time(1_000_000);

/// The least, the most and the mean of some numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spread {
    /// How many there are.
    pub count: u64,
    /// The least.
    pub least: i64,
    /// The most.
    pub most: i64,
    sum: i64,
}

impl Spread {
    fn add(&mut self, value: i64) {
        let is_first = self.count == 0;
        self.least = if is_first { value } else { self.least.min(value) };
        self.most = if is_first { value } else { self.most.max(value) };
        (self.count, self.sum) = (self.count + 1, self.sum + value);
    }

    /// The mean, or 0 if there are none.
    pub fn mean(&self) -> f64 {
        self.sum as f64 / self.count.max(1) as f64
    }
}

/// How one role fared.
#[derive(Clone, Debug, Default)]
pub struct RoleSummary {
    /// Its number of legal moves, where it had a choice. In real time, where it had any.
    pub branching: Spread,
    /// Its final scores. Chance has none.
    pub scores: Spread,
    /// How often it alone had the highest score.
    pub wins: u64,
}

/// One step of a game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Played {
    /// In real time, when.
    pub time: Option<Time>,
    /// Each role's move.
    pub moves: Vec<Option<Term>>,
}

/// What random play has shown.
#[derive(Debug, Default)]
pub struct Survey {
    /// The steps of each game that ended.
    pub length: Spread,
    /// One for each role.
    pub roles: Vec<RoleSummary>,
    /// The first fault, with the steps that lead to it.
    pub fault: Option<(Fault, Vec<Played>)>,
}

impl Survey {
    /// Plays games until one has a fault, or `may_go_on` refuses. That is asked before each step, with the
    /// number of games that have ended. If it refuses during the first, the game is taken to have no end.
    pub fn run(rules: &Arc<dyn Rules>, seed: u64, may_go_on: &mut dyn FnMut(u64) -> bool) -> Self {
        let mut survey =
            Self { roles: vec![RoleSummary::default(); rules.roles().len()], ..Self::default() };
        let (mut chance, mut steps) = (Chance::new(seed, 0), Vec::new());
        let played = rules.start().and_then(|state| {
            let start = Timeline::new(rules.clone(), state, Time::ZERO);
            while survey.play(start.clone(), &mut chance, &mut steps, may_go_on)? {}
            Ok(())
        });
        survey.fault = played.err().map(|fault| (fault, steps));
        survey
    }

    /// What is odd about games that had no fault.
    pub fn doubts(&self, rules: &dyn Rules) -> Vec<Problem> {
        const FEWEST_GAMES: u64 = 20;
        let players =
            rules.players().into_iter().map(|it| (&rules.roles()[it].name, &self.roles[it]));
        let mut doubts = Vec::new();
        if players.clone().any(|(_, it)| it.scores.least < 0 || it.scores.most > 100) {
            let fix = "keep them so, since the bundled agents take 100 for the best";
            doubts.push(Problem::new("some scores are not from 0 to 100", fix));
        }
        let games = self.length.count;
        for (name, summary) in players.filter(|_| games >= FEWEST_GAMES && self.fault.is_none()) {
            if summary.branching.count == 0 {
                doubts.push(Problem::new(
                    format!("{name} never had a choice in {games} random games"),
                    rules.advice(Topic::Moves).unwrap_or("check its `legal` rules, and that a `next` rule keeps each fact that should stay"),
                ));
            } else if summary.scores.least == summary.scores.most {
                doubts.push(Problem::new(
                    format!("{name} scored {} in all {games} random games", summary.scores.most),
                    rules.advice(Topic::Scores).unwrap_or("check its `goal` rules. If they are right, give points for progress, or the bundled agents may find no better score"),
                ));
            }
        }
        doubts
    }

    /// Returns whether the game was played to its end.
    fn play(
        &mut self,
        mut world: Timeline,
        chance: &mut Chance,
        steps: &mut Vec<Played>,
        may_go_on: &mut dyn FnMut(u64) -> bool,
    ) -> Result<bool, Fault> {
        let rules = world.rules().clone();
        // The states since anyone last had a choice. To meet one again is to go round for ever.
        let mut forced = HashSet::new();
        // In real time, roles that often wait would let a game's own clock run out after a few moves.
        let is_eager = rules.nature().is_real_time && chance.below(4) > 0;
        steps.clear();
        if !may_go_on(self.length.count) {
            return Ok(false);
        }
        loop {
            // Only asking for them shows a fault in the facts.
            world.state.facts();
            if world.state.is_over()? {
                break;
            }
            let is_stopped = !may_go_on(self.length.count);
            if is_stopped && self.length.count > 0 {
                return Ok(false);
            }
            if is_stopped || steps.len() >= LONGEST_GAME as usize {
                return Err(rules.no_end(steps.len() as u32));
            }
            if !forced.insert(world.state.key()) {
                return Err(rules.endless_loop(steps.len()));
            }
            let had_choice = match rules.nature().is_real_time {
                true => self.step_in_real_time(&mut world, is_eager, chance, steps)?,
                false => self.step_in_turns(&mut world, chance, steps)?,
            };
            if had_choice {
                forced.clear();
            }
        }
        let players = rules.players();
        let scores = players.iter().map(|&role| rules.final_score(&mut *world.state, role));
        let scores = scores.collect::<Result<Vec<_>, _>>()?;
        for (&role, &score) in players.iter().zip(&scores) {
            self.roles[role].scores.add(score);
            self.roles[role].wins +=
                u64::from(scores.iter().filter(|&&other| other >= score).count() == 1);
        }
        self.length.add(steps.len() as i64);
        Ok(true)
    }

    /// Returns whether any role had a choice.
    fn step_in_turns(
        &mut self,
        world: &mut Timeline,
        chance: &mut Chance,
        steps: &mut Vec<Played>,
    ) -> Result<bool, Fault> {
        let (mut legal, mut joint, mut had_choice) =
            (Vec::new(), Vec::<Option<Move>>::new(), false);
        for (role, summary) in self.roles.iter_mut().enumerate() {
            world.state.legal(role, &mut legal)?;
            joint.push(Some(chance.pick(&legal).ok_or_else(|| world.rules().no_move(role))?));
            if legal.len() > 1 {
                summary.branching.add(legal.len() as i64);
                had_choice = true;
            }
        }
        let moves = joint.iter().map(|made| made.map(|made| world.state.term(made))).collect();
        steps.push(Played { time: None, moves });
        world.state.step(&joint)?;
        Ok(had_choice)
    }

    fn step_in_real_time(
        &mut self,
        world: &mut Timeline,
        is_eager: bool,
        chance: &mut Chance,
        steps: &mut Vec<Played>,
    ) -> Result<bool, Fault> {
        let (mut choices, mut had_choice) = (Vec::new(), false);
        let (mut in_turns, left) = (InTurns(world.clone()), world.state.next_expiry());
        for (role, summary) in self.roles.iter_mut().enumerate() {
            world.state.legal(role, &mut choices)?;
            if !choices.is_empty() {
                summary.branching.add(choices.len() as i64);
                had_choice = true;
            }
            if world.rules().roles()[role].is_chance {
                continue;
            }
            in_turns.legal(role, &mut choices)?;
            let is_soon =
                |&it: &Move| matches!(InTurns::timing(&in_turns.term(it)), Timing::Now(_));
            if is_eager && left > SOON && choices.iter().any(is_soon) {
                choices.retain(is_soon);
            }
            let chosen = chance.pick(&choices).ok_or_else(|| world.rules().no_event())?;
            // Roles seldom move in the same instant, but they can.
            let early = Time((left.0 / 2).min(SOON.0) / 4 * u64::from(1 + chance.below(4)));
            let plan = match InTurns::timing(&in_turns.term(chosen)) {
                Timing::Wait => None,
                Timing::Now(what) => Some((world.now() + early, what)),
                Timing::Late(what) => Some((world.now() + InTurns::late_delay(left), what)),
            };
            world.plan(role, plan);
        }
        world.draw(chance)?;
        let event = world.advance(Time::NEVER)?;
        steps.push(Played { time: Some(world.now()), moves: event.moves });
        // Events in one instant are counted apart, and that fault has better words.
        Ok(had_choice || left == Time::ZERO)
    }
}
