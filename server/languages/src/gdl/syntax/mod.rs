//! From text to a tree, which is the same for KIF and for the infix form.

mod infix;
mod kif;
mod respell;
mod slips;

use std::{fmt, ops::Range, sync::Arc};

use arena_input::{Problem, Source, visible_text};
use arena_rules::Term;
pub use slips::in_place_of;

/// How deep brackets may go.
const MAX_DEPTH: usize = 200;
/// This bounds the memory that reading takes. The largest public game has about a quarter of it.
const MAX_WORDS: usize = 600_000;

/// A symbol or a variable, with its arguments. `(p)` is the same as `p`.
#[derive(Clone, Debug)]
pub struct Node {
    /// A symbol in lower case, or a variable that starts with `?`.
    pub name: String,
    pub args: Vec<Node>,
    pub span: Range<usize>,
}

impl Node {
    pub fn is_variable(&self) -> bool {
        self.name.starts_with('?')
    }

    /// Whether this is a rule with a condition of that name, which may be under `not` or `or`.
    pub fn has_condition(&self, name: &str) -> bool {
        let conditions = match self.name.as_str() {
            "<=" => self.args.get(1..).unwrap_or_default(),
            "not" | "or" | "and" => &self.args,
            _ => &[],
        };
        conditions.iter().any(|it| it.name == name || it.has_condition(name))
    }

    fn term(&self) -> Term {
        Term { name: self.name.as_str().into(), args: self.args.iter().map(Self::term).collect() }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.args.is_empty() {
            return f.write_str(&self.name);
        }
        write!(f, "({}", self.name)?;
        self.args.iter().try_for_each(|arg| write!(f, " {arg}"))?;
        f.write_str(")")
    }
}

/// How a file is written.
#[derive(Default)]
pub struct Writing {
    pub is_infix: bool,
    /// The text that is probably not read as it was meant.
    pub slips: Vec<Problem>,
    /// The first such slip that loses a rule.
    pub lost_rule: Option<Problem>,
}

impl Writing {
    /// A problem as the author should get it: the slip that it lies in, or else in the file's form.
    pub fn explain(&self, problem: Problem) -> Problem {
        let at = problem.place.as_ref().map(|place| place.span.start);
        let has_it = |slip: &&Problem| {
            slip.place.as_ref().zip(at).is_some_and(|(place, at)| place.span.contains(&at))
        };
        self.slips.iter().find(has_it).cloned().unwrap_or_else(|| self.respell(problem))
    }

    pub fn respell(&self, problem: Problem) -> Problem {
        if self.is_infix { respell::in_infix(problem) } else { problem }
    }
}

/// The sentences of a file, in whichever form it has.
pub fn parse(source: &Arc<Source>) -> Result<(Vec<Node>, Writing), Problem> {
    if count_words(&source.text) > MAX_WORDS {
        let problem = Problem::new(
            format!("the file has more than {MAX_WORDS} symbols and signs"),
            "write long tables of facts as rules",
        );
        return Err(problem.at(source, 0..0));
    }
    let mut writing = Writing { is_infix: is_infix(&source.text), ..Writing::default() };
    let read = if writing.is_infix { infix::parse } else { kif::parse };
    let sentences = read(source, &mut writing.slips).map_err(|it| writing.explain(it))?;
    // An empty file has no form yet.
    writing.is_infix &= !sentences.is_empty();
    let arrows =
        if writing.is_infix { Vec::new() } else { slips::wrong_arrows(source, &sentences) };
    writing.lost_rule = arrows.first().cloned();
    writing.slips.extend(arrows);
    Ok((sentences, writing))
}

/// Terms that a person has typed, in KIF or in the infix form.
///
/// ```
/// use arena_languages::gdl::parse_terms;
///
/// assert_eq!(parse_terms("mark(1,2) noop").unwrap(), parse_terms("(mark 1 2) noop").unwrap());
/// ```
pub fn parse_terms(text: &str) -> Option<Vec<Term>> {
    let follows_a_name = |(before, _): (&str, &str)| before.ends_with(char::is_alphanumeric);
    let nodes = text.split_once('(').is_some_and(follows_a_name).then(|| infix::terms(text));
    match nodes.flatten() {
        Some(nodes) => Some(nodes.iter().map(Node::term).collect()),
        None => Term::parse_all(text),
    }
}

/// A description as one line of lower case KIF, as a GGP player is sent it.
pub fn to_kif(source: &Arc<Source>) -> Result<String, Problem> {
    let sentences: Vec<String> = parse(source)?.0.iter().map(Node::to_string).collect();
    Ok(sentences.join(" "))
}

/// Each run of letters and digits is one word, and so is any other character but a space.
fn count_words(text: &str) -> usize {
    let before = [' '].into_iter().chain(text.chars());
    let starts_one = |&(before, letter): &(char, char)| {
        !(letter.is_whitespace() || before.is_alphanumeric() && letter.is_alphanumeric())
    };
    before.zip(text.chars()).filter(starts_one).count()
}

/// Every game has a role, and the two forms write that differently.
fn is_infix(text: &str) -> bool {
    let code = text.lines().map(|line| line.split([';', '%']).next().unwrap_or_default());
    let code: String = code.flat_map(str::chars).filter(|c| !c.is_whitespace()).collect();
    let code = code.to_lowercase();
    !code.starts_with('(') && !code.contains("(<=") && !code.contains("(role")
        || code.starts_with("role(")
        || !code.starts_with('(') && (code.contains(":-") || code.contains('⇐'))
}

fn too_deep() -> Problem {
    Problem::new(
        format!("brackets go more than {MAX_DEPTH} deep here"),
        "close each bracket that is open, or count with a table of `succ` facts",
    )
}

fn stray(letter: char) -> Problem {
    let shown = visible_text(&letter.to_string());
    Problem::new(
        format!("the character `{shown}` (U+{:04X}) has no meaning here", u32::from(letter)),
        "delete it, and save the file as plain text",
    )
}

fn other_dialect() -> Problem {
    Problem::new(
        "`::` and `==>` belong to Stanford's newer dialect, which is another language",
        "write the game in GDL, with `init`, `true`, `does` and `next`",
    )
}
