//! Answering a call.
//!
//! A call that meets itself gets the answers found so far. The first of the calls that depend on each
//! other is then run again, with the others, until none of them gains an answer.

use super::{
    compile::{Call, Clause, Step, Test, UNBOUND, all_match},
    engine::{Engine, MAX_BYTES, Stop},
    tables::{Progress, Rows, Table},
    whole::Whole,
};
use crate::gdl::{
    program::{Level, Pattern},
    terms::Id,
};

/// How deep the evaluator goes on its caller's stack, and on each of its own that follow.
const FIRST_DEPTH: usize = 500;
const FURTHER_DEPTH: usize = 16_000;
const FURTHER_STACK: usize = 24 << 20;
const MAX_DEPTH: usize = FIRST_DEPTH + 2 * FURTHER_DEPTH;
/// Deriving a call takes about as long as looking at this many answers.
const CALL_WORK: u64 = 4;

/// Rows of outputs in the cells of a table.
#[derive(Clone, Copy)]
pub struct Found {
    pub level: Level,
    pub start: u32,
    pub count: u32,
}

impl Engine {
    /// `base` is where the caller's registers start on the stack.
    pub fn call(&mut self, call: &Call, base: usize) -> Result<Found, Stop> {
        let key = self.stack.len();
        for input in &call.inputs {
            let value = self.build(input, base)?;
            self.stack.push(value);
        }
        let shape = &self.shapes.all[call.shape];
        let is_whole = matches!(self.whole[shape.form.relation], Whole::Rows(_));
        let (level, is_lookup) = (shape.level, shape.form.is_lookup || is_whole);
        if is_lookup && shape.indexed != self.table(level).epoch {
            self.build_index(call.shape)?;
        }
        let table = &mut self.tables[level as usize];
        let entry = match table.find(call.shape, &self.stack[key..]) {
            None if is_lookup => {
                self.stack.truncate(key);
                return Ok(Found { level, start: 0, count: 0 });
            }
            None => table.add(call.shape, &self.stack[key..], Progress::Stale),
            Some(entry) => entry,
        };
        match table.entries[entry].progress {
            Progress::Complete => {}
            Progress::Open(place) => self.depend_on(Some(place)),
            Progress::Stale => self.derive(call.shape, entry, key)?,
        }
        self.stack.truncate(key);
        let entry = &self.table(level).entries[entry];
        Ok(Found { level, start: entry.start, count: entry.count })
    }

    fn table(&mut self, level: Level) -> &mut Table {
        &mut self.tables[level as usize]
    }

    fn depend_on(&mut self, place: Option<u32>) {
        self.recursion.lowest = self.recursion.lowest.into_iter().chain(place).min();
    }

    fn check_memory(&self) -> Result<(), Stop> {
        let bytes = self.tables.iter().map(Table::size).sum::<usize>()
            + self.recursion.gathered
            + 4 * self.stack.len();
        if bytes > MAX_BYTES { Err(Stop::TooMany) } else { Ok(()) }
    }

    /// Enters every fact that fits a lookup into its table, under the inputs that ask for it.
    fn build_index(&mut self, shape: usize) -> Result<(), Stop> {
        let (form, level) = (&self.shapes.all[shape].form, self.shapes.all[shape].level);
        let relation = &self.program.relations[form.relation];
        let width = form.inputs + form.outputs;
        let (mut cells, mut count) = (Vec::new(), 0);
        let mut add = |row: &[Id]| {
            cells.resize((count + 1) * width, UNBOUND);
            let fits = all_match(&self.terms, &form.args, row, &mut cells[count * width..]);
            count += usize::from(fits);
            cells.truncate(count * width);
            self.work += 1;
        };
        match &self.whole[form.relation] {
            _ if self.program.is_given(form.relation) => {
                Self::given(&self.moment, &self.moves, form.relation)
                    .chunks(relation.arity)
                    .for_each(add)
            }
            Whole::Rows(rows) => rows.chunks(relation.arity).for_each(add),
            _ => relation.facts.iter().for_each(|(row, _)| add(row)),
        }
        let mut rows: Vec<&[Id]> = (0..count).map(|row| &cells[row * width..][..width]).collect();
        rows.sort_unstable();
        rows.dedup();
        let table = &mut self.tables[level as usize];
        for group in rows.chunk_by(|a, b| a[..form.inputs] == b[..form.inputs]) {
            let entry = table.add(shape, &group[0][..form.inputs], Progress::Complete);
            table.entries[entry].start = table.cells.len() as u32;
            table.entries[entry].count = group.len() as u32;
            group.iter().for_each(|row| table.cells.extend_from_slice(&row[form.inputs..]));
        }
        self.shapes.all[shape].indexed = table.epoch;
        self.check_memory()
    }

