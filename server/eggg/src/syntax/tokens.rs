//! Cutting a file into statements, and those into words, numbers, strings and signs.

use std::sync::Arc;

use arena_input::{Place, Source, visible_text};

use crate::{Result, problem};

const MOST_IN_STATEMENT: usize = 6000;
const MOST_STATEMENTS: usize = 1000;

/// The engine's words that may have an `s` at their end.
const SINGULARS: &str = "alternate become bet board button capture card choose click color compare \
    create deal decrement display drop goal grid hand increment key last letter level lose make mean merge move \
    number piece place player point raise rank remove repetition rotate round second shuffle side square start suit \
    synchronize tick tie toggle transform turn win millisecond";
const NUMBERS: [&str; 21] = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
    "thirteen",
    "fourteen",
    "fifteen",
    "sixteen",
    "seventeen",
    "eighteen",
    "nineteen",
    "twenty",
];
const SIGNS: [&str; 42] = [
    "...", "=>", "..", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "**", "+=", "-=", "*=",
    "|=", "&=", "(", ")", "[", "]", "{", "}", ",", ";", ":", "=", "<", ">", "+", "-", "*", "/",
    "%", "!", "?", "&", "|", "^", ".", "$", "@",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Sign,
    Number(i64),
    /// A number with a point, in millionths.
    Decimal(i64),
    Size(i64, i64),
    Text(String),
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub key: String,
    pub written: String,
    pub place: Place,
}

/// A word as the engine knows it.
pub fn singular(word: &str) -> &str {
    match word {
        "are" | "am" => "is",
        "have" => "has",
        "touches" => "touch",
        "colour" | "colours" => "color",
        "synchronise" | "synchronises" => "synchronize",
        "anticlockwise" => "counterclockwise",
        _ => word
            .strip_suffix('s')
            .filter(|stem| SINGULARS.split(' ').any(|known| known == *stem))
            .unwrap_or(word),
    }
}

/// A line goes on with the statement before if it is indented more, or if a bracket is open.
pub fn cut(source: &Arc<Source>) -> Result<Vec<Vec<Token>>> {
    let (mut statements, mut open, mut indent) = (Vec::<Vec<Token>>::new(), Vec::<Token>::new(), 0);
    let mut start = 0;
    for line in source.text.split_inclusive('\n') {
        let tokens = cut_line(source, start, line)?;
        start += line.len();
        let Some(first) = tokens.first().map(|token| token.place.clone()) else { continue };
        let depth: usize = line
            .chars()
            .take_while(|it| it.is_whitespace())
            .map(|it| if it == '\t' { 4 } else { 1 })
            .sum();
        let is_continued = !open.is_empty()
            || depth > indent
            || ["or", "and", "&&", "||", "=>"].contains(&&*tokens[0].key);
        for token in
            tokens.iter().filter(|token| token.kind == Kind::Sign && tokens[0].key != "without")
        {
            match (&*token.key, open.last().map(|it| &*it.key)) {
                ("(" | "[" | "{", _) => open.push(token.clone()),
                (")", Some("(")) | ("]", Some("[")) | ("}", Some("{")) => _ = open.pop(),
                (")" | "]" | "}", Some(_)) => return Err(unclosed(&open)),
                (")" | "]" | "}", None) => {
                    return Err(problem(
                        &token.place,
                        format!("this `{}` closes nothing", token.key),
                        "delete it, or add its partner",
                    ));
                }
                _ => {}
            }
        }
        match statements.last_mut().filter(|_| is_continued) {
            Some(last) => last.extend(tokens),
            None => {
                statements.push(tokens);
                indent = depth;
            }
        }
        if statements.len() > MOST_STATEMENTS
            || statements.last().is_some_and(|last| last.len() > MOST_IN_STATEMENT)
        {
            let cause = format!(
                "a description has at most {MOST_STATEMENTS} statements, each of {MOST_IN_STATEMENT} words and signs"
            );
            return Err(problem(&first, cause, "write so large a game in Machĭna"));
        }
    }
    if open.is_empty() { Ok(statements) } else { Err(unclosed(&open)) }
}

