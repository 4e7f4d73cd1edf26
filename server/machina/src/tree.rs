//! A checked program, with every name looked up and every short form written out.

use arena_rules::Term;

use crate::{
    files::{Error, Span},
    syntax::{Arithmetic, Class, Openness},
    types::Type,
    vm::{Builtin, Kind, Word},
};

/// A value or a rule.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub span: Span,
    pub op: Op,
    pub parts: Vec<Self>,
}

/// What a [`Tree`] does with its parts.
#[derive(Clone, Debug)]
pub(crate) enum Op {
    Word(Word),
    Text(String),
    Local(usize),
    /// A `var`.
    Variable(usize),
    Slot(u32),
    /// A slot that this module may only read.
    Guarded(u32),
    Me,
    Call(usize),
    /// A container, and a key.
    Part(Kind),
    Build(Kind),
    Range(Kind),
    Arithmetic(Arithmetic),
    /// With whether words alone decide it.
    Equal(bool),
    Less,
    AtMost,
    Not,
    And,
    Or,
    Builtin(Builtin),
    /// Conditions and results in turn, and then the result for when none holds.
    If,
    /// A value, and what is done with it.
    Let(Pattern),
    /// One part for each clause, and then what is done for each choice of values.
    Each(Purpose, Vec<Clause>),
    /// The options, and what is done with one of them. The number is that of a [`Draw`].
    Choose(u32, Pattern),
    Block,
    Update,
    /// The first values of these variables, and then the steps. If it gives a value, that comes last.
    Sequence {
        variables: Vec<usize>,
        gives: bool,
    },
    While,
    Loop,
    Return,
    /// A fresh agent.
    Fresh,
    /// Hands its part to the host, as a call of this function.
    Emit(usize),
    /// The host's value for this function.
    Ask(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Collect(Kind),
    Exists,
    First,
    Forall,
    For,
}

#[derive(Clone, Debug)]
pub(crate) enum Clause {
    In(Pattern),
    Let(Pattern),
    If,
    While,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Local(usize),
    Tuple(Vec<Self>),
    Cons(Box<[Self; 2]>),
}

impl Pattern {
    pub fn locals(&self) -> Vec<usize> {
        match self {
            Self::Local(local) => vec![*local],
            Self::Tuple(parts) => parts.iter().flat_map(Self::locals).collect(),
            Self::Cons(parts) => parts.iter().flat_map(Self::locals).collect(),
        }
    }
}

impl Tree {
    pub fn new(span: Span, op: Op, parts: impl Into<Vec<Self>>) -> Self {
        Self { span, op, parts: parts.into() }
    }

    pub fn leaf(span: Span, op: Op) -> Self {
        Self::new(span, op, [])
    }

    pub fn word(span: Span, word: Word) -> Self {
        Self::leaf(span, Op::Word(word))
    }

    pub fn number(span: Span, number: usize) -> Self {
        Self::word(span, Word(number as i64))
    }

    /// A tuple, unless there is just one part.
    pub fn together(span: Span, mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            parts.remove(0)
        } else {
            Self::new(span, Op::Build(Kind::Record), parts)
        }
    }

    pub fn not(self) -> Self {
        Self::new(self.span, Op::Not, [self])
    }

    pub fn visit<'a>(&'a self, see: &mut dyn FnMut(&'a Self)) {
        see(self);
        self.parts.iter().for_each(|part| part.visit(see));
    }

    /// What a location such as `a(i).b` starts with.
    pub fn root(&self) -> &Self {
        if let Op::Part(_) = self.op { self.parts[0].root() } else { self }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub span: Span,
    pub module: usize,
    pub class: Class,
    /// They are its first locals.
    pub parameters: Vec<Type>,
    pub result: Type,
    pub body: Tree,
}

/// A part of the state.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub name: String,
    pub of: Type,
    /// The function that gives its first value.
    pub first: Option<usize>,
    /// `None` for those that every program has, and for what a player is told.
    pub module: Option<usize>,
}

/// A `choose`.
#[derive(Clone, Debug)]
pub(crate) struct Draw {
    pub name: String,
    pub of: Type,
}

/// An external function that the settings can change.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub function: usize,
    /// The function that gives its least and its greatest value.
    pub range: Option<usize>,
}

/// A function whose value is told or drawn.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub name: Term,
    /// It gives the whole value, as a map if the function has parameters.
    pub function: usize,
    pub is_public: bool,
    /// The dynamic function that it just repeats.
    pub slot: Option<u32>,
    /// Where a player keeps what it has been told.
    pub told: u32,
    pub names: Vec<String>,
    pub comment: String,
}

/// A public action of a game.
#[derive(Clone, Debug)]
pub(crate) struct Action {
    pub name: Term,
    pub function: usize,
    /// It gives the arguments of each legal call, [together](Tree::together).
    pub offers: usize,
    /// It gives 0 for legal arguments, and else the number of the condition that they fail.
    pub probe: usize,
    pub conditions: Vec<Span>,
    /// Where a player keeps the legal arguments.
    pub told: u32,
    pub names: Vec<String>,
    pub comment: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Panel {
    /// With the function that gives its width, its height and its pieces.
    Grid(usize, usize),
    Cards(usize),
    Text(usize),
}

/// What makes a machine a game.
#[derive(Clone, Debug)]
pub(crate) struct Game {
    pub module: usize,
    pub span: Span,
    pub openness: Openness,
    /// There are none if the seats are numbered.
    pub names: Vec<String>,
    /// The function that lists them.
    pub seats: usize,
    pub shown: Vec<Shown>,
    pub actions: Vec<Action>,
    pub score: Option<usize>,
    pub estimate: Option<usize>,
    pub panels: Vec<Panel>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Checked {
    pub functions: Vec<Function>,
    pub slots: Vec<Slot>,
    pub draws: Vec<Draw>,
    pub settings: Vec<Setting>,
    pub main: usize,
    /// Each module's `init`, in the order in which they run.
    pub inits: Vec<usize>,
    /// For each module.
    pub transitions: Vec<Option<usize>>,
    pub game: Option<Game>,
    pub doubts: Vec<Error>,
}
