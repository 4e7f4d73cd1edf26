//! What a file says, before any name is looked up.

mod blocks;
mod declarations;
mod expressions;
mod parser;
mod tokens;

pub(crate) use parser::parse;
pub(crate) use tokens::declares;
pub use tokens::is_keyword;

use crate::files::{Error, Span};

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Module {
    pub name: Name,
    pub imports: Vec<Import>,
    pub types: Vec<TypeDeclaration>,
    pub functions: Vec<Function>,
    pub seats: Option<Seats>,
    pub panels: Vec<Panel>,
    pub init: Option<Node>,
    pub transition: Option<Node>,
    /// The modules that it imports, or whose agents it speaks of.
    pub mentions: Vec<Name>,
    pub doubts: Vec<Error>,
}

#[derive(Debug)]
pub(crate) struct Import {
    pub module: Name,
    /// `None` stands for all that are public.
    pub names: Option<Vec<Name>>,
}

#[derive(Debug)]
pub(crate) struct TypeDeclaration {
    pub name: Name,
    pub is_public: bool,
    pub meaning: TypeMeaning,
}

#[derive(Debug)]
pub(crate) enum TypeMeaning {
    Enum { constants: Vec<Name>, are_public: bool },
    Record(Vec<(Name, TypeName, bool)>),
    Alias(TypeName),
}

#[derive(Clone, Debug)]
pub(crate) enum TypeName {
    /// Perhaps with its module.
    Named(Option<Name>, Name),
    AgentOf(Name),
    List(Box<Self>),
    Set(Box<Self>),
    Map(Box<Self>, Box<Self>),
    Tuple(Vec<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Static,
    Dynamic,
    Derived,
    External,
    Action,
    Loop,
    ExternalAction,
}

impl Class {
    pub fn is_action(self) -> bool {
        matches!(self, Self::Action | Self::Loop | Self::ExternalAction)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: Name,
    pub class: Class,
    pub is_public: bool,
    pub parameters: Vec<(Pattern, Domain)>,
    pub result: Option<TypeName>,
    /// The values that the settings may give an external function.
    pub range: Option<Node>,
    pub guard: Option<Node>,
    pub body: Option<Node>,
    /// The comment lines just above it.
    pub comment: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Domain {
    Type(TypeName),
    In(Node),
}

/// How much the seats of a game are told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Open,
    Hidden,
    Secret,
}

#[derive(Debug)]
pub(crate) struct Seats {
    pub span: Span,
    pub openness: Openness,
    /// Names, strings, or one range.
    pub items: Vec<Node>,
}

#[derive(Debug)]
pub(crate) struct Panel {
    pub kind: Name,
    pub function: Name,
    pub arguments: Vec<Node>,
}

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Name(Name),
    Tuple(Span, Vec<Self>),
    /// The head and the tail of a list.
    Cons(Span, Box<[Self; 2]>),
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Self::Name(name) => name.span,
            Self::Tuple(span, _) | Self::Cons(span, _) => *span,
        }
    }
}

/// One part of `x in S, let y = f(x), y > 0`.
#[derive(Clone, Debug)]
pub(crate) enum Clause {
    In(Pattern, Node),
    Let(Pattern, Node),
    If(Node),
    /// It ends the nearest `in` as soon as it does not hold.
    While(Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(Arithmetic),
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Collection {
    List,
    Set,
    /// Its items are keys and values in turn.
    Map,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Exists,
    All,
    First,
}

/// An expression or a rule.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(crate) struct Sequence {
    pub variables: Vec<(Name, Option<TypeName>, Node)>,
    pub steps: Vec<Node>,
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    Number(i64),
    Text(String),
    Truth(bool),
    Undefined,
    Me,
    Name(String),
    Field(Box<Node>, Name),
    Apply(Box<Node>, Vec<Node>),
    Tuple(Vec<Node>),
    Listed(Collection, Vec<Node>),
    Collected(Collection, Vec<Node>, Vec<Clause>),
    Not(Box<Node>),
    And(Vec<Node>),
    Or(Vec<Node>),
    Binary(Operator, Box<[Node; 2]>),
    Quantified(Quantifier, Vec<Clause>, Box<Node>),
    After(Sequence, Box<Node>),

    If(Vec<[Node; 2]>, Option<Box<Node>>),
    Case(Box<Node>, Vec<(Vec<Node>, Node)>, Option<Box<Node>>),
    Let(Vec<(Pattern, Node)>, Box<Node>),
    Choose(Vec<Clause>, Box<Node>),

    Block(Vec<Node>),
    Update(Box<[Node; 2]>),
    Forall(Vec<Clause>, Box<Node>),
    For(Vec<Clause>, Box<Node>),
    While(Box<[Node; 2]>),
    Sequence(Sequence),
    Create(Option<Name>, Name, Box<Node>),
    Stop,
    Return,
}
