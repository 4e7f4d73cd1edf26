//! From a checked program to bytecode. Constants are worked out on the way, by running it.

mod effects;
mod emitter;
mod loops;
mod rules;
mod values;

use arena_input::Problem;
use arena_rules::Parameter;
pub(crate) use effects::Effects;
use emitter::Emitter;

use crate::{
    check::{self, ACTIVE, ALL_AGENTS, MODULES, TIMER},
    files::{Result, error},
    modules::Modules,
    program::Program,
    syntax::Class,
    tree::{Op, Setting},
    types::Type,
    vm::{Kind, Scratch, Vm, Word},
};

const MOST_SEATS: usize = 256;

/// `values` are those of the first settings, in place of their own.
pub(crate) fn compile(
    modules: Modules,
    first_of_player: Option<usize>,
    values: &[i64],
) -> Result<Program, Problem> {
    let problem = |error: Box<_>| modules.files.problem(*error);
    let checked = check::check(&modules, first_of_player).map_err(problem)?;
    let ((effects, groups), count) = (effects::find(&checked), checked.functions.len());
    let first_of_player = first_of_player.unwrap_or(modules.all.len());
    effects::check(&checked, &effects, first_of_player).map_err(problem)?;
    let mut program = Program::new(modules, checked, effects, first_of_player);
    let mut sizes = vec![0; count];
    for group in &groups {
        for &function in group {
            Emitter::function(&mut program, &mut sizes, function)
                .map_err(|it| program.modules.files.problem(*it))?;
        }
        group.iter().try_for_each(|&function| program.work_out(function, values))?;
    }
    program.finish()?;
    Ok(program)
}

impl Program {
    /// Runs a function that is constant, and keeps its value.
    fn work_out(&mut self, function: usize, values: &[i64]) -> Result<(), Problem> {
        let declared = &self.checked.functions[function];
        let has_a_value =
            declared.class != Class::Dynamic || !matches!(declared.body.op, Op::Block);
        if !matches!(declared.class, Class::Static | Class::External | Class::Dynamic)
            || !has_a_value
            || !self.effects[function].is_constant()
        {
            return Ok(());
        }
        if self.effects[function].is_recursive {
            return Err(self.problem(
                declared.span,
                format!("the value of `{}` depends on itself", declared.name),
                "give one of the constants in the circle a plain value",
            ));
        }
        let (span, spent) = (declared.span, self.start.heap.work.get());
        let value = Scratch::with(|scratch| {
            let mut vm = Vm::new(&self.code, &mut self.start, scratch);
            // All constants share one budget.
            vm.heap.work.set(spent);
            vm.call(function, &[], Word::UNDEFINED, &mut ())
                .and_then(|value| vm.heap.keep_for_good(value))
        });
        let value = value.map_err(|halt| self.explain(*halt, &self.start, span))?;
        self.constants[function] = Some(value);
        if let Some(index) =
            self.checked.settings.iter().position(|setting| setting.function == function)
        {
            self.constants[function] = Some(values.get(index).map_or(value, |&value| Word(value)));
        }
        Ok(())
    }

    fn parameter(&self, Setting { function, range }: &Setting) -> Result<Parameter, Problem> {
        let declared = &self.checked.functions[*function];
        let (name, is_flag) = (declared.name.clone(), matches!(declared.result, Type::Bool));
        let ends =
            range.and_then(|range| self.constants[range]).map(|ends| self.start.heap.items(ends));
        let range = match ends {
            Some([least, most]) => least.0..=most.0,
            _ if is_flag => 0..=1,
            _ => -(1 << 53)..=1 << 53,
        };
        let fix = "give it a constant first value that is among its values";
        let value =
            self.constants[*function].map(|value| value.0).filter(|value| range.contains(value));
        let value = value.ok_or_else(|| {
            self.problem(
                declared.span,
                format!("the setting `{name}` has a value that it may not have"),
                fix,
            )
        })?;
        Ok(Parameter { name, value, range, is_flag })
    }

    fn finish(&mut self) -> Result<(), Problem> {
        self.parameters =
            self.checked.settings.iter().map(|it| self.parameter(it)).collect::<Result<_, _>>()?;
        if let Some(game) = &self.checked.game {
            let seats = self.constants[game.seats].map_or(0, Word::len);
            if !(1..=MOST_SEATS).contains(&seats) {
                return Err(self.problem(
                    game.span,
                    format!("the game has {seats} seats"),
                    format!("give it 1 to {MOST_SEATS}"),
                ));
            }
            self.code.seats = seats as i64;
        }
        let is_player = self.first_of_player < self.modules.all.len();
        let is_run = |module: usize| !is_player || module >= self.first_of_player;
        let (mut created, mut mentions) = (Vec::new(), [false; 2]);
        for function in self.checked.functions.iter().filter(|function| is_run(function.module)) {
            function.body.visit(&mut |part| match (&part.op, &part.parts[..]) {
                (Op::Slot(ACTIVE), _) => mentions[0] = true,
                (Op::Slot(TIMER), _) => mentions[1] = true,
                (Op::Update, [target, module]) if matches!(target.root().op, Op::Slot(MODULES)) => {
                    created.extend(if let Op::Word(module) = module.op {
                        Some(module.0 as usize)
                    } else {
                        None
                    });
                }
                _ => {}
            });
        }
        [self.has_policy, self.has_timer] = mentions;
        for (index, slot) in self.checked.slots.iter().enumerate() {
            let constant = slot.first.and_then(|first| self.constants[first]);
            self.start.slots.push(constant.unwrap_or(slot.of.blank()));
            let first = slot.first.filter(|&first| {
                constant.is_none() && is_run(self.checked.functions[first].module)
            });
            self.start_up.extend(first.map(|first| (first, Some(index as u32))));
        }
        let inits =
            self.checked.inits.iter().filter(|&&init| is_run(self.checked.functions[init].module));
        self.start_up.extend(inits.map(|&init| (init, None)));
        self.main = if is_player { self.first_of_player } else { self.checked.main };
        for (module, transition) in self
            .checked
            .transitions
            .iter()
            .enumerate()
            .filter(|(it, _)| is_run(*it) && *it != self.main && !created.contains(it))
        {
            let (name, main) =
                (&self.modules.all[module].name.text, &self.modules.all[self.main].name.text);
            let (cause, fix) = (
                format!("no agent of {name} is ever created, so this never runs"),
                format!("write `create {name}` in the `init` of {main}"),
            );
            self.checked
                .doubts
                .extend(transition.map(|it| *error(self.checked.functions[it].span, cause, fix)));
        }
        let agents: Vec<Word> = (1..=self.code.seats).map(Word).collect();
        let agents = self
            .start
            .heap
            .make(Kind::Set, &agents)
            .and_then(|it| self.start.heap.keep_for_good(it));
        self.start.slots[ALL_AGENTS as usize] = agents
            .map_err(|halt| self.explain(*halt, &self.start, self.modules.all[0].name.span))?;
        Ok(())
    }
}
