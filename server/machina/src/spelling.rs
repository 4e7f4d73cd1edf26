//! Values as the terms of the protocol. [`reading`](crate::reading) goes the other way.

use std::cell::Cell;

use arena_rules::Term;

use crate::{
    literal::string,
    program::Program,
    types::Type,
    vm::{Heap, Outcome, Word, fault},
};

/// How many symbols one message or one state may have.
const MOST_SYMBOLS: usize = 200_000;
pub(crate) const UNDEFINED: &str = "undef";

/// Text as a symbol: in lower case, with `_` for what a symbol cannot hold.
pub(crate) fn symbol(text: &str) -> Term {
    let fit = |letter| match letter {
        '(' => '[',
        ')' => ']',
        ';' => ',',
        _ if Term::fits_in_a_symbol(letter) => letter,
        _ => '_',
    };
    Term::symbol(&if text.is_empty() {
        "\"\"".to_owned()
    } else {
        text.to_lowercase().chars().map(fit).collect()
    })
}

pub(crate) struct Speller<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// Whether it leaves out the private fields of records.
    is_discreet: bool,
    left: Cell<usize>,
}

impl<'a> Speller<'a> {
    pub fn new(program: &'a Program, heap: &'a Heap, is_discreet: bool) -> Self {
        Self { program, heap, is_discreet, left: Cell::new(MOST_SYMBOLS) }
    }

    fn term(&self, value: Word, of: &Type) -> Outcome<Term> {
        let cost = if let Type::String = of { 1 + value.len() / 8 } else { 1 };
        let too_many = || {
            fault(
                format!("this has more than {MOST_SYMBOLS} symbols, which is too many to tell"),
                "keep it smaller",
            )
        };
        self.left.set(self.left.get().checked_sub(cost).ok_or_else(too_many)?);
        let mut term = match of {
            _ if value == Word::UNDEFINED => return Ok(Term::symbol(UNDEFINED)),
            Type::Bool => {
                return Ok(Term::symbol(if value == Word::TRUE { "true" } else { "false" }));
            }
            Type::String => return Ok(symbol(&string(self.heap, value))),
            Type::Agent(_) => return Ok(symbol(&self.program.agent_name(value))),
            Type::Enum(declared) => {
                return Ok(symbol(
                    declared.constants.get(value.0 as usize).map_or("?", String::as_str),
                ));
            }
            Type::Int | Type::Any | Type::Rule => return Ok(Term::symbol(&value.0.to_string())),
            Type::Record(record) => {
                symbol(record.declared.as_ref().map_or("tuple", |(name, _)| name))
            }
            Type::List(_) => Term::symbol("list"),
            Type::Set(_) | Type::Braces => Term::symbol("set"),
            Type::Map(_) => Term::symbol("map"),
        };
        self.spread(value, of, true, &mut term.args)?;
        Ok(trimmed(term, !ends_in_items(of)))
    }

    /// Appends a record's fields. Where nothing follows, a collection's items are spread out too.
    fn spread(&self, value: Word, of: &Type, is_last: bool, out: &mut Vec<Term>) -> Outcome<()> {
        let items = self.heap.items(value);
        match of {
            Type::Record(record) => {
                let told = record
                    .fields
                    .iter()
                    .enumerate()
                    .filter(|(_, field)| !self.is_discreet || record.tells(field));
                for (index, field) in told {
                    let item = items.get(index).copied().unwrap_or(Word::UNDEFINED);
                    self.spread(item, &field.of, is_last && index + 1 == record.fields.len(), out)?;
                }
            }
            Type::List(_) | Type::Set(_) | Type::Map(_) | Type::Braces if is_last => {
                let start = out.len();
                for (index, &item) in items.iter().enumerate() {
                    out.push(self.term(item, of.part(index))?);
                }
                // Their order must not show what is left out of them.
                match of {
                    _ if !self.is_discreet || of.is_told_whole() => {}
                    Type::Set(_) => out[start..].sort(),
                    Type::Map(_) => out[start..].as_chunks_mut::<2>().0.sort(),
                    _ => {}
                }
            }
            _ => out.push(self.term(value, of)?),
        }
        Ok(())
    }

    /// A move, or one fact. `args` come first.
    pub fn sentence(
        &self,
        name: &Term,
        mut args: Vec<Term>,
        value: Word,
        of: &Type,
    ) -> Outcome<Term> {
        self.spread(value, of, true, &mut args)?;
        Ok(trimmed(Term { name: name.name.clone(), args }, !ends_in_items(of)))
    }

    /// Appends the facts that say what a function's value is. A set or a map has one for each entry.
    pub fn facts(
        &self,
        name: &Term,
        args: Vec<Term>,
        value: Word,
        of: &Type,
        out: &mut Vec<Term>,
    ) -> Outcome<()> {
        let items = self.heap.items(value);
        match of {
            _ if value == Word::UNDEFINED => {}
            Type::Bool => {
                out.extend((value == Word::TRUE).then(|| Term { name: name.name.clone(), args }))
            }
            Type::Set(item) => {
                for &value in items {
                    out.push(self.sentence(name, args.clone(), value, item)?);
                }
            }
            Type::Map(pair) => {
                for &[key, value] in items.as_chunks().0 {
                    let mut args = args.clone();
                    self.spread(key, &pair[0], false, &mut args)?;
                    self.facts(name, args, value, &pair[1], out)?;
                }
            }
            Type::List(_) | Type::Braces if items.is_empty() => {}
            _ => out.push(self.sentence(name, args, value, of)?),
        }
        Ok(())
    }
}

fn ends_in_items(of: &Type) -> bool {
    match of {
        Type::Record(record) => record.fields.last().is_some_and(|field| ends_in_items(&field.of)),
        _ => of.items().is_some(),
    }
}

/// Fields at the end that are `undef` are left out.
fn trimmed(mut term: Term, has_fields: bool) -> Term {
    while has_fields
        && term.args.pop_if(|last| last.args.is_empty() && &*last.name == UNDEFINED).is_some()
    {}
    term
}
