//! An agent that is written in Machĭna.
//!
//! It is compiled together with its game, for the names and the types. Only its own rules run, on a state
//! of its own, in which the game's percepts hold what the seat was last told.

mod starter;

use std::{any::Any, sync::Arc};

use arena_input::{Problem, Source};
use arena_rules::{Chance, Rules, Term, Update};

use crate::{
    Folder, compile,
    game::Game,
    literal::Literals,
    modules::files_of,
    program::Program,
    reading::{Reader, arguments_of},
    schedule::{Schedule, is_stopped},
    spelling::Speller,
    syntax::{Class, Openness},
    types::Type,
    vm::{Kind, Memory, Outcome, Scratch, Vm, Word, fault},
};

/// A player that has been checked against a game.
#[derive(Clone)]
pub struct Player {
    program: Arc<Program>,
    source: Arc<Source>,
}

/// A player in one match.
pub struct Playing {
    program: Arc<Program>,
    memory: Memory,
    schedule: Schedule,
    chance: Chance,
    seat: Option<(Word, Term)>,
    percepts: Vec<Term>,
    printed: Vec<String>,
}

impl Player {
    /// Reads a player, whose first module is its main one. `folder` has any others that it imports.
    pub fn read(
        rules: &dyn Rules,
        source: &Arc<Source>,
        folder: &dyn Folder,
    ) -> Result<Self, Problem> {
        let Some(game) = (rules as &dyn Any).downcast_ref::<Game>() else {
            let cause =
                format!("{} is in Machĭna, and the game is in {}", source.name, rules.language());
            return Err(Problem::new(
                cause,
                "a player in Machĭna plays only games in Machĭna or EGGG",
            ));
        };
        let mut modules = game.program().modules.clone();
        let (first, first_file) = (modules.all.len(), modules.files.0.len());
        modules.add(files_of(source), folder)?;
        if modules.all.len() == first {
            let fix =
                "write `module Mine`, an import of the game's module, a `transition` and `end`";
            return Err(Problem::new("this player has no module", fix).at(source, 0..0));
        }
        let source = modules.joined(first_file);
        let values: Vec<i64> = rules.parameters().iter().map(|parameter| parameter.value).collect();
        let program = compile::compile(modules, Some(first), &values)?;
        if program.checked.transitions[first..].iter().all(Option::is_none) {
            let fix = "add a `transition` that calls one of the game's public actions";
            return Err(program.problem(
                program.modules.all[first].name.span,
                "this player has no transition rule",
                fix,
            ));
        }
        Ok(Self { program: program.into(), source })
    }

    /// All of its files as one text, which can be [read](Self::read) with no folder.
    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    /// Whether it declares an external action, which prints.
    pub fn prints(&self) -> bool {
        let own = &self.program.modules.all[self.program.main..];
        own.iter().flat_map(|module| &module.functions).any(|it| it.class == Class::ExternalAction)
    }

    /// Before the first message. The seed fixes every `choose`.
    pub fn start(&self, seed: u64) -> Playing {
        let (program, chance) = (self.program.clone(), Chance::new(seed, 0));
        let (percepts, printed) = Default::default();
        Playing {
            memory: program.start.clone(),
            program,
            schedule: Schedule::START,
            chance,
            seat: None,
            percepts,
            printed,
        }
    }
}

impl Playing {
    /// Runs the player until it makes a move. Only in real time may it come to rest without one.
    /// It does not run while its seat has nothing to do.
    pub fn answer(&mut self, update: &Update) -> Result<Option<Term>, Problem> {
        let program = self.program.clone();
        let main = &program.modules.all[program.main];
        let around = main.transition.as_ref().map_or(main.name.span, |rule| rule.span);
        if let Some(introduction) = &update.introduction {
            let index = program.seat_names().iter().position(|name| *name == introduction.role);
            self.seat = index.map(|index| (Word(index as i64 + 1), introduction.role.clone()));
        }
        if let Some(step) = update.steps.last() {
            self.percepts.clone_from(&step.percepts);
        }
        if update.legal.iter().all(Term::is_noop) {
            return Ok(update.legal.first().cloned());
        }
        let other_game = || {
            program.problem(
                around,
                "the messages are not those of the game that this player was checked against",
                "give it the same game file and settings as the server",
            )
        };
        let seat = self.hear(update).ok_or_else(other_game)?;
        let answer = Scratch::with(|scratch| self.think(seat, scratch))
            .map_err(|halt| program.explain(*halt, &self.memory, around))?;
        if answer.is_none() && update.time.is_none() {
            let fix = "make its transition call one of the game's public actions, whatever the percepts are";
            return Err(program.problem(
                around,
                "this player has stopped or come to rest without a move",
                fix,
            ));
        }
        Ok(answer)
    }

