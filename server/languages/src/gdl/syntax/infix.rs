//! The infix form, as in `legal(R,noop) :- role(R) & ~true(control(R))`, or with `⇐ ∧ ∨ ¬`.

use std::{
    collections::{HashMap, HashSet},
    ops::Range,
    sync::Arc,
};

use arena_input::{Problem, Source};

use super::{MAX_DEPTH, Node, other_dialect, slips, stray, too_deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Name,
    Open,
    Close,
    Comma,
    Stop,
    If,
    And,
    Or,
    Not,
    End,
}

const ARROW_FIX: &str = "write `head :- conditions`, with the head first";

const SIGNS: [(&str, Token); 15] = [
    ("(", Token::Open),
    (")", Token::Close),
    (",", Token::Comma),
    (".", Token::Stop),
    (":-", Token::If),
    ("<=", Token::If),
    ("⇐", Token::If),
    ("&", Token::And),
    ("∧", Token::And),
    ("|", Token::Or),
    ("∨", Token::Or),
    ("~", Token::Not),
    ("¬", Token::Not),
    ("\\+", Token::Not),
    ("∞", Token::Name),
];

pub fn parse(source: &Arc<Source>, slips: &mut Vec<Problem>) -> Result<Vec<Node>, Problem> {
    let mut parser = Parser::new(source)?;
    let has_stops = parser.tokens.iter().any(|(token, _)| *token == Token::Stop);
    let words: HashSet<&str> =
        parser.tokens.iter().map(|(_, span)| &source.text[span.clone()]).collect();
    let mut sentences = Vec::new();
    while parser.peek() != Token::End {
        let sentence = parser.sentence()?;
        if !parser.take(Token::Stop)
            && sentence.name == "<="
            && let Some(comment) = parser.semicolon()
        {
            // Where rules end with a full stop, this one goes on, perhaps on another line.
            let text = source.text[comment.clone()].trim_start_matches(';').trim();
            let is_in_line = !source.text[sentence.span.end..comment.start].contains('\n');
            let is_code = (text.contains('(') || words.contains(text.trim_end_matches('.')))
                && is_condition(text);
            if is_code && (is_in_line || has_stops) || text.is_empty() && is_in_line && has_stops {
                slips.push(semicolon_for_or().at(source, comment));
            }
        }
        sentences.push(sentence);
    }
    Ok(sentences)
}

/// Terms with spaces or commas between them.
pub fn terms(text: &str) -> Option<Vec<Node>> {
    let source = Source::decode("", text.as_bytes());
    let (mut parser, mut terms) = (Parser::new(&source).ok()?, Vec::new());
    while parser.peek() != Token::End {
        terms.push(parser.term().ok()?);
        parser.take(Token::Comma);
    }
    Some(terms)
}

fn is_condition(text: &str) -> bool {
    let source = Source::decode("", text.trim_end_matches([',', '&', '|']).as_bytes());
    Parser::new(&source).is_ok_and(|mut parser| {
        parser.disjunction().is_ok() && matches!(parser.peek(), Token::Stop | Token::End)
    })
}

fn semicolon_for_or() -> Problem {
    Problem::new(
        "`;` starts a comment, so the rule ends before it",
        "write `|` for \"or\", or start a real comment with `%`",
    )
}

/// The problem with the start of this text, which is no token, and the length of that.
fn unknown_sign(rest: &str, letter: char) -> (Problem, usize) {
    if let Some(sign) = slips::comment_sign(rest) {
        let cause = format!("`{sign}` does not start a comment");
        return (Problem::new(cause, "start each line of a comment with `%`"), sign.len());
    }
    let sign = &rest[..rest.find(|c| !"=!<>\\/+*-≠≤≥⇒←→".contains(c)).unwrap_or(rest.len())];
    let fix = match sign {
        "!" => Some("write `~` for \"not\"; GDL has no cut"),
        _ => slips::in_place_of(sign),
    };
    match fix.or(slips::is_arrow(sign).then_some(ARROW_FIX)) {
        Some(fix) => (Problem::new(format!("GDL has no `{sign}`"), fix), sign.len()),
        None => (stray(letter), letter.len_utf8()),
    }
}

