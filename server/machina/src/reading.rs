//! The terms of the protocol as values. [`spelling`](crate::spelling) goes the other way.

use std::slice::Iter;

use arena_rules::Term;

use crate::{
    program::Program,
    spelling::{UNDEFINED, symbol},
    types::Type,
    vm::{Heap, Kind, Word},
};

/// Each of its methods gives `None` for terms that do not fit the type.
pub(crate) struct Reader<'a> {
    pub program: &'a Program,
    pub heap: &'a mut Heap,
    /// Whether the private fields of records have been left out.
    pub is_discreet: bool,
}

impl Reader<'_> {
    pub fn term(&mut self, term: &Term, of: &Type) -> Option<Word> {
        let name = &*term.name;
        let place = |found: Option<usize>| found.map(|index| Word(index as i64));
        match of {
            _ if name == UNDEFINED && term.args.is_empty() => Some(Word::UNDEFINED),
            Type::Int => name.parse().ok().map(Word).filter(|number| number.is_number()),
            Type::Bool => place(["false", "true"].iter().position(|it| *it == name)),
            Type::Enum(declared) => {
                place(declared.constants.iter().position(|it| symbol(it) == *term))
            }
            Type::Agent(_) => {
                let seat = (1..=self.program.code.seats)
                    .map(Word)
                    .find(|&seat| symbol(&self.program.agent_name(seat)) == *term);
                seat.or_else(|| {
                    name.strip_prefix("agent")?
                        .parse::<u32>()
                        .ok()
                        .map(|number| Word(number.into()))
                })
            }
            // A symbol has lost its capitals and spaces, but the program may have the string.
            Type::String => match self
                .program
                .texts
                .iter()
                .find(|(text, _)| text.len() == name.len() && symbol(text) == *term)
            {
                Some((_, &known)) => Some(known),
                None => self.heap.text(if name == "\"\"" { "" } else { name }).ok(),
            },
            _ => self.whole(&term.args, of),
        }
    }

    /// The value that has been spread over all of these terms.
    pub fn whole(&mut self, args: &[Term], of: &Type) -> Option<Word> {
        let mut rest = args.iter();
        self.spread(&mut rest, of, true).filter(|_| rest.len() == 0)
    }

    fn spread(&mut self, rest: &mut Iter<'_, Term>, of: &Type, is_last: bool) -> Option<Word> {
        let mut items = Vec::new();
        let kind = match (of, of.items()) {
            (Type::Record(record), _) => {
                for (index, field) in record.fields.iter().enumerate() {
                    let (is_told, is_last) = (
                        !self.is_discreet || record.tells(field),
                        is_last && index + 1 == record.fields.len(),
                    );
                    items.push(if is_told {
                        self.spread(rest, &field.of, is_last)?
                    } else {
                        Word::UNDEFINED
                    });
                }
                if !items.is_empty() && items.iter().all(|&item| item == Word::UNDEFINED) {
                    return Some(Word::UNDEFINED);
                }
                Kind::Record
            }
            (_, Some((kind, _))) if is_last => {
                for (index, term) in rest.enumerate() {
                    items.push(self.term(term, of.part(index))?);
                }
                kind
            }
            _ => return rest.next().map_or(Some(Word::UNDEFINED), |term| self.term(term, of)),
        };
        self.heap.build(kind, &mut items).ok()
    }

    /// The value of a function, from the arguments of each of its facts, in order.
    pub fn facts(&mut self, facts: &[&[Term]], of: &Type) -> Option<Word> {
        match (of, facts) {
            (_, []) => Some(of.blank()),
            (Type::Bool, _) => Some(Word::TRUE),
            (Type::Set(item), _) => {
                let mut items =
                    facts.iter().map(|args| self.whole(args, item)).collect::<Option<Vec<_>>>()?;
                self.heap.build(Kind::Set, &mut items).ok()
            }
            (Type::Map(pair), _) => {
                let (mut items, mut later) = (Vec::new(), facts);
                while let Some(first) = later.first() {
                    let mut rest = first.iter();
                    items.push(self.spread(&mut rest, &pair[0], false)?);
                    let key = &first[..first.len() - rest.len()];
                    let here: Vec<&[Term]> =
                        later.iter().map_while(|args| args.strip_prefix(key)).collect();
                    later = &later[here.len()..];
                    items.push(self.facts(&here, &pair[1])?);
                }
                self.heap.build(Kind::Map, &mut items).ok()
            }
            (_, [args, ..]) => self.whole(args, of),
        }
    }
}

/// The arguments of the terms that have a name.
pub(crate) fn arguments_of<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
    name: &Term,
) -> Vec<&'a [Term]> {
    terms.into_iter().filter(|term| term.name == name.name).map(|term| &term.args[..]).collect()
}
