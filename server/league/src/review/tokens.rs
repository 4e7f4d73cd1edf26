//! Code without what a copier changes first: names, numbers, texts, comments and layout.
//!
//! One reader serves all the languages. It need only read a copy as it reads the original.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_64;

use super::SourceFile;

const KEYWORDS: &str = "and as async await break case catch class const continue def default del do \
    elif else enum except extends finally fn for from func function if impl import in is lambda let \
    loop match new not or pass raise range return static struct switch throw try var while with yield \
    abs all any append len max min sorted sum";

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    /// The same for any name, any number and any text.
    pub shape: u64,
    pub spelling: u64,
    /// From 0.
    pub line: usize,
}

/// The names that a student cannot change, since the kits have them.
#[derive(Default)]
pub(super) struct Vocabulary(HashSet<String>);

impl Vocabulary {
    pub fn of<'a>(kits: impl Iterator<Item = &'a SourceFile>) -> Self {
        let words = kits.flat_map(|kit| pieces(kit).map(|(piece, _)| piece.to_owned()));
        Self(words.collect())
    }

    pub fn read(&self, file: &SourceFile) -> Vec<Token> {
        let keywords: HashSet<&str> = KEYWORDS.split_whitespace().collect();
        let (mut tokens, mut before) = (Vec::new(), ["", ""]);
        for (piece, line) in pieces(file) {
            let is_member = matches!(before, [owner, "."] if owner != "self" && owner != "this")
                || matches!(before, ["-", ">"] | [":", ":"]);
            let is_constant = piece.len() > 1 && !piece.contains(char::is_lowercase);
            let first = piece.chars().next().unwrap_or_default();
            let shape = match first {
                '"' | '\'' | '`' => "text",
                _ if first.is_ascii_digit() => "number",
                _ if !is_in_word(first) || keywords.contains(piece) => piece,
                _ if (is_member || is_constant) && self.0.contains(piece) => piece,
                _ => "name",
            };
            before = [before[1], piece];
            // A formatter adds and removes these.
            if !matches!(piece, "," | ";" | "(" | ")" | "{" | "}" | "\\") {
                let spelling = xxh3_64(piece.trim_matches(['"', '\'']).as_bytes());
                tokens.push(Token { shape: xxh3_64(shape.as_bytes()), spelling, line });
            }
        }
        tokens
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Each word, text and sign, with its line.
fn pieces(file: &SourceFile) -> impl Iterator<Item = (&str, usize)> {
    let is_script =
        [".py", ".pyw", ".ipynb", ".sh"].iter().any(|end| file.path.to_lowercase().ends_with(end));
    let (mut rest, mut line) = (&*file.text, 0);
    std::iter::from_fn(move || {
        loop {
            let first = rest.chars().next()?;
            let through = |skip: usize, end: &str| {
                rest[skip..].find(end).map_or(rest.len(), |at| skip + at + end.len())
            };
            let (length, counts) = match first {
                '#' if is_script => (through(1, "\n"), false),
                '/' if !is_script && rest.starts_with("//") => (through(2, "\n"), false),
                '/' if !is_script && rest.starts_with("/*") => (through(2, "*/"), false),
                _ if rest.starts_with("\"\"\"") || rest.starts_with("\'\'\'") => {
                    (through(3, &rest[..3]), false)
                }
                '"' | '\'' | '`' => (quoted_length(rest, first).unwrap_or(1), true),
                _ if is_in_word(first) => {
                    (rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()), true)
                }
                _ => (first.len_utf8(), !first.is_whitespace()),
            };
            let (piece, start) = (&rest[..length], line);
            (rest, line) = (&rest[length..], line + piece.matches('\n').count());
            if counts {
                return Some((piece, start));
            }
        }
    })
}

/// The length of a text that closes on its own line.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in text.char_indices().skip(1).take_while(|&(_, c)| c != '\n') {
        if c == quote && !is_escaped {
            return Some(at + 1);
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}