    /// What its external actions have printed since this was last asked.
    pub fn take_printed(&mut self) -> Vec<String> {
        std::mem::take(&mut self.printed)
    }

    fn hear(&mut self, update: &Update) -> Option<Word> {
        let (program, (seat, role)) = (&*self.program, self.seat.as_ref()?);
        let (game, slots) = (program.game(), &mut self.memory.slots);
        self.memory.heap.work.set(0);
        let mut reader = Reader { program, heap: &mut self.memory.heap, is_discreet: true };
        for shown in game.shown.iter().filter(|shown| shown.is_public) {
            let mut facts = arguments_of(&self.percepts, &shown.name);
            if game.openness == Openness::Open {
                facts = arguments_of(update.facts.iter().map(|(fact, _)| fact), &shown.name);
                if program.effects[shown.function].uses_self.is_some() {
                    facts = facts
                        .into_iter()
                        .filter_map(|args| args.strip_prefix(std::slice::from_ref(role)))
                        .collect();
                }
            }
            slots[shown.told as usize] =
                reader.facts(&facts, &program.checked.functions[shown.function].result)?;
        }
        reader.is_discreet = false;
        for action in &game.actions {
            let of = Type::together(program.checked.functions[action.function].parameters.clone());
            let legal = arguments_of(&update.legal, &action.name)
                .into_iter()
                .map(|args| reader.whole(args, &of));
            let mut legal = legal.collect::<Option<Vec<_>>>()?;
            slots[action.told as usize] = reader.heap.build(Kind::Set, &mut legal).ok()?;
        }
        Some(*seat)
    }

    fn think(&mut self, seat: Word, scratch: &mut Scratch) -> Outcome<Option<Term>> {
        const MOST_LINES: usize = 1000;
        let (program, schedule) = (&*self.program, &mut self.schedule);
        let vm = &mut Vm::new(&program.code, &mut self.memory, scratch);
        // What it has been told may wake it.
        schedule.has_changed = true;
        while !is_stopped(vm.slots) {
            vm.tidy()?;
            let Some(turn) = schedule.next(program, vm, seat) else {
                if !schedule.has_changed {
                    break;
                }
                schedule.begin_round();
                continue;
            };
            Schedule::run(turn, vm, &mut self.chance)?;
            let mut answer: Option<Term> = None;
            for (function, arguments) in vm.scratch.emitted.drain(..) {
                let declared = &program.checked.functions[function];
                let Some(action) =
                    program.game().actions.iter().find(|action| action.function == function)
                else {
                    let line = || {
                        Literals::new(program, vm.heap, 1000)
                            .arguments(arguments, &declared.parameters)
                            .join(" ")
                    };
                    self.printed.extend((self.printed.len() < MOST_LINES).then(line));
                    continue;
                };
                let of = Type::together(declared.parameters.clone());
                let made = Speller::new(program, vm.heap, false).sentence(
                    &action.name,
                    Vec::new(),
                    arguments,
                    &of,
                )?;
                if let Some(other) = answer.replace(made.clone()).filter(|other| *other != made) {
                    return Err(fault(
                        format!("this player makes two moves in one step: {other} and {made}"),
                        "put them in different branches of one `if`",
                    ));
                }
            }
            schedule.commit(program, vm, [turn.agent].into_iter())?;
            if answer.is_some() {
                return Ok(answer);
            }
        }
        Ok(None)
    }
}
