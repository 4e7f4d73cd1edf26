//! Cutting a file into words, numbers, strings and signs.

use arena_input::visible_text;

use crate::{
    files::{Result, Span, error},
    vm::Word,
};

const KEYWORDS: [&str; 53] = [
    "action",
    "actions",
    "after",
    "and",
    "case",
    "choose",
    "create",
    "derived",
    "do",
    "dynamic",
    "else",
    "elseif",
    "end",
    "enum",
    "exists",
    "external",
    "false",
    "for",
    "forall",
    "give",
    "if",
    "import",
    "in",
    "init",
    "initial",
    "is",
    "let",
    "loop",
    "mod",
    "module",
    "not",
    "of",
    "or",
    "otherwise",
    "panels",
    "public",
    "return",
    "satisfying",
    "seats",
    "self",
    "seq",
    "skip",
    "static",
    "stop",
    "then",
    "transition",
    "true",
    "type",
    "undef",
    "var",
    "when",
    "while",
    "holds",
];

/// Each way of writing a sign, with the longest first, and the usual one.
const SIGNS: [(&str, &str); 34] = [
    (":=", ":="),
    ("=>", "=>"),
    ("->", "->"),
    ("..", ".."),
    ("!=", "!="),
    ("<>", "!="),
    ("<=", "<="),
    (">=", ">="),
    ("→", "->"),
    ("⇒", "=>"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("−", "-"),
    ("∈", "in"),
    ("%", "mod"),
    ("(", "("),
    (")", ")"),
    ("[", "["),
    ("]", "]"),
    ("{", "{"),
    ("}", "}"),
    (",", ","),
    (";", ";"),
    (":", ":"),
    (".", "."),
    ("=", "="),
    ("<", "<"),
    (">", ">"),
    ("+", "+"),
    ("-", "-"),
    ("*", "*"),
    ("/", "/"),
    ("|", "|"),
];

/// What other languages write, and what to write here.
const FOREIGN: [(&str, &str); 12] = [
    ("==", "write `=` to compare, and `:=` to update"),
    ("&&", "write `and`"),
    ("||", "write `or`"),
    ("+=", "write the update in full, as in `n := n + 1`"),
    ("++", "write the update in full, as in `n := n + 1`"),
    ("-=", "write the update in full, as in `n := n - 1`"),
    ("**", "write `power(a, b)`"),
    ("#", "start a comment with `//`"),
    ("'", "put a string in plain double quotes"),
    ("“", "put a string in plain double quotes"),
    ("’", "put a string in plain double quotes"),
    ("?", "write `if A then B else C end`"),
];

/// Whether a word has a fixed meaning in Machĭna, and so cannot be a name.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(&word)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// A keyword or a sign.
    Fixed,
    Number(i64),
    Text(String),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
    /// That of its line.
    pub indent: usize,
    pub comment: String,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Whether a file seems to have a module of this name, whatever else is wrong with it.
pub(crate) fn declares(text: &str, module: &str) -> bool {
    text.lines().any(|line| {
        let mut words = line.split(|letter| !is_in_name(letter)).filter(|word| !word.is_empty());
        line.trim_start().starts_with("module")
            && words.next() == Some("module")
            && words.next() == Some(module)
    })
}

pub(super) fn cut(text: &str, file: u32) -> Result<Vec<Token<'_>>> {
    let (mut tokens, mut at, mut comment) = (Vec::new(), 0, String::new());
    let (mut starts_line, mut indent, mut is_blank) = (true, 0, true);
    let span = |start: usize, length: usize| Span {
        file,
        start: start as u32,
        end: (start + length) as u32,
    };
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if first.is_whitespace() || first == '\u{feff}' {
            match first {
                '\n' => {
                    if is_blank {
                        comment.clear();
                    }
                    (starts_line, indent, is_blank) = (true, 0, true);
                }
                '\t' if is_blank => indent = (indent / 4 + 1) * 4,
                _ if is_blank => indent += 1,
                _ => {}
            }
            at += first.len_utf8();
            continue;
        }
        is_blank = false;
        if let Some(line) = rest.strip_prefix("//") {
            let line = line.split('\n').next().unwrap_or_default();
            if starts_line {
                comment = format!("{comment} {}", line.trim());
            }
            at += 2 + line.len();
            continue;
        }
        if let Some(inside) = rest.strip_prefix("/*") {
            let unclosed =
                || error(span(at, 2), "this comment is never closed", "end it with `*/`");
            let length = inside.find("*/").ok_or_else(unclosed)?;
            starts_line |= inside[..length].contains('\n');
            at += length + 4;
            continue;
        }
        let (kind, spelling, length) =
            next(rest).map_err(|(length, cause, fix)| error(span(at, length), cause, fix))?;
        let comment = std::mem::take(&mut comment).trim().to_owned();
        tokens.push(Token {
            kind,
            text: spelling,
            span: span(at, length),
            starts_line,
            indent,
            comment,
        });
        (at, starts_line) = (at + length, false);
    }
    let last = tokens.last().map_or(span(0, 0), |token| token.span);
    tokens.push(Token {
        kind: Kind::End,
        text: "",
        span: last,
        starts_line: true,
        indent: 0,
        comment,
    });
    Ok(tokens)
}

/// The first token with its usual spelling and its length, or else the length, cause and fix of a slip.
fn next(rest: &str) -> Result<(Kind, &str, usize), (usize, String, &'static str)> {
    let word = &rest[..rest.find(|letter| !is_in_name(letter)).unwrap_or(rest.len())];
    if word.starts_with(|first: char| first.is_ascii_digit()) {
        let mut after = rest[word.len()..].chars();
        if after.next() == Some('.') && after.next().is_some_and(|next| next.is_ascii_digit()) {
            return Err((
                word.len() + 2,
                "numbers are whole".into(),
                "count in smaller units, such as thousandths",
            ));
        }
        return match word.replace('_', "").parse().ok().filter(|&number| Word(number).is_number()) {
            Some(number) => Ok((Kind::Number(number), word, word.len())),
            None => Err((
                word.len(),
                format!("`{word:.40}` is not a number"),
                "a number has only digits, at most 18 of them, and a name starts with a letter",
            )),
        };
    }
    if !word.is_empty() {
        return Ok((if is_keyword(word) { Kind::Fixed } else { Kind::Name }, word, word.len()));
    }
    if rest.starts_with('"') {
        let (mut text, mut letters) = (String::new(), rest.char_indices().skip(1));
        loop {
            match letters.next() {
                Some((end, '"')) => return Ok((Kind::Text(text), &rest[..=end], end + 1)),
                Some((_, '\\')) => text.extend(letters.next().map(|(_, letter)| letter)),
                Some((_, letter)) if letter != '\n' => text.push(letter),
                _ => {
                    return Err((
                        1,
                        "this string is not closed on its line".into(),
                        "end it with `\"`",
                    ));
                }
            }
        }
    }
    if let Some((sign, fix)) = FOREIGN.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Err((sign.len(), format!("Machĭna has no `{sign}`"), fix));
    }
    if let Some((sign, usual)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Ok((Kind::Fixed, usual, sign.len()));
    }
    let sign: String = rest.chars().take(1).collect();
    let fix = if sign == "!" {
        "write `not`, or `!=` with no space"
    } else {
        "delete it, or put it in a string or a comment"
    };
    Err((sign.len(), format!("Machĭna has no `{}`", visible_text(&sign)), fix))
}
