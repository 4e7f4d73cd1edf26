//! A state of a game, whose questions go to the evaluator.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arena_input::Problem;
use arena_rules::{Chance, Fault, Goal, Move, State, Term, Time, random_moves};

use super::engine::{Engine, Moment};
use crate::gdl::{
    program::{GOAL, INIT, LEGAL, NEXT, Program, SEES, TERMINAL},
    terms::{Id, hash},
};

/// The most facts in a state, and the most moves or percepts for a role.
const MAX_FACTS: usize = 200_000;

#[derive(Clone)]
pub struct Position {
    /// Every copy of a state shares it, and with it the numbers of terms.
    shared: Arc<Shared>,
    moment: Arc<Moment>,
    /// With hidden information, what each role was last shown.
    seen: Option<Arc<[Seen]>>,
}

struct Shared {
    engine: Mutex<Engine>,
    cost: Mutex<Option<u64>>,
}

#[derive(Default)]
struct Seen {
    percepts: Vec<Id>,
    has_changed: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Position {
    pub fn start(program: &Arc<Program>) -> Result<Self, Fault> {
        let mut engine = Engine::new(program);
        let moment = engine.state_from(INIT)?;
        let mut seen = None;
        if program.nature.is_hidden && program.nature.is_real_time {
            let first = engine.percepts(&moment, &[])?.into_iter();
            seen = Some(first.map(|percepts| Seen { percepts, has_changed: true }).collect());
        }
        let shared = Arc::new(Shared { engine: Mutex::new(engine), cost: Mutex::new(None) });
        Ok(Self { shared, moment, seen })
    }

    fn engine(&self) -> MutexGuard<'_, Engine> {
        lock(&self.shared.engine)
    }

    /// The evaluator, ready for questions about this state.
    fn loaded(&self) -> MutexGuard<'_, Engine> {
        let mut engine = self.engine();
        engine.load(&self.moment, &[]);
        engine
    }

    /// Each fact with its lifetime, in order.
    fn timed_facts(&self) -> Vec<(Term, Time)> {
        let engine = self.engine();
        let timed =
            |row: &[Id]| (engine.terms.term(row[1]), engine.lifetime(row[0]).unwrap_or_default());
        let mut facts: Vec<_> = self.moment.facts.chunks(2).map(timed).collect();
        facts.sort();
        facts
    }

    /// The work of a step in a short random game, from a start of its own so that it always comes out the same.
    fn count_step_cost(program: &Arc<Program>) -> Result<u64, Fault> {
        const NANOSECONDS_A_UNIT: u64 = 12;
        let (mut state, mut steps) = (Self::start(program)?, 0);
        let (mut chance, mut legal) = (Chance::new(0, 0), Vec::new());
        let mut work_before = 0;
        while steps < 12 && !state.is_over()? {
            let mut moves = vec![None; program.roles.len()];
            random_moves(&mut state, &mut moves, &mut legal, &mut chance)?;
            state.step(&moves)?;
            // The first step also derives what never changes.
            if steps == 0 {
                work_before = state.engine().work;
            }
            steps += 1;
        }
        let each = (state.engine().work - work_before) / (steps.max(2) - 1);
        let cost = (NANOSECONDS_A_UNIT * each).max(1000);
        Ok(4_u64.pow((2 * cost).ilog(4)))
    }
}

impl Engine {
    fn lifetime(&self, term: Id) -> Option<Time> {
        Time::parse(self.terms.name(term)).filter(|_| self.terms.args(term).is_empty())
    }

    fn refuse(&self, relation: usize, cause: String, fix: &str) -> Fault {
        Box::new(Problem {
            place: Some(self.program.place_of(relation)),
            ..Problem::new(cause, fix)
        })
    }

