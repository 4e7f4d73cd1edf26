//! Moves, facts and percepts, as people and agents read and write them.

use std::{cmp::Ordering, fmt, iter::Peekable, sync::Arc};

use crate::Time;

/// How deep a term that is read from text may be.
const MAX_DEPTH: usize = 2000;

/// A symbol, or a symbol with arguments. It is written in lower case KIF.
///
/// ```
/// use arena_rules::Term;
///
/// let mark = Term::parse("( MARK 1 (b) )").unwrap();
/// assert_eq!(mark.to_string(), "(mark 1 b)");
/// assert!(Term::parse("(mark 9 b)") < Term::parse("(mark 10 b)"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    /// The symbol. It has no space, bracket, semicolon or control character.
    pub name: Arc<str>,
    /// Its arguments.
    pub args: Vec<Term>,
}

impl Term {
    /// A term with no arguments.
    pub fn symbol(name: &str) -> Self {
        Self { name: name.into(), args: Vec::new() }
    }

    /// The move of a role that has nothing to do.
    pub fn noop() -> Self {
        Self::symbol("noop")
    }

    /// Whether it is [`noop`](Self::noop).
    pub fn is_noop(&self) -> bool {
        self.args.is_empty() && &*self.name == "noop"
    }

    /// Reads text that holds just one term.
    pub fn parse(text: &str) -> Option<Self> {
        let [term] = Self::parse_all(text)?.try_into().ok()?;
        Some(term)
    }

    /// Reads any number of terms.
    pub fn parse_all(text: &str) -> Option<Vec<Self>> {
        let spaced = text.to_lowercase().replace('(', " ( ").replace(')', " ) ");
        let (mut tokens, mut terms) = (spaced.split_whitespace().peekable(), Vec::new());
        while tokens.peek().is_some() {
            terms.push(Self::read(&mut tokens, 0)?);
        }
        Some(terms)
    }

    fn read<'a>(
        tokens: &mut Peekable<impl Iterator<Item = &'a str>>,
        depth: usize,
    ) -> Option<Self> {
        let first = tokens.next()?;
        let name = if first == "(" { tokens.next()? } else { first };
        if depth > MAX_DEPTH || !name.chars().all(Self::fits_in_a_symbol) {
            return None;
        }
        let mut term = Self::symbol(name);
        while first == "(" && tokens.next_if_eq(&")").is_none() {
            term.args.push(Self::read(tokens, depth + 1)?);
        }
        Some(term)
    }

    /// Whether a symbol may hold this character.
    pub fn fits_in_a_symbol(letter: char) -> bool {
        !(letter.is_whitespace() || arena_input::steers(letter) || "();".contains(letter))
    }

    /// The order of symbols: whole numbers by their value, and then the rest by their letters.
    pub fn compare_names(left: &str, right: &str) -> Ordering {
        let digits = |name: &str| match name.bytes().all(|byte| byte.is_ascii_digit()) {
            true => name.len(),
            false => usize::MAX,
        };
        (digits(left), left).cmp(&(digits(right), right))
    }

    /// The same term with each decimal in its shortest spelling, as real-time games have them.
    #[must_use]
    pub fn with_plain_times(&self) -> Self {
        let name =
            Time::parse(&self.name).map_or(self.name.clone(), |time| time.to_string().into());
        Self { name, args: self.args.iter().map(Self::with_plain_times).collect() }
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        Self::compare_names(&self.name, &other.name).then_with(|| self.args.cmp(&other.args))
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.args.is_empty() {
            return f.write_str(&self.name);
        }
        write!(f, "({}", self.name)?;
        self.args.iter().try_for_each(|arg| write!(f, " {arg}"))?;
        f.write_str(")")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_one_whole_term_is_refused() {
        let deep = format!("{}x{}", "(f ".repeat(100_000), ")".repeat(100_000));
        for text in ["", "a b", "(a", "a)", "()", "((a) b)", "(a \x1b[2J)", "a;b", &deep] {
            assert_eq!(Term::parse(text), None, "{text:.20}");
        }
    }
}
