//! A game at one moment, behind the interface of a state.

use std::{
    cell::RefCell,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use arena_rules::{Chance, Fault, Goal, Move, Playouts, Rules, State, Term, Time};

use super::{
    Game,
    dice::Dice,
    engine::{Engine, Waiting},
    moves::{Deed, Moves, NOOP},
    playouts::RandomGames,
};
use crate::{
    check::TIMER,
    program::Program,
    schedule::Call,
    vm::{Outcome, Scratch, Word, fault},
};

const MOST_LEGAL: usize = 100_000;

#[derive(Clone)]
pub(super) struct Position {
    pub game: Game,
    pub engine: RefCell<Engine>,
    moves: Arc<Mutex<Moves>>,
    /// A fault in the facts or the percepts, which the next question gives.
    pub fault: RefCell<Option<Fault>>,
    /// In hidden real time, whether the last step changed each seat's percepts.
    noticed: Vec<bool>,
}

impl Position {
    pub fn start(game: &Game) -> Result<Self, Fault> {
        let (program, moves) = (game.program(), Arc::new(Mutex::new(Moves::new())));
        let mut engine = Engine::new(program);
        Scratch::with(|scratch| engine.run(program, &[], &mut Dice::default(), scratch))?;
        Ok(Self {
            game: game.clone(),
            engine: engine.into(),
            moves,
            fault: RefCell::default(),
            noticed: Vec::new(),
        })
    }

    fn moves(&self) -> MutexGuard<'_, Moves> {
        self.moves.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn sound(&mut self) -> Result<(&Program, &mut Engine), Fault> {
        self.fault.get_mut().clone().map_or(Ok((self.game.program(), self.engine.get_mut())), Err)
    }

    fn list(&self, role: usize, out: &mut Vec<Move>) -> Outcome<()> {
        let (program, engine, mut moves) =
            (self.game.program(), self.engine.borrow(), self.moves());
        let (heap, actions, is_chance) =
            (&engine.memory.heap, program.game().actions.len(), role as i64 == program.code.seats);
        let mut add =
            |deed, value| moves.number(program, heap, deed, value).map(|number| out.push(number));
        match &engine.waiting {
            Waiting::Seats if !is_chance => {
                let offers = &engine.offers[role * actions..][..actions];
                if offers.iter().map(|offer| offer.len()).sum::<usize>() > MOST_LEGAL {
                    return Err(fault(
                        format!("a seat has more than {MOST_LEGAL} legal moves"),
                        "split a large move into several small ones",
                    ));
                }
                for (action, &offer) in offers.iter().enumerate() {
                    heap.items(offer)
                        .iter()
                        .try_for_each(|&arguments| add(Deed::Action(action), arguments))?;
                }
            }
            Waiting::Chance(undrawn) if is_chance => match undrawn.wanted {
                None => (0..256).try_for_each(|byte| add(Deed::Byte(byte), Word::FALSE))?,
                Some((draw, options)) => {
                    let (items, is_set) =
                        (heap.items(options), options.kind() == crate::vm::Kind::Set);
                    for (index, &option) in items.iter().enumerate() {
                        let twins = if is_set {
                            0
                        } else {
                            items[..index].iter().filter(|&&it| heap.equal(it, option)).count()
                        };
                        add(Deed::Draw { draw, index: index as u32, twins: twins as u32 }, option)?;
                    }
                }
            },
            _ => {}
        }
        moves.sort(out)?;
        let is_idle =
            out.is_empty() && !program.has_timer && !matches!(engine.waiting, Waiting::Over);
        out.extend(is_idle.then_some(NOOP));
        Ok(())
    }

    fn play(&mut self, joint: &[Option<Move>]) -> Result<(), Fault> {
        let (program, engine) = (self.game.program(), self.engine.get_mut());
        let moves = self.moves.lock().unwrap_or_else(PoisonError::into_inner);
        if let Waiting::Over = engine.waiting {
            return Ok(());
        }
        let undrawn = engine.take_undrawn();
        let is_the_seats = undrawn.is_none();
        let (mut picks, mut calls) = undrawn.unwrap_or_default();
        for (seat, made) in
            (1..).map(Word).zip(joint).filter_map(|(seat, made)| Some((seat, (*made)?)))
        {
            match moves.deed(made) {
                Deed::Action(action) if is_the_seats => calls.push(Call {
                    seat,
                    action,
                    arguments: moves.arguments(made, &mut engine.memory.heap),
                }),
                Deed::Draw { index: pick, .. } | Deed::Byte(pick) => picks.push(pick),
                _ => {}
            }
        }
        if is_the_seats && calls.is_empty() {
            engine.schedule.begin_round();
        }
        Scratch::with(|scratch| engine.run(program, &calls, &mut Dice::new(picks, None), scratch))
    }

    /// Counts the work in a short game of random moves.
    fn count_step_cost(&self) -> Result<u64, Fault> {
        const STEPS: u64 = 100;
        let (mut state, mut chance) = (Self::start(&self.game)?, Chance::new(0, 0));
        let (mut steps, mut nanoseconds, mut legal) = (0, 0, Vec::new());
        while steps < STEPS && nanoseconds < 50_000_000 && !state.is_over()? {
            let mut joint = vec![None; self.game.roles().len()];
            for (role, made) in joint.iter_mut().enumerate() {
                state.legal(role, &mut legal)?;
                nanoseconds += 100 * legal.len() as u64;
                *made = chance.pick(&legal);
            }
            state.step(&joint)?;
            let engine = state.engine.get_mut();
            (steps, nanoseconds) =
                (steps + 1, nanoseconds + 400 + 3 * engine.memory.heap.work.get());
            nanoseconds +=
                200 * state.percepts(0).iter().map(|it| 1 + it.args.len() as u64).sum::<u64>();
        }
        Ok(1 << (2 * (2 * nanoseconds / steps.max(1)).max(1).ilog(4)))
    }
}

impl State for Position {
    fn fork(&self) -> Box<dyn State> {
        Box::new(self.clone())
    }

    fn is_over(&mut self) -> Result<bool, Fault> {
        self.sound().map(|(_, engine)| matches!(engine.waiting, Waiting::Over))
    }

    fn legal(&mut self, role: usize, moves: &mut Vec<Move>) -> Result<(), Fault> {
        self.sound()?;
        moves.clear();
        self.list(role, moves)
            .map_err(|halt| self.engine.borrow().blame(self.game.program(), *halt))
    }

    fn goal(&mut self, role: usize) -> Result<Goal, Fault> {
        let (program, engine) = self.sound()?;
        Ok(engine.score(program, role)?.map_or(Goal::Missing, Goal::Points))
    }

    fn estimate(&mut self, role: usize) -> Result<Option<i64>, Fault> {
        let (program, engine) = self.sound()?;
        engine.rate(program, program.game().estimate, role)
    }

    fn step(&mut self, moves: &[Option<Move>]) -> Result<(), Fault> {
        self.sound()?;
        let nature = self.game.nature();
        let watched = if nature.is_hidden && nature.is_real_time { moves.len() } else { 0 };
        let before: Vec<_> = (0..watched).map(|role| self.percepts(role)).collect();
        self.play(moves)?;
        self.noticed = before
            .iter()
            .enumerate()
            .map(|(role, before)| *before != self.percepts(role))
            .collect();
        Ok(())
    }

    fn term(&self, of: Move) -> Term {
        self.moves().term(of)
    }

    fn percepts(&self, role: usize) -> Vec<Term> {
        self.or_note_fault(self.list_percepts(role))
    }

    fn facts(&self) -> Vec<Term> {
        self.or_note_fault(self.list_facts())
    }

    fn mend(&mut self, _: usize, percepts: &[Term]) -> Result<(), Fault> {
        self.take_in(percepts)
    }

    fn key(&self) -> u64 {
        let engine = self.engine.borrow();
        let heap = &engine.memory.heap;
        heap.work.set(0);
        let mut words = vec![Word(engine.schedule.key())];
        match &engine.waiting {
            Waiting::Seats => {}
            Waiting::Over => words.push(Word::UNDEFINED),
            Waiting::Chance(undrawn) => {
                words.extend(
                    undrawn.picks.iter().map(|&pick| Word(pick.into())).chain([Word::EMPTY]),
                );
                words.extend(
                    undrawn
                        .calls
                        .iter()
                        .flat_map(|call| [call.seat, Word(call.action as i64), call.arguments]),
                );
            }
        }
        engine.memory.slots.iter().chain(&words).fold(0, |key, &word| heap.digest(key, word))
    }

    fn step_cost(&mut self) -> Result<u64, Fault> {
        match self.game.0.step_cost.get() {
            Some(&cost) => Ok(cost),
            None => self.count_step_cost().map(|cost| *self.game.0.step_cost.get_or_init(|| cost)),
        }
    }

    fn playouts(&self, _: usize) -> Box<dyn Playouts> {
        Box::new(RandomGames::default())
    }

    fn evaluator(&self) -> &'static str {
        "bytecode"
    }

    fn lifetimes(&self) -> Vec<Time> {
        if !self.game.program().has_timer {
            return Vec::new();
        }
        let lifetime =
            |fact: &Term| if super::shown::is_timer(fact) { self.timer() } else { Time::NEVER };
        self.facts().iter().map(lifetime).collect()
    }

    /// Chance draws at once, so no time passes while it does.
    fn next_expiry(&self) -> Time {
        if let Waiting::Chance(_) = self.engine.borrow().waiting {
            self.timer().max(Time(1))
        } else {
            self.timer()
        }
    }

    fn age(&mut self, by: Time) -> Result<(), Fault> {
        let left = self.timer() - by;
        if left != Time::NEVER && !matches!(self.engine.get_mut().waiting, Waiting::Chance(_)) {
            self.engine.get_mut().memory.slots[TIMER as usize] = Word(left.0 as i64);
        }
        Ok(())
    }

    fn has_noticed(&self, role: usize) -> bool {
        self.noticed.get(role).copied().unwrap_or(true)
    }

    fn explain(&mut self, sentence: &Term, _: &[Option<Move>]) -> Result<String, Fault> {
        self.reason_for(sentence)
    }
}
