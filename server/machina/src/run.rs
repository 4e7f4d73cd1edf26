//! Running a machine step by step, with no arena around it.

use arena_input::Problem;
use arena_rules::{Chance, Term};

use crate::{
    Machine,
    check::{ALL_AGENTS, MODULES, TIMER},
    literal::Literals,
    program::Program,
    reading::Reader,
    schedule::{Call, Schedule, is_stopped, list_offers, pick_calls},
    types::Type,
    vm::{Heap, Host, MOST_WORK, Memory, Outcome, Scratch, Vm, Word, fault},
};

/// A value is cut off after about this many bytes.
const LONGEST: usize = 100_000;

/// A machine that is running. The seats of a game play at random.
pub struct Run<'a> {
    program: &'a Program,
    memory: Memory,
    schedule: Schedule,
    chance: Chance,
    work: u64,
    /// The input has ended where an external function needed a value.
    pub is_out_of_input: bool,
}

/// What one step did.
#[derive(Debug, Default)]
pub struct Step {
    /// Who moved.
    pub mover: String,
    /// If it is traced, each update with its line.
    pub updates: Vec<(String, String)>,
    /// Each call of an external action: its name and its arguments.
    pub output: Vec<(String, Vec<String>)>,
}

/// Answers each external function once in a step.
struct Input<'a> {
    program: &'a Program,
    chance: &'a mut Chance,
    read: &'a mut dyn FnMut(&str) -> Option<String>,
    known: Vec<(usize, String)>,
    has_ended: bool,
}

impl Host for Input<'_> {
    fn draw(&mut self, count: u32, _: bool) -> Option<u32> {
        Some(self.chance.below(count))
    }

    fn ask(&mut self, function: usize, heap: &mut Heap) -> Outcome {
        let declared = &self.program.checked.functions[function];
        if self.known.iter().all(|(known, _)| *known != function) {
            self.known.extend((self.read)(&declared.name).map(|line| (function, line)));
        }
        let line =
            self.known.iter().find(|(known, _)| *known == function).map(|(_, line)| line.trim());
        self.has_ended = line.is_none();
        let line = line.unwrap_or_default();
        if let (Type::String, false) = (&declared.result, self.has_ended) {
            return heap.text(line);
        }
        let mut reader = Reader { program: self.program, heap, is_discreet: false };
        let value = Term::parse_all(line)
            .filter(|terms| !terms.is_empty() || declared.result.items().is_some());
        let value = value
            .and_then(|terms| reader.whole(&terms, &declared.result))
            .filter(|_| !self.has_ended);
        let cause = || {
            format!(
                "the input has `{line:.60}`, where `{}` needs a value of `{}`",
                declared.name, declared.result
            )
        };
        value.ok_or_else(|| {
            fault(
                cause(),
                "give one line each time that it is read, with spaces between the parts of a value",
            )
        })
    }
}

impl Machine {
    /// Starts a run. The seed fixes every `choose`.
    pub fn run(&self, seed: u64) -> Run<'_> {
        Run {
            program: &self.program,
            memory: self.program.start.clone(),
            schedule: Schedule::START,
            chance: Chance::new(seed, 0),
            work: 0,
            is_out_of_input: false,
        }
    }

    /// A problem with the machine as a whole.
    pub fn blame(&self, cause: String, fix: &str) -> Problem {
        let (checked, main) = (&self.program.checked, self.program.main);
        let transition = checked.transitions[main].map(|function| checked.functions[function].span);
        self.program.problem(
            transition.unwrap_or(self.program.modules.all[main].name.span),
            cause,
            fix,
        )
    }
}

