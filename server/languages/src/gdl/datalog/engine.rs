//! The evaluator's memory: the state that is loaded, and all that has been derived from it.

use std::sync::Arc;

use arena_input::Problem;
use arena_rules::Fault;

use super::{
    compile::{Call, Shapes, UNBOUND},
    solve::Found,
    tables::{Rows, Table},
    whole::Whole,
};
use crate::gdl::{
    program::{Atom, DOES, Level, Pattern, Program, TRUE},
    terms::{Id, MAX_SIZE, Overflow, Terms},
};

/// The budget of one question: the answers that it may look at, and the bytes of the tables.
pub const MAX_WORK: u64 = 150_000_000;
pub const MAX_BYTES: usize = 64 << 20;

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TooSlow,
    TooMany,
    TooLarge,
    TooDeep,
    NotStratified,
}

impl From<Overflow> for Stop {
    fn from(overflow: Overflow) -> Self {
        match overflow {
            Overflow::TooLarge => Self::TooLarge,
            Overflow::TooMany => Self::TooMany,
        }
    }
}

/// What the game manager says of a state.
#[derive(Debug, Default)]
pub struct Moment {
    /// The rows of `true`, sorted by number. In real time each is a lifetime and a fact.
    pub facts: Vec<Id>,
    pub expired: Vec<Id>,
}

pub struct Engine {
    pub program: Arc<Program>,
    pub terms: Terms,
    pub shapes: Shapes,
    /// One for each [`Level`].
    pub tables: [Table; 3],
    /// By relation.
    pub whole: Vec<Whole>,
    pub moment: Arc<Moment>,
    /// The rows of `does`.
    pub moves: Vec<Id>,
    /// For each term, the last epoch in which it was a fact of the state.
    pub was_true: Vec<u64>,
    /// The registers of every clause that is running, and the inputs of every call.
    pub stack: Vec<Id>,
    pub spare_rows: Vec<Rows>,
    pub recursion: Recursion,
    /// All the work that has been done, and where the present question must stop.
    pub work: u64,
    pub work_limit: u64,
    /// The innermost rule that was running when a question was stopped.
    pub blamed: Option<usize>,
    /// By relation, the call that asks for all of it, or for all about one role.
    questions: Vec<Option<Arc<Call>>>,
}

/// The calls that are being derived.
#[derive(Default)]
pub struct Recursion {
    /// The level and entry of each.
    pub open: Vec<(Level, usize)>,
    /// The lowest place in `open` whose answers have been used by the call that is running.
    pub lowest: Option<u32>,
    /// How often an open call has gained answers.
    pub growth: u64,
    pub depth: usize,
    /// The bytes of the answers that are still being gathered.
    pub gathered: usize,
}

impl Engine {
    pub fn new(program: &Arc<Program>) -> Self {
        Self {
            program: program.clone(),
            terms: program.terms.clone(),
            shapes: Shapes::default(),
            tables: [Table::new(), Table::new(), Table::new()],
            whole: vec![Whole::NotTried; program.relations.len()],
            moment: Arc::default(),
            moves: Vec::new(),
            was_true: Vec::new(),
            stack: Vec::new(),
            spare_rows: Vec::new(),
            recursion: Recursion::default(),
            work: 0,
            work_limit: 0,
            blamed: None,
            questions: vec![None; 2 * program.relations.len()],
        }
    }

    /// Makes later questions be about this state, with these rows of `does`.
    pub fn load(&mut self, moment: &Arc<Moment>, moves: &[Id]) {
        if !Arc::ptr_eq(&self.moment, moment) {
            self.moment = moment.clone();
            self.forget(Level::State);
            // What never changes is kept, but must leave room for the rest.
            if self.tables[Level::Static as usize].size() > MAX_BYTES / 2 {
                self.make_room();
            }
        }
        if self.moves != moves {
            moves.clone_into(&mut self.moves);
            self.forget(Level::Move);
        }
    }

    /// Clears the tables from this level up.
    pub fn forget(&mut self, level: Level) {
        self.tables[level as usize..].iter_mut().for_each(Table::clear);
        if level <= Level::State {
            self.was_true.resize(self.terms.len(), 0);
            for &fact in &self.moment.facts {
                self.was_true[fact as usize] = self.tables[Level::State as usize].epoch;
            }
        }
    }

