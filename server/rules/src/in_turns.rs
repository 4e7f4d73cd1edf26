//! A real-time game as a game of turns, for search and for random play.
//!
//! At each event every role chooses at once: a move with one of a few delays, or to wait. The step then
//! plays whatever comes first.

use crate::{Fault, Goal, Move, State, Term, Time, Timeline, timeline::longest_delay};

/// How long the quickest move takes here, so that time always goes on.
const MOMENT: Time = Time(10_000);
/// The number of different delays for one move.
const TIMINGS: u32 = 4;
const WAIT: Move = Move(u32::MAX);

/// What a [`Move`] of [`InTurns`] stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Timing {
    /// Nothing until the next event.
    Wait,
    /// This move, as soon as it can be made.
    Now(Term),
    /// This move, just before the next expiry.
    Late(Term),
}

/// A [`Timeline`] behind the interface of a state.
#[derive(Clone)]
pub struct InTurns(pub Timeline);

impl InTurns {
    /// Reads the [term](State::term) of one of an agent's moves.
    pub fn timing(term: &Term) -> Timing {
        match (&*term.name, term.args.first()) {
            ("now", Some(made)) => Timing::Now(made.clone()),
            ("soon-before-expiry", Some(made)) => Timing::Late(made.clone()),
            _ => Timing::Wait,
        }
    }

    /// The delay of a [`Timing::Late`] move, when a fact expires in this long.
    pub fn late_delay(left: Time) -> Time {
        left - MOMENT
    }

    fn is_chance(&self, role: usize) -> bool {
        self.0.rules().roles()[role].is_chance
    }

    fn delay(&self, role: usize, what: &Term, timing: u32) -> Time {
        match timing {
            // The middle of one of several equal parts of its range.
            _ if self.is_chance(role) => {
                Time(longest_delay(what).0 * u64::from(2 * timing + 1) / u64::from(2 * TIMINGS))
            }
            0 => MOMENT.min(Time(self.0.state.next_expiry().0 / 2)),
            _ => Self::late_delay(self.0.state.next_expiry()),
        }
    }
}

impl State for InTurns {
    fn fork(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }

    fn is_over(&mut self) -> Result<bool, Fault> {
        self.0.state.is_over()
    }

    /// If nothing can ever happen, no role has a move.
    fn legal(&mut self, role: usize, moves: &mut Vec<Move>) -> Result<(), Fault> {
        let (mut own, left) = (Vec::new(), self.0.state.next_expiry());
        self.0.state.legal(role, &mut own)?;
        let is_planned =
            |(_, what): &(Time, Term)| own.iter().any(|&legal| self.0.state.term(legal) == *what);
        let (timings, may_wait) = match self.is_chance(role) {
            true if self.0.plan_of(role).is_some_and(is_planned) => (0, true),
            true => (TIMINGS, own.is_empty()),
            false if left == Time::NEVER => (1, own.is_empty()),
            false if left == Time::ZERO => (0, true),
            false => (1 + u32::from(left > MOMENT + MOMENT), true),
        };
        moves.clear();
        moves.extend(
            (0..timings)
                .flat_map(|timing| own.iter().map(move |legal| Move(legal.0 * TIMINGS + timing))),
        );
        let mut can_go_on = left != Time::NEVER || !own.is_empty();
        for other in 0..self.0.rules().roles().len() {
            can_go_on =
                can_go_on || self.0.state.legal(other, &mut own).map(|()| !own.is_empty())?;
        }
        moves.extend((may_wait && can_go_on).then_some(WAIT));
        Ok(())
    }

    fn goal(&mut self, role: usize) -> Result<Goal, Fault> {
        self.0.state.goal(role)
    }

    fn estimate(&mut self, role: usize) -> Result<Option<i64>, Fault> {
        self.0.state.estimate(role)
    }

    fn step(&mut self, moves: &[Option<Move>]) -> Result<(), Fault> {
        for (role, chosen) in moves.iter().enumerate() {
            match chosen.filter(|&chosen| chosen != WAIT) {
                Some(Move(code)) => {
                    let what = self.0.state.term(Move(code / TIMINGS));
                    self.0.plan(
                        role,
                        Some((self.0.now() + self.delay(role, &what, code % TIMINGS), what)),
                    );
                }
                None if self.is_chance(role) => {}
                None => self.0.plan(role, None),
            }
        }
        self.0.advance(Time::NEVER).map(drop)
    }

    /// The names keep the order of the terms that of the moves.
    fn term(&self, of: Move) -> Term {
        const NAMES: [&str; TIMINGS as usize] =
            ["now", "soon-before-expiry", "third-delay", "top-delay"];
        if of == WAIT {
            return Term::symbol("wait");
        }
        Term {
            name: NAMES[(of.0 % TIMINGS) as usize].into(),
            args: vec![self.0.state.term(Move(of.0 / TIMINGS))],
        }
    }

    fn percepts(&self, role: usize) -> Vec<Term> {
        self.0.state.percepts(role)
    }

    fn facts(&self) -> Vec<Term> {
        self.0.state.facts()
    }

    fn lifetimes(&self) -> Vec<Time> {
        self.0.state.lifetimes()
    }

    fn key(&self) -> u64 {
        let plans = (0..self.0.rules().roles().len()).filter_map(|role| self.0.plan_of(role));
        plans.fold(self.0.state.key(), |key, (at, _)| key.rotate_left(17) ^ at.0)
    }

    fn step_cost(&mut self) -> Result<u64, Fault> {
        Ok(4 * self.0.state.step_cost()?)
    }
}

impl Timeline {
    /// The game from here on, as one of turns.
    pub fn in_turns(&self) -> Box<dyn State> {
        if self.rules().nature().is_real_time {
            Box::new(InTurns(self.clone()))
        } else {
            self.state.fork()
        }
    }
}
