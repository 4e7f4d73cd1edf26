//! What a file says, one statement at a time.

mod code;
mod forms;
mod statements;
mod tokens;

use arena_input::Place;
pub use statements::read;
pub use tokens::singular;

/// A word as it is written, and as the engine knows it: its own words have no plural there.
#[derive(Clone, Debug)]
pub struct Name {
    pub key: String,
    pub written: String,
    pub place: Place,
}

impl Name {
    /// A word that does not start in lower case belongs to the author.
    pub fn is_authors(&self) -> bool {
        !self.written.starts_with(char::is_lowercase)
    }
}

/// A condition, a value or a piece of code.
#[derive(Clone, Debug)]
pub struct Expr {
    pub place: Place,
    pub op: Op,
    pub parts: Vec<Self>,
}

/// What an [`Expr`] does with its parts.
#[derive(Clone, Debug)]
pub enum Op {
    Number(i64),
    Text(String),
    Word(Name),
    /// Words side by side, such as `black Rook`.
    Phrase,
    Call(Name),
    /// `grid[x][y]`.
    Grid,
    Tuple,
    List,
    Range(i64, i64),
    Not,
    /// Like `Not`, but for every x and y that nothing else gives a value.
    No,
    And,
    Or,
    Binary(&'static str),
    Ternary,
    /// With the operator before its `=`, if it has one.
    Assign(&'static str),
    /// `++` or `--`, and whether it gives the new value.
    Step(i64, bool),
    Block,
    /// A condition, what is done, and perhaps what is done otherwise.
    If,
    While,
    Return,
    /// `A => B => C`.
    Then,
}

impl Op {
    /// Whether it assigns, or orders other code.
    pub fn is_statement(&self) -> bool {
        matches!(
            self,
            Self::Assign(_)
                | Self::Step(..)
                | Self::Block
                | Self::If
                | Self::While
                | Self::Return
                | Self::Then
        )
    }
}

impl Expr {
    pub fn word(&self) -> Option<&Name> {
        if let Op::Word(name) = &self.op { Some(name) } else { None }
    }

    /// The name of a word or a call, as the engine knows it.
    pub fn key(&self) -> &str {
        if let Op::Word(name) | Op::Call(name) = &self.op { &name.key } else { "" }
    }

    /// The words of a phrase, or else just this.
    pub fn words(&self) -> &[Self] {
        if let Op::Phrase = self.op { &self.parts } else { std::slice::from_ref(self) }
    }

    /// The parts of an `and`, or else just this.
    pub fn conjuncts(&self) -> &[Self] {
        if let Op::And = self.op { &self.parts } else { std::slice::from_ref(self) }
    }

    pub fn any(&self, test: &dyn Fn(&Self) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.any(test))
    }

    pub fn visit<'a>(&'a self, see: &mut dyn FnMut(&'a Self)) {
        see(self);
        self.parts.iter().for_each(|part| part.visit(see));
    }

    pub fn written(&self) -> String {
        quote(&self.place)
    }
}

/// A stretch of a file on one line, without its comments.
pub fn quote(place: &Place) -> String {
    let lines = place.source.text[place.span.clone()].lines().map(|line| {
        if line.contains('"') { line } else { line.split('#').next().unwrap_or_default() }
    });
    lines.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// One way that a piece moves or captures.
#[derive(Clone, Debug)]
pub struct Movement {
    pub piece: Name,
    pub is_capture: bool,
    pub target: [Expr; 2],
    /// It is also meant turned and mirrored.
    pub is_for_all_directions: bool,
    pub condition: Option<Expr>,
    pub effects: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    /// `Tester(3)` is one case of a function.
    pub case: Option<i64>,
    pub parameters: Vec<Name>,
    pub code: Expr,
    /// It ends in `=> tie`.
    pub is_tie: bool,
}

/// What a statement says about its topic.
#[derive(Clone, Debug)]
pub enum Says {
    Nothing,
    Numbers(i64, i64),
    Names(Vec<Name>),
    Code(Expr),
    /// Code, and the word that says when or for what.
    For(Name, Expr),
    Movement(Box<Movement>),
    /// A piece, what it may become, and when.
    Becomes(Name, Vec<Name>, Expr),
    Definition(Definition),
    /// A name for giving up cards: the least and the most, each with its condition.
    Removes(Name, Vec<(i64, i64, Option<Expr>)>),
}

#[derive(Clone, Debug)]
pub struct Statement {
    /// Such as `grid` or `moves`.
    pub topic: &'static str,
    /// What it is about within that, such as a piece. A variation replaces what has the same of both.
    pub subject: String,
    /// It is added to the others of its kind, and replaces none.
    pub adds: bool,
    pub says: Says,
    /// Its words as the engine knows them.
    pub keys: Vec<String>,
    pub place: Place,
}