    /// Like [`ask`](Self::ask), but refuses more rows than a state or a message can hold.
    fn ask_for_few(&mut self, relation: usize, first: Option<Id>) -> Result<Vec<Id>, Fault> {
        let rows = self.ask(relation, first)?;
        if rows.len() <= MAX_FACTS {
            return Ok(rows.to_vec());
        }
        let cause = format!(
            "`{}` gives more than {MAX_FACTS} results",
            self.program.relations[relation].name
        );
        Err(self.refuse(
            relation,
            cause,
            "look for a variable that no other condition narrows, or make the game smaller",
        ))
    }

    /// The state that `init` or `next` gives.
    fn state_from(&mut self, relation: usize) -> Result<Arc<Moment>, Fault> {
        let mut facts = self.ask_for_few(relation, None)?;
        if !self.program.nature.is_real_time {
            facts.sort_unstable();
        } else if let Some(row) = facts.chunks(2).find(|row| self.lifetime(row[0]).is_none()) {
            let [lifetime, fact] = [row[0], row[1]].map(|term| self.terms.term(term));
            let cause =
                format!("the fact {fact} gets the lifetime {lifetime}, which is not a time");
            return Err(self.refuse(
                relation,
                cause,
                "a lifetime is `infinity`, or seconds from 0 with up to 6 decimals",
            ));
        } else {
            facts.as_chunks_mut::<2>().0.sort_unstable();
        }
        Ok(Arc::new(Moment { facts, expired: Vec::new() }))
    }

    /// What `sees` gives each role, sorted by number.
    fn percepts(&mut self, moment: &Arc<Moment>, moves: &[Id]) -> Result<Vec<Vec<Id>>, Fault> {
        self.load(moment, moves);
        let program = self.program.clone();
        let of_role = |&role: &Id| {
            let mut percepts = self.ask_for_few(SEES, Some(role))?;
            percepts.sort_unstable();
            Ok(percepts)
        };
        program.role_ids.iter().map(of_role).collect()
    }

    /// In real time a role sees what the event itself shows, and what it can see of the state after it.
    /// It notices the event if that differs from what it would have seen without it.
    fn seen_in_real_time(
        &mut self,
        aged: &Arc<Moment>,
        next: &Arc<Moment>,
        moves: &[Id],
    ) -> Result<Vec<Seen>, Fault> {
        let shown = self.percepts(aged, moves)?;
        let zero = self.time_term(Time::ZERO)?;
        let lingering = aged.expired.iter().flat_map(|&fact| [zero, fact]);
        let facts = aged.facts.iter().copied().chain(lingering).collect();
        let without = self.percepts(&Arc::new(Moment { facts, expired: Vec::new() }), &[])?;
        let after = self.percepts(next, &[])?;
        let seen = |((shown, without), mut percepts): ((Vec<Id>, Vec<Id>), Vec<Id>)| {
            percepts.extend(
                shown.into_iter().filter(|percept| without.binary_search(percept).is_err()),
            );
            percepts.sort_unstable();
            percepts.dedup();
            Seen { has_changed: percepts != without, percepts }
        };
        Ok(shown.into_iter().zip(without).zip(after).map(seen).collect())
    }

    fn time_term(&mut self, time: Time) -> Result<Id, Fault> {
        self.terms.symbol(&time.to_string()).map_err(|overflow| self.fault(overflow.into(), NEXT))
    }

    /// The rows of `does`.
    fn does(&self, moves: &[Option<Move>]) -> Vec<Id> {
        let made = self.program.role_ids.iter().zip(moves);
        made.filter_map(|(&role, made)| Some([role, (*made)?.0])).flatten().collect()
    }
}

impl State for Position {
    fn fork(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }

    fn is_over(&mut self) -> Result<bool, Fault> {
        self.loaded().holds(TERMINAL)
    }

    fn legal(&mut self, role: usize, moves: &mut Vec<Move>) -> Result<(), Fault> {
        let mut engine = self.loaded();
        let role = engine.program.role_ids[role];
        moves.clear();
        moves.extend(engine.ask_for_few(LEGAL, Some(role))?.into_iter().map(Move));
        moves.sort_unstable_by(|a, b| engine.terms.compare(a.0, b.0));
        Ok(())
    }

