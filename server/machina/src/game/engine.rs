//! Running a game's machine until it needs a move.

use arena_rules::Fault;

use super::dice::Dice;
use crate::{
    check::TIMER,
    program::Program,
    schedule::{Call, Schedule, is_stopped, list_offers},
    vm::{Halt, Memory, Outcome, Scratch, Vm, Word},
};

#[derive(Clone)]
pub(super) enum Waiting {
    Seats,
    Chance(Box<Undrawn>),
    Over,
}

/// A step that has stopped at a draw.
#[derive(Clone)]
pub(super) struct Undrawn {
    pub picks: Vec<u32>,
    /// The seats' moves, if it is their step.
    pub calls: Vec<Call>,
    /// The `choose` with its options, unless a byte of a seed is wanted.
    pub wanted: Option<(u32, Word)>,
    /// How long the heap was before the step.
    heap: usize,
}

#[derive(Clone)]
pub(super) struct Engine {
    pub memory: Memory,
    pub schedule: Schedule,
    pub waiting: Waiting,
    /// While it waits for the seats: the legal arguments of each action, for each seat in turn.
    pub offers: Vec<Word>,
}

impl Engine {
    pub fn new(program: &Program) -> Self {
        Self {
            memory: program.start.clone(),
            schedule: Schedule::START,
            waiting: Waiting::Seats,
            offers: Vec::new(),
        }
    }

    pub fn blame(&self, program: &Program, halt: Halt) -> Fault {
        Box::new(program.explain(halt, &self.memory, program.game().span))
    }

    /// The step that was waiting for chance, ready to be run again.
    pub fn take_undrawn(&mut self) -> Option<(Vec<u32>, Vec<Call>)> {
        let Waiting::Chance(undrawn) = &mut self.waiting else { return None };
        self.memory.heap.truncate(undrawn.heap);
        Some((std::mem::take(&mut undrawn.picks), std::mem::take(&mut undrawn.calls)))
    }

    /// Plays the seats' moves, if there are any, and goes on.
    pub fn run(
        &mut self,
        program: &Program,
        mut calls: &[Call],
        dice: &mut Dice<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Fault> {
        let (vm, mut heap) = (&mut Vm::new(&program.code, &mut self.memory, scratch), 0);
        let (schedule, offers) = (&mut self.schedule, &mut self.offers);
        let mut go_on = || -> Outcome<Waiting> {
            if !calls.is_empty() {
                heap = vm.heap.len();
                Schedule::run_seats(program, calls, vm, dice)?;
                schedule.commit(
                    program,
                    vm,
                    std::mem::take(&mut calls).iter().map(|call| call.seat),
                )?;
                dice.next_step();
            }
            while !is_stopped(vm.slots) {
                vm.tidy()?;
                vm.scratch.emitted.clear();
                if let Some(turn) = schedule.next(program, vm, Word(0)) {
                    heap = vm.heap.len();
                    Schedule::run(turn, vm, dice)?;
                    schedule.commit(program, vm, [turn.agent].into_iter())?;
                    dice.next_step();
                    continue;
                }
                list_offers(program, vm, offers)?;
                if offers.iter().any(|offer| offer.len() > 0)
                    || !schedule.has_changed && vm.slots[TIMER as usize] != Word::UNDEFINED
                {
                    return Ok(Waiting::Seats);
                }
                if !schedule.has_changed {
                    break;
                }
                schedule.begin_round();
            }
            Ok(Waiting::Over)
        };
        self.waiting = match go_on().map_err(|halt| *halt) {
            Ok(waiting) => waiting,
            Err(Halt::Undrawn { draw, options }) => {
                let wanted = (!dice.wants_a_byte).then_some((draw, options));
                Waiting::Chance(
                    Undrawn {
                        picks: std::mem::take(&mut dice.picks),
                        calls: calls.to_vec(),
                        wanted,
                        heap,
                    }
                    .into(),
                )
            }
            Err(halt) => {
                self.waiting = Waiting::Over;
                return Err(self.blame(program, halt));
            }
        };
        Ok(())
    }

    /// Runs a function that changes nothing, and reads its value before that is freed.
    pub fn ask<T>(
        &mut self,
        program: &Program,
        function: usize,
        arguments: &[Word],
        me: Word,
        read: impl FnOnce(&Memory, Word) -> Outcome<T>,
    ) -> Result<T, Fault> {
        let length = self.memory.heap.len();
        let value = Scratch::with(|scratch| {
            Vm::new(&program.code, &mut self.memory, scratch).call(function, arguments, me, &mut ())
        });
        let around = program.checked.functions[function].span;
        let read = value
            .and_then(|value| read(&self.memory, value))
            .map_err(|halt| Box::new(program.explain(*halt, &self.memory, around)));
        self.memory.heap.truncate(length);
        read
    }

    /// The value of `score` or `estimate`.
    pub fn rate(
        &mut self,
        program: &Program,
        function: Option<usize>,
        role: usize,
    ) -> Result<Option<i64>, Fault> {
        let seat = Word(role as i64 + 1);
        let Some(function) = function.filter(|_| {
            seat.0 <= program.code.seats
                && (!self.schedule.is_starting() || is_stopped(&self.memory.slots))
        }) else {
            return Ok(None);
        };
        self.ask(program, function, &[seat], seat, |_, value| {
            Ok(value.is_number().then_some(value.0))
        })
    }

    /// While the game goes on, the rules need not give one.
    pub fn score(&mut self, program: &Program, role: usize) -> Result<Option<i64>, Fault> {
        let (score, seat) = (program.game().score, Word(role as i64 + 1));
        match (self.rate(program, score, role), &self.waiting, score) {
            (Ok(None), Waiting::Over, Some(score)) if seat.0 <= program.code.seats => {
                let cause = format!(
                    "the game has ended, and the score of {} is `undef`",
                    program.agent_name(seat)
                );
                let fix = match is_stopped(&self.memory.slots) {
                    true => "give `score` a value for this way of ending, such as a draw",
                    false => {
                        "it ended since no seat had a move and a round changed nothing. Check the guards, or give `score` a value for this case"
                    }
                };
                Err(Box::new(program.problem(program.checked.functions[score].span, cause, fix)))
            }
            (rated, Waiting::Over, _) => rated,
            (rated, ..) => Ok(rated.unwrap_or(None)),
        }
    }
}
