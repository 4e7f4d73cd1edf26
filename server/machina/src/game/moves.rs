//! Numbering the moves of a game as they are met.

use std::collections::HashMap;

use arena_rules::{Move, Term};

use crate::{
    program::Program,
    spelling::{Speller, symbol},
    types::Type,
    vm::{Heap, Outcome, Word, fault},
};

/// About how many words all the different moves of one match or search may take.
const MOST_WORDS: usize = 32 << 20;
pub(super) const NOOP: Move = Move(0);

/// What a move does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Deed {
    Nothing,
    Action(usize),
    /// The option at a place, with how many before it are the same.
    Draw {
        draw: u32,
        index: u32,
        twins: u32,
    },
    Byte(u32),
}

struct Entry {
    deed: Deed,
    /// What it is known by: the deed in one word, and then its arguments or its option.
    frozen: Box<[Word]>,
    term: Term,
    /// Bytes that are in the order of the terms.
    order: Box<[u8]>,
}

pub(super) struct Moves {
    entries: Vec<Entry>,
    numbers: HashMap<Box<[Word]>, Move>,
    frozen: Vec<Word>,
    words: usize,
}

fn write_order(term: &Term, out: &mut Vec<u8>) {
    let is_number = term.name.bytes().all(|byte| byte.is_ascii_digit());
    out.extend(if is_number { term.name.len() as u32 } else { u32::MAX }.to_be_bytes());
    out.extend(term.name.bytes().chain([0]));
    for arg in &term.args {
        out.push(1);
        write_order(arg, out);
    }
    out.push(0);
}

impl Moves {
    pub fn new() -> Self {
        let mut moves =
            Self { entries: Vec::new(), numbers: HashMap::new(), frozen: Vec::new(), words: 0 };
        moves.add(Deed::Nothing, Term::noop());
        moves
    }

    fn add(&mut self, deed: Deed, term: Term) -> Move {
        let (number, mut order) = (Move(self.entries.len() as u32), Vec::new());
        write_order(&term, &mut order);
        self.words += 24 + 2 * self.frozen.len() + order.len();
        self.numbers.insert(self.frozen.as_slice().into(), number);
        self.entries.push(Entry {
            deed,
            frozen: self.frozen.as_slice().into(),
            term,
            order: order.into(),
        });
        number
    }

    pub fn number(
        &mut self,
        program: &Program,
        heap: &Heap,
        deed: Deed,
        value: Word,
    ) -> Outcome<Move> {
        self.frozen.clear();
        self.frozen.push(Word(match deed {
            Deed::Nothing => return Ok(NOOP),
            Deed::Action(action) => action as i64,
            Deed::Draw { draw, index, twins } => {
                1 << 60 | i64::from(draw) << 24 | i64::from(index) << 12 | i64::from(twins)
            }
            Deed::Byte(byte) => -1 - i64::from(byte),
        }));
        heap.freeze(value, &mut self.frozen)?;
        if let Some(&known) = self.numbers.get(&self.frozen[..]) {
            return Ok(known);
        }
        if self.words > MOST_WORDS {
            return Err(fault(
                format!("the game has more than {} different moves", self.entries.len() - 1),
                "split a large move into several small ones",
            ));
        }
        let (speller, number) =
            (Speller::new(program, heap, false), |number: u32| Term::symbol(&number.to_string()));
        let term = match deed {
            Deed::Action(action) => {
                let action = &program.game().actions[action];
                let of =
                    Type::together(program.checked.functions[action.function].parameters.clone());
                speller.sentence(&action.name, Vec::new(), value, &of)?
            }
            Deed::Draw { draw, twins, .. } => {
                let draw = &program.checked.draws[draw as usize];
                let mut term = speller.sentence(
                    &Term::symbol("draw"),
                    vec![symbol(&draw.name)],
                    value,
                    &draw.of,
                )?;
                term.args.extend(
                    (twins > 0).then(|| Term { name: "again".into(), args: vec![number(twins)] }),
                );
                term
            }
            Deed::Byte(byte) => Term { name: "seed".into(), args: vec![number(byte)] },
            Deed::Nothing => Term::noop(),
        };
        Ok(self.add(deed, term))
    }

    /// Puts moves in the order of their terms, each once.
    pub fn sort(&self, moves: &mut Vec<Move>) -> Outcome<()> {
        let order = |of: &Move| &self.entries[of.0 as usize].order;
        moves.sort_by(|left, right| order(left).cmp(order(right)));
        moves.dedup();
        match moves.windows(2).find(|pair| order(&pair[0]) == order(&pair[1])) {
            Some(pair) => Err(fault(
                format!("two different moves or draws are both written {}", self.term(pair[0])),
                "make them differ in more than capitals and spaces",
            )),
            None => Ok(()),
        }
    }

    pub fn term(&self, of: Move) -> Term {
        self.entries[of.0 as usize].term.clone()
    }

    pub fn deed(&self, of: Move) -> Deed {
        self.entries[of.0 as usize].deed
    }

    pub fn arguments(&self, of: Move, heap: &mut Heap) -> Word {
        heap.thaw(&mut self.entries[of.0 as usize].frozen[1..].iter())
    }
}