impl Run<'_> {
    /// Makes the next step, unless the run is over: by `stop`, by a round that changes nothing, or at the
    /// end of the input. `read` is given the name of an external function, and gives a line for it.
    pub fn step(
        &mut self,
        is_traced: bool,
        read: &mut dyn FnMut(&str) -> Option<String>,
    ) -> Result<Option<Step>, Problem> {
        let (program, schedule) = (self.program, &mut self.schedule);
        let mut input =
            Input { program, chance: &mut self.chance, read, known: Vec::new(), has_ended: false };
        let stepped = Scratch::with(|scratch| {
            step(
                program,
                schedule,
                &mut Vm::new(&program.code, &mut self.memory, scratch),
                &mut input,
                is_traced,
            )
        });
        self.work += self.memory.heap.work.get();
        self.is_out_of_input = input.has_ended;
        match stepped {
            Err(_) if input.has_ended => Ok(None),
            stepped => stepped.map_err(|halt| {
                program.explain(*halt, &self.memory, program.modules.all[program.main].name.span)
            }),
        }
    }

    /// How many times the budget of one step all its steps have taken together.
    pub fn budgets_spent(&self) -> u64 {
        self.work / MOST_WORK
    }

    /// Whether a rule has said `stop`.
    pub fn is_stopped(&self) -> bool {
        is_stopped(&self.memory.slots)
    }

    /// Each dynamic function, with its value.
    pub fn state(&self) -> Vec<(String, String)> {
        let (literals, slots) =
            (Literals::new(self.program, &self.memory.heap, LONGEST), &self.program.checked.slots);
        let entries = slots.iter().zip(&self.memory.slots).filter_map(|(slot, &value)| {
            let has_twin = slots.iter().filter(|other| other.name == slot.name).count() > 1;
            let module = &self.program.modules.all[slot.module?].name.text;
            Some((
                if has_twin { format!("{module}.{}", slot.name) } else { slot.name.clone() },
                literals.value(value, &slot.of),
            ))
        });
        entries.collect()
    }
}

fn step(
    program: &Program,
    schedule: &mut Schedule,
    vm: &mut Vm<'_>,
    input: &mut Input<'_>,
    is_traced: bool,
) -> Outcome<Option<Step>> {
    let (mut offers, mut calls) = (Vec::new(), Vec::<Call>::new());
    let (mover, movers) = loop {
        if is_stopped(vm.slots) {
            return Ok(None);
        }
        vm.tidy()?;
        if let Some(turn) = schedule.next(program, vm, Word(0)) {
            Schedule::run(turn, vm, input)?;
            let module = &program.modules.all[turn.module].name.text;
            let mover = match turn.agent {
                _ if schedule.is_starting() => format!("the start of {module}"),
                Word(0) => module.clone(),
                agent => format!("{} of {module}", program.agent_name(agent)),
            };
            break (mover, vec![turn.agent]);
        }
        if program.checked.game.is_some() {
            list_offers(program, vm, &mut offers)?;
            pick_calls(program, vm.heap, &offers, input.chance, &mut calls);
        }
        let may_expire =
            vm.slots[TIMER as usize] > Word(0) && (calls.is_empty() || input.chance.below(2) == 0);
        if may_expire {
            vm.slots[TIMER as usize] = Word(0);
        } else if !calls.is_empty() {
            Schedule::run_seats(program, &calls, vm, input)?;
            let literals = Literals::new(program, vm.heap, 200);
            let spelled = calls.iter().map(|call| {
                let function =
                    &program.checked.functions[program.game().actions[call.action].function];
                format!(
                    "{}: {}({})",
                    program.agent_name(call.seat),
                    function.name,
                    literals.arguments(call.arguments, &function.parameters).join(", ")
                )
            });
            break (
                spelled.collect::<Vec<_>>().join("; "),
                calls.iter().map(|call| call.seat).collect(),
            );
        } else if !schedule.has_changed {
            return Ok(None);
        }
        schedule.begin_round();
    };
    let mut done = Step { mover, ..Step::default() };
    let updates = if is_traced { vm.spelled_out(&vm.scratch.updates.clone())? } else { Vec::new() };
    let literals = Literals::new(program, vm.heap, LONGEST);
    for update in updates.iter().filter(|update| update.slot != ALL_AGENTS) {
        let line = program
            .modules
            .files
            .line(program.code.spans[update.source as usize], program.modules.all[0].name.span);
        let written = match vm.heap.step_of(update.path, 0).filter(|_| update.slot == MODULES) {
            Some((_, agent)) => format!(
                "create {} of {}",
                program.agent_name(agent),
                program.modules.all[update.value.0 as usize].name.text
            ),
            None => literals.update(update),
        };
        done.updates.push((written, line));
    }
    for &(function, arguments) in &vm.scratch.emitted {
        let function = &program.checked.functions[function];
        let arguments = literals.arguments(arguments, &function.parameters);
        vm.heap.spend(arguments.iter().map(String::len).sum());
        vm.heap.check_work()?;
        done.output.push((function.name.clone(), arguments));
    }
    schedule.commit(program, vm, movers.into_iter()).map(|()| Some(done))
}
