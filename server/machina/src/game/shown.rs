//! The facts of a state, and what each seat is told.

use arena_rules::{Fault, Rules, Term, Time};

use super::{dice::Dice, engine::Waiting, position::Position};
use crate::{
    check::TIMER,
    reading::{Reader, arguments_of},
    schedule::list_offers,
    spelling::{Speller, symbol},
    syntax::Openness,
    tree::Shown,
    vm::{Scratch, Vm, Word},
};

/// The fact that expires when `machTimer` runs out.
const TIMER_FACT: &str = "machtimer";

pub(super) fn is_timer(fact: &Term) -> bool {
    &*fact.name == TIMER_FACT
}

impl Position {
    pub(super) fn timer(&self) -> Time {
        match self.engine.borrow().memory.slots[TIMER as usize] {
            Word::UNDEFINED => Time::NEVER,
            Word(left) => Time(left.max(0) as u64),
        }
    }

    pub(super) fn or_note_fault(&self, terms: Result<Vec<Term>, Fault>) -> Vec<Term> {
        let mut terms = terms.unwrap_or_else(|fault| {
            self.fault.borrow_mut().get_or_insert(fault);
            Vec::new()
        });
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    fn show(
        &self,
        shown: &Shown,
        me: Word,
        args: Vec<Term>,
        out: &mut Vec<Term>,
    ) -> Result<(), Fault> {
        let (program, mut engine) = (self.game.program(), self.engine.borrow_mut());
        // Until every `init` has run, the functions may have nothing to work on.
        if engine.schedule.is_starting() {
            return Ok(());
        }
        let of = &program.checked.functions[shown.function].result;
        engine.ask(program, shown.function, &[], me, |memory, value| {
            Speller::new(program, &memory.heap, true).facts(&shown.name, args, value, of, out)
        })
    }

    /// In an open game, the facts say all.
    pub(super) fn list_percepts(&self, role: usize) -> Result<Vec<Term>, Fault> {
        let (program, seat, mut percepts) =
            (self.game.program(), Word(role as i64 + 1), Vec::new());
        if program.game().openness != Openness::Open && seat.0 <= program.code.seats {
            let mut public = program.game().shown.iter().filter(|shown| shown.is_public);
            public.try_for_each(|shown| self.show(shown, seat, Vec::new(), &mut percepts))?;
        }
        Ok(percepts)
    }

    /// A function that uses `self` has facts for each seat. Unless the game is open, only spectators get
    /// these, so the dynamic functions are added.
    pub(super) fn list_facts(&self) -> Result<Vec<Term>, Fault> {
        let (program, mut facts) = (self.game.program(), Vec::new());
        let (game, seats) = (program.game(), &self.game.roles()[..program.code.seats as usize]);
        for shown in &game.shown {
            match program.effects[shown.function].uses_self {
                None => self.show(shown, Word::UNDEFINED, Vec::new(), &mut facts)?,
                Some(_) => (1..).zip(seats).try_for_each(|(seat, role)| {
                    self.show(shown, Word(seat), vec![role.name.clone()], &mut facts)
                })?,
            }
        }
        facts.extend((self.timer() != Time::NEVER).then(|| Term::symbol(TIMER_FACT)));
        let engine = self.engine.borrow();
        let speller = Speller::new(program, &engine.memory.heap, false);
        for (index, slot) in (0..)
            .zip(&program.checked.slots)
            .filter(|(_, it)| it.module.is_some() && game.openness != Openness::Open)
        {
            let name = symbol(&slot.name);
            if game.shown.iter().all(|shown| shown.name != name && shown.slot != Some(index)) {
                let spelled = speller.facts(
                    &name,
                    Vec::new(),
                    engine.memory.slots[index as usize],
                    &slot.of,
                    &mut facts,
                );
                spelled.map_err(|halt| engine.blame(program, *halt))?;
            }
        }
        Ok(facts)
    }

    pub(super) fn take_in(&mut self, percepts: &[Term]) -> Result<(), Fault> {
        let (program, engine) = (self.game.program(), self.engine.get_mut());
        let undrawn = engine.take_undrawn();
        for shown in program.game().shown.iter().filter(|shown| shown.is_public) {
            let Some(slot) = shown.slot.map(|slot| slot as usize) else { continue };
            let mut reader = Reader { program, heap: &mut engine.memory.heap, is_discreet: true };
            if let Some(value) =
                reader.facts(&arguments_of(percepts, &shown.name), &program.checked.slots[slot].of)
            {
                engine.memory.slots[slot] = value;
            }
        }
        Scratch::with(|scratch| match (undrawn, &engine.waiting) {
            (Some((picks, calls)), _) => {
                engine.run(program, &calls, &mut Dice::new(picks, None), scratch)
            }
            (None, Waiting::Over) => Ok(()),
            (None, _) => {
                let listed = list_offers(
                    program,
                    &mut Vm::new(&program.code, &mut engine.memory, scratch),
                    &mut engine.offers,
                );
                listed.map_err(|halt| engine.blame(program, *halt))
            }
        })
    }
}