    /// Finds the answers to the call whose inputs start at `key` on the stack.
    fn derive(&mut self, shape: usize, entry: usize, key: usize) -> Result<(), Stop> {
        let clauses = match &self.shapes.all[shape].clauses {
            Some(clauses) => clauses.clone(),
            None => self.shapes.compile(&self.program, &self.terms, shape)?,
        };
        let (level, width) = (self.shapes.all[shape].level, self.shapes.all[shape].form.outputs);
        let (place, callers_lowest) =
            (self.recursion.open.len() as u32, self.recursion.lowest.take());
        self.recursion.open.push((level, entry));
        let mut rows = self.spare_rows.pop().unwrap_or_default();
        let table = &mut self.tables[level as usize];
        table.entries[entry].progress = Progress::Open(place);
        let known = table.entries[entry];
        (0..known.count as usize).for_each(|row| {
            rows.insert(&table.cells[known.start as usize + row * width..][..width])
        });
        self.recursion.gathered += rows.size();
        let lowest = loop {
            let (growth, count) = (self.recursion.growth, rows.count);
            self.work += CALL_WORK + u64::from(count);
            self.run_clauses(&clauses, key, &mut rows)?;
            if rows.count > count {
                self.table(level).store(entry, &rows);
            }
            self.check_memory()?;
            // A call with no outputs can gain nothing after its first answer.
            let is_proved = width == 0 && rows.count > 0;
            let lowest = self.recursion.lowest.take().filter(|_| !is_proved);
            self.recursion.growth += u64::from(lowest.is_some() && rows.count > count);
            if lowest.is_some_and(|lowest| lowest < place) {
                break lowest;
            }
            let is_settled = lowest.is_none() || self.recursion.growth == growth;
            self.close(
                place + 1,
                if is_settled && !is_proved { Progress::Complete } else { Progress::Stale },
            );
            if is_settled {
                self.close(place, Progress::Complete);
                break None;
            }
        };
        self.recursion.lowest = callers_lowest;
        self.depend_on(lowest);
        self.recursion.gathered -= rows.size();
        // Clearing a large set again and again would cost more than making a new one.
        if rows.count < 4096 {
            rows.clear();
            self.spare_rows.push(rows);
        }
        Ok(())
    }

    /// Takes the calls from this place on off the list of open ones.
    fn close(&mut self, place: u32, progress: Progress) {
        for (level, entry) in self.recursion.open.drain(place as usize..) {
            self.tables[level as usize].entries[entry].progress = progress;
        }
    }