    fn goal(&mut self, role: usize) -> Result<Goal, Fault> {
        let mut engine = self.loaded();
        let role = engine.program.role_ids[role];
        Ok(match *engine.ask(GOAL, Some(role))? {
            [] => Goal::Missing,
            [score] => crate::gdl::goal_of(&engine.terms.term(score)),
            _ => Goal::Several,
        })
    }

    fn step(&mut self, moves: &[Option<Move>]) -> Result<(), Fault> {
        let mut engine = lock(&self.shared.engine);
        let (nature, does) = (engine.program.nature, engine.does(moves));
        engine.load(&self.moment, &does);
        let next = engine.state_from(NEXT)?;
        if nature.is_hidden && nature.is_real_time {
            self.seen = Some(engine.seen_in_real_time(&self.moment, &next, &does)?.into());
        } else if nature.is_hidden {
            let shown = engine.percepts(&self.moment, &does)?.into_iter();
            self.seen = Some(shown.map(|percepts| Seen { percepts, has_changed: true }).collect());
        }
        self.moment = next;
        Ok(())
    }

    fn term(&self, of: Move) -> Term {
        self.engine().terms.term(of.0)
    }

    fn percepts(&self, role: usize) -> Vec<Term> {
        self.seen
            .as_ref()
            .map_or_else(Vec::new, |seen| self.engine().terms.sorted(&seen[role].percepts))
    }

    fn facts(&self) -> Vec<Term> {
        let is_real_time = self.engine().program.nature.is_real_time;
        match is_real_time {
            true => self.timed_facts().into_iter().map(|(fact, _)| fact).collect(),
            false => self.engine().terms.sorted(&self.moment.facts),
        }
    }

    fn key(&self) -> u64 {
        let mix = |key: u64, row: &[Id]| {
            (key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ hash(0, row)
        };
        self.moment.facts.chunks(1).fold(hash(1, &self.moment.expired), mix)
    }

    fn step_cost(&mut self) -> Result<u64, Fault> {
        let mut cost = lock(&self.shared.cost);
        let program = self.engine().program.clone();
        let counted = cost.map_or_else(|| Self::count_step_cost(&program), Ok)?;
        Ok(*cost.insert(counted))
    }

    fn evaluator(&self) -> &'static str {
        "datalog"
    }

    fn lifetimes(&self) -> Vec<Time> {
        if !self.engine().program.nature.is_real_time {
            return Vec::new();
        }
        self.timed_facts().into_iter().map(|(_, lifetime)| lifetime).collect()
    }

    fn next_expiry(&self) -> Time {
        let engine = self.engine();
        let rows = self.moment.facts.chunks(2).filter(|_| engine.program.nature.is_real_time);
        rows.filter_map(|row| engine.lifetime(row[0])).min().unwrap_or(Time::NEVER)
    }

    fn age(&mut self, by: Time) -> Result<(), Fault> {
        let mut engine = lock(&self.shared.engine);
        let mut aged = Moment::default();
        for row in self.moment.facts.chunks(2) {
            match engine.lifetime(row[0]).unwrap_or_default() {
                Time::NEVER => aged.facts.extend_from_slice(row),
                left if left <= by => aged.expired.push(row[1]),
                left => aged.facts.extend([engine.time_term(left - by)?, row[1]]),
            }
        }
        aged.facts.as_chunks_mut::<2>().0.sort_unstable();
        self.moment = Arc::new(aged);
        Ok(())
    }

    fn has_noticed(&self, role: usize) -> bool {
        self.seen.as_ref().is_none_or(|seen| seen[role].has_changed)
    }

    fn explain(&mut self, sentence: &Term, moves: &[Option<Move>]) -> Result<String, Fault> {
        let mut engine = self.engine();
        let does = engine.does(moves);
        engine.load(&self.moment, &does);
        super::explain::explain(&mut engine, sentence)
    }
}