fn tokens(source: &Arc<Source>) -> Result<Vec<(Token, Range<usize>)>, Problem> {
    let (text, mut at, mut tokens) = (&source.text, 0, Vec::new());
    while let Some(letter) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some(sign) = ["::", "==>"].into_iter().find(|sign| rest.starts_with(sign)) {
            return Err(other_dialect().at(source, at..at + sign.len()));
        }
        if let Some(sign) = ["~=", "->"].into_iter().find(|sign| rest.starts_with(sign)) {
            let fix = slips::in_place_of(sign).unwrap_or(ARROW_FIX);
            return Err(
                Problem::new(format!("GDL has no `{sign}`"), fix).at(source, at..at + sign.len())
            );
        }
        let (token, length) = match SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
            Some((sign, token)) => (Some(*token), sign.len()),
            None if letter == '%' || letter == ';' => (None, rest.find('\n').unwrap_or(rest.len())),
            None if letter.is_whitespace() || letter == '\u{1a}' => (None, letter.len_utf8()),
            None if name_length(rest) > 0 => (Some(Token::Name), name_length(rest)),
            None => {
                let (problem, length) = unknown_sign(rest, letter);
                return Err(problem.at(source, at..at + length));
            }
        };
        tokens.extend(token.map(|token| (token, at..at + length)));
        at += length;
    }
    let end = tokens.last().map_or(0..0, |(_, span)| span.clone());
    tokens.push((Token::End, end));
    Ok(tokens)
}