    fn run_clauses(&mut self, clauses: &[Clause], key: usize, rows: &mut Rows) -> Result<(), Stop> {
        let base = self.stack.len();
        for clause in clauses {
            self.work += 1;
            self.stack.resize(base + clause.registers, UNBOUND);
            let (inputs, registers) = self.stack[key..].split_at_mut(base - key);
            let has_found = all_match(&self.terms, &clause.inputs, inputs, registers)
                && self
                    .run(clause, 0, base, rows)
                    .inspect_err(|_| self.blamed = self.blamed.or(clause.rule))?;
            self.stack.truncate(base);
            if has_found && clause.outputs.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Runs a clause from a step on, and returns whether it reached its end.
    fn run(
        &mut self,
        clause: &Clause,
        at: usize,
        base: usize,
        rows: &mut Rows,
    ) -> Result<bool, Stop> {
        self.recursion.depth += 1;
        let depth = self.recursion.depth;
        let has_found =
            match depth >= FIRST_DEPTH && (depth - FIRST_DEPTH).is_multiple_of(FURTHER_DEPTH) {
                true => self.run_on_a_new_stack(clause, at, base, rows),
                false => self.run_here(clause, at, base, rows),
            };
        self.recursion.depth -= 1;
        has_found
    }

    #[cold]
    fn run_on_a_new_stack(
        &mut self,
        clause: &Clause,
        at: usize,
        base: usize,
        rows: &mut Rows,
    ) -> Result<bool, Stop> {
        if self.recursion.depth >= MAX_DEPTH {
            return Err(Stop::TooDeep);
        }
        self.work += 1000;
        std::thread::scope(|scope| {
            let builder = std::thread::Builder::new().stack_size(FURTHER_STACK);
            let thread = builder.spawn_scoped(scope, || self.run_here(clause, at, base, rows));
            thread
                .map_err(|_| Stop::TooDeep)?
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    #[inline]
    fn run_here(
        &mut self,
        clause: &Clause,
        mut at: usize,
        base: usize,
        rows: &mut Rows,
    ) -> Result<bool, Stop> {
        self.work += 1;
        if self.work > self.work_limit {
            return Err(Stop::TooSlow);
        }
        let (call, only_first) = loop {
            match clause.steps.get(at) {
                Some(Step::Test(test)) if self.passes(test, base)? => at += 1,
                Some(Step::Test(_)) => return Ok(false),
                Some(Step::Each { call, only_first }) => break (call, *only_first),
                None => return self.add_answer(clause, base, rows).map(|()| true),
            }
        };
        let found = self.call(call, base)?;
        let mut has_found = false;
        for row in 0..found.count as usize {
            let cells = &self.tables[found.level as usize].cells
                [found.start as usize + row * call.outputs.len()..];
            for (&register, &value) in call.outputs.iter().zip(cells) {
                self.stack[base + register] = value;
            }
            has_found |= self.run(clause, at + 1, base, rows)?;
            if only_first || has_found && at >= clause.settled {
                break;
            }
        }
        Ok(has_found)
    }

    fn add_answer(&mut self, clause: &Clause, base: usize, rows: &mut Rows) -> Result<(), Stop> {
        let (top, size) = (self.stack.len(), rows.size());
        for output in &clause.outputs {
            let value = self.build(output, base)?;
            self.stack.push(value);
        }
        rows.insert(&self.stack[top..]);
        self.stack.truncate(top);
        self.work += 1 + clause.outputs.len() as u64;
        self.recursion.gathered += rows.size() - size;
        if self.recursion.gathered > MAX_BYTES / 2 { Err(Stop::TooMany) } else { Ok(()) }
    }

    fn passes(&mut self, test: &Test, base: usize) -> Result<bool, Stop> {
        self.work += 1;
        Ok(match test {
            Test::True(fact) => {
                let epoch = self.tables[Level::State as usize].epoch;
                self.find(fact, base)
                    .is_some_and(|fact| self.was_true.get(fact as usize) == Some(&epoch))
            }
            Test::Holds(call) => self.call(call, base)?.count > 0,
            Test::Distinct(left, right) => self.build(left, base)? != self.build(right, base)?,
            Test::Not(inner) => {
                let callers_lowest = self.recursion.lowest.take();
                let holds = self.passes(inner, base)?;
                if !holds && self.recursion.lowest.is_some() {
                    return Err(Stop::NotStratified);
                }
                self.depend_on(callers_lowest);
                !holds
            }
            Test::Any(parts) => self.any_gives(true, parts, base)?,
            Test::All(parts) => !self.any_gives(false, parts, base)?,
        })
    }

    fn any_gives(&mut self, result: bool, tests: &[Test], base: usize) -> Result<bool, Stop> {
        for test in tests {
            if self.passes(test, base)? == result {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The term that a pattern stands for.
    #[inline]
    fn build(&mut self, pattern: &Pattern, base: usize) -> Result<Id, Stop> {
        match pattern {
            Pattern::Variable(register) => Ok(self.stack[base + register]),
            Pattern::Ground(term) => Ok(*term),
            Pattern::Apply(head, args) => self.build_compound(*head, args, base),
        }
    }

    fn build_compound(&mut self, head: Id, args: &[Pattern], base: usize) -> Result<Id, Stop> {
        let top = self.stack.len();
        for arg in args {
            let value = self.build(arg, base)?;
            self.stack.push(value);
        }
        let term = self.terms.apply(head, &self.stack[top..]);
        self.stack.truncate(top);
        Ok(term?)
    }

    /// Like [`build`](Self::build), but makes no new term.
    fn find(&mut self, pattern: &Pattern, base: usize) -> Option<Id> {
        let Pattern::Apply(head, args) = pattern else { return self.build(pattern, base).ok() };
        let top = self.stack.len();
        let is_whole = args
            .iter()
            .all(|arg| self.find(arg, base).map(|value| self.stack.push(value)).is_some());
        let term = self.terms.find(*head, &self.stack[top..]).filter(|_| is_whole);
        self.stack.truncate(top);
        term
    }
}
