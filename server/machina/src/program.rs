//! A compiled program, and saying what went wrong in it.

use std::collections::BTreeMap;

use arena_input::Problem;
use arena_rules::{Parameter, Term};

use crate::{
    compile::Effects,
    files::{Span, error},
    literal::Literals,
    modules::Modules,
    spelling::symbol,
    tree::{Checked, Game},
    vm::{Code, Halt, Memory, Word},
};

pub(crate) struct Program {
    pub modules: Modules,
    pub checked: Checked,
    pub effects: Vec<Effects>,
    pub code: Code,
    /// The value of each function that has just one.
    pub constants: Vec<Option<Word>>,
    pub texts: BTreeMap<String, Word>,
    pub parameters: Vec<Parameter>,
    /// The state before any rule has run.
    pub start: Memory,
    /// The functions that run first, each with the slot that gets its value, unless it is an `init`.
    pub start_up: Vec<(usize, Option<u32>)>,
    /// The module whose agent needs no `create`.
    pub main: usize,
    /// If there are modules from this one on, only they run.
    pub first_of_player: usize,
    /// It uses `machActive`, so only active agents move.
    pub has_policy: bool,
    /// It uses `machTimer`, so it runs in real time.
    pub has_timer: bool,
}

impl Program {
    pub fn new(
        modules: Modules,
        checked: Checked,
        effects: Vec<Effects>,
        first_of_player: usize,
    ) -> Self {
        let count = checked.functions.len();
        Self {
            modules,
            checked,
            effects,
            code: Code { entries: vec![0; count], ..Code::default() },
            constants: vec![None; count],
            texts: BTreeMap::new(),
            parameters: Vec::new(),
            start: Memory::default(),
            start_up: Vec::new(),
            main: 0,
            first_of_player,
            has_policy: false,
            has_timer: false,
        }
    }

    pub fn game(&self) -> &Game {
        self.checked.game.as_ref().expect("it has seats")
    }

    /// The name of a seat, counting from 1, or of any other agent.
    pub fn agent_name(&self, agent: Word) -> String {
        let named = self
            .checked
            .game
            .as_ref()
            .and_then(|game| game.names.get((agent.0 as usize).wrapping_sub(1)));
        match (named, agent.0) {
            (Some(name), _) => name.clone(),
            (None, seat) if (1..=self.code.seats).contains(&seat) => format!("player{seat}"),
            (None, other) => format!("agent{other}"),
        }
    }

    pub fn seat_names(&self) -> Vec<Term> {
        (1..=self.code.seats).map(|seat| symbol(&self.agent_name(Word(seat)))).collect()
    }

    pub fn problem(&self, span: Span, cause: impl Into<String>, fix: impl Into<String>) -> Problem {
        self.modules.files.problem(*error(span, cause, fix))
    }

    /// `around` is blamed if no line of the author's is nearer.
    pub fn explain(&self, halt: Halt, memory: &Memory, around: Span) -> Problem {
        let (files, span_of) =
            (&self.modules.files, |instruction: u32| self.code.spans[instruction as usize]);
        match halt {
            Halt::Fault { trail, cause, fix, is_over_budget } => {
                let runaway = files.0[0]
                    .runaway
                    .filter(|_| is_over_budget && self.first_of_player == self.modules.all.len());
                let (cause, fix) = runaway.map_or((cause, fix), |fix| {
                    ("this never ends, or takes too long".to_owned(), fix)
                });
                let mut spans = trail.into_iter().map(span_of).chain([around]);
                let innermost = spans.clone().next().unwrap_or(around);
                self.problem(
                    spans.find(|&span| !files.is_library(span)).unwrap_or(innermost),
                    cause,
                    fix,
                )
            }
            Halt::Clash(mut updates) => {
                let literals = Literals::new(self, &memory.heap, 200);
                let location = literals.location(&updates[0]).0;
                updates.sort_by_key(|update| {
                    (span_of(update.source).file, span_of(update.source).start)
                });
                let [first, second] = updates.map(|update| span_of(update.source));
                let lines = match first == second {
                    true => format!("{} does both", files.line(first, second)),
                    false => format!(
                        "{} and {} clash",
                        files.line(first, second),
                        files.line(second, second)
                    ),
                };
                let quotes = updates.map(|update| {
                    let span = span_of(update.source);
                    format!(
                        "\n{}: {}\n  gives {}",
                        files.line(span, second),
                        files.quote(span),
                        literals.update(&update)
                    )
                });
                let fix = "All updates of a step are applied at once. Join the two, or update separate parts, as in `s(x) := true` for a set, or put them in a `seq`.";
                self.problem(
                    second,
                    format!("one step gives `{location}` two values: {lines}"),
                    format!("{fix}{}", quotes.concat()),
                )
            }
            Halt::Undrawn { .. } => {
                self.problem(around, "this draws at random, where it may not", "draw in a rule")
            }
        }
    }
}
