//! Looking up names and checking types.
//!
//! A function is checked when it is first needed, so the order of declarations does not matter.

mod builtins;
mod calls;
mod clauses;
mod functions;
mod game;
mod names;
mod operators;
mod player;
mod rules;
mod type_names;
mod values;

use std::collections::HashMap;

use crate::{
    files::{Result, Span, error},
    modules::Modules,
    syntax::{self, Class},
    tree::{Checked, Function, Pattern, Slot, Tree},
    types::Type,
    vm::Word,
};

/// The slots that every program has.
pub(crate) const STOPPED: u32 = 0;
/// From each agent that was created to its module.
pub(crate) const MODULES: u32 = 1;
pub(crate) const ACTIVE: u32 = 2;
pub(crate) const ALL_AGENTS: u32 = 3;
pub(crate) const TIMER: u32 = 4;

/// How deep checking may go, through functions whose types are left out.
const MAX_DEPTH: usize = 200;
const MAX_TYPE_SIZE: usize = 200;

type Typed = (Tree, Type);

#[derive(Clone)]
enum Meaning {
    Function(usize),
    /// With the number of its enumeration, unless it is a seat.
    Constant(Word, Type, Option<usize>),
}

#[derive(Clone)]
struct Entry<T> {
    meaning: T,
    span: Span,
    is_public: bool,
}

#[derive(Default)]
struct Scope {
    values: HashMap<String, Entry<Meaning>>,
    types: HashMap<String, Entry<usize>>,
}

#[derive(Clone, Default)]
enum Progress<T> {
    #[default]
    NotBegun,
    Begun,
    Done(T),
}

#[derive(Clone)]
struct Local {
    name: String,
    number: usize,
    of: Type,
    is_variable: bool,
}

/// Where checking is.
#[derive(Clone, Default)]
struct Context {
    module: usize,
    locals: Vec<Local>,
    local_count: usize,
    is_in_loop: bool,
}

/// A function's parameters.
#[derive(Clone)]
struct Head {
    context: Context,
    /// For each: how it is taken apart, and its values if they are known.
    parameters: Vec<(Option<Pattern>, Option<Tree>)>,
}

/// What is known of a function so far.
#[derive(Default)]
struct Pending<'a> {
    /// `None` for one that the checker has made.
    declaration: Option<&'a syntax::Function>,
    slot: Option<u32>,
    head: Progress<Head>,
    body: Progress<()>,
    has_result: bool,
}

struct Checker<'a> {
    modules: &'a Modules,
    /// The modules from this one on are a player's.
    first_of_player: usize,
    scopes: Vec<Scope>,
    types: Vec<(usize, &'a syntax::TypeDeclaration, Progress<Type>)>,
    pending: Vec<Pending<'a>>,
    context: Context,
    depth: usize,
    checked: Checked,
}

/// Checks a machine, or else a game together with a player, whose modules start at `first_of_player`.
pub(crate) fn check(modules: &Modules, first_of_player: Option<usize>) -> Result<Checked> {
    let slot =
        |(name, of): (&str, Type)| Slot { name: name.to_owned(), of, first: None, module: None };
    let agents = Type::set(Type::AGENT);
    let slots = [
        ("stop", Type::Bool),
        ("module", Type::map(Type::AGENT, Type::Int)),
        ("machActive", agents.clone()),
        ("machAllAgents", agents),
        ("machTimer", Type::Int),
    ];
    let mut checker = Checker {
        modules,
        first_of_player: first_of_player.unwrap_or(modules.all.len()),
        scopes: Vec::new(),
        types: Vec::new(),
        pending: Vec::new(),
        context: Context::default(),
        depth: 0,
        checked: Checked { slots: slots.map(slot).into(), ..Checked::default() },
    };
    checker.run()?;
    Ok(checker.checked)
}

impl Checker<'_> {
    fn run(&mut self) -> Result {
        let modules = &self.modules.all;
        let is_main =
            |module: &usize| ["Machina", "Machĭna", "Main"].contains(&&*modules[*module].name.text);
        self.checked.main = (0..self.first_of_player).find(is_main).unwrap_or(0);
        (0..modules.len()).try_for_each(|module| self.declare(module))?;
        self.declare_seats()?;
        (0..modules.len()).try_for_each(|module| self.check_imports(module))?;
        (0..self.types.len()).try_for_each(|number| self.declared_type(number).map(drop))?;
        self.check_game()?;
        (0..self.pending.len()).try_for_each(|function| self.body(function))?;
        let mut inits = Vec::new();
        for (number, module) in modules.iter().enumerate() {
            let [init, transition] = [("init", &module.init), ("transition", &module.transition)]
                .map(|(name, rule)| {
                    let checked = |rule| {
                        self.context = Context { module: number, ..Context::default() };
                        self.rule(rule).map(|body| {
                            self.make(name, Class::Action, Vec::new(), (body, Type::Rule))
                        })
                    };
                    rule.as_ref().map(checked).transpose()
                });
            inits.extend(init?.map(|init| (number, init)));
            self.checked.transitions.push(transition?);
            self.checked.doubts.extend(module.doubts.iter().cloned());
        }
        // What is imported mostly comes later, and the main module starts last.
        inits.reverse();
        inits.sort_by_key(|&(module, _)| {
            module == self.checked.main || module == self.first_of_player
        });
        self.checked.inits = inits.into_iter().map(|(_, init)| init).collect();
        Ok(())
    }

    /// Adds a function that no declaration has, to the present module.
    fn make(
        &mut self,
        name: &str,
        class: Class,
        parameters: Vec<Type>,
        (body, result): Typed,
    ) -> usize {
        let (name, span, module) = (name.to_owned(), body.span, self.context.module);
        self.checked.functions.push(Function {
            name,
            span,
            module,
            class,
            parameters,
            result,
            body,
        });
        self.pending.push(Pending {
            body: Progress::Done(()),
            has_result: true,
            ..Pending::default()
        });
        self.pending.len() - 1
    }

    fn add_slot(&mut self, slot: Slot) -> u32 {
        self.checked.slots.push(slot);
        self.checked.slots.len() as u32 - 1
    }

    fn is_player(&self, module: usize) -> bool {
        module >= self.first_of_player
    }

    fn is_library(&self, module: usize) -> bool {
        self.modules.files.is_library(self.modules.all[module].name.span)
    }

    fn deeper<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(error(
                span,
                "too many declarations here depend on each other's types",
                "write out the types of the functions, or use fewer layers of types",
            ));
        }
        self.depth += 1;
        let checked = check(self);
        self.depth -= 1;
        checked
    }

    fn bounded(span: Span, of: Type) -> Result<Type> {
        if of.size() <= MAX_TYPE_SIZE {
            return Ok(of);
        }
        Err(error(
            span,
            format!("this type has more than {MAX_TYPE_SIZE} parts"),
            "use a list or a map in place of many fields",
        ))
    }
}