fn unclosed(open: &[Token]) -> arena_input::Problem {
    let last = &open[open.len() - 1];
    problem(&last.place, format!("this `{}` is never closed", last.key), "add its partner")
}

fn cut_line(source: &Arc<Source>, start: usize, line: &str) -> Result<Vec<Token>> {
    let (mut tokens, mut rest) = (Vec::new(), line);
    loop {
        rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}');
        let Some(first) = rest.chars().next().filter(|&first| first != '#') else {
            return Ok(tokens);
        };
        let at = start + line.len() - rest.len();
        let place = |length: usize| Place { source: source.clone(), span: at..at + length };
        let word = &rest[..rest
            .find(|it: char| !(it.is_alphanumeric() || it == '_' || it == '×'))
            .unwrap_or(rest.len())];
        let (kind, length) = if first.is_ascii_digit() {
            number(rest, word).ok_or_else(|| problem(&place(word.len()), format!("`{word:.40}` is not a number or a size"), "a number has up to 15 digits, a size is written `8x8`, a product `2*x`, and a name starts with a letter"))?
        } else if !word.is_empty() && !word.contains('×') {
            (
                NUMBERS
                    .iter()
                    .position(|it| *it == word)
                    .map_or(Kind::Word, |it| Kind::Number(it as i64)),
                word.len(),
            )
        } else if let Some(closers) = [("\"“”", "\"”“"), ("'‘", "'’")]
            .iter()
            .find(|(openers, _)| openers.contains(first))
            .map(|it| it.1)
        {
            let inside = &rest[first.len_utf8()..];
            let unclosed = || {
                problem(
                    &place(first.len_utf8()),
                    "this string is not closed on its line",
                    "end it with `\"`. A comment starts with `#`",
                )
            };
            let (end, closer) =
                inside.char_indices().find(|(_, it)| closers.contains(*it)).ok_or_else(unclosed)?;
            (Kind::Text(inside[..end].to_owned()), first.len_utf8() + end + closer.len_utf8())
        } else {
            let sign = SIGNS
                .iter()
                .find(|sign| rest.starts_with(**sign))
                .filter(|sign| !["$", "@"].contains(sign) && !rest.starts_with("//"));
            let unknown = || match first {
                '$' | '@' | '`' | '\\' | '~' => problem(
                    &place(1),
                    format!("`{first}` is Perl, which a description cannot hold"),
                    "write a variable as a bare name in capitals. For more than EGGG's own code can do, `arena game expand` gives Machĭna to go on in",
                ),
                '/' => problem(&place(2), "`//` does not start a comment here", "write `#`"),
                _ => problem(
                    &place(first.len_utf8()),
                    format!("EGGG has no `{}`", visible_text(&first.to_string())),
                    "delete it, or put it in a string or after a `#`",
                ),
            };
            (Kind::Sign, sign.ok_or_else(unknown)?.len())
        };
        let written = &rest[..length];
        tokens.push(Token {
            kind,
            key: singular(written).to_owned(),
            written: written.to_owned(),
            place: place(length),
        });
        rest = &rest[length..];
    }
}

fn number(rest: &str, word: &str) -> Option<(Kind, usize)> {
    let whole = |digits: &str| {
        digits.parse::<u64>().ok().filter(|_| digits.len() <= 15).map(|it| it as i64)
    };
    if let Some((width, height)) = word.split_once(['x', 'X', '×']) {
        return Some((Kind::Size(whole(width)?, whole(height)?), word.len()));
    }
    let fraction = rest[word.len()..].strip_prefix('.').unwrap_or_default();
    let fraction =
        &fraction[..fraction.find(|it: char| !it.is_ascii_digit()).unwrap_or(fraction.len())];
    if fraction.is_empty() {
        return Some((Kind::Number(whole(word)?), word.len()));
    }
    let millionths =
        whole(word)?.checked_mul(1_000_000)?.checked_add(whole(&format!("{fraction:0<6.6}"))?)?;
    Some((Kind::Decimal(millionths), word.len() + 1 + fraction.len()))
}