    /// The rows of a relation that the game manager gives.
    pub fn given<'a>(moment: &'a Moment, moves: &'a [Id], relation: usize) -> &'a [Id] {
        match relation {
            TRUE => &moment.facts,
            DOES => moves,
            _ => &moment.expired,
        }
    }

    /// The rows of a relation, one after the other. With `first`, it is the rest of each row that starts so.
    pub fn ask(&mut self, relation: usize, first: Option<Id>) -> Result<&[Id], Fault> {
        let (level, start, count, width) = self.ask_for_rows(relation, first)?;
        Ok(&self.tables[level as usize].cells[start..][..count * width])
    }

    /// Whether a relation has any row.
    pub fn holds(&mut self, relation: usize) -> Result<bool, Fault> {
        Ok(self.ask_for_rows(relation, None)?.2 > 0)
    }

    fn ask_for_rows(
        &mut self,
        relation: usize,
        first: Option<Id>,
    ) -> Result<(Level, usize, usize, usize), Fault> {
        let arity = self.program.relations[relation].arity;
        let call =
            self.questions[2 * relation + usize::from(first.is_some())].get_or_insert_with(|| {
                let atom = Atom {
                    relation,
                    args: (0..arity).map(Pattern::Variable).collect(),
                    span: 0..0,
                };
                let bound: Vec<bool> = (0..arity).map(|at| at == 0 && first.is_some()).collect();
                Arc::new(self.shapes.call(&self.program, &atom, &bound))
            });
        let call = call.clone();
        let found = self.answer(&call, first.as_slice(), relation)?;
        Ok((found.level, found.start as usize, found.count as usize, call.outputs.len()))
    }

    /// Each way of giving the variables of an atom values so that it holds, given the `values` that some have.
    pub fn solutions(&mut self, atom: &Atom, values: &[Id]) -> Result<Vec<Vec<Id>>, Fault> {
        let bound: Vec<bool> = values.iter().map(|&value| value != UNBOUND).collect();
        let call = self.shapes.call(&self.program, atom, &bound);
        let found = self.answer(&call, values, atom.relation)?;
        let solution = |row: u32| {
            let mut values = values.to_vec();
            let start = found.start as usize + row as usize * call.outputs.len();
            for (&variable, &value) in
                call.outputs.iter().zip(&self.tables[found.level as usize].cells[start..])
            {
                values[variable] = value;
            }
            values
        };
        Ok((0..found.count.min(10_000)).map(solution).collect())
    }

    /// Makes a call with a budget of its own. A second try follows if that can take less memory.
    fn answer(&mut self, call: &Call, registers: &[Id], asked: usize) -> Result<Found, Fault> {
        let attempt = |engine: &mut Self| {
            (engine.work_limit, engine.blamed) = (engine.work + MAX_WORK, None);
            registers.clone_into(&mut engine.stack);
            engine.call(call, 0)
        };
        let mut found = attempt(self);
        if matches!(found, Err(Stop::TooMany)) && self.make_room() {
            found = attempt(self);
        }
        found.map_err(|stop| self.fault(stop, asked))
    }

    /// Says why a question about a relation was stopped, and makes the engine ready for another.
    pub fn fault(&mut self, stop: Stop, asked: usize) -> Fault {
        let narrow = "put a condition that allows few values first, use fewer variables in one rule, or make the game smaller";
        let endless = "a rule that calls itself must not build ever larger terms: count with a table of `succ` facts";
        let (cause, fix) = match stop {
            Stop::TooSlow => (
                format!(
                    "this rule takes too long: it tried over {} million combinations",
                    MAX_WORK / 1_000_000
                ),
                narrow,
            ),
            Stop::TooMany => (
                format!("this rule derives too many facts: they fill over {} MiB", MAX_BYTES >> 20),
                narrow,
            ),
            Stop::TooLarge => (
                format!("this rule builds terms without end, or one of over {MAX_SIZE} symbols"),
                endless,
            ),
            Stop::TooDeep => {
                ("this rule calls itself too deeply, or without end".to_owned(), endless)
            }
            Stop::NotStratified => (
                "the rules are not stratified: this one depends on itself through `not`".to_owned(),
                "define what is denied without this rule's head, perhaps in a relation of its own",
            ),
        };
        let rule = self.blamed.take().map(|rule| self.program.rules[rule].span.clone());
        let span = rule.unwrap_or_else(|| self.program.place_of(asked).span);
        self.start_afresh();
        Box::new(Problem::new(cause, fix).at(&self.program.source, span))
    }
}
