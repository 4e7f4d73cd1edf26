//! Whose step is next.
//!
//! After the start-up, a run goes in rounds: the main agent, then each other agent in the order in which
//! they were created, and then all seats at once.

use crate::{
    check::{ACTIVE, MODULES, STOPPED},
    program::Program,
    vm::{Host, Kind, Outcome, Update, Vm, Word},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    StartUp(u32),
    Main,
    /// A place among the agents that were created.
    Agent(u32),
    Seats,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Schedule {
    stage: Stage,
    /// How many agents had been created when the round began.
    agents: u32,
    /// Whether anything has changed in this round.
    pub has_changed: bool,
}

/// One step.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub agent: Word,
    pub module: usize,
    function: Option<usize>,
    /// The slot that gets the function's value.
    slot: Option<u32>,
}

/// A seat's call of a public action.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub seat: Word,
    pub action: usize,
    pub arguments: Word,
}

pub(crate) fn is_stopped(slots: &[Word]) -> bool {
    slots[STOPPED as usize] == Word::TRUE
}

pub(crate) fn is_active(program: &Program, vm: &Vm<'_>, agent: Word) -> bool {
    !program.has_policy || vm.heap.part(Kind::Set, vm.slots[ACTIVE as usize], agent) == Word::TRUE
}

impl Schedule {
    pub const START: Self = Self { stage: Stage::StartUp(0), agents: 0, has_changed: false };

    pub fn is_starting(self) -> bool {
        matches!(self.stage, Stage::StartUp(_))
    }

    /// It is the same for schedules that go on in the same way.
    pub fn key(self) -> i64 {
        match self.stage {
            Stage::StartUp(index) => -1 - i64::from(index),
            Stage::Main | Stage::Seats => i64::from(self.stage == Stage::Main),
            Stage::Agent(index) => 2 + i64::from(index),
        }
    }

    pub fn begin_round(&mut self) {
        (self.stage, self.has_changed) = (Stage::Main, false);
    }

    /// The next step, unless it is the seats' turn. `main` is the main agent.
    #[inline]
    pub fn next(&mut self, program: &Program, vm: &Vm<'_>, main: Word) -> Option<Turn> {
        let created = vm.heap.items(vm.slots[MODULES as usize]);
        let transition = |agent, module: usize| Turn {
            agent,
            module,
            function: program.checked.transitions[module],
            slot: None,
        };
        loop {
            match self.stage {
                Stage::StartUp(index) => match program.start_up.get(index as usize) {
                    Some(&(function, slot)) => {
                        let module = program.checked.functions[function].module;
                        return Some(Turn { agent: main, module, function: Some(function), slot });
                    }
                    None => self.begin_round(),
                },
                Stage::Main => {
                    self.agents = created.len() as u32 / 2;
                    if program.checked.transitions[program.main].is_some() {
                        return Some(transition(main, program.main));
                    }
                    self.stage = Stage::Agent(0);
                }
                Stage::Agent(index) if index < self.agents => {
                    let (agent, module) =
                        (created[2 * index as usize], created[2 * index as usize + 1]);
                    vm.heap.spend(2);
                    if is_active(program, vm, agent) {
                        return Some(transition(agent, module.0 as usize));
                    }
                    self.stage = Stage::Agent(index + 1);
                }
                Stage::Agent(_) | Stage::Seats => {
                    self.stage = Stage::Seats;
                    return None;
                }
            }
        }
    }

    /// Works out a step's updates.
    #[inline]
    pub fn run(turn: Turn, vm: &mut Vm<'_>, host: &mut dyn Host) -> Outcome<()> {
        let Some(function) = turn.function else { return Ok(()) };
        let value = vm.call(function, &[], turn.agent, host)?;
        let entry = vm.code.entries[function] as usize;
        vm.scratch
            .updates
            .extend(turn.slot.map(|slot| Update::new(slot, Word::EMPTY, value, entry + 1)));
        Ok(())
    }

    /// Works out the updates of the seats' step.
    #[inline]
    pub fn run_seats(
        program: &Program,
        calls: &[Call],
        vm: &mut Vm<'_>,
        host: &mut dyn Host,
    ) -> Outcome<()> {
        for call in calls {
            let function = program.game().actions[call.action].function;
            match program.checked.functions[function].parameters.len() {
                1 => vm.call(function, &[call.arguments], call.seat, host)?,
                _ => {
                    let arguments = vm.heap.items(call.arguments).to_owned();
                    vm.call(function, &arguments, call.seat, host)?
                }
            };
        }
        Ok(())
    }

    /// Applies the updates, after those who moved have turned idle.
    #[inline]
    pub fn commit(
        &mut self,
        program: &Program,
        vm: &mut Vm<'_>,
        movers: impl Iterator<Item = Word>,
    ) -> Outcome<()> {
        if program.has_policy && matches!(self.stage, Stage::Agent(_) | Stage::Seats) {
            for agent in movers {
                vm.slots[ACTIVE as usize] =
                    vm.heap.with(Kind::Set, vm.slots[ACTIVE as usize], &[(agent, Word::FALSE)])?;
                self.has_changed = true;
            }
        }
        self.has_changed |= vm.commit()?;
        match self.stage {
            Stage::StartUp(index) => self.stage = Stage::StartUp(index + 1),
            Stage::Main => self.stage = Stage::Agent(0),
            Stage::Agent(index) => self.stage = Stage::Agent(index + 1),
            Stage::Seats => self.begin_round(),
        }
        vm.heap.spend(16);
        vm.heap.check_work()
    }
}

/// Replaces `offers` with the legal arguments of each action, for each seat in turn.
#[inline]
pub(crate) fn list_offers(
    program: &Program,
    vm: &mut Vm<'_>,
    offers: &mut Vec<Word>,
) -> Outcome<()> {
    offers.clear();
    for seat in (1..=program.code.seats).map(Word) {
        let is_asked = is_active(program, vm, seat);
        for action in &program.game().actions {
            offers.push(if is_asked {
                vm.call(action.offers, &[], seat, &mut ())?
            } else {
                Word::EMPTY
            });
        }
    }
    Ok(())
}

/// Replaces `calls` with a uniform draw for each seat that has a move.
#[inline]
pub(crate) fn pick_calls(
    program: &Program,
    heap: &crate::vm::Heap,
    offers: &[Word],
    chance: &mut arena_rules::Chance,
    calls: &mut Vec<Call>,
) {
    calls.clear();
    for (seat, offers) in (1..).map(Word).zip(offers.chunks(program.game().actions.len().max(1))) {
        let count: usize = offers.iter().map(|offer| offer.len()).sum();
        let mut index = if count > 1 { chance.below(count as u32) as usize } else { 0 };
        for (action, &offer) in offers.iter().enumerate() {
            if let Some(&arguments) = heap.items(offer).get(index) {
                calls.push(Call { seat, action, arguments });
                break;
            }
            index -= offer.len();
        }
    }
}