/// A full stop between digits is part of a number.
fn name_length(text: &str) -> usize {
    let is_digit = |c: char| c.is_ascii_digit();
    let ends = |&(at, letter): &(usize, char)| match letter {
        '.' => !(text[..at].ends_with(is_digit) && text[at + 1..].starts_with(is_digit)),
        _ => !(letter.is_alphanumeric() || letter == '_' || letter == '-'),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<(Token, Range<usize>)>,
    at: usize,
    depth: usize,
    /// The name in KIF of each variable of this sentence.
    variables: HashMap<String, String>,
}

type Parsed = Result<Node, Problem>;

impl<'a> Parser<'a> {
    fn new(source: &'a Arc<Source>) -> Result<Self, Problem> {
        Ok(Self { source, tokens: tokens(source)?, at: 0, depth: 0, variables: HashMap::new() })
    }

    /// The comment that starts with `;` straight after the last token, if there is one.
    fn semicolon(&self) -> Option<Range<usize>> {
        let text = &self.source.text;
        let rest = text[self.tokens[self.at - 1].1.end..].trim_start();
        let start = text.len() - rest.len();
        rest.starts_with(';').then(|| start..start + rest.find('\n').unwrap_or(rest.len()))
    }

    fn peek(&self) -> Token {
        self.tokens[self.at].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.at].1.clone()
    }

    fn take(&mut self, token: Token) -> bool {
        if self.peek() != token {
            return false;
        }
        self.at += 1;
        true
    }

    /// A node for all that has been read since `start`.
    fn node(&self, name: &str, args: Vec<Node>, start: usize) -> Node {
        Node { name: name.to_owned(), args, span: start..self.tokens[self.at - 1].1.end }
    }

    fn sentence(&mut self) -> Parsed {
        self.variables.clear();
        let start = self.span().start;
        let mut sentence = self.term()?;
        if self.take(Token::If) {
            let body = self.disjunction()?;
            let mut parts = vec![sentence];
            if body.name == "and" {
                parts.extend(body.args)
            } else {
                parts.push(body)
            }
            sentence = self.node("<=", parts, start);
        }
        Ok(sentence)
    }

    fn disjunction(&mut self) -> Parsed {
        self.series("or", &[Token::Or], Self::conjunction)
    }

    fn conjunction(&mut self) -> Parsed {
        self.series("and", &[Token::And, Token::Comma], Self::condition)
    }

    fn series(&mut self, name: &str, signs: &[Token], part: fn(&mut Self) -> Parsed) -> Parsed {
        let start = self.span().start;
        let mut parts = vec![part(self)?];
        while signs.iter().any(|&sign| self.take(sign)) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.node(name, parts, start) })
    }

    fn condition(&mut self) -> Parsed {
        let first = self.span();
        let is_word = self.peek() == Token::Name && &self.source.text[first.clone()] == "not";
        if self.take(if is_word { Token::Name } else { Token::Not }) {
            let denied = self.deeper(Self::condition)?;
            return Ok(self.node("not", vec![denied], first.start));
        }
        if self.take(Token::Open) {
            let inner = self.deeper(Self::disjunction)?;
            return self.close(first).map(|()| inner).map_err(|unclosed| {
                self.semicolon().map_or(unclosed, |it| semicolon_for_or().at(self.source, it))
            });
        }
        let term = self.term()?;
        let sign = &self.source.text[self.span()];
        if self.peek() == Token::If
            && (term.is_variable() || term.name.parse::<f64>().is_ok())
            && let Some(fix) = slips::in_place_of(sign)
        {
            let problem = Problem::new("`<=` makes a rule, and does not compare", fix);
            return Err(problem.at(self.source, self.span()));
        }
        Ok(term)
    }

    fn term(&mut self) -> Parsed {
        let span = self.span();
        if !self.take(Token::Name) {
            let (cause, fix) = match self.peek() {
                Token::End => ("the file ends in the middle of a rule", "finish the rule"),
                Token::Close => (
                    "this bracket closes nothing, or closes too early",
                    "delete it, or put in what is missing before it",
                ),
                _ => (
                    "a name should come here",
                    "write rules like `head(X) :- a(X) & ~b(X)`, with no full stop inside",
                ),
            };
            return Err(Problem::new(cause, fix).at(self.source, span));
        }
        let name = self.name(&self.source.text[span.clone()]);
        let (open, mut args) = (self.span(), Vec::new());
        if self.take(Token::Open) && !self.take(Token::Close) {
            args.push(self.deeper(Self::term)?);
            while self.take(Token::Comma) {
                args.push(self.deeper(Self::term)?);
            }
            self.close(open)?;
        }
        Ok(self.node(&name, args, span.start))
    }

    /// KIF ignores letter case, so two variables that differ only in that need new names.
    fn name(&mut self, written: &str) -> String {
        if !written.starts_with(|first: char| first.is_uppercase() || first == '_') {
            return if written == "∞" { "infinity".to_owned() } else { written.to_lowercase() };
        }
        let key = if written == "_" { format!("_#{}", self.at) } else { written.to_owned() };
        if let Some(name) = self.variables.get(&key) {
            return name.clone();
        }
        let mut name = format!("?{}", written.to_lowercase());
        // No variable is written with a `?`, so this key only notes that the name is taken.
        if self.variables.insert(name.clone(), String::new()).is_some() {
            name = format!("{name}.{}", self.at);
        }
        self.variables.insert(key, name.clone());
        name
    }

    fn close(&mut self, open: Range<usize>) -> Result<(), Problem> {
        if self.take(Token::Close) {
            return Ok(());
        }
        let fix = "add the `)` that is missing, or a comma between two arguments";
        Err(Problem::new("this bracket is never closed", fix).at(self.source, open))
    }

    fn deeper(&mut self, part: fn(&mut Self) -> Parsed) -> Parsed {
        if self.depth >= MAX_DEPTH {
            return Err(too_deep().at(self.source, self.span()));
        }
        self.depth += 1;
        let node = part(self);
        self.depth -= 1;
        node
    }
}
